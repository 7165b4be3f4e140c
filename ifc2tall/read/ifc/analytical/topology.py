"""The vertices, edges and faces of structural items, as points in metres.

An item's class decides what it is: exporters label the representations as they please.
"""

import math

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.source.analytical_geometry import area_vector, local_axes
from ifc2tall.read import limits
from ifc2tall.read.ifc.geometry.placements import Placements, unit_vector
from ifc2tall.read.ifc.parse.entities import Entity, ShapeError, descend, members, place

SAME = 1e-4  # points closer than this are one
ARC_STEP = math.radians(7.5)  # chords are then within 0.1% of the arc's length
LARGEST = 2000.0  # across a member, a support or a load; a larger one has a stray point or a wrong unit
_DEEPEST_MAP = 2  # maps within maps; more could unfold without end
_Item = tuple[Entity, Floats | None]  # with the matrix of the maps that it is in


class TopologyReader:
    def __init__(self, placements: Placements, shared: Entity | None) -> None:
        self.placements = placements
        self.origin = np.zeros(3)
        self._shared = shared
        self.global_axes: Floats = placements.world(shared)[:3, :3].T  # the model's, as rows in the world's

    def placed(self, product: Entity, points: Floats, mapping: Floats | None = None) -> Floats:
        matrix = self._world(product, mapping)
        found = points @ matrix[:3, :3].T + (matrix[:3, 3] - self.origin)
        if not np.abs(found).max() < limits.FARTHEST:
            raise ShapeError("it lies out of all range")
        return np.asarray(found)

    def turned(self, product: Entity, direction: Entity) -> Floats:
        return np.asarray(self._world(product, None)[:3, :3] @ unit_vector(direction.get_argument(0)))

    def vertex(self, product: Entity) -> Floats | None:
        found = self._items(product, "IfcVertex", "IfcPoint")
        return self.placed(product, self.point(found[0][0]), found[0][1]) if found else None

    def path(self, product: Entity) -> Floats | None:
        """Several edges are taken end to end."""
        items = self._items(product, "IfcEdge", "IfcPath", "IfcPolyline", "IfcIndexedPolyCurve")
        edges = [self.placed(product, self._edge(edge, ()), mapping) for edge, mapping in items]
        return of_usual_size(_chained(edges)) if edges else None

    def faces(self, product: Entity) -> list[tuple[tuple[Floats, ...], Floats]]:
        """For each face, its loops with the outer one first, and its local axes as rows."""
        return [
            self._face(product, face, mapping)
            for item, mapping in self._items(product, "IfcFace", "IfcConnectedFaceSet")
            for face in ((item,) if item.is_a("IfcFace") else item.CfsFaces)
        ]

    def point(self, entity: Entity) -> Floats:
        """Of a vertex or a point, before it is placed."""
        if entity.is_a("IfcVertexPoint"):
            entity = entity.get_argument(0)
        if entity.is_a("IfcCartesianPoint"):
            return np.array([value * self.placements.metres for value in (*entity.get_argument(0), 0.0, 0.0)[:3]])
        raise ShapeError(f"{place(entity)} is a kind of point that is not read")

    def _world(self, product: Entity, mapping: Floats | None) -> Floats:
        world = self.placements.world(product.get_argument(5) or self._shared)
        return world if mapping is None else world @ mapping

    def _items(self, product: Entity, *classes: str) -> list[_Item]:
        """Those of the first representation that has any."""
        shape = product.get_argument(6)
        each = (self._within(one, classes, ()) for one in (() if shape is None else members(shape.get_argument(2))))
        return next(filter(None, each), [])

    def _within(self, representation: Entity, classes: tuple[str, ...], trail: tuple[int, ...]) -> list[_Item]:
        found: list[_Item] = []
        for item in members(representation.get_argument(3)):
            if any(map(item.is_a, classes)):
                found.append((item, None))
            elif item.is_a("IfcMappedItem") and len(trail) < _DEEPEST_MAP:
                source = item.MappingSource
                outer = self.placements.operator(item.MappingTarget) @ self.placements.frame(source.MappingOrigin)
                inner = self._within(source.MappedRepresentation, classes, descend(trail, item, self.placements.name))
                found += [(one, outer if mapping is None else outer @ mapping) for one, mapping in inner]
        return found

    def _face(self, product: Entity, face: Entity, mapping: Floats | None) -> tuple[tuple[Floats, ...], Floats]:
        loops = [self.placed(product, self._loop(bound.get_argument(0)), mapping) for bound in face.get_argument(0)]
        of_usual_size(np.vstack(loops))
        loops.sort(key=lambda loop: -float(np.linalg.norm(np.ptp(loop, axis=0))))
        normal, along = area_vector(loops[0]), loops[0][1] - loops[0][0]
        if face.is_a("IfcFaceSurface") and face.FaceSurface is not None and face.FaceSurface.is_a("IfcPlane"):
            plane = (self._world(product, mapping) @ self.placements.frame(face.FaceSurface.Position))[:3, :3].T
            if abs(plane[2] @ normal) > 0.99 * np.linalg.norm(normal):  # else the plane is not the loop's
                normal, along = plane[2] * (-1 if face.SameSense is False else 1), plane[0]
        return tuple(loops), local_axes(along, normal)

    def _loop(self, loop: Entity) -> Floats:
        if loop.is_a("IfcPolyLoop"):
            points = _distinct(np.array([self.point(point) for point in loop.Polygon]))
        else:
            points = _chained([self._edge(edge, ()) for edge in loop.get_argument(0)])
        points = points[:-1] if math.dist(points[0], points[-1]) < SAME else points
        if len(points) < 3:
            raise ShapeError("its outline encloses nothing")
        return points

    def _edge(self, edge: Entity, trail: tuple[int, ...]) -> Floats:
        kind = edge.is_a()
        if kind == "IfcOrientedEdge":
            points = self._edge(edge.get_argument(2), descend(trail, edge, self.placements.name))
            return points[::-1] if edge.get_argument(3) is False else points
        if kind == "IfcPath":
            trail = descend(trail, edge, self.placements.name)
            return _chained([self._edge(one, trail) for one in edge.EdgeList])
        if kind == "IfcIndexedPolyCurve":
            return self._indexed(edge)
        if kind == "IfcPolyline":
            return np.array([self.point(point) for point in edge.Points])
        ends = np.array([self.point(edge.get_argument(0)), self.point(edge.get_argument(1))])
        if kind == "IfcEdgeCurve" and edge.EdgeGeometry is not None:
            return np.vstack([ends[0], *self._between(edge.EdgeGeometry, ends, edge.SameSense is not False), ends[1]])
        return ends

    def _between(self, curve: Entity, ends: Floats, forwards: bool) -> Floats:
        """The points of a curve between an edge's two vertices."""
        if curve.is_a("IfcTrimmedCurve"):
            curve, forwards = curve.BasisCurve, forwards == (curve.SenseAgreement is not False)
        if curve.is_a("IfcLine"):
            return np.empty((0, 3))
        if curve.is_a("IfcCircle"):
            frame = self.placements.frame(curve.Position)
            return _arc(frame[:3, 3], frame[:3, 2] * (1 if forwards else -1), ends)
        if curve.is_a() not in ("IfcPolyline", "IfcIndexedPolyCurve"):
            raise ShapeError(f"{place(curve)} is a kind of curve that is not read")
        points = self._edge(curve, ())
        first, last = (int(np.linalg.norm(points - end, axis=1).argmin()) for end in ends)
        if first == last and math.dist(*ends) < SAME:  # all the way round
            return points[1:-1]
        return points[first + 1 : last] if first <= last else points[last + 1 : first][::-1]

    def _indexed(self, curve: Entity) -> Floats:
        points = np.array([(*row, 0.0)[:3] for row in curve.Points.CoordList]) * self.placements.metres
        pieces = []
        for segment in curve.Segments or ():
            own = points[np.subtract(segment.get_argument(0), 1)]
            pieces.append(_arc_through(own) if segment.is_a() == "IfcArcIndex" else own)
        return _chained(pieces) if pieces else points


