"""Find the rigid floors: where there are slabs, and where levels of beams show that the export left the slabs out."""

from bisect import bisect_right
from collections import defaultdict

import numpy as np
import shapely

from ifc2tall.idealize.analytical.connectivity import joints_upwards, member_joints, wall_top_joints
from ifc2tall.idealize.assemble.diaphragms import FLOOR_MARGIN_M, Diaphragm, find_diaphragms
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.levels.decks import MIN_FLOOR_AREA_M2, MIN_FLOOR_SPACING_M, Deck
from ifc2tall.idealize.parts import Context, LinearPart
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M
from ifc2tall.job import Job
from ifc2tall.model.building import Role

_MAX_OFF_FLOOR_M = 0.0543  # a joint further above or below a floor's slabs and beams is not constrained by it
_BAY_EDGE_M = 0.0527  # half the width with which beams and walls are drawn, so that they enclose their bays
_BAY_TOLERANCE_M = 0.107  # the gap that a bay's edge may have, and the distance at which a joint still lies on it
# A bay is shrunk and grown again, to remove the beams that stand out from it.
_BAY_SHRINK_M = 0.2077
_BAY_REGROW_M = 0.155
_SAME_LEVEL_M = 0.0137  # joints that are this close in height are at one level


def find_rigid_floors(
    decks: list[Deck], parts: list[LinearPart], skeleton: Skeleton, context: Context
) -> list[Diaphragm]:
    """Return the rigid floors with their joints, lowest first. A column, brace or wall must rise to each."""
    risen_to = wall_top_joints(skeleton)
    for part in parts:
        if not part.is_level:
            risen_to.update(joints_upwards(part)[1:])
    floors = find_diaphragms(decks, Skeleton(), ())
    free_joints = _assign_joints(floors, decks, sorted(member_joints(parts, skeleton)), skeleton, context.snap)
    floors = [floor for floor in floors if not risen_to.isdisjoint(floor.joints)]
    floors += _floors_without_slabs(floors, free_joints, risen_to, parts, skeleton, context)
    return sorted(floors, key=lambda floor: floor.level)


def _assign_joints(
    floors: list[Diaphragm], decks: list[Deck], joints: list[int], skeleton: Skeleton, snap: float
) -> list[int]:
    """Give each joint to the nearest floor at its height. Return the joints that lie on none."""
    numbers = np.array(joints)
    points = np.array(skeleton.coordinates)[numbers]
    deck_of_slab = {slab: deck for deck in decks for slab in deck.slabs}
    least_distances = np.full(len(numbers), FLOOR_MARGIN_M)
    floor_numbers = np.full(len(numbers), -1)
    for floor_number, floor in enumerate(floors):
        deck = deck_of_slab[floor.slabs[0]]
        member_heights = [member.top for member in deck.members]
        column_heights = [skeleton.coordinates[joint][2] for joint in deck.column_joints]
        heights = np.unique([floor.level, *member_heights, *column_heights])
        rows = np.flatnonzero(np.abs(points[:, 2] - floor.level) < MIN_FLOOR_SPACING_M)
        off_floor = np.abs(points[rows, 2, None] - heights).min(axis=1)
        rows = rows[off_floor <= min(snap, _MAX_OFF_FLOOR_M)]
        distances = shapely.distance(floor.outline, shapely.points(points[rows, :2]))
        is_closer = distances < least_distances[rows]
        least_distances[rows[is_closer]] = distances[is_closer]
        floor_numbers[rows[is_closer]] = floor_number
    for floor_number, floor in enumerate(floors):
        floor.joints = numbers[floor_numbers == floor_number].tolist()
    return list(numbers[floor_numbers < 0].tolist())


def _floors_without_slabs(
    slab_floors: list[Diaphragm],
    free_joints: list[int],
    risen_to: set[int],
    parts: list[LinearPart],
    skeleton: Skeleton,
    context: Context,
) -> list[Diaphragm]:
    """Return the floors that the beams and walls imply where the file has no slab.

    In a building of several storeys, each area that they enclose is a floor. Otherwise the model stays as it is,
    like a shed, unless it has no floor and needs them: a single column line, or a job that loads storeys.
    """
    level_of = _joint_levels(member_joints(parts, skeleton), skeleton)
    all_levels: dict[float, list[int]] = defaultdict(list)
    for joint in free_joints:
        all_levels[level_of[joint]].append(joint)
    joints_at = {level: joints for level, joints in all_levels.items() if not risen_to.isdisjoint(joints)}
    lines_at = _plan_lines_by_level(parts, level_of, skeleton)

    bays = []
    for level, joints in joints_at.items():
        near_levels = [other for other in lines_at if abs(other - level) < LEVEL_TOLERANCE_M]
        if level in lines_at:  # joists and girders may lie on lines at different heights
            bays += _enclosed_bays(level, [line for other in near_levels for line in lines_at[other]], joints, skeleton)
    bays = [bay for bay in bays if not risen_to.isdisjoint(bay.joints)]
    bays = _a_storey_apart([bay for bay in bays if not _repeats_another(bay, bays)], slab_floors)
    floor_levels = [floor.level for floor in (*slab_floors, *bays)]
    if floor_levels and np.ptp(floor_levels) > LEVEL_TOLERANCE_M:
        return bays

    has_only_columns = not skeleton.panels and all(part.role is Role.COLUMN for part in parts)
    # A rigid floor with one joint stiffens nothing, so a single column line always gets its floors.
    is_column_line = has_only_columns and all(len(joints) == 1 for joints in joints_at.values())
    if slab_floors or not (is_column_line or _has_storey_loads(context.job)):
        return []
    if bays:
        return bays
    levels = [level for level in joints_at if lines_at[level]] or list(joints_at)
    return _a_storey_apart([_floor_round_joints(joints_at[level], skeleton) for level in levels], [])


