"""Turns load cases into nodal loads, fixed-end forces and prescribed displacements."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tallsolver.arrays import Floats
from tallsolver.elements.bar_span_loads import SpanLoads
from tallsolver.model.loads import LoadCase
from tallsolver.system.assembly import Assembly


@dataclass(frozen=True, eq=False)
class LoadVectors:
    """The load cases as arrays, with one row for each."""

    cases: Sequence[LoadCase]
    spans: SpanLoads  # the section forces of the simply supported bars
    on_nodes: Floats  # (cases, DOFs), with what simply supported elements put on their nodes
    fixed_end: Floats  # (cases, basic forces): while all nodes are held
    prescribed: Floats  # (cases, DOFs): the displacements that settlements cause while the reduced DOFs are zero


def load_vectors(assembly: Assembly, cases: Sequence[LoadCase]) -> LoadVectors:
    """Assemble the load vectors of the cases."""
    nodes = assembly.topology.nodes
    on_nodes = np.zeros((len(cases), nodes.dof_count))
    fixed_end = _initial_strain_forces(assembly, cases)
    bar_loads = assembly.bars.element_loads(cases)
    for block in assembly.blocks:
        loads = bar_loads if block is assembly.bars else block.element_loads(cases)
        if loads is not None:
            on_nodes[loads.loaded_cases] += loads.on_nodes
            fixed_end[:, block.geometry.basic_slice] = loads.fixed_end
    for of_case, case in zip(on_nodes, cases, strict=True):
        of_case[: case.on_joints.size] += case.on_joints.ravel()
        if len(case.on_floors):
            of_case[nodes.floor_dofs] += case.on_floors
    return LoadVectors(cases, bar_loads.spans, on_nodes, fixed_end, _prescribed_displacements(assembly, cases))


def _initial_strain_forces(assembly: Assembly, cases: Sequence[LoadCase]) -> Floats:
    """Return the (cases, basic forces) that the blocks' initial deformations cause while all nodes are held."""
    deformations = np.zeros((len(cases), assembly.basic_stiffness.shape[0]))
    for of_case, case in zip(deformations, cases, strict=True):
        for block in assembly.blocks:
            initial = block.initial_deformations(case)
            if initial is not None:
                of_case[block.geometry.basic_slice] = initial
    if not deformations.any():
        return deformations
    return np.asarray(-(assembly.basic_stiffness @ deformations.T).T)


def _prescribed_displacements(assembly: Assembly, cases: Sequence[LoadCase]) -> Floats:
    """Return the (cases, DOFs) displacements that follow from the settlements of rigid supports."""
    topology = assembly.topology
    ground = np.zeros((topology.nodes.dof_count, len(cases)))
    for index, case in enumerate(cases):
        if len(case.settlements):
            ground[assembly.support_springs.geometry.support_dofs, index] = case.settlements.ravel()
    reduced = topology.reduced
    settlements = reduced.redundant_reactions.fit_settlements(ground[reduced.fixed_dofs])
    return np.asarray(reduced.support_transform @ settlements).T
