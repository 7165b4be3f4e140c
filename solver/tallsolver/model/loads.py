"""Load cases, as arrays. Forces and moments are in world axes."""

# ruff: noqa: RUF009
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from tallsolver.arrays import Floats, Ints, conform, default


@dataclass(frozen=True, eq=False)
class LineLoads:
    """Loads that vary linearly over a stretch of a bar. A bar may have any number."""

    bars: Ints = default(())  # (loads,)
    stretches: Floats = default((0.0, 1.0))  # (loads, 2): from and to, as shares of the length of the bar's axis
    forces: Floats = default(0.0)  # (loads, 2, 3): for each unit of the axis' length, at both ends of the stretch

    def __post_init__(self) -> None:
        conform(self, int, bars=())
        conform(self, float, len(self.bars), stretches=(2,), forces=(2, 3))


@dataclass(frozen=True, eq=False)
class PointLoads:
    """Forces and moments at points of bars."""

    bars: Ints = default(())  # (loads,)
    at: Floats = default(0.5)  # (loads,): as a share of the length of the bar's axis
    forces: Floats = default(0.0)  # (loads, 6): fx, fy, fz, mx, my, mz

    def __post_init__(self) -> None:
        conform(self, int, bars=())
        conform(self, float, len(self.bars), at=(), forces=(6,))


@dataclass(frozen=True, eq=False)
class LoadCase:
    """One load case. An array that is left empty stands for zeros."""

    on_floors: Floats = default(())  # (floors, 3): fx, fy, mz at the floor's centre
    on_joints: Floats = default(())  # (joints, 6): fx, fy, fz, mx, my, mz
    line_loads: LineLoads = field(default_factory=LineLoads)
    point_loads: PointLoads = field(default_factory=PointLoads)
    settlements: Floats = default(())  # (supports, 6): the ground's displacement under each support or its springs
    # Temperature, as the strain α·ΔT that a member would take if it were free.
    bar_strains: Floats = default(())  # (bars, 3): on the axis, and its gradients along local y and z
    panel_strains: Floats = default(())  # (panels,): vertical
    core_strains: Floats = default(())  # (cores,): vertical

    def __post_init__(self) -> None:
        conform(self, float, on_floors=(3,), on_joints=(6,), settlements=(6,))
        conform(self, float, bar_strains=(3,), panel_strains=(), core_strains=())


def with_vertical_parts(cases: Sequence[LoadCase]) -> tuple[list[LoadCase], Floats]:
    """The cases, followed by the vertical forces of those that hold other loads too.

    Also gives the (given cases, all cases) matrix that picks the vertical part of each.
    """
    extended, picks = list(cases), np.zeros((len(cases), 2 * len(cases)))
    down = np.array([0.0, 0.0, 1.0, 0.0, 0.0, 0.0])
    for index, case in enumerate(cases):
        lines, points = case.line_loads, case.point_loads
        if not (case.on_joints[:, 2].any() or lines.forces[:, :, 2].any() or points.forces[:, 2].any()):
            continue
        lateral = case.on_floors, case.on_joints[:, [0, 1, 5]], lines.forces[:, :, :2], points.forces[:, [0, 1, 5]]
        imposed = case.settlements, case.bar_strains, case.panel_strains, case.core_strains
        if any(values.any() for values in (*lateral, *imposed)):
            picks[index, len(extended)] = 1.0
            lines, points = replace(lines, forces=lines.forces * down[:3]), replace(points, forces=points.forces * down)
            extended.append(LoadCase(on_joints=case.on_joints * down, line_loads=lines, point_loads=points))
        else:
            picks[index, index] = 1.0
    return extended, picks[:, : len(extended)]
