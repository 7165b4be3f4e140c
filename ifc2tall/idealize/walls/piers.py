"""Cut the walls at the floors into piers, which stand from one floor to the next, and lintels over the openings."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon

from ifc2tall.common.geometry import XY, Region
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import neighbours, plan_pairs, touching
from ifc2tall.idealize.geometry.pairs import connected_groups
from ifc2tall.idealize.levels.decks import Deck
from ifc2tall.idealize.levels.ground import Footed, Ground
from ifc2tall.idealize.parts import Context, LinearPart, LoadOnlyPart, Parts, Piece, Wall, level_beam_shape
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M
from ifc2tall.idealize.walls.faces import WallSegment, divide_face
from ifc2tall.model.building import Material, Role
from ifc2tall.model.sections import rectangle
from ifc2tall.model.source.physical import Element

MIN_FOUNDED_WALL_HEIGHT_M = (
    1.8  # in m: a wall that starts less than this under a floor hangs from it, unless it is on a footing
)
MAX_STACKED_OVERLAP_M = 0.1  # walls that share less height stand on each other, not side by side
MAX_TOP_GAP_SHARE = 0.35  # of the storey's height: a pier may stop this far short of the floor, under deep beams

# Walls are one line if they agree this well.
SAME_THICKNESS_M = 0.005
IN_LINE_M = 0.02

MIN_SHARE_UNDER_SILL = 0.7  # of a lintel's area in plan, for the sill above to add to its depth
MIN_SHARE_FILLED_BY_BEAM = 0.9  # of a lintel's depth and of its area in plan, for a beam to take its place


@dataclass(eq=False)
class Pier:
    """A length of wall that stands from one level to the next. It becomes a wall panel. Lengths are in m."""

    start: XY  # of its centre line
    end: XY
    bottom: float
    top: float
    thickness: float  # of the bearing layer
    overall_thickness: float
    material: Material
    elements: tuple[Element, ...]
    weight: float  # in N
    clear_share: float = 1.0  # the share of its height that is clear of the lintels at its sides

    @property
    def length(self) -> float:
        """The length of its centre line."""
        return plan.gap(self.start, self.end)

    @property
    def heading(self) -> XY:
        """The unit vector along its centre line."""
        return plan.direction(self.start, self.end)

    @property
    def footprint(self) -> Polygon:
        """Its outline in plan, with all layers."""
        return plan.band(self.start, self.end, self.overall_thickness)

    def as_load(self, reason: str) -> LoadOnlyPart:
        """Return its weight alone, as load."""
        return LoadOnlyPart(self.elements, self.start, self.end, self.bottom, self.top, self.weight, reason)


@dataclass(eq=False)
class _Opening:
    """An opening in one storey of a wall, which has a lintel or a sill."""

    pier: Pier  # the pier that would fill it, with the weight of the lintel
    segment: WallSegment
    decks: list[Deck]  # the floors at the top of its storey


class _WallLine:
    """Walls in line and of one kind, read as one face, however the modeller divided them.

    Attributes:
        main: The longest wall, from whose start and along which distances are measured.
        spans: For each wall, the distances at which it begins and ends.
        face: The elevation of all the walls, as (distance, z).
        weight_per_area: Of the face, in N/m².
    """

    def __init__(self, walls: list[Wall]) -> None:
        self.walls = walls
        self.main = max(walls, key=lambda wall: round(wall.length, 3))
        self.spans: list[tuple[float, float]] = []
        faces = []
        for wall in walls:
            start = plan.along(self.main.shape.start, self.main.heading, wall.shape.start)
            end = plan.along(self.main.shape.start, self.main.heading, wall.shape.end)
            faces.append(_place_face(wall.shape.face, start, end))
            self.spans.append((min(start, end), max(start, end)))
        self.face = plan.region(shapely.union_all(shapely.make_valid(faces), grid_size=1e-6))
        self.weight_per_area = sum(wall.weight for wall in walls) / (self.face.area or math.inf)

    def face_between(self, bottom: float, top: float) -> Region:
        """Return the part of the face between two elevations."""
        left, _, right, _ = self.face.bounds
        storey = shapely.box(left - 1, bottom, right + 1, top)
        return plan.region(self.face.intersection(storey))

    def make_pier(self, start: float, end: float, bottom: float, top: float, area: float) -> Pier:
        """Return the pier between two distances and two elevations, with the weight of this area of the face."""
        elements = []
        for wall, (low, high) in zip(self.walls, self.spans, strict=True):
            shared_length = min(high, end) - max(low, start)
            if shared_length > 1e-3 and min(wall.top, top) - max(wall.bottom, bottom) > 1e-3:
                elements.append(wall.element)
        main = self.main
        return Pier(
            start=plan.step(main.shape.start, main.heading, start),
            end=plan.step(main.shape.start, main.heading, end),
            bottom=bottom,
            top=top,
            thickness=main.thickness,
            overall_thickness=main.shape.thickness,
            material=main.material,
            elements=tuple(elements) or (main.element,),
            weight=area * self.weight_per_area,
        )

    def make_load(self, face: Region, area: float, reason: str) -> LoadOnlyPart:
        """Return the weight of this area as load, spread over the extent of a part of the face."""
        left, bottom, right, top = face.bounds
        return self.make_pier(left, right, bottom, top, area).as_load(reason)


def _place_face(face: Region, start: float, end: float) -> Region:
    """Return a wall's face moved so that it runs from `start` towards `end` along its line, mirrored if need be."""
    scale = np.array([math.copysign(1.0, end - start), 1.0])
    shift = np.array([start, 0.0])
    return shapely.transform(face, lambda points: points * scale + shift)


