"""Measure an element as flat or pitched plates.

Each top face is paired with the soffit under it. If those plates do not account for the element, it becomes one
plate of its mean thickness.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ifc2tall.common.geometry import Floats, Region
from ifc2tall.idealize.shapes.blocks import ZERO_COSINE
from ifc2tall.idealize.shapes.kinds import SlabShape
from ifc2tall.idealize.shapes.matter import ElementSolids, element_solids
from ifc2tall.idealize.shapes.regions import difference, intersection, tightest_rectangle, union
from ifc2tall.idealize.shapes.solid import (
    PARALLEL_COSINE,
    PARALLEL_RAD,
    PLAN,
    SAME_PLANE_M,
    Solid,
    cut_all,
    frame_from_normal,
    to_plan,
)
from ifc2tall.model.source.physical import Element

_MAX_SLOPE_RAD = math.radians(75.3)  # anything steeper is a wall
_MIN_WIDTH_TO_THICKNESS = 1.99  # of a plate that is not called a slab: 2, less round-off
_MIN_INFILL_TO_THICKNESS = 0.99  # of one that is: 1, less round-off

# The plates found from the faces must account for these parts of the element.
_MIN_VOLUME_RATIO = 0.3
_MIN_PLAN_AREA_RATIO = 0.97

_MAX_LAYER_GAP_M = 0.123  # between the layers of one slab
_MAX_HOLLOW_SLAB_DEPTH_M = 0.597  # within this depth, every void is a core of one slab
_MAX_PLANK_WIDTH_M = 1.307  # hollow-core units are made about 1.2 m wide
_MAX_PLANK_SOLID_RATIO = 0.85  # of its envelope's volume
_MIN_PLANK_FACE_RATIO = 0.85  # of its plan, that its top and its soffit each cover

_MIN_SOFFIT_RATIO = 0.3  # of a top face, that must have a soffit under it
_MIN_PLATE_SOFFIT_RATIO = 0.35  # of all that soffit: a smaller part does not set the thickness
_MAX_MINOR_AREA_RATIO = 0.247  # of a plate's area: a smaller rib, kerb or recess is no plate of its own
_MIN_TOPPING_M = 0.0293  # an opening that stops further under the top than this is a coffer


@dataclass(slots=True)
class _PlaneFace:
    """A top or a soffit, in a frame whose normal points upwards."""

    level: float  # along the normal, m
    region: Region


def slab_shapes(element: Element) -> list[SlabShape]:
    """Return the element's plates, whose volumes add up to its own. The list is empty if it is not plate-like."""
    matter = element_solids(element)
    volume = matter.bulk.volume
    if not volume:
        return []
    plates = [plate for plate in _plates_between_faces(matter) if _has_plate_proportions(element, plate)]
    plates_volume = sum(plate.volume for plate in plates)
    if plates_volume < _MIN_VOLUME_RATIO * volume or not _cover_the_plan(matter, plates):
        plates = [plate for plate in _mean_plate(matter) if _has_plate_proportions(element, plate)]
        plates_volume = sum(plate.volume for plate in plates)
    return [replace(plate, volume=plate.volume * volume / plates_volume) for plate in plates]


def _has_plate_proportions(element: Element, plate: SlabShape) -> bool:
    """Return whether a plate is wide enough for its thickness. Less is asked of an element that is called a slab."""
    if not plate.volume > 0:
        return False
    is_slab = element.family == "slab"
    if is_slab and plate.slope < PARALLEL_RAD:  # a narrow infill is still floor
        return plate.outline.area >= _MIN_INFILL_TO_THICKNESS * plate.thickness**2
    _, _, width = tightest_rectangle(shapely.get_coordinates(plate.outline))
    min_ratio = _MIN_INFILL_TO_THICKNESS if is_slab else _MIN_WIDTH_TO_THICKNESS
    return width >= min_ratio * plate.thickness * math.cos(plate.slope)


def _cover_the_plan(matter: ElementSolids, plates: list[SlabShape]) -> bool:
    """Return whether the plates account for the element's plan. They miss any part whose faces are not parallel."""
    area = sum(plate.outline.area for plate in plates)
    if matter.block or area > _MIN_PLAN_AREA_RATIO * matter.bulk.hull.area:
        return True
    # The edges of a pitched plate show in plan too.
    edge_area = sum(plate.outline.length * plate.thickness * math.sin(plate.slope) for plate in plates)
    return area + edge_area > _MIN_PLAN_AREA_RATIO * _net_plan(matter).area


