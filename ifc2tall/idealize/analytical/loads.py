"""The actions of one load case, on the parts that their members have become."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely

from ifc2tall.common.geometry import Floats
from ifc2tall.idealize.analytical.assembly import Places
from ifc2tall.idealize.analytical.placing import STEP, Placed, Placer, six
from ifc2tall.idealize.analytical.surfaces import area_of, region_of
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.parts import LEVEL_TOLERANCE, Context
from ifc2tall.model.building import Building
from ifc2tall.model.load_cases import FloorAction, Heating, LineAction, ModelLoadCase, Settlement
from ifc2tall.model.source.analytical import (
    Action,
    AnalyticalLoadCase,
    AnalyticalModel,
    AreaLoad,
    LineLoad,
    Movement,
    OwnWeight,
    PointLoad,
    SurfaceMember,
    Warming,
)
from ifc2tall.model.source.analytical_geometry import area_vector, local_axes, xyz

_DOWN = np.array([0.0, 0.0, -1.0])
_SLIVER = 0.01  # of a load's area
_KINDS = {"permanent": "permanent", "wind": "wind", "earthquake": "earthquake"}
_TROUBLES = {
    "load-left-out": "act on members that the job leaves out, and are left out with them",
    "load-moved": "act on nothing that bears, and are put on the nearest joints without the moment of that distance",
    "load-off-member": "reach past their slabs or over openings, and are cut off there",
    "unused-action": "are left out: they warm slabs or parts that only weigh, or move nodes that no support holds",
}


class CaseMaker:
    def __init__(self, model: AnalyticalModel, building: Building, places: Places, context: Context) -> None:
        self.placer = Placer(building)
        self._model, self._building, self._places, self._context = model, building, places, context
        self._panels: dict[str, list[int]] = defaultdict(list)
        for number, panel in enumerate(building.panels):
            for guid in panel.guids:
                self._panels[guid].append(number)
        self._troubles: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))

    def case(self, case: AnalyticalLoadCase) -> ModelLoadCase:
        placed, heatings, settlements = Placed(), list[Heating](), list[Settlement]()
        for factor, action in case.actions:
            moved, cut = placed.moved, placed.cut
            if action.members and self._places.gone.issuperset(action.members):
                self._trouble("load-left-out", case, action)
            elif isinstance(action, Warming):
                heatings += (found := self._heatings(action, factor))
                self._trouble("unused-action", case, action, unless=bool(found))
            elif isinstance(action, Movement):
                settlements += (moves := self._settlements(action, factor))
                self._trouble("unused-action", case, action, unless=bool(moves))
            else:
                self._place(action, factor, placed)
            self._trouble("load-moved", case, action, unless=placed.moved == moved)
            self._trouble("load-off-member", case, action, unless=placed.cut == cut)
        if any(case.self_weight[:2]):
            self._weigh_all(np.array([*case.self_weight[:2], 0.0]), placed)
        return ModelLoadCase(
            case.name,
            _KINDS.get(case.kind, "variable"),
            -case.self_weight[2] + 0.0,
            on_floors=tuple(placed.floors),
            on_joints=placed.on_joints(),
            on_bars=tuple(placed.bars),
            on_slabs=tuple(placed.slabs),
            settlements=tuple(settlements),
            heatings=tuple(heatings),
        )

    def report(self) -> None:
        for code, cases in self._troubles.items():
            for name, guids in cases.items():
                message = f'Of the loads in the case "{name}", {len(set(guids)):,} {_TROUBLES[code]}.'
                self._context.notes.warn(code, message, guids, doubt=code == "unused-action")

    def _trouble(self, code: str, case: AnalyticalLoadCase, action: Action, *, unless: bool = False) -> None:
        if not unless:
            self._troubles[code][case.name].append(action.guid)

    def _bars(self, action: Action) -> list[int]:
        return [bar for member in action.members for bar in self._places.bars.get(member, ())]

    def _place(self, action: Action, factor: float, placed: Placed) -> None:
        if isinstance(action, PointLoad):
            self._point(action, factor * action.force, placed)
        elif isinstance(action, LineLoad):
            self._line(action, factor * action.forces, placed)
        elif isinstance(action, AreaLoad) and action.loops:
            self._patch(action, factor * action.pressure, placed)
        elif isinstance(action, AreaLoad):
            for member in action.members:
                self._whole_face(member, factor * action.pressure, placed)
        elif isinstance(action, OwnWeight):
            self._weigh(action, factor * _DOWN, placed)

    def _point(self, load: PointLoad, force: Floats, placed: Placed) -> None:
        places, node = self._places, -1 if load.connection is None else load.connection
        if node in places.floors:
            (x, y, _), (fx, fy, *_, mz) = load.at.tolist(), force.tolist()
            placed.floors.append(FloorAction(places.floors[node], (fx, fy, mz), (x, y)))
        elif node in places.joints:
            placed.joints[places.joints[node]] += force
        elif not self.placer.on_nearest_bar(self._bars(load), load.at, force, math.inf, placed):
            self.placer.at_point(load.at, force, self._context.snap, placed)

    def _line(self, load: LineLoad, forces: Floats, placed: Placed) -> None:
        placer, trial = self.placer, Placed()
        slabs = [self._places.slabs[member] for member in load.members if member in self._places.slabs]
        bars = self._bars(load) or placer.bars_along(load.ends, self._context.snap)
        if bars and abs(placer.on_bars(bars, load.ends, forces, trial) - 1) < 1e-4:
            placed.bars += trial.bars
        elif slabs and not forces[:, 3:].any():
            placer.across_slab(slabs[0], load.ends, forces, placed)
        else:
            placer.along_line(load.ends, forces, self._context.snap, placed)

    def _whole_face(self, number: int, pressure: Floats, placed: Placed) -> None:
        member = self._model.members[number]
        assert isinstance(member, SurfaceMember)
        if (slab := self._places.slabs.get(number)) is not None:
            self.placer.on_slab(slab, None, pressure * area_of(member.loops), placed)
        else:
            self._at_points(member.loops, pressure, (number,), placed)

    def _patch(self, load: AreaLoad, pressure: Floats, placed: Placed) -> None:
        """A face of the load's own. Each slab of its member takes what lies on it, the nearest in height first."""
        slabs, level = self._building.slabs, load.loops[0][:, 2].mean()
        own = (self._places.slabs[n] for n in load.members if n in self._places.slabs)
        left = whole = region_of(load.loops)
        for slab in sorted(own, key=lambda slab: abs(slabs[slab].elevation - level)):
            if not (part := plan.region(left & slabs[slab].outline)).is_empty:
                self.placer.on_slab(slab, part, pressure * area_of(load.loops) * part.area / whole.area, placed)
                left = plan.region(left - slabs[slab].outline)
        if left is whole:
            self._at_points(load.loops, pressure, load.members, placed)
        else:
            placed.cut += left.area > _SLIVER * whole.area

    def _at_points(self, loops: tuple[Floats, ...], pressure: Floats, members: tuple[int, ...], placed: Placed) -> None:
        """A lintel or a sill is no panel, but the piers beside it take its load."""
        is_wall = any(self._model.members[n].element.guid in self._panels for n in members)
        reach = 3 * LEVEL_TOLERANCE if is_wall else self._context.snap
        for at, area in _samples(loops):
            self.placer.at_point(at, np.append(pressure * area, (0.0, 0.0, 0.0)), reach, placed)

    def _weigh(self, action: Action, along: Floats, placed: Placed) -> None:
        self._weigh_bars(self._bars(action), along, placed)
        for number in action.members:
            member = self._model.members[number]
            if isinstance(member, SurfaceMember):
                slabs, panels = [self._places.slabs.get(number)], self._panels.get(member.element.guid, [])
                materials = [self._building.slabs[n].material for n in slabs if n is not None]
                for material in (materials + [self._building.panels[n].material for n in panels])[:1]:
                    self._whole_face(number, along * member.thickness * material.unit_weight, placed)

    def _weigh_bars(self, bars: list[int], along: Floats, placed: Placed) -> None:
        for number in bars:
            bar = self._building.bars[number]
            force = xyz(along * bar.volume * bar.material.unit_weight / self.placer.lengths[number])
            placed.bars += [LineAction(number, (force, force))] * any(force)

    def _weigh_all(self, along: Floats, placed: Placed) -> None:
        building = self._building
        self._weigh_bars(list(range(len(building.bars))), along, placed)
        for panel in building.panels:
            for joint in (*panel.bottom, *panel.top):
                placed.joints[joint][:3] += along * panel.volume * panel.material.unit_weight / 4
        for number, slab in enumerate(building.slabs):
            self.placer.on_slab(number, None, along * slab.weight, placed)
        for dead in building.dead_weights:
            at = np.append(np.mean([dead.start, dead.end], axis=0), dead.elevation)
            self.placer.at_point(at, np.append(along * dead.weight, (0.0, 0.0, 0.0)), self._context.snap, placed)

    def _heatings(self, action: Warming, factor: float) -> list[Heating]:
        change, across_y, across_z = (factor * action.changes).tolist()
        sections = [(n, self._building.bars[n].section) for n in self._bars(action)]
        found = [Heating(change, (n,), gradients=(across_y / one.width, across_z / one.depth)) for n, one in sections]
        for guid in dict.fromkeys(self._model.members[n].element.guid for n in action.members):  # one has many faces
            for n in self._panels.get(guid, ()):  # a panel of several members takes the mean of their changes
                found.append(Heating(change / len(self._building.panels[n].guids), panels=(n,)))
        return found

    def _settlements(self, action: Movement, factor: float) -> list[Settlement]:
        assert action.connection is not None
        node = self._model.connections[action.connection]
        shape = shapely.MultiPoint(node.points[:, :2]).convex_hull
        supports = [(self._building.joints[one.joint].at, one.springs) for one in self._building.supports]
        return [
            Settlement(number, six(factor * action.displacement))
            for number, (at, springs) in enumerate(supports)
            if abs(at[2] - node.points[0, 2]) <= self._context.snap
            and shape.dwithin(shapely.Point(at[:2]), self._context.snap)
            and not action.displacement[np.equal(springs, 0)].any()
        ]


def _samples(loops: tuple[Floats, ...]) -> Iterator[tuple[Floats, float]]:
    """The centroids and areas of small pieces of a plane face."""
    outer = loops[0]
    axes = local_axes(outer[1] - outer[0], area_vector(outer))
    region = region_of([(loop - outer[0]) @ axes.T for loop in loops])
    left, bottom, right, top = region.bounds
    x, y = (np.linspace(a, b, min(math.ceil((b - a) / (2 * STEP)), 8) + 1) for a, b in ((left, right), (bottom, top)))
    cells = shapely.box(x[:-1, None], y[None, :-1], x[1:, None], y[None, 1:]).ravel()
    for piece in shapely.intersection(cells, region):
        if piece.area > 0:
            yield outer[0] + np.array(piece.centroid.coords[0]) @ axes[:2], piece.area
