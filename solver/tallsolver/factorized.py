"""A structure, assembled and factored once for everything that is then asked of it."""

from collections.abc import Sequence
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from tallsolver.analyses.influence import Influence
from tallsolver.analyses.modal import find_modes, lumped_masses, mass_rows
from tallsolver.analyses.static import Combinations, Settings
from tallsolver.arrays import Floats
from tallsolver.blas_threads import one_thread
from tallsolver.diagnosis import locate
from tallsolver.dofs import IN_PLAN
from tallsolver.errors import MechanismError
from tallsolver.model.loads import LoadCase
from tallsolver.model.structure import Masses, Structure
from tallsolver.results import CombinationResult, Mode
from tallsolver.system.assembly import Assembly
from tallsolver.system.elastic import ElasticStiffness
from tallsolver.system.input_checks import check_cases, check_masses, check_structure

MOST_KEPT = 400  # unknowns besides the floors'; with more, passes through the whole factor are cheaper


class FactorizedStructure:
    @one_thread()
    def __init__(self, structure: Structure, masses: Masses | None) -> None:
        check_structure(structure)
        check_masses(structure, masses or Masses())
        self.assembly = Assembly(structure)
        self._lumped = lumped_masses(self.assembly.nodes, masses)
        self._mass_rows = mass_rows(self.assembly, self._lumped)
        self._drifts = csr_array(self.assembly.drifts.rows @ self.assembly.unknowns.transform)
        self.stiffness = self._factor()
        self.influence = Influence(self.assembly, self.stiffness)

    def _factor(self) -> ElasticStiffness:
        """Eliminate all but the floors and, if they are few, the other unknowns on which P-Δ and the masses act."""
        assembly, nodes, unknowns = self.assembly, self.assembly.nodes, self.assembly.unknowns
        kept = np.isin(unknowns.dofs // 6, nodes.floors)
        acted_on = kept.copy()
        acted_on[self._drifts.indices] = acted_on[self._mass_rows.indices] = True
        if acted_on.sum() - kept.sum() <= MOST_KEPT:
            kept = acted_on
        watched = self._lumped.reshape(-1, 6) > 0
        watched[assembly.attached_joints(), :3] = True
        watched[np.intersect1d(nodes.floors, nodes.floor_of)[:, None], IN_PLAN] = True

        def collapse(shape: Floats) -> NoReturn:
            raise MechanismError(locate(assembly.structure, nodes, shape))

        return ElasticStiffness(
            assembly.deformation, assembly.stiffness, nodes, unknowns, kept, watched.ravel(), collapse
        )

    @one_thread()
    def combinations(
        self, cases: Sequence[LoadCase], factors: ArrayLike | None, settings: Settings
    ) -> tuple[CombinationResult, ...]:
        table = np.eye(len(cases)) if factors is None else np.asarray(factors, dtype=float)
        if table.shape == (0,):
            table = table.reshape(0, len(cases))
        check_cases(self.assembly.structure, cases, table)
        if not len(table):
            return ()
        return Combinations(self.assembly, self.stiffness, self._drifts, cases, table).results(settings)

    @one_thread()
    def modes(self, count: int) -> tuple[Mode, ...]:
        return find_modes(self.assembly, self.stiffness.factor, self._lumped, self._mass_rows, count)
