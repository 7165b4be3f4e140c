"""Sorts the members that carry storey shear into frames, cores, walls, individual columns and the rest."""

from collections import Counter, defaultdict

import numpy as np

from ifc2tall.analysis.storeys.stack import StoreyTree
from ifc2tall.common.components import component_roots
from ifc2tall.model.building import COLUMNS
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.results.bracing import Bracing


def find_bracings(layout: BuildingArrays, stack: StoreyTree) -> tuple[Bracing, ...]:
    building = layout.building
    frames = [Bracing(frame.name, "frame", tuple(dict.fromkeys(frame.bars))) for frame in building.frames]
    of_cores: dict[str, list[int]] = defaultdict(list)
    for core in building.cores:
        of_cores[core.name] += core.panels
    cores = [Bracing(name, "core", panels=tuple(dict.fromkeys(panels))) for name, panels in of_cores.items()]
    walls = _walls(layout, [panel for core in cores for panel in core.panels])

    unframed = np.ones(len(building.bars), dtype=bool)
    unframed[[bar for frame in frames for bar in frame.bars]] = False
    is_column = layout.bars.are(*COLUMNS)
    is_cut = np.isin(np.arange(len(building.bars)), stack.cuts[:, 1])
    rest = (
        Bracing("Individual columns", "columns", tuple(np.flatnonzero(unframed & is_column).tolist())),
        Bracing("Other members", "other", tuple(np.flatnonzero(unframed & ~is_column & is_cut).tolist())),
    )
    return (*frames, *cores, *walls, *(bracing for bracing in rest if bracing.bars))


def _walls(layout: BuildingArrays, in_cores: list[int]) -> list[Bracing]:
    """Panels that share joints are one wall. It keeps their name if they all have it and no other wall has."""
    panels = np.setdiff1d(np.arange(len(layout.panel_joints)), in_cores)
    riders = layout.edge_joints[np.isin(layout.edge_joints[:, 0], panels)]
    owners, joints = np.vstack(
        [np.column_stack([panels.repeat(4), layout.panel_joints[panels].ravel()]), riders[:, ::2]]
    ).T
    count = len(layout.panel_joints)
    firsts = component_roots(count + len(layout.points), np.column_stack([owners, count + joints]))
    walls = defaultdict(list)
    for panel, wall in zip(panels.tolist(), firsts[panels].tolist(), strict=True):
        walls[wall].append(panel)
    names = [{layout.building.panels[panel].name for panel in own} for own in walls.values()]
    uses = Counter(name for own in names for name in own)
    return [
        Bracing(min(own) if len(own) == uses[min(own)] == 1 and min(own) else f"Wall {number}", "wall", (), tuple(wall))
        for number, (own, wall) in enumerate(zip(names, walls.values(), strict=True), 1)
    ]
