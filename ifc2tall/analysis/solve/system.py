"""Factorizes the structure for one set of stiffnesses, and solves load combinations on it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import numpy as np

import tallsolver
from ifc2tall.analysis.gamma_z import gamma_z
from ifc2tall.analysis.solve.context import AnalysisContext
from ifc2tall.analysis.solve.error_messages import explain_instability
from ifc2tall.analysis.solve.solver_input import solver_case, solver_structure
from ifc2tall.common.geometry import Floats
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.floor_motion import FloorMotion
from ifc2tall.model.load_arrays import LoadCaseArrays
from ifc2tall.model.results.analysis import BuckledShape, Combination, Mode
from ifc2tall.model.stiffness_factors import StiffnessFactors


@dataclass(frozen=True, slots=True, eq=False)
class FactorizedBuilding:
    """The structure with its stiffness matrix factorized, so that each further load costs little."""

    context: AnalysisContext
    stiffness: StiffnessFactors
    structure: tallsolver.Structure
    solution: tallsolver.Solution  # it has no load cases, and holds the factorization

    def modes(self, count: int) -> tuple[Mode, ...]:
        """Return up to `count` natural modes, the longest period first."""
        modes = self.solution.find_modes(count)
        return tuple(Mode(mode.period, mode.floors, mode.participation, mode.joints) for mode in modes)

    def first_order(self, cases: Sequence[tallsolver.LoadCase]) -> list[tallsolver.Response]:
        """Return the linear response to each load case."""
        solution = self.solution.solve(cases, p_delta=False, member_curvature=False, critical_loads=False)
        return [result.first_order for result in solution.combinations]

    def floor_motion(self, forces: Floats) -> FloorMotion:
        """Return the linear motion of the floors under (floors, 3): fx, fy and mz at their centres."""
        return self.context.floor_motion(self.solution.floor_displacements(forces))


@dataclass(frozen=True, eq=False)
class _GammaZTable:
    """γz of the combinations that were solved together. It is found for all at once, when first asked for."""

    arrays: BuildingArrays
    names: list[str]
    cases: Sequence[LoadCaseArrays]
    factors: Floats  # (combinations, cases)
    results: Sequence[tallsolver.CombinationResult]

    @cached_property
    def by_name(self) -> dict[str, float | None]:
        """γz by combination, or None where it does not hold."""
        sways = [result.first_order.joints[:, :2] for result in self.results]
        values = gamma_z(self.arrays, self.cases, self.factors, sways)
        return dict(zip(self.names, values, strict=True))


@dataclass(frozen=True, eq=False)
class SolvedCombination:
    """The solver's result for one load combination, with the structure on which it was solved."""

    name: str
    factors: dict[str, float]  # by load case, without any response spectrum
    factorized: FactorizedBuilding
    result: tallsolver.CombinationResult
    gamma_z_table: _GammaZTable

    @cached_property
    def combination(self) -> Combination:
        """The result in the building's terms, with that of the storeys and the cores."""
        context = self.factorized.context
        result = self.result
        buckling = result.buckling
        return Combination(
            self.name,
            self.factors,
            first_order=context.response(result.first_order),
            second_order=context.response(result.second_order) if result.second_order else None,
            critical_load_factor=buckling.factor if buckling else None,
            gamma_z=self.gamma_z_table.by_name[self.name],
            buckling=BuckledShape(buckling.floors, buckling.joints) if buckling else None,
            stiffness=self.factorized.stiffness,
        )


def factorize(
    context: AnalysisContext, stiffness: StiffnessFactors, masses: tallsolver.Masses | None
) -> FactorizedBuilding:
    """Assemble and factorize the structure's stiffness matrix. Raises UnstableError for a mechanism."""
    structure = solver_structure(context.arrays, context.centres, context.cores, context.job, stiffness)
    with _translate_instability(context, []):
        solution = tallsolver.solve(structure, [], masses=masses, modes=0)
    return FactorizedBuilding(context, stiffness, structure, solution)


def solve(
    factorized: FactorizedBuilding,
    cases: Sequence[LoadCaseArrays],
    combinations: Mapping[str, Mapping[str, float]],
    *,
    p_delta: bool,
) -> dict[str, SolvedCombination]:
    """Solve each combination under its own factored loads, since second-order results do not superpose.

    Args:
        combinations: By name, the factors by load case.

    Raises:
        UnstableError: The structure buckles.
    """
    context = factorized.context
    rows = list(combinations.values())
    used_cases = [case for case in cases if any(row.get(case.name) for row in rows)]
    cases = used_cases or cases[:1]
    factors = np.zeros((len(rows), len(cases)))
    for number, row in enumerate(rows):
        factors[number] = [row.get(case.name, 0.0) for case in cases]
    loads = [solver_case(case, context.arrays, context.cores) for case in cases]

    names = list(combinations)
    curvature = context.job.analysis.member_curvature
    with _translate_instability(context, names):
        results = factorized.solution.solve(loads, factors, p_delta=p_delta, member_curvature=curvature).combinations
    table = _GammaZTable(context.arrays, names, cases, factors, results)
    solved = {}
    for name, row, result in zip(names, rows, results, strict=True):
        solved[name] = SolvedCombination(name, dict(row), factorized, result, table)
    return solved


@contextmanager
def _translate_instability(context: AnalysisContext, combinations: list[str]) -> Iterator[None]:
    """Turn the solver's error for an unstable structure into an UnstableError in the user's terms."""
    try:
        yield
    except tallsolver.UnstableStructureError as error:
        plane = context.job.model.frames == "plane"
        raise explain_instability(error, context.arrays.building, context.cores, combinations, plane) from error
