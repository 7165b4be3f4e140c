"""Find the decks, which are slabs and beams that lie together at one level, and decide which of them are floors.

Floors are where the slabs and beams are, whatever the file's list of storeys says.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from ifc2tall.common.geometry import Floats, Ints, Region
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import height_ranges, plan_pairs, touching
from ifc2tall.idealize.geometry.pairs import connected_groups, keys_in_ranges
from ifc2tall.idealize.parts import Context, LinearPart, Parts, SlabPart, Wall
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M, MODELLING_ERROR_M

# What belongs to one deck.
MAX_JOIST_DEPTH_M = 0.457  # beams this far under a slab still belong to its deck
MAX_SLAB_GAP_M = 0.813  # slabs this close are one floor: a beam or wall often lies between them
MAX_JOIST_SPACING_M = 2.013  # beams this close span the area between them
MAX_WALL_SHORTFALL_M = 1.013  # a wall that stops this far under a deck still reaches it
SAME_TOP_M = 0.0075  # tops this close are meant to be at one height
SAME_ELEVATION_M = 0.001  # a smaller difference is round-off in the file
SAME_LEVEL_M = 0.0163  # and so are separate decks this close
UPWARD_BIAS_M = 0.0063  # a beam half-way between two slabs goes with the upper one

# Which decks are floors.
MIN_FLOOR_SPACING_M = 2.213  # a small deck closer than this to a large one is a landing or a tie level
MIN_FLOOR_AREA_M2 = 2.97
MAX_LANDING_AREA_M2 = 29.7
MAX_LANDING_GAP_M = 1.013  # in plan, from the floor that it serves
MINOR_AREA_RATIO = 4.07  # a deck is minor beside one with this many times its area
MIN_COVERED_SHARE = 0.513  # of a deck's area, for it to lie over or under another
SIMILAR_AREA_RATIOS = (0.79, 1.266)
MAX_LINING_THICKNESS_M = 0.097  # a thinner slab just under or over a floor is a ceiling or a raised floor
MAX_LINING_SHARE = 0.593  # of the thickness of that floor
MIN_FLOOR_BEAM_LENGTH_M = 1.53  # shorter ones are brackets and fittings, which make no floor by themselves
BEAM_OUTLINE_INSET_M = 0.507  # shrinking an outline by this removes the beams that enclose nothing

# Roofs that only weigh, and yet make a floor: pitched ones at their eaves, and light ones.
MIN_ROOF_PIECE_AREA_M2 = 0.97
MIN_ROOF_AREA_M2 = 19.7
MIN_SHARE_UNDER_ROOF = 0.247  # of the roof's area, for a floor to be under it
_NO_ROOFS = ("IfcStair", "IfcRamp")


@dataclass(eq=False)
class Deck:
    """Slabs and beams that lie together at one level. It is a floor, or else a landing or a level of tie beams."""

    level: float  # the elevation of the top of its main slab or beams, in m
    slabs: list[SlabPart]  # its slabs
    beams: list[LinearPart]
    walls: list[Wall] = field(default_factory=list)  # that reach it from below
    is_floor: bool = True
    lintels: list[LinearPart] = field(default_factory=list)
    column_joints: list[int] = field(default_factory=list)  # the joints of its columns
    bare_outline: Region | None = None  # its outline where neither slabs nor beams give one

    @property
    def members(self) -> list[SlabPart | LinearPart]:
        """Its slabs and beams."""
        return [*self.slabs, *self.beams]

    @cached_property
    def bottom(self) -> float:
        """The elevation of its lowest soffit."""
        return min((member.bottom for member in self.members), default=self.level)

    @property
    def top(self) -> float:
        """Its level, under the name that the contact search uses."""
        return self.level

    @cached_property
    def slab(self) -> Region:
        """The union of its slabs in plan, less their openings."""
        footprints = [slab.footprint for slab in self.slabs]
        union = plan.region(shapely.union_all(footprints))
        shapely.prepare(union)
        return union

    @cached_property
    def footprint(self) -> Region:
        """All that it spans in plan, holes included. Joists and walls that enclose a space count as spanning it."""
        if self.bare_outline is not None:
            return self.bare_outline
        beam_footprints = [beam.footprint for beam in self.beams]
        if not self.slabs:
            wall_footprints = [wall.footprint for wall in self.walls]
            return plan.fill_gaps(beam_footprints + wall_footprints, MAX_JOIST_SPACING_M)
        near_slab = self.slab.buffer(MAX_SLAB_GAP_M, join_style="mitre")
        shapely.prepare(near_slab)
        beams = np.fromiter(beam_footprints, object)
        outlying_beams = beams[~shapely.covers(near_slab, beams)]
        return plan.fill_gaps([self.slab, *outlying_beams], MAX_SLAB_GAP_M)


class _HeightBand(NamedTuple):
    """The parts whose tops are near one level, wherever they are in plan."""

    level: float
    members: list[SlabPart | LinearPart]


def find_decks(parts: Parts, context: Context) -> list[Deck]:
    """Return all decks, lowest first, and set the level of each beam to that of its deck."""
    wall_bottoms, wall_tops = height_ranges(parts.walls).T
    decks = []
    for level, members in _find_bands(parts, context.snap):
        reaches_level = (wall_bottoms < level - LEVEL_TOLERANCE_M) & (wall_tops > level - MAX_WALL_SHORTFALL_M)
        walls = [parts.walls[index] for index in np.flatnonzero(reaches_level)]
        decks += _split_in_plan(members, walls, context.snap)
    decks.sort(key=lambda deck: deck.level)

    largest_shift = 0.0
    for deck in decks:
        for beam in deck.beams:
            beam.level = deck.level
        for slab in deck.slabs:
            largest_shift = max(largest_shift, abs(slab.top - deck.level))
    if largest_shift > SAME_ELEVATION_M:
        context.notes.assume(
            f"Slabs up to {largest_shift:.3f} m above or below the main slab of a floor are taken at its level."
        )
    return decks


def _find_bands(parts: Parts, snap: float) -> list[_HeightBand]:
    """Return the slabs gathered by height, each band with the beams that go with it, and then the other beams."""
    bands = _group_by_height(parts.slabs)
    beams = parts.beams
    if not bands or not beams:
        return bands + _group_by_height(beams)
    levels = np.array([band.level for band in bands])
    soffits = np.array([min(slab.bottom for slab in band.members) for band in bands])
    ranges = height_ranges(beams)
    keys = ranges @ (1, 1j)  # one complex number for each range, so that beams at the same heights are judged once
    _, firsts, inverse = np.unique(keys, return_index=True, return_inverse=True)
    bottoms, tops = ranges[firsts].T
    choices = _choose_bands(bottoms, tops, levels, soffits, snap)[inverse].tolist()
    band_of = {beam: index for beam, index in zip(beams, choices, strict=True) if index >= 0}
    _add_girders(beams, band_of, snap)

    other_beams = []
    for beam in beams:
        if beam in band_of:
            bands[band_of[beam]].members.append(beam)
        else:
            other_beams.append(beam)
    return bands + _group_by_height(other_beams)


def _choose_bands(bottoms: Floats, tops: Floats, levels: Floats, soffits: Floats, snap: float) -> Ints:
    """Return, for each beam, the band of slabs that it reaches whose level is nearest to its top, or −1 for none.

    Args:
        bottoms: (beams,) elevations.
        tops: (beams,) elevations.
        levels: (bands,) the elevations of the slabs' tops.
        soffits: (bands,) the elevations of the slabs' undersides.
        snap: How far over a slab a beam may lie, in m.
    """
    margin = 1.0  # it only widens the search
    deepest_band = (levels - soffits).max()
    beam, band = keys_in_ranges(levels, bottoms - snap - margin, tops + MAX_JOIST_DEPTH_M + deepest_band + margin)
    too_low = soffits[band] - tops[beam] - MAX_JOIST_DEPTH_M
    too_high = bottoms[beam] - levels[band] - snap
    misses = np.maximum(np.maximum(too_low, too_high), 0.0)
    costs = misses * 1e3 + abs(tops[beam] + UPWARD_BIAS_M - levels[band])
    order = np.lexsort((band, costs, beam))
    best = order[np.diff(beam[order], prepend=-1) > 0]  # the first pair of each beam
    choices = np.full(len(tops), -1)
    choices[beam[best]] = np.where(misses[best] > 0.0, -1, band[best])
    return choices


def _add_girders(beams: list[LinearPart], band_of: dict[LinearPart, int], snap: float) -> None:
    """Add to `band_of` the girders on which a band's joists lie, however deep the joists are."""
    joists = list(band_of)
    others = [beam for beam in beams if beam not in band_of]
    joists.sort(key=lambda joist: joist.top)  # a girder under two bands goes with the lower
    for i, j in touching(others, joists, MODELLING_ERROR_M, snap).tolist():
        girder, joist = others[i], joists[j]
        if abs(girder.top - joist.bottom) <= snap:
            band_of.setdefault(girder, band_of[joist])


