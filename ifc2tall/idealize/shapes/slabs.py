"""Measures an element as flat or pitched plates."""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ifc2tall.common.geometry import Floats, Region
from ifc2tall.idealize.shapes.blocks import EXACT
from ifc2tall.idealize.shapes.kinds import SlabShape
from ifc2tall.idealize.shapes.matter import Matter, matter_of
from ifc2tall.idealize.shapes.regions import common, less, tightest_rectangle, united
from ifc2tall.idealize.shapes.solid import PARALLEL, PLAN, Solid, cut_all, frame_across, to_plan
from ifc2tall.model.source.physical import Element

STEEPEST = math.radians(75)
LAYER_GAP = 0.12  # the widest between the layers of one slab
MINOR = 0.25  # of a plate's area: a rib, kerb or recess that is smaller does not make a plate of its own
WIDEST_PLANK = 1.3
_HAIR = 1e-3


@dataclass(slots=True)
class _Face:
    level: float  # along the normal
    region: Region


def slab_shapes(element: Element) -> list[SlabShape]:
    """The element's plates, which share its volume; none if it is not plate-like."""
    matter = matter_of(element)
    if not matter.bulk.volume:
        return []
    plates = [plate for plate in _plates(matter) if _is_plate(element, plate)]
    if sum(plate.volume for plate in plates) < 0.3 * matter.bulk.volume or not _cover(matter, plates):
        plates = [plate for plate in _mean_plate(matter) if _is_plate(element, plate)]
    nominal = sum(plate.volume for plate in plates)
    return [replace(plate, volume=plate.volume * matter.bulk.volume / nominal) for plate in plates]


def _is_plate(element: Element, plate: SlabShape) -> bool:
    if not plate.volume > 0:
        return False
    if element.family == "slab" and plate.slope < PARALLEL:  # a narrow infill is still floor
        return plate.outline.area >= plate.thickness**2
    width = tightest_rectangle(shapely.get_coordinates(plate.outline))[2]
    return width >= (1.0 if element.family == "slab" else 1.99) * plate.thickness * math.cos(plate.slope)


def _cover(matter: Matter, plates: list[SlabShape]) -> bool:
    """Whether the plates account for the plan, of which the faces that slope apart are missing."""
    area = sum(plate.outline.area for plate in plates)
    if matter.block or area > 0.97 * matter.bulk.hull.area:
        return True
    rims = sum(plate.outline.length * plate.thickness * math.sin(plate.slope) for plate in plates)
    return area + rims > 0.97 * _plan(matter).area


def _plan(matter: Matter) -> Region:
    holes = cut_all(matter.openings, PLAN, matter.bulk.centre[2])
    return less(united([solid.shadow(PLAN) for solid in matter.solids]), holes)


def _mean_plate(matter: Matter) -> list[SlabShape]:
    """One plate of the mean thickness, for a slab laid to falls, a shell or a flight of steps."""
    whole, bulk = matter.whole, matter.bulk
    slopes = np.arccos(np.minimum(abs(whole.normals[:, 2]), 1.0))
    weights = abs(whole.faces[:, 2])
    if not weights.any():
        return []
    slope, outline = float(weights @ slopes / weights.sum()), _plan(matter)
    if slope > STEEPEST or not outline.area or (whole.box[0][2, 2] ** 2 < math.cos(STEEPEST) ** 2):
        return []
    thickness = bulk.volume * math.cos(slope) / outline.area
    return [SlabShape(outline, bulk.bottom, bulk.top, thickness, slope, bulk.volume)]


def _plates(matter: Matter) -> list[SlabShape]:
    block = matter.block
    is_box = block and not block.profile and max(abs(axis[2]) for axis in block.axes) > 1 - EXACT
    if is_box or _is_plank(matter):
        top = _Face(matter.bulk.top, matter.bulk.hull)
        return _shape(matter, PLAN, top, matter.bulk.top - matter.bulk.bottom)
    plates = []
    for normal in matter.whole.main_normals:
        if abs(normal[2]) > math.cos(STEEPEST):
            frame = PLAN if abs(normal[2]) > 1 - EXACT else frame_across(normal * np.sign(normal[2]))
            for top, bottom in _paired(*_outer_faces(matter, frame)):
                plates += _shape(matter, frame, top, top.level - bottom)
    return plates