def of_usual_size(points: Floats) -> Floats:
    if np.ptp(points, axis=0).max() > LARGEST:
        raise ShapeError(f"its points lie over {LARGEST / 1e3:g} km apart")
    return points


def _arc(centre: Floats, normal: Floats, ends: Floats) -> Floats:
    """The points between two ends, anticlockwise about the normal."""
    first, last = ends - centre
    side = np.cross(normal, first)
    turn = math.atan2(last @ side, last @ first) % math.tau
    turn = turn if turn > 1e-6 else math.tau
    angles = np.linspace(0, turn, math.ceil(turn / ARC_STEP - 1e-6) + 1)[1:-1, None]
    return np.asarray(centre + np.cos(angles) * first + np.sin(angles) * side)


def _arc_through(points: Floats) -> Floats:
    a, b = points[1:] - points[0]
    normal = np.cross(a, b)
    if normal @ normal < 1e-18 * (a @ a) * (b @ b):
        return points
    centre = points[0] + np.cross((a @ a) * b - (b @ b) * a, normal) / (2 * normal @ normal)
    return np.vstack([points[0], *_arc(centre, normal / np.linalg.norm(normal), points[::2]), points[2]])


def _chained(pieces: list[Floats]) -> Floats:
    """End to end. A piece whose sense is given wrongly is turned round."""
    chain = [pieces[0]]
    if len(pieces) > 1:
        behind, ahead = (min(math.dist(pieces[0][end], pieces[1][other]) for other in (0, -1)) for end in (0, -1))
        chain = [pieces[0][::-1] if behind + SAME < ahead else pieces[0]]
    for piece in pieces[1:]:
        ahead, behind = math.dist(chain[-1][-1], piece[0]), math.dist(chain[-1][-1], piece[-1])
        chain.append(piece[::-1] if behind + SAME < ahead else piece)
    return _distinct(np.vstack(chain))


def _distinct(points: Floats) -> Floats:
    return np.asarray(points[np.append(True, np.abs(points[1:] - points[:-1]).max(axis=1) > SAME)])
