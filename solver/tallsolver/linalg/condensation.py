"""The condensation of one substructure: K* = Kee − Kei·Kii⁻¹·Kie, by a partial Cholesky factorization."""

from itertools import pairwise

import numpy as np
from scipy.linalg.blas import dsyrk, dtrsm
from scipy.linalg.lapack import dpotrf

from tallsolver.arrays import Floats, Ints
from tallsolver.linalg.fronts import Front

NO_PIVOT = 1e-13  # of an unknown's own stiffness: what is left below this is round-off


def condense(front: Front, parts: list[tuple[Floats, Ints]], reference: Floats) -> Floats:
    """Factor a front, and return what it leaves on its boundary. Only lower triangles count."""
    size, outer = front.end - front.start, len(front.boundary)
    own, coupling, update = (np.zeros(shape, order="F") for shape in ((size, size), (outer, size), (outer, outer)))
    rows, columns, values = front.entries
    inside = rows < size
    own[rows[inside], columns[inside]] = values[inside]
    coupling[rows[~inside] - size, columns[~inside]] = values[~inside]
    for part, places in parts:
        split = int(np.searchsorted(places, size))
        near, far = ((own, runs(own)) for own in (places[:split], places[split:] - size))
        _add(own, part[:split, :split], near, near)
        _add(coupling, part[split:, :split], far, near)
        _add(update, part[split:, split:], far, far)
    front.own, front.held = cholesky_with_restraints(own, reference)
    front.coupling = coupling
    if outer:
        front.coupling = dtrsm(1.0, front.own, coupling, side=1, lower=1, trans_a=1, overwrite_b=1)
        update = dsyrk(-1.0, front.coupling, 1.0, update, lower=1, overwrite_c=1)
    return update


def runs(places: Ints) -> list[tuple[slice, slice]]:
    """The runs of consecutive numbers: where each is among the places, and what it covers."""
    starts = [0, *(np.flatnonzero(places[1:] != places[:-1] + 1) + 1).tolist()][: len(places)]
    limits = zip(pairwise([*starts, len(places)]), places[starts].tolist(), strict=True)
    return [(slice(low, high), slice(first, first + high - low)) for (low, high), first in limits]


def _add(
    target: Floats,
    part: Floats,
    rows: tuple[Ints, list[tuple[slice, slice]]],
    columns: tuple[Ints, list[tuple[slice, slice]]],
) -> None:
    for source, destination in columns[1]:
        first = source.start if rows is columns else 0
        if len(rows[1]) * 400 < len(part) * (source.stop - source.start):
            for row_source, row_destination in rows[1]:
                if row_source.stop > first:
                    target[row_destination, destination] += part[row_source, source]
        else:
            target[rows[0][first:], destination] += part[first:, source]


def cholesky_with_restraints(block: Floats, reference: Floats) -> tuple[Floats, list[int]]:
    """The factor, and the unknowns without a pivot, on which a hold was put."""
    held: list[int] = []
    while len(block):
        factor, failed = dpotrf(block, lower=1, clean=0)
        done = failed - 1 if failed else len(block)
        weak = np.flatnonzero(factor.diagonal()[:done] ** 2 <= NO_PIVOT * reference[:done])
        if not failed and not len(weak):
            return factor, held
        held.append(int(weak[0]) if len(weak) else done)
        block[held[-1], held[-1]] += reference[held[-1]]
    return block, held
