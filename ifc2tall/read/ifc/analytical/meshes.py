"""Make plane faces of a mesh: the bounds, faces or triangles that lie in one plane are united.

A loop is an (n, 3) array of corners in world axes, without a repeat of the first.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifc2tall.common.geometry import Floats
from ifc2tall.model.source.analytical_geometry import area_vector, local_axes

_COPLANAR_M = 0.0052  # the corners of one plane face lie this near to its plane
_MIN_AREA_M2 = 1e-8
_STRAIGHT_M = 1e-4  # a corner this near to the line through its neighbours is none
_MIN_OPENING_WIDTH_M = 0.0052  # a narrower hole is a crack between the pieces of a mesh
_MIN_OVERLAP_SHARE = 0.053  # of a bound's area, for it to lie over others and not beside them
_SAME_AREA_RATIO = 0.98
_PARALLEL_COSINE = 0.99
_MIN_OPENING_COSINE = 0.3  # between an opening and the whole of a curved face
_MAX_PLATE_THICKNESS_M = 1.03
_MIN_PLATE_FACES = 5  # two sides and three edges


class TopologyFace(NamedTuple):
    """A plane face in world axes."""

    loops: tuple[Floats, ...]  # the outline, then the openings
    axes: Floats  # (3, 3): its local axes as rows, the normal last
    surface: Floats  # (3, 3): the origin and the two unit vectors by which the file locates points on it
    has_stated_plane: bool = False  # or else its axes follow from its corners


def face_of_loops(loops: Sequence[Floats]) -> TopologyFace:
    """Return a face whose plane is not stated: its origin is its first corner, and x runs along its first side."""
    outline = loops[0]
    axes = local_axes(outline[1] - outline[0], area_vector(outline))
    return TopologyFace(tuple(loops), axes, np.vstack([outline[0], axes[:2]]))


def faces_of_bounds(bounds: list[Floats], are_outer: list[bool]) -> list[TopologyFace]:
    """Return what the bounds of one IfcFace enclose: an outline with openings, or the pieces of a mesh.

    Programs do not keep to one outer bound for each face, so the geometry decides. A bound that lies beside the others
    adds to the face, and one that lies within another is an opening.
    """
    if len(bounds) == 1:
        return [face_of_loops(bounds)]
    order = sorted(range(len(bounds)), key=lambda number: -_area(bounds[number]))
    order = [number for number in order if _area(bounds[number]) > _MIN_AREA_M2] or order[:1]
    whole = face_of_loops([bounds[number] for number in order])
    if sum(are_outer) <= 1 and _has_only_openings(whole):
        return [whole]

    pieces = [face_of_loops([bounds[number]]) for number in order]
    faces = []
    for group in _coplanar_groups(pieces):
        plane = _common_plane([pieces[number] for number in group])
        polygons = [_flatten(pieces[number].loops[0], plane) for number in group]
        region = _enclosed_region(polygons, [are_outer[order[number]] for number in group])
        faces += _faces_of_region(region, plane)
    return faces


def unite_faces(faces: list[TopologyFace]) -> list[TopologyFace]:
    """Return the faces with those of one plane united. The skin of a thin solid gives its middle surface."""
    if len(faces) < 2:
        return faces
    faces = [face for face in faces if _area(face.loops[0]) > _MIN_AREA_M2]
    united = []
    for group in _coplanar_groups(faces):
        pieces = [faces[number] for number in group]
        if len(pieces) == 1:
            united += pieces
            continue
        plane = _common_plane(pieces)
        region = shapely.union_all([_face_region(piece, plane) for piece in pieces])
        united += _faces_of_region(region, plane)
    middle = _middle_surface(united)
    return [middle] if middle else united


def _area(loop: Floats) -> float:
    """Return the area within a loop, m²."""
    return math.hypot(*area_vector(loop))


def _flatten(loop: Floats, plane: TopologyFace) -> BaseGeometry:
    """Return the area within a loop, projected on a face's plane and measured from its first corner."""
    corners = (loop - plane.loops[0][0]) @ plane.axes[:2].T
    return shapely.make_valid(shapely.Polygon(corners), method="structure", keep_collapsed=False)


def _face_region(face: TopologyFace, plane: TopologyFace) -> BaseGeometry:
    """Return a face less its openings, projected on another's plane."""
    outline, *openings = (_flatten(loop, plane) for loop in face.loops)
    return outline.difference(shapely.union_all(openings)) if openings else outline


def _has_only_openings(face: TopologyFace) -> bool:
    """Return whether every loop after the first lies over the first, which may be curved."""
    outline = _flatten(face.loops[0], face)
    for loop in face.loops[1:]:
        polygon = _flatten(loop, face)
        is_across = polygon.area < _MIN_OPENING_COSINE * _area(loop)
        if is_across or outline.intersection(polygon).area < _MIN_OVERLAP_SHARE * polygon.area:
            return False
    return True


