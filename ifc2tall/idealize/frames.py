"""Collinear beams and their columns form a frame panel. A column in no panel is an individual column."""

from collections import defaultdict
from dataclasses import replace

import shapely

from ifc2tall.idealize import plan
from ifc2tall.idealize.contact import plan_pairs
from ifc2tall.idealize.links import groups
from ifc2tall.model.building import Bar, Building, FramePanel, Role
from ifc2tall.model.geometry import XY

IN_LINE = 0.3  # beams flush with one face of the columns, and then with the other, are still one frame
COLUMNS = (Role.COLUMN, Role.INDIVIDUAL_COLUMN)


def with_frames(building: Building) -> Building:
    """The building with its frame panels found, and each column's role set to match."""
    heads, braces = _columns_by_head(building), _braces_by_joint(building)
    frames: list[FramePanel] = []
    for (start, end), beams in _beam_lines(building):
        joints = dict.fromkeys(joint for n in beams for joint in (building.bars[n].start, building.bars[n].end))
        heading = plan.direction(start, end)
        places = [plan.along(start, heading, building.joints[joint].at) for joint in joints if joint in heads]
        if places and max(places) - min(places) > 2 * IN_LINE:
            columns = [number for joint in joints for number in heads.get(joint, [])]
            near = (number for joint in joints for number in braces.get(joint, []))
            inside = [
                n for n in near if all(abs(plan.beside(start, heading, at)) < IN_LINE for at in _ends(building, n))
            ]
            frames.append(
                FramePanel(f"Frame {len(frames) + 1}", start, end, tuple(sorted({*beams, *columns, *inside})))
            )
    framed = {number for frame in frames for number in frame.bars}
    bars = (_cast(bar, Role.COLUMN if n in framed else Role.INDIVIDUAL_COLUMN) for n, bar in enumerate(building.bars))
    return replace(building, bars=tuple(bars), frames=tuple(frames))


def _cast(bar: Bar, role: Role) -> Bar:
    return replace(bar, role=role) if bar.role in COLUMNS and bar.role is not role else bar


def _ends(building: Building, number: int) -> tuple[XY, XY]:
    bar = building.bars[number]
    return building.joints[bar.start].at[:2], building.joints[bar.end].at[:2]


def _columns_by_head(building: Building) -> dict[int, list[int]]:
    """The bars of a column that lead up to each joint from the floor or support below."""
    spans = [
        (*sorted((bar.start, bar.end), key=lambda joint: building.joints[joint].at[2]), number)
        for number, bar in enumerate(building.bars)
        if bar.role in COLUMNS
    ]
    heads: dict[int, list[int]] = {}
    for foot, head, number in sorted(spans, key=lambda span: building.joints[span[0]].at[2]):
        lower = heads.get(foot, []) if building.joints[foot].floor is None else []
        heads.setdefault(head, []).extend([number, *lower[:8]])
    return heads


def _braces_by_joint(building: Building) -> dict[int, list[int]]:
    braces = defaultdict(list)
    for number, bar in enumerate(building.bars):
        for joint in (bar.start, bar.end) if bar.role is Role.BRACE else ():
            braces[joint].append(number)
    return braces


def _beam_lines(building: Building) -> list[tuple[tuple[XY, XY], list[int]]]:
    """The beams of all storeys that lie end to end on one line in plan, with that line's ends."""
    stacks: dict[tuple[float, ...], list[int]] = defaultdict(list)
    for number, bar in enumerate(building.bars):
        if bar.role is Role.BEAM and plan.gap(*(ends := _ends(building, number))) > 1e-3:
            stacks[tuple(round(value, 2) for end in ends for value in end)].append(number)
    numbers = list(stacks.values())
    spans = [_ends(building, stack[0]) for stack in numbers]
    shapes = [shapely.LineString(span) for span in spans]
    links = [(i, j) for i, j in plan_pairs(shapes, shapes, IN_LINE).tolist() if _in_line(spans[i], spans[j])]
    lines = []
    for line in groups(range(len(spans)), links):
        start, end = max((spans[n] for n in line), key=lambda span: round(plan.gap(*span), 3))
        heading = plan.direction(start, end)
        places = [plan.along(start, heading, point) for n in line for point in spans[n]]
        ends = plan.step(start, heading, min(places)), plan.step(start, heading, max(places))
        lines.append((ends, [number for n in line for number in numbers[n]]))
    return lines


def _in_line(a: tuple[XY, XY], b: tuple[XY, XY]) -> bool:
    heading = plan.direction(*a)
    parallel = abs(plan.cross(heading, plan.direction(*b))) < 0.09
    return parallel and all(abs(plan.beside(a[0], heading, end)) < IN_LINE for end in b)
