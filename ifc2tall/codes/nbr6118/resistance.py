"""NBR 6118: the interaction surface of a rectangular or circular section in biaxial bending with axial force (17.2.2).

For each angle of the neutral axis, the stresses of every ultimate strain plane are integrated with the
parabola-rectangle law over the gross concrete. The bars must be symmetric about both axes, so one quadrant is enough.
Compression is positive.

The work is done on the section scaled to a unit square or circle, where even steps of angle suit any proportions. The
tables are read along chords, so their coarseness errs on the safe side wherever the surface is convex.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.polynomial.legendre import leggauss

from ifc2tall.codes.nbr6118 import materials
from ifc2tall.codes.nbr6118.materials import CA50, STEEL_STRAIN_LIMIT
from ifc2tall.common.geometry import Floats, Ints

_ANGLES = np.linspace(0, np.pi / 2, 25)  # of the neutral axis, and also of the moment vector
_ANGLE_STEP = _ANGLES[1]
# Shares of the range of axial force, closer where the curves bend. The bisection needs 2ⁿ + 1 of them.
_LEVELS = (1 - np.cos(np.linspace(0, np.pi, 65))) / 2
_GAUSS_POINTS, _GAUSS_WEIGHTS = leggauss(5)


@dataclass(frozen=True, slots=True)
class ColumnSection:
    """A solid rectangle, or a circle whose diameter is both its width and its depth."""

    width: float  # along y, in m
    depth: float  # along z, in m
    circular: bool = False

    @property
    def area(self) -> float:
        """The gross area, in m²."""
        return self.width * self.depth * (np.pi / 4 if self.circular else 1)


@dataclass(frozen=True, slots=True, eq=False)
class InteractionSurface:
    """The combinations of axial force and moments that a reinforced section just resists, in one quadrant."""

    section: ColumnSection
    axial: Floats  # (levels,) in N, rising from tension to compression
    radii: Floats  # (levels, angles) the length of (my/depth, mz/width) in N, at even angles from my to mz

    @property
    def moments(self) -> Floats:
        """The (levels, angles, 2) my and mz, in N·m."""
        cosines = np.cos(_ANGLES)
        directions = np.column_stack([cosines, cosines[::-1]]).round(15)
        return np.asarray(self.radii[:, :, None] * directions * (self.section.depth, self.section.width))

    def utilization(self, axial: Floats, my: Floats, mz: Floats) -> Floats:
        """Return the number by which the three forces together must be divided to lie on the surface.

        The forces are arrays of one shape, in N and N·m.
        """
        scaled_my = np.abs(my) / self.section.depth
        scaled_mz = np.abs(mz) / self.section.width
        radius = np.hypot(scaled_my, scaled_mz)
        angle_in_steps = np.arctan2(scaled_mz, scaled_my) / _ANGLE_STEP
        angle_index = np.minimum(angle_in_steps.astype(np.int64), len(_ANGLES) - 2)

        # Along the chord between two angles, 1/radius is a sum of sines.
        weight_before = np.sin((angle_index + 1 - angle_in_steps) * _ANGLE_STEP) / np.sin(_ANGLE_STEP)
        weight_after = np.sin((angle_in_steps - angle_index) * _ANGLE_STEP) / np.sin(_ANGLE_STEP)
        inverse_radii = (1 / np.maximum(self.radii, 1e-9)).ravel()

        def radius_at(level: Ints) -> Floats:
            """Return the surface's radius at these levels, in the direction of each load."""
            cell = level * len(_ANGLES) + angle_index
            inverse = weight_before * inverse_radii.take(cell) + weight_after * inverse_radii.take(cell + 1)
            return np.asarray(1 / inverse)

        # Bisect to the two levels between which the ray from the origin through the load passes.
        low = np.zeros(radius.shape, dtype=np.int64)
        step = (len(_LEVELS) - 1) // 2
        while step:
            trial = low + step
            passes_above = axial * radius_at(trial) > radius * self.axial.take(trial)
            low += step * passes_above
            step //= 2

        # Intersect the ray with the chord between them.
        n0 = self.axial.take(low)
        n1 = self.axial.take(low + 1)
        m0 = radius_at(low)
        m1 = radius_at(low + 1)
        of_load = radius * (n1 - n0) - axial * (m1 - m0)
        return np.asarray(np.abs(of_load / (m0 * n1 - m1 * n0)))


