"""Read the vertices, edges and faces of structural items as points in metres. Arcs become chords.

The class of a representation's item decides what it is, since exporters label representations as they please.
Geometry that cannot be read raises ShapeError, with a clause that says why.
"""

import math

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.source.analytical_geometry import local_axes
from ifc2tall.read import limits
from ifc2tall.read.ifc.analytical.meshes import TopologyFace, face_of_loops, faces_of_bounds, unite_faces
from ifc2tall.read.ifc.geometry.faces import triangulate_item
from ifc2tall.read.ifc.geometry.placements import PlacementReader, unit_vector
from ifc2tall.read.ifc.parse.entities import Entity, NeedsKernelError, ShapeError, descend, entities_in, entity_label

SAME_VERTEX_M = 1e-4  # points closer than this are one
_ARC_STEP_RAD = math.radians(7.5)  # chords are then within 0.1% of the arc's length
_MAX_SIZE_M = 2000.0  # of a member, a support or a load; a larger one has a stray point or a wrong unit
_MAX_MAP_DEPTH = 2  # of mapped items within mapped items; more could unfold without end
_SAME_PLANE_COSINE = 0.99  # between a face's stated plane and that of its outline
_SURFACE_MODELS = ("IfcShellBasedSurfaceModel", "IfcFaceBasedSurfaceModel")
_MappedItem = tuple[Entity, Floats | None]  # a representation item, and the (4, 4) matrix of any maps that it is in


