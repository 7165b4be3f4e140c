"""Go through the solids from the lowest up, and decide which of them lie or stand on the ground.

A slab, beam or footing lies on the ground, and a column or wall stands on it, if there is neither structure nor air
under it and the ground reaches so high. Each one found shows more of the ground, and more of the air, to those above.
"""

from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifc2tall.common.geometry import Region
from ifc2tall.idealize.contact_graph import ContactGraph, Solid
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import height_ranges
from ifc2tall.idealize.levels.terrain import (
    HEADROOM_M,
    MIN_FILL_DEPTH_M,
    STEP_M,
    Foot,
    Reason,
    Terrain,
    are_blind,
    is_broad,
    mean_width,
)
from ifc2tall.idealize.parts import Footing, LinearPart, SlabPart, Wall
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M
from ifc2tall.model.building import Role

Upright: TypeAlias = LinearPart | Wall  # a column, brace or wall

MAX_SHARE_OVER_AIR = 0.31  # of a slab or beam on the ground
MAX_PIT_AREA_M2 = 12.7  # a slab on the ground may bridge a pit this large
MIN_SHARE_ON_UPRIGHTS = 0.47  # of a foot, for it to stand on the columns and walls under it
MIN_FOOT_SHARE = 0.13  # of a wall's foot, for the ground to hold that part
FLOOR_EDGE_M = 1.03  # a foot on a floor is carried by the storey below if it is this near to it
MAX_LOW_WALL_TOP_M = 2.37  # a short wall that ends higher over the ground than this hangs from what is there

MIN_PAD_DEPTH_M = 0.23
MIN_PAD_WIDTH_M = 0.43
MIN_PAD_SPREAD = 1.37  # its width over that of what stands on it
MAX_PAD_HEIGHT_TO_WIDTH = 2.63  # a higher pedestal bends with its column


@dataclass(eq=False)
class Founding:
    """What lies and stands on the ground.

    Attributes:
        lying: The footings, slabs, beams, pads and pedestals on the ground, in the order in which they were found.
        pads: Those of them that have the class or the shape of a foundation.
        feet: The feet of the columns, braces and walls on the ground.
        reasons: For the feet that stand on no foundation, why the ground is taken to reach them.
        guessed: Those feet that may be on a cantilever instead.
    """

    lying: dict[Solid, None] = field(default_factory=dict)
    pads: set[Solid] = field(default_factory=set)
    feet: dict[Upright, Foot] = field(default_factory=dict)
    reasons: dict[Upright, Reason] = field(default_factory=dict)
    guessed: set[Upright] = field(default_factory=set)


def is_upright(solid: Solid) -> bool:
    """Return whether a solid is a column, a brace or a wall."""
    return isinstance(solid, Wall) or (isinstance(solid, LinearPart) and not solid.is_level)


def find_founding(solids: list[Solid], graph: ContactGraph, base_level: float | None) -> Founding:
    """Return what lies and stands on the ground.

    Args:
        solids: Those of the graph's solids that count, whether they bear or not.
        graph: Their contacts.
        base_level: The job's. With one, the ground is no higher, except where foundations show it.
    """
    search = _Search(solids, graph, base_level)
    pending = sorted(_not_over_slabs(solids), key=lambda solid: solid.bottom)
    while True:  # a higher solid may show the ground at a lower one, as a garden wall does at its path
        undecided = [solid for solid in pending if not search.decide(solid)]
        if len(undecided) == len(pending):
            return search.found
        pending = undecided


def _not_over_slabs(solids: list[Solid]) -> list[Solid]:
    """Return the footings, and the solids that are not wholly over a broad slab. In a tower they are few."""
    bottoms = height_ranges(solids)[:, 0]
    footprints = np.fromiter((solid.footprint for solid in solids), object)
    is_open = np.array([not isinstance(solid, Footing) for solid in solids])
    is_over = np.zeros(len(solids), dtype=bool)
    slabs = [solid for solid in solids if isinstance(solid, SlabPart) and is_broad(solid)]
    for slab in sorted(slabs, key=lambda slab: slab.top):
        higher = np.flatnonzero(is_open & ~is_over & (bottoms > slab.top + HEADROOM_M))
        if not len(higher):
            break
        outline = slab.footprint.buffer(LEVEL_TOLERANCE_M, join_style="mitre")
        shapely.prepare(outline)
        is_over[higher] = shapely.covers(outline, footprints[higher])
    return [solids[index] for index in np.flatnonzero(~is_over).tolist()]


