"""Divide the elevation of one storey of a wall into piers, which stand from floor to floor, and openings."""

from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np
import shapely

from ifc2tall.common.geometry import Region
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M

# A lower or a narrower opening is a joint between elements.
MIN_OPENING_HEIGHT_M = 0.1
MIN_OPENING_WIDTH_M = 0.2
# An opening within this width, and this share of the storey's height, is a duct and does not divide a pier.
MAX_DUCT_WIDTH_M = 1.0
MAX_DUCT_HEIGHT_SHARE = 0.3
MAX_FOOT_GAP_SHARE = 0.4  # of a very low storey's height: a wall that starts higher does not stand on the floor
MIN_LINTEL_DEPTH_M = 0.05
MAX_SLAB_THICKNESS_M = 0.35  # a deeper gap between a wall and the floor above holds a beam


@dataclass(frozen=True, slots=True)
class WallSegment:
    """A length of wall in one storey: a pier, or an opening with what is left above and below it. Lengths are in m."""

    start: float  # along the wall
    end: float
    area: float  # of the solid part of the face, in m²
    opening_height: float = 0.0  # zero in a pier
    lintel_depth: float = 0.0  # from the opening's head to the floor above
    sill_height: float = 0.0  # from the floor below to the opening

    @property
    def is_pier(self) -> bool:
        """Whether it is solid from floor to floor."""
        return self.opening_height == 0.0


def divide_face(face: Region, bottom: float, top: float, top_gap: float) -> list[WallSegment]:
    """Return the piers and openings of a wall between two levels, in order along it.

    Args:
        face: The wall's elevation, less its openings, as (distance along it, z).
        bottom: The elevation of the floor below.
        top: The elevation of the floor above.
        top_gap: How far a pier may stop short of `top`, as under a slab or beam.
    """
    distances = shapely.get_coordinates(face)[:, 0]
    breaks = np.unique(np.round(distances, 6)).tolist()
    slices = [_measure_slice(face, start, end, bottom, top, top_gap) for start, end in pairwise(breaks)]
    segments = _merge_similar(slices)
    for index in range(1, len(segments) - 1):
        before, segment, after = segments[index - 1 : index + 2]
        if before.is_pier and after.is_pier and _is_negligible(segment, top - bottom):
            segments[index] = replace(segment, opening_height=0.0, lintel_depth=0.0, sill_height=0.0)
    return _merge_similar(segments)


def _is_negligible(opening: WallSegment, storey_height: float) -> bool:
    """Return whether an opening is only a slot or a duct."""
    width = opening.end - opening.start
    is_duct = width <= MAX_DUCT_WIDTH_M and opening.opening_height <= MAX_DUCT_HEIGHT_SHARE * storey_height
    return is_duct or width < MIN_OPENING_WIDTH_M


def _measure_slice(face: Region, start: float, end: float, bottom: float, top: float, top_gap: float) -> WallSegment:
    """Measure a length of the face that holds no vertex, by a vertical line through its middle."""
    middle = (start + end) / 2
    vertical = shapely.LineString([(middle, bottom), (middle, top)])
    cuts = shapely.get_parts(face.intersection(vertical))
    solids = sorted((cut.bounds[1], cut.bounds[3]) for cut in cuts if cut.length > 1e-6)
    if not solids:
        return WallSegment(start, end, area=0.0, opening_height=top - bottom)
    area = (end - start) * sum(high - low for low, high in solids)

    foot = solids[0][0]
    head = solids[-1][1]
    voids = []
    max_foot_gap = min(LEVEL_TOLERANCE_M, MAX_FOOT_GAP_SHARE * (top - bottom))
    if foot > bottom + max_foot_gap + 1e-6:
        voids.append((bottom, foot))
    for (_, low), (high, _) in pairwise(solids):
        if high - low > MIN_OPENING_HEIGHT_M:
            voids.append((low, high))
    if head < top - top_gap:
        voids.append((head, top))
    if not voids:
        return WallSegment(start, end, area)

    opening_foot = voids[0][0]
    opening_head = voids[-1][1]
    # A slab on the lintel works with it; a beam on it is a member of its own.
    lintel_top = top if top - head < MAX_SLAB_THICKNESS_M else head
    has_lintel = head - opening_head > MIN_LINTEL_DEPTH_M
    return WallSegment(
        start,
        end,
        area,
        opening_height=sum(high - low for low, high in voids),
        lintel_depth=lintel_top - opening_head if has_lintel else 0.0,
        sill_height=opening_foot - bottom,
    )


def _merge_similar(segments: list[WallSegment]) -> list[WallSegment]:
    """Merge neighbours that are all piers, all openings with a lintel, or all openings without one."""
    merged = []
    for _, group in groupby(segments, key=lambda segment: (segment.is_pier, segment.lintel_depth > 0)):
        run = list(group)
        whole = WallSegment(
            start=run[0].start,
            end=run[-1].end,
            area=sum(segment.area for segment in run),
            opening_height=max(segment.opening_height for segment in run),
            lintel_depth=min(segment.lintel_depth for segment in run),
            sill_height=min(segment.sill_height for segment in run),
        )
        merged.append(whole)
    return merged