def cut_walls(parts: Parts, decks: list[Deck], ground: Ground, context: Context) -> list[list[Pier]]:
    """Return the piers of each storey of each group of touching walls.

    The lintels are added to the frame members in `parts` and to their decks. Parapets and other pieces that do not
    stand from floor to floor are added to `parts` as load.
    """
    snap = context.snap
    floors = [deck for deck in decks if deck.is_floor]
    floors_of: dict[Wall, list[Deck]] = {wall: [] for wall in parts.walls}
    for i, j in touching(parts.walls, floors, LEVEL_TOLERANCE_M).tolist():
        floors_of[parts.walls[i]].append(floors[j])

    storeys = []
    openings: list[_Opening] = []
    for walls in _group_walls(parts.walls, floors_of, snap):
        cuts = _find_cut_levels(walls, floors_of, ground)
        lines = _find_lines(walls, snap)
        if len(cuts) == 1 and any(cuts.values()):  # downstands: lintels over a storey that is all opening
            lowest = min(wall.bottom for wall in walls)
            cuts = {lowest - MIN_FOUNDED_WALL_HEIGHT_M: [], **cuts}
        _add_overhangs_as_load(lines, list(cuts), parts)
        for bottom, top in pairwise(cuts):
            top_gap = _allowed_top_gap(bottom, top, cuts[top], snap)
            piers = []
            for line in lines:
                piers += _cut_storey(line, bottom, top, top_gap, cuts[top], openings, parts)
            if piers:
                storeys.append(piers)
    _add_lintels(openings, parts)
    return storeys


def _group_walls(walls: list[Wall], floors_of: dict[Wall, list[Deck]], snap: float) -> list[list[Wall]]:
    """Group the walls that must be cut at the same levels: those that touch, other than one on another at a floor."""
    links = []
    for i, j in neighbours(walls, snap).tolist():
        if not _meet_at_floor(walls[i], walls[j], floors_of, snap):
            links.append((i, j))
    return connected_groups(walls, links)


def _meet_at_floor(a: Wall, b: Wall, floors_of: dict[Wall, list[Deck]], snap: float) -> bool:
    """Return whether one wall ends, and the other begins, within the depth of a floor that both reach."""
    lower_top = min(a.top, b.top)
    upper_bottom = max(a.bottom, b.bottom)
    if lower_top - upper_bottom >= MAX_STACKED_OVERLAP_M:
        return False
    low, high = sorted((lower_top, upper_bottom))
    shared_floors = (floor for floor in floors_of[a] if floor in floors_of[b])
    return any(low > floor.bottom - snap and high < floor.level + LEVEL_TOLERANCE_M for floor in shared_floors)


