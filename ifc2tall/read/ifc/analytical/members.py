"""Curve and surface members, with their materials and the connections that they are joined to."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.source.analytical import Attachment, Connection, CurveMember, SurfaceMember
from ifc2tall.model.source.analytical_geometry import distances_along, local_axes, nearest_on, xyz
from ifc2tall.model.source.physical import Element
from ifc2tall.read.ifc.analytical.connections import ON, read_attachment, stated_arm
from ifc2tall.read.ifc.analytical.context import ReadingContext, guid_of, mark_of, name_of, number
from ifc2tall.read.ifc.analytical.sections import Sections, Usage
from ifc2tall.read.ifc.analytical.topology import of_usual_size
from ifc2tall.read.ifc.materials import StoredMaterials
from ifc2tall.read.ifc.parse.entities import MALFORMED, Entity, ShapeError, descend, instances, members, text_of
from ifc2tall.read.ifc.relations import Relations

_ONE_WAY = ("CABLE", "TENSION_MEMBER", "COMPRESSION_MEMBER")


class MemberReader:
    def __init__(self, context: ReadingContext, connections: list[Connection], numbers: dict[int, int]) -> None:
        """`numbers` has the index of each connection, by its number in the file."""
        self.found: list[CurveMember | SurfaceMember] = []
        self.indices: dict[int, tuple[int, ...]] = {}  # by number in the file; a subdivided member has its parts'
        self.face_axes: dict[int, Floats] = {}  # by index
        self._context, self._connections, self._numbers = context, connections, numbers
        file = context.source.file
        self._relations = Relations(file, context.source.name)
        self._materials, self._sections = StoredMaterials(context.source, context.notes), Sections(context)
        self._joins: dict[int, list[Entity]] = defaultdict(list)
        for relation in instances(file, "IfcRelConnectsStructuralMember"):
            member, connection = relation.get_argument(4), relation.get_argument(5)
            if member is not None and connection is not None and connection.id() in numbers:
                self._joins[member.id()].append(relation)
        self._physical = _physical_links(file)
        self._wholes: dict[int, Element] = {}
        self._parts = {
            whole.id(): [part for part in members(relation.get_argument(5)) if part.is_a("IfcStructuralMember")]
            for relation in instances(file, "IfcRelAggregates")
            for whole in members(relation.get_argument(4))
            if whole.is_a("IfcStructuralMember")
        }

    def read(self, entities: list[Entity]) -> None:
        parts = {part.id() for found in self._parts.values() for part in found}
        for entity in sorted(entities, key=lambda entity: entity.id() in parts):
            self._add(entity, [], ())
        for entity in entities:  # a load may be put on the building element that they stand for
            for element in self._physical.get(entity.id(), ()):
                self.indices[element.id()] = (*self.indices.get(element.id(), ()), *self.indices[entity.id()])

    def _add(self, entity: Entity, wholes: list[Entity], trail: tuple[int, ...]) -> None:
        """A subdivided member is read as its parts, which inherit what they do not say themselves."""
        if entity.id() in self.indices:
            return
        first = len(self.found)
        if parts := [part for part in self._parts.get(entity.id(), ()) if part.get_argument(6) is not None]:
            for part in parts:
                self._add(part, [entity, *wholes], descend(trail, entity, self._context.source.name))
        else:
            self.found += self._members(entity, wholes)
        self.indices[entity.id()] = tuple(range(first, len(self.found)))

    def _members(self, entity: Entity, wholes: list[Entity]) -> list[CurveMember | SurfaceMember]:
        physical = [one for member in (entity, *wholes) for one in self._physical.get(member.id(), ())]
        sources = self._relations.sources(entity, [*wholes, *physical])
        material = self._relations.material(sources)
        labels = map(text_of, (entity.get_argument(3), *(one.get_argument(2) for one in physical)))
        layers = self._materials.layers(material)
        element = replace(_element(entity), layers=layers, labels=tuple(filter(None, labels)))
        is_curve = entity.is_a("IfcStructuralCurveMember")
        found: list[CurveMember | SurfaceMember]
        try:
            if is_curve:
                found = [self._curve(entity, wholes, element, self._sections.usage(sources, material))]
            else:
                found = [*self._surfaces(entity, element)]
        except (ShapeError, *MALFORMED) as error:
            why = error if isinstance(error, ShapeError) else "a value in it is missing or of the wrong kind"
            element = replace(element, fault=f"it cannot be read: {why}")
            found = [
                CurveMember(element=element, path=np.zeros((0, 3))) if is_curve else SurfaceMember(element=element)
            ]
        above = tuple(self._wholes.setdefault(whole.id(), _element(whole)) for whole in wholes)
        stands_for = tuple(map(_element, physical))
        return [replace(one, physical=stands_for, wholes=above, role=mark_of(entity)) for one in found]

    def _curve(self, entity: Entity, wholes: list[Entity], element: Element, usage: Usage) -> CurveMember:
        path = self._context.topology.path(entity)
        nodes = [self._connections[self._numbers[one.get_argument(5).id()]] for one in self._joins.get(entity.id(), ())]
        if path is None and len(nodes) == 2 and math.dist(nodes[0].points[0], nodes[1].points[0]) > ON:
            path = np.array([node.points[0] for node in nodes])
        if path is None or len(path) < 2:
            raise ShapeError("it has no edge" if path is None else "it has no length")
        profile = usage.profile
        if profile is None or not (profile.parts or {"area", "inertia_y", "inertia_z"} <= profile.stated.keys()):
            raise ShapeError("it has no section")
        z_axis = self._z_axis(entity, path, usage)
        path, attachments = self._attached(entity, wholes, path, z_axis)
        of_usual_size(np.vstack([path, *(self._connections[one.connection].points for one in attachments)]))
        kind = text_of(entity.get_argument(7))
        return CurveMember(
            element=replace(element, labels=(*element.labels, profile.name)),
            attachments=attachments,
            path=path,
            z_axis=xyz(z_axis),
            profile=profile,
            end_profile=usage.end_profile,
            cardinal_point=usage.cardinal_point,
            pinned=kind in ("PIN_JOINED_MEMBER", *_ONE_WAY),
            one_way=kind in _ONE_WAY,
        )

    def _z_axis(self, entity: Entity, path: Floats, usage: Usage) -> Floats:
        given = entity.get_argument(8) if len(entity) > 8 else usage.orientation
        _, y, z = usual = local_axes(path[1] - path[0])
        if (angle := number(given)) is not None:
            angle = self._sections.curves.angle(angle)
            return np.asarray(z * math.cos(angle) - y * math.sin(angle))
        if given is not None and any(given.get_argument(0)):
            stated = self._context.topology.turned(entity, given)
            if abs(stated @ usual[0]) < 1 - 1e-6:
                return stated
        text = (
            "The file does not say how the section is turned in {}. Its depth is taken upright, or along x in a column."
        )
        self._context.remark("no-local-axis", text, entity)
        return np.asarray(z)

    def _attached(
        self, entity: Entity, wholes: list[Entity], path: Floats, z_axis: Floats
    ) -> tuple[Floats, tuple[Attachment, ...]]:
        """The path, with its ends moved by any eccentricity that its own place does not show already."""
        attachments, arms = [], np.zeros((2, 3))
        for owner in (entity, *wholes):
            for relation in self._joins.get(owner.id(), ()):
                index = self._numbers[relation.get_argument(5).id()]
                node = self._connections[index].points[0]
                gaps = math.dist(node, path[0]), math.dist(node, path[-1])
                end = int(gaps[1] < gaps[0])
                if owner is not entity and not self._is_nearest_part(owner, path, node):
                    continue
                is_plain = relation.is_a() == "IfcRelConnectsStructuralMember" and relation.get_argument(9) is None
                axes = None if is_plain else local_axes(path[-1] - path[-2] if end else path[1] - path[0], z_axis)
                attachments.append(read_attachment(relation, index, axes, self._context))
                if axes is not None and gaps[end] < ON and self._connections[index].dimension == 0:
                    arms[end] = stated_arm(relation, node, axes, self._context)
        if arms.any():
            shares = (distances := distances_along(path))[:, None] / distances[-1]
            path = path + (1 - shares) * arms[0] + shares * arms[1]
            if math.dist(path[0], path[1]) < ON:
                raise ShapeError("its eccentricities leave it no length")
        return path, tuple(attachments)

    def _is_nearest_part(self, whole: Entity, path: Floats, node: Floats) -> bool:
        own = self._context.topology.path(whole)
        return nearest_on(path, node)[1] < ON + (0.0 if own is None or len(own) < 2 else nearest_on(own, node)[1])

    def _surfaces(self, entity: Entity, element: Element) -> list[SurfaceMember]:
        if not (faces := self._context.topology.faces(entity)):
            raise ShapeError("it has no face")
        thickness = (number(entity.get_argument(8)) or 0.0) * self._context.metres
        thickness = thickness if thickness > 0 else sum(layer.thickness or 0.0 for layer in element.layers)
        attachments = tuple(
            read_attachment(relation, self._numbers[relation.get_argument(5).id()], None, self._context)
            for relation in self._joins.get(entity.id(), ())
        )
        self.face_axes.update((len(self.found) + n, axes) for n, (_, axes) in enumerate(faces))
        if entity.is_a("IfcStructuralSurfaceMemberVarying"):
            text = "The thickness of {} varies, but the first that the file gives is taken throughout."
            self._context.remark("varying-thickness", text, entity)
        share = _clear_share(entity) if mark_of(entity) else 1.0
        return [
            SurfaceMember(element=element, attachments=attachments, loops=loops, thickness=thickness, clear_share=share)
            for loops, _ in faces
        ]


def _element(entity: Entity) -> Element:
    return Element(guid_of(entity), entity.is_a(), "member", name_of(entity), ())


def _clear_share(panel: Entity) -> float:
    sets = (one for relation in panel.IsDefinedBy for one in members(relation.get_argument(5)))
    singles = (one for found in sets if name_of(found) == "ifc2tall_WallPanel" for one in members(found.HasProperties))
    return next((number(one.NominalValue) or 1.0 for one in singles if one.Name == "ClearShare"), 1.0)


def _physical_links(file: Entity) -> dict[int, list[Entity]]:
    """The building elements of each member. Programs write the relation in either direction."""
    pairs = [(r.get_argument(4), r.get_argument(5)) for r in instances(file, "IfcRelConnectsStructuralElement")]
    for relation in instances(file, "IfcRelAssignsToProduct"):
        pairs += [(one, relation.get_argument(6)) for one in members(relation.get_argument(4))]
    links = defaultdict(list)
    for pair in pairs:
        for member, element in (pair, pair[::-1]) if len(members(pair)) == 2 else ():
            if member.is_a("IfcStructuralMember") and element.is_a("IfcElement"):
                links[member.id()].append(element)
    return links
