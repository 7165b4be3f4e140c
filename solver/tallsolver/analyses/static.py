"""Combinations: first order by superposition, then each one's critical load and second order on its own loads."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from tallsolver.analyses.recovery import Additions, CaseStates, Recovery, Span
from tallsolver.analyses.second_order import AT_CRITICAL, SecondOrder
from tallsolver.arrays import Floats, Ints, Sparse, unique_up_to_scale
from tallsolver.elements.bar_forces import SpanForces
from tallsolver.elements.bar_p_small_delta import Curvature
from tallsolver.model.loads import LoadCase, with_vertical_parts
from tallsolver.results import Buckling, CombinationResult, Response
from tallsolver.system.assembly import Assembly, loading
from tallsolver.system.elastic import ElasticStiffness

SLENDER = 1 - 1e-9  # the L·√(N/EI) from which P-δ counts; round-off must not decide a bar at exactly 1


@dataclass(frozen=True, slots=True)
class Settings:
    p_delta: bool
    member_curvature: bool | Literal["auto"]
    critical_loads: bool
    tolerance: float

    def __post_init__(self) -> None:
        if self.member_curvature not in (False, True, "auto") or not 0 < self.tolerance < 1:
            raise ValueError('member_curvature must be False, True or "auto", and tolerance between 0 and 1')


class Combinations:
    def __init__(
        self,
        assembly: Assembly,
        stiffness: ElasticStiffness,
        drifts: Sparse,
        cases: Sequence[LoadCase],
        factors: Floats,
    ) -> None:
        self._assembly, self._stiffness, self._drifts = assembly, stiffness, drifts
        cases, vertical = with_vertical_parts(cases)
        self._vertical_factors = factors @ vertical
        self._factors = np.pad(factors, ((0, 0), (0, len(cases) - factors.shape[1])))
        loads = self._loading = loading(assembly, cases)

        held = loads.fixed_end.T
        if loads.settled.any():
            held = held + assembly.stiffness @ (assembly.deformation @ loads.settled.T)
        restraint = assembly.deformation.T @ held
        unknowns = stiffness.solve(assembly.unknowns.transform.T @ (loads.on_nodes.T - restraint))
        per_length = assembly.nodes.size ** -assembly.nodes.length_powers.astype(float)
        self._cases = CaseStates(
            displacements=np.ascontiguousarray((assembly.unknowns.transform @ unknowns).T + loads.settled),
            basic=np.ascontiguousarray((held + stiffness.basic_forces @ unknowns).T),
            load_sizes=np.maximum(np.abs(loads.on_nodes) @ per_length, per_length @ np.abs(restraint)),
        )
        self._compression = -(assembly.tension @ self._cases.basic.T)
        self._recovery = Recovery(assembly, stiffness.basic_forces, loads, self._cases)
        self._on_spans = self._spans()

    def results(self, settings: Settings) -> tuple[CombinationResult, ...]:
        count, with_curvature = len(self._factors), settings.member_curvature
        compression = self._combined_compression(self._factors)
        slenderness, slenderest = self._slenderness(compression)
        curved = slenderness > SLENDER if with_curvature == "auto" else np.full(count, bool(with_curvature))

        buckling: dict[int, Buckling] = {}
        second: dict[int, Response] = {}
        for with_curvature in np.unique(curved) if settings.p_delta or settings.critical_loads else ():
            chosen, curvature = np.flatnonzero(curved == with_curvature), self._curvature() if with_curvature else None
            theory = SecondOrder(self._assembly, self._stiffness, self._drifts, curvature)
            if settings.critical_loads:
                buckling |= self._critical_loads(theory, chosen, refuse=settings.p_delta)
            if settings.p_delta:
                second |= self._second_order(theory, chosen, compression, settings.tolerance)
        return tuple(
            CombinationResult(
                first_order=first,
                second_order=second.get(index),
                buckling=buckling.get(index),
                member_curvature=bool(curved[index]),
                slenderness=float(slenderness[index]),
                slenderest_bar=int(slenderest[index]) if slenderness[index] > 0 else None,
            )
            for index, first in enumerate(self._recovery.first_order(self._factors, self._on_spans))
        )

    def _spans(self) -> list[Span]:
        """Combinations whose loads on bars are in proportion share the work on the spans."""
        bars, on_spans = self._assembly.bars, self._loading.on_spans
        distinct, kinds, scales = unique_up_to_scale(self._factors[:, on_spans.cases])
        shared = [SpanForces(bars, on_spans, factors) for factors in distinct]
        return [(shared[kind], scale) for kind, scale in zip(kinds.tolist(), scales.tolist(), strict=True)]

    def _second_order(
        self, theory: SecondOrder, chosen: Ints, compression: Floats, tolerance: float
    ) -> dict[int, Response]:
        slopes = self._slopes(chosen, theory.curvature)
        thrusts, added = theory.solve(chosen, compression.take(chosen, axis=1), slopes, tolerance)
        spans, additions = [self._on_spans[k] for k in chosen], Additions(added, thrusts, theory.curvature)
        responses = self._recovery.second_order(self._factors[chosen], spans, additions)
        return dict(zip(chosen.tolist(), responses, strict=True))

    def _combined_compression(self, factors: Floats) -> Floats:
        compression: Floats = self._compression @ factors.T
        compression[np.abs(compression) < 1e-11 * (np.abs(factors) @ self._cases.load_sizes)] = 0.0
        return compression

    def _slenderness(self, compression: Floats) -> tuple[Floats, Ints]:
        """The largest L·√(N/EI) in each combination, and its bar."""
        bars = self._assembly.bars
        if not len(bars.leaning):
            return np.zeros(compression.shape[1]), np.zeros(compression.shape[1], dtype=int)
        softness = np.maximum(*(bars.bows / bars.rigidity).T) * bars.flexible_length**2
        squares = np.multiply(compression[: len(bars.leaning)].T, softness[bars.leaning], order="C")
        return np.sqrt(np.maximum(squares.max(axis=1), 0.0)), bars.leaning[squares.argmax(axis=1)]

    def _curvature(self) -> Curvature:
        return Curvature(self._assembly.bars, self._loading.on_spans, self._cases.basic.shape[1])

    def _critical_loads(self, theory: SecondOrder, chosen: Ints, *, refuse: bool) -> dict[int, Buckling]:
        distinct, kinds, scales = unique_up_to_scale(self._vertical_factors[chosen])
        shapes = theory.shapes(self._combined_compression(distinct))
        scaled = [theory.buckling(shape) if shape else None for shape in shapes]
        found = {}
        for index, kind, scale in zip(chosen.tolist(), kinds, scales.tolist(), strict=True):
            shape, buckling = shapes[kind], scaled[kind]
            if shape and buckling:
                if refuse and shape.factor * AT_CRITICAL <= scale:
                    raise theory.refusal(index, replace(shape, factor=shape.factor / scale))
                found[index] = replace(buckling, factor=shape.factor / scale)
        return found

    def _slopes(self, chosen: Ints, curvature: Curvature | None) -> Floats:
        """(slopes, combinations), in first order."""
        assembly, loads = self._assembly, self._loading
        slopes = assembly.drifts.rows @ self._cases.displacements.T
        if curvature is not None:
            of_bars = loads.fixed_end[:, : assembly.basic_limits[0]].reshape(
                len(loads.cases), 6, len(assembly.bars.length)
            )
            own = curvature.from_ends @ (assembly.deformation @ self._cases.displacements.T)
            slopes = np.vstack([slopes, own + curvature.held_slopes(loads.cases, of_bars)])
        return np.asarray(slopes @ self._factors[chosen].T)
