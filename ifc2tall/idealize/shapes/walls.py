"""Measure an element as straight, upright legs of wall.

The plan gives each leg's centre line and thickness. A vertical cut along that line gives its elevation.
"""

from dataclasses import replace
from functools import reduce

import numpy as np
import shapely

from ifc2tall.common.geometry import Floats, Region
from ifc2tall.idealize.shapes.kinds import WallShape
from ifc2tall.idealize.shapes.matter import ElementSolids, element_solids
from ifc2tall.idealize.shapes.regions import (
    TO_COMPLEX,
    difference,
    intersection,
    polygons_of,
    region_of,
    tightest_rectangle,
    translate_x,
    union,
)
from ifc2tall.idealize.shapes.solid import PARALLEL_COSINE, PLAN, SAME_PLANE_M, Solid, frame_from_normal
from ifc2tall.idealize.shapes.strips import Strip, find_strips
from ifc2tall.model.source.physical import Element

_MAX_CAVITY_M = 0.163  # between the leaves of one wall

# The element's volume over that of its legs. Outside these limits, the legs do not describe it.
_MIN_VOLUME_RATIO = 0.397
_MAX_VOLUME_RATIO = 1.607

# Exporters cut walls into stubs and single courses, so one that is called a wall may be this thick however low it is.
_MAX_STUB_THICKNESS_M = 1.007
# Any other element must have the proportions of a wall.
_MIN_THICKNESS_M = 0.0493
_MIN_SIZE_TO_THICKNESS = 1.99  # 2, less round-off

_MIN_STRIPS_AREA_RATIO = 0.597  # of the plan: if the strips cover less, the plan is not slender
_MIN_MAIN_FACE_RATIO = 0.697  # of the largest face's area: a smaller face further out is a plinth or a ledge
_MAX_MITRE_LENGTH_TO_THICKNESS = 3
_MAX_MITRE_AREA_RATIO = 0.597  # of the plan just past an end: if more is filled, another wall follows


def wall_shapes(element: Element) -> list[WallShape]:
    """Return the element's straight legs, whose volumes add up to its own. The list is empty if it is not wall-like."""
    matter = element_solids(element)
    volume = matter.bulk.volume
    if not volume:
        return []
    legs = _measure_legs(matter)
    legs_volume = sum(leg.volume for leg in legs)
    if not legs or not _MIN_VOLUME_RATIO < volume / legs_volume < _MAX_VOLUME_RATIO:
        return []
    if not _has_wall_proportions(element, legs):
        return []
    return [replace(leg, volume=leg.volume * volume / legs_volume) for leg in legs]


def _has_wall_proportions(element: Element, legs: list[WallShape]) -> bool:
    """Return whether the largest leg is thin beside its height and the length of all legs."""
    main = max(legs, key=lambda leg: leg.volume)
    _, bottom, _, top = main.face.bounds
    height = top - bottom
    if element.family == "wall":
        return main.thickness <= max(height, _MAX_STUB_THICKNESS_M)
    length = sum(leg.face.bounds[2] for leg in legs)
    return main.thickness >= _MIN_THICKNESS_M and min(length, height) >= _MIN_SIZE_TO_THICKNESS * main.thickness


