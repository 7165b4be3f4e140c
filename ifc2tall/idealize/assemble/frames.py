"""Find the frame panels: beams that are collinear in plan, with their columns and the braces in their plane.

A column that is in no frame panel is an individual column.
"""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.geometry import XY, Floats, Ints
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import plan_pairs
from ifc2tall.idealize.geometry.pairs import connected_groups
from ifc2tall.model.building import Building, FramePanel, Role, bar_joints, joint_coordinates

IN_LINE_M = 0.3  # beams flush with one face of the columns, and then with the other, are still one frame
IN_LINE_SINE = 0.09  # of the greatest angle between beams in line
SECTOR_COUNT = 32  # in a half turn; each sector must be wider than that angle
MAX_BARS_BELOW = 8  # how far a column is followed down through joints that are on no floor


class _BeamLine(NamedTuple):
    """The beams of all storeys that lie end to end on one line in plan, and the ends of that line."""

    start: XY
    end: XY
    beams: list[int]


def with_frames(building: Building) -> Building:
    """Return the building with its frame panels found, and each column's role set to column or individual column."""
    bars = list(building.bars)
    by_role: dict[Role, list[int]] = defaultdict(list)
    for index, bar in enumerate(bars):
        by_role[bar.role].append(index)
    frames = _find_frames(building, by_role)
    in_frames: set[int] = set()
    for frame in frames:
        in_frames.update(frame.bars)
    for index in in_frames.intersection(by_role[Role.INDIVIDUAL_COLUMN]):
        bars[index] = replace(bars[index], role=Role.COLUMN)
    for index in set(by_role[Role.COLUMN]) - in_frames:
        bars[index] = replace(bars[index], role=Role.INDIVIDUAL_COLUMN)
    return replace(building, bars=tuple(bars), frames=tuple(frames))


def _find_frames(building: Building, by_role: dict[Role, list[int]]) -> list[FramePanel]:
    """Return a frame panel for each line of beams that joins at least two separate columns."""
    points = joint_coordinates(building)
    in_plan = points[:, :2]
    ends = bar_joints(building)
    columns = sorted(by_role[Role.COLUMN] + by_role[Role.INDIVIDUAL_COLUMN])
    columns_under = _columns_by_head(columns, ends, points, building)
    braces_at = defaultdict(list)
    for index in by_role[Role.BRACE]:
        braces_at[building.bars[index].start].append(index)
        braces_at[building.bars[index].end].append(index)

    frames: list[FramePanel] = []
    all_beams = np.array(by_role[Role.BEAM], dtype=np.int64)
    for start, end, beams in _find_beam_lines(all_beams, in_plan[ends]):
        heading = plan.direction(start, end)
        joints = set(ends[beams].ravel().tolist())
        heads = list(joints.intersection(columns_under))
        if not heads or np.ptp((in_plan[heads] - start) @ heading) <= 2 * IN_LINE_M:
            continue
        members = set(beams)
        for joint in heads:
            members.update(columns_under[joint])
        braces = np.array([index for joint in joints.intersection(braces_at) for index in braces_at[joint]], np.int64)
        normal = -heading[1], heading[0]
        offsets = (in_plan[ends[braces]] - start) @ normal
        is_in_plane = (abs(offsets) < IN_LINE_M).all(axis=1)
        members.update(braces[is_in_plane].tolist())
        frames.append(FramePanel(f"Frame {len(frames) + 1}", start, end, tuple(sorted(members))))
    return frames


def _columns_by_head(columns: list[int], ends: Ints, points: Floats, building: Building) -> dict[int, list[int]]:
    """Return, for each joint, the column bars that lead up to it from the floor or support below."""
    starts, stops = ends[columns].T
    runs_upwards = points[starts, 2] <= points[stops, 2]
    feet = np.where(runs_upwards, starts, stops)
    heads = np.where(runs_upwards, stops, starts)
    order = np.argsort(points[feet, 2], kind="stable")
    columns_under: dict[int, list[int]] = {}
    for index, foot, head in zip(order.tolist(), feet[order].tolist(), heads[order].tolist(), strict=True):
        bars = [columns[index]]
        if building.joints[foot].floor is None:
            bars += columns_under.get(foot, [])[:MAX_BARS_BELOW]
        columns_under.setdefault(head, []).extend(bars)
    return columns_under


def _find_beam_lines(beams: Ints, end_points: Floats) -> list[_BeamLine]:
    """Gather beams into lines. `end_points` (bars, 2, 2) are the ends in plan of all the building's bars."""
    stacks = _stack_beams(beams, end_points)
    stack_ends = end_points[[stack[0] for stack in stacks]]
    spans = [((x0, y0), (x1, y1)) for (x0, y0), (x1, y1) in stack_ends.tolist()]
    headings = float_rows([plan.direction(*span) for span in spans], 2)
    lines = []
    for group in connected_groups(range(len(spans)), _collinear_pairs(stack_ends, headings)):
        group_spans = [spans[index] for index in group]
        origin, towards = max(group_spans, key=lambda span: round(plan.gap(*span), 3))  # the longest sets the line
        heading = plan.direction(origin, towards)
        distances = [plan.along(origin, heading, point) for span in group_spans for point in span]
        line = _BeamLine(
            start=plan.step(origin, heading, min(distances)),
            end=plan.step(origin, heading, max(distances)),
            beams=[beam for index in group for beam in stacks[index]],
        )
        lines.append(line)
    return lines


def _stack_beams(beams: Ints, end_points: Floats) -> list[list[int]]:
    """Group the beams that lie over each other, to a centimetre. Those with no length in plan are left out."""
    lengths = np.linalg.norm(end_points[beams, 1] - end_points[beams, 0], axis=1)
    beams = beams[lengths > 1e-3]
    rounded = end_points[beams].round(2) + 0.0  # adding zero turns −0.0 into 0.0
    keys = np.ascontiguousarray(rounded).reshape(-1, 4).view("V32").ravel()  # the bytes of each beam's four coordinates
    stacks: dict[bytes, list[int]] = defaultdict(list)
    for key, beam in zip(keys.tolist(), beams.tolist(), strict=True):
        stacks[key].append(beam)
    return list(stacks.values())


def _collinear_pairs(spans: Floats, headings: Floats) -> Ints:
    """Return the indices (pairs, 2) of the spans (n, 2, 2) that are in line and nearly touch.

    Only spans in neighbouring sectors of direction are compared, since those of a twisted tower all cross in plan.
    """
    lines = np.asarray(shapely.linestrings(spans))
    angles = np.arctan2(headings[:, 1], headings[:, 0])
    sectors = np.floor(angles / np.pi * SECTOR_COUNT) % SECTOR_COUNT
    pairs = [np.empty((0, 2), dtype=np.int64)]
    for sector in np.unique(sectors):
        in_sector = np.flatnonzero(sectors == sector)
        within_one_sector = np.flatnonzero((sectors - sector + 1) % SECTOR_COUNT <= 2)
        near = plan_pairs(list(lines[in_sector]), list(lines[within_one_sector]), IN_LINE_M)
        i = in_sector[near[:, 0]]
        j = within_one_sector[near[:, 1]]
        dx, dy = headings[i].T
        is_parallel = abs(dx * headings[j, 1] - dy * headings[j, 0]) < IN_LINE_SINE
        x, y = (spans[j] - spans[i, :1]).T  # both ends of j, from the start of i
        is_in_line = (abs(y * dx - x * dy) < IN_LINE_M).all(axis=0)
        pairs.append(np.column_stack([i, j])[is_parallel & is_in_line])
    return np.concatenate(pairs)
