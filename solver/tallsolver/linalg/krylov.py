"""Iterations on many symmetric problems at once: column i of every array belongs to problem i."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import eigh

from tallsolver.arrays import Bools, Floats, ratio

Operator = Callable[[Floats], Floats]

MOST_STEPS = 600


def _dots(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->j", a, b))


def conjugate_gradients(softening: Operator, loads: Floats, allowed: Floats) -> tuple[Floats, Floats, Bools]:
    """Solve x − softening(x) = loads: x, its residual within what is allowed, and the problems that are not stable."""
    x, residual, direction = np.zeros_like(loads), loads.copy(), loads.copy()
    size = _dots(residual, residual)
    unstable = np.zeros(loads.shape[1], dtype=bool)
    for _ in range(10 * MOST_STEPS):
        going = (size > allowed**2) & ~unstable
        if not going.any():
            return x, residual, unstable
        resisted = direction - softening(direction)
        stiffness = _dots(direction, resisted)
        unstable |= going & (stiffness <= 0)
        step = ratio(size, stiffness * (going & ~unstable))
        x += step * direction
        residual -= step * resisted
        size, before = _dots(residual, residual), size
        direction = residual + ratio(size, before * going) * direction
    return x, residual, unstable | going


def greatest_eigenvalues(
    operator: Operator, size: int, count: int, *, only_below: float | None = None
) -> tuple[Floats, Floats | None]:
    """Lanczos' method: the greatest eigenvalue of each problem, or zero if none is positive, and its vector.

    With `only_below`, it stops as soon as the eigenvalues are plainly under that bound, and gives no vectors.
    """
    start = np.random.default_rng(0).standard_normal((size, 1))
    vector, previous = np.tile(start / np.linalg.norm(start), (1, count)), np.zeros((size, count))
    basis, diagonal, beside = [], [], [np.zeros(count)]
    scale = np.zeros(count)
    values, weights = np.zeros(count), np.zeros((count, MOST_STEPS))
    going, check = np.ones(count, dtype=bool), 8
    for step in range(1, MOST_STEPS + 1):
        if only_below is None:
            basis.append(vector)
        image = operator(vector) - beside[-1] * previous
        diagonal.append(_dots(image, vector))
        image -= diagonal[-1] * vector
        length = np.sqrt(_dots(image, image))
        scale = np.maximum(scale, np.maximum(np.abs(diagonal[-1]), length))
        beside.append(length * (length > 1e-12 * scale))
        vector, previous = image * ratio(1.0, beside[-1]), vector
        if step < check and step != size and beside[-1].any():
            continue
        check = min(step + max(2, step // 5), MOST_STEPS)
        values[going], weights[going, :step] = _top_pairs(np.array(diagonal)[:, going], np.array(beside)[1:-1, going])
        error = beside[-1] * np.abs(weights[:, step - 1])
        going &= error > np.maximum(1e-6 * values, 1e-10 * scale)
        if only_below is not None:
            # After k steps, an eigenvalue far above those found would have shown itself.
            going &= values + error + (values + 4 * scale) * (6 / step) ** 2 > only_below
        if not going.any():
            break
    values[values <= 1e-9 * scale] = 0.0
    if only_below is not None:
        return values, None
    return values, sum((v * w for v, w in zip(basis, weights.T, strict=False)), np.zeros((size, count)))


def _top_pairs(diagonal: Floats, beside: Floats) -> tuple[Floats, Floats]:
    steps = np.arange(len(diagonal))
    matrices = np.zeros((diagonal.shape[1], len(steps), len(steps)))
    matrices[:, steps, steps], matrices[:, steps[1:], steps[:-1]] = diagonal.T, beside.T
    values, vectors = np.linalg.eigh(matrices)
    return values[:, -1], vectors[:, :, -1]


def leading_eigenpairs(operator: Operator, size: int, count: int) -> tuple[Floats, Floats]:
    """Subspace iteration on one semi-definite problem, which finds equal eigenvalues too. Greatest first."""
    width = size if size <= 300 else min(size, 2 * count + 12)
    basis = np.eye(size) if width == size else np.linalg.qr(np.random.default_rng(0).standard_normal((size, width)))[0]
    for _ in range(MOST_STEPS):
        image = operator(basis)
        values, turn = eigh(basis.T @ image, subset_by_index=(max(width - count, 0), width - 1), check_finite=False)
        values, turn = values[::-1], turn[:, ::-1]
        vectors = basis @ turn
        error = np.linalg.norm(image @ turn - vectors * values, axis=0)
        if width == size or (error <= 1e-9 * values + 1e-13 * values[0]).all():
            break
        basis = np.linalg.qr(image)[0]
    return values, vectors
