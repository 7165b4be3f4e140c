"""Decks: slabs and beams that lie together at one level. Floors are where these are, whatever the storey list says."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from ifc2tall.common.geometry import Floats, Ints, Region
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import heights, plan_pairs, touching
from ifc2tall.idealize.geometry.pairs import groups, within
from ifc2tall.idealize.parts import LEVEL_TOLERANCE, Context, LinearPart, Parts, SlabPart, Wall

JOIST = 0.45  # beams this far under a slab still belong to its deck
SLAB_GAP = 0.8  # slabs this close are one floor: a beam or wall often lies between them
HEADROOM = 2.2  # a small deck closer than this to a large one is a landing or a tie, not a storey
SMALLEST_FLOOR, SMALL = 3.0, 30.0  # in m²
ROUGHNESS = 0.0075  # tops this close are meant to be one height
LINING = 0.1  # a thinner slab just under or over a floor is a ceiling or a raised floor


@dataclass(eq=False)
class Deck:
    level: float
    plates: list[SlabPart]
    beams: list[LinearPart]
    walls: list[Wall] = field(default_factory=list)  # that reach it
    is_floor: bool = True
    lintels: list[LinearPart] = field(default_factory=list)
    seats: list[int] = field(default_factory=list)  # the joints of its columns
    bare: Region | None = None  # its outline where neither slabs nor beams give one

    @property
    def members(self) -> list[SlabPart | LinearPart]:
        return [*self.plates, *self.beams]

    @cached_property
    def bottom(self) -> float:
        return min((member.bottom for member in self.members), default=self.level)

    @property
    def top(self) -> float:
        return self.level

    @cached_property
    def slab(self) -> Region:
        slab = plan.region(shapely.union_all([plate.footprint for plate in self.plates]))
        shapely.prepare(slab)
        return slab

    @cached_property
    def footprint(self) -> Region:
        """All that it spans, holes included. Joists and walls that enclose a space count as spanning it."""
        if self.bare is not None:
            return self.bare
        if not self.plates:
            return plan.filled([beam.footprint for beam in self.beams] + [wall.footprint for wall in self.walls], 2.0)
        rim = self.slab.buffer(SLAB_GAP, join_style="mitre")
        shapely.prepare(rim)
        outside = np.fromiter([beam.footprint for beam in self.beams], object)
        return plan.filled([self.slab, *outside[~shapely.covers(rim, outside)]], SLAB_GAP)


def find_decks(parts: Parts, context: Context) -> list[Deck]:
    """All decks, lowest first. Each beam learns its level."""
    wall_heights = heights(parts.walls)
    decks = []
    for level, members in _bands(parts, context.snap):
        reach = (wall_heights[:, 0] < level - LEVEL_TOLERANCE) & (wall_heights[:, 1] > level - 1.0)
        decks += _split_in_plan(members, [parts.walls[i] for i in np.flatnonzero(reach)], context.snap)
    decks.sort(key=lambda deck: deck.level)
    for deck in decks:
        for beam in deck.beams:
            beam.level = deck.level
    moved = max((abs(plate.top - deck.level) for deck in decks for plate in deck.plates), default=0.0)
    if moved > 0.001:
        context.notes.assume(
            f"Slabs up to {moved:.3f} m above or below the main slab of a floor are taken at its level."
        )
    return decks


def _bands(parts: Parts, snap: float) -> list[tuple[float, list[SlabPart | LinearPart]]]:
    """Slabs gathered by height, each band with the beams that go with it; then the other beams by height."""
    bands: list[tuple[float, list[SlabPart | LinearPart]]] = [
        (level, [*plates]) for level, plates in _by_height(parts.plates)
    ]
    beams = parts.beams
    if bands and beams:
        levels = np.array([level for level, _ in bands])
        soffits = np.array([min(plate.bottom for plate in plates) for _, plates in bands])
        spans = heights(beams)
        _, firsts, which = np.unique(spans @ (1, 1j), return_index=True, return_inverse=True)
        choice = _best_bands(spans[firsts, 0], spans[firsts, 1], levels, soffits, snap)
        band_of = {beam: n for beam, n in zip(beams, choice[which].tolist(), strict=True) if n >= 0}
        _add_girders(beams, band_of, snap)
        for beam in beams:
            if beam in band_of:
                bands[band_of[beam]][1].append(beam)
        beams = [beam for beam in beams if beam not in band_of]
    return bands + [(level, [*members]) for level, members in _by_height(beams)]


def _best_bands(bottoms: Floats, tops: Floats, levels: Floats, soffits: Floats, snap: float) -> Ints:
    """For each beam, the band that it reaches whose level is nearest to its top, or −1."""
    beam, band = within(levels, bottoms - snap - 1.0, tops + JOIST + (levels - soffits).max() + 1.0)
    distances = np.maximum(np.maximum(soffits[band] - tops[beam] - JOIST, bottoms[beam] - levels[band] - snap), 0.0)
    ranked = np.lexsort((band, distances * 1e3 + abs(tops[beam] - levels[band]), beam))
    best = ranked[np.diff(beam[ranked], prepend=-1) > 0]
    choice = np.full(len(tops), -1)
    choice[beam[best]] = np.where(distances[best] > 0.0, -1, band[best])
    return choice


def _add_girders(beams: list[LinearPart], band_of: dict[LinearPart, int], snap: float) -> None:
    """A girder on which a deck's joists lie belongs to that deck, however deep the joists are."""
    joists, rest = list(band_of), [beam for beam in beams if beam not in band_of]
    for i, j in touching(rest, joists, 0.0, snap).tolist():
        if abs(rest[i].top - joists[j].bottom) <= snap:
            band_of.setdefault(rest[i], band_of[joists[j]])


