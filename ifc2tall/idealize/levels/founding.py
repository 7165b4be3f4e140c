"""Go through the solids from the lowest up, and decide which of them lie or stand on the ground.

A slab, beam or footing lies on the ground, and a column or wall stands on it, if there is neither structure nor air
under it and the ground reaches so high. Each one found shows more of the ground, and more of the air, to those above.
"""

from dataclasses import dataclass, field

import numpy as np
import shapely

from ifc2tall.common.geometry import Region
from ifc2tall.idealize.contact_graph import ContactGraph, Solid
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import height_ranges
from ifc2tall.idealize.levels.outlines import Upright, foot_outline, is_broad, is_upright, least_width, shared_area
from ifc2tall.idealize.levels.terrain import HEADROOM_M, STEP_M, Foot, Terrain, are_blind
from ifc2tall.idealize.parts import Footing, LinearPart, SlabPart, Wall
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M, MODELLING_ERROR_M
from ifc2tall.model.building import Role

# Slabs and beams on the ground.
MAX_SHARE_OVER_AIR = 0.31
MAX_PIT_AREA_M2 = 12.7  # a slab on the ground may bridge a pit this large
MAX_FLOOR_DEPTH_M = 0.613  # what a beam has above this is an upstand, and adds nothing to the headroom under it

# Pads, strips and pedestals of other classes.
MIN_PAD_DEPTH_M = 0.23
MIN_PAD_WIDTH_M = 0.43
MIN_PAD_SPREAD = 1.37  # its width over that of what stands on it
MAX_PAD_HEIGHT_TO_WIDTH = 2.63  # a higher pedestal bends with its column
MIN_SHARE_UNDER_PAD = 0.13  # of a wall's plan, for it to hold up what looks like a foundation

# Feet.
MIN_COLUMN_SHARE_CARRIED = 0.47  # of a column's foot, for it to stand on what is under it
MIN_WALL_SHARE_CARRIED = 0.87
FLOOR_EDGE_M = 1.03  # a foot on a floor is carried by the storey below if it is this near to it
MAX_LOW_WALL_TOP_M = 2.37  # a short wall that ends higher over the ground than this hangs from what is there


@dataclass(eq=False)
class Founding:
    """What lies and stands on the ground.

    Attributes:
        lying: The footings, slabs, beams, pads and pedestals on the ground, as an ordered set.
        pads: Those of them that have the class or the shape of a foundation.
        feet: The feet of the columns, braces and walls on the ground.
        bare: Those above the lowest level for which the model shows no foundation.
        guessed: Those that may stand on a cantilever, or hang, instead.
        unfounded: Those of them that lack the foundation which the model shows under all the feet of the storey below.
    """

    lying: dict[Solid, None] = field(default_factory=dict)
    pads: set[Solid] = field(default_factory=set)
    feet: dict[Upright, Foot] = field(default_factory=dict)
    bare: set[Upright] = field(default_factory=set)
    guessed: set[Upright] = field(default_factory=set)
    unfounded: set[Upright] = field(default_factory=set)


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
            break
        pending = undecided
    search.mark_guesses()
    return search.found


