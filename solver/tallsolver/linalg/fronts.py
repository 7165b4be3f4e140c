"""The substructures of a matrix: what each is coupled to, and which of them are identical."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from tallsolver.arrays import Floats, Ints, Sparse

ALIKE = 1e-12  # of the stiffness of their unknowns: entries that differ by less are the same


@dataclass(eq=False)
class Front:
    """A substructure's own unknowns, start to end, and the later ones that they are coupled to."""

    start: int
    end: int
    boundary: Ints  # without the kept unknowns
    entries: tuple[Ints, Ints, Floats]  # of the matrix: places in the front, own unknowns, values
    children: list[tuple[int, Ints]]  # earlier fronts, with the places of their boundaries in this one
    representative: int  # the first front that is identical but for its coupling to the kept unknowns; often itself
    own: Floats = field(init=False)  # the factor's diagonal block
    coupling: Floats = field(init=False)  # (boundary, own): the block under it
    held: list[int] = field(init=False)


def find_fronts(matrix: Sparse, sizes: list[int], reference: Floats) -> list[Front]:
    """The fronts of groups of these sizes. The matrix may have more rows, which are those of the kept unknowns."""
    limits = np.cumsum([0, *sizes])
    rows, columns, values, scale = _upper_entries(matrix, limits[-1], reference)
    slices = pairwise(np.searchsorted(rows, limits).tolist())
    waiting: list[list[int]] = [[] for _ in sizes]
    seen: dict[tuple[object, ...], list[int]] = {}
    fronts: list[Front] = []
    place = np.zeros(limits[-1], dtype=int)
    for index, ((start, end), (low, high)) in enumerate(zip(pairwise(limits.tolist()), slices, strict=True)):
        reached = np.concatenate([columns[low:high], *(fronts[child].boundary for child in waiting[index])])
        reached = np.sort(reached[reached >= end])
        boundary = np.concatenate([reached[:1], reached[1:][reached[1:] > reached[:-1]]])
        place[start:end], place[boundary] = np.arange(end - start), end - start + np.arange(len(boundary))
        children = [(child, place[fronts[child].boundary]) for child in waiting[index]]
        children.sort(key=lambda pair: (fronts[pair[0]].representative, pair[1].tobytes()))
        entries = place[columns[low:high]], rows[low:high] - start, values[low:high]
        pattern = end - start, len(boundary), entries[0].tobytes(), entries[1].tobytes()
        descent = ((fronts[child].representative, places.tobytes()) for child, places in children)
        similar = seen.setdefault((np.float32(reference[start:end].sum()), *pattern, *descent), [])
        allowed = ALIKE * scale[low:high]
        twin = next((k for k in similar[-4:] if (np.abs(fronts[k].entries[2] - entries[2]) <= allowed).all()), index)
        if twin == index:
            similar.append(index)
        fronts.append(Front(start, end, boundary, entries, children, twin))
        if len(boundary):
            waiting[np.searchsorted(limits, boundary[0], side="right") - 1].append(index)
    return fronts


def _upper_entries(matrix: Sparse, size: int, reference: Floats) -> tuple[Ints, Ints, Floats, Floats]:
    """Rows, columns, values and their scales. Round-off leaves entries where a twin has none, so those are dropped."""
    rows = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    upper = np.flatnonzero((matrix.indices >= rows) & (matrix.indices < size))
    rows, columns, values = rows[upper], matrix.indices[upper].astype(int), matrix.data[upper]
    scale = np.sqrt(reference[rows] * reference[columns])
    real = np.flatnonzero(np.abs(values) > 0.01 * ALIKE * scale)
    return rows[real], columns[real], values[real], scale[real]
