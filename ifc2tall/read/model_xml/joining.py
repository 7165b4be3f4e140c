"""Joins what the plans put on one level: beams are cut at the joints on them, and walls take those on their edges."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from ifc2tall.common.notes import Notes
from ifc2tall.model.building import Role
from ifc2tall.read.model_xml.bars import add_bars
from ifc2tall.read.model_xml.draft import TOUCH, Draft, DraftMember
from ifc2tall.read.model_xml.storey import Span, StoreyDraft

_NEAR = 0.15  # m: a beam that stops closer to another member was meant to reach it


def join_level(draft: Draft, storey: StoreyDraft, above: StoreyDraft, notes: Notes) -> None:
    """The level at the top of `storey`."""
    level = storey.number
    beams = _lines(draft, [span.joints for span in storey.spans])
    heads = _lines(draft, [draft.panels[panel].top for panel in storey.walls])
    feet = _lines(draft, [draft.panels[panel].bottom for panel in above.walls])
    _refuse_crossing_walls(storey, heads)
    _add_crossings(draft, storey, beams, heads)
    on_walls = defaultdict(list)
    for (panel, (_, floor)), joints in zip(storey.walls.items(), _inner_joints(draft, level, heads), strict=True):
        draft.panels[panel] = replace(draft.panels[panel], on_top=tuple(joints))
        for joint in (*draft.panels[panel].top, *joints):
            draft.tie(joint, floor)
            on_walls[joint].append(panel)
    for panel, joints in zip(above.walls, _inner_joints(draft, level, feet), strict=True):
        draft.panels[panel] = replace(draft.panels[panel], on_bottom=tuple(joints))
    taken: dict[frozenset[int], Span] = {}
    for span, joints in zip(storey.spans, _inner_joints(draft, level, beams), strict=True):
        chain = [span.joints[0], *joints, span.joints[1]]
        for pair in map(frozenset, pairwise(chain)):
            if (other := taken.setdefault(pair, span)) is not span:
                line = other.spec.node.line
                raise span.spec.node.fault(f"on level {level} it overlaps the beam from line {line}; delete one")
        _add_beam(draft, storey, span, chain, _role(draft, span, on_walls))
    _frame_columns(draft, storey)
    _warn_of_gaps(draft, storey, taken, on_walls.keys() | storey.posts.keys(), np.concatenate([beams, heads]), notes)


def _lines(draft: Draft, ends: Sequence[tuple[int, int]]) -> NDArray[np.object_]:
    places = np.array([[draft.places[joint][:2] for joint in pair] for pair in ends]).reshape(-1, 2, 2)
    return np.asarray(shapely.linestrings(places), dtype=object)


def _inner_joints(draft: Draft, level: int, lines: NDArray[np.object_]) -> list[list[int]]:
    """The joints that lie on each line, between its ends and in order."""
    inner: list[list[int]] = [[] for _ in lines]
    if len(lines):
        joints, points = list(draft.on_level[level].values()), shapely.points(list(draft.on_level[level]))
        rows, found = shapely.STRtree(np.asarray(points)).query(lines, "dwithin", TOUCH)
        along = shapely.line_locate_point(lines[rows], np.asarray(points)[found])
        within = np.minimum(along, shapely.length(lines[rows]) - along) > TOUCH / 2
        for _, row, number in sorted(zip(along[within], rows[within], found[within], strict=True)):
            inner[row].append(joints[number])
    return inner


def _refuse_crossing_walls(storey: StoreyDraft, heads: NDArray[np.object_]) -> None:
    nodes = [node for node, _ in storey.walls.values()]
    for i, j in shapely.STRtree(heads).query(heads, "dwithin", TOUCH).T.tolist():
        if i > j:
            ends = shapely.points(shapely.get_coordinates(heads[[i, j]]))
            touching = np.asarray(ends)[shapely.dwithin(heads[[j, j, i, i]], ends, TOUCH)]
            if not len(touching):
                remedy = "name the crossing as a point of both"
            elif np.ptp(shapely.get_coordinates(touching), axis=0).max() > 3 * TOUCH:
                remedy = "delete what is stated twice"
            else:
                continue
            line = nodes[j].line
            raise nodes[i].fault(f"in storey {storey.number} it crosses or overlaps the wall in line {line}; {remedy}")


def _add_crossings(draft: Draft, storey: StoreyDraft, beams: NDArray[np.object_], heads: NDArray[np.object_]) -> None:
    others = np.concatenate([beams, heads])
    rows, crossed = shapely.STRtree(others).query(beams, "crosses")
    if len(rows):
        draft.reserve(storey.spans[rows[0]].spec.node, len(rows))
    for row, other in zip(rows.tolist(), crossed.tolist(), strict=True):
        if row < other:
            x, y = shapely.get_coordinates(shapely.intersection(beams[row], others[other]))[0].tolist()
            draft.joint_at((x, y), storey.number)


def _role(draft: Draft, span: Span, on_walls: dict[int, list[int]]) -> Role:
    if "role" in span.spec.node:
        return Role(span.spec.node.word("role"))

    def heading(ends: tuple[int, int]) -> float:
        a, b = (draft.places[joint] for joint in ends)
        return math.atan2(b[1] - a[1], b[0] - a[0])

    def is_in_plane(panel: int) -> bool:
        return abs(math.sin(heading(draft.panels[panel].top) - heading(span.joints))) < 0.05

    is_lintel = all(any(map(is_in_plane, on_walls.get(joint, ()))) for joint in span.joints)
    return Role.COUPLING_BEAM if is_lintel else Role.BEAM


def _add_beam(draft: Draft, storey: StoreyDraft, span: Span, chain: list[int], role: Role) -> None:
    bars = add_bars(draft, span.spec, role, chain, span.names[-1] if span.names else span.spec.node.route)
    for name in span.names:
        draft.members[name].append(DraftMember(storey.number, bars))
    for joint in chain[1:-1]:
        draft.tie(joint, span.floor)
    if span.frame:
        draft.frames[span.frame] += bars
        storey.framed += [(span.frame, joint) for joint in chain]


def _frame_columns(draft: Draft, storey: StoreyDraft) -> None:
    for frame, joint in dict.fromkeys(storey.framed):
        for post in storey.posts.get(joint, ()):
            if not post.spec.node.flag("individual"):
                draft.frames[frame].append(post.bar)
                draft.members[f"{frame}:columns"].append(DraftMember(storey.number, (post.bar,)))


def _warn_of_gaps(
    draft: Draft,
    storey: StoreyDraft,
    pieces: dict[frozenset[int], Span],
    borne: set[int],
    lines: NDArray[np.object_],
    notes: Notes,
) -> None:
    """A beam that stops just short of a column, a wall or another beam would pass for a cantilever."""
    ends = Counter(joint for pair in pieces for joint in pair)
    loose = {joint: span for pair, span in pieces.items() for joint in pair if ends[joint] == 1 and joint not in borne}
    if not loose:
        return
    others = shapely.STRtree([*lines, *(shapely.Point(draft.places[joint][:2]) for joint in storey.posts)])
    for joint, span in loose.items():
        x, y, _ = draft.places[joint]
        if len(others.query(shapely.Point(x, y), "dwithin", _NEAR)) > 1:
            notes.warn(
                "loose-end",
                f"The beam in line {span.spec.node.line} stops at x = {x:g} m, y = {y:g} m, within {_NEAR:g} m of "
                "another member but not on it, and so is not joined there. Check that point.",
            )