def interaction_surface(
    section: ColumnSection, positions: Floats, areas: Floats, fck: float, fyk: float = CA50
) -> InteractionSurface:
    """Return a section's design resistance. A circle gets that of its weakest direction in all directions.

    Args:
        section: The concrete's outline.
        positions: (bars, 2) Their y and z from the centre, in m.
        areas: (bars,) In m².
        fck: The concrete's characteristic strength, in Pa.
        fyk: The steel's, in Pa.
    """
    bars = positions / (section.width, section.depth)
    normals = np.column_stack([np.sin(_ANGLES), np.cos(_ANGLES)])
    offsets = normals @ bars.T  # (angles, bars) from the centre, across the neutral axis
    lowest_bars = tuple(offsets.min(axis=1).round(12).tolist())
    centre_strain, curvature, unit_concrete = _plain_section(section.circular, lowest_bars, fck)

    strains = centre_strain[:, :, None] + curvature[:, :, None] * offsets[:, None]
    lever_arms = np.column_stack([np.ones(len(bars)), bars[:, ::-1]])
    steel = materials.steel_stress(strains, fyk) @ (areas[:, None] * lever_arms)
    axial, radii = _resample(unit_concrete * section.width * section.depth + steel)
    if section.circular:  # nobody knows how the cage will be turned
        radii[:] = radii.min(axis=1, keepdims=True)
    return InteractionSurface(section, axial, radii)


@lru_cache(maxsize=32)
def _plain_section(circular: bool, lowest_bars: tuple[float, ...], fck: float) -> tuple[Floats, Floats, Floats]:
    """Return each plane's strain at the centre, its curvature and the concrete's forces, which many layouts share."""
    heights = np.ones(len(_ANGLES)) if circular else np.sin(_ANGLES) + np.cos(_ANGLES)
    top_strain, curvature = _ultimate_strain_planes(heights, heights / 2 - lowest_bars, fck)
    centre_strain = top_strain - curvature * heights[:, None] / 2
    return centre_strain, curvature, _concrete_forces(circular, heights, top_strain, curvature, fck)


def _ultimate_strain_planes(heights: Floats, effective_depths: Floats, fck: float) -> tuple[Floats, Floats]:
    """Return the (angles, planes) strain at the top and curvature, through the domains 1 to 5 of figure 17.1."""
    peak = float(materials.peak_strain(fck))
    ultimate = float(materials.ultimate_strain(fck))
    h = heights[:, None]
    d = effective_depths[:, None]

    # Domains 1 and 2 pivot about the strain limit of the lowest bar.
    in_tension = np.linspace(-STEEL_STRAIN_LIMIT, -0.003, 2)
    steel_pivot_tops = np.concatenate([in_tension, np.linspace(-0.0025, ultimate, 30)])
    steel_pivot_curvature = (steel_pivot_tops + STEEL_STRAIN_LIMIT) / d

    # Domains 3 and 4 pivot about εcu at the top, as the neutral axis goes down to the bottom.
    first_x = d * ultimate / (ultimate + STEEL_STRAIN_LIMIT)
    x = first_x + (h - first_x) * np.linspace(0, 1, 49)[1:]
    crushing_tops = np.full(x.shape[1], ultimate)

    # Domain 5 pivots about εc2 within the section, until the strain is uniform.
    tilt = np.linspace(1, 0, 13)[1:]
    compressed_tops = peak + (ultimate - peak) * tilt

    tops = np.concatenate([steel_pivot_tops, crushing_tops, compressed_tops])
    curvature = np.hstack([steel_pivot_curvature, ultimate / x, ultimate / h * tilt])
    return np.broadcast_to(tops, curvature.shape), curvature


