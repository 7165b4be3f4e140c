"""Check that what comes down on the ground has a support, and that every support has ground under it."""

import numpy as np
import shapely

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.audit.members import Members
from ifc2tall.idealize.audit.solids import Mask, Solids
from ifc2tall.job import Job
from ifc2tall.model.feet import find_feet
from ifc2tall.model.results.audit import record_failure, record_pass

CONTACT_M = 0.107  # a foot this near a foundation stands on it
AT_BOTTOM_M = 0.307  # a foot this near the lowest one is at the bottom
FOOT_REACH_M = 1.107  # between the foot of a member and the underside of its solid
MAX_STEP_M = 1.307  # between the levels of neighbouring foundations
MIN_VOID_HEIGHT_M = 1.857  # a lower space is a crawl space or fill
VOID_MARGIN_M = 0.457  # a support nearer to the edge of a slab may stand on the soil beside it
MIN_ROOM_AREA_M2 = 6.07
MID_AIR_REACH_M = 1.507  # in plan, from a support to lower structure that shows the ground to be lower
DOUBTFUL_SHARE = 0.053  # of the supports: fewer faulty feet of walls hardly change the result


def audit_feet(solids: Solids, members: Members, notes: Notes) -> None:
    """Find the columns and walls that come down on a foundation, or to the bottom, and have no support there."""
    rows, joints, feet = _loose_feet(solids, members)
    is_grounded = feet[:, 2] < members.bottoms[members.is_upright].min(initial=np.inf) + AT_BOTTOM_M
    is_grounded |= _on_foundation(feet, solids) | _dangle_beside_supports(joints, members)
    faulty = np.unique(rows[is_grounded])
    if not len(faulty):
        record_pass(notes, "unsupported_feet", 0, 0)
        return
    message = (
        f"The model has no support under {pluralize(len(faulty), 'column or wall panel')} whose solid comes down on a "
        f"foundation or to the bottom, the lowest at {feet[is_grounded, 2].min():+.2f} m. The load goes elsewhere. "
        "Set model.base_level to the level of the supports."
    )
    is_doubtful = members.is_column[faulty].any() or len(faulty) > DOUBTFUL_SHARE * len(members.building.supports)
    record_failure(notes, "unsupported_feet", len(faulty), 0, message, members.guids(faulty), doubt=is_doubtful)


def _loose_feet(solids: Solids, members: Members) -> tuple[Ints, Ints, Floats]:
    """Return the members with a foot that nothing carries, its joint, and the point (3,) under the solid there."""
    count = members.bar_count
    feet = find_feet(members.building, members.points, members.ends[:count], members.is_column[:count])
    rows = np.repeat(np.concatenate([feet.loose_bars, feet.loose_panels + count]), 2)
    joints = members.ends[rows[::2]].ravel()
    is_foot = (rows >= count) | (members.points[joints, 2] <= members.bottoms[rows])
    is_loose = is_foot & ~feet.carried[joints]
    rows, points = rows[is_loose], members.points[joints[is_loose]]

    undersides = np.full(len(members.parts), np.inf)
    np.minimum.at(undersides, members.links[:, 0], solids.bottoms[members.links[:, 1]])
    is_near = np.abs(undersides[rows] - points[:, 2]) < FOOT_REACH_M
    points[is_near, 2] = undersides[rows[is_near]]
    return rows, joints[is_loose], points


def _dangle_beside_supports(joints: Ints, members: Members) -> Mask:
    """Return whether each foot is on no floor or beam, and about as low as the support that is nearest in plan."""
    supports = members.support_points
    if not (len(joints) and len(supports)):
        return np.zeros(len(joints), dtype=bool)
    points = members.points[joints]
    nearest = shapely.STRtree(np.asarray(shapely.points(supports[:, :2]))).nearest(shapely.points(points[:, :2]))
    is_low = points[:, 2] < supports[nearest, 2] + MAX_STEP_M
    is_on_floor = np.array([members.building.joints[joint].floor is not None for joint in joints])
    return np.asarray(is_low & ~is_on_floor & ~np.isin(joints, members.ends[~members.is_upright]))


