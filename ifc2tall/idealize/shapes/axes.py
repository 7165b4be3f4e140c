"""Find a member's longitudinal axis, and choose which principal axis of its section is z."""

import math

import numpy as np

from ifc2tall.common.geometry import XYZ, Floats
from ifc2tall.idealize.shapes.blocks import combine, dot, scale
from ifc2tall.idealize.shapes.solid import UP, Solid, cross
from ifc2tall.model.building import Section
from ifc2tall.model.sections import rotate_section

VERTICAL_COSINE = 0.9999  # a bar closer than this to the vertical has no upper side

# A column is expected to be steep and a beam not to be. Only a slender element overrules its family.
_MIN_COLUMN_SINE = 0.503
_MIN_RAKING_COLUMN_SINE = 0.1
_MAX_BEAM_SINE = 0.9
_LONG_MEMBER_M = 2.007

_MAX_FACES_TRIED = 8  # only the largest faces propose an axis
_MIN_EDGE_SINE = 0.05  # faces that are more nearly parallel give no reliable edge
_PROJECTED_AREA_MARGIN = 1.02  # a tapered member shows much the same area over a range of directions
_MAX_SIDE_COSINE = 0.002  # between the axis and the normal of a side face
_LEVEL_SINE = 1e-4
_Y_TIE_BREAK = 0.0123  # an odd weight, so that no common direction in plan lies on the border between two senses


def is_plausible_axis(family: str, slope_sine: float, length: float, breadth: float) -> bool:
    """Return whether a member of this family may run in a direction.

    Args:
        family: The element's family. Any but "column" and "beam" may run in every direction.
        slope_sine: The z component of the unit direction.
        length: The element's extent in that direction, m.
        breadth: The middle size of the element's bounding box, m.
    """
    slenderness = length / (1.001 * breadth) if breadth else math.inf  # a round ratio falls short of its limit
    if family == "column":
        if abs(slope_sine) > _MIN_COLUMN_SINE or (slenderness > 5 and length > _LONG_MEMBER_M):
            return True
        return abs(slope_sine) > _MIN_RAKING_COLUMN_SINE and slenderness > 4
    if family == "beam":
        if abs(slope_sine) < _MAX_BEAM_SINE:
            return True
        return slenderness > 5 or (slenderness > 3 and length > _LONG_MEMBER_M)
    return True


def longitudinal_axis(solid: Solid, family: str) -> Floats:
    """Return the (3,) unit direction along which the solid's surface has the least projected area."""
    candidates = _candidate_axes(solid)
    projected_areas = abs(candidates @ solid.area_vectors.T).sum(axis=1)
    lengths = np.ptp(candidates @ solid.points.T, axis=1)
    breadth = solid.box.sizes[1]
    plausible = [
        is_plausible_axis(family, slope_sine, length, breadth)
        for slope_sine, length in zip(candidates[:, 2], lengths, strict=True)
    ]
    if any(plausible):
        projected_areas[~np.array(plausible)] = np.inf
    nearly_least = projected_areas <= projected_areas.min() * _PROJECTED_AREA_MARGIN
    axis = _fit_to_sides(solid, candidates[np.argmax(nearly_least)])
    return np.array(positive_sense(tuple(axis.tolist())))


def _candidate_axes(solid: Solid) -> Floats:
    """Return (n, 3) directions, by preference: the vertical, face normals, box axes, and edges between faces."""
    normals = solid.main_normals[:_MAX_FACES_TRIED]
    edges = cross(normals[:, None], normals).reshape(-1, 3)
    sines = np.linalg.norm(edges, axis=1)
    distinct = sines > _MIN_EDGE_SINE
    unit_edges = edges[distinct] / sines[distinct, None]
    return np.vstack([UP, normals, solid.box.axes, unit_edges])


def _fit_to_sides(solid: Solid, axis: Floats) -> Floats:
    """Refine an axis by least squares over all side faces, which averages out the noise in the two that gave it."""
    sides = abs(solid.normals @ axis) < _MAX_SIDE_COSINE
    eigenvalues, eigenvectors = np.linalg.eigh(solid.normals[sides].T @ solid.area_vectors[sides])
    if eigenvalues[1] > 1e-3 * eigenvalues[2] > 0:  # the sides are not all parallel
        return np.asarray(eigenvectors[:, 0])
    return axis


def positive_sense(axis: XYZ) -> XYZ:
    """Return the axis or its opposite: the one that points up or, if it is level, towards +x, or else +y."""
    x, y, z = axis
    leading = z if abs(z) > _LEVEL_SINE else x + _Y_TIE_BREAK * y
    return axis if leading > 0 else scale(axis, -1.0)


def orient_section(section: Section, y_axis: XYZ, z_axis: XYZ) -> tuple[Section, XYZ]:
    """Turn a section by quarter turns so that its z axis points most upwards. Return it with that z axis."""
    tilt = math.hypot(y_axis[2], z_axis[2])  # the sine of the bar's angle to the vertical
    if tilt**2 < 1 - VERTICAL_COSINE**2:
        return section, z_axis
    is_circle = section.inertia_y == section.inertia_z == section.torsion_constant / 2
    if is_circle:  # every axis is principal
        return section, combine(y_axis[2] / tilt, y_axis, z_axis[2] / tilt, z_axis)
    if abs(z_axis[2]) > abs(y_axis[2]) - 1e-3 * tilt:
        if z_axis[2] > 0:
            return section, z_axis
        return rotate_section(section, 2), scale(z_axis, -1.0)
    if y_axis[2] > 0:
        return rotate_section(section, 3), y_axis
    return rotate_section(section, 1), scale(y_axis, -1.0)


def is_right_handed(x: XYZ, y: XYZ, z: XYZ) -> bool:
    """Return whether the triple product x · (y × z) is positive."""
    y_cross_z = (
        y[1] * z[2] - y[2] * z[1],
        y[2] * z[0] - y[0] * z[2],
        y[0] * z[1] - y[1] * z[0],
    )
    return dot(x, y_cross_z) > 0
