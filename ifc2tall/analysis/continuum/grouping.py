"""The grouping of vertical lines into named bracing panels.

Lines that walls or braces connect form a body: a wall, a core or a braced bay. Lines and bodies that beams connect form
a framework. Each body is a panel, so is each framework, and a last panel takes the columns that have no beam.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from ifc2tall.analysis.continuum.columns import StoreyColumns
from ifc2tall.analysis.continuum.links import ShearLinks
from ifc2tall.analysis.continuum.storeys import ContinuumStoreys
from ifc2tall.common.components import component_labels
from ifc2tall.common.geometry import Ints


@dataclass(frozen=True, slots=True, eq=False)
class PanelGrouping:
    """The panels to which each vertical line adds its stiffness."""

    names: tuple[str, ...]  # of the panels: bodies, then frameworks, and last the individual columns
    body_count: int
    body_panel: Ints  # (lines,) the panel for its walls and braces; outside any body, its `frame_panel`
    frame_panel: Ints  # (lines,) the panel for its beams and its own bending


def group_lines(
    stack: ContinuumStoreys, columns: StoreyColumns, walls: ShearLinks, braces: ShearLinks, beams: ShearLinks
) -> PanelGrouping:
    """Find the bodies and frameworks, and name them."""
    line_count = stack.lines.max() + 1
    body_links = (walls + braces).lines
    on_edges = stack.walls.on_edges
    first_corners = stack.walls.corners[on_edges[:, 0], 0]
    corner_to_edge_joint = np.column_stack([first_corners, on_edges[:, 2]])
    within_bodies = np.concatenate([body_links, stack.lines[corner_to_edge_joint]])
    body_of_line = component_labels(line_count, within_bodies)
    framework_of_line = component_labels(line_count, np.concatenate([within_bodies, beams.lines]))

    # A single line is no body, and beams within one body make no framework.
    bodies = np.unique(body_of_line[body_links[:, 0]])
    joins_bodies = body_of_line[beams.lines[:, 0]] != body_of_line[beams.lines[:, 1]]
    frameworks = np.unique(framework_of_line[beams.lines[joins_bodies, 0]])

    has_walls = np.isin(bodies, body_of_line[walls.lines])
    has_columns = np.isin(frameworks, framework_of_line[columns.lines])
    kinds = np.where(has_walls, "Wall", "Braced bay").tolist()
    kinds += np.where(has_columns, "Frames", "Lintels").tolist()
    names = _number_panels(kinds, _core_names(stack, np.searchsorted(bodies, body_of_line)))

    panel_of_body = np.full(line_count, -1)
    panel_of_body[bodies] = np.arange(len(bodies))
    panel_of_framework = np.full(line_count, len(names))
    panel_of_framework[frameworks] = len(bodies) + np.arange(len(frameworks))
    body_panel = panel_of_body[body_of_line]
    frame_panel = panel_of_framework[framework_of_line]
    return PanelGrouping(
        names=(*names, "Individual columns"),
        body_count=len(bodies),
        body_panel=np.where(body_panel < 0, frame_panel, body_panel),
        frame_panel=frame_panel,
    )


def _core_names(stack: ContinuumStoreys, panel_of_line: Ints) -> dict[int, str]:
    """Return, for each panel that has cores, the name of the lowest that lies within the storeys."""
    building = stack.arrays.building
    mid_levels = stack.mid_levels
    names: dict[int, str] = {}
    for core in building.cores:
        if ((core.bottom < mid_levels) & (mid_levels < core.top)).any():
            joint = building.panels[core.panels[0]].top[0]
            names.setdefault(int(panel_of_line[stack.lines[joint]]), core.name)
    return names


def _number_panels(kinds: list[str], core_names: dict[int, str]) -> list[str]:
    """Return each panel's name: its core's, or its kind with a serial number."""
    counts: Counter[str] = Counter()
    names = []
    for panel, kind in enumerate(kinds):
        if panel in core_names:
            names.append(core_names[panel])
        else:
            counts[kind] += 1
            names.append(f"{kind} {counts[kind]}")
    return names
