"""A structure as matrices, and its load cases as vectors."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, vstack

from tallsolver.arrays import Floats, Ints, Sparse, dofs_of, selection
from tallsolver.constraints.elimination import find_unknowns
from tallsolver.constraints.equations import constraint_equations
from tallsolver.dofs import IN_PLAN, number_nodes
from tallsolver.elements.bar import bar_elements
from tallsolver.elements.bar_loads import fixed_end_forces, joint_loads
from tallsolver.elements.bar_span_loads import SpanLoads, span_loads
from tallsolver.elements.base import AxialLines
from tallsolver.elements.vlasov_core import core_elements
from tallsolver.elements.wall_panel import panel_elements
from tallsolver.model.loads import LoadCase
from tallsolver.model.structure import Structure
from tallsolver.system.geometric import drifts


class Assembly:
    """Basic forces are numbered bars first, then panels, cores and support springs; struts likewise."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        nodes = self.nodes = number_nodes(structure)
        self.bars = bar_elements(structure, nodes)
        self.panels = panel_elements(structure, nodes)
        self.cores = core_elements(structure, nodes)
        self.unknowns = find_unknowns(nodes, constraint_equations(structure, nodes, self.cores.warps))

        springs = structure.supports.springs.ravel()
        self.support_dofs = dofs_of(structure.supports.joints[:, None]).ravel()
        self.sprung = np.flatnonzero(np.isfinite(springs) & (springs > 0))  # among the supports' displacements
        kinds = self.bars.members, self.panels.members, self.cores.members
        on_springs = selection(self.support_dofs[self.sprung], nodes.dofs)
        grounding = selection(np.arange(len(self.sprung)), len(self.sprung), springs[self.sprung])
        self.deformation = csr_array(vstack([*(kind.deformation for kind in kinds), on_springs], format="csr"))
        self.stiffness = _diagonal([*(kind.stiffness for kind in kinds), grounding])
        self.basic_limits = np.cumsum([kind.stiffness.shape[0] for kind in kinds])

        struts = [kind.struts for kind in kinds]
        self.strut_limits = np.cumsum([len(kind.ends) for kind in struts[:2]])
        self.tension = _diagonal([*(kind.tension for kind in struts), csr_array((0, len(self.sprung)))])
        joined = (np.concatenate([getattr(s, name) for s in struts]) for name in ("ends", "arms", "spans", "may_tilt"))
        ends, arms, spans, may_tilt = joined
        self.drifts = drifts(AxialLines(ends, arms, spans, may_tilt, self.tension), nodes)

    def attached_joints(self) -> Ints:
        structure = self.structure
        of_cores = [joint for core in structure.cores for joint in (*core.bottom, *core.top)]
        joints = structure.bars.joints.ravel(), structure.panels.corners.ravel(), np.array(of_cores, dtype=int)
        return np.concatenate(joints)


def _diagonal(blocks: list[Sparse]) -> Sparse:
    shifts = np.cumsum([0, *(block.shape[1] for block in blocks)]).tolist()
    counts = np.concatenate([np.zeros(1, np.int32), *(np.diff(block.indptr) for block in blocks)])
    columns = np.concatenate([block.indices + shift for block, shift in zip(blocks, shifts, strict=False)])
    entries = np.concatenate([block.data for block in blocks]), columns, np.cumsum(counts, dtype=counts.dtype)
    return csr_array(entries, shape=(len(counts) - 1, shifts[-1]))


@dataclass(frozen=True, eq=False)
class LoadVectors:
    """One row for each load case."""

    cases: Sequence[LoadCase]
    on_spans: SpanLoads
    on_nodes: Floats  # (cases, displacements), with what simply supported bars hand on
    fixed_end: Floats  # (cases, basic forces): while all nodes are held
    settled: Floats  # (cases, displacements): while the unknowns are zero


def loading(assembly: Assembly, cases: Sequence[LoadCase]) -> LoadVectors:
    structure, nodes = assembly.structure, assembly.nodes
    on_spans = span_loads(assembly.bars, cases)
    on_nodes = np.zeros((len(cases), nodes.dofs))
    on_nodes[on_spans.cases] = joint_loads(structure.bars, assembly.bars, on_spans, nodes.dofs)
    free = np.zeros((len(cases), assembly.stiffness.shape[0]))  # deformations that cause no force
    ground = np.zeros((nodes.dofs, len(cases)))
    first_panel, first_core, first_spring = assembly.basic_limits
    for index, case in enumerate(cases):
        forces = on_nodes[index].reshape(-1, 6)
        forces[: len(case.on_joints)] += case.on_joints
        forces[nodes.floors[: len(case.on_floors), None], IN_PLAN] += case.on_floors
        if len(case.panel_strains):
            free[index, first_panel:][: len(case.panel_strains)] = case.panel_strains * assembly.panels.shapes.height
        if len(case.core_strains):
            heights = np.diff(nodes.coordinates[nodes.core_ends, 2])[:, 0]
            free[index, first_core:][: len(heights)] = case.core_strains * heights
        if len(case.settlements):
            ground[assembly.support_dofs, index] = case.settlements.ravel()
            free[index, first_spring:] = case.settlements.ravel()[assembly.sprung]
    fixed_end = -(assembly.stiffness @ free.T).T if free.any() else free
    fixed_end[:, :first_panel] = fixed_end_forces(structure.bars, assembly.bars, on_spans, cases).reshape(
        len(cases), first_panel
    )
    unknowns = assembly.unknowns
    settled = unknowns.support_transform @ unknowns.sharing.settlements(ground[unknowns.ground_dofs])
    return LoadVectors(cases, on_spans, on_nodes, fixed_end, settled.T)
