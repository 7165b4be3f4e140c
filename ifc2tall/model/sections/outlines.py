"""Finds the section that an outline stands for: a circle, a rectangle, one that was measured before, or a new one."""

import math
import threading

import numpy as np
import shapely
from shapely import Polygon, affinity

from ifc2tall.common.geometry import XY
from ifc2tall.model.building import Section
from ifc2tall.model.sections.polygons import second_moments, simplify_outline
from ifc2tall.model.sections.standard import SAME_OUTLINE_M, circle, measured_rectangle, round_length, shape_name
from ifc2tall.model.sections.warping import torsion_and_shear

_MIN_CIRCLE_CORNERS = 12  # with fewer, a polygon may be meant as one
_MAX_CIRCLE_RADIUS_SPREAD = 0.01  # of the radius
_MIN_CIRCLE_FILL = 0.95  # of the circle's area; a regular polygon of 12 corners has 0.955
_SAME_AREA_SHARE = 0.01
_SQUARE_SIDES_RAD = 0.005  # sides within this of parallel or of a right angle share one pair of axes
_NEGLIGIBLE_PRODUCT_SHARE = 1e-3  # of the polar moment: under this, twice the product of inertia is noise
_EQUAL_INERTIAS_SHARE = 1e-4  # of the polar moment


class _MeasuredSections(threading.local):
    """The sections of the model that this thread is working on."""

    def __init__(self) -> None:
        self.by_outline: dict[tuple[Polygon, str], tuple[Section, float]] = {}  # with the angle of the principal axes
        self.by_size: dict[tuple[str, int, int], list[Section]] = {}  # by name, and width and depth in mm


_MEASURED = _MeasuredSections()


def section_of(outline: Polygon, name: str = "") -> tuple[Section, XY, float]:
    """Measure the section of an outline, on its principal axes.

    inertia_y is the greater inertia. Where both are equal, the axes follow the outline's sides.

    Returns:
        The section, its centroid, and the angle in rad from the outline's first axis to the section's y axis.

    Raises:
        ValueError: The outline encloses no area.
    """
    if not outline.is_valid:
        repaired = shapely.get_parts(shapely.make_valid(outline, method="structure"))
        outline = max(repaired, key=lambda part: part.area, default=Polygon())
    if not outline.area > 0:
        raise ValueError("a section's outline must enclose an area")
    centroid = outline.centroid.coords[0]
    centred = shapely.transform(outline, lambda points: points - centroid)
    measured = _MEASURED.by_outline.get((centred, name))
    if measured is None:
        measured = _MEASURED.by_outline[centred, name] = _measure(centred, name)
    section, angle = measured
    return section, (centroid[0], centroid[1]), angle


def forget_measured() -> None:
    """Forget the sections measured so far. Call it before each model.

    Outlines within noise of each other share the first one's section, which must not be an earlier model's.
    """
    _MEASURED.by_outline.clear()
    _MEASURED.by_size.clear()


def _measure(outline: Polygon, name: str) -> tuple[Section, float]:
    """Return the section of an outline about its centroid, and the angle of its y axis."""
    mean_thickness = 2 * outline.area / outline.length
    if mean_thickness < SAME_OUTLINE_M / 2:  # a sliver, too thin to mesh
        return measured_rectangle(mean_thickness, outline.length / 2, name), 0.0
    plain = simplify_outline(outline, min(2 * SAME_OUTLINE_M, mean_thickness / 50))
    diameter = _circle_diameter(outline, plain)
    if diameter is not None:
        return circle(round_length(diameter), name), 0.0

    angle = _principal_angle(outline, plain)
    left, bottom, right, top = _on_axes(plain, angle).bounds
    unfilled_area = (right - left) * (top - bottom) - outline.area
    if unfilled_area < outline.length * min(2 * SAME_OUTLINE_M, mean_thickness / 100):
        about_y, about_z, _ = second_moments(_on_axes(outline, angle))
        width = math.sqrt(12 * about_z / outline.area)
        depth = math.sqrt(12 * about_y / outline.area)
        return measured_rectangle(width, depth, name), angle

    # Of the two ways up, take the one whose far side is at +z, or else at +y.
    is_symmetric_in_z = abs(bottom + top) <= 10 * SAME_OUTLINE_M
    far_side = left + right + 10 * SAME_OUTLINE_M if is_symmetric_in_z else bottom + top
    if far_side < 0:
        angle -= math.copysign(math.pi, angle)
    exact = _on_axes(simplify_outline(outline, SAME_OUTLINE_M / 100), angle)
    return _general_section(exact, name), angle


