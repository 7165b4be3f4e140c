"""Sorts the members that carry storey shear into frames, cores, walls, individual columns and the rest."""

from collections import Counter, defaultdict

import numpy as np

from ifc2tall.analysis.storeys.tree import StoreyTree
from ifc2tall.common.components import component_roots
from ifc2tall.common.geometry import Ints
from ifc2tall.model.building import COLUMNS
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.results.bracing import Bracing


def find_bracings(arrays: BuildingArrays, tree: StoreyTree) -> tuple[Bracing, ...]:
    """Return the parts that share the storey shear: the frames in the building's order, then cores, walls and bars."""
    building = arrays.building
    frames = [Bracing(frame.name, "frame", tuple(dict.fromkeys(frame.bars))) for frame in building.frames]
    core_panels: dict[str, list[int]] = defaultdict(list)
    for core in building.cores:
        core_panels[core.name] += core.panels
    cores = [Bracing(name, "core", panels=tuple(dict.fromkeys(panels))) for name, panels in core_panels.items()]
    walls = _plane_walls(arrays, [panel for core in cores for panel in core.panels])
    bracings = [*frames, *cores, *walls]

    unframed = np.ones(len(building.bars), dtype=bool)
    unframed[[bar for frame in frames for bar in frame.bars]] = False
    is_column = arrays.bars.has_role(*COLUMNS)
    is_cut = np.isin(np.arange(len(building.bars)), tree.cuts[:, 1])
    columns = np.flatnonzero(unframed & is_column).tolist()
    others = np.flatnonzero(unframed & ~is_column & is_cut).tolist()
    if columns:
        bracings.append(Bracing("Individual columns", "columns", tuple(columns)))
    if others:
        bracings.append(Bracing("Other members", "other", tuple(others)))
    return tuple(bracings)


def _plane_walls(arrays: BuildingArrays, in_cores: list[int]) -> list[Bracing]:
    """Return the walls outside the cores. Each keeps its panels' name if they all have it and no other wall has."""
    walls = _connected_panels(arrays, np.setdiff1d(np.arange(len(arrays.panel_joints)), in_cores))
    panels = arrays.building.panels
    wall_names = [{panels[panel].name for panel in wall} for wall in walls]
    uses = Counter(name for names in wall_names for name in names)
    bracings = []
    for number, (wall, names) in enumerate(zip(walls, wall_names, strict=True), 1):
        name = min(names)
        if not name or len(names) > 1 or uses[name] > 1:
            name = f"Wall {number}"
        bracings.append(Bracing(name, "wall", panels=tuple(wall)))
    return bracings


def _connected_panels(arrays: BuildingArrays, panels: Ints) -> list[list[int]]:
    """Group the `panels` that share joints, at their corners or on their edges."""
    at_corners = np.column_stack([panels.repeat(4), arrays.panel_joints[panels].ravel()])
    on_edges = arrays.edge_joints[np.isin(arrays.edge_joints[:, 0], panels)]
    owners, joints = np.vstack([at_corners, on_edges[:, ::2]]).T
    # The nodes of the graph are all the panels, and then all the joints.
    count = len(arrays.panel_joints)
    roots = component_roots(count + len(arrays.points), np.column_stack([owners, count + joints]))
    groups = defaultdict(list)
    for panel, root in zip(panels.tolist(), roots[panels].tolist(), strict=True):
        groups[root].append(panel)
    return list(groups.values())
