"""P-δ: the work of the axial force on a bar's deflection from its chord.

The slope against the chord is written in orthonormal terms: Legendre polynomials over the flexible length, and three
steps for the rigid ends. The work is then half the compression times the sum of their squares, which is linear in the
compression. So second order and buckling need no other factorization than the elastic one.
"""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial.legendre import legvander

from tallsolver.arrays import Floats, Ints, Sparse, block_diagonal, scatter
from tallsolver.elements.bar import BarElements
from tallsolver.elements.bar_forces import Bowed, SpanForces
from tallsolver.elements.bar_span_loads import SpanLoads, legendre_integrals, sections
from tallsolver.model.loads import LoadCase

TERMS = 6  # enough for the critical load of a clamped bar within 0.1%, and of a pinned one within 1e-7
STATIONS = 32  # intervals in which the moments are searched for their extremes
TAUT = 10.0  # the L·√(N/EI) beyond which tension stiffens a bar's bending no further

_ORDERS = np.arange(1, TERMS + 1)
# The deflection that goes with each term, over √L, in Legendre polynomials.
_SHAPES = (np.eye(TERMS, TERMS + 2, 2) - np.eye(TERMS, TERMS + 2)) / (2 * np.sqrt(2 * _ORDERS + 1))[:, None]


class Curvature:
    """The terms of every plane in which a leaning bar bends: slopes = from_ends·deformations + from_inside·bows."""

    def __init__(self, elements: BarElements, loads: SpanLoads, basic_forces: int) -> None:
        self._elements, self._loads = elements, loads
        struts, self._planes = np.nonzero(elements.bows[elements.leaning])
        bars = self._bars = elements.leaning[struts]
        self._flexible = elements.flexible_length[bars]
        self._rigidity = elements.rigidity[bars, self._planes]
        self._shear_flexibility = elements.shear_flexibility[bars, self._planes]
        faces = elements.faces[bars]
        self._rigid = np.column_stack([faces[:, 0], 1 - faces[:, 1]]) * elements.length[bars, None]
        self._basic = 2 + 2 * self._planes[:, None] + np.arange(2)

        middle, half = faces.mean(axis=1), np.diff(faces)[:, 0] / 2
        diagrams = np.stack([np.column_stack([1 - middle, middle]), np.column_stack([-half, half]) / 3], axis=1)
        self._from_moments = (self._flexible**1.5 / self._rigidity)[:, None, None] * (_SHAPES[:, :2] @ diagrams)
        stiffness = elements.stiffness[bars[:, None, None], self._basic[:, :, None], self._basic[:, None]]
        from_ends = self._from_moments @ stiffness
        inside = (self._flexible**2 / self._rigidity)[:, None, None] * (
            _SHAPES / (2 * np.arange(TERMS + 2) + 1) @ _SHAPES.T
        )
        inside += self._shear_flexibility[:, None, None] * np.eye(TERMS) - from_ends @ self._from_moments.swapaxes(1, 2)

        steps = np.zeros((len(bars), 3 if self._rigid.any() else 0, 2))
        if steps.size:
            steps[:, [0, 1], [0, 1]] = np.sqrt(self._rigid)
            steps[:, 2] = self._rigid * [1, -1] / np.sqrt(self._flexible)[:, None]
        self._count = TERMS + steps.shape[1]
        columns = self._basic * len(elements.length) + bars[:, None]
        self.from_ends = scatter(np.concatenate([from_ends, steps], axis=1), columns, basic_forces)
        # Bows are the bars' inner unknowns, scaled to unit stiffness.
        self.from_inside = block_diagonal(np.pad(np.linalg.cholesky(inside), ((0, 0), (0, steps.shape[1]), (0, 0))))
        self.struts = np.tile(struts, self._count)  # whose axial force acts on each term
        self.least_compression = np.tile(-(TAUT**2) * self._rigidity / self._flexible**2, self._count)
        self._lay_stations()

    def held_slopes(self, cases: Sequence[LoadCase], fixed_end: Floats) -> Floats:
        """(terms, cases): the slopes while the joints are held, from that state's (cases, 6, bars) basic forces."""
        slopes = np.zeros((len(cases), len(self._bars), self._count))
        slopes[:, :, :TERMS] = np.einsum(
            "nkm,cnm->cnk", self._from_moments, fixed_end[:, self._basic, self._bars[:, None]]
        )
        shear, bending = (
            x[:, self._planes, self._bars] for x in legendre_integrals(self._loads, self._elements, TERMS + 1)
        )
        root = np.sqrt(self._flexible)[:, None]
        slopes[self._loads.cases, :, :TERMS] += bending @ _SHAPES.T * root / self._rigidity[:, None]
        sheared = shear[:, :, _ORDERS] * np.sqrt(2 * _ORDERS + 1) / root
        slopes[self._loads.cases, :, :TERMS] += sheared * self._shear_flexibility[:, None]
        for row, case in zip(slopes, cases, strict=True):
            if len(case.bar_strains):
                row[:, :TERMS] += case.bar_strains[self._bars, 1 + self._planes, None] * root**3 * _SHAPES[:, 0]
        return slopes.transpose(2, 1, 0).reshape(slopes.shape[1] * slopes.shape[2], len(cases))

    def _lay_stations(self) -> None:
        """Even stations along each plane, and both ends of every segment of its loads."""
        elements, segments, count = self._elements, self._loads.segments, len(self._bars)
        even = np.repeat(np.arange(count), STATIONS + 1)
        shares = np.tile(np.linspace(0, 1, STATIONS + 1), count)
        found, distance = segments.locate(self._bars[even], shares, elements.length)
        index = np.full((2, len(elements.length)), -1)
        index[self._planes, self._bars] = np.arange(count)
        cut = np.flatnonzero((segments.first < segments.last)[segments.bars])
        planes, rank = np.nonzero(index[:, segments.bars[cut]] >= 0)
        cut, owners = cut[rank], index[planes, segments.bars[cut[rank]]]
        self._owners = np.concatenate([even, owners, owners])
        self._found = np.concatenate([found, cut, cut])
        self._distance = np.concatenate([distance, np.zeros(len(cut)), segments.length[cut]])
        along = segments.start[self._found] + self._distance
        self._shares = along / elements.length[self._bars[self._owners]]
        self._deflections = self._deflections_at(self._owners, along)
        self._span: tuple[SpanForces, Floats] | None = None

    def _deflections_at(self, owners: Ints, along: Floats) -> Sparse:
        rigid, flexible = self._rigid[owners].T, self._flexible[owners]
        share = np.clip((along - rigid[0]) / flexible, 0, 1)
        values = legvander(2 * share - 1, TERMS + 1) @ _SHAPES.T * np.sqrt(flexible)[:, None]
        if self._count > TERMS:
            within = np.minimum(np.stack([along, rigid.sum(axis=0) + flexible - along]), rigid)
            steps = within / np.sqrt(np.where(rigid > 0, rigid, 1.0)) * np.stack([1 - share, share])
            values = np.column_stack([values, steps.T, np.zeros(len(owners))])
        columns = owners[:, None] + len(self._bars) * np.arange(self._count)
        return scatter(values[:, None], columns, len(self.struts))

    def bows(self, slopes: Floats) -> tuple[Ints, Ints, Floats]:
        """The bar and plane of each bow, and its greatest deflection from the chord."""
        even = (self._deflections @ slopes)[: len(self._bars) * (STATIONS + 1)]
        return self._bars, self._planes, np.abs(even).reshape(-1, STATIONS + 1).max(axis=1)

    def bowed(self, span: SpanForces, scale: float, basic: Floats, thrusts: Floats) -> Bowed:
        """The moments with P·δ, under `scale` times `span`. `thrusts` are the slopes times the compression."""
        if (known := self._span) is None or known[0] is not span:
            terms = np.tensordot(span.factors, self._loads.terms, 1)
            simple = sections(terms.take(self._found, axis=1), self._distance)
            known = self._span = span, simple[4 + self._planes[self._owners], np.arange(len(self._owners))]
        start, end = basic[self._basic.T, self._bars]
        moments = start[self._owners] + (end - start)[self._owners] * self._shares
        moments += scale * known[1] + self._deflections @ thrusts
        least, greatest = ranges = np.stack([np.minimum(start, end), np.maximum(start, end)])
        np.minimum.at(least, self._owners, moments)
        np.maximum.at(greatest, self._owners, moments)
        middle = moments[STATIONS // 2 :: STATIONS + 1][: len(self._bars)].copy()
        return Bowed(self._planes, self._bars, middle, ranges)
