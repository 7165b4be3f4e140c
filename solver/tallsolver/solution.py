"""The entry point `solve`, and the `Solution` that it returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from tallsolver.analyses.static import StaticOptions
from tallsolver.arrays import Floats
from tallsolver.factorized import FactorizedStructure
from tallsolver.model.loads import LoadCase
from tallsolver.model.structure import Masses, Structure
from tallsolver.results import CombinationResult, Mode, Response, Work


@dataclass(frozen=True, slots=True, eq=False)
class _Problem:
    """What a solution answers: the factorized structure, and what was asked of it."""

    factorized: FactorizedStructure
    cases: Sequence[LoadCase]
    factors: ArrayLike | None
    options: StaticOptions
    mode_count: int

    def combinations(self) -> tuple[CombinationResult, ...]:
        """Analyse the load combinations."""
        return self.factorized.combinations(self.cases, self.factors, self.options)

    def solve(self) -> "Solution":
        """Analyse the load combinations, and find the modes."""
        return Solution(self.combinations(), self.factorized.modes(self.mode_count), self)


@dataclass(frozen=True, slots=True, eq=False)
class Solution:
    """The results of `solve`, with the factorized stiffness for further questions.

    A pickled or copied solution holds the results only: its methods raise ValueError.

    Attributes:
        combinations: One result for each row of the factors.
        modes: The modes of vibration, longest period first. There are none without masses.
    """

    combinations: tuple[CombinationResult, ...]
    modes: tuple[Mode, ...]
    _problem: _Problem | None = field(default=None, repr=False)

    def solve(
        self,
        cases: Sequence[LoadCase],
        factors: ArrayLike | None = None,
        *,
        p_delta: bool = True,
        member_curvature: bool | Literal["auto"] = "auto",
        critical_loads: bool = True,
        tolerance: float = 1e-6,
    ) -> "Solution":
        """Analyse other loads on the same structure, without a new factorization.

        The arguments and errors are those of `tallsolver.solve`.

        Returns:
            A new solution, with the same modes as this one.
        """
        options = StaticOptions(p_delta, member_curvature, critical_loads, tolerance)
        problem = replace(self._require_problem(), cases=tuple(cases), factors=_copy_factors(factors), options=options)
        return Solution(problem.combinations(), self.modes, problem)

    def with_stiffness(
        self, structure: Structure, *, cases: Sequence[LoadCase] | None = None, masses: Masses | None = None
    ) -> "Solution":
        """Solve again with other section and material properties, as in a sizing loop.

        The factors, the options and the number of modes are those of this solution. The results are those of a fresh
        `tallsolver.solve`, but for round-off. The numbering, the constraints, the deformation matrix and the order of
        elimination are reused. The stiffness is factorized and tested for mechanisms anew.

        A few properties enter the constraints or the deformation matrix, which are then built anew too: a core's
        section, a thickness that decides whether two kinked walls act as one, and which support springs are zero.

        Args:
            structure: The same structure with other properties, most easily from `dataclasses.replace`. What may
                differ: moduli, sections, thicknesses and the factors on them; the bars' `rigid_ends`, `springs`,
                `axial_length` and `bows`; the panels' `clear_share`; and the supports' finite springs.
            cases: Load cases in place of this solution's, as when the self-weight changes.
            masses: Masses in place of this solution's.

        Returns:
            A new solution. This one stays valid.

        Raises:
            ValueError: The geometry or connectivity differs, or the input makes no sense. The message names the field.
            MechanismError: Some part can now move freely, as after a new release.
            BucklingError: With P-Δ, a combination is now at or past its critical load.
        """
        problem = self._require_problem()
        problem = replace(problem, factorized=problem.factorized.with_stiffness(structure, masses))
        if cases is not None:
            problem = replace(problem, cases=tuple(cases))
        return problem.solve()

    def find_modes(self, count: int) -> tuple[Mode, ...]:
        """Return up to `count` modes of vibration, longest period first, with the masses of this solution."""
        return self._require_problem().factorized.modes(count)

    def floor_displacements(self, on_floors: ArrayLike) -> Floats:
        """Return the floors' first-order displacements under any number of sets of floor loads.

        Args:
            on_floors: (..., floors, 3): fx, fy and mz at each floor's centre.

        Returns:
            (..., floors, 3): ux, uy and rz at each floor's centre.
        """
        flexibility = self._require_problem().factorized.influence.flexibility
        return np.tensordot(np.asarray(on_floors, dtype=float), flexibility, 2)

    def floor_flexibility(self) -> Floats:
        """Return each floor's own flexibility in first order, from which its centre of rigidity follows.

        Returns:
            (floors, 3, 3): a floor's ux, uy and rz under a unit fx, fy and mz on that same floor.
        """
        flexibility = self._require_problem().factorized.influence.flexibility
        return np.array(np.einsum("fifj->fij", flexibility))

    def virtual_work(self, on_floors: ArrayLike, response: Response) -> Work:
        """Return each part's share of a sway, by the unit-load method.

        Args:
            on_floors: (floors, 3): the virtual fx, fy and mz. A single unit load picks one floor's sway.
            response: A response of this structure, in first or second order.

        Returns:
            The shares, which add up to `(on_floors * response.floors).sum()`.

        Raises:
            ValueError: The loads have another shape, or the response is of a structure of another size.
        """
        influence = self._require_problem().factorized.influence
        return influence.virtual_work(np.asarray(on_floors, dtype=float), response._displacements)

    def _require_problem(self) -> _Problem:
        """Return the problem, which a copy lacks."""
        if self._problem is None:
            raise ValueError("a copy of a solution has no stiffness: ask the one that `solve` returned")
        return self._problem

    def __reduce__(self) -> tuple[object, ...]:
        # The factorization is far larger than the results, so it does not travel between processes.
        return Solution, (self.combinations, self.modes)


def solve(
    structure: Structure,
    cases: Sequence[LoadCase],
    factors: ArrayLike | None = None,
    *,
    p_delta: bool = True,
    member_curvature: bool | Literal["auto"] = "auto",
    critical_loads: bool = True,
    masses: Masses | None = None,
    modes: int = 3,
    tolerance: float = 1e-6,
) -> Solution:
    """Analyse load combinations in first and second order, and find their critical loads and the modes of vibration.

    The elastic stiffness is factorized once for all of these. Any consistent units will do, and z is up.

    Args:
        structure: The joints, floors, members and supports.
        cases: The load cases.
        factors: (combinations, cases): the load factors. By default, each case is analysed alone.
        p_delta: Whether to solve each combination in second order too, on its own factored loads.
        member_curvature: Whether to add P-δ within bars, in second order and in the critical load. "auto" does so in
            the combinations where some compressed bar has L·√(N/EI) > 1.
        critical_loads: Whether to find each combination's critical load factor and buckled shape.
        masses: What vibrates. Without masses there are no modes.
        modes: How many modes to find at most.
        tolerance: Second order stops when no axial force changes by more than this share of the largest.

    Returns:
        The results, with the factorized stiffness for further questions.

    Raises:
        ValueError: The input makes no sense. The message names the array and the row.
        MechanismError: Some part can move with nothing to resist it.
        BucklingError: With `p_delta`, a combination is at or past its critical load.
        ConvergenceError: The iteration for a critical load or for the modes did not converge.
    """
    options = StaticOptions(p_delta, member_curvature, critical_loads, tolerance)
    factorized = FactorizedStructure(structure, masses)
    return _Problem(factorized, tuple(cases), _copy_factors(factors), options, modes).solve()


def _copy_factors(factors: ArrayLike | None) -> Floats | None:
    """Return the factors as an array of the solution's own, which the caller cannot change later."""
    return None if factors is None else np.array(factors, dtype=float)
