"""Array types, and the vector and sparse-matrix functions that the whole package shares."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Sparse: TypeAlias = Any  # a csr_array of floats; SciPy's stubs cannot tell its dense products from its sparse ones

UP = np.array([0.0, 0.0, 1.0])


def coerce_fields(record: Any, dtype: type, count: int | None = None, **row_shapes: tuple[int, ...]) -> None:
    """Turn fields of a frozen dataclass into read-only arrays, repeating a value that is given once.

    Args:
        record: The dataclass, which is changed in place.
        dtype: The type of the arrays' entries.
        count: The number of rows. Without it, each field has as many as were given.
        row_shapes: The shape of one row, by the field's name.

    Raises:
        ValueError: A field has another shape, or holds a NaN.
    """
    for name, row_shape in row_shapes.items():
        label = f"{type(record).__name__}.{name}"
        values: NDArray[Any] = np.asarray(getattr(record, name), dtype=dtype)
        try:
            array = _broadcast_rows(values, count, row_shape)
        except ValueError:
            raise ValueError(f"{label} has the shape {values.shape}, but each row needs {row_shape}") from None
        if dtype is float and np.isnan(array).any():
            raise ValueError(f"{label} holds a NaN")
        object.__setattr__(record, name, array)


def _broadcast_rows(values: NDArray[Any], count: int | None, row_shape: tuple[int, ...]) -> NDArray[Any]:
    """Return a read-only view of the values with `count` rows, or with as many as they fill."""
    if count is None:
        values = values.reshape(-1, *row_shape)
        count = len(values)
    elif values.size == 0:
        values = values.reshape(count, *row_shape)
    return np.broadcast_to(values, (count, *row_shape))


def default(value: Any) -> Any:
    """Return the value untyped, as the default of a field that `coerce_fields` turns into an array."""
    return value


def dot(a: Floats, b: Floats) -> Floats:
    """Return the scalar products along the last axis."""
    return np.asarray(np.einsum("...i,...i->...", a, b))


def norm(vectors: Floats) -> Floats:
    """Return the lengths of the vectors along the last axis."""
    return np.sqrt(dot(vectors, vectors))


def unit(vectors: Floats) -> Floats:
    """Return the vectors scaled to unit length."""
    return vectors / norm(vectors)[..., None]


def cross(a: Floats, b: Floats) -> Floats:
    """Return the vector products along the last axis. `np.cross` takes several times as long."""
    result = np.empty(np.broadcast(a, b).shape, order="F")
    for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        np.subtract(a[..., j] * b[..., k], a[..., k] * b[..., j], out=result[..., i])
    return result


def perpendicular_part(vectors: Floats, axes: Floats) -> Floats:
    """Return the part of each vector at right angles to a unit axis."""
    return vectors - dot(vectors, axes)[..., None] * axes


def ratio(a: Floats | float, b: Floats) -> Floats:
    """Return a / b, and zero where b is zero."""
    zeros = np.zeros(np.broadcast(a, b).shape)
    return np.asarray(np.divide(a, b, out=zeros, where=b != 0))


def repeat_with_rank(counts: Ints) -> tuple[Ints, Ints]:
    """Return each index i repeated counts[i] times, and the rank 0, 1, 2... of each repetition.

    The counts (2, 0, 3) give (0, 0, 2, 2, 2) and (0, 1, 0, 1, 2).
    """
    indices = np.repeat(np.arange(len(counts)), counts)
    starts = np.cumsum(counts) - counts
    return indices, np.arange(len(indices)) - starts[indices]


def first_of_each_row(*columns: Ints) -> Ints:
    """Return the index at which each distinct row of these columns first occurs, in the rows' sorted order."""
    return np.unique(np.column_stack(columns), axis=0, return_index=True)[1]


def unique_up_to_scale(rows: Floats) -> tuple[Floats, Ints, Floats]:
    """Find the rows that are no positive multiples of each other.

    Returns:
        The distinct rows, an index and a scale, such that rows[i] = scale[i] · distinct[index[i]].
    """
    scales = np.abs(rows).max(axis=1, initial=0)
    scales[scales == 0] = 1.0
    normalized = rows / scales[:, None]
    keys = normalized.round(14) + 0.0  # adding zero turns −0 into 0
    _, first, index = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    return normalized[first], index.ravel(), scales


def dofs_of(nodes: Ints) -> Ints:
    """Return the (n, 6k) indices of the six degrees of freedom of each of the (n, k) nodes."""
    count, nodes_per_row = nodes.shape
    dofs = 6 * nodes.T[:, None] + np.arange(6)[:, None]
    return dofs.reshape(6 * nodes_per_row, count).T


def zeros_batch_last(count: int, *shape: int) -> Floats:
    """Return (count, *shape) zeros whose first axis is contiguous in memory.

    NumPy works several times as fast on one entry of many small matrices if those entries lie together.
    """
    return np.moveaxis(np.zeros((*shape, count)), -1, 0)


def scatter(blocks: Floats, columns: Ints, width: int) -> Sparse:
    """Assemble dense blocks, each on rows of its own, into a sparse matrix.

    Args:
        blocks: (n, r, c). Row j of block i becomes row j·n + i of the matrix.
        columns: (n, c), the matrix's column for each column of each block.
        width: The matrix's number of columns.
    """
    count, height, _ = blocks.shape
    if not blocks.size:
        return csr_array((count * height, width))
    pattern = np.asarray(blocks.any(axis=0))  # most entries are zero in every block
    columns_by_entry = np.asarray(columns.T, dtype=np.int32)
    values = np.concatenate([blocks[:, row, used] for row, used in enumerate(pattern)], axis=None)
    indices = np.concatenate([columns_by_entry[used].T for used in pattern], axis=None)
    row_sizes = np.repeat(pattern.sum(axis=1, dtype=np.int32), count)
    row_starts = np.zeros(count * height + 1, dtype=np.int32)
    np.cumsum(row_sizes, out=row_starts[1:])
    matrix = csr_array((values, indices, row_starts), shape=(count * height, width))
    matrix.eliminate_zeros()
    return matrix


def block_diagonal(blocks: Floats) -> Sparse:
    """Assemble (n, r, c) blocks, each on rows and columns of its own. Both are numbered as `scatter` numbers rows."""
    count, _, size = blocks.shape
    columns = np.arange(count * size).reshape(size, count).T
    return scatter(blocks, columns, count * size)


def join_diagonally(matrices: Sequence[Sparse]) -> Sparse:
    """Return the block-diagonal matrix of these CSR matrices, without the conversions of SciPy's `block_diag`."""
    row_sizes = [np.zeros(1, np.int32)]
    columns = []
    width = 0
    for matrix in matrices:
        row_sizes.append(np.diff(matrix.indptr))
        columns.append(matrix.indices + width)
        width += int(matrix.shape[1])
    sizes = np.concatenate(row_sizes)
    row_starts = np.cumsum(sizes, dtype=sizes.dtype)
    values = np.concatenate([matrix.data for matrix in matrices])
    return csr_array((values, np.concatenate(columns), row_starts), shape=(len(sizes) - 1, width))


def selection(columns: Ints, width: int, values: Floats | float = 1.0) -> Sparse:
    """Return the matrix that picks these entries of a vector of `width` entries, each times its value."""
    count = len(columns)
    entries = np.ones(count) * values
    row_starts = np.arange(count + 1, dtype=np.int32)
    matrix = csr_array((entries, columns.astype(np.int32), row_starts), shape=(count, width))
    matrix.eliminate_zeros()
    return matrix
