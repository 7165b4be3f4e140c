"""What is known of the ground while it is being found from below: where it is shown, and where there is air.

A column or wall that stands on the ground shows the ground at its foot. A storey higher, the space that such walls
enclose and the bays between such columns are air. Beside them the ground may rise again, as it does round a basement.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifc2tall.common.geometry import Region
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.levels.outlines import is_broad, mean_width
from ifc2tall.idealize.parts import Footing, LinearPart, SlabPart, Wall
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M

HEADROOM_M = 1.93  # a lower space is a crawl space or is filled, and no storey
STEP_M = 1.27  # foundations differ in depth by this much for no special reason
MAX_SOIL_SLOPE = 1.03  # rise over run
MAX_CANTILEVER_M = 4.13  # a foot further than this from the storey below does not stand on a cantilever of it
MAX_TERRACE_GAP_M = 8.3  # the ground keeps its level this far from where it is shown

MIN_FILL_DEPTH_M = 1.07  # a deeper gap over a broad slab is air
MIN_CLEAR_SHARE = 0.13  # of a foot: a smaller part beyond the storey below is an overhang

MAX_DOORWAY_M = 1.53  # walls with such gaps between them still enclose a room
MAX_BLIND_OPENING_SHARE = 0.043  # of the face of a basement's walls
MIN_WALLED_SHARE = 0.83  # of a storey's plan, for it to be walled in
DATUM_REACH_M = 1.53  # most models have their ground floor within this of z = 0


class Foot(NamedTuple):
    """The foot of a column, brace or wall that stands on the ground."""

    part: LinearPart | Wall
    footprint: Region
    level: float


@dataclass(frozen=True, eq=False)
class Storey:
    """The space over the feet that are a storey or more below some elevation.

    Attributes:
        rooms: What their walls enclose in plan.
        air: The rooms, and the bays between the other columns and walls.
        is_walled: Whether the rooms are nearly all of it.
        is_blind: Whether its walls are moreover of concrete and have next to no openings.
    """

    feet: list[Foot]
    rooms: BaseGeometry
    air: BaseGeometry
    is_walled: bool
    is_blind: bool

    @property
    def top(self) -> float:
        """The elevation at which the highest of its columns and walls ends."""
        return max(foot.part.top for foot in self.feet)


class Terrain:
    """The feet and foundations found so far, and what follows from them for the places above."""

    def __init__(self, slabs: list[SlabPart | Footing], lowest: float, highest: float) -> None:
        """Start with no ground at all, for a model with these slabs and footings between these elevations."""
        self._broad_slabs = [slab for slab in slabs if is_broad(slab)]
        self._slab_tree = shapely.STRtree([slab.footprint for slab in self._broad_slabs])
        self._lowest = lowest
        self.has_datum = lowest < DATUM_REACH_M and highest > HEADROOM_M  # whether z = 0 may be the ground floor
        self.starts_at_datum = abs(lowest) < DATUM_REACH_M  # whether the model has no storey under z = 0
        self._feet: list[Foot] = []
        self._loaded: set[LinearPart | Wall] = set()
        self._seat_levels: list[float] = []
        self._seat_footprints: list[Region] = []
        self._storeys: dict[bytes, Storey] = {}
        self._foot_levels = np.empty(0)

    def add_seat(self, footprint: Region, level: float) -> None:
        """Record that the ground is at this level there."""
        self._seat_footprints.append(footprint)
        self._seat_levels.append(level)

    def add_foot(self, foot: Foot, *, is_loaded: bool) -> None:
        """Record a foot. Only a column, or a wall with a load at its head, has open bays beside it."""
        self.add_seat(foot.footprint, foot.level)
        if is_loaded:
            self._loaded.add(foot.part)
        self._feet.append(foot)
        self._foot_levels = np.append(self._foot_levels, foot.level)

    def storey_under(self, z: float) -> Storey:
        """Return the space over the feet that lie at least a storey's headroom under an elevation."""
        indices = np.flatnonzero(self._foot_levels < z - HEADROOM_M)
        key = indices.tobytes()
        if key not in self._storeys:
            self._storeys[key] = _make_storey([self._feet[index] for index in indices], self._loaded)
        return self._storeys[key]

    def over_slabs(self, footprint: Region, bottom: float, gap: float = MIN_FILL_DEPTH_M) -> BaseGeometry:
        """Return the part of a footprint that lies over a broad slab, with more than this gap between them."""
        slabs = [self._broad_slabs[index] for index in self._slab_tree.query(footprint, "intersects")]
        lower = [slab.footprint for slab in slabs if slab.top < bottom - gap]
        if any(outline.covers(footprint) for outline in lower):
            return footprint
        return footprint.intersection(shapely.union_all(lower)) if lower else shapely.Polygon()

    def clear_of_air(self, footprint: Region, z: float, margin: float) -> Region | None:
        """Return the part of a foot that is further than a margin from the air at its level, unless that is slight."""
        air = self.storey_under(z).air
        if not air.dwithin(footprint, margin):
            return footprint
        if air.covers(footprint):
            return None
        clear = plan.region(footprint.difference(air.buffer(margin, join_style="mitre")))
        return clear if clear.area > MIN_CLEAR_SHARE * footprint.area else None

    def is_under_datum(self, z: float) -> bool:
        """Return whether an elevation is not above z = 0, in a model that has a storey under that."""
        return self.has_datum and self._lowest < -DATUM_REACH_M and z < DATUM_REACH_M

    def is_level_with(self, footprint: BaseGeometry, z: float, rise: float = HEADROOM_M) -> bool:
        """Return whether the ground is shown nearby, at most `rise` under an elevation, and with no air between."""
        levels = np.array(self._seat_levels)
        indices = np.flatnonzero((levels > z - rise) & (levels < z + HEADROOM_M))
        seats = np.fromiter((self._seat_footprints[index] for index in indices), object)
        seats = seats[shapely.dwithin(seats, footprint, MAX_TERRACE_GAP_M)]
        sight_lines = shapely.shortest_line(seats, footprint)
        lengths_in_air = shapely.length(shapely.intersection(sight_lines, self.storey_under(z).air))
        return bool(np.any(lengths_in_air < LEVEL_TOLERANCE_M))

    def is_distant(self, footprint: BaseGeometry, z: float) -> bool:
        """Return whether some of a footprint is out of reach of the storey below, where soil could rise so high."""
        storey = self.storey_under(z)
        corners = np.asarray(shapely.points(shapely.get_coordinates(footprint)))
        distances = np.nan_to_num(shapely.distance(corners, storey.air), nan=np.inf)  # there may be no air
        if distances.max() < MAX_CANTILEVER_M or not self._seat_levels:
            return False
        far_corner = corners[distances.argmax()]
        runs = shapely.distance(self._seat_footprints, far_corner)
        rises = z - np.array(self._seat_levels)
        return bool(np.any((rises < STEP_M + MAX_SOIL_SLOPE * runs) & (runs < runs.min() + MAX_CANTILEVER_M)))


