"""Where plane panels serve a curved wall badly."""

import math
from collections import defaultdict

import numpy as np

from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import close_points
from ifc2tall.model.building import Building, Role, WallPanel

FACET = 1.5  # m: a wider panel takes a lintel's moment by itself
GENTLE = math.sin(math.radians(2)), math.sin(math.radians(35))
FRAGMENTS = 8  # at one level


def warn_of_curved_walls(building: Building, notes: Notes) -> None:
    at_head: dict[int, list[WallPanel]] = defaultdict(list)
    for panel in building.panels:
        for joint in panel.top:
            at_head[joint].append(panel)
    _warn_of_lintels(building, at_head, notes)
    _warn_of_fragments(building, at_head, notes)


def _warn_of_lintels(building: Building, at_head: dict[int, list[WallPanel]], notes: Notes) -> None:
    def onward(panel: WallPanel) -> list[WallPanel]:
        heading, others = _heading(building, panel), (other for joint in panel.top for other in at_head[joint])
        return [
            other for other in others if GENTLE[0] < abs(plan.cross(heading, _heading(building, other))) < GENTLE[1]
        ]

    def is_facet(panel: WallPanel) -> bool:
        """Whether the wall bends twice soon after this panel. One kink alone is no curve."""
        is_narrow = _width(building, panel) < FACET
        return is_narrow and any(_width(building, other) < FACET and len(onward(other)) > 1 for other in onward(panel))

    lintels = [
        bar
        for bar in building.bars
        if bar.role is Role.COUPLING_BEAM and any(is_facet(p) for n in (bar.start, bar.end) for p in at_head[n])
    ]
    if lintels:
        message = (
            "Lintels in curved walls couple less here than they really do. A round core with doors can sway a sixth "
            "more, and twist two fifths more, than a shell model of it. Check it with shells if that decides."
        )
        notes.warn("curved-lintels", message, (guid for bar in lintels for guid in bar.guids))


def _warn_of_fragments(building: Building, at_head: dict[int, list[WallPanel]], notes: Notes) -> None:
    """A piece that is shorter than it is thick does not tell which way its wall runs, and stands alone."""
    by_level: dict[float, list[WallPanel]] = defaultdict(list)
    for panel in building.panels:
        if _width(building, panel) < 2 * panel.thickness and all(len(at_head[joint]) == 1 for joint in panel.top):
            by_level[building.joints[panel.top[0]].at[2]].append(panel)
    crowded = [
        panel for panels in by_level.values() if len(panels) >= FRAGMENTS for panel in _touching(building, panels)
    ]
    if len(crowded) >= FRAGMENTS:
        message = (
            "Walls are modelled in pieces too short to be joined, and count as separate posts: "
            f"{pluralize(len(crowded), 'piece')}. Export each wall as one element, or in longer segments."
        )
        notes.warn("wall-fragments", message, (guid for panel in crowded for guid in panel.guids), doubt=True)


def _touching(building: Building, panels: list[WallPanel]) -> list[WallPanel]:
    """Those whose first corner is near a corner of another."""
    corners = [building.joints[joint].at[:2] for panel in panels for joint in panel.top]
    reaches = np.array([1.5 * panel.thickness for panel in panels])
    panel, corner, gaps = close_points(corners[::2], corners, reaches.max())
    return [panels[n] for n in sorted(set(panel[(corner // 2 != panel) & (gaps <= reaches[panel])].tolist()))]


def _width(building: Building, panel: WallPanel) -> float:
    return plan.gap(*(building.joints[joint].at for joint in panel.top))


def _heading(building: Building, panel: WallPanel) -> plan.Place:
    return plan.direction(*(building.joints[joint].at for joint in panel.top))
