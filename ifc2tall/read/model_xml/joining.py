"""Connects what the plans put on one level.

Beams get a joint where they cross a beam or a wall, and are divided into bars at every joint that lies on them. Wall
panels are not divided: they list the joints that lie on their top and bottom edges.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TypeAlias

import numpy as np
import shapely
from numpy.typing import NDArray

from ifc2tall.common.notes import Notes
from ifc2tall.model.building import Role
from ifc2tall.read.model_xml.bars import add_bars
from ifc2tall.read.model_xml.draft import SAME_POINT_M, Draft, DraftMember
from ifc2tall.read.model_xml.storey import PlanBeam, StoreyDraft

_Lines: TypeAlias = NDArray[np.object_]  # shapely line segments in plan

_NEAR_MISS_M = 0.15  # a beam that stops closer to another member was meant to reach it
_MAX_WALL_CONTACT_M = 3 * SAME_POINT_M  # two walls that touch over a greater length overlap
_MAX_IN_PLANE_SINE = 0.05  # a beam within about 3° of a wall lies in its plane


def join_level(draft: Draft, storey: StoreyDraft, above: StoreyDraft, notes: Notes) -> None:
    """Connect the members on the level between a storey and the one above it, and add the beams' bars to the draft."""
    level = storey.number
    beam_lines = _plan_lines(draft, [beam.joints for beam in storey.beams])
    wall_tops = _plan_lines(draft, [draft.panels[panel].top for panel in storey.walls])
    _refuse_crossing_walls(storey, wall_tops)
    _add_crossing_joints(draft, storey, beam_lines, wall_tops)
    panels_at_joint = _connect_wall_tops(draft, storey, wall_tops)
    _connect_wall_bottoms(draft, level, above)

    beam_by_segment: dict[frozenset[int], PlanBeam] = {}  # by the joints at the ends of each bar
    for beam, inner_joints in zip(storey.beams, _inner_joints(draft, level, beam_lines), strict=True):
        start, end = beam.joints
        joints = [start, *inner_joints, end]
        for segment in map(frozenset, pairwise(joints)):
            other = beam_by_segment.setdefault(segment, beam)
            if other is not beam:
                line = other.spec.node.line
                raise beam.spec.node.error(f"on level {level} it overlaps the beam from line {line}; delete one")
        _add_beam(draft, storey, beam, joints, _beam_role(draft, beam, panels_at_joint))
    _assign_columns_to_frames(draft, storey)

    supported_joints = panels_at_joint.keys() | storey.columns.keys()
    free_ends = _free_beam_ends(beam_by_segment, supported_joints)
    _warn_of_near_misses(draft, storey, free_ends, np.concatenate([beam_lines, wall_tops]), notes)


def _plan_lines(draft: Draft, joint_pairs: Sequence[tuple[int, int]]) -> _Lines:
    """Return the line in plan between each pair of joints."""
    ends = [(draft.plan_position(start), draft.plan_position(end)) for start, end in joint_pairs]
    return np.asarray(shapely.linestrings(np.reshape(ends, (-1, 2, 2))), dtype=object)


def _inner_joints(draft: Draft, level: int, lines: _Lines) -> list[list[int]]:
    """Return the joints of a level that lie on each line between its ends, in order from its start."""
    inner: list[list[int]] = [[] for _ in lines]
    if not len(lines):
        return inner
    joint_by_position = draft.joints_by_level[level]
    joints = list(joint_by_position.values())
    points = np.asarray(shapely.points(list(joint_by_position)))
    line_indices, point_indices = shapely.STRtree(points).query(lines, "dwithin", SAME_POINT_M)
    from_start = shapely.line_locate_point(lines[line_indices], points[point_indices])
    from_end = shapely.length(lines[line_indices]) - from_start
    is_inner = np.minimum(from_start, from_end) > SAME_POINT_M / 2
    hits = zip(from_start[is_inner], line_indices[is_inner], point_indices[is_inner], strict=True)
    for _, line_index, point_index in sorted(hits):
        inner[line_index].append(joints[point_index])
    return inner


def _refuse_crossing_walls(storey: StoreyDraft, wall_tops: _Lines) -> None:
    """Raise an error if two walls cross or overlap. One may end on another."""
    nodes = [node for node, _ in storey.walls.values()]
    touching_pairs = shapely.STRtree(wall_tops).query(wall_tops, "dwithin", SAME_POINT_M)
    for i, j in touching_pairs.T.tolist():
        if i <= j:
            continue
        # Which of the four ends lie on the other wall?
        ends = np.asarray(shapely.points(shapely.get_coordinates(wall_tops[[i, j]])))
        contacts = ends[shapely.dwithin(wall_tops[[j, j, i, i]], ends, SAME_POINT_M)]
        if not len(contacts):
            remedy = "name the crossing as a point of both"
        elif np.ptp(shapely.get_coordinates(contacts), axis=0).max() > _MAX_WALL_CONTACT_M:
            remedy = "delete what is stated twice"
        else:
            continue
        line = nodes[j].line
        raise nodes[i].error(f"in storey {storey.number} it crosses or overlaps the wall in line {line}; {remedy}")


