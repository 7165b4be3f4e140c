"""Static analysis of load combinations.

First order superposes the load cases. The critical load and second order follow from each combination's own loads.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from tallsolver.analyses.recovery import CaseSolutions, ForceRecovery, ScaledSpan
from tallsolver.analyses.second_order import CRITICAL_LOAD_SHARE, SecondOrderAnalysis
from tallsolver.arrays import Floats, Ints, unique_up_to_scale
from tallsolver.elements.bar_forces import SpanForces
from tallsolver.elements.bar_p_small_delta import MemberCurvature
from tallsolver.model.loads import LoadCase, append_vertical_parts
from tallsolver.results import Buckling, CombinationResult, Response
from tallsolver.system.assembly import Assembly
from tallsolver.system.elastic import ElasticStiffness
from tallsolver.system.load_vectors import load_vectors

# The L·√(N/EI) from which P-δ counts. Round-off must not decide a bar at exactly 1.
MIN_CURVATURE_SLENDERNESS = 1 - 1e-9


@dataclass(frozen=True, slots=True)
class StaticOptions:
    """The options of `tallsolver.solve` that concern the combinations."""

    p_delta: bool
    member_curvature: bool | Literal["auto"]
    critical_loads: bool
    tolerance: float

    def __post_init__(self) -> None:
        if self.member_curvature not in (False, True, "auto") or not 0 < self.tolerance < 1:
            raise ValueError('member_curvature must be False, True or "auto", and tolerance between 0 and 1')


class StaticAnalysis:
    """The load cases solved in first order, from which `results` analyses their combinations."""

    def __init__(
        self, assembly: Assembly, stiffness: ElasticStiffness, cases: Sequence[LoadCase], factors: Floats
    ) -> None:
        """Solve the cases. `factors` is (combinations, cases)."""
        self._assembly = assembly
        self._stiffness = stiffness
        all_cases, vertical_parts = append_vertical_parts(cases)
        self._vertical_factors = factors @ vertical_parts
        self._factors = np.pad(factors, ((0, 0), (0, len(all_cases) - len(cases))))
        self._loads = load_vectors(assembly, all_cases)
        self._cases = self._solve_cases()
        self._case_compression = -(assembly.tension @ self._cases.basic.T)  # (axial lines, cases)
        self._recovery = ForceRecovery(assembly, stiffness.basic_forces, self._loads, self._cases)
        self._spans = self._combine_span_loads()

    def results(self, options: StaticOptions) -> tuple[CombinationResult, ...]:
        """Return the result of each combination.

        Raises:
            BucklingError: With P-Δ, a combination is at or past its critical load.
        """
        compression = self._combine_compression(self._factors)
        slenderness, slenderest_bars = self._largest_slenderness(compression)
        if options.member_curvature == "auto":
            with_curvature = slenderness > MIN_CURVATURE_SLENDERNESS
        else:
            with_curvature = np.full(len(self._factors), bool(options.member_curvature))

        buckling: dict[int, Buckling] = {}
        second_order: dict[int, Response] = {}
        for curved in (False, True):
            chosen = np.flatnonzero(with_curvature == curved)
            if not len(chosen) or not (options.p_delta or options.critical_loads):
                continue
            curvature = self._member_curvature() if curved else None
            analysis = SecondOrderAnalysis(self._assembly, self._stiffness, curvature)
            if options.critical_loads:
                buckling |= self._critical_loads(analysis, chosen, must_be_stable=options.p_delta)
            if options.p_delta:
                second_order |= self._second_order(analysis, chosen, compression, options.tolerance)

        return tuple(
            CombinationResult(
                first_order=first_order,
                second_order=second_order.get(index),
                buckling=buckling.get(index),
                member_curvature=bool(with_curvature[index]),
                slenderness=float(slenderness[index]),
                slenderest_bar=int(slenderest_bars[index]) if slenderness[index] > 0 else None,
            )
            for index, first_order in enumerate(self._recovery.first_order(self._factors, self._spans))
        )

    def _solve_cases(self) -> CaseSolutions:
        """Solve K·q = nodal loads − restraining forces for every case, by the displacement method."""
        topology = self._assembly.topology
        transform = topology.reduced.transform
        loads = self._loads
        fixed_end = loads.fixed_end.T
        if loads.prescribed.any():
            fixed_end = fixed_end + self._assembly.basic_stiffness @ (topology.deformation @ loads.prescribed.T)
        restraining = topology.deformation.T @ fixed_end
        solution = self._stiffness.solve(transform.T @ (loads.on_nodes.T - restraining))

        # Moments count as forces when divided by the structure's size.
        to_force = topology.nodes.size ** -topology.nodes.length_powers.astype(float)
        return CaseSolutions(
            displacements=np.ascontiguousarray((transform @ solution).T + loads.prescribed),
            basic=np.ascontiguousarray((fixed_end + self._stiffness.basic_forces @ solution).T),
            load_sizes=np.maximum(np.abs(loads.on_nodes) @ to_force, to_force @ np.abs(restraining)),
        )

    def _combine_span_loads(self) -> list[ScaledSpan]:
        """Return each combination's span forces. Those whose loads on bars are in proportion share them."""
        loads = self._loads.spans
        distinct, indices, scales = unique_up_to_scale(self._factors[:, loads.cases])
        shared = [SpanForces(self._assembly.bars.elements, loads, factors) for factors in distinct]
        return [(shared[index], scale) for index, scale in zip(indices.tolist(), scales.tolist(), strict=True)]

    def _combine_compression(self, factors: Floats) -> Floats:
        """Return the first-order (axial lines, combinations) compression, with round-off set to zero."""
        compression: Floats = self._case_compression @ factors.T
        round_off = 1e-11 * (np.abs(factors) @ self._cases.load_sizes)
        compression[np.abs(compression) < round_off] = 0.0
        return compression

    def _largest_slenderness(self, compression: Floats) -> tuple[Floats, Ints]:
        """Return the largest L·√(N/EI) in each combination, and its bar."""
        bars = self._assembly.bars.elements
        count = compression.shape[1]
        if not len(bars.p_delta_bars):
            return np.zeros(count), np.zeros(count, dtype=int)
        in_xy, in_xz = (bars.bows / bars.rigidity).T
        squares_per_force = np.maximum(in_xy, in_xz) * bars.flexible_length**2
        bar_compression = compression[self._assembly.bars.geometry.line_slice]
        squares = np.multiply(bar_compression.T, squares_per_force[bars.p_delta_bars], order="C")
        slenderness = np.sqrt(np.maximum(squares.max(axis=1), 0.0))
        return slenderness, bars.p_delta_bars[squares.argmax(axis=1)]

    def _member_curvature(self) -> MemberCurvature:
        """Set up the bars' P-δ terms."""
        bars = self._assembly.bars
        return MemberCurvature(bars.elements, bars.geometry, self._loads.spans, self._cases.basic.shape[1])

    def _critical_loads(
        self, analysis: SecondOrderAnalysis, chosen: Ints, *, must_be_stable: bool
    ) -> dict[int, Buckling]:
        """Return the critical loads of the chosen combinations. Those in proportion share one eigenproblem."""
        distinct, indices, scales = unique_up_to_scale(self._vertical_factors[chosen])
        shapes = analysis.buckled_shapes(self._combine_compression(distinct))
        normalized = [analysis.normalize(shape) if shape else None for shape in shapes]
        critical_loads = {}
        for combination, index, scale in zip(chosen.tolist(), indices, scales.tolist(), strict=True):
            shape, buckling = shapes[index], normalized[index]
            if shape is None or buckling is None:
                continue
            factor = shape.factor / scale
            if must_be_stable and shape.factor * CRITICAL_LOAD_SHARE <= scale:
                raise analysis.buckling_error(combination, replace(shape, factor=factor))
            critical_loads[combination] = replace(buckling, factor=factor)
        return critical_loads

    def _second_order(
        self, analysis: SecondOrderAnalysis, chosen: Ints, compression: Floats, tolerance: float
    ) -> dict[int, Response]:
        """Return the second-order responses of the chosen combinations."""
        slopes = self._first_order_slopes(chosen, analysis.curvature)
        increment = analysis.solve(chosen, compression.take(chosen, axis=1), slopes, tolerance)
        spans = [self._spans[combination] for combination in chosen]
        responses = self._recovery.second_order(self._factors[chosen], spans, increment)
        return dict(zip(chosen.tolist(), responses, strict=True))

    def _first_order_slopes(self, chosen: Ints, curvature: MemberCurvature | None) -> Floats:
        """Return the (slopes, chosen combinations) chord drifts, followed by any P-δ terms."""
        topology = self._assembly.topology
        displacements = self._cases.displacements.T
        slopes = topology.drifts.rows @ displacements
        if curvature is not None:
            bars = self._assembly.bars
            fixed_end = bars.by_element(self._loads.fixed_end[:, bars.geometry.basic_slice])
            from_ends = curvature.from_ends @ (topology.deformation @ displacements)
            slopes = np.vstack([slopes, from_ends + curvature.fixed_end_slopes(self._loads.cases, fixed_end)])
        return np.asarray(slopes @ self._factors[chosen].T)