def _group_by_height(members: Sequence[SlabPart] | Sequence[LinearPart]) -> list[_HeightBand]:
    """Gather parts into bands by the heights of their tops.

    The height with most weight takes all that is near it, and then the next does, so that levels cannot creep.
    """
    tops = height_ranges(members)[:, 1]
    order = np.argsort(tops)
    sorted_tops = tops[order]
    is_free = np.ones(len(members), dtype=bool)
    bands = []
    for level in _tops_by_weight(members):
        first, last = sorted_tops.searchsorted([level - 2 * LEVEL_TOLERANCE_M, level + 2 * LEVEL_TOLERANCE_M])
        near = order[first:last]
        near = near[is_free[near] & (abs(tops[near] - level) <= LEVEL_TOLERANCE_M)]
        if np.any(abs(tops[near] - level) < SAME_ELEVATION_M):
            bands.append(_HeightBand(level, [members[index] for index in np.sort(near).tolist()]))
            is_free[near] = False
    return bands


def _tops_by_weight(members: Sequence[SlabPart | LinearPart]) -> list[float]:
    """Return the distinct elevations of the parts' tops, first the one with most weight at or very near it."""
    weight_at: dict[float, float] = {}  # by the elevation rounded to a millimetre
    exact_top: dict[float, float] = {}
    for member in members:
        top = round(member.top, 3)
        weight_at[top] = weight_at.get(top, 0.0) + member.weight
        exact_top.setdefault(top, round(member.top, 6))
    tops = sorted(weight_at)
    cumulative = np.cumsum([0.0] + [weight_at[top] for top in tops])
    above = np.searchsorted(tops, np.add(tops, SAME_TOP_M))
    below = np.searchsorted(tops, np.subtract(tops, SAME_TOP_M))
    nearby_weights = cumulative[above] - cumulative[below]
    weight_near = dict(zip(tops, nearby_weights.tolist(), strict=True))
    tops.sort(key=lambda top: (round(weight_near[top]), round(weight_at[top]), top), reverse=True)
    return [exact_top[top] for top in tops]


