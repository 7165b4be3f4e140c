"""The building as the continuum method sees it: one stack of storeys, through which vertical lines run.

A vertical line is a chain of columns or wall edges that stand on one another. Each joint is on exactly one.
"""

import math
from dataclasses import dataclass

import numpy as np

import tallsolver
from ifc2tall.analysis.continuum.sums import ratio, sum_by_group
from ifc2tall.common.components import component_labels
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building import COLUMNS
from ifc2tall.model.building_arrays import BuildingArrays

SAME_POINT_M = 0.01
SAME_FLOOR_M = 0.5  # a joint may lie so far off its floor's level, and floors closer than this count as one
BOTTOM_EDGE, TOP_EDGE = range(2)  # in the second column of `WallPanels.on_edges`

_MAX_BEAM_SLOPE = math.sin(math.radians(10))  # rise over length
_MIN_COLUMN_SLOPE = math.cos(math.radians(5))  # between the two, a bar is a brace unless the model calls it a column
_MIN_FULL_FLOOR_SHARE = 0.6  # of the EA that reaches its level: a floor that holds less is a mezzanine
_MIN_PLAN_RADIUS_M = 1.0


@dataclass(frozen=True, slots=True, eq=False)
class VerticalMembers:
    """The columns, then the first side of each wall panel, then the second. A side has half of its wall."""

    joints: Ints  # (n, 2): bottom and top
    axial: Floats  # (n,) EA, in N


@dataclass(frozen=True, slots=True, eq=False)
class ContinuumStoreys:
    """The storeys between the base and the full floors, and the members sorted by their part in the bracing."""

    arrays: BuildingArrays
    bars: tallsolver.Bars
    walls: tallsolver.WallPanels
    support_springs: Floats  # (supports, 6), infinite where rigid
    columns: Ints  # indices of bars
    beams: Ints  # indices of bars
    braces: Ints  # indices of bars
    verticals: VerticalMembers
    lines: Ints  # (joints,) the vertical line that each is on
    floors: Ints  # (storeys,) the building's floor on top of each storey
    levels: Floats  # (storeys + 1,) the elevations of the base and of those floors, in m
    origin: Floats  # (2,) the mean position of the vertical members in plan, in m
    plan: Floats  # (joints, 2) positions from that origin, in m
    radius: float  # of gyration of the vertical members' positions, in m

    @property
    def count(self) -> int:
        """The number of storeys."""
        return len(self.floors)

    @property
    def heights(self) -> Floats:
        """The (storeys,) heights, in m."""
        return np.diff(self.levels)

    @property
    def mid_levels(self) -> Floats:
        """The (storeys,) elevations at mid-height, in m."""
        return self.levels[1:] - self.heights / 2

    @property
    def joints_on_wall_tops(self) -> Ints:
        """The joints that lie on the top edge of a wall panel, besides its corners."""
        on_edges = self.walls.on_edges
        return np.asarray(on_edges[on_edges[:, 1] == TOP_EDGE, 2])

    def elevations(self, joints: Ints) -> Floats:
        """Return the joints' elevations in m, in the shape of `joints`."""
        return np.asarray(self.arrays.points[joints, 2])

    def storeys_of(self, joints: Ints) -> Ints:
        """Return each joint's storey: on a floor, that below it. It is −1 at the base, and `count` over the top."""
        return np.asarray(np.searchsorted(self.levels, self.elevations(joints) - SAME_POINT_M) - 1)

    def storeys_crossed(self, joints: Ints) -> tuple[Ints, Ints]:
        """Return the pairs of a member and a storey whose mid-height it passes, for (n, 2) bottom and top joints."""
        first, stop = np.searchsorted(self.mid_levels + SAME_POINT_M, self.elevations(joints)).T
        return expand_ranges(first, stop)

    def lever_arms(self, joints: Ints) -> Floats:
        """Return the (n, 3) drop from the first to the second of (n, 2) joints, as a rigid body leans by a unit D′."""
        x0, y0 = self.plan[joints[:, 0]].T
        x1, y1 = self.plan[joints[:, 1]].T
        swept = x0 * y1 - y0 * x1
        return np.column_stack([x1 - x0, y1 - y0, swept])