def _measure_legs(matter: ElementSolids) -> list[WallShape]:
    """Return the legs along the strips of the element's plan, each with its nominal volume."""
    bulk = matter.bulk
    if matter.block and matter.block.is_upright_box:
        strip = _bounding_strip(bulk.hull)
        elevation: Region = shapely.box(0, bulk.bottom, strip.length, bulk.top)
        return _split_into_legs(strip, _subtract_openings(matter, strip, elevation))

    footprints = [solid.projection(PLAN) for solid in matter.solids]
    plan = union(footprints, _MAX_CAVITY_M) if len(footprints) > 1 else footprints[0]
    strips = find_strips(plan)
    strips_area = sum(strip.length * strip.width for strip in strips)
    if strips_area < _MIN_STRIPS_AREA_RATIO * plan.area:
        strips = [_bounding_strip(polygon) for polygon in polygons_of(plan)]
    legs = []
    has_upright_faces = True
    for strip in strips:
        has_upright_faces &= _narrow_to_main_faces(strip, matter.whole)
        elevation = _elevation(matter, strip, plan)
        legs += _split_into_legs(strip, _subtract_openings(matter, strip, elevation))

    if not has_upright_faces and len(strips) == 1 and legs:
        # It tapers or leans, so that its plan is wider than it is thick.
        ratio = min(1.0, bulk.volume / sum(leg.volume for leg in legs))
        if ratio < _MIN_VOLUME_RATIO:
            return []
        return [replace(leg, thickness=leg.thickness * ratio, volume=leg.volume * ratio) for leg in legs]
    return legs


def _bounding_strip(outline: Region) -> Strip:
    """Return the outline's tightest rectangle as a strip."""
    points = shapely.get_coordinates(outline)
    (cos, sin), _, width = tightest_rectangle(points)
    direction = complex(cos, sin)
    local = points @ TO_COMPLEX / direction
    middle = 0.5j * (local.imag.min() + local.imag.max())
    start = complex(local.real.min() + middle) * direction
    end = complex(local.real.max() + middle) * direction
    return Strip([start, end], width)


def _elevation_frame(strip: Strip) -> tuple[Floats, float, float]:
    """Return the frame (along, up, to the right) of a strip, and its start's coordinates along and to the right."""
    direction = strip.direction
    to_right = np.array([direction.imag, -direction.real, 0.0])
    start = strip.ends[0] / direction
    return frame_from_normal(to_right), start.real, -start.imag


def _narrow_to_main_faces(strip: Strip, whole: Solid) -> bool:
    """Narrow the strip, in place, to the wall's two main faces, since its plan includes plinths and ledges.

    Returns:
        Whether the wall has an upright face on each side.
    """
    frame, start, middle = _elevation_frame(strip)
    local = whole.corners @ frame.T - (start, 0.0, middle)
    stations = local[:, :, 0]
    offsets = local[:, :, 2].mean(axis=1)
    facing_areas = whole.area_vectors @ frame[2]  # positive for a triangle that faces to the right
    is_side = abs(facing_areas) > whole.areas * PARALLEL_COSINE
    is_side &= stations.max(axis=1) > SAME_PLANE_M
    is_side &= stations.min(axis=1) < strip.length - SAME_PLANE_M
    is_side &= abs(offsets) < strip.width / 2 + SAME_PLANE_M
    face_offsets = []
    for sign in (1, -1):
        on_side = is_side & (sign * facing_areas > 0)
        if not on_side.any():
            return False
        outward_offset = _main_face_offset(sign * offsets[on_side], sign * facing_areas[on_side])
        face_offsets.append(sign * outward_offset)
    thickness = face_offsets[0] - face_offsets[1]
    if thickness < SAME_PLANE_M:
        return False
    if thickness < strip.width - SAME_PLANE_M:
        leftward_error = 0.5j * sum(face_offsets) * strip.direction
        strip.ends = [end - leftward_error for end in strip.ends]
        strip.width = thickness
    return True


def _main_face_offset(offsets: Floats, areas: Floats) -> float:
    """Group the triangles of one side into planes, and return the outward offset of the outermost large plane."""
    order = np.argsort(offsets)
    starts_plane = np.diff(offsets[order], prepend=-np.inf) > SAME_PLANE_M
    plane_numbers = np.cumsum(starts_plane) - 1
    plane_areas = np.bincount(plane_numbers, areas[order])
    large_planes = np.flatnonzero(plane_areas >= _MIN_MAIN_FACE_RATIO * plane_areas.max())
    outermost = order[plane_numbers == large_planes[-1]]
    return float(np.average(offsets[outermost], weights=areas[outermost]))


