"""The geometric stiffness, in coordinates in which the elastic stiffness is the identity.

With K = L·Lᵀ the coordinates are z = Lᵀ·q. Slopes (drifts, and with P-δ the bars' own terms) are linear in z, and the
softening is slopesᵀ·compression·slopes. Second order solves z − softening(z) = loads, and the structure buckles when
an eigenvalue of the softening reaches 1. If the slopes depend on the kept unknowns alone, so does all of this.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from tallsolver.arrays import Floats, Ints, Sparse, repeat_with_rank, selection
from tallsolver.linalg.cholesky import Cholesky


class WhitenedOperator:
    """`rows` gives the slopes from the unknowns, and `bows` from any inner unknowns of unit stiffness."""

    def __init__(self, factor: Cholesky, rows: Sparse, bows: Sparse | None = None) -> None:
        self._factor, self._bows = factor, bows
        kept = rows[:, factor.kept]
        self.reduced = kept.nnz == rows.nnz and bows is None
        self._rows = kept if self.reduced else rows
        self._columns = csr_array(self._rows.T)
        self._outer = self._rows.shape[1]
        self.size = self._outer + (0 if bows is None else bows.shape[1])

    @cached_property
    def _inverse(self) -> Floats:
        return self._factor.kept_inverse()

    @cached_property
    def _geometric(self) -> tuple[Sparse, Ints, Ints, Sparse]:
        """The geometric stiffness on the kept unknowns.

        The entries of one triangle, from the compression; and for all entries, which of those, their columns and rows.
        """
        rows, counts = self._rows, np.diff(self._rows.indptr).astype(int)
        # Each entry of a row goes with itself and with those before it.
        first, ranks = repeat_with_rank(repeat_with_rank(counts)[1] + 1)
        one, other = rows.indices.take(first).astype(int), rows.indices.take(first - ranks).astype(int)
        places = np.minimum(one, other) * self.size + np.maximum(one, other)
        filled = np.flatnonzero(np.bincount(places))
        numbers = np.zeros(self.size**2, dtype=int)
        numbers[filled] = np.arange(len(filled))
        starts = np.append(0, np.cumsum(counts * (counts + 1) // 2))
        products = rows.data.take(first) * rows.data.take(first - ranks), numbers.take(places), starts
        entries = csr_array(products, shape=(len(counts), len(filled))).T
        low, high = np.divmod(filled, self.size)
        mirrored = np.flatnonzero(low < high)
        which = np.append(np.arange(len(filled)), mirrored)
        return entries, which, np.append(high, low[mirrored]), selection(np.append(low, high[mirrored]), self.size).T

    def slopes(self, z: Floats) -> Floats:
        slopes: Floats = self._rows @ (self._inverse @ z if self.reduced else self.unknowns(z))
        if self._bows is not None:
            slopes += self._bows @ z[self._outer :]
        return slopes

    def loads(self, thrusts: Floats) -> Floats:
        """The transpose of `slopes`."""
        forces = self._columns @ thrusts
        loads = self._inverse.T @ forces if self.reduced else self._factor.forward(forces)
        return loads if self._bows is None else np.vstack([loads, self._bows.T @ thrusts])

    def unknowns(self, z: Floats) -> Floats:
        return self._factor.backward(z[: self._outer])

    def under(self, compression: Floats) -> Callable[[Floats], Floats]:
        """The softening, for a (slopes, n) compression."""
        if self.reduced:
            entries, which, columns, sums = self._geometric
            values = (entries @ compression).take(which, axis=0)
            return lambda z: self._inverse.T @ (sums @ (values * (self._inverse @ z).take(columns, axis=0)))

        def apply(z: Floats) -> Floats:
            thrusts = self.slopes(z)
            thrusts *= compression
            return self.loads(thrusts)

        return apply
