"""P-δ: the work of the axial force on a bar's deflection from its chord.

The slope against the chord is written in orthonormal terms: Legendre polynomials over the flexible length, and three
steps for the rigid ends. The work is then half the compression times the sum of their squares, which is linear in the
compression. So second order and buckling need no other factorization than the elastic one.

A "bow" is the deflection of one bar in one plane. Terms are numbered the first of every bow, then the second.
"""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial.legendre import legvander

from tallsolver.arrays import Floats, Ints, Sparse, block_diagonal, scatter
from tallsolver.elements.bar import BarElements
from tallsolver.elements.bar_forces import BowingMoments, SpanForces
from tallsolver.elements.bar_span_loads import SpanLoads, legendre_integrals, section_forces
from tallsolver.elements.base import ElementGeometry
from tallsolver.model.loads import LoadCase

LEGENDRE_TERMS = 6  # enough for the critical load of a clamped bar within 0.1%, and of a pinned one within 1e-7
SEARCH_INTERVALS = 32  # along a bar, at whose ends the moments are searched for their extremes
MAX_TENSION_SLENDERNESS = 10.0  # the L·√(N/EI) beyond which tension stiffens a bar's bending no further

_ORDERS = np.arange(1, LEGENDRE_TERMS + 1)
# The deflection that goes with each term, over √L, as coefficients of Legendre polynomials: ∫Pₙ ∝ Pₙ₊₁ − Pₙ₋₁.
_DIFFERENCES = np.eye(LEGENDRE_TERMS, LEGENDRE_TERMS + 2, 2) - np.eye(LEGENDRE_TERMS, LEGENDRE_TERMS + 2)
_DEFLECTIONS = _DIFFERENCES / (2 * np.sqrt(2 * _ORDERS + 1))[:, None]


