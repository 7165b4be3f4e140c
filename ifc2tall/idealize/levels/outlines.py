"""Measures of solids in plan, by which the ground's rules tell pads from strips and slabs, and find feet."""

import math
from typing import TypeAlias

import shapely

from ifc2tall.common.geometry import Region
from ifc2tall.idealize.contact_graph import Solid
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.parts import Footing, LinearPart, SlabPart, Wall
from ifc2tall.idealize.tolerances import MODELLING_ERROR_M

Upright: TypeAlias = LinearPart | Wall  # a column, brace or wall

MIN_BROAD_AREA_M2 = 41.0  # a smaller slab may be a pad
MAX_STRIP_WIDTH_M = 2.53


def is_upright(solid: Solid) -> bool:
    """Return whether a solid is a column, a brace or a wall."""
    return not solid.is_level if isinstance(solid, LinearPart) else isinstance(solid, Wall)


def is_broad(solid: Solid) -> bool:
    """Return whether a solid is a slab or footing that is too large for a pad and too wide for a strip."""
    if not isinstance(solid, SlabPart | Footing):
        return False
    return solid.footprint.area > MIN_BROAD_AREA_M2 and mean_width(solid.footprint) > MAX_STRIP_WIDTH_M


def mean_width(outline: Region) -> float:
    """Return the width of a long outline, however it bends. For a square it is half the side."""
    return 2 * outline.area / (outline.length or 1.0)


def least_width(solid: Solid) -> float:
    """Return a solid's smallest size in plan. A slab counts as the rectangle with its area and perimeter."""
    if isinstance(solid, Wall):
        return solid.shape.thickness
    if isinstance(solid, LinearPart):
        section = solid.shape.section
        return min(solid.width, solid.length) if solid.is_level else min(section.width, section.depth)
    half_perimeter = solid.footprint.length / 2
    difference = math.sqrt(max(half_perimeter**2 - 4 * solid.footprint.area, 0.0))  # of the rectangle's sides
    return (half_perimeter - difference) / 2


def shared_area(a: Solid, b: Solid) -> float:
    """Return the area that two solids share in plan, which is zero if they only meet at their sides."""
    shared = plan.region(a.footprint.intersection(b.footprint))
    return shared.area if mean_width(shared) > MODELLING_ERROR_M else 0.0


def foot_outline(part: Upright) -> Region:
    """Return the outline of a foot in plan. That of a sloping bar is a patch at its lower end."""
    if isinstance(part, Wall) or plan.gap(part.shape.start, part.shape.end) < part.radius:
        return part.footprint
    return shapely.Point(part.shape.start[:2]).buffer(part.radius)
