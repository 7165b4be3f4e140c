"""Read the level of the ground around the building from its model, so that what is buried takes no wind.

Paving, garden walls, slabs on grade and footings each show the ground where they lie. On a slope the other side of the
building may stand free, so a level counts only if it is shown all round, or if all under it is built as a basement.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import shapely

from ifc2tall.common.geometry import Region
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.parts import Footing, LinearPart, Parts, Wall
from ifc2tall.model.building import Building

ON_GRADE_KINDS = ("slab_on_grade", "raft")

STEP_M = 0.357  # levels that differ by less are one: a ground floor is often a step or two above the path
MAX_PAVING_THICKNESS_M = 0.507  # a higher site work is a wall, whose foot is at or under the ground
MAX_FOOTING_TOE_M = 0.61  # a flat site work that reaches no further than this beyond a wall is its footing
MIN_STOREY_M = 2.03  # a lower space is that of the foundations
DATUM_M = 1.53  # most models have their ground floor within this of z = 0
MIN_ON_GRADE_SHARE = 0.21  # of the slabs on grade: a smaller one is the floor of a pit
MIN_BLIND_SOLIDITY = 0.91  # of a wall's face: with more openings, it is a facade
MIN_WINDOW_AREA_M2 = 0.53  # a smaller opening is a vent or a duct
MAX_LIGHT_WELL_DEPTH_M = 1.53  # from the floor over a basement to the sills of its windows
MIN_WALL_HEIGHT_SHARE = 0.69  # of a storey: a wall may stop under a deep beam
MAX_WALL_GAP_M = 0.61  # between the walls of a basement, where they meet or stop at a column
MIN_ENCLOSED_SHARE = 0.91  # of a plan, for walls to enclose it or for the ground to surround it


@dataclass(frozen=True, eq=False)
class _Mark:
    """A place where the ground is at least as high as a level."""

    footprint: Region
    level: float


def shown_ground_level(building: Building, parts: Parts) -> float | None:
    """Return the highest level up to which the model shows the building to be buried, or None if it shows none."""
    base = min(building.joints[support.joint].at[2] for support in building.supports)
    on_grade = _lowest_floor_on_grade(building)
    lowest = base if on_grade is None else max(base, on_grade)
    site_marks = [_site_mark(work) for work in parts.site_works]
    marks = site_marks + [_Mark(foundation.outline, foundation.top) for foundation in building.foundations]

    for level in _possible_levels(building, marks, lowest, _lowest_paving(parts.site_works)):
        # Where the building starts at the datum or under it, a storey above the datum is no basement.
        may_be_basement = level < DATUM_M or lowest > DATUM_M
        is_over_footings = on_grade is None and level < base + MIN_STOREY_M
        if is_over_footings and any(abs(mark.level - level) < STEP_M for mark in site_marks):
            return level
        if _is_surrounded(building, marks, level):
            return level
        if may_be_basement and _is_basement(building, parts, lowest, level):
            return level
    is_shown = on_grade is not None or any(abs(mark.level - lowest) < STEP_M for mark in site_marks)
    return lowest if is_shown else None


def _lowest_floor_on_grade(building: Building) -> float | None:
    """Return the top of the lowest slab on grade or raft that is more than the floor of a pit, if there is one."""
    slabs = [foundation for foundation in building.foundations if foundation.kind in ON_GRADE_KINDS]
    total_area = sum(slab.outline.area for slab in slabs)
    area = 0.0
    for slab in sorted(slabs, key=lambda slab: slab.top):
        area += slab.outline.area
        if area > MIN_ON_GRADE_SHARE * total_area:
            return slab.top
    return None


def _is_flat(work: Footing) -> bool:
    """Return whether a site work lies flat, as paving does."""
    return work.top - work.bottom < MAX_PAVING_THICKNESS_M


def _site_mark(work: Footing) -> _Mark:
    """Return where a site work shows the ground: at the top of paving, or at the foot of a wall."""
    return _Mark(work.footprint, work.top if _is_flat(work) else work.bottom)


def _lowest_paving(site_works: list[Footing]) -> float:
    """Return the top of the lowest paving, above which the building stands free on that side. It may be infinite."""
    walls = [work.footprint for work in site_works if not _is_flat(work)]
    under_walls = shapely.union_all(walls).buffer(MAX_FOOTING_TOE_M, join_style="mitre")
    tops = [work.top for work in site_works if _is_flat(work) and not under_walls.covers(work.footprint)]
    return min(tops, default=math.inf)


def _possible_levels(building: Building, marks: list[_Mark], lowest: float, paving: float) -> list[float]:
    """Return the levels over the `lowest` at which the ground may be, highest first: the marks', and the datum's."""
    levels = {mark.level for mark in marks}
    if lowest < -DATUM_M:
        levels.update(min(floor.elevation, 0.0) for floor in building.floors if abs(floor.elevation) < DATUM_M)
    levels = {paving if level > paving + STEP_M else level for level in levels}
    for floor in building.floors:  # a doorstep does not bury the ground floor
        levels = {floor.elevation if 0 < level - floor.elevation < STEP_M else level for level in levels}
    highest = building.floors[-1].elevation - MIN_STOREY_M
    return sorted((level for level in levels if lowest + STEP_M < level < highest), reverse=True)


def _plan_over(building: Building, level: float) -> Region:
    """Return the outline of the lowest floors that are at a level or over it."""
    over = [floor for floor in building.floors if floor.elevation > level - STEP_M]
    outlines = [floor.outline for floor in over if floor.elevation < over[0].elevation + MIN_STOREY_M]
    return plan.region(shapely.union_all(outlines))


def _is_surrounded(building: Building, marks: list[_Mark], level: float) -> bool:
    """Return whether the ground is shown to reach a level on all sides of the building."""
    around = plan.hull(mark.footprint for mark in marks if mark.level > level - STEP_M)
    outline = _plan_over(building, level)
    return bool(around.intersection(outline).area > MIN_ENCLOSED_SHARE * outline.area)


def _is_basement(building: Building, parts: Parts, bottom: float, top: float) -> bool:
    """Return whether blind walls enclose each storey between two levels."""
    floors = [floor.elevation for floor in building.floors if bottom < floor.elevation < top]
    storeys = [(low, high) for low, high in pairwise([bottom, *floors, top]) if high - low > STEP_M]
    return bool(storeys) and all(_is_enclosed(building, parts, low, high) for low, high in storeys)


def _is_enclosed(building: Building, parts: Parts, bottom: float, top: float) -> bool:
    """Return whether blind walls, with the columns between them, close all round a storey."""
    middle = (bottom + top) / 2
    walls = [wall for wall in parts.walls if wall.bottom < middle < wall.top]
    columns = [column for column in parts.columns if column.bottom < middle < column.top]
    blind: list[Wall | LinearPart] = [wall for wall in walls if _is_blind(wall, bottom, top)]
    if not blind:
        return False
    enclosed = plan.fill_gaps([part.footprint for part in (*blind, *columns)], MAX_WALL_GAP_M)
    uprights: list[Wall | LinearPart] = [*walls, *columns]
    storey = plan.hull(part.footprint for part in uprights).intersection(_plan_over(building, top))
    return bool(enclosed.intersection(storey).area > MIN_ENCLOSED_SHARE * storey.area)


def _is_blind(wall: Wall, bottom: float, top: float) -> bool:
    """Return whether a wall closes a storey with next to no opening, and with no window that looks out."""
    low = max(bottom, wall.bottom)
    high = min(top, wall.top)
    if high - low < MIN_WALL_HEIGHT_SHARE * (top - bottom):
        return False
    whole = shapely.box(0.0, low, wall.length, high)
    if wall.shape.face.intersection(whole).area < MIN_BLIND_SOLIDITY * whole.area:
        return False
    return not any(_is_window(opening, low, top) for opening in shapely.get_parts(whole.difference(wall.shape.face)))


def _is_window(opening: Region, floor: float, ceiling: float) -> bool:
    """Return whether an opening in a wall's face is a window at eye level. A basement's lie high, in light wells."""
    if opening.area < MIN_WINDOW_AREA_M2:
        return False
    _, sill, _, _ = opening.bounds
    return bool(floor + STEP_M < sill < ceiling - MAX_LIGHT_WELL_DEPTH_M)