def _joint_levels(joints: set[int], skeleton: Skeleton) -> dict[int, float]:
    """Return the level of each joint: the median elevation of the joints at all but the same height."""
    upwards = sorted(joints, key=lambda joint: skeleton.coordinates[joint][2])
    elevations = [skeleton.coordinates[joint][2] for joint in upwards]
    levels: dict[int, float] = {}
    first = 0
    while first < len(upwards):
        last = bisect_right(elevations, elevations[first] + _SAME_LEVEL_M)
        levels |= dict.fromkeys(upwards[first:last], elevations[(first + last) // 2])
        first = last
    return levels


def _plan_lines_by_level(
    parts: list[LinearPart], level_of: dict[int, float], skeleton: Skeleton
) -> dict[float, list[list[plan.PlanPoint]]]:
    """Return the two ends in plan of each beam and each wall panel's top, by level."""
    spans = [(part.joints[0], part.joints[-1]) for part in parts if part.is_level]
    spans += [panel.top.corners for panel in skeleton.panels]
    lines: dict[float, list[list[plan.PlanPoint]]] = defaultdict(list)
    for span in spans:
        lines[level_of[span[0]]].append([skeleton.coordinates[joint][:2] for joint in span])
    return lines


def _floor_round_joints(joints: list[int], skeleton: Skeleton) -> Diaphragm:
    """Return a floor whose outline is the convex hull of the joints of one level."""
    positions = [skeleton.coordinates[joint] for joint in joints]
    outline = plan.hull(shapely.Point(position[:2]) for position in positions)
    return Diaphragm(positions[0][2], outline, [], joints)


def _has_storey_loads(job: Job) -> bool:
    """Return whether the job has lateral loads that act on floors."""
    if job.wind or job.earthquake:
        return True
    return any(case.storey_force or case.storey_table or case.wind or case.earthquake for case in job.cases.values())


def _enclosed_bays(
    level: float, lines: list[list[plan.PlanPoint]], joints: list[int], skeleton: Skeleton
) -> list[Diaphragm]:
    """Return a floor for each large enough area that the beams and walls of one level enclose."""
    if len(lines) < 3:
        return []
    edges = shapely.buffer(shapely.linestrings(lines), _BAY_EDGE_M, cap_style="square")
    enclosed = plan.fill_gaps(edges, _BAY_TOLERANCE_M)
    trimmed = enclosed.buffer(-_BAY_SHRINK_M, join_style="mitre").buffer(_BAY_REGROW_M, join_style="mitre")
    points = shapely.points([skeleton.coordinates[joint][:2] for joint in joints])
    bays = []
    for outline in plan.polygons(trimmed):
        if outline.area >= MIN_FLOOR_AREA_M2:
            is_inside = shapely.dwithin(outline, points, _BAY_TOLERANCE_M)
            bays.append(Diaphragm(level, outline, [], np.array(joints)[is_inside].tolist()))
    return bays


def _repeats_another(bay: Diaphragm, bays: list[Diaphragm]) -> bool:
    """Return whether the same beams enclose another bay, a little higher or lower, that has more joints."""
    return any(
        abs(other.level - bay.level) < LEVEL_TOLERANCE_M
        and (len(other.joints), other.level) > (len(bay.joints), bay.level)
        and other.outline.intersects(bay.outline)
        for other in bays
    )


def _a_storey_apart(candidates: list[Diaphragm], floors: list[Diaphragm]) -> list[Diaphragm]:
    """Return the candidates that leave headroom to the floors and to each other, preferring the largest and highest."""
    kept: list[Diaphragm] = []
    for candidate in sorted(candidates, key=lambda floor: (-round(floor.outline.area), -floor.level)):
        near_in_height = (
            other for other in (*floors, *kept) if abs(other.level - candidate.level) < MIN_FLOOR_SPACING_M
        )
        if all(other.outline.distance(candidate.outline) > FLOOR_MARGIN_M for other in near_in_height):
            kept.append(candidate)
    return kept
