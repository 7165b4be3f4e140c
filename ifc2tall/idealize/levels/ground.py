"""Find where the building meets the ground: its base, the decks that lie on the ground, and which feet it supports."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from functools import cache

import numpy as np
import shapely

from ifc2tall.common.geometry import XYZ
from ifc2tall.idealize.classify.below_ground import DATUM, bury
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import touching
from ifc2tall.idealize.levels.decks import Deck
from ifc2tall.idealize.parts import Context, Footing, LinearPart, Parts, SlabPart, Wall
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M

CRAWL_SPACE = 2.0  # a slab without beams, no higher than this over the columns' feet, lies on the ground
LONGEST_CANTILEVER = 4.0
LARGEST_LANDING = 30.0
STEP = 1.0  # footings differ in depth by this much more than LEVEL_TOLERANCE_M for no special reason


class Footed(Enum):
    """Why a foot is taken as supported."""

    SURELY = "on a footing or at the base"
    BY_GUESS = "with nothing under it"


@dataclass(eq=False)
class Ground:
    base: float
    is_given: bool  # by the job: then nothing above it is supported but by a footing
    footings: list[Footing]
    decks: list[Deck]
    uprights: list[LinearPart | Wall]  # by their feet, lowest first
    snap: float

    def __post_init__(self) -> None:
        self._footings = shapely.STRtree([footing.footprint for footing in self.footings])
        self._floors = sorted((deck for deck in self.decks if deck.is_floor), key=lambda deck: deck.level)
        self._outlines = shapely.STRtree([deck.footprint for deck in self._floors])
        self._hulls = {0: shapely.Polygon()}  # of so many uprights
        self._lowest_wall = next((part.bottom for part in self.uprights if isinstance(part, Wall)), math.inf)

    def surely_holds(self, at: XYZ) -> bool:
        """Whether a foot is at the base or on a footing."""
        z = at[2]
        return z <= self.base + LEVEL_TOLERANCE_M or any(
            footing.bottom - self.snap <= z <= footing.top + LEVEL_TOLERANCE_M for footing in self._footings_near(at)
        )

    def holds(self, at: XYZ, *, on_beams: bool = False) -> Footed | None:
        """Whether a foot that stands on no other column or wall is supported here."""
        point, z = shapely.Point(at[:2]), at[2]
        if self.surely_holds(at):
            return Footed.SURELY
        if self.is_given or any(f.top < z - 1.5 and f.footprint.area > 25.0 for f in self._footings_near(at)):
            return None
        lowest = next((deck.level for deck in self._floors_around(at)), math.inf)
        if lowest < z - LEVEL_TOLERANCE_M:
            return None
        # A floor may reach beyond the basement under it, and lie on the ground there.
        clear = LONGEST_CANTILEVER if on_beams or self.is_upstairs(at) else 1.0
        is_built_in = lowest < z + LEVEL_TOLERANCE_M or on_beams
        return None if is_built_in and self._under(z).dwithin(point, clear) else Footed.BY_GUESS

    def is_upstairs(self, at: XYZ) -> bool:
        """Whether a foot is on a floor over a storey that is no basement: one above z = 0, or else without walls."""
        is_high = self.base > -DATUM and at[2] > max(self.base, 0.0) + DATUM + STEP
        if not is_high or (self.base > DATUM and self._lowest_wall < at[2] - STEP):
            return False
        return any(abs(deck.level - at[2]) < LEVEL_TOLERANCE_M for deck in self._floors_around(at))

    def surrounds(self, at: XYZ) -> bool:
        """Whether the ground is clearly lower on all sides, so that a foot here is more likely in the air."""
        return bool(self._under(at[2] - STEP).dwithin(shapely.Point(at[:2]), self.snap))

    def _footings_near(self, at: XYZ) -> list[Footing]:
        return [self.footings[i] for i in self._footings.query(shapely.Point(at[:2]), "dwithin", self.snap + 0.15)]

    def _floors_around(self, at: XYZ) -> Iterator[Deck]:
        """Those over and under a point, lowest first."""
        x, y, _ = at
        point, reach = shapely.Point(x, y), 2 * LEVEL_TOLERANCE_M
        near = np.sort(self._outlines.query(shapely.box(x - reach, y - reach, x + reach, y + reach)))
        return (self._floors[n] for n in near if self._floors[n].footprint.dwithin(point, LEVEL_TOLERANCE_M))

    def _under(self, z: float) -> shapely.Polygon:
        """The plan area within which columns and walls start lower than this."""
        count = bisect_left(self.uprights, z - LEVEL_TOLERANCE_M, key=lambda part: part.bottom)
        if count not in self._hulls:
            known = max(number for number in self._hulls if number < count)
            self._hulls[count] = plan.hull([self._hulls[known], *(p.footprint for p in self.uprights[known:count])])
        return self._hulls[count]


def find_ground(decks: list[Deck], parts: Parts, context: Context) -> tuple[Ground, list[Deck]]:
    """The ground, and the decks that are above it. The others are slabs on grade, rafts, pads and ground beams."""
    uprights: list[LinearPart | Wall] = [*parts.columns, *parts.walls]
    uprights.sort(key=lambda part: part.bottom)
    feet: dict[Deck, list[float]] = {deck: [] for deck in decks}
    for i, j in touching(decks, uprights, LEVEL_TOLERANCE_M).tolist():
        feet[decks[i]].append(uprights[j].bottom)
    lowest = uprights[0].bottom
    raised: list[Deck] = []
    grounded: list[SlabPart | LinearPart] = []
    on_stubs = cache(lambda: _on_stubs(decks, parts.columns))
    for deck in decks:
        is_raised = _is_raised(deck, feet[deck], raised, lowest, is_highest=deck is decks[-1])
        if is_raised or (deck.level > lowest + CRAWL_SPACE and deck in on_stubs()):
            raised.append(deck)
        else:
            grounded += deck.members
            if deck.level > min(feet[deck], default=deck.level) + LEVEL_TOLERANCE_M:
                context.notes.assume(
                    f"The slab at {deck.level:.2f} m lies on the ground and does not hold the columns and walls that "
                    "pass through it (model.base_level fixes them there)."
                )
    parts.footings += [Footing(member.footprint, member.bottom, member.top) for member in grounded]
    bury(grounded, "it rests on the ground", parts, context)
    given = context.job.model.base_level
    base = lowest if given is None else max(given, lowest)
    return Ground(base, given is not None, parts.footings, raised, uprights, context.snap), raised


def _on_stubs(decks: list[Deck], columns: list[LinearPart]) -> set[Deck]:
    """Those with short columns under them, such as capitals, that stand on others that go on down."""
    met = [(decks[i], columns[j]) for i, j in touching(decks, columns, 0.0, 0.05).tolist()]
    stubs = [(deck, column) for deck, column in met if column.top < deck.level + 0.05]
    pairs = [(*stubs[i], columns[j]) for i, j in touching([stub for _, stub in stubs], columns, 0.0, 0.05).tolist()]
    return {
        deck for deck, stub, under in pairs if under.top < stub.bottom + 0.1 and under.bottom < deck.level - CRAWL_SPACE
    }


def _is_landing(deck: Deck, feet: list[float]) -> bool:
    """A small slab part of the way up all the walls and columns that it touches."""
    return deck.footprint.area < LARGEST_LANDING and max(feet, default=math.inf) < deck.bottom - LEVEL_TOLERANCE_M


def _is_raised(deck: Deck, feet: list[float], raised: list[Deck], lowest: float, *, is_highest: bool) -> bool:
    clearance = CRAWL_SPACE if not deck.beams and not is_highest else LEVEL_TOLERANCE_M
    if any(foot < min(deck.level - clearance, deck.bottom - 0.2) for foot in feet):
        return True
    if deck.level > lowest + CRAWL_SPACE and _is_landing(deck, feet):
        return True
    if not feet and deck.level > lowest + CRAWL_SPACE:
        return True  # it floats, and will be reported as that
    over = (other for other in raised if other.is_floor and other.level < deck.level - LEVEL_TOLERANCE_M)
    return any(other.footprint.intersection(deck.footprint).area > deck.footprint.area / 2 for other in over)
