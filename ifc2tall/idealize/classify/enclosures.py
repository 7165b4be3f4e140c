"""Tell a house of walls, with some columns in or round it, from a frame with infill.

By its spans alone, a floor may seem to stand on the posts of its balconies, or on four columns in its middle. But
where walls close a ring right under it and have no frame among them, it stands on those.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import shapely

from ifc2tall.idealize.classify.floors import Floor, Upright
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.parts import LinearPart, Wall

MIN_CLOSED_SHARE = 0.67  # of the ring's perimeter, that has a wall along it
ON_RING_M = 0.313  # a wall or column this close to the ring is in its line
MIN_RING_SHARE = 0.27  # of the floor's area: a smaller ring is a shaft or a room
MIN_SURE_RING_SHARE = 0.57
MAX_FRAMED_SHARE = 0.43  # of the ring's area, that the supports in it may span without being its frame
MAX_POST_AREA_M2 = 0.153  # a stouter column may well be meant to carry the floor


@dataclass(frozen=True)
class Enclosure:
    """A ring of walls on which a floor stands.

    Attributes:
        supports: The floor's other columns and walls, less the posts outside the ring.
        is_sure: Whether the ring holds most of the floor, and the columns are no more than posts.
    """

    supports: list[Upright]
    is_sure: bool


def find_enclosure(floor: Floor, walls: Sequence[Wall], supports: Sequence[Upright]) -> Enclosure | None:
    """Return the ring that some walls close under much of a floor, or None if they close none or it has a frame.

    Args:
        floor: The floor.
        walls: The suspects that are built up to it, with no frame beam over them.
        supports: The columns and walls that are taken to bear it.
    """
    if not walls:
        return None
    ring = plan.hull(wall.footprint for wall in walls)
    if ring.area < MIN_RING_SHARE * floor.area or ring.buffer(-2 * ON_RING_M).is_empty:
        return None
    along_walls = shapely.union_all([wall.footprint.buffer(ON_RING_M) for wall in walls])
    if ring.exterior.intersection(along_walls).length < MIN_CLOSED_SHARE * ring.length:
        return None

    kept = [each for each in supports if not _is_post(each) or ring.dwithin(each.footprint, ON_RING_M)]
    if kept and plan.hull(each.footprint for each in kept).intersection(ring).area > MAX_FRAMED_SHARE * ring.area:
        return None
    has_only_posts = all(_is_post(each) for each in supports if isinstance(each, LinearPart))
    return Enclosure(kept, has_only_posts and ring.area > MIN_SURE_RING_SHARE * floor.area)


def _is_post(upright: Upright) -> bool:
    """Return whether an upright is a column that is no stouter than those of a porch or a balcony."""
    return isinstance(upright, LinearPart) and upright.footprint.area < MAX_POST_AREA_M2
