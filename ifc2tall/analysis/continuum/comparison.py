"""The continuum's periods, top sways and critical load, each beside that of the discrete analysis.

The continuum alone chooses which combinations are compared, so a wrong discrete result cannot steer the choice.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ifc2tall.analysis.arrays.joint_forces import joint_forces
from ifc2tall.analysis.continuum.loads import floor_weights, lateral_forces
from ifc2tall.analysis.continuum.storeys import ContinuumStoreys
from ifc2tall.common.geometry import Floats
from ifc2tall.model.load_arrays import LoadCaseArrays
from ifc2tall.model.results.analysis import Combination, Mode
from ifc2tall.model.results.continuum import Comparison
from tallsolver import Solution
from tallsolver.continuum import Load, Tower

# The shares by which the larger figure may exceed the smaller.
PERIOD_TOLERANCE = 0.15  # a period goes with the square root of the stiffness
SWAY_TOLERANCE = 0.3
CRITICAL_LOAD_TOLERANCE = 0.5  # it also depends on single storeys and on P-δ in members

COMPARED_MODES = 3  # higher ones are waves a few storeys long
_MIN_GLOBAL_BUCKLING_SWAY = 0.3  # of a buckled shape: if no floor moves that far, a single member buckles
_MIN_GLOBAL_MODE_MASS_RATIO = 0.02  # a mode that moves less of the mass is that of some small part


@dataclass(frozen=True, slots=True, eq=False)
class ContinuumLoading:
    """The analysis's load cases and combinations, in the form that the continuum takes."""

    combinations: Sequence[Combination]
    factors: Floats  # (combinations, cases)
    lateral: Floats  # (cases, storeys, 3) fx and fy in N, and the torque about the storeys' origin in N·m
    weights: Floats  # (cases, joints) downward, in N


def continuum_loading(
    stack: ContinuumStoreys, centres: Floats, cases: Sequence[LoadCaseArrays], combinations: Sequence[Combination]
) -> ContinuumLoading:
    """Split each load case into lateral forces on the floors and weights on the joints."""
    factors = []
    for combination in combinations:
        factors.append([combination.factors.get(case.name, 0.0) for case in cases])
    on_joints = [joint_forces(stack.arrays, case) for case in cases]
    lateral = []
    for case, forces in zip(cases, on_joints, strict=True):
        lateral.append(lateral_forces(stack, centres, case.on_floors, forces[:, :2]))
    return ContinuumLoading(combinations, np.array(factors), np.array(lateral), -np.array(on_joints)[..., 2])


def compare_periods(periods: Sequence[float], modes: Sequence[Mode]) -> list[Comparison]:
    """Pair the continuum's periods with those of the first discrete modes, passing over local ones."""
    global_modes = []
    for number, mode in enumerate(modes[:COMPARED_MODES], start=1):
        if max(mode.participation) > _MIN_GLOBAL_MODE_MASS_RATIO:
            global_modes.append((number, mode))
    return [
        Comparison("period", f"mode {number}", period, mode.period, PERIOD_TOLERANCE)
        for period, (number, mode) in zip(periods, global_modes, strict=False)
    ]


def compare_sways(
    tower: Tower, stack: ContinuumStoreys, centres: Floats, loading: ContinuumLoading, solution: Solution
) -> list[Comparison]:
    """Compare the sway of the top floor's centre where it is largest, and where it is largest across that direction."""
    displacements = loading.factors @ _top_displacements(tower, stack, centres, loading)
    sways = np.linalg.norm(displacements[:, :2], axis=1)
    # The centre of a floor that mostly twists moves by the small difference of large amounts.
    mostly_twists = sways <= np.abs(displacements[:, 2]) * stack.radius / 2 + 1e-9
    sways[mostly_twists] = 0.0
    if not sways.any():
        return []

    main_row = _first_largest(sways)
    normal = (displacements[main_row, 1], -displacements[main_row, 0])
    sways_across = np.abs(displacements[:, :2] @ normal) / sways[main_row]
    sways_across[(sways_across < sways / 2) | (sways == 0)] = 0.0
    rows = [main_row]
    if sways_across.any():
        rows.append(_first_largest(sways_across))

    comparisons = []
    for row in rows:
        forces = np.tensordot(loading.factors[row], loading.lateral, 1)
        discrete = _discrete_top_sway(solution, stack, centres, forces)
        if discrete:
            name = loading.combinations[row].name
            comparisons.append(Comparison("top_sway", name, float(sways[row]), discrete, SWAY_TOLERANCE))
    return comparisons


def compare_critical_loads(tower: Tower, stack: ContinuumStoreys, loading: ContinuumLoading) -> list[Comparison]:
    """Compare the critical load factor of the heaviest combination, unless a single member buckles first."""
    row = _first_largest(loading.factors @ loading.weights.sum(axis=1))
    combination = loading.combinations[row]
    continuum = tower.critical_load_factor(floor_weights(stack, loading.factors[row] @ loading.weights))
    discrete = combination.critical_load_factor
    if not discrete or math.isinf(continuum):
        return []
    if combination.buckling:
        floor_movements = np.abs(combination.buckling.floors * (1, 1, stack.radius))
        if floor_movements.max() < _MIN_GLOBAL_BUCKLING_SWAY:
            return []
    return [Comparison("critical_load_factor", combination.name, continuum, discrete, CRITICAL_LOAD_TOLERANCE)]


def _top_displacements(tower: Tower, stack: ContinuumStoreys, centres: Floats, loading: ContinuumLoading) -> Floats:
    """Return the continuum's (cases, 3) ux, uy and rz at the top floor's centre, in first order."""
    top_centre = centres[stack.floors[-1]] - stack.origin
    displacements = np.zeros((len(loading.lateral), 3))
    for case, forces in enumerate(loading.lateral):
        if forces.any():
            load = Load(forces[:, :2], torque=forces[:, 2], on_floors=True)
            displacements[case] = tower.sway(load).movements(stack.heights.sum(), top_centre)[0]
    return displacements


def _discrete_top_sway(solution: Solution, stack: ContinuumStoreys, centres: Floats, forces: Floats) -> float:
    """Return the discrete top sway under lateral forces alone, since weight also sways an asymmetric frame."""
    on_floors = np.zeros((len(centres), 3))
    on_floors[stack.floors] = forces
    x, y = (centres - stack.origin).T
    on_floors[:, 2] -= x * on_floors[:, 1] - y * on_floors[:, 0]  # the torque about each floor's centre
    displacements = solution.floor_displacements(on_floors)
    return float(np.linalg.norm(displacements[stack.floors[-1], :2]))


def _first_largest(values: Floats) -> int:
    """Return the index of the largest value, or of the first of those that only rounding tells apart."""
    largest = values.max()
    return int(np.argmax(values >= largest - 1e-6 * abs(largest)))
