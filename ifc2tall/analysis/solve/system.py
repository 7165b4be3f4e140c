"""The structure factored for one set of stiffnesses, and the solver's results in the Building's terms."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

import tallsolver
from ifc2tall.analysis.arrays.plane_frames import note_plane_frames
from ifc2tall.analysis.cores import CoreForces, Cores, find_cores, note_rigid_cells
from ifc2tall.analysis.gamma_z import gamma_z
from ifc2tall.analysis.solve.error_messages import explained
from ifc2tall.analysis.solve.solver_input import solver_case, solver_structure
from ifc2tall.analysis.storeys import Drifts, Shares, StoreyTree, find_bracings, find_storey_tree
from ifc2tall.analysis.storeys.carriers import JointFloorMap
from ifc2tall.analysis.storeys.checked_storeys import whole_storeys
from ifc2tall.analysis.storeys.corners import corner_arms
from ifc2tall.common.geometry import Floats
from ifc2tall.common.notes import Notes
from ifc2tall.job import Job
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.load_arrays import LoadCaseArrays
from ifc2tall.model.results.analysis import Combination, Mode, Response, Shape
from ifc2tall.model.results.bracing import Bracing
from ifc2tall.model.stiffness_factors import StiffnessFactors


@dataclass(frozen=True, slots=True, eq=False)
class AnalysisContext:
    """What depends on neither the stiffness nor the combinations."""

    layout: BuildingArrays
    job: Job
    centres: Floats  # (floors, 2)
    cores: Cores
    stack: StoreyTree
    bracings: tuple[Bracing, ...]
    core_forces: CoreForces
    drifts: Drifts
    shares: Shares
    corners: Floats  # (floors, corners, 2), from the centres
    carriers: JointFloorMap
    storeys: StoreyTree  # as they are checked
    storey_drifts: Drifts

    def response(self, of: tallsolver.Response) -> Response:
        panel_forces, cores = self.core_forces.of(of.panel_forces, of.core_forces)
        plain = of.floors, of.joints, of.reactions, of, panel_forces, of.residual
        return Response(*plain, *self.drifts.of(of.floors), self.shares.of(of.bar_forces, panel_forces), cores)


@dataclass(frozen=True, slots=True, eq=False)
class FactorizedBuilding:
    """It keeps the factorization, on which every question costs little."""

    setup: AnalysisContext
    stiffness: StiffnessFactors
    structure: tallsolver.Structure
    solution: tallsolver.Solution

    def modes(self, count: int) -> tuple[Mode, ...]:
        return tuple(Mode(m.period, m.floors, m.participation, m.joints) for m in self.solution.find_modes(count))

    def first_order(self, cases: Sequence[tallsolver.LoadCase]) -> list[tallsolver.Response]:
        solution = self.solution.solve(cases, p_delta=False, member_curvature=False, critical_loads=False)
        return [result.first_order for result in solution.combinations]


@dataclass(frozen=True, eq=False)
class SolvedCombination:
    """One combination."""

    name: str
    factors: dict[str, float]
    factored: FactorizedBuilding
    result: tallsolver.CombinationResult
    gammas: Callable[[], dict[str, float | None]]  # γz is found for all of one solution at once

    @cached_property
    def combination(self) -> Combination:
        """With the results of the storeys and the cores."""
        setup, result, buckling = self.factored.setup, self.result, self.result.buckling
        return Combination(
            self.name,
            self.factors,
            first_order=setup.response(result.first_order),
            second_order=setup.response(result.second_order) if result.second_order else None,
            critical_load_factor=buckling.factor if buckling else None,
            gamma_z=self.gammas()[self.name],
            buckling=Shape(buckling.floors, buckling.joints) if buckling else None,
            stiffness=self.factored.stiffness,
        )


def set_up(
    layout: BuildingArrays, job: Job, centres: Floats, cases: Sequence[LoadCaseArrays], notes: Notes
) -> AnalysisContext:
    """Of the `cases`, only their heating of walls matters."""
    cores = find_cores(layout, cases, job.model.walls == "vlasov", notes)
    note_rigid_cells(layout, cores, job.model.shear_deformation, notes)
    if job.model.frames == "plane":
        note_plane_frames(layout, notes)
    stack = find_storey_tree(layout)
    bracings = find_bracings(layout, stack)
    storeys = whole_storeys(layout, stack)
    return AnalysisContext(
        layout,
        job,
        centres,
        cores,
        stack,
        bracings,
        CoreForces(layout, cores),
        Drifts(layout, stack, centres),
        Shares(layout, stack, bracings, centres),
        corner_arms(layout, centres),
        JointFloorMap(layout, centres),
        storeys,
        Drifts(layout, storeys, centres),
    )


def factorize(
    setup: AnalysisContext, stiffness: StiffnessFactors, masses: tallsolver.Masses | None
) -> FactorizedBuilding:
    """Raises UnstableError for a mechanism."""
    structure = solver_structure(setup.layout, setup.centres, setup.cores, setup.job, stiffness)
    with _explaining(setup, []):
        return FactorizedBuilding(setup, stiffness, structure, tallsolver.solve(structure, [], masses=masses, modes=0))


def solve(
    on: FactorizedBuilding,
    cases: Sequence[LoadCaseArrays],
    combinations: Mapping[str, Mapping[str, float]],
    *,
    p_delta: bool,
) -> dict[str, SolvedCombination]:
    """Each combination on its own loads. Raises UnstableError if the structure buckles."""
    setup = on.setup
    cases = [case for case in cases if any(row.get(case.name) for row in combinations.values())] or cases[:1]
    factors = np.array([[row.get(case.name, 0.0) for case in cases] for row in combinations.values()], dtype=float)
    loads = [solver_case(case, setup.layout, setup.cores) for case in cases]
    with _explaining(setup, list(combinations)):
        curvature = setup.job.analysis.member_curvature
        results = on.solution.solve(loads, factors, p_delta=p_delta, member_curvature=curvature).combinations
    sways = [result.first_order.joints[:, :2] for result in results]
    gammas = cache(lambda: dict(zip(combinations, gamma_z(setup.layout, cases, factors, sways), strict=True)))
    return {
        name: SolvedCombination(name, dict(row), on, result, gammas)
        for (name, row), result in zip(combinations.items(), results, strict=True)
    }


@contextmanager
def _explaining(setup: AnalysisContext, combinations: list[str]) -> Iterator[None]:
    try:
        yield
    except tallsolver.UnstableStructureError as error:
        plane = setup.job.model.frames == "plane"
        raise explained(error, setup.layout.building, setup.cores, combinations, plane) from error
