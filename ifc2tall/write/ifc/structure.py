"""Write the structural items: joints and supports as connections, and bars, wall panels and rigid floors as members."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain

import numpy as np
import shapely

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.geometry import XY, Floats, Ints, Region
from ifc2tall.model.building import RIGID, Bar, Floor, Springs, WallPanel
from ifc2tall.model.results.analysis import Analysis
from ifc2tall.write.catalogue import catalogue
from ifc2tall.write.ifc.columns import Field, Texts
from ifc2tall.write.ifc.records import Records, mark
from ifc2tall.write.ifc.step import labels
from ifc2tall.write.ifc.texts import interleave, join_attributes, to_texts
from ifc2tall.write.ifc.topology import TopologyWriter
from ifc2tall.write.ifc.units import FileUnits
from ifc2tall.write.members import ROLES, MemberArrays

_WORLD_X = "1.0,0.0,0.0"
_WORLD_Z = "0.0,0.0,1.0"
_RIGID_IN_PLANE: Springs = (math.inf, math.inf, 0.0, 0.0, 0.0, math.inf)
_TOKEN_FLOOR_HALF_SIDE_M = 0.5  # of the square that stands for a floor with no area
_OUTLINE_PRECISION_M = 1e-3  # finer detail is left out of a floor's face
_SURFACE_MEMBER = "IFCSTRUCTURALSURFACEMEMBER"
_CONNECTS_MEMBER = "IFCRELCONNECTSSTRUCTURALMEMBER"


@dataclass(frozen=True, slots=True, eq=False)
class StructuralItems:
    """The references of the structural items that were written, in the order of the Building's parts."""

    joints: Texts
    bars: Texts
    panels: Texts
    floors: Texts  # the membranes that stand for the rigid floors
    floor_centres: Texts  # the connections at their centres of mass
    supports: Texts  # those of the joints that are supported
    bar_lengths: Floats  # (bars,), in the file's unit, between the vertices as they are written

    def all_references(self) -> Texts:
        """Return every item once."""
        return np.concatenate([self.joints, self.bars, self.panels, self.floors, self.floor_centres])