def _find_cut_levels(walls: list[Wall], floors_of: dict[Wall, list[Deck]], ground: Ground) -> dict[float, list[Deck]]:
    """Return the elevations at which to cut a group of walls, lowest first, each with the floors that are there.

    They are the floors that the walls reach, and the depths at which they are founded.
    """
    cuts: dict[float, list[Deck]] = {}
    for floor in dict.fromkeys(floor for wall in walls for floor in floors_of[wall]):
        cuts.setdefault(floor.level, []).append(floor)
    for wall in sorted(walls, key=lambda wall: wall.bottom):
        foot = round(max(wall.bottom, ground.base), 6)
        if any(abs(foot - level) <= LEVEL_TOLERANCE_M for level in cuts):
            continue
        x, y = plan.step(wall.shape.start, wall.heading, wall.length / 2)
        support = ground.holds((x, y, foot))
        is_lowest = foot < min(cuts, default=math.inf) and not ground.surrounds((x, y, foot))
        next_level = min((level for level in cuts if level > foot), default=foot)
        is_storey_high = next_level - foot > MIN_FOUNDED_WALL_HEIGHT_M
        if support is Footed.SURELY or (support and (is_storey_high or is_lowest)):
            cuts[foot] = []
    return dict(sorted(cuts.items()))


def _find_lines(walls: list[Wall], snap: float) -> list[_WallLine]:
    """Gather touching walls of one material and thickness into straight lines."""
    pairs = neighbours(walls, snap, LEVEL_TOLERANCE_M).tolist()
    links = [(i, j) for i, j in pairs if _are_in_line(walls[i], walls[j])]
    lines = [_WallLine(group) for group in connected_groups(walls, links)]
    return [line for line in lines if not line.face.is_empty]


def _are_in_line(a: Wall, b: Wall) -> bool:
    """Return whether two walls have one material, one thickness and one centre line."""
    if a.material != b.material or abs(a.thickness - b.thickness) > SAME_THICKNESS_M:
        return False
    ends = b.shape.start, b.shape.end
    return all(abs(plan.offset(a.shape.start, a.heading, end)) < IN_LINE_M for end in ends)


def _allowed_top_gap(bottom: float, top: float, decks: list[Deck], snap: float) -> float:
    """Return how far a pier may stop short of the floor above: by that floor's depth, within limits."""
    floor_depth = max((deck.level - deck.bottom for deck in decks), default=0.0)
    limit = max(MAX_TOP_GAP_SHARE * (top - bottom), LEVEL_TOLERANCE_M)
    return plan.clamp(floor_depth + snap, LEVEL_TOLERANCE_M, limit) + 1e-6


def _add_overhangs_as_load(lines: list[_WallLine], cuts: list[float], parts: Parts) -> None:
    """Add as load what lies over the highest cut, such as parapets and gables, and what hangs under the lowest."""
    for line in lines:
        _, bottom, _, top = line.face.bounds
        ranges = [(bottom, cuts[0]), (cuts[-1], top)] if cuts else [(bottom, top)]
        for low, high in ranges:
            if high <= low + 1e-4:
                continue
            face = line.face_between(low, high)
            if not face.is_empty:
                load = line.make_load(face, face.area, "a wall that does not reach from one floor to the next")
                parts.load_only.append(load)


def _cut_storey(
    line: _WallLine,
    bottom: float,
    top: float,
    top_gap: float,
    decks: list[Deck],
    openings: list[_Opening],
    parts: Parts,
) -> list[Pier]:
    """Return the piers of a line of walls between two levels, and add its openings to `openings`.

    `decks` are the floors at the top. Without any, there are no lintels.
    """
    face = line.face_between(bottom, top)
    if face.is_empty:
        return []
    piers = []
    sill_area = 0.0  # all that is neither pier nor lintel
    segments = divide_face(face, bottom, top, top_gap)
    for index, segment in enumerate(segments):
        if segment.is_pier:
            pier = line.make_pier(segment.start, segment.end, bottom, top, segment.area)
            if decks:
                pier.clear_share = _clear_share(segments[max(index - 1, 0) : index + 2], top - bottom)
            piers.append(pier)
        elif segment.area > 0:
            lintel_area = 0.0
            if decks:
                lintel_area = min(segment.lintel_depth * (segment.end - segment.start), segment.area)
            filling = line.make_pier(segment.start, segment.end, bottom, top, lintel_area)
            openings.append(_Opening(filling, segment, decks))
            sill_area += segment.area - lintel_area
    if piers:  # sills weigh on the piers beside them
        factor = 1 + sill_area * line.weight_per_area / sum(pier.weight for pier in piers)
        for pier in piers:
            pier.weight *= factor
    elif sill_area > 1e-6:
        parts.load_only.append(line.make_load(face, sill_area, "a wall that does not reach the floor above"))
    return piers