def _split_in_plan(members: list[SlabPart | LinearPart], walls: list[Wall], snap: float) -> list[Deck]:
    """Return a deck for each piece of a band that nothing joins to the rest, such as the floors of two towers."""
    band: list[SlabPart | LinearPart | Wall] = [*members, *walls]
    footprints = [part.footprint for part in band]
    reach = max(MAX_SLAB_GAP_M, snap)
    first_touches_all = len(plan_pairs(footprints[:1], footprints, reach)) == len(band)  # as where there is one slab
    groups = [band] if first_touches_all else connected_groups(band, plan_pairs(footprints, footprints, reach))
    decks = []
    for group in groups:
        slabs = [part for part in group if isinstance(part, SlabPart)]
        beams = [part for part in group if isinstance(part, LinearPart)]
        group_walls = [part for part in group if isinstance(part, Wall)]
        if slabs or beams:
            level = _tops_by_weight(slabs or beams)[0]
            decks.append(Deck(level, slabs, beams, group_walls))
    return decks


def align_levels(decks: list[Deck]) -> None:
    """Give exactly one level to the decks that are meant to be at one height, and sort all by their levels.

    A wall that touches two of them would otherwise get a storey a millimetre high.
    """
    decks.sort(key=lambda deck: deck.level)
    levels = [deck.level for deck in decks]
    for index in reversed(range(len(decks) - 1)):
        if levels[index + 1] - levels[index] < SAME_LEVEL_M:
            decks[index].level = decks[index + 1].level
            for beam in decks[index].beams:
                beam.level = decks[index].level