def _is_plank(matter: Matter) -> bool:
    """A level hollow-core unit. Floors have them by the thousand, so their cores are not traced."""
    bulk = matter.bulk
    depth = bulk.top - bulk.bottom
    if bulk.size[1] > WIDEST_PLANK or depth > 0.6 or bulk.volume > 0.85 * depth * bulk.hull.area:
        return False
    heights, upwards = matter.whole.corners[:, :, 2], abs(matter.whole.faces[:, 2])
    flush = (upwards[abs(heights - level).max(axis=1) < _HAIR].sum() for level in (bulk.bottom, bulk.top))
    return bool(min(flush) > 0.85 * bulk.hull.area)


def _faces(whole: Solid, frame: Floats, sign: int) -> list[_Face]:
    """The faces that look along the frame's normal, or against it, from the highest down."""
    numbers = np.flatnonzero(sign * whole.normals @ frame[2] > 1 - PARALLEL**2 / 2)
    levels = whole.corners[numbers].mean(axis=1) @ frame[2]
    order = np.argsort(-levels)
    planes = np.split(order, np.flatnonzero(np.diff(levels[order]) < -_HAIR) + 1) if len(order) else []
    return [
        _Face(float(np.average(levels[own], weights=whole.areas[numbers[own]])), whole.shadow(frame, numbers[own]))
        for own in planes
    ]


def _outer_faces(matter: Matter, frame: Floats) -> tuple[list[_Face], list[_Face]]:
    """The tops and the soffits, without those between layers and round hollow cores."""
    tops, soffits = _faces(matter.whole, frame, 1), _faces(matter.whole, frame, -1)
    if len(tops) < 2 or len(soffits) < 2:
        return tops, soffits
    span = tops[0].level - soffits[-1].level
    gap = span if span < 0.6 else LAYER_GAP

    def open_part(face: _Face, others: list[_Face], sign: int) -> _Face:
        covers = [other.region for other in others if -_HAIR < sign * (other.level - face.level) < gap]
        return _Face(face.level, less(face.region, united(covers)))

    return [open_part(top, soffits, 1) for top in tops], [open_part(soffit, tops, -1) for soffit in soffits]


def _paired(tops: list[_Face], soffits: list[_Face]) -> list[tuple[_Face, float]]:
    """Each top with the level of the soffit that prevails under it."""
    plates: list[tuple[_Face, float]] = []
    for top in sorted(tops, key=lambda top: -top.region.area):
        left, under = top.region, []
        for soffit in soffits:
            if soffit.level < top.level - _HAIR and left.intersects(soffit.region):
                under.append((common(left, soffit.region).area, soffit.level))
                left = less(left, soffit.region)
        total = sum(area for area, _ in under)
        if total <= 0.3 * top.region.area:
            continue
        # The thinnest part that has a fair share is the plate; ribs and drop panels lie deeper.
        bottom = next((level for area, level in under if area > 0.35 * total), max(under)[1])
        for main, main_bottom in plates:
            minor = top.region.area < MINOR * main.region.area and main.region.distance(top.region) < LAYER_GAP
            if minor and bottom < main_bottom + _HAIR and top.level > main_bottom + _HAIR:
                main.region = united([main.region, top.region], 2 * _HAIR)
                break
        else:
            plates.append((_Face(top.level, top.region), bottom))
    return plates


def _shape(matter: Matter, frame: Floats, top: _Face, thickness: float) -> list[SlabShape]:
    outline = to_plan(top.region, frame, top.level)
    if matter.openings:
        middle = top.level - thickness / 2
        holes = Solid.of(matter.openings)
        # The coffers of a waffle slab pass the middle, and stop under its top.
        through = common(holes.cut(frame, middle - 1e-5), holes.cut(frame, top.level - min(0.03, thickness / 4)))
        outline = less(outline, to_plan(through, frame, middle))
    if outline.is_empty:
        return []
    cosine = float(frame[2, 2])
    heights = shapely.get_coordinates(top.region) @ frame[:2, 2] + top.level * cosine
    bottom = max(float(heights.min()) - thickness / cosine, matter.bulk.bottom)
    volume = outline.area / cosine * thickness
    return [SlabShape(outline, bottom, float(heights.max()), thickness, math.acos(min(cosine, 1.0)), volume)]