class TopologyReader:
    """Reads the geometry of members, connections and actions, which are all products.

    Attributes:
        placements: The reader of the file's placements.
        origin: The (3,) local origin, which is subtracted from world positions, m.
        global_axes: The (3, 3) axes of the analysis model, as rows in world axes.
    """

    def __init__(self, placements: PlacementReader, shared_placement: Entity | None) -> None:
        self.placements = placements
        self.origin = np.zeros(3)
        self._shared_placement = shared_placement
        self.global_axes: Floats = placements.world(shared_placement)[:3, :3].T

    def world_points(self, product: Entity, points: Floats, mapping: Floats | None = None) -> Floats:
        """Transform (3,) or (n, 3) points from a product's axes to the world's, about the local origin."""
        matrix = self._world_matrix(product, mapping)
        rotation = matrix[:3, :3]
        translation = matrix[:3, 3] - self.origin
        transformed = points @ rotation.T + translation
        if not np.abs(transformed).max() < limits.MAX_COORDINATE_M:
            raise ShapeError("it lies out of all range")
        return np.asarray(transformed)

    def world_direction(self, product: Entity, direction: Entity) -> Floats:
        """Return an IfcDirection in a product's axes as a (3,) unit vector in the world's."""
        rotation = self._world_matrix(product, None)[:3, :3]
        return np.asarray(rotation @ unit_vector(direction.get_argument(0)))  # DirectionRatios

    def vertex(self, product: Entity) -> Floats | None:
        """Return the (3,) position of a product's first vertex, or None if it has none."""
        items = self._items(product, "IfcVertex", "IfcPoint")
        if not items:
            return None
        vertex, mapping = items[0]
        return self.world_points(product, self.local_point(vertex), mapping)

    def path(self, product: Entity) -> Floats | None:
        """Return the (n, 3) points of a product's edges, end to end, or None if it has none."""
        items = self._items(product, "IfcEdge", "IfcPath", "IfcPolyline", "IfcIndexedPolyCurve")
        if not items:
            return None
        edges = [self.world_points(product, self._edge_points(edge, ()), mapping) for edge, mapping in items]
        path = _chain(edges)
        require_usual_size(path)
        return path

    def faces(self, product: Entity) -> list[TopologyFace]:
        """Return a product's plane faces, however they are meshed. Topological items come before any other."""
        items = self._items(product, "IfcFace", "IfcConnectedFaceSet")
        items = items or self._items(product, *_SURFACE_MODELS, "IfcTessellatedFaceSet", "IfcFacetedBrep")
        faces = []
        for item, mapping in items:
            faces += self._item_faces(product, item, mapping)
        return unite_faces(faces)

    def placement_axes(self, product: Entity) -> Floats:
        """Return the (3, 3) axes of a product's placement, as rows in world axes."""
        return self._world_matrix(product, None)[:3, :3].T

    def local_point(self, entity: Entity) -> Floats:
        """Return the (3,) coordinates of a vertex or a point, in metres but still in its product's axes."""
        if entity.is_a("IfcVertexPoint"):
            entity = entity.get_argument(0)  # VertexGeometry
        if not entity.is_a("IfcCartesianPoint"):
            raise ShapeError(f"{entity_label(entity)} is a kind of point that is not read")
        coordinates = (*entity.get_argument(0), 0.0, 0.0)[:3]
        return np.array([coordinate * self.placements.metres for coordinate in coordinates])

    def _world_matrix(self, product: Entity, mapping: Floats | None) -> Floats:
        """Return the (4, 4) matrix of a product's placement, or else the model's, times that of any maps."""
        matrix = self.placements.world(product.get_argument(5) or self._shared_placement)  # ObjectPlacement
        return matrix if mapping is None else matrix @ mapping

    def _items(self, product: Entity, *classes: str) -> list[_MappedItem]:
        """Return the items of these classes in the first of a product's representations that has any."""
        shape = product.get_argument(6)  # Representation
        if shape is None:
            return []
        for representation in entities_in(shape.get_argument(2)):  # Representations
            items = self._items_in(representation, classes, ())
            if items:
                return items
        return []

    def _items_in(self, representation: Entity, classes: tuple[str, ...], trail: tuple[int, ...]) -> list[_MappedItem]:
        """Return the items of these classes in one representation, and in those that it maps."""
        items: list[_MappedItem] = []
        for item in entities_in(representation.get_argument(3)):  # Items
            if any(map(item.is_a, classes)):
                items.append((item, None))
            elif item.is_a("IfcMappedItem") and len(trail) < _MAX_MAP_DEPTH:
                source = item.MappingSource
                outer = self.placements.operator(item.MappingTarget) @ self.placements.frame(source.MappingOrigin)
                inner_trail = descend(trail, item, self.placements.name)
                for mapped_item, inner in self._items_in(source.MappedRepresentation, classes, inner_trail):
                    items.append((mapped_item, outer if inner is None else outer @ inner))
        return items

    def _item_faces(self, product: Entity, item: Entity, mapping: Floats | None) -> list[TopologyFace]:
        """Return the faces of a face, a shell or a surface model, or the triangles of any other item."""
        if item.is_a("IfcFace"):
            return self._face(product, item, mapping)
        if item.is_a("IfcConnectedFaceSet"):
            return [face for entity in item.CfsFaces for face in self._face(product, entity, mapping)]
        if item.is_a() in _SURFACE_MODELS:
            shells = [shell for shell in entities_in(item.get_argument(0)) if shell.is_a("IfcConnectedFaceSet")]
            return [face for shell in shells for face in self._item_faces(product, shell, mapping)]
        try:
            mesh = triangulate_item(item, self.placements.metres)
        except NeedsKernelError:
            raise ShapeError(f"{entity_label(item)} is a kind of surface that is not read") from None
        vertices = self.world_points(product, mesh.vertices, mapping)
        require_usual_size(vertices)
        triangles = vertices[mesh.triangles]
        side_lengths = np.linalg.norm(triangles - np.roll(triangles, 1, axis=1), axis=2)
        return [face_of_loops([triangle]) for triangle in triangles[side_lengths.min(axis=1) > SAME_VERTEX_M]]

    def _face(self, product: Entity, face: Entity, mapping: Floats | None) -> list[TopologyFace]:
        """Read an IfcFace, whose bounds may be the pieces of a mesh. Its axes are those of its plane if that fits."""
        loops = []
        are_outer = []
        for bound in face.get_argument(0):  # Bounds
            points = self._loop_points(bound.get_argument(0))  # Bound
            if len(points) >= 3:
                loops.append(self.world_points(product, points, mapping))
                are_outer.append(bound.is_a("IfcFaceOuterBound"))
        if not loops:
            raise ShapeError("its outline encloses nothing")
        require_usual_size(np.vstack(loops))
        faces = faces_of_bounds(loops, are_outer)
        plane = face.FaceSurface if face.is_a("IfcFaceSurface") else None
        if plane is None or not plane.is_a("IfcPlane"):
            return faces
        matrix = self._world_matrix(product, mapping) @ self.placements.frame(plane.Position)
        x_axis, y_axis, normal = matrix[:3, :3].T
        axes = local_axes(x_axis, -normal if face.SameSense is False else normal)
        surface = np.array([matrix[:3, 3] - self.origin, x_axis, y_axis])
        for number, piece in enumerate(faces):
            if abs(axes[2] @ piece.axes[2]) > _SAME_PLANE_COSINE:
                faces[number] = TopologyFace(piece.loops, axes, surface, has_stated_plane=True)
        return faces

    def _loop_points(self, loop: Entity) -> Floats:
        """Return the (n, 3) corners of an IfcPolyLoop or an IfcEdgeLoop, without repeating the first."""
        if loop.is_a("IfcPolyLoop"):
            points = _without_repeats(np.array([self.local_point(point) for point in loop.Polygon]))
        else:
            points = _chain([self._edge_points(edge, ()) for edge in loop.get_argument(0)])  # EdgeList
        if math.dist(points[0], points[-1]) < SAME_VERTEX_M:
            points = points[:-1]
        return points

    def _edge_points(self, edge: Entity, trail: tuple[int, ...]) -> Floats:
        """Return the (n, 3) points of an edge, a path or a polyline."""
        ifc_class = edge.is_a()
        if ifc_class == "IfcOrientedEdge":
            trail = descend(trail, edge, self.placements.name)
            points = self._edge_points(edge.get_argument(2), trail)  # EdgeElement
            return points[::-1] if edge.get_argument(3) is False else points  # Orientation
        if ifc_class == "IfcPath":
            trail = descend(trail, edge, self.placements.name)
            return _chain([self._edge_points(piece, trail) for piece in edge.EdgeList])
        if ifc_class == "IfcIndexedPolyCurve":
            return self._indexed_curve_points(edge)
        if ifc_class == "IfcPolyline":
            return np.array([self.local_point(point) for point in edge.Points])
        start = self.local_point(edge.get_argument(0))  # EdgeStart
        end = self.local_point(edge.get_argument(1))  # EdgeEnd
        ends = np.array([start, end])
        if ifc_class == "IfcEdgeCurve" and edge.EdgeGeometry is not None:
            between = self._inner_points(edge.EdgeGeometry, ends, same_sense=edge.SameSense is not False)
            return np.vstack([start, *between, end])
        return ends

    def _inner_points(self, curve: Entity, ends: Floats, *, same_sense: bool) -> Floats:
        """Return the (n, 3) points of a curve that lie between an edge's (2, 3) vertices."""
        if curve.is_a("IfcTrimmedCurve"):
            if curve.SenseAgreement is False:
                same_sense = not same_sense
            curve = curve.BasisCurve
        if curve.is_a("IfcLine"):
            return np.empty((0, 3))
        if curve.is_a("IfcCircle"):
            frame = self.placements.frame(curve.Position)
            centre = frame[:3, 3]
            normal = frame[:3, 2]
            return _inner_arc_points(centre, normal if same_sense else -normal, ends)
        if curve.is_a() not in ("IfcPolyline", "IfcIndexedPolyCurve"):
            raise ShapeError(f"{entity_label(curve)} is a kind of curve that is not read")
        points = self._edge_points(curve, ())
        first, last = (int(np.linalg.norm(points - end, axis=1).argmin()) for end in ends)
        if first == last and math.dist(*ends) < SAME_VERTEX_M:  # all the way round
            return points[1:-1]
        if first <= last:
            return points[first + 1 : last]
        return points[last + 1 : first][::-1]

    def _indexed_curve_points(self, curve: Entity) -> Floats:
        """Return the (n, 3) points of an IfcIndexedPolyCurve."""
        coordinates = [(*row, 0.0)[:3] for row in curve.Points.CoordList]
        points = np.array(coordinates) * self.placements.metres
        pieces = []
        for segment in curve.Segments or ():
            piece = points[np.subtract(segment.get_argument(0), 1)]  # IFC counts from 1
            pieces.append(_arc_through(piece) if segment.is_a() == "IfcArcIndex" else piece)
        return _chain(pieces) if pieces else points


