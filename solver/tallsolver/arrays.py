"""Array types, and the few helpers that the whole package shares."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Sparse: TypeAlias = Any  # a csr_array of floats; SciPy's stubs cannot tell its dense products from its sparse ones

UP = np.array([0.0, 0.0, 1.0])


def conform(record: Any, dtype: type, count: int | None = None, **shapes: tuple[int, ...]) -> None:
    """Turn fields of a frozen dataclass into arrays of `count` rows, repeating what is given once.

    Without a count, each field has as many rows as were given.
    """
    for name, shape in shapes.items():
        place = f"{type(record).__name__}.{name}"
        given: NDArray[Any] = np.asarray(getattr(record, name), dtype=dtype)
        try:
            whole = count is None or given.size == 0
            array = given.reshape(-1 if count is None else count, *shape) if whole else given
            array = np.broadcast_to(array, (len(array) if count is None else count, *shape))
        except ValueError:
            raise ValueError(f"{place} has the shape {given.shape}, but each row needs {shape}") from None
        if dtype is float and np.isnan(array).any():
            raise ValueError(f"{place} holds a NaN")
        object.__setattr__(record, name, array)


def default(value: Any) -> Any:
    """A default that `conform` turns into an array."""
    return value


def dot(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.einsum("...i,...i->...", a, b))


def norm(vectors: Floats) -> Floats:
    return np.sqrt(dot(vectors, vectors))


def unit(vectors: Floats) -> Floats:
    return vectors / norm(vectors)[..., None]


def cross(a: Floats, b: Floats) -> Floats:
    """As `np.cross`, which takes several times as long."""
    result = np.empty(np.broadcast(a, b).shape, order="F")
    for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        np.subtract(a[..., j] * b[..., k], a[..., k] * b[..., j], out=result[..., i])
    return result


def across(vectors: Floats, axes: Floats) -> Floats:
    """The part of each vector at right angles to a unit axis."""
    return vectors - dot(vectors, axes)[..., None] * axes


def ratio(a: Floats | float, b: Floats) -> Floats:
    """a / b, and zero where b is zero."""
    return np.asarray(np.divide(a, b, out=np.zeros(np.broadcast(a, b).shape), where=b != 0))


def repeat_with_rank(counts: Ints) -> tuple[Ints, Ints]:
    """Each index i, counts[i] times over, and 0, 1, 2... within each."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]


def unique_up_to_scale(rows: Floats) -> tuple[Floats, Ints, Floats]:
    """The rows that are no positive multiples of each other; and for each given row, which it is and how many times."""
    scales = np.abs(rows).max(axis=1, initial=0)
    scales[scales == 0] = 1.0
    units = rows / scales[:, None]
    _, first, kinds = np.unique(units.round(14) + 0.0, axis=0, return_index=True, return_inverse=True)
    return units[first], kinds.ravel(), scales


def dofs_of(nodes: Ints) -> Ints:
    """The six displacements of each of the (n, k) nodes, as (n, 6k) indices."""
    return (6 * nodes.T[:, None] + np.arange(6)[:, None]).reshape(6 * nodes.shape[1], len(nodes)).T


def zeros_batch_last(count: int, *shape: int) -> Floats:
    """(count, *shape) zeros. Each entry's values lie together in memory, where numpy is several times as quick."""
    return np.moveaxis(np.zeros((*shape, count)), -1, 0)


def scatter(blocks: Floats, columns: Ints, width: int) -> Sparse:
    """The (n, r, c) blocks in their (n, c) columns. Row j of block i is row j·n + i of the matrix."""
    count, height, _ = blocks.shape
    if not blocks.size:
        return csr_array((count * height, width))
    used = np.asarray(blocks.any(axis=0))  # most entries are zero in every block
    narrow = np.asarray(columns.T, dtype=np.int32)
    values = np.concatenate([blocks[:, row, own] for row, own in enumerate(used)], axis=None)
    indices = np.concatenate([narrow[own].T for own in used], axis=None)
    starts = np.zeros(count * height + 1, dtype=np.int32)
    np.cumsum(np.repeat(used.sum(axis=1, dtype=np.int32), count), out=starts[1:])
    matrix = csr_array((values, indices, starts), shape=(count * height, width))
    matrix.eliminate_zeros()
    return matrix


def block_diagonal(blocks: Floats) -> Sparse:
    """The (n, r, c) blocks, each on rows and columns of its own, both numbered as `scatter` numbers rows."""
    count, _, size = blocks.shape
    return scatter(blocks, np.arange(count * size).reshape(size, count).T, count * size)


def selection(columns: Ints, width: int, values: Floats | float = 1.0) -> Sparse:
    """The matrix that picks these entries of a vector, each times its value."""
    entries = np.ones(len(columns)) * values, columns.astype(np.int32), np.arange(len(columns) + 1, dtype=np.int32)
    matrix = csr_array(entries, shape=(len(columns), width))
    matrix.eliminate_zeros()
    return matrix
