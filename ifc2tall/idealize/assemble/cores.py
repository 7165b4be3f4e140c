"""Find the cores among the wall panels, and their thin-walled section properties.

The panels of a storey that touch form one section. A plane one is a wall. Any other is a core, which is reported for
each range of storeys in which its section stays the same.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ifc2tall.common.geometry import XY
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import nearest_points
from ifc2tall.idealize.geometry.pairs import connected_groups
from ifc2tall.model.building import Building, Core, CoreSection, Role, WallPanel
from tallsolver.thin_walled import thin_walled_section

SAME_CORNER_M = 0.0043  # corners that move less from storey to storey leave the section as it is
MAX_PLANE_OFFSET_TO_THICKNESS = 0.53  # between the centre lines of one plane wall


@dataclass(eq=False)
class _PanelGroup:
    """Wall panels that touch, between two levels, with the centre lines of their section."""

    panels: list[int]
    bottom: float
    top: float
    corners: list[XY]
    walls: list[tuple[int, int, float]]  # the indices of two corners, and the thickness between them in m
    name: str = ""  # of the core to which it belongs


def with_cores(building: Building) -> Building:
    """Return the building with its cores found, and each panel's role set to core or wall."""
    groups = [group for group in _group_panels(building) if not _is_plane(group)]
    cores = []
    for stack in _stack_groups(groups, building.panels):
        lowest = stack[0]
        indices = tuple(index for group in stack for index in group.panels)
        cores.append(Core(lowest.name, lowest.bottom, stack[-1].top, _core_section(lowest), indices))
    in_cores = {index for core in cores for index in core.panels}
    panels = []
    for index, panel in enumerate(building.panels):
        role = Role.CORE if index in in_cores else Role.WALL
        panels.append(replace(panel, role=role))
    return replace(building, panels=tuple(panels), cores=tuple(cores))


def _group_panels(building: Building) -> list[_PanelGroup]:
    """Return the groups of touching panels, lowest first.

    Panels between the same two levels touch where a top corner of one is a joint of the other's top edge.
    """
    panels = building.panels
    levels = []
    panels_at: dict[int, list[int]] = defaultdict(list)  # by top corner
    for index, panel in enumerate(panels):
        bottom, top = _elevations(panel, building)
        levels.append((round(bottom, 3), round(top, 3)))
        for joint in panel.top:
            panels_at[joint].append(index)
    links = []
    for index, panel in enumerate(panels):
        for joint in (*panel.top, *panel.on_top):
            links += [(index, other) for other in panels_at.get(joint, []) if levels[other] == levels[index]]
    groups = [_make_group(indices, building) for indices in connected_groups(range(len(panels)), links)]
    return sorted(groups, key=lambda group: round(group.bottom, 3))


def _elevations(panel: WallPanel, building: Building) -> tuple[float, float]:
    """Return the elevations of a panel's bottom and top."""
    bottom = building.joints[panel.bottom[0]]
    top = building.joints[panel.top[0]]
    return bottom.at[2], top.at[2]


def _make_group(indices: list[int], building: Building) -> _PanelGroup:
    """Return the panels with these indices as a group. A panel's centre line is divided where others meet it."""
    panels = [building.panels[index] for index in indices]
    corner_joints = dict.fromkeys(joint for panel in panels for joint in panel.top)
    corner_of = {joint: corner for corner, joint in enumerate(corner_joints)}
    corners = [building.joints[joint].at[:2] for joint in corner_joints]
    walls = []
    for panel in panels:
        start, end = (corner_of[joint] for joint in panel.top)
        tied = [corner_of[joint] for joint in panel.on_top if joint in corner_of]
        walls += [(i, j, panel.thickness) for i, j in _centre_line(start, end, tied, corners)]
    bottom, top = _elevations(panels[0], building)
    return _PanelGroup(indices, bottom, top, corners, walls)