def _coplanar_groups(faces: list[TopologyFace]) -> list[list[int]]:
    """Return the numbers of the faces in each plane, in their own order. The largest face left gives the next plane."""
    if not faces:
        return []
    outlines = [face.loops[0] for face in faces]
    corners = np.vstack(outlines)
    firsts = np.cumsum([0, *map(len, outlines[:-1])])
    is_free = np.ones(len(faces), dtype=bool)
    groups = []
    for number in sorted(range(len(faces)), key=lambda number: -_area(outlines[number])):
        if not is_free[number]:
            continue
        distances = np.abs((corners - outlines[number][0]) @ faces[number].axes[2])
        is_in_plane = is_free & (np.maximum.reduceat(distances, firsts) < _COPLANAR_M)
        group = np.flatnonzero(is_in_plane).tolist() if is_in_plane[number] else [number]  # a warped face stays alone
        is_free[group] = False
        groups.append(group)
    return sorted(groups)


def _common_plane(pieces: list[TopologyFace]) -> TopologyFace:
    """Return the first of some coplanar faces, with the mean normal on the side to which most of their area looks."""
    first = pieces[0]
    normals = np.array([piece.axes[2] * _area(piece.loops[0]) for piece in pieces])
    alignments = normals @ first.axes[2]
    normal = np.sign(alignments) @ normals
    if alignments.sum() < -_MIN_AREA_M2:
        normal = -normal
    normal /= np.linalg.norm(normal)
    x_axis = first.axes[0] - (first.axes[0] @ normal) * normal
    return first._replace(axes=local_axes(x_axis, normal))


def _enclosed_region(polygons: list[BaseGeometry], are_outer: list[bool]) -> BaseGeometry:
    """Return the union of the bounds of one plane, which come largest first, less those that are openings."""
    tree = shapely.STRtree(polygons)
    outer_region = shapely.union_all([polygon for polygon, outer in zip(polygons, are_outer, strict=True) if outer])
    pieces = []
    openings: dict[int, BaseGeometry] = {}
    islands = []
    for number, polygon in enumerate(polygons):
        larger = [other for other in tree.query(polygon) if polygon.area < _SAME_AREA_RATIO * polygons[other].area]
        around = [other for other in larger if _overlap_share(polygon, polygons[other]) > _SAME_AREA_RATIO]
        if around and max(around) in openings:
            islands.append(polygon)
        elif around or (not are_outer[number] and _overlap_share(polygon, outer_region) > _MIN_OVERLAP_SHARE):
            openings[number] = polygon
        else:
            pieces.append(polygon)
    region = shapely.union_all(pieces).difference(shapely.union_all(list(openings.values())))
    return shapely.union_all([region, *islands])


def _overlap_share(polygon: BaseGeometry, other: BaseGeometry) -> float:
    """Return the share of a polygon's area that lies in another."""
    return float(polygon.intersection(other).area / (polygon.area or 1.0))


def _faces_of_region(region: BaseGeometry, plane: TopologyFace) -> list[TopologyFace]:
    """Return a face for each separate part of a region that lies in a plane."""
    half_crack = _MIN_OPENING_WIDTH_M / 2
    closed = region.buffer(half_crack, join_style="mitre").buffer(-half_crack, join_style="mitre")
    parts = shapely.get_parts(shapely.orient_polygons(closed.simplify(_STRAIGHT_M)))
    faces = []
    for part in parts[shapely.area(parts) > _MIN_AREA_M2]:
        rings = [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(part)]
        loops = tuple(plane.loops[0][0] + ring @ plane.axes[:2] for ring in rings)
        faces.append(plane._replace(loops=loops))
    return faces


def _middle_surface(faces: list[TopologyFace]) -> TopologyFace | None:
    """Return the face halfway between the two sides of a plate, if the faces are those sides and its edges."""
    if len(faces) < _MIN_PLATE_FACES:
        return None
    front, back = sorted(faces, key=lambda face: -_area(face.loops[0]))[:2]
    normal = front.axes[2]
    depths = (np.vstack([face.loops[0] for face in faces]) - front.loops[0][0]) @ normal
    if abs(normal @ back.axes[2]) < _PARALLEL_COSINE or np.ptp(depths) > _MAX_PLATE_THICKNESS_M:
        return None
    if _overlap_share(_face_region(front, front), _face_region(back, front)) < _SAME_AREA_RATIO:
        return None
    shift = normal * ((back.loops[0][0] - front.loops[0][0]) @ normal) / 2
    surface = np.vstack([front.surface[0] + shift, front.surface[1:]])
    return front._replace(loops=tuple(loop + shift for loop in front.loops), surface=surface)
