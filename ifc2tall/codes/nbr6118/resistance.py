"""The resistance of a rectangular or circular section to axial force with bending about both axes (17.2.2).

Every ultimate strain plane is integrated with the parabola and rectangle, over the gross concrete. The bars must be
symmetric about both axes. Compression is positive.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.polynomial.legendre import leggauss

from ifc2tall.codes.nbr6118 import materials
from ifc2tall.codes.nbr6118.materials import CA50, STEEL_STRAIN_LIMIT
from ifc2tall.common.geometry import Floats, Ints

# Work is done on the section scaled to a unit square or circle, where even steps of angle suit any proportions.
# The tables are read along chords, so their coarseness errs on the safe side wherever the surface is convex.
_ANGLES = np.linspace(0, np.pi / 2, 25)
_LEVELS = (1 - np.cos(np.linspace(0, np.pi, 65))) / 2  # of the range of axial force; closer where the curves bend
_POINTS, _WEIGHTS = leggauss(5)


@dataclass(frozen=True, slots=True)
class Shape:
    width: float  # along y
    depth: float  # along z
    circular: bool = False

    @property
    def area(self) -> float:
        return self.width * self.depth * (np.pi / 4 if self.circular else 1)


@dataclass(frozen=True, slots=True, eq=False)
class Surface:
    """The forces that a section just resists."""

    shape: Shape
    axial: Floats  # (levels,), rising
    radii: Floats  # (levels, angles): the length of (my/depth, mz/width), at even angles from my to mz

    @property
    def moments(self) -> Floats:
        """(levels, angles, 2): my and mz."""
        directions = np.column_stack([np.cos(_ANGLES), np.cos(_ANGLES)[::-1]]).round(15)
        return np.asarray(self.radii[:, :, None] * directions * (self.shape.depth, self.shape.width))

    def utilization(self, axial: Floats, my: Floats, mz: Floats) -> Floats:
        """The number by which the three forces together must be divided to lie on the surface."""
        first, second = np.abs(my) / self.shape.depth, np.abs(mz) / self.shape.width
        radius, place = np.hypot(first, second), np.arctan2(second, first) / _ANGLES[1]
        angle = np.minimum(place.astype(np.int64), len(_ANGLES) - 2)
        # Along the chord between two angles, 1/radius is a sum of sines.
        near, far = (np.sin(share * _ANGLES[1]) / np.sin(_ANGLES[1]) for share in (angle + 1 - place, place - angle))
        inverse = (1 / np.maximum(self.radii, 1e-9)).ravel()

        def resisted(level: Ints) -> Floats:
            cell = level * len(_ANGLES) + angle
            return np.asarray(1 / (near * inverse.take(cell) + far * inverse.take(cell + 1)))

        low, step = np.zeros(radius.shape, dtype=np.int64), len(_LEVELS) - 1
        while step := step // 2:  # to the two levels between which the ray from the origin passes
            low += step * (axial * resisted(low + step) > radius * self.axial.take(low + step))
        n0, n1, m0, m1 = self.axial.take(low), self.axial.take(low + 1), resisted(low), resisted(low + 1)
        return np.asarray(np.abs((radius * (n1 - n0) - axial * (m1 - m0)) / (m0 * n1 - m1 * n0)))


def surface(shape: Shape, places: Floats, areas: Floats, fck: float, fyk: float = CA50) -> Surface:
    """For bars at (n, 2) places y and z from the middle. A circle gets its weakest direction in all directions."""
    bars = places / (shape.width, shape.depth)
    levels = np.column_stack([np.sin(_ANGLES), np.cos(_ANGLES)]) @ bars.T  # across the neutral axis, from the middle
    middle, curvature, concrete = _plain_section(shape.circular, tuple(levels.min(axis=1).round(12).tolist()), fck)
    stresses = materials.steel_stress(middle[:, :, None] + curvature[:, :, None] * levels[:, None], fyk)
    steel = stresses @ (areas[:, None] * np.column_stack([np.ones(len(bars)), bars[:, ::-1]]))
    axial, radii = _tabulated(concrete * shape.width * shape.depth + steel)
    if shape.circular:  # nobody knows how the cage will be turned
        radii[:] = radii.min(axis=1, keepdims=True)
    return Surface(shape, axial, radii)


@lru_cache(maxsize=32)
def _plain_section(circular: bool, lowest_bars: tuple[float, ...], fck: float) -> tuple[Floats, Floats, Floats]:
    """Each plane's strain in the middle, its curvature and the concrete's forces, which many layouts share."""
    height = np.ones(len(_ANGLES)) if circular else np.sin(_ANGLES) + np.cos(_ANGLES)
    top, curvature = _ultimate_planes(height, height / 2 - lowest_bars, fck)
    return top - curvature * height[:, None] / 2, curvature, _concrete_forces(circular, height, top, curvature, fck)


def _ultimate_planes(height: Floats, d: Floats, fck: float) -> tuple[Floats, Floats]:
    """(angles, planes): the strain at the top and the curvature, through the domains 1 to 5 of figure 17.1."""
    peak, ultimate = float(materials.peak_strain(fck)), float(materials.ultimate_strain(fck))
    height, d = height[:, None], d[:, None]
    on_steel = np.concatenate([np.linspace(-STEEL_STRAIN_LIMIT, -0.003, 2), np.linspace(-0.0025, ultimate, 30)])
    balanced = d * ultimate / (ultimate + STEEL_STRAIN_LIMIT)
    x = balanced + (height - balanced) * np.linspace(0, 1, 49)[1:]
    tilt = np.linspace(1, 0, 13)[1:]
    tops = np.concatenate([on_steel, np.full(x.shape[1], ultimate), peak + (ultimate - peak) * tilt])
    curvature = np.hstack([(on_steel + STEEL_STRAIN_LIMIT) / d, ultimate / x, ultimate / height * tilt])
    return np.broadcast_to(tops, curvature.shape), curvature


def _concrete_forces(circular: bool, height: Floats, top: Floats, curvature: Floats, fck: float) -> Floats:
    """(angles, planes, 3): ∫σ, ∫σ·z and ∫σ·y over the unit shape, between the depths where stress or width kinks."""
    sine, cosine, height = np.sin(_ANGLES)[:, None], np.cos(_ANGLES)[:, None], height[:, None]
    slope = np.maximum(curvature, 1e-12)
    compressed = np.clip(top / slope, 0, height)
    kinks = (0.05, 0.95) if circular else (sine, cosine)
    limits = np.stack(np.broadcast_arrays(0.0, (top - materials.peak_strain(fck)) / slope, *kinks, compressed), axis=-1)
    limits = np.sort(np.clip(limits, 0, compressed[:, :, None]))
    halves = np.diff(limits)[..., None] / 2
    depth = (limits[..., :-1, None] + halves * (1 + _POINTS)).reshape(*top.shape, -1)
    stress = materials.concrete_stress(top[:, :, None] - curvature[:, :, None] * depth, fck)
    level = height[:, :, None] / 2 - depth
    left, right = _chords(circular, level)
    force = stress * (right - left) * (halves * _WEIGHTS).reshape(depth.shape)
    normal, along = (force * level).sum(axis=2), (force * (left + right) / 2).sum(axis=2)
    return np.stack([force.sum(axis=2), normal * cosine - along * sine, normal * sine + along * cosine], axis=-1)


def _chords(circular: bool, level: Floats) -> tuple[Floats, Floats]:
    """Where a line along the neutral axis, at this level from the middle, enters and leaves the unit shape."""
    if circular:
        half = np.sqrt(np.maximum(0.25 - level**2, 0.0))
        return -half, half
    sine, cosine = (np.maximum(f(_ANGLES), 1e-12)[:, None, None] for f in (np.sin, np.cos))
    y, z = level * sine, level * cosine
    return np.maximum((-0.5 - y) / cosine, (z - 0.5) / sine), np.minimum((0.5 - y) / cosine, (z + 0.5) / sine)


def _tabulated(forces: Floats) -> tuple[Floats, Floats]:
    """From the forces by angle of the neutral axis and by plane, to the moments by axial force and by their angle."""
    axial = np.maximum.accumulate(forces[:, :, 0], axis=1)
    levels = axial[0, 0] + (axial[0, -1] - axial[0, 0]) * _LEVELS
    moments = np.abs(forces[:, :, 1]) + 1j * np.abs(forces[:, :, 2])
    rings = np.column_stack([np.interp(levels[1:-1], *meridian) for meridian in zip(axial, moments, strict=True)])
    angles = np.maximum.accumulate(np.angle(rings), axis=1)
    after = np.clip((angles[:, :, None] < _ANGLES).sum(axis=1), 1, len(_ANGLES) - 1)
    first, second = (np.take_along_axis(rings, index, 1) * np.exp(-1j * _ANGLES) for index in (after - 1, after))
    share = np.clip(-first.imag / np.maximum(second.imag - first.imag, 1e-9), 0, 1)
    return levels, np.pad(first.real + share * (second.real - first.real), ((1, 1), (0, 0)))
