"""Make coupling beams of the bands of wall between openings.

A band runs from the head of one opening to the sill of the next above it. So it is a lintel under the floor, a sill or
parapet on the floor, or both together. Where the openings pass the floor, as on a stair, it is a transom within the
storey. Each band is a beam at the level of its floor.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

import shapely

from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import plan_pairs, touching
from ifc2tall.idealize.levels.decks import Deck
from ifc2tall.idealize.parts import LinearPart, Parts, Piece, level_beam_shape
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M, PARALLEL_SINE
from ifc2tall.idealize.walls.faces import MIN_OPENING_WIDTH_M
from ifc2tall.idealize.walls.pieces import SAME_PLACE_M, Pier, Place, Spandrel
from ifc2tall.model.building import Role
from ifc2tall.model.sections import rectangle

MIN_BAND_DEPTH_M = 0.057
MAX_SPAN_TO_DEPTH = 12.3  # a more slender sill or transom couples nothing: it lies on the floor, and only weighs
MIN_SHARE_UNDER_SILL = 0.713  # of the part of a lintel that carries no pier, for the sills there to add to its depth
MIN_SHARE_FILLED_BY_BEAM = 0.893  # of a band's depth and of its area in plan, for a beam to take its place

Stretch = tuple[float, float]  # two distances along a piece of wall


def add_bands(spandrels: list[Spandrel], piers: list[Pier], floors: list[Deck], parts: Parts, reach: float) -> None:
    """Add a beam for each band to the frame members and to its floor. The spandrels lose the weight that it takes."""
    spandrels_at: dict[float, list[Spandrel]] = defaultdict(list)
    for spandrel in spandrels:
        if spandrel.body.height > MIN_BAND_DEPTH_M:
            spandrels_at[spandrel.level].append(spandrel)
    if not spandrels_at:
        return
    piers_at: dict[float, list[Pier]] = defaultdict(list)
    for pier in piers:
        piers_at[pier.bottom].append(pier)
        piers_at[pier.top].append(pier)
    decks_at: dict[float, list[Deck]] = defaultdict(list)
    for floor in floors:
        decks_at[floor.level].append(floor)
    columns_beside = _columns_beside(spandrels, parts, reach)

    for level, of_level in spandrels_at.items():
        if level in decks_at:
            finder = _BandFinder(level, of_level, piers_at[level], decks_at[level], columns_beside, reach)
            _add_beams(finder.find(), level, decks_at[level], parts)


def _columns_beside(spandrels: list[Spandrel], parts: Parts, reach: float) -> dict[Pier, list[LinearPart]]:
    """Return, for each concrete sill and transom, the concrete columns with which it is cast: they pass its height."""
    bodies = [spandrel.body for spandrel in spandrels if spandrel.place is not Place.LINTEL]
    bodies = [body for body in bodies if body.material.kind == "concrete"]
    columns = [column for column in parts.columns if column.material.kind == "concrete"] if bodies else []
    beside = defaultdict(list)
    for i, j in touching(bodies, columns, SAME_PLACE_M, 0.0).tolist():
        if columns[j].top > bodies[i].top + reach:
            beside[bodies[i]].append(columns[j])
    return beside


class _BandFinder:
    """Puts the spandrels at one floor together into bands, each as a piece of wall of its own depth."""

    def __init__(
        self,
        level: float,
        spandrels: list[Spandrel],
        piers: list[Pier],
        decks: list[Deck],
        columns_beside: dict[Pier, list[LinearPart]],
        reach: float,
    ) -> None:
        self._level = level
        self._decks = decks
        self._columns_beside = columns_beside
        self._reach = reach
        self._lintels = [spandrel.body for spandrel in spandrels if spandrel.place is Place.LINTEL]
        self._sills = [spandrel.body for spandrel in spandrels if spandrel.place is Place.SILL]
        self._transoms = [spandrel.body for spandrel in spandrels if spandrel.place is Place.TRANSOM]
        bodies = [spandrel.body for spandrel in spandrels]
        self._piers_near = _near(bodies, piers, reach)
        self._sills_near = _near(self._lintels, self._sills, 0.0)
        self._weight_per_metre = {body: body.weight / body.length for body in bodies}
        self._used: dict[Pier, list[Stretch]] = defaultdict(list)  # the stretches of each that are in a band

    def find(self) -> list[Pier]:
        """Return the bands: those with a lintel, then the sills over openings without one, then the transoms."""
        bands = [self._lintel_band(lintel) for lintel in self._lintels]
        for sill in self._sills:
            under = [pier for pier in self._piers_near[sill] if pier.top == self._level]
            carried = [*_shared_stretches(sill, under).values(), *self._used[sill]]
            for stretch in _free_stretches(carried, sill.length):
                bands += self._held_band(sill, stretch, self._soffit_under(sill))
        for transom in self._transoms:
            bands += self._held_band(transom, (0.0, transom.length), transom.bottom)
        return bands

    def _lintel_band(self, lintel: Pier) -> Pier:
        """Return the band of a lintel, which takes in the sills of its kind of material that stand over it.

        Where a pier stands on the lintel, the two do not bend. So sills need only cover the rest of it.
        """
        band = self._take(lintel, (0.0, lintel.length))
        sills = [sill for sill in self._sills_near[lintel] if sill.material.kind == lintel.material.kind]
        under_sills = _shared_stretches(lintel, sills)
        if not under_sills:
            return band
        over = [pier for pier in self._piers_near[lintel] if pier.bottom == self._level]
        under_piers = list(_shared_stretches(lintel, over).values())
        free_length = _length(_free_stretches(under_piers, lintel.length))
        bare_length = _length(_free_stretches([*under_piers, *under_sills.values()], lintel.length))
        if bare_length >= (1 - MIN_SHARE_UNDER_SILL) * free_length:
            return band

        upstands = [self._take(sill, _stretch_of(sill, (lintel.start, lintel.end))) for sill in under_sills]
        upstand_height = min(upstand.top for upstand in upstands) - self._level
        upstand_thickness = min(upstand.thickness for upstand in upstands)
        depth = lintel.height + upstand_height
        area = lintel.thickness * lintel.height + upstand_thickness * upstand_height
        elements = [element for piece in (band, *upstands) for element in piece.elements]
        return replace(
            band,
            top=lintel.bottom + depth,
            thickness=round(area / depth, 6),
            elements=tuple(dict.fromkeys(elements)),
            weight=band.weight + sum(upstand.weight for upstand in upstands),
        )

    def _held_band(self, body: Pier, stretch: Stretch, bottom: float) -> list[Pier]:
        """Return as a band the part of a stretch that spans between piers or columns, or nothing if none does."""
        low, high = stretch
        footprint = plan.band(body.point(low), body.point(high), body.overall_thickness)
        holders: list[Pier | LinearPart] = [*self._piers_near[body], *self._columns_beside.get(body, [])]
        held = []
        for holder in holders:
            if holder.footprint.dwithin(footprint, self._reach):
                first, last = _stretch_of(body, shapely.get_coordinates(holder.footprint).tolist())
                held.append((plan.clamp(first, low, high), plan.clamp(last, low, high)))
        spans = _gaps(held)
        if not spans or max(end - start for start, end in spans) > MAX_SPAN_TO_DEPTH * (body.top - bottom):
            return []
        band = self._take(body, (spans[0][0], spans[-1][1]))
        return [replace(band, bottom=bottom)]

    def _soffit_under(self, sill: Pier) -> float:
        """Return the soffit of the slab on which a sill stands and with which it bends, or else its own bottom."""
        middle = shapely.Point(sill.point(sill.length / 2))
        soffits = []
        for deck in self._decks:
            for slab in deck.slabs:
                is_in_contact = slab.top > sill.bottom - SAME_PLACE_M and slab.material.kind == "concrete"
                if is_in_contact and slab.footprint.dwithin(middle, SAME_PLACE_M):
                    soffits.append(slab.bottom)
        return max(min([sill.bottom, *soffits]), self._level - LEVEL_TOLERANCE_M)

    def _take(self, body: Pier, stretch: Stretch) -> Pier:
        """Return a stretch of a spandrel as a piece of its own, and move its share of the weight to it."""
        low, high = stretch
        weight = min(self._weight_per_metre[body] * (high - low), body.weight)
        body.weight -= weight
        self._used[body].append(stretch)
        return replace(body, start=body.point(low), end=body.point(high), weight=weight)


def _near(these: list[Pier], those: list[Pier], reach: float) -> dict[Pier, list[Pier]]:
    """Return, for each of these pieces, those that come within reach of it in plan."""
    near = defaultdict(list)
    for i, j in plan_pairs([piece.footprint for piece in these], [piece.footprint for piece in those], reach).tolist():
        near[these[i]].append(those[j])
    return near


def _stretch_of(piece: Pier, points: Iterable[plan.PlanPoint]) -> Stretch:
    """Return the stretch of a piece that lies opposite some points."""
    distances = [plan.clamp(piece.distance_to(point), 0.0, piece.length) for point in points]
    return min(distances), max(distances)


def _shared_stretches(piece: Pier, others: list[Pier]) -> dict[Pier, Stretch]:
    """Return the stretch of a piece that each of the others shares in plan, if it runs along it and overlaps it."""
    stretches = {}
    for other in others:
        if plan.sine_between(piece.heading, other.heading) > PARALLEL_SINE:
            continue
        low, high = _stretch_of(piece, (other.start, other.end))
        offset = other.offset_of(piece.point((low + high) / 2))
        overlap = (piece.overall_thickness + other.overall_thickness) / 2 - offset
        if min(high - low, overlap) > SAME_PLACE_M:
            stretches[other] = low, high
    return stretches


def _gaps(stretches: list[Stretch]) -> list[Stretch]:
    """Return, in order, the gaps between stretches that are wide enough to be openings."""
    gaps = []
    reached = -math.inf
    for (_, end), (start, _) in pairwise(sorted(stretches)):
        reached = max(reached, end)
        if start - reached > MIN_OPENING_WIDTH_M:
            gaps.append((reached, start))
    return gaps


def _free_stretches(covered: list[Stretch], length: float) -> list[Stretch]:
    """Return the stretches of a piece of this length that are not covered."""
    return _gaps([(0.0, 0.0), *covered, (length, length)])


def _length(stretches: Sequence[Stretch]) -> float:
    """Return the sum of the stretches' lengths."""
    return sum(end - start for start, end in stretches)


