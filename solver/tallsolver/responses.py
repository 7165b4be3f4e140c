"""From displacements and basic forces to what an engineer reads: member forces, reactions and the residual."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from tallsolver.arrays import Floats, Sparse
from tallsolver.assembly import Assembly, Loading
from tallsolver.bar_forces import BarForces, SpanForces
from tallsolver.curvature import Curvature
from tallsolver.nodes import IN_PLAN, Nodes, rigid_motion
from tallsolver.results import Response


@dataclass(frozen=True, slots=True, eq=False)
class CaseStates:
    """The structure in first order, with one row for each load case."""

    displacements: Floats
    basic: Floats
    load_sizes: Floats  # the force against which a residual is small or not


@dataclass(frozen=True, slots=True, eq=False)
class Addition:
    """What second order adds to one combination."""

    unknowns: Floats
    thrusts: Floats  # the drifts, then the terms of `curvature`, each times its compression
    curvature: Curvature | None


class Recovery:
    def __init__(self, assembly: Assembly, basic_forces: Sparse, loading: Loading, cases: CaseStates) -> None:
        """`basic_forces` gives them from the unknowns."""
        self._assembly, self._basic_forces, self._cases = assembly, basic_forces, cases
        nodes, ground, drifts = assembly.nodes, assembly.unknowns.ground, assembly.drifts.rows
        self._leaning_axes = np.ascontiguousarray(assembly.bars.axes[assembly.bars.leaning].transpose(1, 2, 0))
        # What the cases, the thrusts and the basic forces put on the rigid supports.
        self._cases_to_ground = (ground.T @ loading.on_nodes.T).T
        self._thrusts_to_ground = csr_array((drifts @ ground).T)
        self._basic_to_ground = csr_array((assembly.deformation @ ground).T)
        # Six rigid motions, in which the loads and the reactions together must do no work.
        motions = rigid_motion(nodes.places - nodes.places[: nodes.joints].mean(axis=0))
        motions[:, :, 3:] /= nodes.size
        motions, slips = motions.reshape(-1, 6), _slips(nodes)
        self._held = np.union1d(assembly.unknowns.ground_dofs, assembly.support_dofs)
        self._reaction_work = motions[self._held]
        self._basic_work = csr_array((assembly.deformation @ slips).T)
        self._case_work = loading.on_nodes @ motions - loading.on_nodes @ slips
        self._thrust_work = drifts @ motions - (drifts @ slips).toarray()

    def first_order(self, factors: Floats, span: SpanForces, scale: float) -> Response:
        """The spans bear `scale` times `span`."""
        cases = self._cases
        bars = BarForces(span, scale, self._of_bars(cases.basic), factors)
        displacements, basic = factors @ cases.displacements, factors @ cases.basic
        return self._response(factors, displacements, basic, bars)

    def second_order(self, factors: Floats, span: SpanForces, scale: float, addition: Addition) -> Response:
        assembly, curvature = self._assembly, addition.curvature
        displacements = factors @ self._cases.displacements + assembly.unknowns.free @ addition.unknowns
        basic = self._basic_forces @ addition.unknowns
        basic += factors @ self._cases.basic
        drifted, thrusts = np.split(addition.thrusts, [assembly.drifts.rows.shape[0]])
        sways, bowed = np.split(assembly.drifts.sway_forces(drifted), assembly.strut_limits), None
        if curvature is not None:
            basic -= curvature.from_ends.T @ thrusts
            bowed = curvature.bowed(span, scale, self._of_bars(basic), thrusts)
        local = np.einsum("ijs,js->is", self._leaning_axes, sways[0].T)
        bars = BarForces(span, scale, self._of_bars(basic), sway=local, bowed=bowed)
        return self._response(factors, displacements, basic, bars, drifted, sways)

    def _of_bars(self, basic: Floats) -> Floats:
        return basic[..., : self._assembly.basic_limits[0]].reshape(
            *basic.shape[:-1], 6, len(self._assembly.bars.length)
        )

    def _response(
        self,
        factors: Floats,
        displacements: Floats,
        basic: Floats,
        bars: BarForces,
        drifted: Floats | None = None,
        sways: Sequence[Floats | None] = (None, None, None),
    ) -> Response:
        assembly, nodes = self._assembly, self._assembly.nodes
        on_ground, unbalanced = factors @ self._cases_to_ground, factors @ self._case_work
        if drifted is not None:
            on_ground += self._thrusts_to_ground @ drifted
            unbalanced += drifted @ self._thrust_work
        _, of_panels, of_cores, of_springs = np.split(basic, assembly.basic_limits)
        reactions = np.zeros(nodes.dofs)
        on_ground = self._basic_to_ground @ basic - on_ground
        reactions[assembly.unknowns.ground_dofs] = assembly.unknowns.sharing.reactions(on_ground[:, None])[:, 0]
        reactions[assembly.support_dofs[assembly.sprung]] = -of_springs
        unbalanced += reactions[self._held] @ self._reaction_work + self._basic_work @ basic
        moved = displacements.reshape(-1, 6)
        return Response(
            floors=moved[nodes.floors][:, IN_PLAN],
            joints=moved[: nodes.joints],
            reactions=reactions[assembly.support_dofs].reshape(-1, 6),
            panel_forces=assembly.panels.forces(of_panels, sways[1]),
            core_forces=assembly.cores.forces(of_cores, sways[2]),
            residual=float(np.abs(unbalanced).max() / (np.abs(factors) @ self._cases.load_sizes or 1.0)),
            _nodes=displacements,
            _bars=bars,
        )


def _slips(nodes: Nodes) -> Sparse:
    """(displacements, 6 rigid motions). A floor takes the couple from a joint that lies a little off its plane."""
    lift = np.where(nodes.floor_of >= 0, nodes.places[:, 2] - nodes.places[nodes.floor_of, 2], 0.0) / nodes.size
    off = np.flatnonzero(lift)
    places = np.append(6 * off, 6 * off + 1), np.repeat([4, 3], len(off))
    return csr_array((np.append(lift[off], -lift[off]), places), shape=(nodes.dofs, 6))
