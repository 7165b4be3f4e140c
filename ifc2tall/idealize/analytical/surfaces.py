"""Turn surface members into walls, where they are upright, and into slabs.

A surface is given by loops of (n, 3) points: first its outline, and then its openings.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from ifc2tall.common.geometry import Floats, Region
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.parts import SlabPart, Wall
from ifc2tall.idealize.shapes.kinds import SlabShape, WallShape
from ifc2tall.model.building import Material
from ifc2tall.model.source.analytical import SurfaceMember
from ifc2tall.model.source.analytical_geometry import area_vector

_PLUMB_M = 0.0327  # a wall's corners lie within this of one line in plan; it is longer and higher than this too
# A slab that is laid to drain is still level, within these limits.
_MAX_LEVEL_SLOPE_RAD = 0.0207
_MAX_LEVEL_FALL_M = 0.507
_MAX_OPENING_OFFSET_RATIO = 0.1  # of a chord's length: an opening this near to its middle lies in it


def region_of_loops(loops: Sequence[Floats]) -> Region:
    """Return the region inside the first loop and outside the others, in their first two coordinates."""
    polygons = [shapely.Polygon(loop[:, :2]) for loop in loops]
    outer, *holes = shapely.make_valid(polygons, method="structure")
    return plan.region(outer.difference(shapely.union_all(holes)) if holes else outer)


def net_area(loops: Sequence[Floats]) -> float:
    """Return the true area of a plane surface less its openings, m²."""
    outer, *holes = (math.hypot(*area_vector(loop)) for loop in loops)
    return max(outer - sum(holes), 0.0)


def as_walls(member: SurfaceMember, material: Material) -> list[Wall]:
    """Return the wall of an upright member, or one for each chord if it is curved in plan. Any other gives none."""
    outer = member.loops[0]
    if np.ptp(outer[:, 2]) < _PLUMB_M:
        return []
    corners = outer[:, :2]
    end = _furthest(corners, corners[0])
    start = _furthest(corners, end)
    length = math.dist(start, end)
    if length < _PLUMB_M:
        return []
    heading = (end - start) / length
    offsets = (corners - start) @ (-heading[1], heading[0])
    if np.ptp(offsets) <= _PLUMB_M:
        elevation_loops = []
        for loop in member.loops:
            stations = (loop[:, :2] - start) @ heading
            elevation_loops.append(np.column_stack([stations, loop[:, 2]]).round(6))
        return _straight_wall(member, material, start, end, region_of_loops(elevation_loops))
    if region_of_loops([outer]).area < _PLUMB_M * length:  # its plan is a curve
        return _walls_along_chords(member, material)
    return []


def _furthest(points: Floats, origin: Floats) -> Floats:
    """Return the point that is furthest from the origin."""
    return np.asarray(points[np.linalg.norm(points - origin, axis=1).argmax()])


def _walls_along_chords(member: SurfaceMember, material: Material) -> list[Wall]:
    """Return a wall of full height on each side of the outline's lower edge, less the openings at its middle."""
    outer, *holes = member.loops
    bottom = outer[:, 2].min()
    top = outer[:, 2].max()
    walls = []
    for first, second in pairwise(np.vstack([outer, outer[:1]])):
        start, end = first[:2], second[:2]
        length = math.dist(start, end)
        is_lower_edge = max(first[2], second[2]) < (bottom + top) / 2
        if not (is_lower_edge and length > _PLUMB_M):
            continue
        face: Region = shapely.box(0.0, round(bottom, 6), length, round(top, 6))
        middle = shapely.Point((start + end) / 2)
        for hole in holes:
            hole_plan = shapely.MultiPoint(hole[:, :2]).convex_hull
            if hole_plan.dwithin(middle, _MAX_OPENING_OFFSET_RATIO * length):
                heights = hole[:, 2]
                opening = shapely.box(-1.0, heights.min(), length + 1, heights.max())
                face = plan.region(face.difference(opening))
        walls += _straight_wall(member, material, start, end, face)
    return walls


def _straight_wall(member: SurfaceMember, material: Material, start: Floats, end: Floats, face: Region) -> list[Wall]:
    """Return the wall between two points in plan with this elevation, or none if that is empty."""
    if face.is_empty:
        return []
    volume = face.area * member.thickness
    shape = WallShape(tuple(start.tolist()), tuple(end.tolist()), member.thickness, face, volume)
    weight = volume * material.unit_weight
    return [Wall(member.element, shape, material, member.thickness, weight, known_material=True)]


def as_slab(member: SurfaceMember, material: Material) -> SlabPart | None:
    """Return the slab of a member, or None if it has no area in plan. One that is nearly level is made level."""
    outline = region_of_loops(member.loops)
    if outline.is_empty:
        return None
    normal = area_vector(member.loops[0])
    slope = math.atan2(math.hypot(*normal[:2]), abs(normal[2]))
    heights = member.loops[0][:, 2]
    bottom = float(heights.min())
    top = float(heights.max())
    if slope < _MAX_LEVEL_SLOPE_RAD and top - bottom < _MAX_LEVEL_FALL_M:
        slope = 0.0
        bottom = top = round(float(heights.mean()), 6)
    volume = net_area(member.loops) * member.thickness
    shape = SlabShape(outline, bottom, top, member.thickness, slope, volume)
    return SlabPart(member.element, shape, material, member.thickness, volume * material.unit_weight)
