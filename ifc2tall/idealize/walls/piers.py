"""Walls cut at the floors: piers that stand from one to the next, and lintels over the openings."""

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon

from ifc2tall.common.geometry import XY, Region
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import neighbours, plan_pairs, touching
from ifc2tall.idealize.geometry.pairs import groups
from ifc2tall.idealize.levels.decks import Deck
from ifc2tall.idealize.levels.ground import Footed, Ground
from ifc2tall.idealize.parts import LEVEL_TOLERANCE, Context, LinearPart, LoadOnlyPart, Parts, Piece, Wall, level_shape
from ifc2tall.idealize.walls.faces import Stretch, stretches
from ifc2tall.model.building import Material, Role
from ifc2tall.model.sections import rectangle
from ifc2tall.model.source.physical import Element

HEADROOM = 1.8  # a wall that starts less than this under a floor hangs from it, unless it is on a footing


@dataclass(eq=False)
class Pier:
    start: XY
    end: XY
    bottom: float
    top: float
    thickness: float  # that bears
    breadth: float  # overall
    material: Material
    elements: tuple[Element, ...]
    weight: float
    clear_share: float = 1.0  # of its height, between the lintels at its sides

    @property
    def length(self) -> float:
        return plan.gap(self.start, self.end)

    @property
    def heading(self) -> XY:
        return plan.direction(self.start, self.end)

    @property
    def footprint(self) -> Polygon:
        return plan.band(self.start, self.end, self.breadth)

    def as_burden(self, reason: str) -> LoadOnlyPart:
        return LoadOnlyPart(self.elements, self.start, self.end, self.bottom, self.top, self.weight, reason)


@dataclass(eq=False)
class _Opening:
    """An opening's place in plan, with its lintel or its sill."""

    pier: Pier  # as if it were closed; its weight is the lintel's
    stretch: Stretch
    decks: list[Deck]


@dataclass(eq=False)
class _Line:
    """Walls in line and of one kind as one face, however the modeller divided them."""

    walls: list[Wall]
    spans: list[tuple[float, float]] = field(init=False)
    face: Region = field(init=False)

    def __post_init__(self) -> None:
        self.main = max(self.walls, key=lambda wall: round(wall.length, 3))
        origin, heading = self.main.shape.start, self.main.heading
        faces, self.spans = [], []
        for wall in self.walls:
            start, end = (plan.along(origin, heading, point) for point in (wall.shape.start, wall.shape.end))
            scale, shift = np.array([math.copysign(1.0, end - start), 1.0]), np.array([start, 0.0])
            faces.append(shapely.transform(wall.shape.face, lambda points, a=scale, b=shift: points * a + b))
            self.spans.append((min(start, end), max(start, end)))
        self.face = plan.region(shapely.union_all(shapely.make_valid(faces), grid_size=1e-6))
        self.weight_per_area = sum(wall.weight for wall in self.walls) / (self.face.area or math.inf)

    def between(self, bottom: float, top: float) -> Region:
        left, _, right, _ = self.face.bounds
        return plan.region(self.face.intersection(shapely.box(left - 1, bottom, right + 1, top)))

    def piece(self, start: float, end: float, bottom: float, top: float, area: float) -> Pier:
        main = self.main
        inside = [
            wall.element
            for wall, (low, high) in zip(self.walls, self.spans, strict=True)
            if min(high, end) - max(low, start) > 1e-3 and min(wall.top, top) - max(wall.bottom, bottom) > 1e-3
        ]
        a, b = (plan.step(main.shape.start, main.heading, distance) for distance in (start, end))
        elements = tuple(inside) or (main.element,)
        weight = area * self.weight_per_area
        return Pier(a, b, bottom, top, main.thickness, main.shape.thickness, main.material, elements, weight)