def _not_over_slabs(solids: list[Solid]) -> list[Solid]:
    """Return the solids that are not wholly over a broad slab a storey lower. In a tower they are few."""
    bottoms = height_ranges(solids)[:, 0]
    footprints = np.fromiter((solid.footprint for solid in solids), object)
    is_over = np.zeros(len(solids), dtype=bool)
    slabs = [solid for solid in solids if isinstance(solid, SlabPart) and is_broad(solid)]
    for slab in sorted(slabs, key=lambda slab: slab.top):
        higher = np.flatnonzero(~is_over & (bottoms > slab.top + HEADROOM_M))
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
        uprights = [solid for solid in solids if is_upright(solid)]
        bottoms, tops = height_ranges(uprights).T
        self._is_base_given = base_level is not None
        self._lowest = float(bottoms.min()) if base_level is None else max(float(bottoms.min()), base_level)
        self._highest_lying = self._lowest  # the top of all that is found to lie on the ground
        slabs = [solid for solid in solids if isinstance(solid, SlabPart | Footing)]
        self._terrain = Terrain(slabs, self._lowest, float(tops.max()))

    def decide(self, solid: Solid) -> bool:
        """Decide whether a solid is on the ground. Return False if that depends on what else is found."""
        if isinstance(solid, Footing) or self._is_pad(solid):
            if not self._is_held_up(solid):
                return self._decide_foundation(solid)
            if not is_upright(solid):
                return True
        if isinstance(solid, LinearPart | Wall) and is_upright(solid):
            return self._decide_foot(solid)
        return self._decide_level_part(solid)

    def _touched(self, solid: Solid) -> list[Solid]:
        """Return the solids that count and touch this one."""
        return [contact.other for contact in self._graph.contacts(solid) if contact.other in self._solids]

    def _is_level_with(self, footprint: Region, z: float, rise: float = HEADROOM_M) -> bool:
        """Return whether the ground is shown nearby, at most `rise` under an elevation."""
        if z < self._lowest + rise:
            return True
        return not self._is_base_given and self._terrain.is_level_with(footprint, z, rise)

    def _is_beside_basement(self, z: float) -> bool:
        """Return whether the ground rises to an elevation round the storey below, by the datum or else by its walls."""
        if self._is_base_given:
            return False
        if self._terrain.has_datum:
            return self._terrain.is_under_datum(z)
        return self._is_blind_basement(z)

    def _is_blind_basement(self, z: float) -> bool:
        """Return whether the storey that ends at an elevation has blind walls all round, unlike the one on it."""
        storey = self._terrain.storey_under(z)
        if not storey.is_blind or z > storey.top + LEVEL_TOLERANCE_M:
            return False
        above = {other for foot in storey.feet for other in self._touched(foot.part) if other.top > z + HEADROOM_M}
        walls = [other for other in above if isinstance(other, Wall)]
        return bool(above) and (len(walls) < len(above) or not are_blind(walls))

    # Foundations, slabs and beams.

    def _add_lying(self, solid: Solid) -> None:
        """Record something that lies on the ground. A beam does not show the ground, as it may span over it."""
        self.found.lying[solid] = None
        self._highest_lying = max(self._highest_lying, solid.top)
        if not isinstance(solid, LinearPart):
            self._terrain.add_seat(solid.footprint, min(solid.top, solid.bottom + STEP_M))

    def _is_pad(self, solid: SlabPart | Upright) -> bool:
        """Return whether a solid is a block, strip or pedestal that spreads the load of what stands on it."""
        if isinstance(solid, SlabPart) and solid.element.predefined_type == "BASESLAB":
            return True
        height = solid.top - solid.bottom
        if not MIN_PAD_DEPTH_M < height < HEADROOM_M or solid.material.kind not in ("concrete", "masonry"):
            return False
        width = least_width(solid)
        if width < MIN_PAD_WIDTH_M or height > MAX_PAD_HEIGHT_TO_WIDTH * width or is_broad(solid):
            return False
        touched = self._touched(solid)
        if not any(_stands_on_pad(other, solid, width) for other in touched):
            return False
        if is_upright(solid):
            return not self._stands_on_uprights(solid, solid.footprint)
        return not any(self._is_in_floor(solid, other) for other in touched)

    def _is_in_floor(self, solid: Solid, other: Solid) -> bool:
        """Return whether a solid is a thick piece of a floor, as it touches a broad slab that has air under it."""
        if not isinstance(other, SlabPart) or not is_broad(other) or other.top < solid.bottom:
            return False
        air = self._terrain.storey_under(other.top).air
        return air.intersection(other.footprint).area > MAX_SHARE_OVER_AIR * other.footprint.area

    def _is_held_up(self, solid: Solid) -> bool:
        """Return whether what looks like a foundation is over a slab, or is in a storey's air and held there."""
        footprint = solid.footprint
        limit = MAX_SHARE_OVER_AIR * footprint.area
        if self._terrain.over_slabs(footprint, solid.bottom).area > limit:
            return True
        if self._terrain.storey_under(solid.top).air.intersection(footprint).area <= limit:
            return False
        return any(_holds_up(other, solid) for other in self._touched(solid) if other not in self.found.lying)

    def _decide_foundation(self, solid: Solid) -> bool:
        """Take a foundation to be on the ground if something stands on it, or else if the ground reaches it."""
        over = [other for other in self._touched(solid) if other.bottom > solid.bottom and other.top > solid.top]
        carries = any(shared_area(other, solid) > 0 and other.bottom > solid.top - STEP_M for other in over)
        if not (
            carries or self._is_level_with(solid.footprint, solid.bottom) or self._is_beside_basement(solid.bottom)
        ):
            return False
        self._add_lying(solid)
        self.found.pads.add(solid)
        return True

    def _decide_level_part(self, part: Solid) -> bool:
        """Decide whether a slab or beam lies on the ground."""
        footprint = part.footprint
        z = min(part.top, part.bottom + MAX_FLOOR_DEPTH_M)
        if self._is_over_air(part, z) or self._is_on_stilts(part, z):
            return True
        if self._is_level_with(footprint, z) or self._is_beside_basement(z) or self._is_path(part, z):
            self._add_lying(part)
            return True
        return False

    def _is_over_air(self, part: Solid, z: float) -> bool:
        """Return whether more of a slab or beam is over a storey or another slab than would be over a pit."""
        footprint = part.footprint
        air = self._terrain.storey_under(z).air
        if air.covers(footprint):
            return True
        over_air = self._terrain.over_slabs(footprint, part.bottom).union(air.intersection(footprint))
        return over_air.area > min(MAX_SHARE_OVER_AIR * footprint.area, MAX_PIT_AREA_M2)

    def _is_on_stilts(self, part: Solid, z: float) -> bool:
        """Return whether a slab or beam touches a column that stands a storey lower, and in no basement's wall."""
        rooms = self._terrain.storey_under(z).rooms
        columns = [other for other in self._touched(part) if isinstance(other, LinearPart)]
        feet = [self.found.feet[column] for column in columns if column in self.found.feet]
        return any(
            foot.level < z - HEADROOM_M and not rooms.dwithin(foot.footprint, LEVEL_TOLERANCE_M) for foot in feet
        )

    def _is_path(self, part: Solid, z: float) -> bool:
        """Return whether two signs show a slab to be a path: it is detached, far out, or at the top of a basement."""
        if self._is_base_given:
            return False
        is_detached = not self._touched(part)
        storey = self._terrain.storey_under(z)
        if is_detached and storey.is_blind and z < storey.top + LEVEL_TOLERANCE_M:
            return True
        return (is_detached or self._is_blind_basement(z)) and self._terrain.is_distant(part.footprint, z)

    # Columns, braces and walls.

    def _add_foot(self, part: Upright, footprint: Region, z: float) -> None:
        """Record a foot on the ground."""
        foot = Foot(part, footprint, z)
        self.found.feet[part] = foot
        is_loaded = isinstance(part, LinearPart) or any(_loads(other, part) for other in self._touched(part))
        self._terrain.add_foot(foot, is_loaded=is_loaded)

    def _decide_foot(self, part: Upright) -> bool:
        """Decide whether a column, brace or wall stands on the ground, or some of a wall does."""
        z = max(part.bottom, self._lowest)
        footprint = foot_outline(part)
        if z < self._lowest + LEVEL_TOLERANCE_M:
            self._add_foot(part, footprint, z)
            return True
        is_high = z > self._highest_lying + LEVEL_TOLERANCE_M and not self._terrain.is_under_datum(z)
        if is_high and self._terrain.storey_under(z).air.covers(footprint):
            return True  # which is quick, and usual in the facade of a tower
        at_foot = self._touched_at_foot(part)
        if any(other in self.found.lying and shared_area(other, part) > 0 for other in at_foot):
            if not self._stands_on_uprights(part, footprint):
                self._add_foot(part, self._terrain.clear_of_air(footprint, z, 0.0) or footprint, z)
            return True
        clear = self._clear_of_structure(part, z, at_foot)
        if clear is None:
            return True
        if self._is_base_given or not self._is_reached(part, clear, z, at_foot):
            return False
        self._add_foot(part, clear, z)
        self.found.bare.add(part)
        return True

    def _clear_of_structure(self, part: Upright, z: float, at_foot: list[Solid]) -> Region | None:
        """Return the part of a foot that has neither air nor structure under it, or None if there is next to none."""
        terrain = self._terrain
        footprint = foot_outline(part)
        is_free_column = isinstance(part, LinearPart) and part.top - z > HEADROOM_M and not at_foot
        if is_free_column and terrain.is_under_datum(z):  # between columns that go deeper there may be soil
            clear = None if terrain.storey_under(z).rooms.intersects(footprint) else footprint
        else:
            is_on_floor = any(not is_upright(other) and other not in self.found.lying for other in at_foot)
            clear = terrain.clear_of_air(footprint, z, FLOOR_EDGE_M if is_on_floor else 0.0)
        if clear is None or self._stands_on_uprights(part, footprint):
            return None
        over_slabs = terrain.over_slabs(clear, z, LEVEL_TOLERANCE_M)
        return None if over_slabs.area > MIN_COLUMN_SHARE_CARRIED * clear.area else clear

    def _is_reached(self, part: Upright, footprint: Region, z: float, at_foot: list[Solid]) -> bool:
        """Return whether the ground reaches a foot that has nothing under it."""
        height = part.top - z
        if isinstance(part, LinearPart) and part.role is not Role.COLUMN:  # the free end of a rafter shows nothing
            return self._is_level_with(footprint, z, LEVEL_TOLERANCE_M)
        if height > HEADROOM_M:
            may_be_distant = True
            rise = HEADROOM_M
        else:
            may_be_distant = all(
                shared_area(other, part) < MIN_COLUMN_SHARE_CARRIED * footprint.area for other in at_foot
            )
            rise = min(max(MAX_LOW_WALL_TOP_M - height, LEVEL_TOLERANCE_M), HEADROOM_M)
        if self._is_level_with(footprint, z, rise):
            return True
        is_held_above = any(other.bottom > z + height / 2 and not is_upright(other) for other in self._touched(part))
        if height <= HEADROOM_M and is_held_above:
            return False
        return self._is_beside_basement(z) or (may_be_distant and self._terrain.is_distant(footprint, z))

    def _touched_at_foot(self, part: Upright) -> list[Solid]:
        """Return the slabs, beams and foundations at a foot, and the columns and walls that end there."""
        footprint = foot_outline(part)
        height = part.bottom + LEVEL_TOLERANCE_M
        touched = []
        for other in self._touched(part):
            passes_by = is_upright(other) and other.top > height and other not in self.found.lying
            if other.bottom < height and not passes_by and other.footprint.dwithin(footprint, LEVEL_TOLERANCE_M):
                touched.append(other)
        return touched

    def _stands_on_uprights(self, part: Solid, footprint: Region) -> bool:
        """Return whether a foot is on or in columns and walls that are no foundations."""
        area = 0.0
        for other in self._touched(part):
            is_lower = other.bottom < part.bottom - LEVEL_TOLERANCE_M and other.top < part.top - LEVEL_TOLERANCE_M
            if is_lower and is_upright(other) and other not in self.found.lying:
                area += other.footprint.intersection(footprint).area
        share = MIN_WALL_SHARE_CARRIED if isinstance(part, Wall) else MIN_COLUMN_SHARE_CARRIED
        return area > share * footprint.area

    def mark_guesses(self) -> None:
        """Mark the feet that may hang or be on a cantilever, at levels where nothing else shows the ground to be."""
        if self._is_base_given:
            return
        unsure = []
        sure_levels = []
        for foot in self.found.feet.values():
            if not self._may_hang(foot) and (foot.level < self._lowest + HEADROOM_M or self._is_sure(foot)):
                sure_levels.append(foot.level)
            else:
                unsure.append(foot)
        for foot in unsure:
            if all(abs(level - foot.level) > STEP_M for level in sure_levels):
                self.found.guessed.add(foot.part)
                if self._lacks_foundation(foot):
                    self.found.unfounded.add(foot.part)

    def _may_hang(self, foot: Foot) -> bool:
        """Return whether a wall ends over z = 0 on nothing, among columns that go well below it."""
        is_bare_wall = isinstance(foot.part, Wall) and foot.part in self.found.bare
        if not (is_bare_wall and self._terrain.has_datum and foot.level > LEVEL_TOLERANCE_M):
            return False
        lower = [other for other in self.found.feet.values() if other.level < foot.level - STEP_M]
        bays = plan.hull(other.footprint for other in lower if isinstance(other.part, LinearPart))
        return bays.buffer(LEVEL_TOLERANCE_M).covers(foot.footprint)

    def _lacks_foundation(self, foot: Foot) -> bool:
        """Return whether a foot is beside no basement, but beside a storey whose feet are all on foundations."""
        lower_feet = self._terrain.storey_under(foot.level).feet
        if not lower_feet or self._is_beside_basement(foot.level):
            return False
        return all(not self.found.pads.isdisjoint(self._touched_at_foot(lower.part)) for lower in lower_feet)

    def _is_sure(self, foot: Foot) -> bool:
        """Return whether a foot is on a foundation or on no floor, or else two signs agree that it is on the ground."""
        at_foot = self._touched_at_foot(foot.part)
        if not self.found.pads.isdisjoint(at_foot) or all(is_upright(other) for other in at_foot):
            return True
        storey = self._terrain.storey_under(foot.level)
        is_under_datum = self._terrain.is_under_datum(foot.level) and foot.level < LEVEL_TOLERANCE_M
        if self._terrain.is_under_datum(foot.level):
            is_walled_in = storey.is_walled
        else:  # a core is blind too, but it goes on upwards, or starts at z = 0
            is_walled_in = not self._terrain.starts_at_datum and self._is_blind_basement(foot.level)
        is_distant = self._terrain.is_distant(foot.footprint, foot.level)
        return storey.air.is_empty or is_under_datum + is_walled_in + is_distant >= 2


