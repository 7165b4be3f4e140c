"""Read curve and surface members, with their materials and the connections that they are joined to."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.source.analytical import Attachment, CurveMember, MemberProfile, SurfaceMember
from ifc2tall.model.source.analytical_geometry import distances_along, local_axes, nearest_on, xyz
from ifc2tall.model.source.physical import Element
from ifc2tall.read.ifc.analytical.connections import ON_NODE_M, ConnectionTable, read_attachment, read_eccentricity
from ifc2tall.read.ifc.analytical.context import ReadingContext, finite_number, guid_of, mark_of, name_of
from ifc2tall.read.ifc.analytical.meshes import TopologyFace
from ifc2tall.read.ifc.analytical.orientation import SolidOrientations
from ifc2tall.read.ifc.analytical.own_properties import read_clear_share
from ifc2tall.read.ifc.analytical.sections import MemberProfileReader, ProfileUsage
from ifc2tall.read.ifc.analytical.topology import require_usual_size
from ifc2tall.read.ifc.materials import StoredMaterialReader
from ifc2tall.read.ifc.parse.entities import (
    MALFORMED_DATA_ERRORS,
    Entity,
    ShapeError,
    descend,
    entities_in,
    instances,
    text_of,
)
from ifc2tall.read.ifc.relations import Relations

_ONE_WAY_TYPES = ("CABLE", "TENSION_MEMBER", "COMPRESSION_MEMBER")
_PINNED_TYPES = ("PIN_JOINED_MEMBER", *_ONE_WAY_TYPES)
_MAX_PLUMB_SINE = 0.0052  # a member that leans less is a column whose section has no upright direction
_ESSENTIAL_PROPERTIES = {"area", "inertia_y", "inertia_z"}  # of a profile without an outline


class MemberReader:
    """Reads IfcStructuralMembers. One that is unreadable is kept, with the fault in its element.

    Attributes:
        members: The members read so far. A subdivided member gives one for each part, and a surface one for each face.
        indices_by_id: The indices into `members`, by the entity number of a member or of its building element.
        faces: The face of each surface member, with its local axes, by index.
    """

    def __init__(self, context: ReadingContext, table: ConnectionTable) -> None:
        self.members: list[CurveMember | SurfaceMember] = []
        self.indices_by_id: dict[int, tuple[int, ...]] = {}
        self.faces: dict[int, TopologyFace] = {}
        self._context = context
        self._connections = table.connections
        file = context.source.file
        self._relations = Relations(file, context.source.name)
        self._materials = StoredMaterialReader(context.source, context.notes)
        self._profiles = MemberProfileReader(context, self._materials)
        self._orientations = SolidOrientations(context)
        # These four are by the entity number of a member.
        self._joins = _connection_relations(file, table)
        self._building_elements = _building_elements(file)
        self._parts = _subdivisions(file)
        self._whole_elements: dict[int, Element] = {}

    def read(self, entities: list[Entity]) -> None:
        """Read the members. Subdivided ones come before their parts, so that those can inherit from them."""
        part_ids = {part.id() for parts in self._parts.values() for part in parts}
        for entity in sorted(entities, key=lambda entity: entity.id() in part_ids):
            self._add(entity, [], ())
        for entity in entities:  # a load may be put on the building element that members stand for
            for element in self._building_elements.get(entity.id(), ()):
                earlier = self.indices_by_id.get(element.id(), ())
                self.indices_by_id[element.id()] = earlier + self.indices_by_id[entity.id()]

    def _add(self, entity: Entity, wholes: list[Entity], trail: tuple[int, ...]) -> None:
        """Read a member once, or its parts if it has any with a shape. `wholes` are those that it is a part of."""
        if entity.id() in self.indices_by_id:
            return
        first_index = len(self.members)
        all_parts = self._parts.get(entity.id(), ())
        parts = [part for part in all_parts if part.get_argument(6) is not None]  # Representation
        if parts:
            trail = descend(trail, entity, self._context.source.name)
            for part in parts:
                self._add(part, [entity, *wholes], trail)
        else:
            self.members += self._read_member(entity, wholes)
        self.indices_by_id[entity.id()] = tuple(range(first_index, len(self.members)))

    def _read_member(self, entity: Entity, wholes: list[Entity]) -> list[CurveMember | SurfaceMember]:
        """Read an undivided member. What it does not say itself comes from its wholes or its building elements."""
        building_elements: list[Entity] = []
        for owner in (entity, *wholes):
            building_elements += self._building_elements.get(owner.id(), ())
        sources = self._relations.property_sources(entity, [*wholes, *building_elements])
        material = self._relations.material(sources)
        description = text_of(entity.get_argument(3))
        labels = filter(None, (description, *map(name_of, building_elements)))
        element = replace(_as_element(entity), layers=self._materials.layers(material), labels=tuple(labels))

        is_curve = entity.is_a("IfcStructuralCurveMember")
        pieces: list[CurveMember | SurfaceMember]
        try:
            if is_curve:
                pieces = [self._curve_member(entity, wholes, element, self._profiles.usage(sources, material))]
            else:
                pieces = [*self._surface_members(entity, element)]
        except (ShapeError, *MALFORMED_DATA_ERRORS) as error:
            reason = error if isinstance(error, ShapeError) else "a value in it is missing or of the wrong kind"
            faulty = replace(element, fault=f"it cannot be read: {reason}")
            pieces = [CurveMember(element=faulty, path=np.zeros((0, 3))) if is_curve else SurfaceMember(element=faulty)]

        whole_elements = tuple(self._whole_elements.setdefault(whole.id(), _as_element(whole)) for whole in wholes)
        physical = tuple(map(_as_element, building_elements))
        return [replace(piece, physical=physical, wholes=whole_elements, role=mark_of(entity)) for piece in pieces]

    def _curve_member(self, entity: Entity, wholes: list[Entity], element: Element, usage: ProfileUsage) -> CurveMember:
        """Read an IfcStructuralCurveMember, or raise ShapeError."""
        path = self._path(entity)
        profile = usage.profile
        if profile is None or not _defines_section(profile):
            raise ShapeError("it has no section")
        z_axis = self._z_axis(entity, path, profile, usage.orientation)
        attachments, eccentricities = self._attachments(entity, wholes, path, z_axis)
        path = _move_ends(path, eccentricities)
        node_points = [self._connections[attachment.connection].points for attachment in attachments]
        require_usual_size(np.vstack([path, *node_points]))
        predefined_type = text_of(entity.get_argument(7))
        return CurveMember(
            element=replace(element, labels=(*element.labels, profile.name)),
            attachments=attachments,
            path=path,
            z_axis=xyz(z_axis),
            profile=profile,
            end_profile=usage.end_profile,
            cardinal_point=usage.cardinal_point,
            pinned=predefined_type in _PINNED_TYPES,
            one_way=predefined_type in _ONE_WAY_TYPES,
        )

    def _path(self, entity: Entity) -> Floats:
        """Return the (n, 3) points of a curve member's edge, or else those of its two nodes."""
        path = self._context.topology.path(entity)
        if path is None:
            nodes = [self._connections[index].points[0] for _, index in self._joins.get(entity.id(), ())]
            if len(nodes) == 2 and math.dist(*nodes) > ON_NODE_M:
                return np.array(nodes)
            raise ShapeError("it has no edge")
        if len(path) < 2:
            raise ShapeError("it has no length")
        return path

    def _z_axis(self, entity: Entity, path: Floats, profile: MemberProfile, orientation: Any) -> Floats:
        """Return a curve member's local z in world axes: the stated direction, or that of its solid, or else warn.

        `orientation` is IFC2X3's direction or angle. Programs differ in what they measure an angle from, so the solid
        prevails over that too.
        """
        topology = self._context.topology
        if len(entity) > 8:
            orientation = entity.get_argument(8)  # Axis, since IFC4
        along = (path[1] - path[0]) / math.dist(path[0], path[1])
        angle = finite_number(orientation)
        if angle is None and orientation is not None and any(orientation.get_argument(0)):  # DirectionRatios
            direction = topology.world_direction(entity, orientation)
            if abs(direction @ along) < 1 - 1e-6:
                return direction

        is_plumb = math.hypot(*along[:2]) < _MAX_PLUMB_SINE
        _, y, z = local_axes(along, topology.placement_axes(entity)[0] if is_plumb else (0.0, 0.0, 1.0))
        turn = self._profiles.curves.angle(angle or 0.0)
        guess: Floats = z * math.cos(turn) - y * math.sin(turn)
        fitted = self._orientations.z_axis(path, profile, guess)
        if fitted is not None:
            self._context.notes.assume("A member without a local axis has its section turned as its solid is.")
            return fitted
        if angle is None:
            text = "The file does not say how the section is turned in {}. Its depth is taken upright, or along x in a "
            self._context.flag("no-local-axis", f"{text}column.", entity)
        return guess

    def _attachments(
        self, entity: Entity, wholes: list[Entity], path: Floats, z_axis: Floats
    ) -> tuple[tuple[Attachment, ...], Floats]:
        """Read how a curve member is joined to its own connections, and to those of its wholes that lie at it.

        Returns:
            The attachments, and the (2, 3) eccentricities of its ends. An end that already lies away from its node
            shows its eccentricity in the path, and has zero here.
        """
        attachments = []
        eccentricities = np.zeros((2, 3))
        for owner in (entity, *wholes):
            for relation, index in self._joins.get(owner.id(), ()):
                connection = self._connections[index]
                node = connection.points[0]
                if owner is not entity and not self._is_nearest_part(owner, path, node):
                    continue
                gaps = [math.dist(node, path[0]), math.dist(node, path[-1])]
                end = int(gaps[1] < gaps[0])
                has_own_axes = relation.get_argument(9) is not None  # ConditionCoordinateSystem
                axes = None
                if has_own_axes or relation.is_a() != "IfcRelConnectsStructuralMember":
                    tangent = path[-1] - path[-2] if end else path[1] - path[0]
                    axes = local_axes(tangent, z_axis)
                attachments.append(read_attachment(relation, index, axes, self._context))
                if axes is not None and gaps[end] < ON_NODE_M and connection.dimension == 0:
                    eccentricities[end] = read_eccentricity(relation, node, axes, self._context)
        return tuple(attachments), eccentricities

    def _is_nearest_part(self, whole: Entity, path: Floats, node: Floats) -> bool:
        """Return whether a part's path comes as near to a node as the whole member does."""
        whole_path = self._context.topology.path(whole)
        whole_gap = 0.0
        if whole_path is not None and len(whole_path) >= 2:
            _, whole_gap = nearest_on(whole_path, node)
        _, part_gap = nearest_on(path, node)
        return part_gap < ON_NODE_M + whole_gap

    def _surface_members(self, entity: Entity, element: Element) -> list[SurfaceMember]:
        """Read an IfcStructuralSurfaceMember as one member for each face, or raise ShapeError."""
        faces = self._context.topology.faces(entity)
        if not faces:
            raise ShapeError("it has no face")
        thickness = (finite_number(entity.get_argument(8)) or 0.0) * self._context.metres  # Thickness
        if thickness <= 0:
            thickness = sum(layer.thickness or 0.0 for layer in element.layers)
        joins = self._joins.get(entity.id(), ())
        attachments = tuple(read_attachment(relation, index, None, self._context) for relation, index in joins)
        self.faces.update(enumerate(faces, start=len(self.members)))
        if entity.is_a("IfcStructuralSurfaceMemberVarying"):
            text = "The thickness of {} varies, but the first that the file gives is taken throughout."
            self._context.flag("varying-thickness", text, entity)
        clear_share = read_clear_share(entity) if mark_of(entity) else 1.0
        return [
            SurfaceMember(
                element=element,
                attachments=attachments,
                loops=face.loops,
                thickness=thickness,
                clear_share=clear_share,
            )
            for face in faces
        ]


