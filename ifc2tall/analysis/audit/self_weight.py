"""The linear solution under self-weight alone, whatever loads the job has."""

from dataclasses import dataclass

from ifc2tall.analysis.loads.apply import apply_loads
from ifc2tall.analysis.loads.selection import LoadDefinitions
from ifc2tall.analysis.solve.solver_input import solver_case
from ifc2tall.analysis.solve.system import FactorizedBuilding
from ifc2tall.common.geometry import Floats
from ifc2tall.common.notes import Notes
from ifc2tall.job import Case
from ifc2tall.model.building_arrays import BuildingArrays


@dataclass(frozen=True, slots=True, eq=False)
class SelfWeightState:
    """A building's displacements and forces under its own weight. The arrays are as in a Response."""

    arrays: BuildingArrays
    floors: Floats
    reactions: Floats
    bar_forces: Floats
    bar_extremes: Floats
    panel_forces: Floats

    @property
    def weight(self) -> float:
        """The sum of the vertical reactions, in N."""
        return float(self.reactions[:, 2].sum())

    def place(self, point: Floats) -> str:
        """Return a local point in words, in world coordinates."""
        origin_x, origin_y = self.arrays.building.origin
        return f"({point[0] + origin_x:z.2f}, {point[1] + origin_y:z.2f}, {point[2]:z.2f})"


def solve_self_weight(factorized: FactorizedBuilding) -> SelfWeightState:
    """Solve for the weight of the members, slabs and load-only parts, on a stiffness that is factorized already."""
    context = factorized.context
    loading = LoadDefinitions({"self-weight": Case.model_construct(self_weight=True)}, combinations={}, mass={})
    (case,), _ = apply_loads(context.arrays, loading, Notes())  # the run's own takedown has given the warnings
    (solved,) = factorized.first_order([solver_case(case, context.arrays, context.cores)])
    panel_forces, _ = context.core_forces.compute(solved.panel_forces, solved.core_forces)
    return SelfWeightState(
        context.arrays, solved.floors, solved.reactions, solved.bar_forces, solved.bar_extremes, panel_forces
    )
