"""The floors' flexibility matrix, and each part's share of a sway by virtual work, from the existing factor."""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from tallsolver.arrays import Floats
from tallsolver.elements.bar_block import BarGeometry
from tallsolver.elements.vlasov_core import CoreGeometry
from tallsolver.elements.wall_panel import PanelGeometry
from tallsolver.linalg.whitened_operator import WhitenedOperator
from tallsolver.results import Work
from tallsolver.system.assembly import Assembly
from tallsolver.system.elastic import ElasticStiffness


class InfluenceAnalysis:
    """The first-order effects of unit loads on the floors."""

    def __init__(self, assembly: Assembly, stiffness: ElasticStiffness) -> None:
        self._assembly = assembly
        self._topology = assembly.topology
        self._stiffness = stiffness

    @cached_property
    def flexibility(self) -> Floats:
        """(floors, 3, floors, 3): ux, uy and rz of every floor under a unit fx, fy and mz on every floor."""
        nodes = self._topology.nodes
        count = len(nodes.floors)
        floor_rows = csr_array(self._topology.reduced.transform[nodes.floor_dofs.ravel()])
        if not floor_rows.nnz:
            return np.zeros((count, 3, count, 3))
        # With K = L·Lᵀ the flexibility is RᵀR, where R = L⁻¹·(unit loads).
        root = WhitenedOperator(self._stiffness.factor, floor_rows).loads(np.eye(3 * count))
        return (root.T @ root).reshape(count, 3, count, 3)

    def virtual_work(self, on_floors: Floats, displacements: Floats) -> Work:
        """Return the work that the forces under (floors, 3) virtual loads do on real (DOFs,) displacements."""
        topology = self._topology
        nodes = topology.nodes
        if on_floors.shape != (len(nodes.floors), 3) or len(displacements) != nodes.dof_count:
            raise ValueError("virtual work needs fx, fy and mz on each floor, and a response of this same structure")
        loads = np.zeros(nodes.dof_count)
        loads[nodes.floor_dofs] = on_floors
        reduced_loads = topology.reduced.transform.T @ loads
        virtual_forces = self._stiffness.basic_forces @ self._stiffness.solve(reduced_loads[:, None])[:, 0]
        work = virtual_forces * (topology.deformation @ displacements)

        by_block = {}
        for block in self._assembly.blocks:
            by_block[block.geometry.name] = block.split_work(work[block.geometry.basic_slice])
        return Work(
            bars=by_block[BarGeometry.name],
            panels=by_block[PanelGeometry.name],
            cores=by_block[CoreGeometry.name],
            supports=self._work_at_supports(work, virtual_forces, loads, displacements),
        )

    def _work_at_supports(self, work: Floats, virtual_forces: Floats, loads: Floats, displacements: Floats) -> Floats:
        """Return the (supports,) work in springs, and that of the virtual reactions on settlements."""
        springs = self._assembly.support_springs.geometry
        reduced = self._topology.reduced
        by_dof = np.zeros(len(displacements))
        by_dof[springs.support_dofs[springs.elastic]] = work[springs.basic_slice]
        settlements = displacements[reduced.fixed_dofs]
        if settlements.any():
            unbalanced = self._topology.deformation.T @ virtual_forces - loads
            reactions = reduced.redundant_reactions.share_reactions(reduced.support_transform.T @ unbalanced[:, None])
            by_dof[reduced.fixed_dofs] = -reactions[:, 0] * settlements
        return np.asarray(by_dof[springs.support_dofs].reshape(-1, 6).sum(axis=1))