def _clear_share(adjacent: list[WallSegment], storey_height: float) -> float:
    """Return the share of a storey's height over which a pier is free to bend, between the adjacent spandrels."""
    spandrels = [segment.lintel_depth + segment.sill_height for segment in adjacent if segment.lintel_depth]
    return round(1 - min(spandrels, default=0.0) / storey_height, 6)


def _add_lintels(openings: list[_Opening], parts: Parts) -> None:
    """Add a coupling beam over each opening that has a lintel, unless a beam of the model is there already."""
    sills_at: dict[float, list[_Opening]] = {}  # by the level on which they stand
    lintels_at: dict[float, list[_Opening]] = {}  # by the level under which they hang
    for opening in openings:
        if opening.segment.sill_height > 0:
            sills_at.setdefault(opening.pier.bottom, []).append(opening)
        if opening.segment.lintel_depth > 0 and opening.decks:
            lintels_at.setdefault(opening.pier.top, []).append(opening)
    for level, lintels in lintels_at.items():
        depths = _spandrel_depths(lintels, sills_at.get(level, []))
        for opening, depth, beams in zip(lintels, depths, _beams_over(lintels), strict=True):
            if any(_replaces_lintel(beam, opening, depth) for beam in beams):
                spandrel = replace(opening.pier, bottom=level - depth)
                parts.load_only.append(spandrel.as_load("a beam takes its place"))
            else:
                _add_lintel(opening, depth, parts)


def _spandrel_depths(openings: list[_Opening], above: list[_Opening]) -> list[float]:
    """Return the depth of wall from the head of each opening to the sill of the one above it, or else to the floor."""
    depths = [opening.segment.lintel_depth for opening in openings]
    footprints = [opening.pier.footprint for opening in openings]
    upper_footprints = [opening.pier.footprint for opening in above]
    for i, j in plan_pairs(footprints, upper_footprints, 0.0).tolist():
        shared_area = footprints[i].intersection(upper_footprints[j]).area
        if shared_area > MIN_SHARE_UNDER_SILL * footprints[i].area:
            depths[i] = openings[i].segment.lintel_depth + above[j].segment.sill_height
    return depths


def _beams_over(openings: list[_Opening]) -> list[list[LinearPart]]:
    """Return, for each of the openings under one level, the beams of that level that it touches in plan."""
    decks = dict.fromkeys(deck for opening in openings for deck in opening.decks)
    beams = [beam for deck in decks for beam in deck.beams]
    opening_footprints = [opening.pier.footprint for opening in openings]
    beam_footprints = [beam.footprint for beam in beams]
    beams_over: list[list[LinearPart]] = [[] for _ in openings]
    for i, j in plan_pairs(opening_footprints, beam_footprints, 0.0).tolist():
        beams_over[i].append(beams[j])
    return beams_over


def _replaces_lintel(beam: LinearPart, opening: _Opening, depth: float) -> bool:
    """Return whether a beam of the model all but fills the wall over an opening, so that both would count twice."""
    head = opening.pier.top - opening.segment.lintel_depth
    shared_height = min(beam.top, head + depth) - max(beam.bottom, head)
    if shared_height <= MIN_SHARE_FILLED_BY_BEAM * depth:
        return False
    footprint = opening.pier.footprint
    return (beam.footprint & footprint).area > MIN_SHARE_FILLED_BY_BEAM * footprint.area


def _add_lintel(opening: _Opening, depth: float, parts: Parts) -> None:
    """Add a coupling beam of this depth over an opening, to the frame members and to the nearest deck."""
    pier = opening.pier
    top = pier.top + depth - opening.segment.lintel_depth
    section = rectangle(pier.thickness, round(depth, 6))
    volume = pier.weight / (pier.material.unit_weight or math.inf)
    lintel = LinearPart(
        role=Role.COUPLING_BEAM,
        shape=level_beam_shape(pier.start, pier.end, top, section, volume),
        material=pier.material,
        pieces=tuple(Piece(element) for element in pier.elements),
        level=pier.top,
        name=f"Lintel of {pier.elements[0].name}",
    )
    parts.frame_members.append(lintel)
    nearest_deck = min(opening.decks, key=lambda deck: deck.footprint.distance(lintel.footprint))
    nearest_deck.lintels.append(lintel)
