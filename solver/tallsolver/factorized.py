"""A structure that is assembled and factorized once, for all the analyses that are then asked of it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from tallsolver.analyses.influence import InfluenceAnalysis
from tallsolver.analyses.modal import find_modes, mass_matrix
from tallsolver.analyses.static import StaticAnalysis, StaticOptions
from tallsolver.arrays import Bools
from tallsolver.blas_threads import one_thread
from tallsolver.dofs import IN_PLAN
from tallsolver.model.loads import LoadCase
from tallsolver.model.structure import Masses, Structure
from tallsolver.results import CombinationResult, Mode
from tallsolver.system.assembly import Assembly
from tallsolver.system.elastic import ElasticStiffness
from tallsolver.system.input_checks import check_cases, check_masses, check_structure
from tallsolver.system.topology import Topology

MAX_EXTRA_RETAINED_DOFS = 400  # besides the floors'; with more, passes through the whole factor are cheaper


class FactorizedStructure:
    """The numeric part of a structure: its stiffness on a `Topology`, the Cholesky factor of that, and its masses."""

    @one_thread()
    def __init__(self, structure: Structure, masses: Masses | None, previous: Topology | None = None) -> None:
        """Check, assemble and factorize a structure. The topology is taken from `previous`, if there is one."""
        self._masses = masses or Masses()
        check_structure(structure)
        check_masses(structure, self._masses)
        self.topology = Topology(structure) if previous is None else previous.reuse_for(structure)
        self.assembly = Assembly(structure, self.topology)
        self._mass = mass_matrix(self.topology, self._masses)
        self.stiffness = ElasticStiffness(self.assembly, self._retained_dofs(), self._essential_dofs())
        self.influence = InfluenceAnalysis(self.assembly, self.stiffness)

    def with_stiffness(self, structure: Structure, masses: Masses | None) -> "FactorizedStructure":
        """Factorize the same structure with other properties, and with other masses if they are given."""
        return FactorizedStructure(structure, masses or self._masses, self.topology)

    @one_thread()
    def combinations(
        self, cases: Sequence[LoadCase], factors: ArrayLike | None, options: StaticOptions
    ) -> tuple[CombinationResult, ...]:
        """Analyse the combinations with these (combinations, cases) factors; without factors, each case alone."""
        table = np.eye(len(cases)) if factors is None else np.asarray(factors, dtype=float)
        if table.shape == (0,):
            table = table.reshape(0, len(cases))
        check_cases(self.assembly.structure, cases, table)
        if not len(table):
            return ()
        return StaticAnalysis(self.assembly, self.stiffness, cases, table).results(options)

    @one_thread()
    def modes(self, count: int) -> tuple[Mode, ...]:
        """Return up to `count` modes of vibration, longest period first."""
        return find_modes(self.topology, self.stiffness.factor, self._mass, count)

    def _retained_dofs(self) -> Bools:
        """Mark the reduced DOFs onto which all others are condensed.

        They are the floors' and, if those are few, the others on which P-Δ and the masses act. Second order and the
        modes then iterate on a small dense matrix.
        """
        topology = self.topology
        of_floors = np.isin(topology.reduced.dofs // 6, topology.nodes.floors)
        acted_on = of_floors.copy()
        acted_on[topology.reduced_drifts.indices] = True
        acted_on[self._mass.root.indices] = True
        if acted_on.sum() - of_floors.sum() <= MAX_EXTRA_RETAINED_DOFS:
            return acted_on
        return of_floors

    def _essential_dofs(self) -> Bools:
        """Mark the DOFs whose free motion is a mechanism: those of masses, members' joints and floors with joints."""
        nodes = self.topology.nodes
        essential = self._mass.diagonal.reshape(-1, 6) > 0
        for geometry in self.topology.geometries:
            essential[geometry.joints, :3] = True
        floors_with_joints = np.intersect1d(nodes.floors, nodes.floor_of)
        essential[floors_with_joints[:, None], IN_PLAN] = True
        return essential.ravel()
