"""Further questions to a structure that is already factored: its floors' flexibility, and where a sway comes from."""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from tallsolver.arrays import Floats
from tallsolver.dofs import IN_PLAN
from tallsolver.elements import vlasov_core as cores
from tallsolver.elements import wall_panel as panels
from tallsolver.linalg.whitened_operator import WhitenedOperator
from tallsolver.results import Work
from tallsolver.system.assembly import Assembly
from tallsolver.system.elastic import ElasticStiffness


class Influence:
    def __init__(self, assembly: Assembly, stiffness: ElasticStiffness) -> None:
        self._assembly, self._stiffness = assembly, stiffness
        self._floor_dofs = (6 * assembly.nodes.floors[:, None] + IN_PLAN).ravel()

    @cached_property
    def flexibility(self) -> Floats:
        """(floors, 3, floors, 3)."""
        rows, floors = csr_array(self._assembly.unknowns.transform[self._floor_dofs]), len(self._floor_dofs) // 3
        if not rows.nnz:
            return np.zeros((floors, 3, floors, 3))
        roots = WhitenedOperator(self._stiffness.factor, rows).loads(np.eye(3 * floors))
        return (roots.T @ roots).reshape(floors, 3, floors, 3)

    def virtual_work(self, on_floors: Floats, displacements: Floats) -> Work:
        assembly, unknowns = self._assembly, self._assembly.unknowns
        if on_floors.shape != (len(assembly.nodes.floors), 3) or len(displacements) != assembly.nodes.dofs:
            raise ValueError("virtual work needs fx, fy and mz on each floor, and a response of this same structure")
        loads = np.zeros(assembly.nodes.dofs)
        loads[self._floor_dofs] = on_floors.ravel()
        basic = self._stiffness.basic_forces @ self._stiffness.solve((unknowns.transform.T @ loads)[:, None])[:, 0]
        *of_members, of_springs = np.split(basic * (assembly.deformation @ displacements), assembly.basic_limits)

        of_ground = np.zeros(assembly.nodes.dofs)
        of_ground[assembly.support_dofs[assembly.sprung]] = of_springs
        if displacements[unknowns.ground_dofs].any():
            reactions = unknowns.sharing.reactions(
                unknowns.support_transform.T @ (assembly.deformation.T @ basic - loads)[:, None]
            )
            of_ground[unknowns.ground_dofs] = -reactions[:, 0] * displacements[unknowns.ground_dofs]
        kinds = (
            work.reshape(count, -1) for work, count in zip(of_members, (6, panels.BASIC, cores.BASIC), strict=True)
        )
        of_bars, of_panels, of_cores = (np.column_stack([work[0], work[1:].sum(axis=0)]) for work in kinds)
        return Work(of_bars, of_panels, of_cores, of_ground[assembly.support_dofs].reshape(-1, 6).sum(axis=1))
