"""Puts together what the idealization has cut into several bars: a beam's span, and a column's unbraced length."""

from dataclasses import dataclass

import numpy as np

from ifc2tall.analysis.design.bars import BEAMS, BarTable, Mask
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building import COLUMNS

_IN_LINE = np.cos(np.radians(15))
_BRACES = np.cos(np.radians(60)) ** 2  # a member holds a joint in the directions within this angle of its own


@dataclass(frozen=True, slots=True, eq=False)
class Spans:
    """For every bar; only those of beams mean anything."""

    length: Floats  # between the columns, walls or supports under it
    cantilever: Mask


@dataclass(frozen=True, slots=True, eq=False)
class Lifts:
    """The lengths of column between the joints that hold them sideways.

    A plane is a bar's bending about y (twice its number) or about z (that plus one). Each plane is in one lift.
    """

    of_plane: Ints  # (2·bars,): its lift
    length: Floats  # (lifts,)
    cantilever: Mask
    planes: Ints  # (lifts, 2): the plane at the foot and that at the head
    ends: Ints  # (lifts, 2): which end of its bar that is
    same_sense: Mask  # whether moments of one sign bend those two planes the same way

    def greatest(self, by_plane: Floats) -> Floats:
        """(lifts,), from (bars, 2)."""
        greatest = np.full(len(self.length), -np.inf)
        np.maximum.at(greatest, self.of_plane, by_plane.ravel())
        return greatest


def find_spans(table: BarTable) -> Spans:
    layout, count = table.layout, len(table.roles)
    heads = np.take_along_axis(layout.bar_joints, layout.bar_ends[:, :, 2].argmax(axis=1)[:, None], 1)[:, 0]
    tops = [joint for panel in layout.building.panels for joint in (*panel.top, *panel.on_top)]
    borne = _marked(table, heads[table.has_role(*COLUMNS)], layout.supports, np.array(tops, dtype=np.int64))
    here, there = _continuations(table, table.has_role(*BEAMS))
    through = ~borne[layout.bar_joints.ravel()[here]]
    span = _groups(count, here[through] // 2, there[through] // 2)
    alone = (np.bincount(layout.bar_joints.ravel(), minlength=len(borne)) == 1) & ~_on_walls(table) & ~borne
    free_ends = np.bincount(span, alone[layout.bar_joints].any(axis=1))
    return Spans(np.bincount(span, layout.bar_lengths).astype(float)[span], free_ends[span] > 0)


def find_lifts(table: BarTable, spans: Spans) -> Lifts:
    layout, column = table.layout, table.has_role(*COLUMNS)
    sways = table.axes[:, [2, 1]].reshape(-1, 3)  # the direction in which each plane deflects
    holds = _holds(table, ~column & ~spans.cantilever)

    def is_free(planes: Ints, ends: Ints) -> Mask:
        hold = holds[layout.bar_joints[planes // 2, ends]]
        return np.asarray(np.einsum("...i,...ij,...j", sways[planes], hold, sways[planes]) < _BRACES)

    here, there = (np.repeat(ends, 2) for ends in _continuations(table, column))
    planes = here // 2 * 2 + np.arange(len(here)) % 2
    onward = there // 2 * 2
    onward += np.abs(np.sum(sways[planes] * sways[onward], axis=1)) < np.sqrt(0.5)
    linked = is_free(planes, here % 2)
    lift = _groups(len(sways), planes[linked], onward[linked])

    of_ends, heights = np.repeat(lift, 2), np.repeat(layout.bar_ends[:, :, 2], 2, axis=0).ravel()
    order, beyond = np.lexsort([heights, of_ends]), np.cumsum(np.bincount(of_ends))
    planes, ends = np.divmod(order[np.column_stack([beyond - np.bincount(of_ends), beyond - 1])], 2)
    senses = sways[planes] * np.where(planes % 2, -1, 1)[:, :, None]  # my bends towards z, and mz away from y
    length = np.bincount(lift, np.repeat(layout.bar_lengths, 2)).astype(float)
    cantilever = np.asarray(is_free(planes, ends).any(axis=1))
    return Lifts(lift, length, cantilever, planes, ends, senses.prod(axis=1).sum(axis=1) > 0)


def _holds(table: BarTable, bracing: Mask) -> Floats:
    """(joints, 3, 3): v·H·v says how squarely something holds each joint in the direction v."""
    layout, x = table.layout, table.axes[bracing, 0]
    held = _marked(table, layout.supports) | _on_walls(table) | (layout.joint_floors >= 0)
    holds = held[:, None, None] * np.eye(3)
    np.add.at(holds, layout.bar_joints[bracing], (x[:, :, None] * x[:, None])[:, None])
    return np.asarray(holds)


def _on_walls(table: BarTable) -> Mask:
    on_edges = [joint for panel in table.layout.building.panels for joint in (*panel.on_bottom, *panel.on_top)]
    return _marked(table, table.layout.panel_joints.ravel(), np.array(on_edges, dtype=np.int64))


def _marked(table: BarTable, *joints: Ints) -> Mask:
    return np.bincount(np.concatenate(joints), minlength=len(table.layout.points)) > 0


def _continuations(table: BarTable, among: Mask) -> tuple[Ints, Ints]:
    """The pairs of ends (twice the bar's number, plus 0 or 1) that meet in line, or that are alone at their joint."""
    joints = table.layout.bar_joints.ravel()
    ends = np.flatnonzero(np.repeat(among, 2))
    ends = ends[np.argsort(joints[ends], kind="stable")]
    outwards = table.axes[ends // 2, 0] * np.where(ends % 2, 1, -1)[:, None]
    meeting = np.bincount(joints[ends], minlength=1)
    pairs = [np.zeros((2, 0), dtype=np.int64)]
    for gap in range(1, meeting.max()):
        here, there = joints[ends[:-gap]], joints[ends[gap:]]
        in_line = np.sum(outwards[:-gap] * outwards[gap:], axis=1) < -_IN_LINE
        pairs.append(np.stack([ends[:-gap], ends[gap:]])[:, (here == there) & (in_line | (meeting[here] == 2))])
    first, second = np.hstack(pairs)
    return first, second


def _groups(count: int, first: Ints, second: Ints) -> Ints:
    """A number from 0 for each of `count` things, the same for those that are linked in pairs."""
    group = np.arange(count)
    while (group[first] != group[second]).any():
        np.minimum.at(group, first, group[second])
        np.minimum.at(group, second, group[first])
        group = group[group]
    return np.unique(group, return_inverse=True)[1]