def _as_element(entity: Entity) -> Element:
    """Return an element with an entity's GUID, class and name, and no bodies."""
    return Element(guid_of(entity), entity.is_a(), "member", name_of(entity), ())


def _defines_section(profile: MemberProfile) -> bool:
    """Return whether a profile has an outline, or states enough properties to do without one."""
    return bool(profile.parts) or _ESSENTIAL_PROPERTIES.issubset(profile.stated)


def _move_ends(path: Floats, eccentricities: Floats) -> Floats:
    """Return the path with its ends moved by (2, 3) eccentricities, and the points between them in proportion."""
    if not eccentricities.any():
        return path
    stations = distances_along(path)
    fractions = stations[:, None] / stations[-1]
    at_start, at_end = eccentricities
    moved: Floats = path + (1 - fractions) * at_start + fractions * at_end
    if math.dist(moved[0], moved[1]) < ON_NODE_M:
        raise ShapeError("its eccentricities leave it no length")
    return moved


def _connection_relations(file: Entity, table: ConnectionTable) -> dict[int, list[tuple[Entity, int]]]:
    """Return each IfcRelConnectsStructuralMember with the index of its connection, by the member's entity number."""
    joins = defaultdict(list)
    for relation in instances(file, "IfcRelConnectsStructuralMember"):
        member = relation.get_argument(4)  # RelatingStructuralMember
        connection = relation.get_argument(5)  # RelatedStructuralConnection
        if member is not None and connection is not None and connection.id() in table.index_by_id:
            joins[member.id()].append((relation, table.index_by_id[connection.id()]))
    return joins


