"""Measure how far the members lie from their solids, and how far the wall panels are turned from their walls."""

import math

import numpy as np

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.audit.members import Members
from ifc2tall.idealize.audit.solids import MAX_STRAIGHT_WALL_M, Solids
from ifc2tall.job import Job
from ifc2tall.model.results.audit import record_failure, record_pass

MAX_SHIFT_M = 0.457  # beyond the job's snap distance
LEVELLING_M = 0.307  # a joint lies at the top of its floor, so it may rise this much further, and by the slab's depth
DOUBTFUL_SHIFT_FACTOR = 1.53  # on the limit
MAX_TURN_RAD = math.radians(5.3)
MIN_TURNED_OFFSET_M = 0.053  # of one end of a panel against the other
DOUBTFUL_TURNED_SHARE = 0.107  # of the panels' length
MAX_BOX_TO_PANEL = 2.07  # in thickness: a wall with a thicker box has a kink, or a pilaster
MIN_SLENDERNESS = 2.07  # of a box's length in plan to its width, for it to have a direction


def audit_joint_shifts(solids: Solids, members: Members, job: Job, notes: Notes) -> None:
    """Find the members with a joint far from their own solids.

    A member runs on to the axis of the one that it meets. So along its own length, a joint is only as far off as it is
    from the nearest solid of all that meet there.
    """
    owners, rows, joints = _joint_links(members)
    axes = solids.axes(rows)
    local = np.einsum("nij,nj->ni", axes, members.points[joints] - solids.centres[rows])
    beyond = local - np.clip(local, -solids.sizes[rows] / 2, solids.sizes[rows] / 2)
    allowances = LEVELLING_M + _slab_depths(members)[joints]
    from_solids = _least_by_key(joints, _shift(beyond, axes, allowances))

    is_bar = owners < members.bar_count
    beyond[is_bar, 0] = 0.0
    beyond[~is_bar, :2] = 0.0
    across = _least_by_key(owners * len(members.points) + joints, _shift(beyond, axes, allowances))
    shifts = np.maximum(from_solids, across)

    limit = MAX_SHIFT_M + job.model.snap
    worst = shifts.max(initial=0.0)
    if worst <= limit:
        record_pass(notes, "joint_shift", worst, limit)
        return
    faulty = np.unique(rows[shifts > limit])
    x, y, z = members.points[joints[shifts.argmax()]]
    x, y = np.add(members.building.origin, (x, y))
    message = (
        f"The members of {pluralize(len(faulty), 'element')} lie far from their solids, by up to {worst:.2f} m at "
        f"({x:.2f}, {y:.2f}, {z:.2f}) m. Compare the model with the solids there, and check model.snap."
    )
    is_doubtful = bool(members.is_upright[owners[shifts > DOUBTFUL_SHIFT_FACTOR * limit]].any())
    record_failure(notes, "joint_shift", worst, limit, message, solids.guids(faulty), doubt=is_doubtful)


def _joint_links(members: Members) -> tuple[Ints, Ints, Ints]:
    """Return a member, one of its solids and one of its end joints or corners, for every such triple."""
    owners, rows = members.links.T
    is_panel = owners >= members.bar_count
    top_corners = members.top_corners[owners[is_panel] - members.bar_count]
    joints = np.concatenate([members.ends[owners], top_corners]).ravel()
    owners = np.concatenate([owners, owners[is_panel]]).repeat(2)
    return owners, np.concatenate([rows, rows[is_panel]]).repeat(2), joints


def _slab_depths(members: Members) -> Floats:
    """Return for each joint the thickness of the thickest slab of its floor, or zero."""
    building = members.building
    depths = np.zeros(len(building.floors) + 1)  # the last is for the joints of no floor
    for slab in building.slabs:
        if slab.floor is not None:
            depths[slab.floor] = max(depths[slab.floor], slab.thickness)
    return depths[[-1 if joint.floor is None else joint.floor for joint in building.joints]]


def _shift(beyond: Floats, axes: Floats, allowances: Floats) -> Floats:
    """Return the length of vectors (n, 3) in the axes (n, 3, 3) of boxes, less allowances (n,) on their rise."""
    x, y, z = np.einsum("ni,nij->jn", beyond, axes)
    rise = np.maximum(np.abs(z) - allowances, 0.0)
    return np.asarray(np.sqrt(x * x + y * y + rise * rise))


def _least_by_key(keys: Ints, values: Floats) -> Floats:
    """Return for each value the least of those that have its key."""
    distinct, groups = np.unique(keys, return_inverse=True)
    least = np.full(len(distinct), np.inf)
    np.minimum.at(least, groups, values)
    return np.asarray(least[groups])


def audit_panel_turns(solids: Solids, members: Members, notes: Notes) -> None:
    """Find the panels of straight walls that do not lie in the plane of their wall."""
    owners, rows = members.links[members.links[:, 0] >= members.bar_count].T
    spans = np.diff(members.points[members.ends[owners], :2], axis=1)[:, 0]
    lengths = np.linalg.norm(spans, axis=1)
    axes, sizes = solids.axes(rows), solids.sizes[rows]
    wall_lengths = np.where(np.abs(axes[:, 0, 2]) > np.abs(axes[:, 1, 2]), sizes[:, 1], sizes[:, 0])
    thicknesses = np.array([members.building.panels[owner - members.bar_count].thickness for owner in owners])
    is_straight = sizes[:, 2] < np.minimum(MAX_STRAIGHT_WALL_M, MAX_BOX_TO_PANEL * thicknesses)
    has_plane = is_straight & (wall_lengths > MIN_SLENDERNESS * sizes[:, 2])
    offsets = np.abs((spans * axes[:, 2, :2]).sum(axis=1))
    offsets[~has_plane | (offsets < MIN_TURNED_OFFSET_M)] = 0.0
    turns = _least_by_key(owners, np.arcsin(np.minimum(offsets / np.maximum(lengths, 1e-9), 1.0)))

    worst = turns.max(initial=0.0)
    if worst <= MAX_TURN_RAD:
        record_pass(notes, "panel_turn", worst, MAX_TURN_RAD)
        return
    is_faulty = turns > MAX_TURN_RAD
    share = lengths[is_faulty].sum() / lengths.sum()
    message = (
        f"The model has {pluralize(len(np.unique(owners[is_faulty])), 'panel')} of straight walls turned from their "
        f"plane, by up to {math.degrees(worst):.0f}°. They are {share:.0%} of the walls' length. A smaller model.snap "
        "may keep them straight."
    )
    guids = solids.guids(rows[is_faulty])
    record_failure(notes, "panel_turn", worst, MAX_TURN_RAD, message, guids, doubt=share > DOUBTFUL_TURNED_SHARE)
