"""A panel's stiffness on the Ritz functions, with the turning θ of its cross-section condensed out."""

from dataclasses import dataclass

import numpy as np

from tallsolver.arrays import Bools, Floats
from tallsolver.continuum.basis import summed
from tallsolver.continuum.loads import by_storey
from tallsolver.continuum.panels import Panel, SpacePanel, in_space

BENDING, SHEAR, OVERTURNING, DIRECT_SHEAR = range(4)
_NOISE = 1e-12


@dataclass(frozen=True, eq=False)
class Turning:
    """The directions in which a panel's cross-section can turn, and how it does so as the building sways."""

    directions: Floats  # (3, k)
    follows: Floats  # (k·functions, k·functions): θ from D′, both in those directions
    stiffness: Floats  # (3·functions, 3·functions): of shear and overturning in series

    def of(self, shape: Floats) -> Floats:
        """(3, functions): θ for a deflected shape."""
        turns = self.follows @ (self.directions.T @ shape).ravel()
        return np.asarray(self.directions @ turns.reshape(-1, shape.shape[1]))


def stiffnesses_of(panel: Panel | SpacePanel, count: int) -> Floats:
    """(kinds, storeys, 3, 3)."""
    space = in_space(panel) if isinstance(panel, Panel) else panel
    names = "bending", "shear", "overturning", "direct_shear"
    matrices = np.array([by_storey(name, getattr(space, name), count, 3, 3) for name in names])
    sizes = np.abs(matrices).max(axis=(1, 2, 3), keepdims=True)
    if (np.abs(matrices - matrices.swapaxes(2, 3)) > 1e-6 * sizes).any():
        raise ValueError("a panel's stiffness must be symmetric")
    if (np.linalg.eigvalsh(matrices) < -1e-6 * sizes[..., 0]).any():
        raise ValueError("a panel's stiffness cannot be negative in any direction")
    return matrices


def turning_of(matrices: Floats, slopes: Floats, curvatures: Floats) -> Turning:
    """`slopes` and `curvatures` are the (storeys, functions, functions) products of those derivatives."""
    directions = _directions(matrices[SHEAR].sum(axis=0), matrices[OVERTURNING].sum(axis=0))
    k, n = directions.shape[1], slopes.shape[1]
    if not k:
        return Turning(directions, np.zeros((0, 0)), np.zeros((3 * n, 3 * n)))
    shear = summed(directions.T @ matrices[SHEAR] @ directions, slopes)
    overturning = summed(directions.T @ matrices[OVERTURNING] @ directions, curvatures)
    both = shear + overturning
    diagonal = np.abs(np.diag(both))
    # Where the panel is absent nothing holds θ, and any value will do.
    both[np.diag_indices_from(both)] += np.where(diagonal > 0, _NOISE * diagonal + _NOISE**2 * diagonal.max(), 1.0)
    follows = np.asarray(np.linalg.solve(both, shear), dtype=float)
    series = (overturning @ follows).reshape(k, n, k, n).swapaxes(1, 2).reshape(k * k, -1)
    stiffness = (np.kron(directions, directions) @ series).reshape(3, 3, n, n).swapaxes(1, 2).reshape(3 * n, -1)
    return Turning(directions, follows, (stiffness + stiffness.T) / 2)


def is_held(matrices: Floats) -> Bools:
    """Whether each of the (..., k, k) matrices is stiff in every direction, whatever the units."""
    diagonal = np.einsum("...ii->...i", matrices)
    scale = np.divide(1.0, np.sqrt(np.abs(diagonal)), out=np.zeros_like(diagonal), where=diagonal > 0)
    return np.asarray(np.linalg.eigvalsh(matrices * scale[..., None] * scale[..., None, :])[..., 0] > 100 * _NOISE)


def _directions(shear: Floats, overturning: Floats) -> Floats:
    """A plane panel has one, which makes it far cheaper than a core."""
    if not shear.any() or not overturning.any():
        return np.zeros((3, 0))
    sizes, directions = np.linalg.eigh(shear / np.trace(shear) + overturning / np.trace(overturning))
    kept = sizes > 1e-14
    return np.eye(3) if kept.all() else np.asarray(directions[:, kept])