class MemberCurvature:
    """The slope terms of all bows: slopes = from_ends·(basic deformations) + from_internal·(internal DOFs).

    Attributes:
        from_ends: (terms, basic forces of the whole structure).
        from_internal: (terms, internal DOFs). Those are the bows between held ends, scaled to unit stiffness.
        lines: (terms,): the axial line whose force acts on each term.
        least_compression: (terms,): the tension, as a negative number, beyond which no more is counted.
    """

    def __init__(self, elements: BarElements, geometry: ElementGeometry, loads: SpanLoads, basic_count: int) -> None:
        """Set up the terms of every plane in which a P-Δ bar bows. `basic_count` is that of the whole structure."""
        self._elements = elements
        self._loads = loads
        lines, self._planes = np.nonzero(elements.bows[elements.p_delta_bars])
        bars = self._bars = elements.p_delta_bars[lines]
        self._flexible_length = elements.flexible_length[bars]
        self._rigidity = elements.rigidity[bars, self._planes]
        self._shear_flexibility = elements.shear_flexibility[bars, self._planes]
        faces = elements.faces[bars]
        self._rigid_lengths = np.column_stack([faces[:, 0], 1 - faces[:, 1]]) * elements.length[bars, None]
        self._end_moments = 2 + 2 * self._planes[:, None] + np.arange(2)  # (bows, 2): among a bar's basic forces

        self._from_moments = self._slopes_from_moments(faces)
        moments = self._end_moments
        stiffness = elements.stiffness[bars[:, None, None], moments[:, :, None], moments[:, None]]
        from_rotations = self._from_moments @ stiffness
        steps = self._rigid_end_steps()
        step_count = steps.shape[1]
        self._terms_per_bow = LEGENDRE_TERMS + step_count

        columns = geometry.basic_slice.start + self._end_moments * len(elements.length) + bars[:, None]
        self.from_ends = scatter(np.concatenate([from_rotations, steps], axis=1), columns, basic_count)
        flexibility_root = np.linalg.cholesky(self._internal_flexibility(from_rotations))
        self.from_internal = block_diagonal(np.pad(flexibility_root, ((0, 0), (0, step_count), (0, 0))))
        self.lines = np.tile(geometry.line_slice.start + lines, self._terms_per_bow)
        least_compression = -(MAX_TENSION_SLENDERNESS**2) * self._rigidity / self._flexible_length**2
        self.least_compression = np.tile(least_compression, self._terms_per_bow)

        self._station_bows, self._station_segments, self._station_distances = self._lay_out_stations()
        along = loads.segments.start[self._station_segments] + self._station_distances
        self._station_shares = along / elements.length[bars[self._station_bows]]
        self._station_deflections = self._deflections_at(self._station_bows, along)
        self._last_span: tuple[SpanForces, Floats] | None = None

    def fixed_end_slopes(self, cases: Sequence[LoadCase], fixed_end: Floats) -> Floats:
        """Return the (terms, cases) slopes while the joints are held, from the (cases, 6, bars) fixed-end forces."""
        slopes = np.zeros((len(cases), len(self._bars), self._terms_per_bow))
        legendre = slopes[:, :, :LEGENDRE_TERMS]
        end_moments = fixed_end[:, self._end_moments, self._bars[:, None]]
        legendre[:] = np.einsum("nkm,cnm->cnk", self._from_moments, end_moments)

        shear_integrals, moment_integrals = legendre_integrals(self._loads, self._elements, LEGENDRE_TERMS + 1)
        shear_integrals = shear_integrals[:, self._planes, self._bars]
        moment_integrals = moment_integrals[:, self._planes, self._bars]
        root_length = np.sqrt(self._flexible_length)[:, None]
        legendre[self._loads.cases] += moment_integrals @ _DEFLECTIONS.T * root_length / self._rigidity[:, None]
        shear_terms = shear_integrals[:, :, _ORDERS] * np.sqrt(2 * _ORDERS + 1) / root_length
        legendre[self._loads.cases] += shear_terms * self._shear_flexibility[:, None]

        for of_case, case in zip(legendre, cases, strict=True):
            if len(case.bar_strains):
                free_curvature = case.bar_strains[self._bars, 1 + self._planes, None]
                of_case += free_curvature * root_length**3 * _DEFLECTIONS[:, 0]
        return slopes.transpose(2, 1, 0).reshape(len(self.lines), len(cases))

    def largest_deflections(self, slopes: Floats) -> tuple[Ints, Ints, Floats]:
        """Return the bar and plane of each bow, and its greatest deflection from the chord under (terms,) slopes."""
        even_count = len(self._bars) * (SEARCH_INTERVALS + 1)
        deflections = (self._station_deflections @ slopes)[:even_count]
        return self._bars, self._planes, np.abs(deflections).reshape(-1, SEARCH_INTERVALS + 1).max(axis=1)

    def moments(self, span: SpanForces, scale: float, basic: Floats, thrusts: Floats) -> BowingMoments:
        """Return the sagging moments with P·δ.

        Args:
            span: The simply supported bars. Calls with the same one are quicker if they follow each other.
            scale: The factor on `span`.
            basic: (6, bars): the basic forces in second order.
            thrusts: (terms,): the slopes times the compression.
        """
        bows = self._station_bows
        start, end = basic[self._end_moments.T, self._bars]
        moments = start[bows] + (end - start)[bows] * self._station_shares
        moments += scale * self._span_moments(span) + self._station_deflections @ thrusts
        ranges = np.stack([np.minimum(start, end), np.maximum(start, end)])
        np.minimum.at(ranges[0], bows, moments)
        np.maximum.at(ranges[1], bows, moments)
        middle = moments[SEARCH_INTERVALS // 2 :: SEARCH_INTERVALS + 1][: len(self._bars)]
        return BowingMoments(self._planes, self._bars, middle.copy(), ranges)

    def _slopes_from_moments(self, faces: Floats) -> Floats:
        """Return the (bows, Legendre terms, 2) slopes of the simply supported bars under unit end moments."""
        middle = faces.mean(axis=1)
        half_width = np.diff(faces)[:, 0] / 2
        uniform_part = np.column_stack([1 - middle, middle])
        linear_part = np.column_stack([-half_width, half_width]) / 3
        diagrams = np.stack([uniform_part, linear_part], axis=1)
        scale = self._flexible_length**1.5 / self._rigidity
        return np.asarray(scale[:, None, None] * (_DEFLECTIONS[:, :2] @ diagrams))

    def _internal_flexibility(self, from_rotations: Floats) -> Floats:
        """Return each bow's flexibility between held joints: that of the simple span, less what the ends restrain."""
        of_unit_span = _DEFLECTIONS / (2 * np.arange(LEGENDRE_TERMS + 2) + 1) @ _DEFLECTIONS.T
        in_bending = (self._flexible_length**2 / self._rigidity)[:, None, None] * of_unit_span
        in_shear = self._shear_flexibility[:, None, None] * np.eye(LEGENDRE_TERMS)
        restrained = from_rotations @ self._from_moments.swapaxes(1, 2)
        return np.asarray(in_bending + (in_shear - restrained))

    def _rigid_end_steps(self) -> Floats:
        """Return the (bows, 3, 2) slopes of both rigid ends and of the chord between them, from the end rotations.

        If no bar has a rigid end, there are no such terms.
        """
        if not self._rigid_lengths.any():
            return np.zeros((len(self._bars), 0, 2))
        steps = np.zeros((len(self._bars), 3, 2))
        steps[:, [0, 1], [0, 1]] = np.sqrt(self._rigid_lengths)
        steps[:, 2] = self._rigid_lengths * [1, -1] / np.sqrt(self._flexible_length)[:, None]
        return steps

    def _lay_out_stations(self) -> tuple[Ints, Ints, Floats]:
        """Return the bow, the segment and the distance into it of each station.

        Evenly spaced stations along every bow come first. Both ends of each segment of a bar that has several follow.
        """
        segments = self._loads.segments
        lengths = self._elements.length
        bow_count = len(self._bars)
        even_bows = np.repeat(np.arange(bow_count), SEARCH_INTERVALS + 1)
        shares = np.tile(np.linspace(0, 1, SEARCH_INTERVALS + 1), bow_count)
        even_segments, even_distances = segments.locate(self._bars[even_bows], shares, lengths)

        bow_of = np.full((2, len(lengths)), -1)
        bow_of[self._planes, self._bars] = np.arange(bow_count)
        cut_segments = np.flatnonzero((segments.first < segments.last)[segments.bars])
        planes, bowing = np.nonzero(bow_of[:, segments.bars[cut_segments]] >= 0)
        cut_segments = cut_segments[bowing]
        cut_bows = bow_of[planes, segments.bars[cut_segments]]
        return (
            np.concatenate([even_bows, cut_bows, cut_bows]),
            np.concatenate([even_segments, cut_segments, cut_segments]),
            np.concatenate([even_distances, np.zeros(len(cut_segments)), segments.length[cut_segments]]),
        )

    def _deflections_at(self, bows: Ints, along: Floats) -> Sparse:
        """Return the (points, terms) matrix of the deflections from the chord, at these distances along these bows."""
        rigid = self._rigid_lengths[bows].T
        flexible = self._flexible_length[bows]
        share = np.clip((along - rigid[0]) / flexible, 0, 1)
        polynomials = legvander(2 * share - 1, LEGENDRE_TERMS + 1)
        values = polynomials @ _DEFLECTIONS.T * np.sqrt(flexible)[:, None]
        if self._terms_per_bow > LEGENDRE_TERMS:
            from_ends = np.stack([along, rigid.sum(axis=0) + flexible - along])
            root_rigid = np.sqrt(np.where(rigid > 0, rigid, 1.0))
            steps = np.minimum(from_ends, rigid) / root_rigid * np.stack([1 - share, share])
            values = np.column_stack([values, steps.T, np.zeros(len(bows))])
        columns = bows[:, None] + len(self._bars) * np.arange(self._terms_per_bow)
        return scatter(values[:, None], columns, len(self.lines))

    def _span_moments(self, span: SpanForces) -> Floats:
        """Return the moments of the simply supported bars at the stations. The last result is cached."""
        if self._last_span is None or self._last_span[0] is not span:
            terms = np.tensordot(span.factors, self._loads.terms, 1)
            forces = section_forces(terms.take(self._station_segments, axis=1), self._station_distances)
            components = 4 + self._planes[self._station_bows]
            self._last_span = (span, forces[components, np.arange(len(components))])
        return self._last_span[1]