def pick_floors(decks: list[Deck], ground_beams: Collection[LinearPart] = ()) -> None:
    """Set `is_floor` on each deck. Landings and levels of tie beams between floors are no floors.

    Nor is a deck with no slab whose beams are among `ground_beams`, which tie the columns just over their feet.
    """
    at_ground = [deck for deck in decks if not deck.slabs and any(beam in ground_beams for beam in deck.beams)]
    if len(at_ground) < len(decks):
        for deck in at_ground:
            deck.is_floor = False
        decks = [deck for deck in decks if deck not in at_ground]
    for deck in decks:
        deck.is_floor = _enclosed_area(deck) >= MIN_FLOOR_AREA_M2
    floors = [deck for deck in decks if deck.is_floor]
    outranked = []
    for i, j in touching(floors, floors, MAX_LANDING_GAP_M, MIN_FLOOR_SPACING_M - LEVEL_TOLERANCE_M).tolist():
        if i != j and _is_minor(floors[i], floors[j]):
            outranked.append((floors[i], floors[j]))
    for _ in range(2):  # a deck that stays a floor in the first round displaces its own minors in the second
        minor = {deck for deck, _ in outranked}
        for deck, other in outranked:
            # A level of tie beams that is itself no floor does not displace a storey.
            if other not in minor or other.slabs or deck.footprint.area < MAX_LANDING_AREA_M2:
                deck.is_floor = False
        outranked = [(deck, other) for deck, other in outranked if other.is_floor]
    if not any(deck.is_floor for deck in decks):  # a plane frame encloses nothing, yet it has storeys
        for deck in decks:
            deck.is_floor = True


def drop_landings(decks: list[Deck], parts: Parts) -> list[Deck]:
    """Turn the slabs of decks that are no floors into load, and return the decks that are floors or have beams."""
    for deck in decks:
        if not deck.is_floor:
            parts.load_only_slabs += [(slab, "a landing or other slight slab between floors") for slab in deck.slabs]
            deck.slabs = []
    return [deck for deck in decks if deck.is_floor or deck.beams]


def _enclosed_area(deck: Deck) -> float:
    """Return the area of a deck's slabs, or if it has none, the area that its beams and walls enclose."""
    if deck.slabs:
        return deck.slab.area
    if all(beam.length < MIN_FLOOR_BEAM_LENGTH_M for beam in deck.beams):
        return 0.0
    return deck.footprint.buffer(-BEAM_OUTLINE_INSET_M).area


def _is_minor(deck: Deck, other: Deck) -> bool:
    """Return whether a deck yields to another that is too close in height for both to be storeys."""
    area = deck.footprint.area
    other_area = other.footprint.area
    is_covered = deck.footprint.intersection(other.footprint).area > MIN_COVERED_SHARE * area
    is_much_smaller = area < other_area / MINOR_AREA_RATIO
    if deck.slabs and other.slabs:
        is_landing = is_much_smaller and area < MAX_LANDING_AREA_M2
        return is_landing or (is_covered and _is_lining(deck, other))
    if deck.slabs:
        return False
    if other.slabs:
        return is_much_smaller or (is_covered and area < MINOR_AREA_RATIO * other_area)
    if not is_covered:
        return is_much_smaller
    least, most = SIMILAR_AREA_RATIOS
    if not least < area / other_area < most:
        return area < other_area
    # The same walls enclose both, so their beams decide.
    return (_beam_weight(deck), deck.level) < (_beam_weight(other), other.level)


