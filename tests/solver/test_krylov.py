"""The iterative solvers on matrices with known eigenvalues, and what they do at their limit of steps."""

import pickle

import numpy as np
import pytest
from pytest import approx

from tallsolver.errors import ConvergenceError
from tallsolver.linalg import krylov

SIZE = 400  # too large to be solved directly


def diagonal(*spectra):
    """Return the operator that applies one diagonal matrix to each column, or the only one to all."""
    entries = np.column_stack(spectra)
    return lambda columns: entries * columns


def up_to(greatest):
    """Return evenly spaced eigenvalues, which converge slowly."""
    return np.linspace(0, greatest, SIZE)


def test_conjugate_gradients_solve_the_stable_problem_and_flag_the_unstable_one():
    loads = np.ones((SIZE, 2))
    x, residual, failed = krylov.conjugate_gradients(diagonal(up_to(0.9), up_to(1.5)), loads, np.full(2, 1e-10))
    assert failed.tolist() == [False, True]
    assert x[:, 0] == approx(1 / (1 - up_to(0.9)))
    assert np.linalg.norm(residual[:, 0]) <= 1e-10


def test_conjugate_gradients_flag_only_the_problem_that_is_unsolved_at_the_limit(monkeypatch):
    monkeypatch.setattr(krylov, "MAX_CONJUGATE_GRADIENT_STEPS", 1)
    softening = diagonal(np.full(SIZE, 0.5), up_to(0.9))
    _, _, failed = krylov.conjugate_gradients(softening, np.ones((SIZE, 2)), np.full(2, 1e-10))
    assert failed.tolist() == [False, True]


def test_lanczos_finds_the_greatest_eigenvalue_or_zero():
    values, vectors = krylov.greatest_eigenvalues(diagonal(up_to(0.9), up_to(3) - 2.5, up_to(1) - 2), SIZE, 3)
    assert values == approx([0.9, 0.5, 0.0])
    assert np.abs(vectors[-1, :2]) == approx(1, abs=1e-5)


def test_lanczos_raises_at_its_limit(monkeypatch):
    monkeypatch.setattr(krylov, "MAX_LANCZOS_STEPS", 5)
    with pytest.raises(ConvergenceError, match="critical load did not converge in 5 steps"):
        krylov.greatest_eigenvalues(diagonal(up_to(0.9)), SIZE, 1)


def test_lanczos_does_not_pass_an_unstable_problem_at_its_limit(monkeypatch):
    """After five steps its estimate is still under 1."""
    monkeypatch.setattr(krylov, "MAX_LANCZOS_STEPS", 5)
    with pytest.raises(ConvergenceError):
        krylov.greatest_eigenvalues(diagonal(up_to(1.01)), SIZE, 1, only_below=1.0)


def test_lanczos_does_not_take_a_hidden_positive_eigenvalue_for_none(monkeypatch):
    monkeypatch.setattr(krylov, "MAX_LANCZOS_STEPS", 5)
    with pytest.raises(ConvergenceError):
        krylov.greatest_eigenvalues(diagonal(up_to(100) - 99.5), SIZE, 1)


def test_lanczos_need_not_converge_once_it_is_past_the_bound(monkeypatch):
    monkeypatch.setattr(krylov, "MAX_LANCZOS_STEPS", 5)
    values, _ = krylov.greatest_eigenvalues(diagonal(up_to(3)), SIZE, 1, only_below=1.0)
    assert 1 < values[0] <= 3


def test_lanczos_gives_zero_for_eigenvalues_that_crowd_up_to_zero():
    """So do those of a structure in tension."""
    spectrum = -1 / np.arange(1.0, 5001) ** 2
    values, _ = krylov.greatest_eigenvalues(diagonal(spectrum), len(spectrum), 1)
    assert values.tolist() == [0.0]


def test_subspace_iteration_finds_equal_eigenvalues():
    spectrum = np.repeat(1 / np.arange(1.0, SIZE // 2 + 1) ** 2, 2)
    values, vectors = krylov.leading_eigenpairs(diagonal(spectrum), SIZE, 4)
    assert values == approx([1, 1, 0.25, 0.25])
    assert vectors.T @ vectors == approx(np.eye(4))


@pytest.mark.parametrize("spread", [0.003, 0.01, 0.03, 0.1, 0.3])
def test_subspace_iteration_accepts_closely_spaced_eigenvalues(spread):
    """These take all its steps, and come out accurate enough all the same."""
    spectrum = np.linspace(1, 1 - spread, SIZE)
    values, _ = krylov.leading_eigenpairs(diagonal(spectrum), SIZE, 3)
    assert values == approx(spectrum[:3], rel=2e-3)


def test_subspace_iteration_raises_at_its_limit(monkeypatch):
    monkeypatch.setattr(krylov, "MAX_SUBSPACE_STEPS", 3)
    with pytest.raises(ConvergenceError, match="modes of vibration did not converge in 3 steps"):
        krylov.leading_eigenpairs(diagonal(up_to(1)), SIZE, 3)


def test_the_error_can_pass_between_processes():
    error = ConvergenceError("critical load", 600)
    assert str(pickle.loads(pickle.dumps(error))) == str(error)
