"""The results of a `Tower`: deflected shapes with the forces in each panel, and modes of vibration."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from tallsolver.arrays import Floats
from tallsolver.continuum.basis import CURVATURE, SLOPE, THIRD_DERIVATIVE, VALUE, Basis
from tallsolver.continuum.stiffness import DIRECT_SHEAR, SectionRotation


@dataclass(frozen=True, eq=False)
class Shape:
    """A deflected shape of a `Tower`, from which displacements and the panels' forces are read at any height.

    Each method takes one height above the base or several, in m, and by default those of the floors. It raises
    ValueError for a height outside the tower.
    """

    _basis: Basis = field(repr=False)
    _stiffnesses: Floats = field(repr=False)  # (panels, kinds, storeys, 3, 3)
    _section_rotations: tuple[SectionRotation, ...] = field(repr=False)  # of each panel
    _coefficients: Floats = field(repr=False)  # (3, functions) of the Ritz functions, for ux, uy and rz

    def movements(self, heights: ArrayLike | None = None, at: ArrayLike = (0.0, 0.0)) -> Floats:
        """Return the displacements of a point in plan.

        Args:
            heights: Above the base, in m. By default, those of the floors.
            at: The point (x, y) in m, once or for each height.

        Returns:
            (heights, 3): ux and uy in m, and the twist rz in rad, anticlockwise seen from above.
        """
        functions = self._basis.evaluate(self._check_heights(heights))
        displacements = functions[VALUE] @ self._coefficients.T
        y_and_x = np.asarray(at, dtype=float)[..., ::-1]
        displacements[:, :2] += displacements[:, 2:] * y_and_x * (-1, 1)
        return np.asarray(displacements)

    def shears(self, heights: ArrayLike | None = None) -> Floats:
        """Return the shear forces that each panel carries.

        A panel without bending stiffness kinks at the base, so read its shear a little above that.

        Args:
            heights: Above the base, in m. By default, those of the floors.

        Returns:
            (panels, heights, 3): the forces along x and y in N, and their torque about the origin in N·m.
        """
        z = self._check_heights(heights)
        bending, shear, _, direct_shear = self._stiffnesses_at(z)
        functions = self._basis.evaluate(z)
        deformation = self._without_base_rotation()
        slopes = functions[SLOPE] @ deformation.T
        shear_strains = slopes - functions[SLOPE] @ self._rotation_coefficients(deformation)
        curvature_rates = functions[THIRD_DERIVATIVE] @ deformation.T
        return _apply(direct_shear, slopes) + _apply(shear, shear_strains) - _apply(bending, curvature_rates)

    def moments(self, heights: ArrayLike | None = None) -> Floats:
        """Return the overturning moments that each panel carries: the integral of `shears` from the top down.

        Args:
            heights: Above the base, in m. By default, those of the floors.

        Returns:
            (panels, heights, 3): the moment of the forces along x and that of the forces along y, in N·m, and the
            integral of the torque, in N·m².
        """
        z = self._check_heights(heights)
        bending, _, overturning, _ = self._stiffnesses_at(z)
        curvatures = self._basis.evaluate(z)[CURVATURE]
        deformation = self._without_base_rotation()
        from_bending = _apply(bending, curvatures @ deformation.T)
        from_axial_forces = _apply(overturning, curvatures @ self._rotation_coefficients(deformation))

        # Direct shear leaves no trace in the curvatures, so it is summed over the storeys above.
        levels_above = np.maximum(self._basis.levels, z[:, None])
        displacements = self._basis.evaluate(levels_above.ravel())[VALUE] @ deformation.T
        drifts = np.diff(displacements.reshape(*levels_above.shape, 3), axis=1)
        from_direct_shear = np.einsum("psab,zsb->pza", self._stiffnesses[:, DIRECT_SHEAR], drifts)
        return np.asarray(from_bending + from_axial_forces + from_direct_shear)

    def _stiffnesses_at(self, heights: Floats) -> Floats:
        """Return the (kinds, panels, heights, 3, 3) stiffnesses; at a floor, those of the storey below."""
        storeys = np.maximum(np.searchsorted(self._basis.levels, heights) - 1, 0)
        return self._stiffnesses[:, :, storeys].swapaxes(0, 1)

    def _without_base_rotation(self) -> Floats:
        """Return the (3, functions) coefficients of the part of the shape that strains the panels."""
        coefficients = self._coefficients.copy()
        coefficients[:, -1] = 0.0
        return coefficients

    def _rotation_coefficients(self, deformation: Floats) -> Floats:
        """Return the (panels, functions, 3) coefficients of each panel's section rotation θ."""
        by_panel = []
        for rotation in self._section_rotations:
            if rotation.from_slope.size:
                by_panel.append(rotation.coefficients(deformation).T)
            else:
                by_panel.append(deformation.T)  # θ = D′, so shear and overturning are not in series
        return np.array(by_panel)

    def _check_heights(self, heights: ArrayLike | None) -> Floats:
        """Return the heights as an array, or raise ValueError if one lies outside the tower."""
        levels = self._basis.levels
        top = levels[-1]
        z = levels[1:] if heights is None else np.atleast_1d(np.asarray(heights, dtype=float))
        within = (z >= 0) & (z <= top * (1 + 1e-9))
        if z.ndim > 1 or not within.all():
            raise ValueError(f"heights must lie between 0 and {top:g}, not {heights!r}")
        return np.asarray(np.minimum(z, top))


@dataclass(frozen=True, eq=False)
class Mode:
    """A mode of free vibration of a `Tower`.

    Attributes:
        period: In s.
        shape: The mode shape, scaled to a unit generalized mass.
        participation: The effective modal mass along x and along y, as fractions of the total mass.
    """

    period: float
    shape: Shape
    participation: tuple[float, float]


def _apply(matrices: Floats, vectors: Floats) -> Floats:
    """Return the products of (..., 3, 3) matrices and (..., 3) vectors."""
    return np.asarray((matrices @ vectors[..., None])[..., 0])
