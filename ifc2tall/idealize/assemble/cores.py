"""Wall panels that touch form one section. A plane one is a wall; any other is a core with sectorial properties."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ifc2tall.common.geometry import XY
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import nearest_points
from ifc2tall.idealize.geometry.pairs import groups
from ifc2tall.model.building import Building, Core, CoreSection, Role, WallPanel
from tallsolver.thin_walled import thin_walled_section

SAME = 0.003  # corners that move less from storey to storey leave the section as it is


@dataclass(eq=False)
class _Storey:
    """One group of panels between two levels."""

    panels: list[int]
    bottom: float
    top: float
    corners: list[XY]
    walls: list[tuple[int, int, float]]
    name: str = ""


def with_cores(building: Building) -> Building:
    """The building with its cores found, and each panel's role set to match."""
    storeys = [storey for storey in _storeys(building) if not _is_plane(storey)]
    ranges = _ranges(storeys, building.panels)
    cores = tuple(
        Core(run[0].name, run[0].bottom, run[-1].top, _section(run[0]), tuple(n for s in run for n in s.panels))
        for run in ranges
    )
    in_cores = {number for core in cores for number in core.panels}
    panels = (replace(panel, role=Role.CORE if n in in_cores else Role.WALL) for n, panel in enumerate(building.panels))
    return replace(building, panels=tuple(panels), cores=cores)


def _storeys(building: Building) -> list[_Storey]:
    """Lowest first. Panels touch where a top corner of one is a joint of the other's top edge."""
    panels = building.panels
    spans = [tuple(round(building.joints[edge[0]].at[2], 3) for edge in (p.bottom, p.top)) for p in panels]
    owners: dict[int, list[int]] = defaultdict(list)
    for number, panel in enumerate(panels):
        for joint in panel.top:
            owners[joint].append(number)
    links = [
        (number, other)
        for number, panel in enumerate(panels)
        for joint in (*panel.top, *panel.on_top)
        for other in owners.get(joint, [])
        if spans[other] == spans[number]
    ]
    storeys = [_outline(group, building) for group in groups(range(len(panels)), links)]
    return sorted(storeys, key=lambda storey: round(storey.bottom, 3))


def _outline(group: list[int], building: Building) -> _Storey:
    panels = [building.panels[number] for number in group]
    numbers = {joint: n for n, joint in enumerate(dict.fromkeys(joint for panel in panels for joint in panel.top))}
    corners = [building.joints[joint].at[:2] for joint in numbers]
    walls = []
    for panel in panels:
        on_line = [numbers[joint] for joint in (*panel.top, *panel.on_top) if joint in numbers]
        start, heading = corners[on_line[0]], plan.direction(corners[on_line[0]], corners[on_line[1]])
        in_order = sorted((plan.along(start, heading, corners[n]), n) for n in on_line)
        walls += [(i, j, panel.thickness) for (_, i), (_, j) in pairwise(in_order)]
    bottom, top = (building.joints[edge[0]].at[2] for edge in (panels[0].bottom, panels[0].top))
    return _Storey(group, bottom, top, corners, walls)


def _is_plane(storey: _Storey) -> bool:
    """Whether the centre lines stay within the thickness of one straight wall."""
    centred = np.array(storey.corners) - np.mean(storey.corners, axis=0)
    across = centred @ np.linalg.eigh(centred.T @ centred)[1][:, 0]
    return bool(np.ptp(across) <= max(thickness for _, _, thickness in storey.walls) / 2)


def _ranges(storeys: list[_Storey], panels: Sequence[WallPanel]) -> list[list[_Storey]]:
    """A storey is named as the core on which it mostly stands, and extends its range if the section is the same."""
    under: dict[int, list[_Storey]] = {}
    continued: set[_Storey] = set()
    ranges: list[list[_Storey]] = []
    names = 0
    for storey in storeys:
        feet = (joint for n in storey.panels for joint in (*panels[n].bottom, *panels[n].on_bottom))
        below = {id(under[joint]): under[joint] for joint in feet if joint in under}
        votes = Counter(id(under[j]) for n in storey.panels for j in panels[n].bottom if j in under)
        free = [run for run in below.values() if run[-1] not in continued and run[-1].top <= storey.bottom + SAME]
        run = max(free, key=lambda run: votes[id(run)], default=None)
        if run is None:
            names += 1
            storey.name = f"Core {names}"
        else:
            storey.name = run[-1].name
            continued.add(run[-1])
        if run is None or not _is_same(run[-1], storey):
            ranges.append(run := [])
        run.append(storey)
        under.update((joint, run) for n in storey.panels for joint in (*panels[n].top, *panels[n].on_top))
    return ranges


def _is_same(a: _Storey, b: _Storey) -> bool:
    if (len(a.corners), len(a.walls)) != (len(b.corners), len(b.walls)):
        return False
    twin = nearest_points(b.corners, a.corners, SAME)
    if len(twin) < len(b.corners):
        return False
    walls_a = {(frozenset((i, j)), round(thickness, 3)) for i, j, thickness in a.walls}
    walls_b = {(frozenset((twin[i], twin[j])), round(thickness, 3)) for i, j, thickness in b.walls}
    return walls_a == walls_b


def _section(storey: _Storey) -> CoreSection:
    found = thin_walled_section(np.array(storey.corners), storey.walls)
    return CoreSection(
        found.area,
        found.centroid,
        found.shear_centre,
        found.principal_angle,
        found.inertias,
        found.torsion_constant,
        found.warping_constant,
        tuple(storey.corners),
        found.sectorial,
        tuple(storey.walls),
    )
