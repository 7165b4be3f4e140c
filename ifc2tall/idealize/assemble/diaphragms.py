"""Rigid floors: which parts of a deck move as one, which joints go with them, and what they are called."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from operator import itemgetter

import numpy as np
import shapely

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.geometry import Floats, Ints, Region
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.levels.decks import Deck
from ifc2tall.idealize.parts import SlabPart
from ifc2tall.model.source.physical import StoreyLabel

MARGIN = 1.0  # joints this near a floor's outline are on it
SPAN = 3.0  # large slabs further apart than this are separate floors, even if beams join them
LABEL_REACH = 1.0


@dataclass(eq=False)
class Diaphragm:
    level: float
    outline: Region
    plates: list[SlabPart]
    joints: list[int]


def find_diaphragms(decks: list[Deck], skeleton: Skeleton, supported: Collection[int]) -> list[Diaphragm]:
    """Lowest first. A supported joint is on the ground, and so on no floor."""
    by_level: dict[float, list[Diaphragm]] = defaultdict(list)
    for deck in decks:
        if deck.is_floor:
            by_level[deck.level] += _diaphragms(deck)
    places = float_rows(skeleton.places, 3)
    free = np.flatnonzero(~skeleton.marked([*supported, *skeleton.clear]))
    joints_at: dict[float, list[int]] = defaultdict(list)
    heights, height_of = np.unique(places[free, 2], return_inverse=True)
    levels = [round(z, 5) for z in heights.tolist()]
    for joint, height in zip(free.tolist(), height_of.tolist(), strict=True):
        joints_at[levels[height]].append(joint)
    for level, here in by_level.items():
        joints = np.array(joints_at[round(level, 5)], dtype=np.int64)
        nearest = _nearest([floor.outline for floor in here], places[joints, :2])
        for joint, number in zip(joints.tolist(), nearest.tolist(), strict=True):
            if number < len(here):
                here[number].joints.append(joint)
    return [floor for level in sorted(by_level) for floor in by_level[level]]


def _nearest(outlines: list[Region], points: Floats) -> Ints:
    """For each point, the first of the outlines that are nearest. One past the last if none is within the margin."""
    nearest = np.where(shapely.intersects_xy(outlines[0], points), 0, len(outlines))  # which is quick, and usual
    if len(rest := np.flatnonzero(nearest)):
        (i, j), distances = shapely.STRtree(outlines).query_nearest(shapely.points(points[rest]), return_distance=True)
        np.minimum.at(nearest, rest[i[distances <= MARGIN]], j[distances <= MARGIN])
    return nearest


def _diaphragms(deck: Deck) -> list[Diaphragm]:
    if not deck.plates:
        return [Diaphragm(deck.level, deck.footprint, [], [])]
    islands = plan.polygons(plan.filled([deck.slab], SPAN))
    largest = max((island.area for island in islands), default=0.0)
    islands = [island for island in islands if island.area > max(0.15 * largest, 40.0)]
    if len(islands) < 2:
        # Open bays go with the slab, unless it is only a mezzanine in a hall of beams.
        is_most = deck.slab.area > 0.4 * deck.footprint.area
        return [
            Diaphragm(deck.level, deck.footprint if is_most else plan.region(deck.slab.convex_hull), deck.plates, [])
        ]
    floors = [Diaphragm(deck.level, island, [], []) for island in islands]
    for plate in deck.plates:
        floors[int(np.argmin(shapely.distance(islands, plate.footprint)))].plates.append(plate)
    return floors


def floor_names(levels: list[float], storeys: Sequence[StoreyLabel]) -> list[str]:
    """The name of the nearest storey, if one is near. No two floors share a name."""
    names: list[str] = []
    seen: dict[str, int] = defaultdict(int)
    for level in levels:
        near = [
            (round(gap, 3), s.name) for s in storeys if (gap := abs(s.elevation - level)) < 2 * LABEL_REACH and s.name
        ]
        distance, name = min(near, key=itemgetter(0), default=(math.inf, ""))
        name = name if distance <= LABEL_REACH else f"Floor at {level:.2f} m"
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return names
