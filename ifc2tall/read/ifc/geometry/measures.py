"""The few measures of solids that the reader itself needs: volume, thickness and containment."""

from collections.abc import Iterable

import numpy as np
import shapely

from ifc2tall.common.geometry import Floats
from ifc2tall.model.source.physical import Body, Mesh

_MAX_PROTRUSION_M = 0.05  # a part that sticks out of its whole by less still counts as within it
_MIN_COINCIDENT_RATIO = 0.61  # of the smaller extent, along each axis


def volume_of(body: Body) -> float:
    """Return the volume of a prism or a closed mesh (m³)."""
    if isinstance(body, Mesh):
        # Sum the signed tetrahedra between the first vertex and each triangle.
        relative = body.vertices - body.vertices[0]
        determinants = np.linalg.det(relative[body.triangles])
        return abs(float(determinants.sum())) / 6
    height = abs(float(np.linalg.det([body.x_axis, body.y_axis, body.sweep])))
    return body.profile.area * height


def corners_of(bodies: Iterable[Body]) -> Floats:
    """Return the vertices of some solids, shape (n, 3). Those of the holes in a prism are left out."""
    groups = []
    for body in bodies:
        if isinstance(body, Mesh):
            groups.append(body.vertices)
        else:
            outline = shapely.get_coordinates(body.profile.exterior)[:-1]
            first_face = outline @ [body.x_axis, body.y_axis] + body.origin
            groups += [first_face, first_face + body.sweep]
    return np.vstack(groups)


def thickness_of(bodies: Iterable[Body]) -> float:
    """Return the extent of some solids (m) along the principal axis on which their corners spread least."""
    solids = list(bodies)
    return float(np.ptp(corners_of(solids) @ thinnest_direction(solids)))


def thinnest_direction(bodies: Iterable[Body]) -> Floats:
    """Return the unit vector along the principal axis on which the corners of some solids spread least."""
    corners = corners_of(bodies)
    corners -= corners.mean(axis=0)
    _, axes = np.linalg.eigh(corners.T @ corners)
    direction: Floats = axes[:, 0]
    return direction


def coincide(first: Iterable[Body], second: Iterable[Body]) -> bool:
    """Return whether two groups of solids fill much the same box, along the principal axes of the first."""
    first_corners = corners_of(first)
    centred = first_corners - first_corners.mean(axis=0)
    _, axes = np.linalg.eigh(centred.T @ centred)
    one = first_corners @ axes
    other = corners_of(second) @ axes
    overlap = np.minimum(one.max(axis=0), other.max(axis=0)) - np.maximum(one.min(axis=0), other.min(axis=0))
    smaller = np.minimum(np.ptp(one, axis=0), np.ptp(other, axis=0))
    return bool((overlap > _MIN_COINCIDENT_RATIO * smaller).all())


def encloses(outer: Iterable[Body], inner: Iterable[Body]) -> bool:
    """Return whether the bounding box of the outer solids, along their principal axes, holds the inner ones."""
    outer_corners = corners_of(outer)
    inner_corners = corners_of(inner)
    centre = outer_corners.mean(axis=0)
    _, axes = np.linalg.eigh((outer_corners - centre).T @ (outer_corners - centre))
    outer_corners = (outer_corners - centre) @ axes
    inner_corners = (inner_corners - centre) @ axes
    low = outer_corners.min(axis=0) - _MAX_PROTRUSION_M
    high = outer_corners.max(axis=0) + _MAX_PROTRUSION_M
    return bool((inner_corners > low).all() and (inner_corners < high).all())
