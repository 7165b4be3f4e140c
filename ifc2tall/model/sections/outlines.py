"""The section that an outline stands for: a circle, a rectangle, one that is known already, or a new one."""

import math
from functools import lru_cache

import numpy as np
import shapely
from shapely import Polygon, affinity

from ifc2tall.common.geometry import XY
from ifc2tall.model.building import Section
from ifc2tall.model.sections.polygons import second_moments, simplified
from ifc2tall.model.sections.standard import NOISE, circle, measured_rectangle, rounded, shape_name
from ifc2tall.model.sections.warping import torsion_and_shear


def section_of(outline: Polygon, name: str = "") -> tuple[Section, XY, float]:
    """The section on its principal axes, its centroid, and the angle from the outline's first axis to its y axis.

    inertia_y is the greater inertia. Where both are equal, the axes follow the outline's sides.
    """
    if not outline.is_valid:
        repaired = shapely.get_parts(shapely.make_valid(outline, method="structure"))
        outline = max(repaired, key=lambda part: part.area, default=Polygon())
    if not outline.area > 0:
        raise ValueError("a section's outline must enclose an area")
    centroid = outline.centroid.coords[0]
    section, angle = _centred_section(shapely.transform(outline, lambda points: points - centroid), name)
    return section, (centroid[0], centroid[1]), angle


def forget_measured() -> None:
    """Outlines within noise of each other share the first one's section, which must not be an earlier model's."""
    _sections_of_size.cache_clear()
    _centred_section.cache_clear()


@lru_cache(maxsize=4096)
def _centred_section(outline: Polygon, name: str) -> tuple[Section, float]:
    thickness = 2 * outline.area / outline.length
    if thickness < NOISE / 2:  # a sliver, too thin to mesh
        return measured_rectangle(thickness, outline.length / 2, name), 0.0
    plain = simplified(outline, min(2 * NOISE, thickness / 50))
    corners = shapely.get_coordinates(plain.exterior)[:-1]
    if not plain.interiors:
        radii = np.hypot(*corners.T)
        if len(corners) >= 12 and np.ptp(radii) < 0.01 * radii.max() and plain.area > 0.95 * math.pi * radii.min() ** 2:
            # A mesh has its corners on the circle. A polygon drawn to the circle's area shows by its round diameter.
            by_area = math.sqrt(4 * outline.area / math.pi)
            diameter = by_area if abs(rounded(by_area) - by_area) < 1e-7 else 2 * float(np.median(radii))
            return circle(rounded(diameter), name), 0.0
    angle = _principal_angle(outline, plain)
    upright = affinity.rotate(plain, -angle, origin=(0, 0), use_radians=True)
    left, bottom, right, top = upright.bounds
    if (right - left) * (top - bottom) - outline.area < outline.length * min(2 * NOISE, thickness / 100):
        about_y, about_z, _ = second_moments(affinity.rotate(outline, -angle, origin=(0, 0), use_radians=True))
        width, depth = (math.sqrt(12 * inertia / outline.area) for inertia in (about_z, about_y))
        return measured_rectangle(width, depth, name), angle
    # Of the two ways up, take the one whose far side is at +z, or else at +y.
    if (bottom + top if abs(bottom + top) > 10 * NOISE else left + right + 10 * NOISE) < 0:
        angle -= math.copysign(math.pi, angle)
    exact = affinity.rotate(simplified(outline, NOISE / 100), -angle, origin=(0, 0), use_radians=True)
    return _known_section(exact, name), angle


def _principal_angle(outline: Polygon, plain: Polygon) -> float:
    """In (−π/2, π/2]. Near-equal inertias turn their axes far with little noise, so a side is preferred if it fits."""
    about_y, about_z, product = second_moments(outline)
    sides = np.diff(shapely.get_coordinates(plain.exterior), axis=0) @ (1, 1j)
    sides = sides[sides != 0]
    # The mean direction of the sides that are parallel or at right angles to the longest one.
    fourfold = (sides / abs(sides)) ** 4
    square = abs(fourfold - fourfold[np.argmax(abs(sides).round(3))]) < 0.02
    angle = float(np.angle(abs(sides[square]) ** 2 @ fourfold[square])) / 4
    difference = complex(about_y - about_z, -2 * product) * np.exp(-2j * angle)
    if abs(difference.imag) > 1e-3 * (about_y + about_z):
        return math.atan2(-2 * product, about_y - about_z) / 2
    if difference.real < -1e-4 * (about_y + about_z):
        return angle + (math.pi / 2 if angle < 1e-9 else -math.pi / 2)
    return angle


@lru_cache(maxsize=1024)
def _sections_of_size(name: str, width: int, depth: int) -> list[Section]:
    """The shelf on which the sections measured so far are kept, by their size in millimetres."""
    return []


def _known_section(outline: Polygon, name: str) -> Section:
    left, bottom, right, top = outline.bounds
    width, depth = right - left, top - bottom
    shelf = _sections_of_size(name, round(width * 1000 + 0.27), round(depth * 1000 + 0.27))
    for section in shelf:
        if abs(section.area / outline.area - 1) < 0.01 and shapely.hausdorff_distance(section.outline, outline) < NOISE:
            return section
    about_y, about_z, _ = second_moments(outline)
    name = name or shape_name(width, depth)
    shelf.append(Section(name, outline.area, about_y, about_z, *torsion_and_shear(outline), width, depth, outline))
    return shelf[-1]