def _is_lining(deck: Deck, floor: Deck) -> bool:
    """Return whether a deck has no beams and is much thinner than the floor, like a ceiling or a raised floor."""
    thickness = max(slab.thickness for slab in deck.slabs)
    floor_thickness = max(slab.thickness for slab in floor.slabs)
    return not deck.beams and thickness < min(MAX_LINING_THICKNESS_M, MAX_LINING_SHARE * floor_thickness)


def _beam_weight(deck: Deck) -> float:
    """Return the weight of a deck's beams, to the nearest 100 N."""
    return round(sum(beam.weight for beam in deck.beams), -2)


def find_bare_decks(decks: list[Deck], parts: Parts) -> list[Deck]:
    """Return floors that no level slab or beam marks: roofs that only weigh, or else the heads of lone columns."""
    bare_decks = _find_roofs(decks, parts)
    if not decks and not bare_decks and not parts.walls:
        for level, columns in _group_by_height(parts.columns):
            bare_decks += [Deck(level, [], [], bare_outline=column.footprint) for column in columns]
    return bare_decks


def _find_roofs(decks: list[Deck], parts: Parts) -> list[Deck]:
    """Return a floor for each roof that only weighs and has a storey's headroom under it."""
    pieces = [slab for slab, _ in parts.load_only_slabs if slab.footprint.area > MIN_ROOF_PIECE_AREA_M2]
    pitched = [slab for slab in pieces if slab.shape.slope > 0]
    level = [slab for slab in pieces if slab.shape.slope == 0 and not slab.element.part_of.startswith(_NO_ROOFS)]
    floors = [deck for deck in decks if deck.is_floor]
    roof_decks: list[Deck] = []
    for slabs in (level, pitched):
        roofs = connected_groups(slabs, touching(slabs, slabs, MAX_SLAB_GAP_M))
        for roof in sorted(roofs, key=lambda roof: min(slab.bottom for slab in roof)):
            deck = _roof_deck(roof, parts)
            outline = deck.footprint
            min_overlap = MIN_SHARE_UNDER_ROOF * outline.area
            others = (*floors, *roof_decks)
            under_roof = [floor for floor in others if floor.footprint.intersection(outline).area > min_overlap]
            has_headroom = all(floor.level < deck.level - MIN_FLOOR_SPACING_M for floor in under_roof)
            if outline.area > MIN_ROOF_AREA_M2 and has_headroom and (slabs is pitched or _is_borne(deck, parts)):
                roof_decks.append(deck)
    return roof_decks


def _roof_deck(roof: list[SlabPart], parts: Parts) -> Deck:
    """Return the deck of a roof: at the eaves if it is pitched, and else at its top, unless it is very thick."""
    lowest = min(roof, key=lambda slab: slab.bottom)
    level = lowest.bottom
    if lowest.shape.slope == 0 and lowest.top - lowest.bottom < MAX_JOIST_DEPTH_M:
        level = lowest.top
    outline = plan.fill_gaps([slab.footprint for slab in roof], MAX_SLAB_GAP_M)
    walls = [wall for wall in parts.walls if wall.bottom < level - MAX_WALL_SHORTFALL_M < wall.top]
    return Deck(round(level, 6), [], [], walls, bare_outline=outline)


def _is_borne(deck: Deck, parts: Parts) -> bool:
    """Return whether a column or wall rises through a storey to a deck."""
    uprights: list[LinearPart | Wall] = [*parts.columns, *parts.walls]
    uprights = [part for part in uprights if part.bottom < deck.level - MIN_FLOOR_SPACING_M]
    return len(touching([deck], uprights, MODELLING_ERROR_M, LEVEL_TOLERANCE_M)) > 0