def _by_height(members: Sequence[SlabPart] | Sequence[LinearPart]) -> list[tuple[float, list[SlabPart | LinearPart]]]:
    """The height with most matter takes all that is near it, then the next, so levels cannot creep."""
    tops = heights(members)[:, 1]
    free = np.ones(len(members), dtype=bool)
    bands: list[tuple[float, list[SlabPart | LinearPart]]] = []
    order = np.argsort(tops)
    in_order = tops[order]
    for level in _commonest_tops(members):
        near = order[slice(*in_order.searchsorted([level - 2 * LEVEL_TOLERANCE, level + 2 * LEVEL_TOLERANCE]))]
        near = near[free[near] & (abs(tops[near] - level) <= LEVEL_TOLERANCE)]
        if np.any(abs(tops[near] - level) < 0.001):
            bands.append((level, [members[i] for i in np.sort(near).tolist()]))
            free[near] = False
    return bands


def _commonest_tops(members: Sequence[SlabPart | LinearPart]) -> list[float]:
    weights: dict[float, float] = {}
    exact: dict[float, float] = {}
    for member in members:
        key = round(member.top, 3)
        weights[key] = weights.get(key, 0.0) + member.weight
        exact.setdefault(key, round(member.top, 6))
    keys = sorted(weights)
    sums = np.cumsum([0.0, *map(weights.__getitem__, keys)])
    above, below = (np.searchsorted(keys, np.add(keys, side * ROUGHNESS)) for side in (1, -1))
    near = dict(zip(keys, (sums[above] - sums[below]).tolist(), strict=True))
    return [exact[key] for key in sorted(keys, key=lambda key: (-round(near[key]), -round(weights[key]), -key))]