def _net_plan(matter: ElementSolids) -> Region:
    """Return the element's plan, less the openings at the height of its centroid."""
    holes = cut_all(matter.openings, PLAN, matter.bulk.centre[2])
    gross_plan = union([solid.projection(PLAN) for solid in matter.solids])
    return difference(gross_plan, holes)


def _mean_plate(matter: ElementSolids) -> list[SlabShape]:
    """Return one plate of the mean thickness and slope, or none: for a slab laid to falls, a shell or a stair."""
    whole, bulk = matter.whole, matter.bulk
    slopes = np.arccos(np.minimum(abs(whole.normals[:, 2]), 1.0))
    plan_areas = abs(whole.area_vectors[:, 2])
    if not plan_areas.any():
        return []
    slope = float(plan_areas @ slopes / plan_areas.sum())
    outline = _net_plan(matter)
    if slope > _MAX_SLOPE_RAD or not outline.area:
        return []
    thinnest_axis = whole.box.axes[2]
    if thinnest_axis[2] ** 2 < math.cos(_MAX_SLOPE_RAD) ** 2:  # it stands on edge
        return []
    thickness = bulk.volume * math.cos(slope) / outline.area
    return [SlabShape(outline, bulk.bottom, bulk.top, thickness, slope, bulk.volume)]


def _plates_between_faces(matter: ElementSolids) -> list[SlabShape]:
    """Return a plate for each top face that has a parallel soffit."""
    bulk = matter.bulk
    if (matter.block and matter.block.is_upright_box) or _is_hollow_core_plank(matter):
        return _plate_under(matter, PLAN, _PlaneFace(bulk.top, bulk.hull), bulk.top - bulk.bottom)
    plates = []
    for normal in matter.whole.main_normals:
        slope_cosine = abs(normal[2])
        if slope_cosine > math.cos(_MAX_SLOPE_RAD):
            is_level = slope_cosine > 1 - ZERO_COSINE
            frame = PLAN if is_level else frame_from_normal(normal * np.sign(normal[2]))
            tops, soffits = _outer_faces(matter, frame)
            for top, soffit_level in _pair_faces(tops, soffits):
                plates += _plate_under(matter, frame, top, top.level - soffit_level)
    return plates


def _is_hollow_core_plank(matter: ElementSolids) -> bool:
    """Return whether it is a level hollow-core unit. Floors have thousands, so their cores are not traced."""
    bulk = matter.bulk
    depth = bulk.top - bulk.bottom
    if bulk.size[1] > _MAX_PLANK_WIDTH_M or depth > _MAX_HOLLOW_SLAB_DEPTH_M:
        return False
    if bulk.volume > _MAX_PLANK_SOLID_RATIO * depth * bulk.hull.area:
        return False
    heights = matter.whole.corners[:, :, 2]
    plan_areas = abs(matter.whole.area_vectors[:, 2])
    face_areas = []
    for level in (bulk.bottom, bulk.top):
        in_face = abs(heights - level).max(axis=1) < SAME_PLANE_M
        face_areas.append(plan_areas[in_face].sum())
    return bool(min(face_areas) > _MIN_PLANK_FACE_RATIO * bulk.hull.area)


def _plane_faces(whole: Solid, frame: Floats, sign: int) -> list[_PlaneFace]:
    """Return the faces that look along the frame's normal (sign 1) or against it (-1), from the highest down."""
    triangles = np.flatnonzero(sign * whole.normals @ frame[2] > PARALLEL_COSINE)
    if not len(triangles):
        return []
    levels = whole.corners[triangles].mean(axis=1) @ frame[2]
    order = np.argsort(-levels)
    steps = np.flatnonzero(np.diff(levels[order]) < -SAME_PLANE_M) + 1
    faces = []
    for coplanar in np.split(order, steps):
        level = np.average(levels[coplanar], weights=whole.areas[triangles[coplanar]])
        faces.append(_PlaneFace(float(level), whole.projection(frame, triangles[coplanar])))
    return faces