def _centre_line(start: int, end: int, tied: list[int], corners: list[XY]) -> list[tuple[int, int]]:
    """Return a panel's centre line as pairs of corners, with the corners of the other panels that are tied to it.

    Those on the line divide it. One that lies beside an end, or beyond it, is linked to that end.
    """
    heading = plan.direction(corners[start], corners[end])
    length = plan.gap(corners[start], corners[end])
    on_line = [(0.0, start), (length, end)]
    at_ends = []
    for corner in tied:
        distance = plan.along(corners[start], heading, corners[corner])
        offset = abs(plan.offset(corners[start], heading, corners[corner]))
        if min(distance, length - distance) > 2 * offset:
            on_line.append((distance, corner))
        else:
            at_ends.append((start if distance < length / 2 else end, corner))
    return [(i, j) for (_, i), (_, j) in pairwise(sorted(on_line))] + at_ends


def _is_plane(group: _PanelGroup) -> bool:
    """Return whether a group's centre lines stay within the thickness of one straight wall."""
    centred = np.array(group.corners) - np.mean(group.corners, axis=0)
    _, principal_axes = np.linalg.eigh(centred.T @ centred)
    offsets = centred @ principal_axes[:, 0]  # from the line of best fit
    max_thickness = max(thickness for _, _, thickness in group.walls)
    return bool(np.ptp(offsets) <= MAX_PLANE_OFFSET_TO_THICKNESS * max_thickness)


def _stack_groups(groups: list[_PanelGroup], panels: Sequence[WallPanel]) -> list[list[_PanelGroup]]:
    """Name the groups, given lowest first, and gather them into stacks of one section.

    A group takes the name of the core on which it mostly stands, and extends that stack if its section is the same.
    """
    stacks: list[list[_PanelGroup]] = []
    stack_under: dict[int, int] = {}  # for each joint at the top of a group, the index of that group's stack
    continued: set[_PanelGroup] = set()  # each group passes its name to one other at most
    core_count = 0
    for group in groups:
        group_panels = [panels[index] for index in group.panels]
        feet = [joint for panel in group_panels for joint in (*panel.bottom, *panel.on_bottom)]
        corners = [joint for panel in group_panels for joint in panel.bottom]
        votes = Counter(stack_under[joint] for joint in corners if joint in stack_under)
        candidates = []
        for index in dict.fromkeys(stack_under[joint] for joint in feet if joint in stack_under):
            highest = stacks[index][-1]
            if highest not in continued and highest.top <= group.bottom + SAME_CORNER_M:
                candidates.append(index)

        stack = len(stacks)  # a new one, unless it continues another
        if candidates:
            best = max(candidates, key=votes.__getitem__)
            below = stacks[best][-1]
            group.name = below.name
            continued.add(below)
            if _have_same_section(below, group):
                stack = best
        else:
            core_count += 1
            group.name = f"Core {core_count}"
        if stack == len(stacks):
            stacks.append([])
        stacks[stack].append(group)
        for panel in group_panels:
            stack_under.update(dict.fromkeys((*panel.top, *panel.on_top), stack))
    return stacks


def _have_same_section(a: _PanelGroup, b: _PanelGroup) -> bool:
    """Return whether two groups have the same corners, and walls of the same thickness between them."""
    if len(a.corners) != len(b.corners) or len(a.walls) != len(b.walls):
        return False
    in_a = nearest_points(b.corners, a.corners, SAME_CORNER_M)  # for each corner of b
    if len(in_a) < len(b.corners):
        return False
    walls_a = {(frozenset((i, j)), round(thickness, 3)) for i, j, thickness in a.walls}
    walls_b = {(frozenset((in_a[i], in_a[j])), round(thickness, 3)) for i, j, thickness in b.walls}
    return walls_a == walls_b


def _core_section(group: _PanelGroup) -> CoreSection:
    """Return the sectorial properties of a group's section."""
    section = thin_walled_section(np.array(group.corners), group.walls)
    return CoreSection(
        area=section.area,
        centroid=section.centroid,
        shear_centre=section.shear_centre,
        principal_angle=section.principal_angle,
        inertias=section.inertias,
        torsion_constant=section.torsion_constant,
        warping_constant=section.warping_constant,
        corners=tuple(group.corners),
        sectorial=section.sectorial,
        walls=tuple(group.walls),
    )