def cut_walls(parts: Parts, decks: list[Deck], ground: Ground, context: Context) -> list[list[Pier]]:
    """The piers of each storey of each group of walls. Lintels join the beams; what bears nothing, the burdens."""
    floors = [deck for deck in decks if deck.is_floor]
    reached: dict[Wall, list[Deck]] = {wall: [] for wall in parts.walls}
    for i, j in touching(parts.walls, floors, LEVEL_TOLERANCE).tolist():
        reached[parts.walls[i]].append(floors[j])
    storeys: list[list[Pier]] = []
    openings: list[_Opening] = []
    for walls in _wall_groups(parts.walls, reached, context.snap):
        cuts = _cuts(walls, reached, ground)
        lines = _lines(walls, context.snap)
        if len(cuts) == 1 and any(cuts.values()):  # downstands: lintels over a storey that is all opening
            cuts = {min(wall.bottom for wall in walls) - HEADROOM: [], **cuts}
        _weigh_ends(lines, list(cuts), parts)
        for bottom, top in pairwise(cuts):
            headroom = _headroom(bottom, top, cuts[top], context.snap)
            piers = [p for line in lines for p in _cut(line, bottom, top, headroom, cuts[top], openings, parts)]
            storeys += [piers] if piers else []
    _add_lintels(openings, parts)
    return storeys


def _wall_groups(walls: list[Wall], reached: dict[Wall, list[Deck]], snap: float) -> list[list[Wall]]:
    """Walls that touch side by side, or one on another away from a floor, must be cut at the same levels."""

    def meet_at_floor(a: Wall, b: Wall) -> bool:
        low, high = sorted((min(a.top, b.top), max(a.bottom, b.bottom)))
        shared = (deck for deck in reached[a] if deck in reached[b])
        return min(a.top, b.top) - max(a.bottom, b.bottom) < 0.1 and any(
            low > deck.bottom - snap and high < deck.level + LEVEL_TOLERANCE for deck in shared
        )

    return groups(walls, [(i, j) for i, j in neighbours(walls, snap).tolist() if not meet_at_floor(walls[i], walls[j])])


def _cuts(walls: list[Wall], reached: dict[Wall, list[Deck]], ground: Ground) -> dict[float, list[Deck]]:
    """The floors that the walls reach and the depths at which they are founded, lowest first."""
    cuts: dict[float, list[Deck]] = {}
    for deck in dict.fromkeys(deck for wall in walls for deck in reached[wall]):
        cuts.setdefault(deck.level, []).append(deck)
    for wall in sorted(walls, key=lambda wall: wall.bottom):
        foot = round(max(wall.bottom, ground.base), 6)
        if any(abs(foot - level) <= LEVEL_TOLERANCE for level in cuts):
            continue
        middle = (*plan.step(wall.shape.start, wall.heading, wall.length / 2), foot)
        footed = ground.holds(middle)
        is_lowest = foot < min(cuts, default=math.inf) and not ground.surrounds(middle)
        clear = min((level for level in cuts if level > foot), default=foot) - foot
        if footed is Footed.SURELY or (footed and (clear > HEADROOM or is_lowest)):
            cuts[foot] = []
    return dict(sorted(cuts.items()))


def _lines(walls: list[Wall], snap: float) -> list[_Line]:
    def in_line(a: Wall, b: Wall) -> bool:
        if a.material != b.material or abs(a.thickness - b.thickness) > 0.005:
            return False
        return all(abs(plan.beside(a.shape.start, a.heading, end)) < 0.02 for end in (b.shape.start, b.shape.end))

    pairs = neighbours(walls, snap, LEVEL_TOLERANCE).tolist()
    lines = [_Line(line) for line in groups(walls, [(i, j) for i, j in pairs if in_line(walls[i], walls[j])])]
    return [line for line in lines if not line.face.is_empty]


def _headroom(bottom: float, top: float, decks: list[Deck], snap: float) -> float:
    depth = max((deck.level - deck.bottom for deck in decks), default=0.0)
    return min(max(depth + snap, LEVEL_TOLERANCE), max(0.35 * (top - bottom), LEVEL_TOLERANCE)) + 1e-6


def _weigh_ends(lines: list[_Line], cuts: list[float], parts: Parts) -> None:
    """Parapets, gables and whatever hangs under the lowest cut."""
    for line in lines:
        _, bottom, _, top = line.face.bounds
        for low, high in [(bottom, cuts[0]), (cuts[-1], top)] if cuts else [(bottom, top)]:
            if high > low + 1e-4 and not (face := line.between(low, high)).is_empty:
                _weigh(line, face, parts)


def _weigh(line: _Line, face: Region, parts: Parts) -> None:
    left, bottom, right, top = face.bounds
    piece = line.piece(left, right, bottom, top, face.area)
    parts.burdens.append(piece.as_burden("a wall that does not reach from one floor to the next"))


