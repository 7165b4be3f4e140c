"""Warn where plane panels model a curved wall badly: at its lintels, and where it comes in very short pieces."""

import math
from collections import defaultdict

import numpy as np

from ifc2tall.common.geometry import XY
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import close_points
from ifc2tall.model.building import Building, Role, WallPanel

MAX_FACET_WIDTH_M = 1.493  # a wider panel takes a lintel's moment by itself
# Between these angles two panels follow a curve. Below they are in line, and above they make a corner.
MIN_BEND_SINE = math.sin(math.radians(2))
MAX_BEND_SINE = math.sin(math.radians(35))

MAX_FRAGMENT_WIDTH_TO_THICKNESS = 1.97
MAX_FRAGMENT_GAP_TO_THICKNESS = 1.53
MIN_FRAGMENTS = 8  # at one level; fewer may really be posts

PanelsByJoint = dict[int, list[WallPanel]]  # the panels that have each joint for a top corner


def warn_of_curved_walls(building: Building, notes: Notes) -> None:
    """Warn of lintels in curved walls, and of walls in pieces too short to be joined."""
    panels_at: PanelsByJoint = defaultdict(list)
    for panel in building.panels:
        for joint in panel.top:
            panels_at[joint].append(panel)
    _warn_of_lintels(building, panels_at, notes)
    _warn_of_fragments(building, panels_at, notes)


def _warn_of_lintels(building: Building, panels_at: PanelsByJoint, notes: Notes) -> None:
    """Warn of coupling beams that end on a facet of a curved wall."""
    lintels = []
    for bar in building.bars:
        if bar.role is Role.COUPLING_BEAM:
            panels = panels_at[bar.start] + panels_at[bar.end]
            if any(_is_facet(building, panel, panels_at) for panel in panels):
                lintels.append(bar)
    if lintels:
        message = (
            "Lintels in curved walls couple less here than they really do. A round core with doors can sway a sixth "
            "more, and twist two fifths more, than a shell model of it. Check it with shells if that decides."
        )
        notes.warn("curved-lintels", message, (guid for bar in lintels for guid in bar.guids))


def _is_facet(building: Building, panel: WallPanel, panels_at: PanelsByJoint) -> bool:
    """Return whether a panel is narrow, and the wall bends twice soon after it. One kink alone is no curve."""
    if _width(building, panel) >= MAX_FACET_WIDTH_M:
        return False
    for neighbour in _bent_neighbours(building, panel, panels_at):
        is_narrow = _width(building, neighbour) < MAX_FACET_WIDTH_M
        if is_narrow and len(_bent_neighbours(building, neighbour, panels_at)) > 1:
            return True
    return False


def _bent_neighbours(building: Building, panel: WallPanel, panels_at: PanelsByJoint) -> list[WallPanel]:
    """Return the panels that share a top corner with this one, and meet it at a gentle bend."""
    heading = _heading(building, panel)
    neighbours = []
    for joint in panel.top:
        for other in panels_at[joint]:
            if MIN_BEND_SINE < plan.sine_between(heading, _heading(building, other)) < MAX_BEND_SINE:
                neighbours.append(other)
    return neighbours


def _warn_of_fragments(building: Building, panels_at: PanelsByJoint, notes: Notes) -> None:
    """Warn of many short panels that stand close together but are not joined.

    A piece that is shorter than it is thick does not tell which way its wall runs, and so stands alone.
    """
    by_level: dict[float, list[WallPanel]] = defaultdict(list)
    for panel in building.panels:
        is_short = _width(building, panel) < MAX_FRAGMENT_WIDTH_TO_THICKNESS * panel.thickness
        if is_short and all(len(panels_at[joint]) == 1 for joint in panel.top):
            level = building.joints[panel.top[0]].at[2]
            by_level[level].append(panel)
    fragments = []
    for panels in by_level.values():
        if len(panels) >= MIN_FRAGMENTS:
            fragments += _crowded_panels(building, panels)
    if len(fragments) >= MIN_FRAGMENTS:
        message = (
            "Walls are modelled in pieces too short to be joined, and count as separate posts: "
            f"{pluralize(len(fragments), 'piece')}. Export each wall as one element, or in longer segments."
        )
        notes.warn("wall-fragments", message, (guid for panel in fragments for guid in panel.guids), doubt=True)


def _crowded_panels(building: Building, panels: list[WallPanel]) -> list[WallPanel]:
    """Return the panels whose first corner is near a corner of another."""
    corners = [building.joints[joint].at[:2] for panel in panels for joint in panel.top]
    reaches = np.array([MAX_FRAGMENT_GAP_TO_THICKNESS * panel.thickness for panel in panels])
    indices, near_corners, gaps = close_points(corners[::2], corners, reaches.max())
    is_near_other = (near_corners // 2 != indices) & (gaps <= reaches[indices])
    return [panels[index] for index in np.unique(indices[is_near_other]).tolist()]


def _width(building: Building, panel: WallPanel) -> float:
    """Return a panel's length in plan."""
    start, end = panel.top
    return plan.gap(building.joints[start].at, building.joints[end].at)


def _heading(building: Building, panel: WallPanel) -> XY:
    """Return the unit vector along a panel in plan."""
    start, end = panel.top
    return plan.direction(building.joints[start].at, building.joints[end].at)
