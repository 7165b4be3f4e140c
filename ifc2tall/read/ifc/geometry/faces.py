"""Triangulates face sets, faceted boundary representations and surface models, without a geometry kernel."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TypeAlias

import numpy as np
import shapely

from ifc2tall.common.geometry import XY, XYZ, Floats
from ifc2tall.model.source.physical import Mesh
from ifc2tall.read.ifc.parse.entities import Entity, NeedsKernelError, ShapeError, attributes, entity_label

Loop: TypeAlias = Sequence[int]  # a closed polygon, as indices of vertices
Face: TypeAlias = list[Loop]  # its outer bound and its holes, in any order


def triangulate_item(item: Entity, metres: float) -> Mesh:
    """Return a representation item with plane faces as a triangle mesh, without unused vertices.

    Args:
        item: A tessellated face set, a faceted Brep, a surface model or a shell.
        metres: The file's unit of length (m).

    Raises:
        NeedsKernelError: If the item is of another class, or has a face that is not bounded by polygons.
        ShapeError: If it has no faces, or an index is out of range.
    """
    ifc_class = item.is_a()
    if ifc_class in ("IfcTriangulatedFaceSet", "IfcTriangulatedIrregularNetwork"):
        vertices = _face_set_vertices(item)
        triangles = np.array(item.CoordIndex, dtype=np.int64).reshape(-1, 3) - 1  # IFC counts from 1
    else:
        if ifc_class == "IfcPolygonalFaceSet":
            vertices = _face_set_vertices(item)
            faces = [_indexed_face(face) for face in item.Faces]
        else:
            vertices, faces = _shell_faces(_shells(item))
        points = vertices.tolist()
        loops = []
        for face in faces:
            loops += _triangulate_face(face, points)
        triangles = np.array(loops, dtype=np.int64).reshape(-1, 3)
    if not len(triangles):
        raise ShapeError(f"{entity_label(item)} has no faces")
    if triangles.min() < 0 or triangles.max() >= len(vertices):
        raise ShapeError(f"{entity_label(item)} refers to points that it does not have")
    used, renumbered = np.unique(triangles, return_inverse=True)
    return Mesh(vertices[used] * metres, renumbered.reshape(-1, 3).astype(np.int64))


def loft(start: list[Floats], end: list[Floats]) -> Mesh:
    """Return the solid between two plane faces whose corners correspond.

    Each face is a list of rings, shape (n, 3). The outer ring comes first, and its holes run the other way round.
    """
    vertices = np.vstack([*start, *end])
    count = len(vertices) // 2
    ring_starts = np.cumsum([0, *map(len, start)]).tolist()
    rings = [list(range(first, stop)) for first, stop in pairwise(ring_starts)]
    points = vertices.tolist()
    loops = _triangulate_face([ring[::-1] for ring in rings], points)
    loops += _triangulate_face([[index + count for index in ring] for ring in rings], points)
    for ring in rings:
        for a, b in pairwise([*ring, ring[0]]):
            loops += _fan([a, b, b + count, a + count])
    triangles = np.array(loops, dtype=np.int64)
    is_inside_out = np.linalg.det((vertices - vertices[0])[triangles]).sum() < 0
    return Mesh(vertices, triangles[:, ::-1] if is_inside_out else triangles)


def _face_set_vertices(item: Entity) -> Floats:
    """Return the vertices of a tessellated face set, in the order of its PnIndex if it has one."""
    points = np.array(item.Coordinates.get_argument(0), dtype=float)
    order = item.PnIndex if "PnIndex" in item.get_attribute_names() else None
    if not order or isinstance(order[0], tuple):  # the first edition of IFC4 has NormalIndex, a list of triples, there
        return points
    ordered: Floats = points[np.subtract(order, 1)]
    return ordered


def _indexed_face(face: Entity) -> Face:
    """Read an IfcIndexedPolygonalFace, with or without voids, with indices from 0."""
    outer = face.get_argument(0)
    holes = face.get_argument(1) if len(face) > 1 else ()
    return [[index - 1 for index in loop] for loop in (outer, *holes)]


def _shells(item: Entity) -> Iterable[Entity]:
    """Return the shells of a faceted Brep or a surface model. Raise NeedsKernelError for other items."""
    ifc_class = item.is_a()
    if ifc_class in ("IfcFacetedBrep", "IfcFacetedBrepWithVoids"):
        voids = attributes(item).get("Voids") or ()
        return (item.Outer, *voids)
    if ifc_class in ("IfcShellBasedSurfaceModel", "IfcFaceBasedSurfaceModel"):
        return tuple(item.get_argument(0))
    if ifc_class in ("IfcClosedShell", "IfcOpenShell", "IfcConnectedFaceSet"):
        return (item,)
    raise NeedsKernelError


def _shell_faces(shells: Iterable[Entity]) -> tuple[Floats, list[Face]]:
    """Return the distinct vertices of some shells, shape (n, 3), and their faces."""
    index_by_point: dict[tuple[float, ...], int] = {}
    faces = []
    for shell in shells:
        for face in shell.get_argument(0):  # CfsFaces
            loops: Face = []
            for bound in face.get_argument(0):  # Bounds
                loop = bound.get_argument(0)
                if loop.is_a() != "IfcPolyLoop":
                    raise NeedsKernelError
                indices = []
                for point in loop.get_argument(0):  # Polygon
                    indices.append(index_by_point.setdefault(point.get_argument(0), len(index_by_point)))
                if not bound.get_argument(1):  # Orientation
                    indices.reverse()
                loops.append(indices)
            faces.append(loops)
    vertices = np.array(list(index_by_point), dtype=float)
    return vertices.reshape(len(index_by_point), 3), faces


def _triangulate_face(face: Face, points: list[list[float]]) -> list[Loop]:
    """Split a plane face into triangles that are wound as its outer bound, which is taken to be its largest."""
    if len(face) == 1 and len(face[0]) == 3:
        return face
    bounds = []
    for loop in face:
        loop = _drop_repeated_vertices(loop)
        if len(loop) > 2:
            corners = [points[index] for index in loop]
            bounds.append((_area_vector(corners), loop))
    if not bounds:
        return []
    bounds.sort(key=lambda bound: -max(map(abs, bound[0])))
    normal, outer = bounds[0]

    # Project along the normal's largest component, such that the outer bound runs anticlockwise.
    axis = max(range(3), key=lambda candidate: abs(normal[candidate]))
    u = (axis + 1) % 3
    v = (axis + 2) % 3
    if not normal[axis] > 0:
        u, v = v, u
    loops = [loop for _, loop in bounds]
    rings = []
    for loop in loops:
        rings.append([(points[index][u], points[index][v]) for index in loop])

    if len(rings) == 1 and _is_convex(rings[0]):
        return _fan(outer)
    if triangles := _delaunay_triangles(rings, loops):
        return triangles
    # Fans overlap, but with each hole wound against the outer bound they give the right volume.
    triangles = _fan(outer)
    for hole_normal, hole in bounds[1:]:
        is_wound_as_outer = hole_normal[axis] * normal[axis] > 0
        triangles += _fan(hole[::-1] if is_wound_as_outer else hole)
    return triangles


def _drop_repeated_vertices(loop: Loop) -> Loop:
    """Return a loop without the vertices that repeat the one before."""
    preceding = [loop[-1], *loop]
    return [index for index, before in zip(loop, preceding, strict=False) if index != before]


def _fan(loop: Loop) -> list[Loop]:
    """Return the fan of triangles from a loop's first vertex."""
    return [(loop[0], loop[n], loop[n + 1]) for n in range(1, len(loop) - 1)]