def _add_crossing_joints(draft: Draft, storey: StoreyDraft, beam_lines: _Lines, wall_tops: _Lines) -> None:
    """Make a joint wherever a beam crosses another beam or a wall."""
    all_lines = np.concatenate([beam_lines, wall_tops])
    beam_indices, crossed_indices = shapely.STRtree(all_lines).query(beam_lines, "crosses")
    if not len(beam_indices):
        return
    first_beam = storey.beams[beam_indices[0]]
    draft.count_parts(first_beam.spec.node, len(beam_indices))
    for beam, crossed in zip(beam_indices.tolist(), crossed_indices.tolist(), strict=True):
        if beam < crossed:  # two beams are listed both ways round
            crossing = shapely.intersection(beam_lines[beam], all_lines[crossed])
            x, y = shapely.get_coordinates(crossing)[0].tolist()
            draft.joint_at_position((x, y), storey.number)


def _connect_wall_tops(draft: Draft, storey: StoreyDraft, wall_tops: _Lines) -> dict[int, list[int]]:
    """Give a storey's panels the joints on their top edges. Return the panels at each such joint and top corner."""
    panels_at_joint = defaultdict(list)
    inner_joints = _inner_joints(draft, storey.number, wall_tops)
    for panel, joints in zip(storey.walls, inner_joints, strict=True):
        _, floor = storey.walls[panel]
        draft.panels[panel] = replace(draft.panels[panel], on_top=tuple(joints))
        for joint in (*draft.panels[panel].top, *joints):
            draft.attach_to_floor(joint, floor)
            panels_at_joint[joint].append(panel)
    return panels_at_joint


def _connect_wall_bottoms(draft: Draft, level: int, above: StoreyDraft) -> None:
    """Give the panels that stand on a level the joints on their bottom edges."""
    wall_bottoms = _plan_lines(draft, [draft.panels[panel].bottom for panel in above.walls])
    for panel, joints in zip(above.walls, _inner_joints(draft, level, wall_bottoms), strict=True):
        draft.panels[panel] = replace(draft.panels[panel], on_bottom=tuple(joints))


def _beam_role(draft: Draft, beam: PlanBeam, panels_at_joint: dict[int, list[int]]) -> Role:
    """Return a beam's stated role. Without one, it is a coupling beam if each end meets a wall in its own plane."""
    if "role" in beam.spec.node:
        return Role(beam.spec.node.word("role"))
    beam_angle = _plan_angle(draft, beam.joints)
    for joint in beam.joints:
        wall_angles = [_plan_angle(draft, draft.panels[panel].top) for panel in panels_at_joint.get(joint, ())]
        if not any(abs(math.sin(angle - beam_angle)) < _MAX_IN_PLANE_SINE for angle in wall_angles):
            return Role.BEAM
    return Role.COUPLING_BEAM


def _plan_angle(draft: Draft, joints: tuple[int, int]) -> float:
    """Return the angle from global x of the line between two joints (rad)."""
    x0, y0 = draft.plan_position(joints[0])
    x1, y1 = draft.plan_position(joints[1])
    return math.atan2(y1 - y0, x1 - x0)


def _add_beam(draft: Draft, storey: StoreyDraft, beam: PlanBeam, joints: list[int], role: Role) -> None:
    """Add a beam's bars through these joints, under its names and in its frame."""
    own_name = beam.names[-1] if beam.names else beam.spec.node.default_name
    bars = add_bars(draft, beam.spec, role, joints, own_name)
    for name in beam.names:
        draft.members[name].append(DraftMember(storey.number, bars))
    for joint in joints[1:-1]:
        draft.attach_to_floor(joint, beam.floor)
    if beam.frame:
        draft.frames[beam.frame] += bars
        storey.frame_joints += [(beam.frame, joint) for joint in joints]


def _assign_columns_to_frames(draft: Draft, storey: StoreyDraft) -> None:
    """Enter each column in the frames that pass over it, unless it is marked as individual."""
    for frame, joint in dict.fromkeys(storey.frame_joints):
        for column in storey.columns.get(joint, ()):
            if not column.spec.node.flag("individual"):
                draft.frames[frame].append(column.bar)
                draft.members[f"{frame}:columns"].append(DraftMember(storey.number, (column.bar,)))


def _free_beam_ends(beam_by_segment: dict[frozenset[int], PlanBeam], supported: set[int]) -> dict[int, PlanBeam]:
    """Return the joints at which a beam ends without a column, a wall or another beam, each with its beam."""
    bar_counts = Counter(joint for segment in beam_by_segment for joint in segment)
    free_ends = {}
    for segment, beam in beam_by_segment.items():
        for joint in segment:
            if bar_counts[joint] == 1 and joint not in supported:
                free_ends[joint] = beam
    return free_ends


def _warn_of_near_misses(
    draft: Draft, storey: StoreyDraft, free_ends: dict[int, PlanBeam], lines: _Lines, notes: Notes
) -> None:
    """Warn of a beam that stops just short of a column or of one of these lines, and would pass for a cantilever."""
    if not free_ends:
        return
    column_tops = [shapely.Point(draft.plan_position(joint)) for joint in storey.columns]
    members = shapely.STRtree([*lines, *column_tops])
    for joint, beam in free_ends.items():
        x, y = draft.plan_position(joint)
        nearby = members.query(shapely.Point(x, y), "dwithin", _NEAR_MISS_M)
        if len(nearby) > 1:  # one is the beam itself
            notes.warn(
                "loose-end",
                f"The beam in line {beam.spec.node.line} stops at x = {x:g} m, y = {y:g} m, within {_NEAR_MISS_M:g} m "
                "of another member but not on it, and so is not joined there. Check that point.",
            )
