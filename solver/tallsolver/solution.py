"""The entry point: all combinations of a structure in first and second order, its critical loads and its modes."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from tallsolver.analyses.static import Settings
from tallsolver.arrays import Floats
from tallsolver.factorized import FactorizedStructure
from tallsolver.model.loads import LoadCase
from tallsolver.model.structure import Masses, Structure
from tallsolver.results import CombinationResult, Mode, Response, Work


@dataclass(frozen=True, slots=True, eq=False)
class Solution:
    """It keeps the factored stiffness for further questions, but a pickled copy does not."""

    combinations: tuple[CombinationResult, ...]
    modes: tuple[Mode, ...]  # longest period first
    _factored: FactorizedStructure | None = field(default=None, repr=False)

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
        """Other loads on the same structure, as in `tallsolver.solve`. The modes stay as they are."""
        settings = Settings(p_delta, member_curvature, critical_loads, tolerance)
        return replace(self, combinations=self._kept().combinations(cases, factors, settings))

    def find_modes(self, count: int) -> tuple[Mode, ...]:
        """Up to so many modes, with the masses that `tallsolver.solve` was given."""
        return self._kept().modes(count)

    def floor_displacements(self, on_floors: ArrayLike) -> Floats:
        """(..., floors, 3): ux, uy and rz in first order, under any number of sets of fx, fy and mz on the floors."""
        return np.tensordot(np.asarray(on_floors, dtype=float), self._kept().influence.flexibility, 2)

    def floor_flexibility(self) -> Floats:
        """(floors, 3, 3): each floor's ux, uy and rz under a unit fx, fy and mz on that same floor, in first order."""
        return np.array(np.einsum("fifj->fij", self._kept().influence.flexibility))

    def virtual_work(self, on_floors: ArrayLike, response: Response) -> Work:
        """Each part's share of `(on_floors * response.floors).sum()`; a unit load picks one floor's sway."""
        return self._kept().influence.virtual_work(np.asarray(on_floors, dtype=float), response._nodes)

    def _kept(self) -> FactorizedStructure:
        if self._factored is None:
            raise ValueError("a copy of a solution has no stiffness: ask the one that `solve` returned")
        return self._factored

    def __reduce__(self) -> tuple[object, ...]:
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
    """Analyse the combinations whose `factors` (combinations, cases) are given; by default, each case alone.

    With `p_delta`, each combination is also solved in second order on its own factored loads, until no axial force
    changes by more than `tolerance` times the largest. `member_curvature` adds P-δ within bars, there and in the
    critical load; "auto" does so in the combinations where some compressed bar has L·√(N/EI) > 1. With `masses`, up to
    `modes` modes of vibration are found from the elastic stiffness.

    Raises MechanismError, BucklingError (with `p_delta` only), or ValueError for input that makes no sense.
    """
    settings = Settings(p_delta, member_curvature, critical_loads, tolerance)
    factored = FactorizedStructure(structure, masses)
    return Solution(factored.combinations(cases, factors, settings), factored.modes(modes), factored)