def _on_axes(outline: Polygon, angle: float) -> Polygon:
    """Return the outline in axes that are turned by this angle."""
    return affinity.rotate(outline, -angle, origin=(0, 0), use_radians=True)


def _circle_diameter(outline: Polygon, plain: Polygon) -> float | None:
    """Return the diameter of the solid circle that an outline stands for, if any. `plain` is its simplified form."""
    corners = shapely.get_coordinates(plain.exterior)[:-1]
    if plain.interiors or len(corners) < _MIN_CIRCLE_CORNERS:
        return None
    radii = np.hypot(*corners.T)
    is_round = np.ptp(radii) < _MAX_CIRCLE_RADIUS_SPREAD * radii.max()
    is_full = plain.area > _MIN_CIRCLE_FILL * math.pi * radii.min() ** 2
    if not (is_round and is_full):
        return None
    # A mesh has its corners on the circle. A polygon drawn to the circle's area shows by its round diameter.
    by_area = math.sqrt(4 * outline.area / math.pi)
    if abs(round_length(by_area) - by_area) < 1e-7:
        return by_area
    return 2 * float(np.median(radii))


def _principal_angle(outline: Polygon, plain: Polygon) -> float:
    """Return the angle of the major principal axis, in (−π/2, π/2].

    Near-equal inertias turn their axes far with little noise, so the direction of the sides is preferred if it fits.
    """
    about_y, about_z, product = second_moments(outline)
    polar = about_y + about_z
    angle = _direction_of_sides(plain)
    # Mohr's circle on the axes of the sides: the difference of the inertias, and twice their product.
    mohr = complex(about_y - about_z, -2 * product) * np.exp(-2j * angle)
    if abs(mohr.imag) > _NEGLIGIBLE_PRODUCT_SHARE * polar:
        return math.atan2(-2 * product, about_y - about_z) / 2
    if mohr.real < -_EQUAL_INERTIAS_SHARE * polar:
        return angle + (math.pi / 2 if angle < 1e-9 else -math.pi / 2)
    return angle


def _direction_of_sides(outline: Polygon) -> float:
    """Return the mean direction, within ±π/4, of the sides that are parallel or at right angles to the longest."""
    sides = np.diff(shapely.get_coordinates(outline.exterior), axis=0) @ (1, 1j)  # as complex numbers
    sides = sides[sides != 0]
    fourfold = (sides / abs(sides)) ** 4  # the same for directions at right angles
    longest = np.argmax(abs(sides).round(3))
    is_square = abs(fourfold - fourfold[longest]) < 4 * _SQUARE_SIDES_RAD
    weights = abs(sides[is_square]) ** 2
    return float(np.angle(weights @ fourfold[is_square])) / 4


def _general_section(outline: Polygon, name: str) -> Section:
    """Return the section of any outline on its principal axes: an earlier one within noise of it, or a new one."""
    left, bottom, right, top = outline.bounds
    width = right - left
    depth = top - bottom
    # The bias keeps sizes in whole and half millimetres off the edge between two steps, where noise would decide.
    size = (name, round(width * 1000 + 0.27), round(depth * 1000 + 0.27))
    same_size = _MEASURED.by_size.setdefault(size, [])
    for section in same_size:
        has_same_area = abs(section.area / outline.area - 1) < _SAME_AREA_SHARE
        if has_same_area and shapely.hausdorff_distance(section.outline, outline) < SAME_OUTLINE_M:
            return section

    about_y, about_z, _ = second_moments(outline)
    torsion_constant, shear_area_y, shear_area_z = torsion_and_shear(outline)
    section = Section(
        name=name or shape_name(width, depth),
        area=outline.area,
        inertia_y=about_y,
        inertia_z=about_z,
        torsion_constant=torsion_constant,
        shear_area_y=shear_area_y,
        shear_area_z=shear_area_z,
        width=width,
        depth=depth,
        outline=outline,
    )
    same_size.append(section)
    return section
