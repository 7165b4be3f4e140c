"""The torsion constant and the shear areas of any outline, by finite elements."""

import numpy as np
import shapely
from shapely import Polygon

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.sections.polygons import simplified, triangles_of

_MOST_NODES = 1100  # of the mesh, which is solved as a dense matrix


def torsion_and_shear(outline: Polygon) -> tuple[float, float, float]:
    """J and the shear areas, from the warping functions on six-node triangles, with Poisson's ratio zero."""
    points, triangles = _triangulation(outline)
    if not len(triangles):  # as a thin, open wall
        return outline.area * (2 * outline.area / outline.length) ** 2 / 3, outline.area / 2, outline.area / 2
    points, nodes = _with_midpoints(points, triangles)
    corners = points[triangles]
    opposite = np.roll(corners, 1, axis=1) - np.roll(corners, -1, axis=1)
    doubled = opposite[:, 0, 0] * opposite[:, 1, 1] - opposite[:, 0, 1] * opposite[:, 1, 0]
    slopes = opposite[:, :, ::-1] * (-1, 1) / doubled[:, None, None]  # of the three area coordinates

    # Six points integrate a quartic exactly (Dunavant's rule of degree 4).
    at = np.vstack([a + (1 - 3 * a) * np.eye(3) for a in (0.445948490915965, 0.091576213509771)])
    weights = np.outer(abs(doubled) / 2, np.repeat([0.223381589678011, 0.109951743655322], 3))
    after, unit = np.roll(at, -1, axis=1), np.eye(3)
    shapes = np.hstack([at * (2 * at - 1), 4 * at * after])
    of_sides = 4 * (after[:, :, None] * unit + at[:, :, None] * np.roll(unit, -1, axis=0))
    gradients = np.concatenate([(4 * at - 1)[:, :, None] * unit, of_sides], axis=1) @ slopes[:, None]
    places = at @ corners
    places -= np.einsum("eq,eqd->d", weights, places) / weights.sum()

    stiffness, loads = np.zeros((len(points), len(points))), np.zeros((len(points), 3))
    matrices = np.einsum("eq,eqid,eqjd->eij", weights, gradients, gradients)
    np.add.at(stiffness, (nodes[:, :, None], nodes[:, None, :]), matrices)
    np.add.at(loads[:, 0], nodes, np.einsum("eq,eqid,eqd->ei", weights, gradients, places[:, :, ::-1] * (1, -1)))
    np.add.at(loads[:, 1:], nodes, np.einsum("eq,qi,eqd->eid", weights, shapes, places))
    twist, along_y, along_z = (loads[1:] * np.linalg.solve(stiffness[1:, 1:], loads[1:])).sum(axis=0)
    about_z, about_y = np.einsum("eq,eqd->d", weights, places**2)
    return float(about_y + about_z - twist), float(about_z**2 / along_y), float(about_y**2 / along_z)


def _triangulation(outline: Polygon) -> tuple[Floats, Ints]:
    thickness = 2 * outline.area / outline.length
    tolerance = thickness / 200
    while (
        shapely.get_num_coordinates(plain := simplified(outline, tolerance)) > _MOST_NODES / 4 and tolerance < thickness
    ):
        tolerance *= 2
    step = max(thickness / 2, outline.length / 70) * 1.0137  # no side is a whole number of steps, for noise to tip
    pieces = triangles_of(plain.segmentize(step))
    pieces = pieces[shapely.area(pieces) > 1e-9 * thickness**2]
    points, numbers = np.unique(shapely.get_coordinates(pieces) @ (1, 1j), return_inverse=True)
    mesh = np.column_stack([points.real, points.imag]), numbers.reshape(-1, 4)[:, :3]
    while 0 < 10 * len(mesh[1]) < _MOST_NODES:
        finer, nodes = _with_midpoints(*mesh)
        mesh = finer, nodes[:, [0, 3, 5, 3, 1, 4, 5, 4, 2, 3, 4, 5]].reshape(-1, 3)
    return mesh


def _with_midpoints(points: Floats, triangles: Ints) -> tuple[Floats, Ints]:
    """Each triangle's corners, followed by new points in the middle of its sides 0-1, 1-2 and 2-0."""
    following = np.roll(triangles, -1, axis=1)
    keys = np.minimum(triangles, following) * len(points) + np.maximum(triangles, following)
    sides, numbers = np.unique(keys, return_inverse=True)
    middles = (points[sides // len(points)] + points[sides % len(points)]) / 2
    return np.vstack([points, middles]), np.hstack([triangles, len(points) + numbers.reshape(-1, 3)])
