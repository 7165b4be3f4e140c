"""Identical substructures, eliminated side by side. None of them stands on another, which allows it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.linalg.blas import dsyrk, dtrsm

from tallsolver.arrays import Floats, Ints, Sparse, repeat_with_rank
from tallsolver.linalg.condensation import runs
from tallsolver.linalg.fronts import Front


@dataclass(frozen=True, slots=True, eq=False)
class RetainedCoupling:
    """What a substructure leaves between its boundary and the kept unknowns."""

    reach: slice  # the kept unknowns to which it is coupled
    block: Floats  # (boundary, reach)


class IdenticalFronts:
    def __init__(self, numbers: list[int], fronts: list[Front]) -> None:
        self._numbers, self._fronts = numbers, [fronts[number] for number in numbers]
        self._first = self._fronts[0]
        starts = np.array([front.start for front in self._fronts])
        self._own = np.arange(self._first.end - self._first.start)[:, None] + starts  # (own, twins)
        self._boundary = np.array([front.boundary for front in self._fronts]).T.copy()
        self._reach = np.zeros((len(numbers), 0), dtype=int)  # (twins, widest): each one's kept unknowns, padded
        self._to_kept = np.zeros((len(numbers), len(self._own), 0))  # the factor's blocks for those

    def reduce(self, coupling: Sparse, passed: dict[int, RetainedCoupling], reduced: Floats) -> None:
        """Carry each one's coupling to the kept unknowns through it, and take its share off their stiffness."""
        reaches = [self._reach_of(front, coupling, passed) for front in self._fronts]
        limits = np.cumsum([0, *(reach.stop - reach.start for reach in reaches)]).tolist()
        shifts = np.subtract(limits[:-1], [reach.start for reach in reaches])
        block = self._coupled(coupling, passed, shifts, limits[-1])
        own, outer = np.split(block, [len(self._own)])
        if own.size:
            dtrsm(1.0, self._first.own, own.T, side=1, lower=1, trans_a=1, overwrite_b=1)
            outer -= self._first.coupling @ own
        widest = int(np.diff(limits).max())
        self._reach = np.minimum(np.add.outer([reach.start for reach in reaches], np.arange(widest)), len(reduced) - 1)
        self._to_kept = np.zeros((len(reaches), len(own), widest))
        for number, to_kept, reach, (low, high) in zip(
            self._numbers, self._to_kept, reaches, pairwise(limits), strict=True
        ):
            if high > low:
                to_kept[:, : high - low] = own[:, low:high]
                reduced[reach, reach] -= dsyrk(1.0, to_kept[:, : high - low].T, lower=1)
                passed[number] = RetainedCoupling(reach, outer[:, low:high])

    @staticmethod
    def _reach_of(front: Front, coupling: Sparse, passed: dict[int, RetainedCoupling]) -> slice:
        spans = [passed[child].reach for child, _ in front.children if child in passed]
        if len(columns := coupling.indices[coupling.indptr[front.start] : coupling.indptr[front.end]]):
            spans.append(slice(int(columns.min()), int(columns.max()) + 1))
        return slice(min((span.start for span in spans), default=0), max((span.stop for span in spans), default=0))

    def _coupled(self, coupling: Sparse, passed: dict[int, RetainedCoupling], shifts: Ints, width: int) -> Floats:
        """(own and boundary, width): the matrix's own entries, and what their children have passed.

        `shifts` leads from a kept unknown to each twin's column for it.
        """
        block = np.zeros((len(self._own) + len(self._boundary), width))
        starts = coupling.indptr[self._own].ravel()
        rows, ranks = repeat_with_rank(coupling.indptr[self._own + 1].ravel() - starts)
        entries, (own, twin) = starts[rows] + ranks, np.divmod(rows, len(shifts))
        block[own, coupling.indices[entries] + shifts[twin]] = coupling.data[entries]
        stretches = [_stretches(places) for _, places in self._first.children]  # the same for every twin
        for front, shift in zip(self._fronts, shifts.tolist(), strict=True):
            for (child, _), pieces in zip(front.children, stretches, strict=True):
                if part := passed.pop(child, None):
                    target = block[:, part.reach.start + shift : part.reach.stop + shift]
                    for source, destination in pieces:
                        target[destination] += part.block[source]
        return block

    def forward(self, x: Floats, kept: Floats) -> None:
        own = x.take(self._own, axis=0)
        if not own.any():
            return
        side_by_side = own.reshape(len(own), -1)
        dtrsm(1.0, self._first.own, side_by_side.T, side=1, lower=1, trans_a=1, overwrite_b=1)
        x[self._own] = own
        handed = (self._first.coupling @ side_by_side).ravel()
        # Neighbours share part of their boundary, where what they hand on adds up.
        np.subtract.at(x.reshape(-1), (self._boundary[..., None] * x.shape[1] + np.arange(x.shape[1])).ravel(), handed)
        np.subtract.at(kept, self._reach, self._to_kept.swapaxes(1, 2) @ own.swapaxes(0, 1))

    def backward(self, x: Floats, kept: Floats) -> None:
        own, width = x.take(self._own, axis=0), len(self._fronts) * x.shape[1]
        own -= (self._to_kept @ kept.take(self._reach, axis=0)).swapaxes(0, 1)
        side_by_side = own.reshape(-1, width)
        side_by_side -= self._first.coupling.T @ x.take(self._boundary, axis=0).reshape(-1, width)
        dtrsm(1.0, self._first.own, side_by_side.T, side=1, lower=1, overwrite_b=1)
        x[self._own] = own


def _stretches(places: Ints) -> Sequence[tuple[slice, slice | Ints]]:
    """Rows and where they go. Slices are much quicker than places, if a few of them do."""
    found = runs(places)
    return found if len(found) <= 4 else [(slice(None), places)]


def by_twin(fronts: list[Front]) -> list[IdenticalFronts]:
    numbers = defaultdict(list)
    for number, front in enumerate(fronts):
        numbers[front.representative].append(number)
    return [IdenticalFronts(own, fronts) for own in numbers.values()]
