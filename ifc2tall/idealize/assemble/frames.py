"""Collinear beams and their columns form a frame panel. A column in no panel is an individual column."""

from collections import defaultdict
from dataclasses import replace
from itertools import chain

import numpy as np
import shapely

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.geometry import XY, Floats, Ints
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import plan_pairs
from ifc2tall.idealize.geometry.pairs import groups
from ifc2tall.model.building import Building, FramePanel, Role, bar_joints, joint_places

IN_LINE = 0.3  # beams flush with one face of the columns, and then with the other, are still one frame
_SKEW = 0.09  # the sine of the greatest angle between beams in line
_SECTORS = 32  # of a half turn, each wider than that angle


def with_frames(building: Building) -> Building:
    """The building with its frame panels found, and each column's role set to match."""
    bars, places = list(building.bars), joint_places(building)
    ends, by_role = bar_joints(building), defaultdict(list)
    for number, bar in enumerate(bars):
        by_role[bar.role].append(number)
    columns = sorted(by_role[Role.COLUMN] + by_role[Role.INDIVIDUAL_COLUMN])
    heads, braces = _columns_by_head(columns, ends, places, building), defaultdict(list)
    for number in by_role[Role.BRACE]:
        braces[bars[number].start].append(number)
        braces[bars[number].end].append(number)
    frames: list[FramePanel] = []
    for (start, end), beams in _beam_lines(np.array(by_role[Role.BEAM], dtype=np.int64), places[ends, :2]):
        joints, heading = set(ends[beams].ravel().tolist()), plan.direction(start, end)
        seats = list(joints.intersection(heads))
        if seats and np.ptp((places[seats, :2] - start) @ heading) > 2 * IN_LINE:
            near = np.array([number for joint in joints.intersection(braces) for number in braces[joint]], np.int64)
            inside = near[(abs((places[ends[near], :2] - start) @ (-heading[1], heading[0])) < IN_LINE).all(axis=1)]
            members = {*beams, *chain.from_iterable(map(heads.__getitem__, seats)), *inside.tolist()}
            frames.append(FramePanel(f"Frame {len(frames) + 1}", start, end, tuple(sorted(members))))
    framed = set(chain.from_iterable(frame.bars for frame in frames))
    for number in framed.intersection(by_role[Role.INDIVIDUAL_COLUMN]):
        bars[number] = replace(bars[number], role=Role.COLUMN)
    for number in set(by_role[Role.COLUMN]) - framed:
        bars[number] = replace(bars[number], role=Role.INDIVIDUAL_COLUMN)
    return replace(building, bars=tuple(bars), frames=tuple(frames))


def _columns_by_head(columns: list[int], ends: Ints, places: Floats, building: Building) -> dict[int, list[int]]:
    """The bars of a column that lead up to each joint from the floor or support below."""
    starts, tips = ends[columns].T
    feet, tops = np.where(places[starts, 2] <= places[tips, 2], [starts, tips], [tips, starts])
    upwards = np.argsort(places[feet, 2], kind="stable")
    heads: dict[int, list[int]] = {}
    for foot, head, number in zip(*(each[upwards].tolist() for each in (feet, tops, np.array(columns))), strict=True):
        lower = heads.get(foot, [])[:8] if building.joints[foot].floor is None else ()
        heads.setdefault(head, []).extend([number, *lower])
    return heads


def _beam_lines(beams: Ints, ends: Floats) -> list[tuple[tuple[XY, XY], list[int]]]:
    """The beams of all storeys that lie end to end on one line in plan, with that line's ends. `ends` are all bars'."""
    beams = beams[np.linalg.norm(ends[beams, 1] - ends[beams, 0], axis=1) > 1e-3]
    stacks: dict[bytes, list[int]] = defaultdict(list)
    keys = (ends[beams].round(2) + 0.0).reshape(-1, 4).view("V32").ravel()  # the bytes of each one's ends
    for key, number in zip(keys.tolist(), beams.tolist(), strict=True):
        stacks[key].append(number)
    numbers = list(stacks.values())
    firsts = ends[[stack[0] for stack in numbers]]
    spans = [((x0, y0), (x1, y1)) for (x0, y0), (x1, y1) in firsts.tolist()]
    headings, lines = float_rows([plan.direction(*span) for span in spans], 2), []
    for line in groups(range(len(spans)), _in_line(firsts, headings)):
        start, end = max((spans[n] for n in line), key=lambda span: round(plan.gap(*span), 3))
        heading = plan.direction(start, end)
        places = [plan.along(start, heading, point) for n in line for point in spans[n]]
        tips = plan.step(start, heading, min(places)), plan.step(start, heading, max(places))
        lines.append((tips, [number for n in line for number in numbers[n]]))
    return lines


def _in_line(spans: Floats, headings: Floats) -> Ints:
    """Links (n, 2). Only beams that point nearly one way are compared, as a twisted tower's all cross in plan."""
    shapes = np.asarray(shapely.linestrings(spans))
    sectors = np.floor(np.arctan2(headings[:, 1], headings[:, 0]) / np.pi * _SECTORS) % _SECTORS
    found = [np.empty((0, 2), dtype=np.int64)]
    for sector in np.unique(sectors):
        these, those = np.flatnonzero(sectors == sector), np.flatnonzero((sectors - sector + 1) % _SECTORS <= 2)
        i, j = plan_pairs(list(shapes[these]), list(shapes[those]), IN_LINE).T
        i, j = these[i], those[j]
        (dx, dy), (x, y) = headings[i].T, (spans[j] - spans[i, :1]).T
        is_parallel = abs(dx * headings[j, 1] - dy * headings[j, 0]) < _SKEW
        found.append(np.column_stack([i, j])[is_parallel & (abs(y * dx - x * dy) < IN_LINE).all(axis=0)])
    return np.concatenate(found)
