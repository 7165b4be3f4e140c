"""Divide the elevation of one storey of a wall into piers, which stand from floor to floor, and spandrels."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np
import shapely

from ifc2tall.common.geometry import Region
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M
from ifc2tall.idealize.walls.pieces import SAME_PLACE_M, Place

# A lower or a narrower opening is a joint between elements.
MIN_OPENING_HEIGHT_M = 0.107
MIN_OPENING_WIDTH_M = 0.193
# An opening within this width, and this share of the storey's height, is a duct and does not divide a pier.
MAX_DUCT_WIDTH_M = 1.007
MAX_DUCT_HEIGHT_SHARE = 0.307
MAX_FOOT_GAP_SHARE = 0.413  # of a very low storey's height: a wall that starts higher does not stand on the floor


@dataclass(frozen=True, slots=True)
class Patch:
    """A part of a wall's face. Its bottom and top hold over all its length. Lengths are in m."""

    place: Place | None  # None in a pier
    start: float  # along the wall
    end: float
    bottom: float
    top: float
    area: float  # of the face that it stands for, in m²


@dataclass(frozen=True, slots=True)
class _Slice:
    """An upright slice of a face that holds no vertex, with the patches in it from the lowest up."""

    start: float
    end: float
    patches: list[Patch]

    @property
    def is_pier(self) -> bool:
        """Whether it is solid from floor to floor."""
        return bool(self.patches) and self.patches[0].place is None


def divide_face(face: Region, bottom: float, top: float, top_gap: float) -> list[Patch]:
    """Return the piers and spandrels of a wall between two levels. Their areas add up to that of the face.

    Args:
        face: The wall's elevation, less its openings, as (distance along it, z).
        bottom: The elevation of the floor below.
        top: The elevation of the floor above.
        top_gap: How far a pier may stop short of `top`, as under a slab or beam.
    """
    max_foot = bottom + min(LEVEL_TOLERANCE_M, MAX_FOOT_GAP_SHARE * (top - bottom))
    slices = []
    for start, end, middle in _slice_limits(face):
        patches = [
            Patch(_place(low <= max_foot, high >= top - top_gap), start, end, low, high, solid_height * (end - start))
            for low, high, solid_height in _solids_at(face, middle, bottom, top)
        ]
        slices.append(_Slice(start, end, patches))
    slices = _fill_small_openings(slices, bottom, top)
    patches = _merge_along(slices)
    scale = face.area / (sum(patch.area for patch in patches) or 1.0)
    return [replace(patch, area=patch.area * scale) for patch in patches]


def _slice_limits(face: Region) -> list[tuple[float, float, float]]:
    """Return the start and end of each slice between the face's vertices, and a distance at which to measure it.

    Very narrow slices are errors of modelling, and are shared between their neighbours.
    """
    distances = np.unique(shapely.get_coordinates(face)[:, 0]).tolist()
    spans = [(start, end) for start, end in pairwise(distances) if end - start > SAME_PLACE_M]
    spans = spans or [(distances[0], distances[-1])]
    between = [(before[1] + after[0]) / 2 for before, after in pairwise(spans)]
    limits = pairwise([distances[0], *between, distances[-1]])
    return [(start, end, sum(span) / 2) for (start, end), span in zip(limits, spans, strict=True)]


def _solids_at(face: Region, distance: float, bottom: float, top: float) -> list[tuple[float, float, float]]:
    """Return the bottom, the top and the solid height of each stretch of an upright line that lies in the face.

    A stretch goes on across joints.
    """
    vertical = shapely.LineString([(distance, bottom), (distance, top)])
    cuts = shapely.get_parts(face.intersection(vertical))
    solids: list[tuple[float, float, float]] = []
    for low, high in sorted((cut.bounds[1], cut.bounds[3]) for cut in cuts if cut.length > SAME_PLACE_M):
        if solids and low - solids[-1][1] < MIN_OPENING_HEIGHT_M:
            foot, _, solid_height = solids.pop()
            solids.append((foot, high, solid_height + high - low))
        else:
            solids.append((low, high, high - low))
    return solids


def _place(is_on_floor: bool, reaches_top: bool) -> Place | None:
    """Return the place of a spandrel that reaches these floors, or None if it reaches both and so is a pier."""
    if is_on_floor:
        return None if reaches_top else Place.SILL
    return Place.LINTEL if reaches_top else Place.TRANSOM


def _fill_small_openings(slices: list[_Slice], bottom: float, top: float) -> list[_Slice]:
    """Return the slices, with a pier in place of each slot or duct between two piers."""
    runs = [list(run) for _, run in groupby(slices, key=lambda piece: piece.is_pier)]
    filled = []
    for index, run in enumerate(runs):
        is_between_piers = 0 < index < len(runs) - 1 and not run[0].is_pier
        if is_between_piers and _is_negligible(run, runs[index - 1][-1].patches[0], top - bottom):
            start, end = run[0].start, run[-1].end
            area = sum(patch.area for piece in run for patch in piece.patches)
            filled.append(_Slice(start, end, [Patch(None, start, end, bottom, top, area)]))
        else:
            filled += run
    return filled


def _is_negligible(opening: list[_Slice], pier: Patch, storey_height: float) -> bool:
    """Return whether an opening beside a pier is only a slot or a duct."""
    width = opening[-1].end - opening[0].start
    least_solid = min(sum(patch.top - patch.bottom for patch in piece.patches) for piece in opening)
    height = pier.top - pier.bottom - least_solid
    is_duct = width <= MAX_DUCT_WIDTH_M and height <= MAX_DUCT_HEIGHT_SHARE * storey_height
    return is_duct or width < MIN_OPENING_WIDTH_M


def _merge_along(slices: list[_Slice]) -> list[Patch]:
    """Merge the patches that continue each other from slice to slice. Each keeps the height that all its parts have."""
    merged: list[Patch] = []
    reaching: list[int] = []  # the indices of those that reach the end of the last slice
    for piece in slices:
        continued = []
        for patch in piece.patches:
            index = next(_continued_by(patch, merged, reaching), None)
            if index is None:
                continued.append(len(merged))
                merged.append(patch)
                continue
            before = merged[index]
            bottom = max(before.bottom, patch.bottom)
            top = min(before.top, patch.top)
            merged[index] = Patch(patch.place, before.start, patch.end, bottom, top, before.area + patch.area)
            reaching.remove(index)
            continued.append(index)
        reaching = continued
    return merged


def _continued_by(patch: Patch, merged: list[Patch], reaching: list[int]) -> Iterator[int]:
    """Yield the indices of the merged patches that a patch continues: of its place, and at a height that it shares."""
    for index in reaching:
        before = merged[index]
        shared_height = min(before.top, patch.top) - max(before.bottom, patch.bottom)
        if before.place is patch.place and (patch.place is None or shared_height > SAME_PLACE_M):
            yield index
