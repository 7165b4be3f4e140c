"""From displacements and basic forces to what an engineer reads: member forces, reactions and the residual."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy.sparse import csr_array, hstack

from tallsolver.arrays import Floats, Sparse
from tallsolver.dofs import IN_PLAN, Nodes, rigid_motion
from tallsolver.elements.bar_forces import BarForces, Bowed, SpanForces
from tallsolver.elements.bar_p_small_delta import Curvature
from tallsolver.linalg.reduced_basis import LowRankColumns
from tallsolver.results import Response
from tallsolver.system.assembly import Assembly, LoadVectors

Span: TypeAlias = tuple[SpanForces, float]  # and how many times it is borne


@dataclass(frozen=True, slots=True, eq=False)
class CaseStates:
    """The structure in first order, with one row for each load case."""

    displacements: Floats
    basic: Floats
    load_sizes: Floats  # the force against which a residual is small or not


@dataclass(frozen=True, slots=True, eq=False)
class Additions:
    """What second order adds, with one column for each combination."""

    unknowns: LowRankColumns
    thrusts: Floats  # the drifts, then the terms of `curvature`, each times its compression
    curvature: Curvature | None


class Recovery:
    """Factors have one row for each combination.

    A balance holds the forces on the rigid supports, and then the work of the loads in six rigid motions, which that of
    the reactions must cancel.
    """

    def __init__(self, assembly: Assembly, basic_forces: Sparse, loading: LoadVectors, cases: CaseStates) -> None:
        """`basic_forces` gives them from the unknowns."""
        self._assembly, self._basic_forces, self._cases = assembly, basic_forces, cases
        nodes, drifts = assembly.nodes, assembly.drifts.rows
        motions = rigid_motion(nodes.coordinates - nodes.coordinates[: nodes.joints].mean(axis=0))
        motions[:, :, 3:] /= nodes.size
        motions = motions.reshape(-1, 6)
        self._held = np.union1d(assembly.unknowns.ground_dofs, assembly.support_dofs)
        self._reaction_work = motions[self._held]
        tests = csr_array(hstack([assembly.unknowns.support_transform, _slips(nodes)], format="csr"))
        self._basic_balance = csr_array((assembly.deformation @ tests).T)
        self._case_balance = -(loading.on_nodes @ tests)
        self._case_balance[:, -6:] += loading.on_nodes @ motions
        self._drift_tests, self._drift_work = csr_array((drifts @ tests).T), drifts @ motions

    def first_order(self, factors: Floats, spans: Sequence[Span]) -> list[Response]:
        cases, first_panel = self._cases, self._assembly.basic_limits[0]
        bars = [BarForces(*span, self._of_bars(cases.basic), row) for span, row in zip(spans, factors, strict=True)]
        balance = factors @ (self._case_balance + (self._basic_balance @ cases.basic.T).T)
        others = factors @ cases.basic[:, first_panel:]
        return self._responses(factors, factors @ cases.displacements, bars, others, balance)

    def second_order(self, factors: Floats, spans: Sequence[Span], additions: Additions) -> list[Response]:
        assembly, curvature = self._assembly, additions.curvature
        displacements = additions.unknowns.added(assembly.unknowns.transform, factors, self._cases.displacements)
        basic = additions.unknowns.added(self._basic_forces, factors, self._cases.basic)
        drifted, thrusts = np.split(additions.thrusts, [assembly.drifts.rows.shape[0]])
        balance = factors @ self._case_balance - (self._drift_tests @ drifted).T
        balance[:, -6:] += drifted.T @ self._drift_work
        bowed = self._bow(basic, spans, curvature, thrusts) if curvature else {}
        balance += [self._basic_balance @ own for own in basic]
        sways = self._sways(drifted)
        bars = [
            BarForces(*span, self._of_bars(basic[k]), sway=sways[k, :, : assembly.strut_limits[0]], bowed=bowed.get(k))
            for k, span in enumerate(spans)
        ]
        return self._responses(factors, displacements, bars, basic[:, assembly.basic_limits[0] :], balance, sways)

    def _bow(self, basic: Floats, spans: Sequence[Span], curvature: Curvature, thrusts: Floats) -> dict[int, Bowed]:
        """Add P-δ to the basic forces. Like spans follow each other, as the curvature remembers the last."""
        bowed = {}
        for k in sorted(range(len(spans)), key=lambda k: spans[k][0].factors.tolist()):
            own = np.ascontiguousarray(thrusts[:, k])
            basic[k] -= curvature.from_ends.T @ own
            bowed[k] = curvature.bowed(*spans[k], self._of_bars(basic[k]), own)
        return bowed

    def _sways(self, drifted: Floats) -> Floats:
        """(combinations, 3, struts): what the leaning axial forces add to section forces; a bar's in its own axes."""
        bars, directions = self._assembly.bars, -self._assembly.drifts.directions
        of_bars = directions[:, :, : len(bars.leaning)]
        of_bars[:] = np.einsum("sij,djs->dis", bars.axes[bars.leaning], of_bars)
        rows = np.ascontiguousarray(drifted.T).reshape(drifted.shape[1], 2, directions.shape[2])
        return np.asarray(np.einsum("nds,dis->nis", rows, directions))

    def _of_bars(self, basic: Floats) -> Floats:
        return basic[..., : self._assembly.basic_limits[0]].reshape(
            *basic.shape[:-1], 6, len(self._assembly.bars.length)
        )

    def _responses(
        self,
        factors: Floats,
        displacements: Floats,
        bars: list[BarForces],
        others: Floats,
        balance: Floats,
        sways: Floats | None = None,
    ) -> list[Response]:
        """`others` are the basic forces that follow those of the bars."""
        assembly, nodes = self._assembly, self._assembly.nodes
        of_panels, of_cores, of_springs = np.split(others, assembly.basic_limits[1:] - assembly.basic_limits[0], axis=1)
        reactions, residuals = self._reactions(factors, balance, of_springs)
        moved, (first_panel, first_core) = displacements.reshape(len(factors), -1, 6), assembly.strut_limits
        floors = moved[:, nodes.floors][:, :, IN_PLAN]
        return [
            Response(
                floors=floors[k],
                joints=moved[k, : nodes.joints],
                reactions=reactions[k].reshape(-1, 6),
                panel_forces=assembly.panels.forces(of_panels[k], _part(sways, k, first_panel, first_core)),
                core_forces=assembly.cores.forces(of_cores[k], _part(sways, k, first_core, None)),
                residual=float(residuals[k]),
                _nodes=displacements[k],
                _bars=bars[k],
            )
            for k in range(len(factors))
        ]

    def _reactions(self, factors: Floats, balance: Floats, of_springs: Floats) -> tuple[Floats, Floats]:
        """At each of the supports' displacements; and the residuals."""
        assembly, unknowns = self._assembly, self._assembly.unknowns
        supports, held = np.searchsorted(self._held, assembly.support_dofs), np.zeros((len(factors), len(self._held)))
        held[:, np.searchsorted(self._held, unknowns.ground_dofs)] = unknowns.sharing.reactions(balance[:, :-6].T).T
        held[:, supports[assembly.sprung]] = -of_springs
        unbalanced = np.abs(balance[:, -6:] + held @ self._reaction_work).max(axis=1)
        sizes = np.abs(factors) @ self._cases.load_sizes
        return held.take(supports, axis=1), unbalanced / np.where(sizes > 0, sizes, 1.0)


def _part(sways: Floats | None, combination: int, start: int, stop: int | None) -> Floats | None:
    return None if sways is None else sways[combination, :, start:stop].T


def _slips(nodes: Nodes) -> Sparse:
    """(displacements, 6 rigid motions). A floor takes the couple from a joint that lies a little off its plane."""
    lift = (
        np.where(nodes.floor_of >= 0, nodes.coordinates[:, 2] - nodes.coordinates[nodes.floor_of, 2], 0.0) / nodes.size
    )
    off = np.flatnonzero(lift)
    places = np.append(6 * off, 6 * off + 1).astype(np.int32), np.repeat([4, 3], len(off)).astype(np.int32)
    return csr_array((np.append(lift[off], -lift[off]), places), shape=(nodes.dofs, 6))