class StructureWriter:
    """Writes a building's structural items. The joints, which all members share, are written on construction."""

    def __init__(
        self, analysis: Analysis, members: MemberArrays, records: Records, topology: TopologyWriter, units: FileUnits
    ) -> None:
        self._storeys = analysis.storeys
        self._building = analysis.building
        self._geometry = analysis.arrays
        self._members = members
        self._records = records
        self._topology = topology
        self._units = units
        self._member_marks = to_texts(mark(role) for role in ROLES)[members.roles]
        self._joint_vertices = topology.vertices(self._geometry.points)
        self._joints = self._write_joints()

    def write(self) -> StructuralItems:
        """Write the bars, wall panels and floors, and return the references of all the items."""
        bars = self._write_bars()
        panels = self._write_panels()
        floors, floor_centres = self._write_floors()
        ends = self._topology.coordinates(self._geometry.bar_ends)
        return StructuralItems(
            joints=self._joints,
            bars=bars,
            panels=panels,
            floors=floors,
            floor_centres=floor_centres,
            supports=self._joints[self._geometry.supports],
            bar_lengths=np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1),
        )

    def _write_joints(self) -> Texts:
        """Write a point connection for each joint, with a boundary condition where it is supported."""
        count = len(self._joint_vertices)
        marks = [mark("joint")] * count
        conditions = ["$"] * count
        for support in self._building.supports:
            marks[support.joint] = mark("support")
            conditions[support.joint] = self._boundary_condition(support.springs)
        titles = [f"'J{number}',$" for number in range(1, count + 1)]
        guids = self._records.next_guids(count)
        return self._write_connections(guids, titles, marks, self._joint_vertices, conditions)

    def _write_connections(
        self, guids: Texts, titles: Field, marks: Field, vertices: Texts, conditions: Field
    ) -> Texts:
        """Write an IfcStructuralPointConnection at each vertex."""
        placements, shapes = self._topology.place_products("Vertex", vertices)
        attributes = [marks, placements, shapes, conditions]
        if not self._records.ifc2x3:
            attributes.append("$")  # ConditionCoordinateSystem: the world's axes
        return self._records.add_rooted_all("IFCSTRUCTURALPOINTCONNECTION", guids, *attributes, titles=titles)

    def _boundary_condition(self, springs: Springs) -> str:
        """Return the reference of the IfcBoundaryNodeCondition with these six stiffnesses."""
        values = [self._stiffness(spring, "LINEAR") for spring in springs[:3]]
        values += [self._stiffness(spring, "ROTATIONAL") for spring in springs[3:]]
        return self._records.add_shared("IFCBOUNDARYNODECONDITION", f"$,{','.join(values)}")

    def _stiffness(self, stiffness: float, kind: str) -> str:
        """Return a "LINEAR" or "ROTATIONAL" stiffness. Rigid is −1 in IFC2X3. Since IFC4 it is a boolean."""
        unit_type = f"{kind}STIFFNESSUNIT"
        if self._records.ifc2x3:
            return "-1.0" if math.isinf(stiffness) else self._units.real(stiffness, unit_type)
        if math.isinf(stiffness):
            return "IFCBOOLEAN(.T.)"
        if stiffness == 0:
            return "IFCBOOLEAN(.F.)"
        return f"IFC{kind}STIFFNESSMEASURE({self._units.real(stiffness, unit_type)})"

    def _write_bars(self) -> Texts:
        """Write a curve member for each bar, and the relation of each of its ends to its joint."""
        records = self._records
        topology = self._topology
        bar_count = len(self._building.bars)

        # These have a row for each end of each bar. An end that is offset from its joint has a vertex of its own.
        end_joints = self._geometry.bar_joints.ravel()
        is_offset = self._geometry.bar_offsets.any(axis=2).ravel()
        joint_vertices = self._joint_vertices[end_joints]
        offset_vertices = topology.vertices(self._geometry.bar_ends.reshape(-1, 3)[is_offset])
        end_vertices = interleave(is_offset, offset_vertices, joint_vertices[~is_offset])

        edges = topology.edges(end_vertices[::2], end_vertices[1::2])
        placements, shapes = topology.place_products("Edge", edges)
        attributes = [self._member_marks[:bar_count], placements, shapes, ".RIGID_JOINED_MEMBER."]
        if not records.ifc2x3:
            attributes.append(topology.directions(self._members.bar_z_axes))
        bar_guids, relation_guids = self._take_guids([2] * bar_count)
        titles = _titles(self._building.bars)
        bars = records.add_rooted_all("IFCSTRUCTURALCURVEMEMBER", bar_guids, *attributes, titles=titles)

        # An offset end is joined by a rigid arm. Its relation is of a subtype that takes one more attribute.
        arms = records.add_all("IFCCONNECTIONPOINTECCENTRICITY", offset_vertices, joint_vertices[is_offset], "$,$,$")
        entities = np.where(is_offset, b"IFCRELCONNECTSWITHECCENTRICITY", _CONNECTS_MEMBER.encode())
        conditions, supported_lengths = self._end_conditions()
        records.add_rooted_all(
            entities,
            relation_guids,
            bars.repeat(2),
            self._joints[end_joints],
            conditions,
            "$",
            supported_lengths,
            interleave(is_offset, join_attributes("$", arms), to_texts(["$"])),
        )
        return bars

    def _end_conditions(self) -> tuple[Texts, Texts]:
        """Return AppliedCondition and SupportedLength for each end of each bar: its springs and its rigid length."""
        bars = self._building.bars
        spring_pairs, pair_of_bar = catalogue([bar.springs for bar in bars])
        conditions = to_texts(self._boundary_condition(springs) for springs in chain.from_iterable(spring_pairs))
        rigid_ends = float_rows([bar.rigid_ends for bar in bars], 2)
        lengths = self._units.table(rigid_ends, "LENGTHUNIT").ravel()
        supported_lengths = np.where(lengths, join_attributes(lengths), b"$")
        return conditions.reshape(-1, 2)[pair_of_bar].ravel(), supported_lengths

    def _write_panels(self) -> Texts:
        """Write a shell member for each wall panel, rigidly joined to its corners and the other joints on its edges."""
        topology = self._topology
        panels = self._building.panels
        corners = self._members.panel_loops[:, [0, 3, 2, 1]]  # anticlockwise about local z
        loops = topology.loops(self._joint_vertices[corners.ravel()], [4] * len(panels))
        z_axes = topology.directions(self._members.panel_z_axes)
        x_axis = topology.direction(_WORLD_Z) if panels else "$"
        origins = self._geometry.points[corners[:, 0]]
        faces = topology.faces(loops, [1] * len(panels), origins, z_axes, x_axis)
        placements, shapes = topology.place_products("Face", faces)

        joints: list[int] = []
        joint_counts = []
        for panel, corner_joints in zip(panels, corners.tolist(), strict=True):
            distinct_joints = dict.fromkeys((*corner_joints, *panel.on_bottom, *panel.on_top))
            joints.extend(distinct_joints)
            joint_counts.append(len(distinct_joints))
        panel_guids, relation_guids = self._take_guids(joint_counts)

        marks = self._member_marks[len(self._building.bars) :]
        thicknesses = self._units.table(self._members.thicknesses, "LENGTHUNIT")
        shells = self._records.add_rooted_all(
            _SURFACE_MEMBER, panel_guids, marks, placements, shapes, ".SHELL.", thicknesses, titles=_titles(panels)
        )
        self._connect(relation_guids, shells.repeat(joint_counts), self._joints[joints], RIGID)
        return shells

    def _write_floors(self) -> tuple[Texts, Texts]:
        """Write the rigid floors and a connection at the centre of each, and return the references of both.

        IFC has no rigid floor. A membrane stands for it, joined to its centre and, in its plane, to its joints.
        """
        floors = self._building.floors
        if not floors:
            return to_texts([]), to_texts([])
        floor_of_joint = self._members.floor_of_joint
        off_floor_count = np.count_nonzero(floor_of_joint < 0)
        joints = np.argsort(floor_of_joint, kind="stable")[off_floor_count:]  # floor by floor
        joint_floors = floor_of_joint[joints]
        joint_counts = np.bincount(joint_floors, minlength=len(floors))
        floor_guids, relation_guids = self._take_guids(joint_counts, per_member=3)
        membrane_guids, centre_guids, centre_relation_guids = floor_guids.reshape(-1, 3).T

        titles = _titles(floors)
        placements, shapes = self._topology.place_products("Face", self._write_floor_faces())
        attributes = mark("rigid_floor"), placements, shapes, ".MEMBRANE_ELEMENT.,$"
        membranes = self._records.add_rooted_all(_SURFACE_MEMBER, membrane_guids, *attributes, titles=titles)

        points = [(*storey.centre, floor.elevation) for storey, floor in zip(self._storeys, floors, strict=True)]
        vertices = self._topology.vertices(np.array(points))
        centres = self._write_connections(centre_guids, titles, mark("floor_centre"), vertices, "$")
        self._connect(centre_relation_guids, membranes, centres, RIGID)
        self._connect(relation_guids, membranes[joint_floors], self._joints[joints], _RIGID_IN_PLANE)
        return membranes, centres

    def _write_floor_faces(self) -> Texts:
        """Write a face with the outline and the holes of each floor."""
        topology = self._topology
        rings_in_plan = cache(_floor_rings)  # typical floors have one outline
        rings = []
        ring_counts = []
        origins = []
        for floor, storey in zip(self._building.floors, self._storeys, strict=True):
            floor_rings = []
            for ring in rings_in_plan(floor.outline, storey.centre):
                floor_rings.append(np.column_stack([ring, np.full(len(ring), floor.elevation)]))
            rings += floor_rings
            ring_counts.append(len(floor_rings))
            origins.append(floor_rings[0][0])
        vertices = topology.vertices(np.concatenate(rings))
        loops = topology.loops(vertices, [len(ring) for ring in rings])
        z_axis = topology.direction(_WORLD_Z)
        x_axis = topology.direction(_WORLD_X)
        return topology.faces(loops, ring_counts, np.array(origins), z_axis, x_axis)

    def _connect(self, guids: Texts, members: Texts, connections: Texts, springs: Springs) -> None:
        """Relate each member to the connection in its row, with one condition for all."""
        if len(guids):
            condition = self._boundary_condition(springs)
            self._records.add_rooted_all(_CONNECTS_MEMBER, guids, members, connections, condition, "$,$,$")

    def _take_guids(self, joint_counts: Sequence[int] | Ints, per_member: int = 1) -> tuple[Texts, Texts]:
        """Return the GlobalIds of some members, `per_member` for each, and those of their relations to their joints.

        They are taken in turns: a member's, then those of its relations, then the next member's.
        """
        member_count = len(joint_counts)
        turn_lengths = np.empty((member_count, 2), dtype=np.int64)
        turn_lengths[:, 0] = per_member
        turn_lengths[:, 1] = joint_counts
        is_members = np.tile([True, False], member_count).repeat(turn_lengths.ravel())
        guids = self._records.next_guids(len(is_members))
        return guids[is_members], guids[~is_members]


def _titles(parts: Iterable[Bar | WallPanel | Floor]) -> list[str]:
    """Return the attributes Name and Description of each part. The description is unset."""
    names = labels([part.name for part in parts])
    return [f"{name},$" for name in names]


def _floor_rings(outline: Region, centre: XY) -> list[Floats]:
    """Return the corners in plan of a floor's outline and holes. A floor in several parts is drawn as their hull."""
    region = shapely.set_precision(outline, _OUTLINE_PRECISION_M).simplify(_OUTLINE_PRECISION_M)
    if not isinstance(region, shapely.Polygon) or region.is_empty:
        token_square = shapely.Point(centre).buffer(_TOKEN_FLOOR_HALF_SIDE_M).envelope
        region = region.convex_hull if region.area else token_square
    rings = shapely.get_rings(shapely.orient_polygons(region))
    return [shapely.get_coordinates(ring)[:-1] for ring in rings]
