"""The joints, supports, bars, wall panels and rigid floors."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain

import numpy as np
import shapely

from ifc2tall.common.arrays import float_rows, int_rows
from ifc2tall.common.geometry import XY, Floats, Ints, Region
from ifc2tall.model.building import RIGID, Bar, Floor, Springs, WallPanel
from ifc2tall.model.building_arrays import building_arrays
from ifc2tall.model.results.analysis import Analysis
from ifc2tall.write.catalogue import catalogue
from ifc2tall.write.ifc.columns import Part, Texts, merged, spelled, texts
from ifc2tall.write.ifc.records import Records, mark
from ifc2tall.write.ifc.step import labels
from ifc2tall.write.ifc.topology import TopologyWriter
from ifc2tall.write.ifc.units import FileUnits
from ifc2tall.write.members import ROLES, member_arrays
from ifc2tall.write.placing import bar_ends, bar_joints, bar_offsets, bar_z_axes, joint_points, panel_z_axes

_UP, _EAST = "0.0,0.0,1.0", "1.0,0.0,0.0"
_IN_PLANE: Springs = (math.inf, math.inf, 0.0, 0.0, 0.0, math.inf)
_TOKEN_FLOOR = 0.5  # m: half the side of the square that stands for a floor with no area
_SURFACE, _CONNECTS = "IFCSTRUCTURALSURFACEMEMBER", "IFCRELCONNECTSSTRUCTURALMEMBER"


@dataclass(frozen=True, slots=True, eq=False)
class Items:
    """The references of the structural items, in the order of the Building's parts."""

    joints: Texts
    bars: Texts
    panels: Texts
    floors: Texts
    centres: Texts  # of the floors
    supports: Texts  # among the joints
    bar_lengths: Floats  # in the file's unit, between the vertices as they are written

    def every(self) -> Texts:
        return np.concatenate([self.joints, self.bars, self.panels, self.floors, self.centres])