def _delaunay_triangles(rings: list[list[XY]], loops: list[Loop]) -> list[Loop]:
    """Return the constrained Delaunay triangulation of a face, or no triangles if its bounds cross each other.

    `rings` holds the plane coordinates of the vertices in `loops`, with the outer bound first.
    """
    index_at: dict[XY, int] = {}
    for ring, loop in zip(rings, loops, strict=True):
        index_at.update(zip(ring, loop, strict=True))
    polygon = shapely.Polygon(rings[0], rings[1:])
    valid = polygon if polygon.is_valid else shapely.make_valid(polygon, method="structure", keep_collapsed=False)
    try:
        triangles = shapely.orient_polygons(shapely.constrained_delaunay_triangles(valid))
        closed_rings = shapely.get_coordinates(triangles).reshape(-1, 4, 2)
        corners = closed_rings[:, :3].tolist()
        return [[index_at[x, y] for x, y in triangle] for triangle in corners]
    except (KeyError, shapely.errors.GEOSException):  # a crossing makes a point that is no vertex
        return []


def _area_vector(corners: list[list[float]]) -> XYZ:
    """Return the normal of a polygon, with twice its area for length: the sum of the cross products of a fan."""
    x0, y0, z0 = corners[0]
    x = y = z = 0.0
    ax = ay = az = 0.0
    for px, py, pz in corners[1:]:
        bx = px - x0
        by = py - y0
        bz = pz - z0
        x = x + ay * bz - az * by
        y = y + az * bx - ax * bz
        z = z + ax * by - ay * bx
        ax, ay, az = bx, by, bz
    return x, y, z


def _is_convex(ring: list[XY]) -> bool:
    """Return whether a plane polygon turns left at every corner."""
    ax, ay = ring[-2]
    bx, by = ring[-1]
    for cx, cy in ring:
        if (bx - ax) * (cy - by) <= (by - ay) * (cx - bx):
            return False
        ax, ay = bx, by
        bx, by = cx, cy
    return True