def _split_in_plan(members: list[SlabPart | LinearPart], walls: list[Wall], snap: float) -> list[Deck]:
    """Parts of a band that nothing joins, such as the floors of two towers, are separate decks."""
    joined: list[SlabPart | LinearPart | Wall] = [*members, *walls]
    footprints, reach = [part.footprint for part in joined], max(SLAB_GAP, snap)
    is_whole = len(plan_pairs(footprints[:1], footprints, reach)) == len(joined)  # as where there is one slab
    decks = []
    for group in [joined] if is_whole else groups(joined, plan_pairs(footprints, footprints, reach)):
        plates = [part for part in group if isinstance(part, SlabPart)]
        beams = [part for part in group if isinstance(part, LinearPart)]
        if plates or beams:
            level = _commonest_tops(plates or beams)[0]
            decks.append(Deck(level, plates, beams, [part for part in group if isinstance(part, Wall)]))
    return decks


def pick_floors(decks: list[Deck]) -> None:
    """Pads, landings and ties between floors are no floors."""
    for deck in decks:
        deck.is_floor = _enclosed_area(deck) >= SMALLEST_FLOOR
    floors = [deck for deck in decks if deck.is_floor]
    pairs = touching(floors, floors, 1.0, HEADROOM - LEVEL_TOLERANCE).tolist()
    outranked = [(floors[i], floors[j]) for i, j in pairs if i != j and _is_minor(floors[i], floors[j])]
    minor = {deck for deck, _ in outranked}
    for deck, other in outranked:  # a tie level that is no floor takes no storey's place in its turn
        if other not in minor or deck.footprint.area < SMALL or other.plates:
            deck.is_floor = False
    if not any(deck.is_floor for deck in decks):  # a plane frame encloses nothing, yet it has storeys
        for deck in decks:
            deck.is_floor = True


def without_landings(decks: list[Deck], parts: Parts) -> list[Deck]:
    """Of a deck that is no floor, the slabs only weigh; the beams stay, off any floor."""
    for deck in decks:
        if not deck.is_floor:
            parts.coverings += [(plate, "a landing or other slight slab between floors") for plate in deck.plates]
            deck.plates = []
    return [deck for deck in decks if deck.is_floor or deck.beams]


def _enclosed_area(deck: Deck) -> float:
    return deck.slab.area if deck.plates else deck.footprint.buffer(-0.5).area


def _is_minor(deck: Deck, other: Deck) -> bool:
    area, other_area = deck.footprint.area, other.footprint.area
    covered = deck.footprint.intersection(other.footprint).area > area / 2
    if deck.plates and other.plates:
        own, others = (max(plate.thickness for plate in one.plates) for one in (deck, other))
        return area < min(SMALL, other_area / 4) or (covered and not deck.beams and own < min(LINING, 0.6 * others))
    if deck.plates:
        return False
    if other.plates:
        return (covered and area < 4 * other_area) or area < other_area / 4
    if not covered or not 0.8 < area / other_area < 1.25:
        return area < other_area / (1 if covered else 4)
    # The same walls enclose both, so their beams decide.
    own, others = (round(sum(beam.weight for beam in one.beams), -2) for one in (deck, other))
    return (own, deck.level) < (others, other.level)


def bare_decks(decks: list[Deck], parts: Parts) -> list[Deck]:
    """Floors that no level slab or beam marks: the eaves of a pitched roof, or else the heads of lone columns."""
    found = []
    roofs = [plate for plate, _ in parts.coverings if plate.shape.slope > 0 and plate.footprint.area > 1.0]
    for roof in groups(roofs, touching(roofs, roofs, SLAB_GAP)):
        eaves = round(min(plate.bottom for plate in roof), 6)
        outline = plan.filled([plate.footprint for plate in roof], SLAB_GAP)
        under = [
            deck for deck in decks if deck.is_floor and deck.footprint.intersection(outline).area > outline.area / 4
        ]
        if outline.area > 20.0 and all(deck.level < eaves - HEADROOM for deck in under):
            reaching = [wall for wall in parts.walls if wall.bottom < eaves - 1.0 < wall.top]
            found.append(Deck(eaves, [], [], reaching, bare=outline))
    if not decks and not found and not parts.walls:
        for level, columns in _by_height(parts.columns):
            found += [Deck(level, [], [], bare=column.footprint) for column in columns]
    return found