class _Search:
    """Decides the solids one by one, and keeps what it has found."""

    def __init__(self, solids: list[Solid], graph: ContactGraph, base_level: float | None) -> None:
        self.found = Founding()
        self._graph = graph
        self._solids = set(solids)
        self._base_level = base_level
        uprights = [solid for solid in solids if is_upright(solid)]
        self._floor = -np.inf if base_level is None else base_level
        lowest = max(min(upright.bottom for upright in uprights), self._floor)
        highest = max(upright.top for upright in uprights)
        slabs = [solid for solid in solids if isinstance(solid, SlabPart | Footing)]
        self._terrain = Terrain(slabs, lowest, highest)
        self._lowest = lowest

    def decide(self, solid: Solid) -> bool:
        """Decide whether a solid is on the ground. Return False if that depends on what else is found."""
        if isinstance(solid, Footing) or self._is_pad(solid):
            if self._is_foundation_on_ground(solid):
                self._add_lying(solid)
                self.found.pads.add(solid)
                return True
            if not is_upright(solid):
                return True
        if isinstance(solid, Wall) or (isinstance(solid, LinearPart) and not solid.is_level):
            return self._decide_foot(solid)
        return self._decide_level_part(solid)

    def _touched(self, solid: Solid) -> list[Solid]:
        """Return the solids that count and touch this one."""
        return [contact.other for contact in self._graph.contacts(solid) if contact.other in self._solids]

    def _add_lying(self, solid: Solid) -> None:
        """Record something that lies on the ground. A beam does not show the ground, as it may span over it."""
        self.found.lying[solid] = None
        if not isinstance(solid, LinearPart):
            self._terrain.add_seat(solid.footprint, min(solid.top, solid.bottom + STEP_M))

    # Foundations, slabs and beams.

    def _is_pad(self, solid: SlabPart | Upright) -> bool:
        """Return whether a solid is a block, strip or pedestal that spreads the load of what stands on it."""
        if isinstance(solid, SlabPart) and solid.element.predefined_type == "BASESLAB":
            return True
        height = solid.top - solid.bottom
        if not MIN_PAD_DEPTH_M < height < HEADROOM_M or solid.material.kind not in ("concrete", "masonry"):
            return False
        width = _least_width(solid)
        if width < MIN_PAD_WIDTH_M or height > MAX_PAD_HEIGHT_TO_WIDTH * width or (isinstance(solid, SlabPart) and is_broad(solid)):
            return False
        carries = False
        for contact in self._graph.contacts(solid):
            other = contact.other
            if other not in self._solids:
                continue
            if isinstance(other, SlabPart) and is_broad(other) and other.top > solid.bottom and self._is_raised(other):
                return False  # it is a piece of that floor
            stands_on = is_upright(other) and other.bottom > solid.bottom and other.top > solid.top + LEVEL_TOLERANCE_M
            if stands_on and contact.area > 0 and width > MIN_PAD_SPREAD * _least_width(other):
                carries = True
        return carries and not (is_upright(solid) and self._stands_on_uprights(solid, solid.footprint))

    def _is_raised(self, slab: SlabPart) -> bool:
        """Return whether a slab has air under it, by what is known so far."""
        air = self._terrain.storey_under(slab.top).air
        return air.intersection(slab.footprint).area > MAX_SHARE_OVER_AIR * slab.footprint.area

    def _is_foundation_on_ground(self, solid: Solid) -> bool:
        """Return whether what looks like a foundation is one: it is neither over a slab nor held up."""
        footprint = solid.footprint
        limit = MAX_SHARE_OVER_AIR * footprint.area
        if self._terrain.over_slabs(footprint, solid.bottom).area > limit:
            return False
        air = self._terrain.storey_under(solid.top).air
        if not air.intersects(footprint) or air.intersection(footprint).area <= limit:
            return True
        for contact in self._graph.contacts(solid):
            other = contact.other
            if other in self._solids and other not in self.found.lying and self._holds_up(other, solid):
                return False
        return True

    def _holds_up(self, other: Solid, solid: Solid) -> bool:
        """Return whether a solid rests on another that is off the ground, or is held by one from a storey lower."""
        if is_upright(other):
            is_under = other.footprint.intersection(solid.footprint).area > MIN_FOOT_SHARE * other.footprint.area
            return other.bottom < solid.top - HEADROOM_M and (is_under or not isinstance(other, Wall))
        return not isinstance(other, Footing) and other.bottom < solid.bottom and other.top < solid.top

    def _decide_level_part(self, part: Solid) -> bool:
        """Decide whether a slab or beam lies on the ground."""
        terrain = self._terrain
        footprint = part.footprint
        storey = terrain.storey_under(part.top)
        if storey.air.covers(footprint):
            return True
        over_air = terrain.over_slabs(footprint, part.bottom).union(storey.air.intersection(footprint))
        if over_air.area > min(MAX_SHARE_OVER_AIR * footprint.area, MAX_PIT_AREA_M2):
            return True
        touched = self._touched(part)
        for other in touched:
            foot = self.found.feet.get(other) if isinstance(other, LinearPart) else None
            is_stilt = foot is not None and foot.level < part.top - HEADROOM_M
            if is_stilt and not storey.rooms.dwithin(other.footprint, LEVEL_TOLERANCE_M):
                return True
        is_detached = not touched and self._base_level is None and terrain.is_distant(footprint, part.top)
        if is_detached or self._is_level_with(footprint, part.top) or self._is_beside_basement(part.top):
            self._add_lying(part)
            return True
        return False

    def _is_level_with(self, footprint: BaseGeometry, z: float, rise: float = HEADROOM_M) -> bool:
        """Return whether the ground is shown at an elevation nearby. With a base level, only that shows it."""
        if self._base_level is not None:
            return z < self._lowest + rise
        return self._terrain.is_level_with(footprint, z, rise)

    def _is_beside_basement(self, z: float) -> bool:
        """Return whether the ground rises to an elevation round the storey below, by the datum or else by its walls."""
        if self._base_level is not None:
            return False
        if self._terrain.has_datum:
            return self._terrain.is_under_datum(z)
        storey = self._terrain.storey_under(z)
        if not storey.is_blind or z > max(foot.part.top for foot in storey.feet) + LEVEL_TOLERANCE_M:
            return False
        above = {other for foot in storey.feet for other in self._touched(foot.part) if other.top > z + HEADROOM_M}
        walls = [other for other in above if isinstance(other, Wall)]
        return bool(above) and (len(walls) < len(above) or not are_blind(walls))

    # Columns, braces and walls.

    def _decide_foot(self, part: Upright) -> bool:
        """Decide whether a column, brace or wall stands on the ground, or some of a wall does."""
        z = max(part.bottom, self._floor)
        footprint = _foot_outline(part)
        if z < self._lowest + LEVEL_TOLERANCE_M:
            self._add_foot(Foot(part, footprint, z))
            return True
        at_foot = self._touched_at_foot(part, footprint)
        if any(other in self.found.lying and other.footprint.intersects(footprint) for other in at_foot):
            if not self._stands_on_uprights(part, footprint):
                self._add_foot(Foot(part, self._clear_of_air(footprint, z, 0.0) or footprint, z))
            return True
        storey = self._terrain.storey_under(z)
        is_built_in = any(not is_upright(other) and other not in self.found.lying for other in at_foot)
        is_tall = part.top - z > HEADROOM_M
        is_free_column = is_tall and not at_foot and isinstance(part, LinearPart)
        if is_free_column and self._base_level is None and self._terrain.is_under_datum(z):
            clear = footprint if not storey.rooms.intersects(footprint) else None  # the bays may be filled
        else:
            clear = self._clear_of_air(footprint, z, FLOOR_EDGE_M if is_built_in else 0.0)
        if clear is None or self._stands_on_uprights(part, footprint):
            return True
        if self._terrain.over_slabs(clear, z, LEVEL_TOLERANCE_M).area > MIN_SHARE_ON_UPRIGHTS * clear.area:
            return True
        reason = self._find_reason(part, clear, z, is_built_in)
        if reason is None:
            return False
        self._add_foot(Foot(part, clear, z))
        self.found.reasons[part] = reason
        if is_built_in and storey.feet and not self._is_settled(reason, z):
            self.found.guessed.add(part)
        return True

    def _find_reason(self, part: Upright, footprint: Region, z: float, is_built_in: bool) -> Reason | None:
        """Return why the ground reaches a foot that has no foundation and no air under it, if it does."""
        if self._base_level is not None:
            return None
        height = part.top - z
        is_tall = height > HEADROOM_M and (isinstance(part, Wall) or part.role is Role.COLUMN)
        rise = HEADROOM_M if is_tall else max(MAX_LOW_WALL_TOP_M - height, LEVEL_TOLERANCE_M)
        if self._is_level_with(footprint, z, min(rise, HEADROOM_M)):
            return Reason.LEVEL
        hangs = not is_tall and any(other.bottom > z + height / 2 for other in self._touched(part))
        if hangs or not (self._terrain.storey_under(z).feet or is_tall):
            return None
        is_brace = isinstance(part, LinearPart) and part.role is not Role.COLUMN
        if not is_brace and (is_tall or not is_built_in) and self._terrain.is_distant(footprint, z):
            return Reason.DISTANT
        return Reason.BASEMENT if self._is_beside_basement(z) else None

    def _is_settled(self, reason: Reason, z: float) -> bool:
        """Return whether two signs agree that a foot on a floor beside a lower storey is on the ground."""
        storey = self._terrain.storey_under(z)
        is_under_datum = self._terrain.is_under_datum(z)
        if reason is Reason.LEVEL:
            return True
        if reason is Reason.DISTANT:
            return is_under_datum or storey.is_blind
        return is_under_datum and storey.is_walled

    def _clear_of_air(self, footprint: Region, z: float, margin: float) -> Region | None:
        """Return the part of a foot that is further than a margin from the air at its level, unless that is slight."""
        air = self._terrain.storey_under(z).air
        if not air.dwithin(footprint, margin):
            return footprint
        if air.covers(footprint):
            return None
        clear = plan.region(footprint.difference(air.buffer(margin, join_style="mitre")))
        return clear if clear.area > MIN_FOOT_SHARE * footprint.area else None

    def _touched_at_foot(self, part: Upright, footprint: Region) -> list[Solid]:
        """Return the slabs, beams and footings at a foot, and the uprights that end there."""
        touched = []
        for other in self._touched(part):
            ends_there = other.top < part.bottom + LEVEL_TOLERANCE_M or other in self.found.lying
            is_at_height = other.bottom < part.bottom + LEVEL_TOLERANCE_M and (ends_there or not is_upright(other))
            if is_at_height and other.footprint.dwithin(footprint, LEVEL_TOLERANCE_M):
                touched.append(other)
        return touched

    def _stands_on_uprights(self, part: Solid, footprint: Region) -> bool:
        """Return whether most of a foot is on or in columns and walls that are no foundations."""
        area = 0.0
        for other in self._touched(part):
            is_lower = other.bottom < part.bottom - LEVEL_TOLERANCE_M and other.top < part.top - LEVEL_TOLERANCE_M
            if is_lower and is_upright(other) and other not in self.found.lying:
                area += other.footprint.intersection(footprint).area
        return (area > MIN_SHARE_ON_UPRIGHTS * footprint.area and not isinstance(part, Wall)) or area > (
            1 - MIN_FOOT_SHARE
        ) * footprint.area

    def _add_foot(self, foot: Foot) -> None:
        """Record a foot on the ground."""
        self.found.feet[foot.part] = foot
        self._terrain.add_foot(foot, is_loaded=not isinstance(foot.part, Wall) or self._is_loaded(foot.part))

    def _is_loaded(self, wall: Wall) -> bool:
        """Return whether anything lies at the head of a wall or stands on it, as nothing does on a retaining wall."""
        others = [other for other in self._touched(wall) if other.bottom > wall.bottom + LEVEL_TOLERANCE_M]
        for other in others:
            is_on_top = other.bottom > wall.top - LEVEL_TOLERANCE_M
            if is_on_top or (not is_upright(other) and other.top > wall.top - STEP_M):
                return True
        return False


def _least_width(solid: Solid) -> float:
    """Return a solid's smallest size in plan."""
    if isinstance(solid, Wall):
        return solid.shape.thickness
    if isinstance(solid, LinearPart):
        section = solid.shape.section
        return min(solid.width, solid.length) if solid.is_level else min(section.width, section.depth)
    outline = solid.footprint
    half_perimeter = outline.length / 2
    discriminant = half_perimeter**2 - 4 * outline.area  # of the rectangle with this area and perimeter
    return float(half_perimeter - max(discriminant, 0.0) ** 0.5) / 2 or mean_width(outline)


def _foot_outline(part: Upright) -> Region:
    """Return the outline of a foot in plan. That of a sloping bar is a patch at its lower end."""
    if isinstance(part, Wall):
        return part.footprint
    start, end = part.shape.start, part.shape.end
    if plan.gap(start, end) < part.radius:
        return part.footprint
    return shapely.Point(start[:2]).buffer(part.radius)
