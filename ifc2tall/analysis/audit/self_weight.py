"""The linear solution under self-weight alone, whatever loads the job has."""

from dataclasses import dataclass

import numpy as np

from ifc2tall.analysis.solve.solver_input import solver_case
from ifc2tall.analysis.solve.system import FactorizedBuilding
from ifc2tall.common.geometry import Floats
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.load_arrays import NO_LINE_LOADS, LoadCaseArrays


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


def solve_unit_load(factorized: FactorizedBuilding, joints: list[int]) -> SelfWeightState:
    """Solve for a weight of 1 N that some joints share, and nothing else."""
    arrays = factorized.context.arrays
    on_joints = np.zeros((len(arrays.points), 6))
    on_joints[joints, 2] = -1 / len(joints)
    on_floors = np.zeros((len(arrays.elevations), 3))
    return solve_self_weight(factorized, LoadCaseArrays("unit", "permanent", on_floors, on_joints, NO_LINE_LOADS))


def solve_self_weight(factorized: FactorizedBuilding, case: LoadCaseArrays) -> SelfWeightState:
    """Solve for the weight of the members, slabs and load-only parts, on a stiffness that is factorized already."""
    context = factorized.context
    (solved,) = factorized.first_order([solver_case(case, context.arrays, context.cores)])
    panel_forces, _ = context.core_forces.compute(solved.panel_forces, solved.core_forces)
    return SelfWeightState(
        context.arrays, solved.floors, solved.reactions, solved.bar_forces, solved.bar_extremes, panel_forces
    )
