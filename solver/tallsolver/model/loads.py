"""Load cases, as arrays. Forces and moments are in world axes."""

# ruff: noqa: RUF009
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from tallsolver.arrays import Floats, Ints, coerce_fields, default


@dataclass(frozen=True, eq=False)
class LineLoads:
    """Distributed loads, each of which varies linearly over a stretch of a bar. A bar may have any number.

    A value that is the same for all loads may be given once.

    Attributes:
        bars: (loads,): the index of the loaded bar.
        stretches: (loads, 2): from and to, as shares of the length of the bar's axis. By default, all of it.
        forces: (loads, 2, 3): fx, fy and fz in world axes, for each unit of the axis' length, at both ends of the
            stretch.
    """

    bars: Ints = default(())
    stretches: Floats = default((0.0, 1.0))
    forces: Floats = default(0.0)

    def __post_init__(self) -> None:
        coerce_fields(self, int, bars=())
        coerce_fields(self, float, len(self.bars), stretches=(2,), forces=(2, 3))


@dataclass(frozen=True, eq=False)
class PointLoads:
    """Forces and moments at points of bars. A value that is the same for all loads may be given once.

    Attributes:
        bars: (loads,): the index of the loaded bar.
        at: (loads,): the position, as a share of the length of the bar's axis. By default, the middle.
        forces: (loads, 6): fx, fy, fz, mx, my and mz, in world axes.
    """

    bars: Ints = default(())
    at: Floats = default(0.5)
    forces: Floats = default(0.0)

    def __post_init__(self) -> None:
        coerce_fields(self, int, bars=())
        coerce_fields(self, float, len(self.bars), at=(), forces=(6,))


@dataclass(frozen=True, eq=False)
class LoadCase:
    """One load case, in world axes. An array that is left empty stands for zeros.

    Temperature and shrinkage are given as the strain, such as α·ΔT, that a member would take if it were free.

    Attributes:
        on_floors: (floors, 3): fx, fy and mz at each floor's centre.
        on_joints: (joints, 6): fx, fy, fz, mx, my and mz.
        line_loads: Distributed loads on bars.
        point_loads: Concentrated loads on bars.
        settlements: (supports, 6): the ground's displacement under each support or its springs.
        bar_strains: (bars, 3): the free strain on the axis, and its gradients along local y and z.
        panel_strains: (panels,): the free vertical strain.
        core_strains: (cores,): the free vertical strain.
    """

    on_floors: Floats = default(())
    on_joints: Floats = default(())
    line_loads: LineLoads = field(default_factory=LineLoads)
    point_loads: PointLoads = field(default_factory=PointLoads)
    settlements: Floats = default(())
    bar_strains: Floats = default(())
    panel_strains: Floats = default(())
    core_strains: Floats = default(())

    def __post_init__(self) -> None:
        coerce_fields(self, float, on_floors=(3,), on_joints=(6,), settlements=(6,))
        coerce_fields(self, float, bar_strains=(3,), panel_strains=(), core_strains=())


def append_vertical_parts(cases: Sequence[LoadCase]) -> tuple[list[LoadCase], Floats]:
    """Add a case of the vertical forces alone for each case that holds other loads too.

    The critical load factor applies to the vertical forces only.

    Returns:
        The given cases followed by the new ones, and the (given cases, all cases) matrix that picks the vertical part
        of each.
    """
    all_cases = list(cases)
    vertical_parts = np.zeros((len(cases), 2 * len(cases)))
    for index, case in enumerate(cases):
        if not _has_vertical_forces(case):
            continue
        if _has_other_actions(case):
            vertical_parts[index, len(all_cases)] = 1.0
            all_cases.append(_vertical_part(case))
        else:
            vertical_parts[index, index] = 1.0
    return all_cases, vertical_parts[:, : len(all_cases)]


def _has_vertical_forces(case: LoadCase) -> bool:
    """Return whether any force of the case has a vertical component."""
    components = (case.on_joints[:, 2], case.line_loads.forces[:, :, 2], case.point_loads.forces[:, 2])
    return any(values.any() for values in components)


def _has_other_actions(case: LoadCase) -> bool:
    """Return whether the case has horizontal forces, moments about z, settlements or free strains."""
    actions = (
        case.on_floors,
        case.on_joints[:, [0, 1, 5]],
        case.line_loads.forces[:, :, :2],
        case.point_loads.forces[:, [0, 1, 5]],
        case.settlements,
        case.bar_strains,
        case.panel_strains,
        case.core_strains,
    )
    return any(values.any() for values in actions)


def _vertical_part(case: LoadCase) -> LoadCase:
    """Return a case that holds only the vertical forces of this one."""
    only_fz = np.array([0.0, 0.0, 1.0, 0.0, 0.0, 0.0])
    return LoadCase(
        on_joints=case.on_joints * only_fz,
        line_loads=replace(case.line_loads, forces=case.line_loads.forces * only_fz[:3]),
        point_loads=replace(case.point_loads, forces=case.point_loads.forces * only_fz),
    )