def _subdivisions(file: Entity) -> dict[int, list[Entity]]:
    """Return the parts of each subdivided member, by its entity number."""
    parts = {}
    for relation in instances(file, "IfcRelAggregates"):
        for whole in entities_in(relation.get_argument(4)):  # RelatingObject
            if whole.is_a("IfcStructuralMember"):
                related = entities_in(relation.get_argument(5))  # RelatedObjects
                parts[whole.id()] = [part for part in related if part.is_a("IfcStructuralMember")]
    return parts


def _building_elements(file: Entity) -> dict[int, list[Entity]]:
    """Return the building elements that each member stands for, by its entity number."""
    pairs = []
    for relation in instances(file, "IfcRelConnectsStructuralElement"):  # of IFC2X3
        pairs.append((relation.get_argument(4), relation.get_argument(5)))  # RelatingElement, RelatedStructuralMember
    for relation in instances(file, "IfcRelAssignsToProduct"):
        product = relation.get_argument(6)  # RelatingProduct
        pairs += [(related, product) for related in entities_in(relation.get_argument(4))]  # RelatedObjects
    elements = defaultdict(list)
    for pair in pairs:
        if len(entities_in(pair)) != 2:  # one of the two is no entity
            continue
        for member, element in (pair, pair[::-1]):  # programs write the relation in either direction
            if member.is_a("IfcStructuralMember") and element.is_a("IfcElement"):
                elements[member.id()].append(element)
    return elements