def _safe_cut_levels(solid: Solid, normal: Floats, level: float) -> list[float]:
    """Return the level, or one on each side of it if the solid has a face there and noise would decide the cut."""
    distances = abs(solid.corners @ normal - level).max(axis=1)
    if (distances < SAME_PLANE_M / 2).any():
        return [level - SAME_PLANE_M, level + SAME_PLANE_M]
    return [level]


def _elevation(matter: ElementSolids, strip: Strip, plan: Region) -> Region:
    """Return the vertical cut along the strip's centre line, in (distance from its start, z).

    A leaf that lies beside the centre line is cut just under its nearer face.
    """
    frame, start, middle = _elevation_frame(strip)
    right_face = middle + strip.width / 2
    left_face = middle - strip.width / 2
    cuts = []
    for solid in matter.solids:
        left, right = solid.extent_along(frame[2])
        if left < right_face - SAME_PLANE_M and right > left_face + SAME_PLANE_M:
            inset = min(2 * SAME_PLANE_M, (right - left) / 2)
            nearest = min(max(middle, left + inset), right - inset)
            cuts += [solid.cut(frame, level) for level in _safe_cut_levels(solid, frame[2], nearest)]
    before = _mitre_allowance(strip, 0, plan)
    after = _mitre_allowance(strip, 1, plan)
    window = shapely.box(-before, matter.bulk.bottom - 1, strip.length + after, matter.bulk.top + 1)
    return intersection(translate_x(union(cuts), -start), window)


def _mitre_allowance(strip: Strip, side: int, plan: Region) -> float:
    """Return how far past an end the wall may go on in a mitre or a tongue, m.

    It is zero at a junction, and where a thicker wall follows.
    """
    if strip.joined[side]:
        return 0.0
    end = strip.ends[side]
    onward = strip.direction * (1 if side else -1)
    allowance = _MAX_MITRE_LENGTH_TO_THICKNESS * strip.width
    extension = Strip([end + onward * SAME_PLANE_M, end + onward * allowance], strip.width)
    filled = extension.rectangle(width_factor=0.98) & plan
    return allowance if filled.area < _MAX_MITRE_AREA_RATIO * allowance * strip.width else 0.0


def _subtract_openings(matter: ElementSolids, strip: Strip, elevation: Region) -> Region:
    """Return the elevation less the openings that pass through the wall's middle plane."""
    if not matter.openings:
        return elevation
    frame, start, middle = _elevation_frame(strip)
    openings = Solid.concatenate(matter.openings)
    cuts = [openings.cut(frame, level) for level in _safe_cut_levels(openings, frame[2], middle)]
    holes = reduce(intersection, cuts)
    return difference(elevation, translate_x(holes, -start))


def _split_into_legs(strip: Strip, elevation: Region) -> list[WallShape]:
    """Return a leg for each continuous stretch of the elevation, since an opening of full height leaves two."""
    stretches: list[list[shapely.Polygon]] = []
    reached = -np.inf
    for polygon in sorted(polygons_of(elevation), key=lambda polygon: polygon.bounds[0]):
        first, _, last, _ = polygon.bounds
        if first > reached + SAME_PLANE_M:
            stretches.append([])
        stretches[-1].append(polygon)
        reached = max(reached, last)
    legs = []
    for stretch in stretches:
        face = region_of(stretch)
        first, _, last, _ = face.bounds
        if last - first > 2 * SAME_PLANE_M and last > 0 and first < strip.length:
            start = strip.ends[0] + first * strip.direction
            end = strip.ends[0] + last * strip.direction
            if first:
                face = translate_x(face, -first)
            leg = WallShape(
                start=(start.real, start.imag),
                end=(end.real, end.imag),
                thickness=strip.width,
                face=face,
                volume=face.area * strip.width,
            )
            legs.append(leg)
    return legs
