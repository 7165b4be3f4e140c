"""Apply the actions of the file's load cases to the bars, panels, slabs and joints that their members have become."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely

from ifc2tall.common.geometry import Floats
from ifc2tall.idealize.analytical.assembly import LoadTargets
from ifc2tall.idealize.analytical.load_placement import POINT_LOAD_SPACING_M, LoadPlacer, PlacedLoads, as_six
from ifc2tall.idealize.analytical.surfaces import net_area, region_of_loops
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.parts import Context
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M
from ifc2tall.model.building import Building, Material
from ifc2tall.model.load_cases import FloorAction, LineAction, ModelLoadCase, Settlement, TemperatureChange
from ifc2tall.model.source.analytical import (
    Action,
    AnalyticalLoadCase,
    AnalyticalModel,
    AreaLoad,
    ImposedDisplacement,
    LineLoad,
    PointLoad,
    SelfWeightLoad,
    SurfaceMember,
    TemperatureLoad,
)
from ifc2tall.model.source.analytical_geometry import area_vector, local_axes, xyz

_DOWN = np.array([0.0, 0.0, -1.0])
_MAX_LOST_AREA_RATIO = 0.01  # of a load's area, that may lie off its slabs without a warning
_MAX_UNCOVERED_LENGTH_RATIO = 1e-4  # of a line load, for its bars to count as taking all of it
_WALL_LOAD_REACH_M = 3 * LEVEL_TOLERANCE_M  # a lintel or a sill is no panel, so the piers beside it take its load
_MAX_CELLS_PER_SIDE = 8  # of the grid by which a pressure becomes point loads
_UNCHANGED_KINDS = ("permanent", "wind", "earthquake")  # every other kind of case is "variable"
_WARNINGS = {
    "load-left-out": "act on members that the job leaves out, and are left out with them",
    "load-moved": "act on nothing that bears, and are put on the nearest joints without the moment of that distance",
    "load-off-member": "reach past their slabs or over openings, and are cut off there",
    "unused-action": "are left out: they warm slabs or parts that only weigh, or move nodes that no support holds",
}


class LoadCaseBuilder:
    """Converts the file's load cases one by one, and collects the actions that could not be applied as given."""

    def __init__(self, model: AnalyticalModel, building: Building, targets: LoadTargets, context: Context) -> None:
        self.placer = LoadPlacer(building)
        self._model = model
        self._building = building
        self._targets = targets
        self._notes = context.notes
        self._snap = context.snap
        self._panels_by_guid: dict[str, list[int]] = defaultdict(list)
        for number, panel in enumerate(building.panels):
            for guid in panel.guids:
                self._panels_by_guid[guid].append(number)
        # The GUIDs of the actions to warn of, by warning code and then by case.
        self._flagged: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))

    def build(self, case: AnalyticalLoadCase) -> ModelLoadCase:
        """Return a load case with its actions placed on the building."""
        loads = PlacedLoads()
        heatings: list[TemperatureChange] = []
        settlements: list[Settlement] = []
        for factor, action in case.actions:
            codes = []
            if action.members and self._targets.excluded.issuperset(action.members):
                codes.append("load-left-out")
            elif isinstance(action, TemperatureLoad):
                new_heatings = self._heatings(action, factor)
                heatings += new_heatings
                if not new_heatings:
                    codes.append("unused-action")
            elif isinstance(action, ImposedDisplacement):
                new_settlements = self._settlements(action, factor)
                settlements += new_settlements
                if not new_settlements:
                    codes.append("unused-action")
            else:
                codes += self._apply_force(action, factor, loads)
            for code in codes:
                self._flagged[code][case.name].append(action.guid)

        weight_x, weight_y, weight_z = case.self_weight
        if weight_x or weight_y:
            self._apply_building_weight(np.array([weight_x, weight_y, 0.0]), loads)
        return ModelLoadCase(
            name=case.name,
            kind=case.kind if case.kind in _UNCHANGED_KINDS else "variable",
            self_weight=-weight_z + 0.0,  # adding zero turns -0.0 into 0.0
            on_floors=tuple(loads.floors),
            on_joints=loads.joint_actions(),
            on_bars=tuple(loads.bars),
            on_slabs=tuple(loads.slabs),
            settlements=tuple(settlements),
            heatings=tuple(heatings),
        )

    def report(self) -> None:
        """Warn of the actions that were left out, moved or cut off in the cases built so far."""
        for code, cases in self._flagged.items():
            for name, guids in cases.items():
                message = f'Of the loads in the case "{name}", {len(set(guids)):,} {_WARNINGS[code]}.'
                self._notes.warn(code, message, guids, doubt=code == "unused-action")

    def _bars_of(self, action: Action) -> list[int]:
        """Return the numbers of the bars that an action's members have become."""
        return [bar for member in action.members for bar in self._targets.bars.get(member, ())]

    def _slabs_of(self, action: Action) -> list[int]:
        """Return the numbers of the slabs that an action's members have become."""
        slabs = self._targets.slabs
        return [slabs[member] for member in action.members if member in slabs]

    def _apply_force(self, action: Action, factor: float, loads: PlacedLoads) -> list[str]:
        """Apply a point, line or area load, or members' own weight. Return the codes of the warnings it earns."""
        moved_before = loads.moved_count
        clipped_before = loads.clipped_count
        if isinstance(action, PointLoad):
            self._apply_point_load(action, factor * action.force, loads)
        elif isinstance(action, LineLoad):
            self._apply_line_load(action, factor * action.forces, loads)
        elif isinstance(action, AreaLoad) and action.loops:
            self._apply_patch_load(action, factor * action.pressure, loads)
        elif isinstance(action, AreaLoad):
            for member in action.members:
                self._apply_member_pressure(member, factor * action.pressure, loads)
        elif isinstance(action, SelfWeightLoad):
            self._apply_member_weight(action, factor * _DOWN, loads)
        codes = []
        if loads.moved_count != moved_before:
            codes.append("load-moved")
        if loads.clipped_count != clipped_before:
            codes.append("load-off-member")
        return codes

    def _apply_point_load(self, load: PointLoad, force: Floats, loads: PlacedLoads) -> None:
        """Apply a (6,) force to its node's floor or joint, to its member, or else to whatever lies there."""
        targets = self._targets
        node = -1 if load.connection is None else load.connection
        if node in targets.floors:
            x, y, _ = load.at.tolist()
            force_x, force_y, *_, torque = force.tolist()
            loads.floors.append(FloorAction(targets.floors[node], (force_x, force_y, torque), (x, y)))
        elif node in targets.joints:
            loads.joints[targets.joints[node]] += force
        elif not self.placer.place_on_nearest_bar(self._bars_of(load), load.at, force, math.inf, loads):
            self.placer.place_at_point(load.at, force, self._snap, loads)

    def _apply_line_load(self, load: LineLoad, forces: Floats, loads: PlacedLoads) -> None:
        """Apply (2, 6) intensities to the bars under the whole load, to its slab, or else as point loads."""
        placer = self.placer
        bars = self._bars_of(load) or placer.bars_along(load.ends, self._snap)
        if bars:
            trial = PlacedLoads()
            covered_ratio = placer.place_line_on_bars(bars, load.ends, forces, trial)
            if abs(covered_ratio - 1) < _MAX_UNCOVERED_LENGTH_RATIO:
                loads.bars += trial.bars
                return
        slabs = self._slabs_of(load)
        has_moments = forces[:, 3:].any()
        if slabs and not has_moments:
            placer.place_line_on_slab(slabs[0], load.ends, forces, loads)
        else:
            placer.place_line_as_points(load.ends, forces, self._snap, loads)

    def _apply_member_pressure(self, number: int, pressure: Floats, loads: PlacedLoads) -> None:
        """Apply a (3,) pressure to the whole of a surface member."""
        member = self._model.members[number]
        assert isinstance(member, SurfaceMember)
        slab = self._targets.slabs.get(number)
        if slab is not None:
            self.placer.place_on_slab(slab, None, pressure * net_area(member.loops), loads)
        else:
            self._apply_pressure_as_points(member.loops, pressure, (number,), loads)

    def _apply_patch_load(self, load: AreaLoad, pressure: Floats, loads: PlacedLoads) -> None:
        """Apply a pressure with its own outline. Each of its slabs takes what lies on it, nearest in height first."""
        slabs = self._building.slabs
        level = load.loops[0][:, 2].mean()
        whole = region_of_loops(load.loops)
        remaining = whole
        for slab in sorted(self._slabs_of(load), key=lambda slab: abs(slabs[slab].elevation - level)):
            patch = plan.region(remaining & slabs[slab].outline)
            if not patch.is_empty:
                force = pressure * net_area(load.loops) * patch.area / whole.area
                self.placer.place_on_slab(slab, patch, force, loads)
                remaining = plan.region(remaining - slabs[slab].outline)
        if remaining is whole:  # it lies on no slab
            self._apply_pressure_as_points(load.loops, pressure, load.members, loads)
        elif remaining.area > _MAX_LOST_AREA_RATIO * whole.area:
            loads.clipped_count += 1

    def _apply_pressure_as_points(
        self, loops: tuple[Floats, ...], pressure: Floats, members: tuple[int, ...], loads: PlacedLoads
    ) -> None:
        """Apply a pressure on a plane face as a grid of point loads."""
        is_wall = any(self._model.members[number].element.guid in self._panels_by_guid for number in members)
        reach = _WALL_LOAD_REACH_M if is_wall else self._snap
        for centroid, area in _face_cells(loops):
            self.placer.place_at_point(centroid, _without_moments(pressure * area), reach, loads)

    def _apply_member_weight(self, action: Action, gravity: Floats, loads: PlacedLoads) -> None:
        """Apply the weight of an action's members. `gravity` is the (3,) force for each unit of weight."""
        self._apply_bar_weight(self._bars_of(action), gravity, loads)
        for number in action.members:
            member = self._model.members[number]
            if isinstance(member, SurfaceMember):
                material = self._surface_material(number)
                if material is not None:
                    self._apply_member_pressure(number, gravity * member.thickness * material.unit_weight, loads)

    def _surface_material(self, number: int) -> Material | None:
        """Return the material of the slab or the wall panels that a member has become, or None if it is neither."""
        slab = self._targets.slabs.get(number)
        if slab is not None:
            return self._building.slabs[slab].material
        panels = self._panels_by_guid.get(self._model.members[number].element.guid)
        return self._building.panels[panels[0]].material if panels else None

    def _apply_bar_weight(self, bars: list[int], gravity: Floats, loads: PlacedLoads) -> None:
        """Apply the weight of each bar as a uniform load."""
        for number in bars:
            bar = self._building.bars[number]
            intensity = xyz(gravity * bar.volume * bar.material.unit_weight / self.placer.bar_lengths[number])
            if any(intensity):
                loads.bars.append(LineAction(number, (intensity, intensity)))

    def _apply_building_weight(self, gravity: Floats, loads: PlacedLoads) -> None:
        """Apply the weight of everything, for a case whose self-weight has a horizontal part."""
        building = self._building
        self._apply_bar_weight(list(range(len(building.bars))), gravity, loads)
        for panel in building.panels:
            corner_force = gravity * panel.volume * panel.material.unit_weight / 4
            for joint in (*panel.bottom, *panel.top):
                loads.joints[joint][:3] += corner_force
        for number, slab in enumerate(building.slabs):
            self.placer.place_on_slab(number, None, gravity * slab.weight, loads)
        for dead in building.dead_weights:
            middle = np.append(np.mean([dead.start, dead.end], axis=0), dead.elevation)
            self.placer.place_at_point(middle, _without_moments(gravity * dead.weight), self._snap, loads)

    def _heatings(self, action: TemperatureLoad, factor: float) -> list[TemperatureChange]:
        """Return a temperature action on each bar and panel of its members. Panels take only the uniform change."""
        change, across_y, across_z = (factor * action.changes).tolist()
        heatings = []
        for bar in self._bars_of(action):
            section = self._building.bars[bar].section
            gradients = (across_y / section.width, across_z / section.depth)
            heatings.append(TemperatureChange(change, (bar,), gradients=gradients))
        guids = [self._model.members[number].element.guid for number in action.members]
        for guid in dict.fromkeys(guids):  # the faces of one member share its GUID
            for panel in self._panels_by_guid.get(guid, ()):
                member_count = len(self._building.panels[panel].guids)  # a panel takes the mean of their changes
                heatings.append(TemperatureChange(change / member_count, panels=(panel,)))
        return heatings

    def _settlements(self, action: ImposedDisplacement, factor: float) -> list[Settlement]:
        """Return an imposed displacement for each support at its connection that restrains all its directions."""
        assert action.connection is not None
        points = self._model.connections[action.connection].points
        footprint = shapely.MultiPoint(points[:, :2]).convex_hull
        settlements = []
        for number, support in enumerate(self._building.supports):
            x, y, z = self._building.joints[support.joint].at
            is_at_level = abs(z - points[0, 2]) <= self._snap
            if is_at_level and footprint.dwithin(shapely.Point(x, y), self._snap):
                is_free = np.equal(support.springs, 0)
                if not action.displacement[is_free].any():
                    settlements.append(Settlement(number, as_six(factor * action.displacement)))
        return settlements


def _without_moments(force: Floats) -> Floats:
    """Return a (3,) force as six components."""
    return np.append(force, (0.0, 0.0, 0.0))


def _face_cells(loops: tuple[Floats, ...]) -> Iterator[tuple[Floats, float]]:
    """Yield the (3,) centroid and the area of each cell of a grid over a plane face."""
    outer = loops[0]
    origin = outer[0]
    axes = local_axes(outer[1] - origin, area_vector(outer))
    face = region_of_loops([(loop - origin) @ axes.T for loop in loops])
    left, bottom, right, top = face.bounds
    x = _grid_lines(left, right)
    y = _grid_lines(bottom, top)
    cells = shapely.box(x[:-1, None], y[None, :-1], x[1:, None], y[None, 1:]).ravel()
    for cell in shapely.intersection(cells, face):
        if cell.area > 0:
            yield origin + np.array(cell.centroid.coords[0]) @ axes[:2], cell.area


def _grid_lines(low: float, high: float) -> Floats:
    """Return evenly spaced coordinates that divide a range into a limited number of cells."""
    cell_count = math.ceil((high - low) / (2 * POINT_LOAD_SPACING_M))
    return np.linspace(low, high, min(cell_count, _MAX_CELLS_PER_SIDE) + 1)
