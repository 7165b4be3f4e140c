"""Solids as closed meshes of triangles, with their openings cut out."""

from itertools import pairwise

import shapely

from .description import Point, Point3
from .solids import Solid

Triangle = tuple[Point3, Point3, Point3]


def triangles(solid: Solid) -> list[Triangle]:
    """Triangulate a solid's surface, in its local axes. Corners run anticlockwise seen from outside."""
    outline = solid.profile if isinstance(solid.profile, shapely.Polygon) else solid.profile.outline()
    if not solid.openings:
        return _extrude(outline, 0.0, solid.length)
    # A wall with openings is its elevation, extruded through its thickness.
    left, front, right, back = outline.bounds
    face: shapely.Geometry = shapely.box(left, 0.0, right, solid.length)
    for hole in solid.openings:
        jamb = left + hole.offset
        cut = shapely.box(jamb, hole.sill, jamb + hole.width, hole.sill + hole.height)
        face = shapely.difference(face, cut)
    return [(_stand_upright(a), _stand_upright(b), _stand_upright(c)) for a, b, c in _extrude(face, front, back)]


def _stand_upright(point: Point3) -> Point3:
    """Rotate a point by a right angle about x, so that y becomes z."""
    return point[0], -point[2], point[1]


def _extrude(face: shapely.Geometry, low: float, high: float) -> list[Triangle]:
    """Return the triangles of the prism on a plane face, from z = `low` to z = `high`."""
    faces: list[Triangle] = []
    caps = shapely.get_parts(shapely.orient_polygons(shapely.constrained_delaunay_triangles(face)))
    for cap in caps:
        a, b, c, _ = _corners(cap.exterior)
        faces.append(((*a, high), (*b, high), (*c, high)))
        faces.append(((*c, low), (*b, low), (*a, low)))
    for ring in shapely.get_rings(shapely.orient_polygons(face)):
        corners = _corners(ring)
        for a, b in pairwise(corners):
            faces.append(((*a, low), (*b, low), (*b, high)))
            faces.append(((*a, low), (*b, high), (*a, high)))
    return faces


def _corners(ring: shapely.LinearRing) -> list[Point]:
    """Return the points of a ring, with the first repeated at the end."""
    return [(point[0], point[1]) for point in ring.coords]