def _cut(
    line: _Line, bottom: float, top: float, headroom: float, decks: list[Deck], openings: list[_Opening], parts: Parts
) -> list[Pier]:
    face = line.between(bottom, top)
    if face.is_empty:
        return []
    piers, spare = [], 0.0
    runs = stretches(face, bottom, top, headroom)
    for number, stretch in enumerate(runs):
        if stretch.is_pier:
            piers.append(line.piece(stretch.start, stretch.end, bottom, top, stretch.area))
            deep = [run.lintel + run.sill for run in runs[max(number - 1, 0) : number + 2] if run.lintel and decks]
            piers[-1].clear_share = round(1 - min(deep, default=0.0) / (top - bottom), 6)
        elif stretch.area > 0:
            lintel_area = min(stretch.lintel * (stretch.end - stretch.start), stretch.area) if decks else 0.0
            openings.append(_Opening(line.piece(stretch.start, stretch.end, bottom, top, lintel_area), stretch, decks))
            spare += stretch.area - lintel_area
    if piers:  # sills weigh on the piers beside them
        growth = 1 + spare * line.weight_per_area / sum(pier.weight for pier in piers)
        for pier in piers:
            pier.weight *= growth
    elif spare > 1e-6:
        left, low, right, high = face.bounds
        burden = line.piece(left, right, low, high, spare).as_burden("a wall that does not reach the floor above")
        parts.burdens.append(burden)
    return piers


def _add_lintels(openings: list[_Opening], parts: Parts) -> None:
    """A lintel reaches from the head of its opening to the sill of the one above."""
    sills: dict[float, list[_Opening]] = {}
    lintels: dict[float, list[_Opening]] = {}
    for opening in openings:
        if opening.stretch.sill > 0:
            sills.setdefault(opening.pier.bottom, []).append(opening)
        if opening.stretch.lintel > 0 and opening.decks:
            lintels.setdefault(opening.pier.top, []).append(opening)
    for level, here in lintels.items():
        above = sills.get(level, [])
        depths = [opening.stretch.lintel for opening in here]
        for i, j in plan_pairs([o.pier.footprint for o in here], [o.pier.footprint for o in above], 0.0).tolist():
            if here[i].pier.footprint.intersection(above[j].pier.footprint).area > 0.7 * here[i].pier.footprint.area:
                depths[i] = here[i].stretch.lintel + above[j].stretch.sill
        beams = [beam for deck in dict.fromkeys(deck for o in here for deck in o.decks) for beam in deck.beams]
        along: dict[int, list[LinearPart]] = {}
        for i, j in plan_pairs([o.pier.footprint for o in here], [beam.footprint for beam in beams], 0.0).tolist():
            along.setdefault(i, []).append(beams[j])
        for number, (opening, depth) in enumerate(zip(here, depths, strict=True)):
            if any(_stands_for_lintel(beam, opening, depth) for beam in along.get(number, ())):
                parts.burdens.append(replace(opening.pier, bottom=level - depth).as_burden("a beam takes its place"))
            else:
                _add_lintel(opening, depth, parts)


def _stands_for_lintel(beam: LinearPart, opening: _Opening, depth: float) -> bool:
    """Whether a beam of the model lies in the wall over an opening and all but fills it. Both would count twice."""
    pier, head = opening.pier, opening.pier.top - opening.stretch.lintel
    shared_height = min(beam.top, head + depth) - max(beam.bottom, head)
    return shared_height > 0.9 * depth and (beam.footprint & pier.footprint).area > 0.9 * pier.footprint.area


def _add_lintel(opening: _Opening, depth: float, parts: Parts) -> None:
    pier = opening.pier
    top = pier.top + depth - opening.stretch.lintel
    section = rectangle(pier.thickness, round(depth, 6))
    shape = level_shape(pier.start, pier.end, top, section, pier.weight / (pier.material.unit_weight or math.inf))
    pieces = tuple(Piece(element) for element in pier.elements)
    name = f"Lintel of {pier.elements[0].name}"
    lintel = LinearPart(Role.COUPLING_BEAM, shape, pier.material, pieces, level=pier.top, name=name)
    parts.sticks.append(lintel)
    min(opening.decks, key=lambda deck: deck.footprint.distance(shape.hull)).lintels.append(lintel)