def _make_storey(feet: list[Foot], loaded: set[LinearPart | Wall]) -> Storey:
    """Return the space over these feet, of which the loaded ones have bays between them."""
    walls = [foot.part for foot in feet if isinstance(foot.part, Wall)]
    rooms: BaseGeometry = shapely.Polygon()
    if walls:
        enclosures = plan.polygons(plan.fill_gaps([foot.footprint for foot in feet], MAX_DOORWAY_M))
        rooms = shapely.union_all([room for room in enclosures if mean_width(room) > LEVEL_TOLERANCE_M])
    footprints = np.fromiter((foot.footprint for foot in feet if foot.part in loaded), object)
    is_enclosed = shapely.covers(rooms.buffer(LEVEL_TOLERANCE_M), footprints)
    open_feet = footprints[~is_enclosed]
    bays = plan.hull(open_feet)
    if len(open_feet) and not rooms.is_empty:  # a floor spans from the open columns and walls to the rooms
        bays = plan.hull([bays, *shapely.shortest_line(open_feet, rooms)])
    air = rooms.union(bays)
    shapely.prepare(air)
    is_walled = rooms.area > MIN_WALLED_SHARE * air.area
    return Storey(feet, rooms, air, is_walled, is_walled and are_blind(walls))


def are_blind(walls: list[Wall]) -> bool:
    """Return whether walls are mostly of concrete and have next to no openings, as a basement's are."""
    gross_area = sum(wall.length * (wall.top - wall.bottom) for wall in walls)
    concrete_area = sum(wall.shape.face.area for wall in walls if wall.material.kind == "concrete")
    return concrete_area > (1 - MAX_BLIND_OPENING_SHARE) * gross_area
