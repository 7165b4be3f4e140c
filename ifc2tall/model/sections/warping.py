"""Computes the torsion constant and the shear areas of any outline, by finite elements.

The method is that of Pilkey, Analysis and Design of Elastic Beams: a warping function and two shear functions on
six-node triangles. Poisson's ratio is taken as zero.
"""

import numpy as np
import shapely
from shapely import Polygon

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.sections.polygons import simplify_outline, triangles_of

_MAX_NODES = 1100  # of the mesh, which is solved as a dense matrix

# Dunavant's rule of degree 4, which integrates a quartic exactly: six points in area coordinates, and their weights.
_GAUSS_POINTS = np.vstack([a + (1 - 3 * a) * np.eye(3) for a in (0.445948490915965, 0.091576213509771)])
_GAUSS_WEIGHTS = np.repeat([0.223381589678011, 0.109951743655322], 3)
# The four triangles into which a six-node triangle splits.
_QUARTERS = [0, 3, 5, 3, 1, 4, 5, 4, 2, 3, 4, 5]


def torsion_and_shear(outline: Polygon) -> tuple[float, float, float]:
    """Return the torsion constant in m⁴ and the shear areas along y and z in m², of an outline on principal axes."""
    points, triangles = _mesh(outline)
    if not len(triangles):  # then as a thin, open wall
        thickness = 2 * outline.area / outline.length
        return outline.area * thickness**2 / 3, outline.area / 2, outline.area / 2
    points, nodes = _with_midpoints(points, triangles)

    # Subscripts: e element, q Gauss point, i and j nodes of an element, d direction.
    corners = points[triangles]
    weights, shapes, gradients = _shape_functions(corners)
    coordinates = _GAUSS_POINTS @ corners
    coordinates -= np.einsum("eq,eqd->d", weights, coordinates) / weights.sum()  # from the centroid

    stiffness = np.zeros((len(points), len(points)))
    element_matrices = np.einsum("eq,eqid,eqjd->eij", weights, gradients, gradients)
    np.add.at(stiffness, (nodes[:, :, None], nodes[:, None, :]), element_matrices)

    loads = np.zeros((len(points), 3))  # for torsion, shear along y and shear along z
    z_and_minus_y = coordinates[:, :, ::-1] * (1, -1)
    np.add.at(loads[:, 0], nodes, np.einsum("eq,eqid,eqd->ei", weights, gradients, z_and_minus_y))
    np.add.at(loads[:, 1:], nodes, np.einsum("eq,qi,eqd->eid", weights, shapes, coordinates))

    # Each function is known only up to a constant, so it is fixed at the first node.
    functions = np.linalg.solve(stiffness[1:, 1:], loads[1:])
    warping_work, shear_work_y, shear_work_z = (loads[1:] * functions).sum(axis=0)
    about_z, about_y = np.einsum("eq,eqd->d", weights, coordinates**2)
    torsion_constant = about_y + about_z - warping_work
    return float(torsion_constant), float(about_z**2 / shear_work_y), float(about_y**2 / shear_work_z)


def _shape_functions(corners: Floats) -> tuple[Floats, Floats, Floats]:
    """Evaluate the quadratic shape functions at the Gauss points of triangles with these (e, 3, 2) corners.

    Returns:
        The integration weights (e, q), the shape functions (q, 6), and their gradients (e, q, 6, 2).
    """
    opposite_sides = np.roll(corners, 1, axis=1) - np.roll(corners, -1, axis=1)
    first, second = opposite_sides[:, 0], opposite_sides[:, 1]
    doubled_areas = first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]
    coordinate_gradients = opposite_sides[:, :, ::-1] * (-1, 1) / doubled_areas[:, None, None]
    weights = np.outer(abs(doubled_areas) / 2, _GAUSS_WEIGHTS)

    # With area coordinates L, a corner has the function L_i·(2·L_i − 1), and the middle of a side 4·L_i·L_j.
    l_i = _GAUSS_POINTS
    l_j = np.roll(l_i, -1, axis=1)
    shapes = np.hstack([l_i * (2 * l_i - 1), 4 * l_i * l_j])
    unit_i = np.eye(3)
    unit_j = np.roll(unit_i, -1, axis=0)
    corner_derivatives = (4 * l_i - 1)[:, :, None] * unit_i
    side_derivatives = 4 * (l_j[:, :, None] * unit_i + l_i[:, :, None] * unit_j)
    derivatives = np.concatenate([corner_derivatives, side_derivatives], axis=1)
    return weights, shapes, derivatives @ coordinate_gradients[:, None]


def _mesh(outline: Polygon) -> tuple[Floats, Ints]:
    """Return the points (n, 2) and triangles (e, 3) of a mesh that is as fine as `_MAX_NODES` allows."""
    thickness = 2 * outline.area / outline.length
    tolerance = thickness / 200
    plain = simplify_outline(outline, tolerance)
    while shapely.get_num_coordinates(plain) > _MAX_NODES / 4 and tolerance < thickness:
        tolerance *= 2
        plain = simplify_outline(outline, tolerance)

    # The odd factor keeps any side from being a whole number of steps, where noise would change the mesh.
    step = max(thickness / 2, outline.length / 70) * 1.0137
    pieces = triangles_of(plain.segmentize(step))
    pieces = pieces[shapely.area(pieces) > 1e-9 * thickness**2]
    complex_points, numbers = np.unique(shapely.get_coordinates(pieces) @ (1, 1j), return_inverse=True)
    points = np.column_stack([complex_points.real, complex_points.imag])
    triangles = numbers.reshape(-1, 4)[:, :3]  # each ring repeats its first point

    while 0 < 10 * len(triangles) < _MAX_NODES:
        points, nodes = _with_midpoints(points, triangles)
        triangles = nodes[:, _QUARTERS].reshape(-1, 3)
    return points, triangles


def _with_midpoints(points: Floats, triangles: Ints) -> tuple[Floats, Ints]:
    """Add a point in the middle of every side.

    Returns:
        All points, and each triangle's six nodes: its corners, then the middles of its sides 0-1, 1-2 and 2-0.
    """
    count = len(points)
    next_corners = np.roll(triangles, -1, axis=1)
    side_keys = np.minimum(triangles, next_corners) * count + np.maximum(triangles, next_corners)
    sides, side_numbers = np.unique(side_keys, return_inverse=True)
    middles = (points[sides // count] + points[sides % count]) / 2
    nodes = np.hstack([triangles, count + side_numbers.reshape(-1, 3)])
    return np.vstack([points, middles]), nodes