def find_storeys(arrays: BuildingArrays, bars: tallsolver.Bars, walls: tallsolver.WallPanels) -> ContinuumStoreys:
    """Sort the bars into columns, beams and braces by their slope, and find the base and the full floors."""
    rises = arrays.bar_ends[:, 1, 2] - arrays.bar_ends[:, 0, 2]
    slopes = np.abs(rises) / arrays.bar_lengths
    is_beam = slopes < _MAX_BEAM_SLOPE
    is_column = slopes > _MIN_COLUMN_SLOPE
    for number in np.flatnonzero(~is_beam & ~is_column).tolist():
        is_column[number] = arrays.building.bars[number].role in COLUMNS
    columns = np.flatnonzero(is_column)

    verticals = _vertical_members(arrays, bars, walls, columns)
    lines = component_labels(len(arrays.points), verticals.joints)
    base = _base_level(arrays, verticals)
    floors = _full_floors(arrays, verticals, lines, base)
    positions = arrays.points[:, :2]
    if len(verticals.axial):
        positions = positions[verticals.joints[:, 0]]
    origin = positions.mean(axis=0)
    return ContinuumStoreys(
        arrays=arrays,
        bars=bars,
        walls=walls,
        support_springs=np.array([support.springs for support in arrays.building.supports]).reshape(-1, 6),
        columns=columns,
        beams=np.flatnonzero(is_beam),
        braces=np.flatnonzero(~is_beam & ~is_column),
        verticals=verticals,
        lines=lines,
        floors=floors,
        levels=np.append(base, arrays.elevations[floors]),
        origin=origin,
        plan=arrays.points[:, :2] - origin,
        radius=max(math.sqrt(positions.var(axis=0).sum()), _MIN_PLAN_RADIUS_M),
    )


def expand_ranges(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """Return every pair of an index i and a value in range(starts[i], stops[i]), as two arrays."""
    counts = np.maximum(stops - starts, 0)
    indices = np.repeat(np.arange(len(counts)), counts)
    offsets = starts + counts - np.cumsum(counts)
    return indices, np.arange(len(indices)) + offsets[indices]


def lower_joint_first(arrays: BuildingArrays, joints: Ints) -> Ints:
    """Return the (n, 2) pairs of joints, each with its lower joint first."""
    points_down = arrays.points[joints[:, 0], 2] > arrays.points[joints[:, 1], 2]
    return np.where(points_down[:, None], joints[:, ::-1], joints)


def _vertical_members(
    arrays: BuildingArrays, bars: tallsolver.Bars, walls: tallsolver.WallPanels, columns: Ints
) -> VerticalMembers:
    """Return the columns and the two sides of each wall panel."""
    top_edges = arrays.points[walls.corners[:, 3]] - arrays.points[walls.corners[:, 2]]
    half_wall_axial = walls.modulus * walls.thickness * np.linalg.norm(top_edges, axis=1) / 2
    column_joints = lower_joint_first(arrays, bars.joints[columns])
    first_sides = walls.corners[:, ::2]
    second_sides = walls.corners[:, 1::2]
    return VerticalMembers(
        joints=np.concatenate([column_joints, first_sides, second_sides]),
        axial=np.concatenate([(bars.modulus * bars.area)[columns], half_wall_axial, half_wall_axial]),
    )


def _base_level(arrays: BuildingArrays, verticals: VerticalMembers) -> float:
    """Return the median level of the foundations by EA, so that a lift pit does not lengthen the lowest storey."""
    is_founded = np.isin(verticals.joints[:, 0], arrays.supports) & (verticals.axial > 0)
    if not is_founded.any():
        return arrays.base
    levels = arrays.points[verticals.joints[is_founded, 0], 2]
    return float(np.quantile(levels, 0.5, weights=verticals.axial[is_founded], method="inverted_cdf"))


def _full_floors(arrays: BuildingArrays, verticals: VerticalMembers, lines: Ints, base: float) -> Ints:
    """Return the floors over the base that hold most of the vertical members reaching their level, lowest first."""
    order = np.argsort(arrays.elevations, kind="stable")
    floor_count = len(order)
    bottoms, tops = arrays.points[verticals.joints, 2].T
    # A joint may lie a little off its floor's level, so a floor is reached by what passes just under it.
    just_under = arrays.elevations[order] - SAME_FLOOR_M
    members, ranks = expand_ranges(np.searchsorted(just_under, bottoms), np.searchsorted(just_under, tops))
    floors = order[ranks]

    # A floor holds a member if some joint of the member's line is on it.
    floor_joints = np.flatnonzero(arrays.joint_floors >= 0)
    held_keys = lines[floor_joints] * floor_count + arrays.joint_floors[floor_joints]
    reaching_keys = lines[verticals.joints[members, 0]] * floor_count + floors
    is_held = np.isin(reaching_keys, held_keys)
    axial = verticals.axial[members]
    held_axial = sum_by_group(floors, axial * is_held, floor_count)
    is_full = ratio(held_axial, sum_by_group(floors, axial, floor_count)) > _MIN_FULL_FLOOR_SHARE

    full_floors = order[is_full[order] & (just_under > base)]
    spacings = np.diff(arrays.elevations[full_floors], prepend=-math.inf)
    return full_floors[spacings > SAME_FLOOR_M]