def _concrete_forces(circular: bool, heights: Floats, top_strain: Floats, curvature: Floats, fck: float) -> Floats:
    """Return the (angles, planes, 3) ∫σ, ∫σ·z and ∫σ·y over the unit section, by Gauss quadrature in strips."""
    sine = np.sin(_ANGLES)[:, None]
    cosine = np.cos(_ANGLES)[:, None]
    h = heights[:, None]

    # Strips end at the depths where the stress or the width has a kink.
    gradient = np.maximum(curvature, 1e-12)
    compressed_depth = np.clip(top_strain / gradient, 0, h)
    plateau_depth = (top_strain - materials.peak_strain(fck)) / gradient
    width_kinks = (0.05, 0.95) if circular else (sine, cosine)
    limits = np.stack(np.broadcast_arrays(0.0, plateau_depth, *width_kinks, compressed_depth), axis=-1)
    limits = np.sort(np.clip(limits, 0, compressed_depth[:, :, None]))
    half_thickness = np.diff(limits)[..., None] / 2
    depths = limits[..., :-1, None] + half_thickness * (1 + _GAUSS_POINTS)
    depths = depths.reshape(*top_strain.shape, -1)
    weights = (half_thickness * _GAUSS_WEIGHTS).reshape(depths.shape)

    stress = materials.concrete_stress(top_strain[:, :, None] - curvature[:, :, None] * depths, fck)
    offsets = h[:, :, None] / 2 - depths
    left, right = _chord_ends(circular, offsets)
    forces = stress * (right - left) * weights
    across_axis = (forces * offsets).sum(axis=2)
    along_axis = (forces * (left + right) / 2).sum(axis=2)
    about_y = across_axis * cosine - along_axis * sine
    about_z = across_axis * sine + along_axis * cosine
    return np.stack([forces.sum(axis=2), about_y, about_z], axis=-1)


def _chord_ends(circular: bool, offsets: Floats) -> tuple[Floats, Floats]:
    """Return where lines along the neutral axis, at these offsets from the centre, enter and leave the unit section."""
    if circular:
        half_chord = np.sqrt(np.maximum(0.25 - offsets**2, 0.0))
        return -half_chord, half_chord
    sine = np.maximum(np.sin(_ANGLES), 1e-12)[:, None, None]
    cosine = np.maximum(np.cos(_ANGLES), 1e-12)[:, None, None]
    y = offsets * sine
    z = offsets * cosine
    enters = np.maximum((-0.5 - y) / cosine, (z - 0.5) / sine)
    leaves = np.minimum((0.5 - y) / cosine, (z + 0.5) / sine)
    return enters, leaves


def _resample(forces: Floats) -> tuple[Floats, Floats]:
    """Turn the (angles, planes, 3) forces by strain plane into the `axial` and `radii` of an InteractionSurface."""
    axial = np.maximum.accumulate(forces[:, :, 0], axis=1)
    pure_tension = axial[0, 0]
    pure_compression = axial[0, -1]
    levels = pure_tension + (pure_compression - pure_tension) * _LEVELS

    # The contour at each level of axial force, as complex numbers my + i·mz. At the two poles it is a point.
    moments = np.abs(forces[..., 1]) + 1j * np.abs(forces[..., 2])
    meridians = [np.interp(levels[1:-1], *meridian) for meridian in zip(axial, moments, strict=True)]
    contours = np.column_stack(meridians)

    # Rotate the two points around each wanted angle so that it is the real axis, and find where their chord crosses.
    angles = np.maximum.accumulate(np.angle(contours), axis=1)
    points_before = (angles[:, :, None] < _ANGLES).sum(axis=1)
    next_point = np.clip(points_before, 1, len(_ANGLES) - 1)
    rotation = np.exp(-1j * _ANGLES)
    before = np.take_along_axis(contours, next_point - 1, 1) * rotation
    after = np.take_along_axis(contours, next_point, 1) * rotation
    fraction = np.clip(-before.imag / np.maximum(after.imag - before.imag, 1e-9), 0, 1)
    radii = before.real + fraction * (after.real - before.real)
    return levels, np.pad(radii, ((1, 1), (0, 0)))
