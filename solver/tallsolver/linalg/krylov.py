"""Conjugate gradients, Lanczos' method and subspace iteration, for symmetric operators.

The first two work on many independent problems at once: column i of every array belongs to problem i.

Reference: G. H. Golub and C. F. Van Loan, Matrix Computations.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg import eigh

from tallsolver.arrays import Bools, Floats, ratio
from tallsolver.errors import ConvergenceError

Operator = Callable[[Floats], Floats]  # a symmetric linear map of (size, n) columns

MAX_CONJUGATE_GRADIENT_STEPS = 6000
MAX_LANCZOS_STEPS = 600
MAX_SUBSPACE_STEPS = 600

_FIRST_LANCZOS_CHECK = 8  # steps before convergence is first tested; each test solves a small eigenproblem
_LANCZOS_TOLERANCE = 1e-6  # of the eigenvalue, for its residual
_NEAR_ZERO = 1e-3  # of the operator's norm: a spectrum that ends below this, with no positive Ritz value, ends at zero
_SUBSPACE_TOLERANCE = 1e-9  # of each eigenvalue, for its residual
# Closely spaced eigenvalues converge slowly. At the limit of steps a residual within this share of the eigenvalue is
# still accepted: it bounds the error to 0.2% in a critical load and to 0.1% in a period.
_TOLERANCE_AT_LIMIT = 2e-3
_MAX_DENSE_SIZE = 300  # a smaller eigenproblem is solved directly


def conjugate_gradients(softening: Operator, loads: Floats, allowed: Floats) -> tuple[Floats, Floats, Bools]:
    """Solve x − softening(x) = loads by conjugate gradients.

    Args:
        softening: The geometric stiffness, in coordinates in which the elastic stiffness is the identity.
        loads: (size, problems) The right-hand sides.
        allowed: (problems,) The norm of the residual at which to stop.

    Returns:
        The (size, problems) solutions and their residuals, and which of the problems failed. A problem fails if its
        matrix is not positive definite, or is so nearly singular that the iteration reaches its limit of steps.
    """
    x = np.zeros_like(loads)
    residual = loads.copy()
    direction = loads.copy()
    squared_norm = _column_dots(residual, residual)
    indefinite = np.zeros(loads.shape[1], dtype=bool)
    for _ in range(MAX_CONJUGATE_GRADIENT_STEPS):
        active = (squared_norm > allowed**2) & ~indefinite
        if not active.any():
            return x, residual, indefinite
        resistance = direction - softening(direction)
        stiffness = _column_dots(direction, resistance)
        indefinite |= active & (stiffness <= 0)

        # `ratio` gives zero for a zero divisor, so problems that have ended take no step.
        step = ratio(squared_norm, stiffness * (active & ~indefinite))
        x += step * direction
        residual -= step * resistance
        previous_squared_norm = squared_norm
        squared_norm = _column_dots(residual, residual)
        direction = residual + ratio(squared_norm, previous_squared_norm * active) * direction
    return x, residual, indefinite | (squared_norm > allowed**2)


def greatest_eigenvalues(
    operator: Operator, size: int, count: int, *, only_below: float | None = None
) -> tuple[Floats, Floats | None]:
    """Find the greatest eigenvalue of each problem by Lanczos' method, without reorthogonalization.

    Args:
        operator: Applies the matrix of problem i to column i.
        size: The order of the matrices.
        count: The number of problems.
        only_below: A bound, if all that matters is whether the eigenvalues are under it. A problem then ends as soon
            as that is plain, so its eigenvalue may be rough, and no vectors are computed.

    Returns:
        The (count,) eigenvalues, zero where none is positive; and the (size, count) eigenvectors, or None.

    Raises:
        ConvergenceError: After `MAX_LANCZOS_STEPS`, an eigenvalue may still be off by more than 0.2%, or may lie on
            either side of the bound.
    """
    start = np.random.default_rng(0).standard_normal((size, 1))
    vector = np.tile(start / np.linalg.norm(start), (1, count))
    previous_vector = np.zeros((size, count))
    lanczos_vectors = []
    alphas = []  # the diagonal of the tridiagonal matrix
    betas = [np.zeros(count)]  # its off-diagonal
    norm_estimate = np.zeros(count)
    values = np.zeros(count)
    coefficients = np.zeros((count, MAX_LANCZOS_STEPS))  # of the eigenvectors, on the Lanczos vectors
    active = np.ones(count, dtype=bool)
    next_check = min(_FIRST_LANCZOS_CHECK, MAX_LANCZOS_STEPS)

    for step in range(1, MAX_LANCZOS_STEPS + 1):
        if only_below is None:
            lanczos_vectors.append(vector)
        image = operator(vector) - betas[-1] * previous_vector
        alpha = _column_dots(image, vector)
        image -= alpha * vector
        length = np.sqrt(_column_dots(image, image))
        norm_estimate = np.maximum(norm_estimate, np.maximum(np.abs(alpha), length))
        beta = length * (length > 1e-12 * norm_estimate)  # zero once the Krylov space is exhausted
        alphas.append(alpha)
        betas.append(beta)
        previous_vector = vector
        vector = image * ratio(1.0, beta)
        if step < next_check and step != size and beta.any():
            continue

        next_check = min(step + max(2, step // 5), MAX_LANCZOS_STEPS)
        diagonal = np.array(alphas)[:, active]
        off_diagonal = np.array(betas)[1:-1, active]
        values[active], coefficients[active, :step] = _greatest_ritz_pairs(diagonal, off_diagonal)
        residual = beta * np.abs(coefficients[:, step - 1])
        active &= residual > np.maximum(_LANCZOS_TOLERANCE * values, 1e-10 * norm_estimate)
        # After so many steps, an eigenvalue further above the Ritz value would have shown itself.
        upper_estimate = values + residual + (values + 4 * norm_estimate) * (6 / step) ** 2
        if only_below is not None:
            active &= upper_estimate > only_below
        if not active.any():
            break

    not_positive = values <= 1e-9 * norm_estimate
    if only_below is None:
        # Eigenvalues that crowd up to zero from below converge slowly, but all give the same answer.
        ends_at_zero = not_positive & (upper_estimate <= _NEAR_ZERO * norm_estimate)
        settled = ends_at_zero | (residual <= _TOLERANCE_AT_LIMIT * values)
    else:
        reaches_bound = values >= only_below  # a Ritz value never exceeds the greatest eigenvalue
        is_accurate = residual <= _TOLERANCE_AT_LIMIT * values
        settled = reaches_bound | (is_accurate & (values + residual < only_below))
    if (active & ~settled).any():
        raise ConvergenceError("critical load", MAX_LANCZOS_STEPS)

    values[not_positive] = 0.0
    if only_below is not None:
        return values, None
    eigenvectors = np.zeros((size, count))
    for lanczos_vector, coefficient in zip(lanczos_vectors, coefficients.T, strict=False):
        eigenvectors = eigenvectors + lanczos_vector * coefficient
    return values, eigenvectors


def leading_eigenpairs(operator: Operator, size: int, count: int) -> tuple[Floats, Floats]:
    """Find the greatest eigenvalues of one positive semi-definite matrix, by subspace iteration.

    Unlike Lanczos' method it finds repeated eigenvalues, such as the equal periods of a square building.

    Args:
        operator: Applies the matrix to each column.
        size: The order of the matrix.
        count: How many eigenvalues to find. There are fewer if `size` is smaller.

    Returns:
        The (count,) eigenvalues, greatest first, and their (size, count) orthonormal eigenvectors.

    Raises:
        ConvergenceError: After `MAX_SUBSPACE_STEPS`, an eigenvalue may still be off by more than 0.2%.
    """
    width = size if size <= _MAX_DENSE_SIZE else min(size, 2 * count + 12)
    if width == size:
        basis = np.eye(size)
    else:
        start = np.random.default_rng(0).standard_normal((size, width))
        basis = np.linalg.qr(start)[0]
    wanted = (max(width - count, 0), width - 1)

    for _ in range(MAX_SUBSPACE_STEPS):
        image = operator(basis)
        values, coefficients = eigh(basis.T @ image, subset_by_index=wanted, check_finite=False)
        values = values[::-1]
        coefficients = coefficients[:, ::-1]
        vectors = basis @ coefficients
        residuals = np.linalg.norm(image @ coefficients - vectors * values, axis=0)
        if width == size or (residuals <= _SUBSPACE_TOLERANCE * values + 1e-13 * values[0]).all():
            return values, vectors
        basis = np.linalg.qr(image)[0]
    if (residuals <= _TOLERANCE_AT_LIMIT * values + 1e-13 * values[0]).all():
        return values, vectors
    raise ConvergenceError("modes of vibration", MAX_SUBSPACE_STEPS)


def _column_dots(a: Floats, b: Floats) -> Floats:
    """Return the dot product of each column of `a` with the same column of `b`."""
    return np.asarray(np.einsum("ij,ij->j", a, b))


def _greatest_ritz_pairs(diagonal: Floats, off_diagonal: Floats) -> tuple[Floats, Floats]:
    """Return the greatest eigenvalue and its (problems, steps) vector for tridiagonal matrices given by columns."""
    step_count, problem_count = diagonal.shape
    steps = np.arange(step_count)
    matrices = np.zeros((problem_count, step_count, step_count))
    matrices[:, steps, steps] = diagonal.T
    matrices[:, steps[1:], steps[:-1]] = off_diagonal.T
    values, vectors = np.linalg.eigh(matrices)
    return values[:, -1], vectors[:, :, -1]
