"""The continuum's figures beside the discrete ones. The continuum alone chooses which combinations are compared."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ifc2tall.analysis.arrays.joint_forces import joint_forces
from ifc2tall.analysis.continuum.loads import lateral_forces, weight_of
from ifc2tall.analysis.continuum.stack import ContinuumStoreys
from ifc2tall.common.geometry import Floats
from ifc2tall.model.load_arrays import LoadCaseArrays
from ifc2tall.model.results.analysis import Combination, Mode
from ifc2tall.model.results.continuum import Comparison
from tallsolver import Solution
from tallsolver.continuum import Load, Tower

# A period goes with the root of the stiffness. The critical load also hangs on single storeys and on P-δ in members.
PERIOD, SWAY, CRITICAL_LOAD = 0.15, 0.3, 0.5
_MODES = 3  # higher ones are waves a few storeys long
_SWAYING = 0.3  # of a buckled shape: if no floor moves that far, it is a single member that buckles
_LOCAL = 0.02  # of the mass: a mode that moves less is that of some small part


@dataclass(frozen=True, slots=True, eq=False)
class Actions:
    combinations: Sequence[Combination]
    factors: Floats  # (combinations, cases)
    lateral: Floats  # (cases, storeys, 3)
    weights: Floats  # (cases, joints)


def actions_of(
    stack: ContinuumStoreys, centres: Floats, cases: Sequence[LoadCaseArrays], combinations: Sequence[Combination]
) -> Actions:
    factors = np.array([[c.factors.get(case.name, 0.0) for case in cases] for c in combinations])
    forces = [joint_forces(stack.layout, case) for case in cases]
    lateral = [lateral_forces(stack, centres, c.on_floors, f[:, :2]) for c, f in zip(cases, forces, strict=True)]
    return Actions(combinations, factors, np.array(lateral), -np.array(forces)[..., 2])


def compare_periods(periods: Sequence[float], modes: Sequence[Mode]) -> list[Comparison]:
    whole = [(number, mode) for number, mode in enumerate(modes[:_MODES], start=1) if max(mode.participation) > _LOCAL]
    pairs = zip(periods, whole, strict=False)
    return [Comparison("period", f"mode {number}", period, mode.period, PERIOD) for period, (number, mode) in pairs]


def compare_sways(
    tower: Tower, stack: ContinuumStoreys, centres: Floats, actions: Actions, solution: Solution
) -> list[Comparison]:
    """Under the combination that sways the top floor's centre most, and that which does so most across it."""
    top, pushes = stack.floors[-1], np.asarray(actions.lateral.any(axis=(1, 2)))
    moves = np.zeros((len(pushes), 3))
    for case in np.flatnonzero(pushes):
        load = Load(actions.lateral[case, :, :2], torque=actions.lateral[case, :, 2], on_floors=True)
        moves[case] = tower.sway(load).movements(stack.heights.sum(), centres[top] - stack.origin)[0]
    moves = actions.factors @ moves
    sways = np.linalg.norm(moves[:, :2], axis=1)
    # The centre of a floor that mostly twists moves by the small difference of large amounts.
    sways[sways <= np.abs(moves[:, 2]) * stack.radius / 2 + 1e-9] = 0.0
    if not sways.any():
        return []
    first = _largest(sways)
    across = np.abs(moves[:, :2] @ (moves[first, 1], -moves[first, 0])) / sways[first]
    across[(across < sways / 2) | (sways == 0)] = 0.0
    found = []
    for row in (first, _largest(across)) if across.any() else (first,):
        if discrete := _discrete_sway(solution, stack, centres, np.tensordot(actions.factors[row], actions.lateral, 1)):
            found.append(Comparison("top_sway", actions.combinations[row].name, float(sways[row]), discrete, SWAY))
    return found


def compare_critical_loads(tower: Tower, stack: ContinuumStoreys, actions: Actions) -> list[Comparison]:
    """Under the heaviest combination."""
    row = _largest(actions.factors @ actions.weights.sum(axis=1))
    combination = actions.combinations[row]
    factor = tower.critical_load_factor(weight_of(stack, actions.factors[row] @ actions.weights))
    if not combination.critical_load_factor or math.isinf(factor):
        return []
    if combination.buckling and np.abs(combination.buckling.floors * (1, 1, stack.radius)).max() < _SWAYING:
        return []
    return [
        Comparison("critical_load_factor", combination.name, factor, combination.critical_load_factor, CRITICAL_LOAD)
    ]


def _discrete_sway(solution: Solution, stack: ContinuumStoreys, centres: Floats, forces: Floats) -> float:
    """Under the same lateral forces alone, since weight also sways a frame that is not symmetric."""
    on_floors = np.zeros((len(centres), 3))
    on_floors[stack.floors] = forces
    x, y = (centres - stack.origin).T
    on_floors[:, 2] -= x * on_floors[:, 1] - y * on_floors[:, 0]
    return float(np.linalg.norm(solution.floor_displacements(on_floors)[stack.floors[-1], :2]))


def _largest(values: Floats) -> int:
    """The first of those that only rounding tells apart."""
    return int(np.argmax(values >= values.max() - 1e-6 * abs(values.max())))
