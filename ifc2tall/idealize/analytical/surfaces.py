"""Surface members as walls, where they are upright, and as slabs."""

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

PLUMB = 0.03  # a wall's corners lie within this of one line in plan
FLAT = 0.02  # a slab that falls less than this for each metre is level, as one laid to drain is


def region_of(loops: Sequence[Floats]) -> Region:
    """Within the first of some plane loops, and outside the others."""
    outer, *holes = shapely.make_valid([shapely.Polygon(loop[:, :2]) for loop in loops], method="structure")
    return plan.region(outer.difference(shapely.union_all(holes)) if holes else outer)


def area_of(loops: Sequence[Floats]) -> float:
    outer, *holes = (math.hypot(*area_vector(loop)) for loop in loops)
    return max(outer - sum(holes), 0.0)


def as_walls(member: SurfaceMember, material: Material) -> list[Wall]:
    """None unless it is upright. One that is curved in plan becomes a wall for each chord."""
    if np.ptp(member.loops[0][:, 2]) < PLUMB:
        return []
    corners = member.loops[0][:, :2]
    end = corners[np.linalg.norm(corners - corners[0], axis=1).argmax()]
    start = corners[np.linalg.norm(corners - end, axis=1).argmax()]
    if (length := math.dist(start, end)) < PLUMB:
        return []
    heading = (end - start) / length
    if np.ptp((corners - start) @ (-heading[1], heading[0])) <= PLUMB:
        loops = [np.column_stack([(loop[:, :2] - start) @ heading, loop[:, 2]]).round(6) for loop in member.loops]
        return _wall(member, material, start, end, region_of(loops))
    return _chords(member, material) if region_of(member.loops[:1]).area < PLUMB * length else []


def _chords(member: SurfaceMember, material: Material) -> list[Wall]:
    outer = member.loops[0]
    bottom, top = outer[:, 2].min(), outer[:, 2].max()
    sides = pairwise(np.vstack([outer, outer[:1]]))
    feet = [
        (a[:2], b[:2]) for a, b in sides if max(a[2], b[2]) < (bottom + top) / 2 and math.dist(a[:2], b[:2]) > PLUMB
    ]
    walls = []
    for start, end in feet:
        face: Region = shapely.box(0.0, round(bottom, 6), length := math.dist(start, end), round(top, 6))
        for hole in member.loops[1:]:
            if shapely.MultiPoint(hole[:, :2]).convex_hull.dwithin(shapely.Point((start + end) / 2), 0.1 * length):
                face = plan.region(face.difference(shapely.box(-1.0, hole[:, 2].min(), length + 1, hole[:, 2].max())))
        walls += _wall(member, material, start, end, face)
    return walls


def _wall(member: SurfaceMember, material: Material, start: Floats, end: Floats, face: Region) -> list[Wall]:
    if face.is_empty:
        return []
    (x0, y0), (x1, y1), volume = start.tolist(), end.tolist(), face.area * member.thickness
    shape = WallShape((x0, y0), (x1, y1), member.thickness, face, volume)
    return [Wall(member.element, shape, material, member.thickness, volume * material.unit_weight, True)]


def as_plate(member: SurfaceMember, material: Material) -> SlabPart | None:
    """None if it has no area in plan. A level one has no slope, and lies at its mean height."""
    outline, heights = region_of(member.loops), member.loops[0][:, 2]
    if outline.is_empty:
        return None
    normal = area_vector(member.loops[0])
    slope, bottom, top = math.atan2(math.hypot(*normal[:2]), abs(normal[2])), heights.min(), heights.max()
    if slope < FLAT and top - bottom < 0.5:
        slope, bottom = 0.0, (top := round(float(heights.mean()), 6))
    volume = area_of(member.loops) * member.thickness
    shape = SlabShape(outline, float(bottom), float(top), member.thickness, slope, volume)
    return SlabPart(member.element, shape, material, member.thickness, volume * material.unit_weight)