def _outer_faces(matter: ElementSolids, frame: Floats) -> tuple[list[_PlaneFace], list[_PlaneFace]]:
    """Return the tops and the soffits, without the faces between layers and round hollow cores."""
    tops = _plane_faces(matter.whole, frame, 1)
    soffits = _plane_faces(matter.whole, frame, -1)
    if len(tops) < 2 or len(soffits) < 2:
        return tops, soffits
    depth = tops[0].level - soffits[-1].level
    max_gap = depth if depth < _MAX_HOLLOW_SLAB_DEPTH_M else _MAX_LAYER_GAP_M
    outer_tops = [_exposed_part(top, soffits, 1, max_gap) for top in tops]
    outer_soffits = [_exposed_part(soffit, tops, -1, max_gap) for soffit in soffits]
    return outer_tops, outer_soffits


def _exposed_part(face: _PlaneFace, opposites: list[_PlaneFace], sign: int, max_gap: float) -> _PlaneFace:
    """Return a top (sign 1) or a soffit (-1), less what an opposite face covers within the gap."""
    covers = []
    for opposite in opposites:
        gap = sign * (opposite.level - face.level)
        if -SAME_PLANE_M < gap < max_gap:
            covers.append(opposite.region)
    return _PlaneFace(face.level, difference(face.region, union(covers)))


def _pair_faces(tops: list[_PlaneFace], soffits: list[_PlaneFace]) -> list[tuple[_PlaneFace, float]]:
    """Return each top with the level of its soffit. A minor top is merged into the plate beside it."""
    plates: list[tuple[_PlaneFace, float]] = []
    for top in sorted(tops, key=lambda top: -top.region.area):
        soffit_level = _prevailing_soffit(top, soffits)
        if soffit_level is None:
            continue
        for main_top, main_soffit_level in plates:
            is_minor = top.region.area < _MAX_MINOR_AREA_RATIO * main_top.region.area
            spans_main_soffit = soffit_level < main_soffit_level + SAME_PLANE_M < top.level
            if is_minor and spans_main_soffit and main_top.region.distance(top.region) < _MAX_LAYER_GAP_M:
                main_top.region = union([main_top.region, top.region], 2 * SAME_PLANE_M)
                break
        else:
            plates.append((_PlaneFace(top.level, top.region), soffit_level))
    return plates


def _prevailing_soffit(top: _PlaneFace, soffits: list[_PlaneFace]) -> float | None:
    """Return the level of the plate's soffit under a top, or None if too little of the top has one.

    It is the highest soffit with a fair share of the area, since ribs and drop panels lie deeper; or else the largest.
    """
    unmatched = top.region
    areas_and_levels = []
    for soffit in soffits:
        if soffit.level < top.level - SAME_PLANE_M and unmatched.intersects(soffit.region):
            areas_and_levels.append((intersection(unmatched, soffit.region).area, soffit.level))
            unmatched = difference(unmatched, soffit.region)
    total_area = sum(area for area, _ in areas_and_levels)
    if total_area <= _MIN_SOFFIT_RATIO * top.region.area:
        return None
    for area, level in areas_and_levels:
        if area > _MIN_PLATE_SOFFIT_RATIO * total_area:
            return level
    return max(areas_and_levels)[1]


def _plate_under(matter: ElementSolids, frame: Floats, top: _PlaneFace, thickness: float) -> list[SlabShape]:
    """Return the plate under a top face, less the openings that go through it; or none if they leave nothing."""
    outline = to_plan(top.region, frame, top.level)
    if matter.openings:
        middle = top.level - thickness / 2
        openings = Solid.concatenate(matter.openings)
        # The coffers of a waffle slab pass the middle, and stop under its top.
        at_middle = openings.cut(frame, middle - 1e-5)
        under_top = openings.cut(frame, top.level - min(_MIN_TOPPING_M, thickness / 4))
        holes = intersection(at_middle, under_top)
        outline = difference(outline, to_plan(holes, frame, middle))
    if outline.is_empty:
        return []
    slope_cosine = float(frame[2, 2])
    heights = shapely.get_coordinates(top.region) @ frame[:2, 2] + top.level * slope_cosine
    plate = SlabShape(
        outline=outline,
        bottom=max(float(heights.min()) - thickness / slope_cosine, matter.bulk.bottom),
        top=float(heights.max()),
        thickness=thickness,
        slope=math.acos(min(slope_cosine, 1.0)),
        volume=outline.area / slope_cosine * thickness,
    )
    return [plate]