def _add_beams(bands: list[Pier], level: float, decks: list[Deck], parts: Parts) -> None:
    """Add the bands at one level as coupling beams. One that a beam of the model all but fills only weighs."""
    beams = [beam for deck in decks for beam in deck.beams]
    pairs = plan_pairs([band.footprint for band in bands], [beam.footprint for beam in beams], 0.0)
    replaced = {bands[i] for i, j in pairs.tolist() if _fills(beams[j], bands[i])}
    for band in bands:
        if band in replaced:
            parts.load_only.append(band.as_load("a beam takes its place"))
            continue
        beam = _coupling_beam(band, level)
        parts.frame_members.append(beam)
        nearest_deck = min(decks, key=lambda deck: deck.footprint.distance(beam.footprint))
        nearest_deck.lintels.append(beam)


def _fills(beam: LinearPart, band: Pier) -> bool:
    """Return whether a beam of the model all but fills a band, so that both would count twice."""
    shared_height = min(beam.top, band.top) - max(beam.bottom, band.bottom)
    if shared_height <= MIN_SHARE_FILLED_BY_BEAM * band.height:
        return False
    footprint = band.footprint
    return (beam.footprint & footprint).area > MIN_SHARE_FILLED_BY_BEAM * footprint.area


def _coupling_beam(band: Pier, level: float) -> LinearPart:
    """Return a band as a beam of the floor at this level."""
    section = rectangle(band.thickness, round(band.height, 6))
    volume = band.weight / (band.material.unit_weight or math.inf)
    word = "Sill" if band.bottom + band.height / 2 > level and band.bottom > level - LEVEL_TOLERANCE_M else "Lintel"
    return LinearPart(
        role=Role.COUPLING_BEAM,
        shape=level_beam_shape(band.start, band.end, band.top, section, volume),
        material=band.material,
        pieces=tuple(Piece(element) for element in band.elements),
        level=level,
        name=f"{word} of {band.elements[0].name}",
    )