def _on_foundation(points: Floats, solids: Solids, depth: float = CONTACT_M) -> Mask:
    """Return whether each point lies in a foundation, or up to a depth over one, with no storey under that."""
    is_founded = np.zeros(len(points), dtype=bool)
    foundations = np.flatnonzero(solids.of_family("foundation") & ~solids.is_structure)
    if not (len(points) and len(foundations)):
        return is_founded
    places = np.asarray(shapely.points(points[:, :2]))
    point, found = shapely.STRtree(solids.hulls(foundations)).query(places, "dwithin", CONTACT_M)
    rows, levels = foundations[found], points[point, 2]
    touches = (levels < solids.tops[rows] + depth) & (levels > solids.bottoms[rows] - CONTACT_M)
    for number, row in zip(point[touches], rows[touches], strict=True):
        is_founded[number] |= solids.outline(row).dwithin(places[number], CONTACT_M)
    return is_founded & ~_over_room(points, solids)


def audit_voids(solids: Solids, members: Members, job: Job, notes: Notes) -> None:
    """Find the supports that have a storey under them, or that hang in the air beside lower structure."""
    points = members.support_points
    is_faulty = np.zeros(len(points), dtype=bool)
    is_raised = points[:, 2] > solids.bottoms[solids.is_structure].min(initial=np.inf) + MIN_VOID_HEIGHT_M
    if job.model.base_level is not None:
        is_raised &= points[:, 2] > job.model.base_level + MIN_VOID_HEIGHT_M
    if is_raised.any():
        raised = points[is_raised]
        is_founded = _on_foundation(raised, solids, FOOT_REACH_M)
        is_faulty[is_raised] = _over_room(raised, solids) | (_in_mid_air(raised, members) & ~is_founded)
    count = int(is_faulty.sum())
    if not count:
        record_pass(notes, "supports_over_void", 0, 0)
        return
    joints = np.array([support.joint for support in members.building.supports])[is_faulty]
    standing = np.flatnonzero(np.isin(members.ends, joints).any(axis=1) & members.is_upright)
    message = (
        f"There is a storey or free air under {pluralize(count, 'support')}, the highest at "
        f"{points[is_faulty, 2].max():+.2f} m. Such a support holds the building where nothing does. Set "
        "model.base_level, or name what stands on it in model.load_only."
    )
    record_failure(notes, "supports_over_void", count, 0, message, members.guids(standing), doubt=True)


def _over_room(points: Floats, solids: Solids) -> Mask:
    """Return whether each point is a storey or more over a slab or raft, and well inside its outline."""
    is_over = np.zeros(len(points), dtype=bool)
    is_floor = solids.of_family("slab") & (solids.plan_areas > MIN_ROOM_AREA_M2) & ~solids.is_set_aside
    floors = np.flatnonzero(is_floor & (solids.tops < points[:, 2].max() - MIN_VOID_HEIGHT_M))
    if not len(floors):
        return is_over
    discs = np.asarray(shapely.buffer(shapely.points(points[:, :2]), VOID_MARGIN_M))
    point, found = shapely.STRtree(solids.hulls(floors)).query(discs, "within")
    for number, row in zip(point, floors[found], strict=True):
        if not is_over[number] and solids.tops[row] < points[number, 2] - MIN_VOID_HEIGHT_M:
            is_over[number] = solids.outline(row).contains(discs[number])
    return is_over


def _in_mid_air(points: Floats, members: Members) -> Mask:
    """Return whether each point is above the ground that the other supports show.

    That is so if a whole floor lies a storey under it, over the supports that are near it in plan. Soil may lie
    beside a basement, so only the floors above the datum count.
    """
    floors = [floor for floor in members.building.floors if floor.elevation > MIN_VOID_HEIGHT_M]
    is_in_air = np.zeros(len(points), dtype=bool)
    places = shapely.points(points[:, :2])
    supports = members.support_points
    for floor in floors:
        is_above = points[:, 2] > floor.elevation + MIN_VOID_HEIGHT_M
        if is_above.any() and (supports[:, 2] < floor.elevation).any():
            is_in_air |= is_above & shapely.dwithin(floor.outline, places, MID_AIR_REACH_M)
    return is_in_air
