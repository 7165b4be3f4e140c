"""Recovers member forces, reactions and the equilibrium residual from displacements and basic forces."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy.sparse import csr_array, hstack

from tallsolver.arrays import Floats, Sparse
from tallsolver.dofs import IN_PLAN, Nodes, rigid_motion
from tallsolver.elements.bar_forces import BarForces, BowingMoments, SpanForces
from tallsolver.elements.bar_p_small_delta import MemberCurvature
from tallsolver.elements.vlasov_core import CoreGeometry
from tallsolver.elements.wall_panel import PanelGeometry
from tallsolver.linalg.reduced_basis import LowRankColumns
from tallsolver.results import Response
from tallsolver.system.assembly import Assembly
from tallsolver.system.load_vectors import LoadVectors

ScaledSpan: TypeAlias = tuple[SpanForces, float]  # the simply supported bars under a combination, and a factor on them


@dataclass(frozen=True, slots=True, eq=False)
class CaseSolutions:
    """The first-order solution of each load case."""

    displacements: Floats  # (cases, DOFs)
    basic: Floats  # (cases, basic forces)
    load_sizes: Floats  # (cases,): the force against which a residual is small or not


@dataclass(frozen=True, slots=True, eq=False)
class SecondOrderIncrement:
    """What second order adds, with one column for each combination."""

    displacements: LowRankColumns  # on the reduced DOFs
    thrusts: Floats  # the chord drifts and then the terms of `curvature`, each times its compression
    curvature: MemberCurvature | None


class ForceRecovery:
    """Builds the `Response` of each combination. Factors are (combinations, cases).

    A "balance" has a row for each combination. It holds the forces on the fixed DOFs, and then the work of the loads in
    six rigid motions, which that of the reactions must cancel.
    """

    def __init__(self, assembly: Assembly, basic_forces: Sparse, loads: LoadVectors, cases: CaseSolutions) -> None:
        """Prepare the matrices that give a balance. `basic_forces` gives those from the reduced DOFs."""
        self._assembly = assembly
        self._basic_forces = basic_forces
        self._cases = cases
        topology = self._topology = assembly.topology
        self._supported_dofs = np.union1d(topology.reduced.fixed_dofs, assembly.support_springs.geometry.support_dofs)

        rigid_motions = _rigid_body_motions(topology.nodes)
        self._supports_in_rigid_motions = rigid_motions[self._supported_dofs]
        # Each column of a balance is the work on one virtual displacement.
        virtual = hstack([topology.reduced.support_transform, _off_plane_slips(topology.nodes)], format="csr")
        virtual = csr_array(virtual)
        self._balance_from_basic = csr_array((topology.deformation @ virtual).T)
        self._balance_of_cases = -(loads.on_nodes @ virtual)
        self._balance_of_cases[:, -6:] += loads.on_nodes @ rigid_motions
        self._balance_from_thrusts = csr_array((topology.drifts.rows @ virtual).T)
        self._drifts_in_rigid_motions = topology.drifts.rows @ rigid_motions

    def first_order(self, factors: Floats, spans: Sequence[ScaledSpan]) -> list[Response]:
        """Return the first-order responses, by superposition of the cases."""
        cases = self._cases
        # The bars are by far the most, so their forces are combined only when they are read.
        bar_basic = self._bar_basic(cases.basic)
        bars = []
        for (span, scale), row in zip(spans, factors, strict=True):
            bars.append(BarForces(span, scale, bar_basic, factors=row))
        basic_count = cases.basic.shape[1]
        not_bars = np.delete(np.arange(basic_count), self._assembly.bars.geometry.basic_slice)
        basic = np.zeros((len(factors), basic_count))
        basic[:, not_bars] = factors @ cases.basic.take(not_bars, axis=1)

        balance = factors @ (self._balance_of_cases + (self._balance_from_basic @ cases.basic.T).T)
        return self._responses(factors, factors @ cases.displacements, bars, basic, balance, sways=None)

    def second_order(
        self, factors: Floats, spans: Sequence[ScaledSpan], increment: SecondOrderIncrement
    ) -> list[Response]:
        """Return the second-order responses: the superposed cases plus the increment."""
        topology = self._topology
        displacements = increment.displacements.add_to_combinations(
            topology.reduced.transform, factors, self._cases.displacements
        )
        basic = increment.displacements.add_to_combinations(self._basic_forces, factors, self._cases.basic)
        chord_thrusts, bow_thrusts = np.split(increment.thrusts, [topology.drifts.rows.shape[0]])
        bowing = {}
        if increment.curvature:
            bowing = self._add_member_curvature(basic, spans, increment.curvature, bow_thrusts)

        balance = factors @ self._balance_of_cases - (self._balance_from_thrusts @ chord_thrusts).T
        balance[:, -6:] += chord_thrusts.T @ self._drifts_in_rigid_motions
        balance += [self._balance_from_basic @ row for row in basic]

        sways = self._sway_forces(chord_thrusts)
        bar_sways = sways[:, :, self._assembly.bars.geometry.line_slice]
        bars = []
        for index, (span, scale) in enumerate(spans):
            bar_basic = self._bar_basic(basic[index])
            bars.append(BarForces(span, scale, bar_basic, sway=bar_sways[index], bowing=bowing.get(index)))
        return self._responses(factors, displacements, bars, basic, balance, sways)

    def _add_member_curvature(
        self, basic: Floats, spans: Sequence[ScaledSpan], curvature: MemberCurvature, thrusts: Floats
    ) -> dict[int, BowingMoments]:
        """Add P-δ to the (combinations, basic forces) in place, and return each combination's moments with it."""
        bowing = {}
        # Combinations with the same span loads follow each other, since the curvature caches the last.
        for index in sorted(range(len(spans)), key=lambda k: spans[k][0].factors.tolist()):
            its_thrusts = np.ascontiguousarray(thrusts[:, index])
            basic[index] -= curvature.from_ends.T @ its_thrusts
            span, scale = spans[index]
            bowing[index] = curvature.moments(span, scale, self._bar_basic(basic[index]), its_thrusts)
        return bowing

    def _sway_forces(self, chord_thrusts: Floats) -> Floats:
        """Return the (combinations, 3, axial lines) forces that the drifted axial forces add to the section forces."""
        directions = -self._topology.drifts.directions
        for block in self._assembly.blocks:
            lines = block.geometry.line_slice
            directions[:, :, lines] = block.to_sway_axes(directions[:, :, lines])
        shape = (chord_thrusts.shape[1], 2, directions.shape[2])
        thrusts = np.ascontiguousarray(chord_thrusts.T).reshape(shape)
        return np.asarray(np.einsum("nds,dis->nis", thrusts, directions))

    def _bar_basic(self, basic: Floats) -> Floats:
        """Return a (..., 6, bars) view of the bars' part of (..., basic forces)."""
        bars = self._assembly.bars
        return bars.by_element(basic[..., bars.geometry.basic_slice])

    def _responses(
        self,
        factors: Floats,
        displacements: Floats,
        bars: list[BarForces],
        basic: Floats,
        balance: Floats,
        sways: Floats | None,
    ) -> list[Response]:
        """Gather the responses. Arguments have a row for each combination. The bars' part of `basic` is not read."""
        nodes = self._topology.nodes
        reactions, residuals = self._reactions(factors, balance, basic)
        by_node = displacements.reshape(len(factors), -1, 6)
        floors = by_node[:, nodes.floors][:, :, IN_PLAN]
        responses = []
        for index in range(len(factors)):
            block_forces = self._block_forces(basic[index], None if sways is None else sways[index])
            response = Response(
                floors=floors[index],
                joints=by_node[index, : nodes.joint_count],
                reactions=reactions[index].reshape(-1, 6),
                panel_forces=block_forces[PanelGeometry.name],
                core_forces=block_forces[CoreGeometry.name],
                residual=float(residuals[index]),
                _displacements=displacements[index],
                _bars=bars[index],
                _block_forces=block_forces,
            )
            responses.append(response)
        return responses

    def _block_forces(self, basic: Floats, sways: Floats | None) -> dict[str, Floats]:
        """Recover one combination's forces in every block but the bars, by the block's name."""
        forces = {}
        for block in self._assembly.blocks:
            if block is self._assembly.bars:
                continue
            geometry = block.geometry
            sway = None if sways is None else sways[:, geometry.line_slice].T
            forces[geometry.name] = block.forces(basic[geometry.basic_slice], sway)
        return forces

    def _reactions(self, factors: Floats, balance: Floats, basic: Floats) -> tuple[Floats, Floats]:
        """Return the (combinations, 6·supports) reactions, and each combination's relative residual."""
        reduced = self._topology.reduced
        springs = self._assembly.support_springs.geometry
        fixed_columns = np.searchsorted(self._supported_dofs, reduced.fixed_dofs)
        support_columns = np.searchsorted(self._supported_dofs, springs.support_dofs)
        reactions = np.zeros((len(factors), len(self._supported_dofs)))
        reactions[:, fixed_columns] = reduced.redundant_reactions.share_reactions(balance[:, :-6].T).T
        reactions[:, support_columns[springs.elastic]] = -basic[:, springs.basic_slice]

        unbalanced = np.abs(balance[:, -6:] + reactions @ self._supports_in_rigid_motions).max(axis=1)
        load_sizes = np.abs(factors) @ self._cases.load_sizes
        residuals = unbalanced / np.where(load_sizes > 0, load_sizes, 1.0)
        return reactions.take(support_columns, axis=1), residuals


def _rigid_body_motions(nodes: Nodes) -> Floats:
    """Return the (DOFs, 6) translations and rotations of the whole structure, all of about unit size."""
    centre = nodes.coordinates[: nodes.joint_count].mean(axis=0)
    motions = rigid_motion(nodes.coordinates - centre)
    motions[:, :, 3:] /= nodes.size
    return motions.reshape(-1, 6)


def _off_plane_slips(nodes: Nodes) -> Sparse:
    """Return the (DOFs, 6) movements of joints against their diaphragms in the six rigid motions.

    A joint that lies a little off its diaphragm's plane slips when the structure tilts. The diaphragm takes that
    couple, so it must not count as a residual.
    """
    levels = nodes.coordinates[:, 2]
    heights = np.where(nodes.diaphragm_of >= 0, levels - levels[nodes.diaphragm_of], 0.0) / nodes.size
    joints = np.flatnonzero(heights)
    # A rotation about y moves the joint along x, and one about x along −y.
    slips = np.append(heights[joints], -heights[joints])
    rows = np.append(6 * joints, 6 * joints + 1).astype(np.int32)
    columns = np.repeat([4, 3], len(joints)).astype(np.int32)
    return csr_array((slips, (rows, columns)), shape=(nodes.dof_count, 6))
