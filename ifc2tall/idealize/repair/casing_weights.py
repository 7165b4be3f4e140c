"""Take the volume of a column out of the weight of a casing that is drawn as a solid block round it."""

from collections import defaultdict
from dataclasses import dataclass, replace

from shapely import Polygon

from ifc2tall.idealize.geometry.contact import touching
from ifc2tall.idealize.parts import LoadOnlyPart, Parts
from ifc2tall.idealize.shapes import bulk
from ifc2tall.idealize.tolerances import MODELLING_ERROR_M

MIN_CASING_HEIGHT_M = 0.97
MAX_CASING_AREA_M2 = 4.3  # in plan


@dataclass(frozen=True, eq=False)
class _Block:
    """The upright prism round an element that only weighs, with the volume of its matter in m³."""

    load: LoadOnlyPart
    footprint: Polygon
    bottom: float
    top: float
    volume: float


def deduct_encased_columns(parts: Parts) -> None:
    """Reduce the weight of each casing to that of the matter which fits beside the columns in it."""
    blocks = [block for load in parts.load_only if (block := _as_block(load))]
    if not blocks:
        return
    columns = parts.columns
    taken_volumes: dict[_Block, float] = defaultdict(float)
    for i, j in touching(blocks, columns, 0.0, -MODELLING_ERROR_M).tolist():
        block, column = blocks[i], columns[j]
        shared_height = min(block.top, column.top) - max(block.bottom, column.bottom)
        share_in_plan = block.footprint.intersection(column.footprint).area / column.footprint.area
        taken_volumes[block] += share_in_plan * column.shape.section.area * shared_height

    lighter = {}
    for block, taken in taken_volumes.items():
        room = max(block.footprint.area * (block.top - block.bottom) - taken, 0.0)
        if room < block.volume:
            lighter[block.load] = replace(block.load, weight=block.load.weight * room / block.volume)
    parts.load_only = [lighter.get(load, load) for load in parts.load_only]


def _as_block(load: LoadOnlyPart) -> _Block | None:
    """Return the prism of a load that is as high and as small in plan as a column's casing, or else None."""
    if load.top - load.bottom < MIN_CASING_HEIGHT_M or len(load.elements) > 1:
        return None
    whole = bulk(load.elements[0])
    if not whole.volume or whole.hull.area > MAX_CASING_AREA_M2:
        return None
    return _Block(load, whole.hull, whole.bottom, whole.top, whole.volume)
