"""Finds the direction in which a member runs, and the way up of its section."""

import math

import numpy as np

from ifc2tall.common.geometry import XYZ, Floats
from ifc2tall.idealize.shapes.blocks import dot, mixed, scaled
from ifc2tall.idealize.shapes.solid import UP, Solid, cross
from ifc2tall.model.building import Section
from ifc2tall.model.sections import turned

UPRIGHT = 0.9999  # the cosine to the vertical beyond which a section has no way up


def may_run(family: str, rise: float, length: float, breadth: float) -> bool:
    """Whether a member may run in a direction with this sine of slope. Only a slender one overrules its family."""
    if family == "column":
        return abs(rise) > 0.5 or length > max(5 * breadth, 2.0) or (abs(rise) > 0.1 and length > 4 * breadth)
    if family == "beam":
        return abs(rise) < 0.9 or length > 5 * breadth or length > max(3 * breadth, 2.0)
    return True


def axis_of(solid: Solid, family: str) -> Floats:
    """The direction along which the least surface is seen. It lies in two of the faces, or is normal to an end."""
    normals = solid.main_normals[:8]
    edges = cross(normals[:, None], normals).reshape(-1, 3)
    sines = np.linalg.norm(edges, axis=1)
    box_axes, sizes = solid.box
    choices = np.vstack([UP, normals, box_axes, edges[sines > 0.05] / sines[sines > 0.05, None]])
    seen = abs(choices @ solid.faces.T).sum(axis=1)
    lengths = np.ptp(choices @ solid.points.T, axis=1)
    allowed = [may_run(family, rise, length, sizes[1]) for rise, length in zip(choices[:, 2], lengths, strict=True)]
    if any(allowed):
        seen[~np.array(allowed)] = np.inf
    axis = choices[np.argmax(seen <= seen.min() * 1.02)]  # a taper is seen much alike from a range of directions
    # Noise in two faces is averaged out over all the sides.
    sides = abs(solid.normals @ axis) < 0.002
    spread, directions = np.linalg.eigh(solid.normals[sides].T @ solid.faces[sides])
    if spread[1] > 1e-3 * spread[2] > 0:
        axis = directions[:, 0]
    return np.array(forwards(tuple(axis.tolist())))


def forwards(axis: XYZ) -> XYZ:
    """Of the two senses, upwards; if level, the one nearer to +x, or else +y."""
    lead = axis[2] if abs(axis[2]) > 1e-4 else axis[0] + 0.0123 * axis[1]
    return axis if lead > 0 else scaled(axis, -1.0)


def way_up(section: Section, y_axis: XYZ, z_axis: XYZ) -> tuple[Section, XYZ]:
    """The section on those of its principal axes of which z points most upwards, and that z axis."""
    lean = math.hypot(y_axis[2], z_axis[2])
    if lean**2 < 1 - UPRIGHT**2:
        return section, z_axis
    if section.inertia_y == section.inertia_z == section.torsion_constant / 2:  # a circle
        return section, mixed(y_axis[2] / lean, y_axis, z_axis[2] / lean, z_axis)
    if abs(z_axis[2]) > abs(y_axis[2]) - 1e-3 * lean:
        return (section, z_axis) if z_axis[2] > 0 else (turned(section, 2), scaled(z_axis, -1.0))
    return (turned(section, 3), y_axis) if y_axis[2] > 0 else (turned(section, 1), scaled(y_axis, -1.0))


def is_right_handed(x: XYZ, y: XYZ, z: XYZ) -> bool:
    return dot(x, (y[1] * z[2] - y[2] * z[1], y[2] * z[0] - y[0] * z[2], y[0] * z[1] - y[1] * z[0])) > 0
