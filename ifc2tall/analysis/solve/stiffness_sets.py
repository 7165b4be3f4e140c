"""The sets of stiffness of a run. Each is factored once, when it is first needed."""

from dataclasses import replace

import numpy as np

import tallsolver
from ifc2tall.analysis.job_check import family_of, generates_combinations
from ifc2tall.analysis.loads.mass import LumpedWeights
from ifc2tall.analysis.solve.solver_input import plain_stiffness
from ifc2tall.analysis.solve.system import AnalysisContext, FactorizedBuilding, factorize
from ifc2tall.common.notes import Notes
from ifc2tall.common.units import GRAVITY
from ifc2tall.model.stiffness_factors import StiffnessFactors

_USES = {
    "ultimate": "Ultimate combinations",
    "service": "Service combinations and periods",
    "earthquake": "Earthquakes",
}


class Stiffnesses:
    def __init__(self, setup: AnalysisContext, weights: LumpedWeights, notes: Notes) -> None:
        self._setup, self._notes, self._factored = setup, notes, dict[StiffnessFactors, FactorizedBuilding]()
        self._masses: tallsolver.Masses | None = None
        if weights.floors.any() or weights.joints.any():
            of_floors = np.column_stack([weights.floors, weights.polar])
            self._masses = tallsolver.Masses(of_floors / GRAVITY, weights.joints / GRAVITY)
        elif setup.job.analysis.modes:
            notes.warn(
                "no-mass", "There are no periods, as there is no mass. Name cases with weight in [analysis] mass."
            )

    def factors(self, purpose: str) -> StiffnessFactors:
        """For "ultimate", "service" or "earthquake". Unless the combinations are a code's, it is one set for all."""
        job, family = self._setup.job, family_of(self._setup.job)
        if family is None or not generates_combinations(job):
            if (plain := plain_stiffness(job)) == StiffnessFactors():
                self._notes.assume("Sections are uncracked. Set the factors in [stiffness] to allow for cracking.")
            return plain
        code, own = family.cracking[purpose], getattr(job.stiffness, purpose).model_dump(exclude_none=True)
        found = replace(StiffnessFactors(code.beams, code.columns, code.walls, code.slabs, any_material=False), **own)
        self._notes.assume(
            f"{_USES[purpose]} take the bending stiffness of concrete and masonry times {found.beams:.3g} for beams, "
            f"{found.columns:.3g} for columns, {found.walls:.3g} for walls and {found.slabs:.3g} for slabs, by "
            f"{code.clause}{' and the job' if own else ''}. Set [stiffness.{purpose}] to change it."
        )
        return found

    def factored(self, purpose: str) -> FactorizedBuilding:
        if (factors := self.factors(purpose)) not in self._factored:
            self._factored[factors] = factorize(self._setup, factors, self._masses)
        return self._factored[factors]