def _stands_on_pad(other: Solid, pad: Solid, width: float) -> bool:
    """Return whether a solid is a column or wall that stands on a block of this width, and is much narrower."""
    rises_from = is_upright(other) and other.bottom > pad.bottom + MODELLING_ERROR_M
    is_higher = other.top > pad.top + LEVEL_TOLERANCE_M
    return rises_from and is_higher and width > MIN_PAD_SPREAD * least_width(other) and shared_area(other, pad) > 0


def _holds_up(other: Solid, solid: Solid) -> bool:
    """Return whether a solid rests on a slab or beam, or on a column or wall that comes from a storey lower."""
    if not is_upright(other):
        return not isinstance(other, Footing) and other.bottom < solid.bottom and other.top < solid.top
    is_under = shared_area(other, solid) > MIN_SHARE_UNDER_PAD * other.footprint.area
    return other.bottom < solid.top - HEADROOM_M and (is_under or not isinstance(other, Wall))


def _loads(other: Solid, wall: Upright) -> bool:
    """Return whether a solid lies at the head of a wall or stands on it, as nothing does on a retaining wall."""
    if other.bottom < wall.bottom + LEVEL_TOLERANCE_M:
        return False
    return other.bottom > wall.top - LEVEL_TOLERANCE_M or (not is_upright(other) and other.top > wall.top - STEP_M)
