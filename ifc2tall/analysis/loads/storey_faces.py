"""The face that each storey turns to the wind: it is as wide as the floor over it."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifc2tall.common.geometry import Floats, Region
from ifc2tall.model.building_arrays import BuildingArrays

GROUND = -1  # in place of a floor's number
TOUCHING_M = 0.023  # floors that are nearer than this touch in plan, or are at one level


@dataclass(frozen=True, slots=True)
class StoreyFace:
    """Upright rectangles that reach from one floor, or from the ground, to another floor."""

    under: int
    over: int
    stretches: list[tuple[float, float]]  # where each starts and ends across the wind, in m


def floor_level(arrays: BuildingArrays, floor: int) -> float:
    """Return the elevation of a floor, or that of the base for GROUND."""
    return arrays.base if floor == GROUND else float(arrays.elevations[floor])


def storey_faces(arrays: BuildingArrays, across: Floats) -> list[StoreyFace]:
    """Return the faces under all floors, seen at right angles to the unit vector `across`.

    Each floor has two. The first reaches down to the next floor. The second is what that floor does not cover, as
    beside a mezzanine, and reaches to the one after it.
    """
    outlines = np.array([floor.outline for floor in arrays.building.floors], dtype=object)
    shadows = [_shadow(outline, across) for outline in outlines]
    tree = shapely.STRtree(shapely.convex_hull(outlines))
    faces = []
    for floor, shadow in enumerate(shadows):
        overlapping = np.sort(tree.query(outlines[floor], "dwithin", TOUCHING_M)).tolist()
        lower = [other for other in overlapping if arrays.elevations[other] < arrays.elevations[floor] - TOUCHING_M]
        first = lower[-1] if lower else GROUND
        second = lower[-2] if len(lower) > 1 else GROUND
        covered = shadow if first == GROUND else shadow.intersection(shadows[first])
        faces.append(StoreyFace(first, floor, _stretches(covered)))
        faces.append(StoreyFace(second, floor, _stretches(shadow.difference(covered))))
    return faces


def _shadow(outline: Region, across: Floats) -> BaseGeometry:
    """Return the projection of an outline across the wind, as strips of unit height that can be intersected."""
    projections = [shapely.get_coordinates(part) @ across for part in shapely.get_parts(outline) if not part.is_empty]
    return shapely.union_all([shapely.box(part.min(), 0, part.max(), 1) for part in projections])


def _stretches(shadow: BaseGeometry) -> list[tuple[float, float]]:
    """Return where each strip of a shadow starts and ends."""
    return [(strip.bounds[0], strip.bounds[2]) for strip in shapely.get_parts(shadow) if strip.area > 0]
