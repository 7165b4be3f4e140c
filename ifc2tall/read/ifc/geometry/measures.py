"""The few measures of solids that the reader itself needs: volume, thickness and containment."""

from collections.abc import Iterable

import numpy as np
import shapely

from ifc2tall.common.geometry import Floats
from ifc2tall.model.source.physical import Body, Mesh

_MAX_PROTRUSION_M = 0.05  # a part that sticks out of its whole by less still counts as within it
_MIN_COINCIDENT_RATIO = 0.61  # of the smaller extent, along each axis
_MAX_BAR_ASPECT = 3.9  # the breadth of a bar over its thickness: anything broader is a wall or a slab
_TRIED_FACES = 8  # the largest faces of a solid, one of which lies flat in its plane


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
    """Return the unit vector along which some solids are thinnest.

    It is the normal of a large face, or a principal axis of the corners. A mitred end would tilt that axis.
    """
    solids = list(bodies)
    corners = corners_of(solids)
    corners -= corners.mean(axis=0)
    _, axes = np.linalg.eigh(corners.T @ corners)
    candidates = np.vstack([*map(_large_face_normals, solids), axes[:, 0]])
    direction: Floats = candidates[np.argmin(np.ptp(corners @ candidates.T, axis=0))]
    return direction


def _large_face_normals(body: Body) -> Floats:
    """Return the unit normals of a solid's largest faces, shape (n, 3)."""
    if isinstance(body, Mesh):
        first, second, third = body.vertices[body.triangles].transpose(1, 0, 2)
        normals = np.cross(second - first, third - first) / 2
    else:
        edges = np.diff(shapely.get_coordinates(body.profile.exterior), axis=0) @ [body.x_axis, body.y_axis]
        normals = np.vstack([np.cross(edges, body.sweep), body.profile.area * np.cross(body.x_axis, body.y_axis)])
    areas = np.linalg.norm(normals, axis=1)
    largest = np.argsort(-areas)[: min(_TRIED_FACES, np.count_nonzero(areas))]
    return np.asarray(normals[largest] / areas[largest, None])


def is_slender(bodies: Iterable[Body]) -> bool:
    """Return whether some solids together have the proportions of a bar, and not of a wall or a slab."""
    corners = corners_of(bodies)
    corners -= corners.mean(axis=0)
    _, axes = np.linalg.eigh(corners.T @ corners)
    thickness, breadth, _ = np.sort(np.ptp(corners @ axes, axis=0))
    return bool(breadth < _MAX_BAR_ASPECT * thickness)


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
