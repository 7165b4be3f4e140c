"""Face sets, faceted Breps and surface models as triangles, without a geometry kernel."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np
import shapely

from ifc2tall.common.geometry import Floats
from ifc2tall.model.source.physical import Mesh
from ifc2tall.read.ifc.parse.entities import Entity, NeedsKernelError, ShapeError, attributes, place

Loop: TypeAlias = Sequence[int]
Face: TypeAlias = list[Loop]  # its bounds, as numbers of vertices


def mesh_of(item: Entity, metres: float) -> Mesh:
    kind = item.is_a()
    if kind in ("IfcTriangulatedFaceSet", "IfcTriangulatedIrregularNetwork"):
        vertices = _listed_points(item)
        triangles = np.array(item.CoordIndex, dtype=np.int64).reshape(-1, 3) - 1
    else:
        if kind == "IfcPolygonalFaceSet":
            vertices, faces = _listed_points(item), [_indexed_face(face) for face in item.Faces]
        else:
            vertices, faces = _shell_faces(_shells(item))
        points = vertices.tolist()
        split = [triangle for face in faces for triangle in _triangles(face, points)]
        triangles = np.array(split, dtype=np.int64).reshape(-1, 3)
    if not len(triangles):
        raise ShapeError(f"{place(item)} has no faces")
    if triangles.min() < 0 or triangles.max() >= len(vertices):
        raise ShapeError(f"{place(item)} refers to points that it does not have")
    used, numbers = np.unique(triangles, return_inverse=True)
    return Mesh(vertices[used] * metres, numbers.reshape(-1, 3).astype(np.int64))


def _listed_points(item: Entity) -> Floats:
    points = np.array(item.Coordinates.get_argument(0), dtype=float)
    order = item.PnIndex if "PnIndex" in item.get_attribute_names() else None
    return points[np.subtract(order, 1)] if order else points


def _indexed_face(face: Entity) -> Face:
    holes = face.get_argument(1) if len(face) > 1 else ()
    return [[number - 1 for number in loop] for loop in (face.get_argument(0), *holes)]


def _shells(item: Entity) -> Iterable[Entity]:
    kind = item.is_a()
    if kind in ("IfcFacetedBrep", "IfcFacetedBrepWithVoids"):
        return (item.Outer, *(attributes(item).get("Voids") or ()))
    if kind in ("IfcShellBasedSurfaceModel", "IfcFaceBasedSurfaceModel"):
        return tuple(item.get_argument(0))
    if kind in ("IfcClosedShell", "IfcOpenShell", "IfcConnectedFaceSet"):
        return (item,)
    raise NeedsKernelError


def _shell_faces(shells: Iterable[Entity]) -> tuple[Floats, list[Face]]:
    numbers: dict[tuple[float, ...], int] = {}
    faces = []
    for shell in shells:
        for face in shell.get_argument(0):
            loops: Face = []
            for bound in face.get_argument(0):
                loop = bound.get_argument(0)
                if loop.is_a() != "IfcPolyLoop":
                    raise NeedsKernelError
                corners = [numbers.setdefault(point.get_argument(0), len(numbers)) for point in loop.get_argument(0)]
                loops.append(corners if bound.get_argument(1) else corners[::-1])
            faces.append(loops)
    return np.array(list(numbers), dtype=float).reshape(len(numbers), 3), faces


def _triangles(face: Face, points: list[list[float]]) -> list[Loop]:
    """Wound as the face's outer bound, which is its largest."""
    if len(face) == 1 and len(face[0]) == 3:
        return face
    loops = [[n for n, before in zip(loop, [loop[-1], *loop], strict=False) if n != before] for loop in face]
    normals = [(_normal([points[n] for n in loop]), loop) for loop in loops if len(loop) > 2]
    if not normals:
        return []
    normals.sort(key=lambda pair: -max(map(abs, pair[0])))
    normal, outer = normals[0]
    across = max(range(3), key=lambda axis: abs(normal[axis]))
    u, v = ((across + 1) % 3, (across + 2) % 3)[:: 1 if normal[across] > 0 else -1]
    flat = [[(points[n][u], points[n][v]) for n in loop] for _, loop in normals]
    if len(flat) == 1 and _is_convex(flat[0]):
        return _fan(outer)
    number_at = {at: n for (_, loop), ring in zip(normals, flat, strict=True) for n, at in zip(loop, ring, strict=True)}
    if triangles := _concave(flat, number_at):
        return triangles
    # Fans overlap, but with each hole wound against the outer bound they give the right volume.
    holes = [loop[:: -1 if own[across] * normal[across] > 0 else 1] for own, loop in normals[1:]]
    return [triangle for loop in (outer, *holes) for triangle in _fan(loop)]


def _fan(loop: Loop) -> list[Loop]:
    return [(loop[0], loop[n], loop[n + 1]) for n in range(1, len(loop) - 1)]


def _concave(rings: list[list[tuple[float, float]]], number_at: dict[tuple[float, float], int]) -> list[Loop]:
    """Empty if the bounds cross each other."""
    polygon = shapely.Polygon(rings[0], rings[1:])
    valid = polygon if polygon.is_valid else shapely.make_valid(polygon, method="structure", keep_collapsed=False)
    try:
        pieces = shapely.orient_polygons(shapely.constrained_delaunay_triangles(valid))
        corners = shapely.get_coordinates(pieces).reshape(-1, 4, 2)[:, :3].tolist()
        return [[number_at[x, y] for x, y in triangle] for triangle in corners]
    except (KeyError, shapely.errors.GEOSException):
        return []


def _normal(corners: list[list[float]]) -> tuple[float, float, float]:
    """Twice the area of a loop, as a vector."""
    (x0, y0, z0), x, y, z = corners[0], 0.0, 0.0, 0.0
    ax = ay = az = 0.0
    for px, py, pz in corners[1:]:
        bx, by, bz = px - x0, py - y0, pz - z0
        x, y, z = x + ay * bz - az * by, y + az * bx - ax * bz, z + ax * by - ay * bx
        ax, ay, az = bx, by, bz
    return x, y, z


def _is_convex(ring: list[tuple[float, float]]) -> bool:
    (ax, ay), (bx, by) = ring[-2:]
    for cx, cy in ring:
        if (bx - ax) * (cy - by) <= (by - ay) * (cx - bx):
            return False
        ax, ay, bx, by = bx, by, cx, cy
    return True
