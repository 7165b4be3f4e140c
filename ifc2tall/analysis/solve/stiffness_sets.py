"""The cracked stiffnesses of a run: one set for ultimate combinations, one for service and one for earthquakes."""

from dataclasses import replace

import numpy as np

import tallsolver
from ifc2tall.analysis.job_check import code_family, generates_combinations
from ifc2tall.analysis.loads.mass import LumpedWeights
from ifc2tall.analysis.solve.context import AnalysisContext
from ifc2tall.analysis.solve.solver_input import plain_stiffness
from ifc2tall.analysis.solve.system import FactorizedBuilding, factorize
from ifc2tall.common.notes import Notes
from ifc2tall.common.units import GRAVITY
from ifc2tall.model.stiffness_factors import StiffnessFactors

_PURPOSE_WORDS = {
    "ultimate": "Ultimate combinations",
    "service": "Service combinations and periods",
    "earthquake": "Earthquakes",
}


class StiffnessSets:
    """Gives the stiffness for each purpose. Each distinct set is factorized once, when it is first needed."""

    def __init__(self, context: AnalysisContext, weights: LumpedWeights, notes: Notes) -> None:
        self._context = context
        self._notes = notes
        self._factorized: dict[StiffnessFactors, FactorizedBuilding] = {}
        self._masses: tallsolver.Masses | None = None
        if weights.floors.any() or weights.joints.any():
            floor_weights = np.column_stack([weights.floors, weights.polar])
            self._masses = tallsolver.Masses(floor_weights / GRAVITY, weights.joints / GRAVITY)
        elif context.job.analysis.modes:
            notes.warn(
                "no-mass", "There are no periods, as there is no mass. Name cases with weight in [analysis] mass."
            )

    def factors(self, purpose: str) -> StiffnessFactors:
        """Return the factors on bending stiffness for "ultimate", "service" or "earthquake", and note them.

        Unless the combinations are a code's, one set serves all three.
        """
        job = self._context.job
        family = code_family(job)
        if family is None or not generates_combinations(job):
            plain = plain_stiffness(job)
            if plain == StiffnessFactors():
                self._notes.assume("Sections are uncracked. Set the factors in [stiffness] to allow for cracking.")
            return plain
        code = family.cracking[purpose]
        overrides = getattr(job.stiffness, purpose).model_dump(exclude_none=True)
        code_factors = StiffnessFactors(code.beams, code.columns, code.walls, code.slabs, any_material=False)
        factors = replace(code_factors, **overrides)
        source = f"{code.clause} and the job" if overrides else code.clause
        self._notes.assume(
            f"{_PURPOSE_WORDS[purpose]} take the bending stiffness of concrete and masonry times {factors.beams:.3g} "
            f"for beams, {factors.columns:.3g} for columns, {factors.walls:.3g} for walls and {factors.slabs:.3g} for "
            f"slabs, by {source}. Set [stiffness.{purpose}] to change it."
        )
        return factors

    def factorized(self, purpose: str) -> FactorizedBuilding:
        """Return the structure factorized with the stiffness for a purpose. Raises UnstableError for a mechanism."""
        factors = self.factors(purpose)
        if factors not in self._factorized:
            self._factorized[factors] = factorize(self._context, factors, self._masses)
        return self._factorized[factors]
