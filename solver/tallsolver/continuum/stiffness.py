"""A panel's stiffness on the Ritz functions, with the rotation θ of its cross-section condensed out.

The panel's shear stiffness s acts on D′ − θ and its overturning stiffness K0 on θ′, where D is the floor's movement.
θ is expanded in the same functions as D′. Static condensation then leaves the two stiffnesses in series, on D alone.
"""

from dataclasses import dataclass

import numpy as np

from tallsolver.arrays import Bools, Floats
from tallsolver.continuum.basis import sum_kronecker
from tallsolver.continuum.loads import by_storey
from tallsolver.continuum.panels import Panel, SpacePanel, to_space_panel

BENDING, SHEAR, OVERTURNING, DIRECT_SHEAR = range(4)  # the kinds of stiffness
_KIND_NAMES = ("bending", "shear", "overturning", "direct_shear")
_ROUND_OFF = 1e-12


@dataclass(frozen=True, eq=False)
class SectionRotation:
    """The condensed rotation θ of one panel's cross-section."""

    directions: Floats  # (3, k) orthonormal: the k directions in which it can rotate
    from_slope: Floats  # (k·functions, k·functions) gives θ from D′, both in those directions
    stiffness: Floats  # (3·functions, 3·functions) of shear and overturning in series

    def coefficients(self, shape: Floats) -> Floats:
        """Return the (3, functions) coefficients of θ, from those of a deflected shape."""
        rotations = self.from_slope @ (self.directions.T @ shape).ravel()
        return np.asarray(self.directions @ rotations.reshape(-1, shape.shape[1]))


def panel_stiffnesses(panel: Panel | SpacePanel, storey_count: int) -> Floats:
    """Return a panel's (kinds, storeys, 3, 3) stiffnesses. Raises ValueError unless symmetric and not negative."""
    space_panel = to_space_panel(panel) if isinstance(panel, Panel) else panel
    matrices = np.array([by_storey(name, getattr(space_panel, name), storey_count, 3, 3) for name in _KIND_NAMES])
    largest = np.abs(matrices).max(axis=(1, 2, 3), keepdims=True)
    if (np.abs(matrices - matrices.swapaxes(2, 3)) > 1e-6 * largest).any():
        raise ValueError("a panel's stiffness must be symmetric")
    if (np.linalg.eigvalsh(matrices) < -1e-6 * largest[..., 0]).any():
        raise ValueError("a panel's stiffness cannot be negative in any direction")
    return matrices


def condense_section_rotation(matrices: Floats, slopes: Floats, curvatures: Floats) -> SectionRotation:
    """Condense θ out of a panel's shear and overturning stiffness.

    Args:
        matrices: (kinds, storeys, 3, 3) The panel's stiffnesses.
        slopes: (storeys, functions, functions) The integrals of the products of the Ritz functions' slopes.
        curvatures: The same for their curvatures.
    """
    directions = _rotation_directions(matrices[SHEAR].sum(axis=0), matrices[OVERTURNING].sum(axis=0))
    k = directions.shape[1]
    n = slopes.shape[1]
    if not k:
        return SectionRotation(directions, np.zeros((0, 0)), np.zeros((3 * n, 3 * n)))

    shear = sum_kronecker(directions.T @ matrices[SHEAR] @ directions, slopes)
    overturning = sum_kronecker(directions.T @ matrices[OVERTURNING] @ directions, curvatures)
    on_rotation = shear + overturning
    # Where the panel is absent nothing restrains θ, and any value will do.
    diagonal = np.abs(np.diag(on_rotation))
    regularization = _ROUND_OFF * diagonal + _ROUND_OFF**2 * diagonal.max()
    on_rotation[np.diag_indices_from(on_rotation)] += np.where(diagonal > 0, regularization, 1.0)
    from_slope = np.asarray(np.linalg.solve(on_rotation, shear), dtype=float)

    # Transform the stiffness in series from the k directions back to x, y and twist.
    in_series = (overturning @ from_slope).reshape(k, n, k, n).swapaxes(1, 2)
    transformed = np.kron(directions, directions) @ in_series.reshape(k * k, -1)
    stiffness = transformed.reshape(3, 3, n, n).swapaxes(1, 2).reshape(3 * n, -1)
    return SectionRotation(directions, from_slope, (stiffness + stiffness.T) / 2)


def is_positive_definite(matrices: Floats) -> Bools:
    """Return whether each (..., k, k) matrix is stiff in every direction. A unit diagonal takes out the units."""
    diagonal = np.einsum("...ii->...i", matrices)
    scale = np.divide(1.0, np.sqrt(np.abs(diagonal)), out=np.zeros_like(diagonal), where=diagonal > 0)
    scaled = matrices * scale[..., None] * scale[..., None, :]
    return np.asarray(np.linalg.eigvalsh(scaled)[..., 0] > 100 * _ROUND_OFF)


def _rotation_directions(shear: Floats, overturning: Floats) -> Floats:
    """Return the (3, k) directions in which θ matters. A plane panel has one, so it is far cheaper than a core."""
    if not shear.any() or not overturning.any():
        return np.zeros((3, 0))
    eigenvalues, directions = np.linalg.eigh(shear / np.trace(shear) + overturning / np.trace(overturning))
    is_stiff = eigenvalues > 1e-14
    if is_stiff.all():
        return np.eye(3)
    return np.asarray(directions[:, is_stiff])