class StructureWriter:
    def __init__(self, analysis: Analysis, records: Records, topology: TopologyWriter, units: FileUnits) -> None:
        self._storeys, self._building = analysis.storeys, analysis.building
        self._records, self._topology, self._units = records, topology, units
        self._marks = texts(map(mark, ROLES))[member_arrays(building_arrays(analysis.building)).roles]
        self._vertices = topology.vertices(joint_points(analysis.building))
        self._joints = self._joints_and_supports()

    def write(self) -> Items:
        bars, panels, (floors, centres) = self._bars(), self._panels(), self._floors()
        supports = self._joints[[support.joint for support in self._building.supports]]
        ends = self._topology.coordinates(bar_ends(self._building))
        lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
        return Items(self._joints, bars, panels, floors, centres, supports, lengths)

    def _joints_and_supports(self) -> Texts:
        number = len(self._vertices)
        marks, conditions = [mark("joint")] * number, ["$"] * number
        for support in self._building.supports:
            marks[support.joint], conditions[support.joint] = mark("support"), self._condition(support.springs)
        titles = [f"'J{index}',$" for index in range(1, number + 1)]
        return self._connections(self._records.guids(number), titles, marks, self._vertices, conditions)

    def _connections(self, guids: Texts, titles: Part, marks: Part, vertices: Texts, conditions: Part) -> Texts:
        world_axes = [] if self._records.ifc2x3 else ["$"]
        attributes = marks, *self._topology.placed("Vertex", vertices), conditions, *world_axes
        return self._records.rooted_all("IFCSTRUCTURALPOINTCONNECTION", guids, *attributes, titles=titles)

    def _condition(self, springs: Springs) -> str:
        values = []
        for stiffness, kind in zip(springs, ["LINEAR"] * 3 + ["ROTATIONAL"] * 3, strict=True):
            unit = f"{kind}STIFFNESSUNIT"
            if self._records.ifc2x3:
                values.append("-1.0" if math.isinf(stiffness) else self._units.plain(stiffness, unit))
            elif math.isinf(stiffness) or stiffness == 0:
                values.append("IFCBOOLEAN(.T.)" if stiffness else "IFCBOOLEAN(.F.)")
            else:
                values.append(f"IFC{kind}STIFFNESSMEASURE({self._units.plain(stiffness, unit)})")
        return self._records.shared("IFCBOUNDARYNODECONDITION", f"$,{','.join(values)}")

    def _bars(self) -> Texts:
        building, records, topology = self._building, self._records, self._topology
        joints, beside = bar_joints(building).ravel(), bar_offsets(building).any(axis=2).ravel()
        own = topology.vertices(bar_ends(building).reshape(-1, 3)[beside])
        ends = merged(beside, own, self._vertices[joints[~beside]])
        placed = topology.placed("Edge", topology.edges(ends[::2], ends[1::2]))
        axes = [] if records.ifc2x3 else [topology.directions(bar_z_axes(building))]
        attributes = self._marks[: len(building.bars)], *placed, ".RIGID_JOINED_MEMBER.", *axes
        guids, of_ends = self._guids([2] * len(building.bars))
        bars = records.rooted_all("IFCSTRUCTURALCURVEMEMBER", guids, *attributes, titles=_titles(building.bars))

        # A bar that ends on a vertex of its own is joined by a rigid arm, which takes one more attribute.
        arms = records.add_all("IFCCONNECTIONPOINTECCENTRICITY", own, self._vertices[joints[beside]], "$,$,$")
        kinds = np.where(beside, b"IFCRELCONNECTSWITHECCENTRICITY", _CONNECTS.encode())
        last = merged(beside, spelled("$", arms), texts(["$"]))
        records.rooted_all(kinds, of_ends, bars.repeat(2), self._joints[joints], *self._end_conditions(), last)
        return bars

    def _end_conditions(self) -> tuple[Part, ...]:
        """The attributes of the relations at the bars' ends, from AppliedCondition to SupportedLength."""
        bars = self._building.bars
        springs, numbers = catalogue([bar.springs for bar in bars])
        lengths = self._units.table(float_rows([bar.rigid_ends for bar in bars], 2), "LENGTHUNIT").ravel()
        conditions = texts(map(self._condition, chain.from_iterable(springs))).reshape(-1, 2)
        return conditions[numbers].ravel(), "$", np.where(lengths, spelled(lengths), b"$")

    def _panels(self) -> Texts:
        building, topology, panels = self._building, self._topology, self._building.panels
        corners = [(panel.bottom[0], *panel.top, panel.bottom[1]) for panel in panels]  # anticlockwise about local z
        loops = topology.loops(self._vertices[int_rows(corners, 4).ravel()], [4] * len(panels))
        origins = joint_points(building)[[own[0] for own in corners]]
        axes = topology.directions(panel_z_axes(building)), topology.direction(_UP) if panels else "$"
        placed = topology.placed("Face", topology.faces(loops, [1] * len(panels), origins, *axes))
        thicknesses = self._units.table(np.array([panel.thickness for panel in panels]), "LENGTHUNIT")
        joints = [dict.fromkeys((*own, *p.on_bottom, *p.on_top)) for own, p in zip(corners, panels, strict=True)]
        sizes = list(map(len, joints))
        guids, of_joints = self._guids(sizes)
        attributes = self._marks[len(building.bars) :], *placed, ".SHELL.", thicknesses
        members = self._records.rooted_all(_SURFACE, guids, *attributes, titles=_titles(panels))
        self._connect(of_joints, members.repeat(sizes), self._joints[list(chain.from_iterable(joints))], RIGID)
        return members

    def _floors(self) -> tuple[Texts, Texts]:
        """IFC has no rigid floor. A membrane stands for it, joined in its plane to its joints and its centre."""
        floors, topology = self._building.floors, self._topology
        if not floors:
            return texts([]), texts([])
        floor_of = member_arrays(building_arrays(self._building)).floor_of_joint
        joints = np.argsort(floor_of, kind="stable")[np.count_nonzero(floor_of < 0) :]
        guids, rest = self._guids(np.bincount(floor_of[joints], minlength=len(floors)), 3)
        guids, titles = guids.reshape(-1, 3), _titles(floors)
        attributes = mark("rigid_floor"), *topology.placed("Face", self._floor_faces()), ".MEMBRANE_ELEMENT.,$"
        members = self._records.rooted_all(_SURFACE, guids[:, 0], *attributes, titles=titles)
        places = [(*storey.centre, floor.elevation) for storey, floor in zip(self._storeys, floors, strict=True)]
        centres = self._connections(guids[:, 1], titles, mark("floor_centre"), topology.vertices(np.array(places)), "$")
        self._connect(guids[:, 2], members, centres, RIGID)
        self._connect(rest, members[floor_of[joints]], self._joints[joints], _IN_PLANE)
        return members, centres

    def _floor_faces(self) -> Texts:
        topology = self._topology
        in_plan = cache(_rings)  # typical floors have one outline
        faces = [
            [
                np.column_stack([ring, np.full(len(ring), floor.elevation)])
                for ring in in_plan(floor.outline, storey.centre)
            ]
            for floor, storey in zip(self._building.floors, self._storeys, strict=True)
        ]
        rings = list(chain.from_iterable(faces))
        loops = topology.loops(topology.vertices(np.concatenate(rings)), list(map(len, rings)))
        origins = np.array([face[0][0] for face in faces])
        return topology.faces(loops, list(map(len, faces)), origins, topology.direction(_UP), topology.direction(_EAST))

    def _connect(self, guids: Texts, members: Texts, connections: Texts, springs: Springs) -> None:
        if len(guids):
            self._records.rooted_all(_CONNECTS, guids, members, connections, self._condition(springs), "$,$,$")

    def _guids(self, joints: Sequence[int] | Ints, own: int = 1) -> tuple[Texts, Texts]:
        """The GlobalIds of members that have `own` each, and those of their relations to so many joints."""
        runs = np.column_stack([np.full(len(joints), own), np.array(joints, dtype=np.int64)]).ravel()
        is_own = np.tile([True, False], len(joints)).repeat(runs)
        guids = self._records.guids(len(is_own))
        return guids[is_own], guids[~is_own]


def _titles(parts: Iterable[Bar | WallPanel | Floor]) -> list[str]:
    return [f"{name},$" for name in labels([part.name for part in parts])]


def _rings(outline: Region, centre: XY) -> list[Floats]:
    """The outline and the holes of a floor. A floor in several parts is drawn as their hull."""
    region = shapely.set_precision(outline, 1e-3).simplify(1e-3)
    if not isinstance(region, shapely.Polygon) or region.is_empty:
        region = region.convex_hull if region.area else shapely.Point(centre).buffer(_TOKEN_FLOOR).envelope
    rings = shapely.get_rings(shapely.orient_polygons(region))
    return [shapely.get_coordinates(ring)[:-1] for ring in rings]