def require_usual_size(points: Floats) -> None:
    """Raise ShapeError if (n, 3) points lie too far apart to belong to one item."""
    if np.ptp(points, axis=0).max() > _MAX_SIZE_M:
        raise ShapeError(f"its points lie over {_MAX_SIZE_M / 1e3:g} km apart")


def _inner_arc_points(centre: Floats, normal: Floats, ends: Floats) -> Floats:
    """Return the points between (2, 3) ends, anticlockwise about a unit normal. Equal ends give a full circle."""
    to_start, to_end = ends - centre
    to_quarter = np.cross(normal, to_start)
    sweep = math.atan2(to_end @ to_quarter, to_end @ to_start) % math.tau
    if not sweep > 1e-6:
        sweep = math.tau
    chord_count = math.ceil(sweep / _ARC_STEP_RAD - 1e-6)
    angles = np.linspace(0, sweep, chord_count + 1)[1:-1, None]
    return np.asarray(centre + np.cos(angles) * to_start + np.sin(angles) * to_quarter)


def _arc_through(points: Floats) -> Floats:
    """Return points along the arc through three points, or those three if they lie in a line."""
    start, _, end = points
    a, b = points[1:] - start
    a_squared = a @ a
    b_squared = b @ b
    normal = np.cross(a, b)
    if normal @ normal < 1e-18 * a_squared * b_squared:
        return points
    circumcentre = start + np.cross(a_squared * b - b_squared * a, normal) / (2 * normal @ normal)
    between = _inner_arc_points(circumcentre, normal / np.linalg.norm(normal), points[::2])
    return np.vstack([start, *between, end])


def _chain(pieces: list[Floats]) -> Floats:
    """Join polylines end to end, reversing any whose sense is given wrongly."""
    first = pieces[0]
    if len(pieces) > 1:
        gap_at_start = _distance_to_nearer_end(first[0], pieces[1])
        gap_at_end = _distance_to_nearer_end(first[-1], pieces[1])
        if gap_at_start + SAME_VERTEX_M < gap_at_end:
            first = first[::-1]
    chain = [first]
    for piece in pieces[1:]:
        reached = chain[-1][-1]
        is_reversed = math.dist(reached, piece[-1]) + SAME_VERTEX_M < math.dist(reached, piece[0])
        chain.append(piece[::-1] if is_reversed else piece)
    return _without_repeats(np.vstack(chain))


def _distance_to_nearer_end(point: Floats, polyline: Floats) -> float:
    """Return the distance from a point to the nearer end of a polyline."""
    return min(math.dist(point, polyline[0]), math.dist(point, polyline[-1]))


def _without_repeats(points: Floats) -> Floats:
    """Return the points without those that coincide with the one before."""
    steps = np.abs(points[1:] - points[:-1]).max(axis=1)
    return np.asarray(points[np.append(True, steps > SAME_VERTEX_M)])
