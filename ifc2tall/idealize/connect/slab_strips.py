"""Flat slabs as strips: from each column, and from whatever stands on the slab alone, to the supports around it."""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import product
from operator import sub

import numpy as np
import shapely

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.geometry import XY
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.connect.skeleton import NEAR, Edge, Skeleton
from ifc2tall.idealize.connect.slab_strip_depths import Soffits
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import plan_pairs
from ifc2tall.idealize.geometry.pairs import matches
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.levels.decks import Deck
from ifc2tall.idealize.parts import Context, LinearPart, Parts, Piece, level_shape
from ifc2tall.model.building import Role
from ifc2tall.model.sections import rectangle
from ifc2tall.model.source.physical import Element

LONGEST = 12.0
APART = math.cos(math.radians(50))  # members from one joint are further apart than this, so a bay has no diagonals
MARGIN = 0.6  # a column's axis may lie this far outside its slab


@dataclass(slots=True)
class _Reach:
    """A possible strip."""

    cost: float
    joint: int
    to: XY
    target: int | Edge | LinearPart


def add_strips(
    parts: Parts, decks: list[Deck], unheld: dict[int, list[Element]], skeleton: Skeleton, context: Context
) -> None:
    """`unheld` are feet that stand on no beam, column or wall. They get strips even if the job wants none."""
    carried: list[Element] = []
    strips: list[LinearPart] = []
    decks = [deck for deck in decks if deck.plates]
    for deck, feet in zip(decks, _feet_on(decks, list(unheld), skeleton), strict=True):
        is_cast = context.job.model.slab_strips and any(plate.material.kind == "concrete" for plate in deck.plates)
        heads = [n for n in deck.seats if is_cast and skeleton.seats[n][0].material.kind == "concrete"]
        strips += _lay_strips(deck, list(dict.fromkeys([*heads, *feet])), skeleton)
        carried += [element for joint in feet for element in unheld[joint]]
    parts.sticks += strips
    if strips:
        context.notes.assume(
            "Where no beam leaves a column, the slab joins it to its neighbours as an uncracked strip, as wide as "
            "twice the column plus a third of the span (model.slab_strips, stiffness.beams)."
        )
    if carried:
        message = (
            f"Standing on a slab with no beam, column or wall below: {pluralize(len(guids(carried)), 'element')}. Strips "
            "of the slab are made to carry them; if they bear nothing, list them under model.load_only."
        )
        context.notes.warn("on-slab", message, guids(carried))


def _feet_on(decks: list[Deck], joints: list[int], skeleton: Skeleton) -> list[list[int]]:
    """For each deck, those of the joints that lie on its slab."""
    feet: list[list[int]] = [[] for _ in decks]
    decks_at, joints_at = defaultdict(list), defaultdict(list)
    for number, deck in enumerate(decks):
        decks_at[deck.level].append(number)
    for joint in joints:
        joints_at[skeleton.places[joint][2]].append(joint)
    for level, here in joints_at.items():
        points = [shapely.Point(skeleton.places[joint][:2]) for joint in here]
        for i, j in plan_pairs([decks[number].slab for number in decks_at[level]], points, MARGIN).tolist():
            feet[decks_at[level][i]].append(here[j])
    return feet


def _lay_strips(deck: Deck, sources: list[int], skeleton: Skeleton) -> list[LinearPart]:
    """Shortest first, in each direction from a source in which no beam, wall or earlier strip leaves it."""
    if not sources:
        return []
    around = shapely.envelope(shapely.multipoints([skeleton.places[joint][:2] for joint in sources]))
    beams = [*deck.beams, *deck.lintels]
    edges = [edge for _, edge in skeleton.edges_near([around], [deck.level], 2 * LONGEST)]
    taken = _directions(beams, edges, skeleton)
    sources = [joint for joint in sources if _has_opening(taken[joint])]
    if not sources or not (reaches := _reaches(sources, taken, deck, beams, edges, skeleton)):
        return []
    room = deck.slab.buffer(MARGIN, join_style="mitre")
    shapely.prepare(room)
    barriers = shapely.STRtree([beam.footprint for beam in beams] + [edge.footprint for edge in edges])
    plates = Soffits(deck.plates)
    strips: list[LinearPart] = []
    laid: dict[tuple[int, int], list[shapely.LineString]] = defaultdict(list)  # by square
    for reach in sorted(reaches, key=lambda reach: round(reach.cost, 4)):
        start = skeleton.places[reach.joint]
        out, back = plan.direction(start, reach.to), plan.direction(reach.to, start)
        arrives = taken[reach.target] if isinstance(reach.target, int) else []
        if _is_taken(out, taken[reach.joint]) or _is_taken(back, arrives):
            continue
        clear = min(MARGIN, reach.cost / 3)
        inner = shapely.LineString([plan.step(start, out, clear), plan.step(reach.to, back, clear)])
        if room.covers(inner) and not len(barriers.query(inner, "intersects")):
            # Crossing strips would count the same slab twice. A foot needs two to stand at all.
            squares = _squares(inner)
            if len(taken[reach.joint]) > 1 and any(shapely.crosses(inner, laid[at]).any() for at in squares):
                continue
            end = _joint_at(reach, skeleton)
            if end != reach.joint and (strip := _strip(reach.joint, end, deck, plates, skeleton)):
                strips.append(strip)
                for square in squares:
                    laid[square].append(inner)
                taken[reach.joint].append(out)
                taken[end].append(back)
    return strips


def _squares(line: shapely.LineString) -> list[tuple[int, int]]:
    """Those of a coarse grid that the line's box reaches."""
    left, bottom, right, top = (math.floor(bound / LONGEST) for bound in line.bounds)
    return list(product(range(left, right + 1), range(bottom, top + 1)))


def _directions(beams: list[LinearPart], edges: list[Edge], skeleton: Skeleton) -> dict[int, list[XY]]:
    """The directions in which beams and supporting walls leave each joint."""
    taken: dict[int, list[XY]] = defaultdict(list)
    for beam in beams:
        dx, dy, _ = beam.heading
        for joint, distance in beam.stations.items():
            taken[joint] += [(dx, dy)] * (distance < beam.length - MARGIN) + [(-dx, -dy)] * (distance > MARGIN)
    for edge in edges:
        dx, dy = edge.pier.heading
        for joint in edge.joints if edge.is_top else ():
            distance = plan.along(edge.pier.start, (dx, dy), skeleton.places[joint])
            taken[joint] += [(dx, dy)] * (distance < edge.pier.length - NEAR) + [(-dx, -dy)] * (distance > NEAR)
    return taken


def _has_opening(taken: list[XY]) -> bool:
    angles = sorted([math.atan2(y, x) for x, y in taken])
    return not angles or max(map(sub, [*angles[1:], angles[0] + math.tau], angles)) > 2 * math.acos(APART)


def _is_taken(heading: XY, taken: list[XY]) -> bool:
    return any(heading[0] * x + heading[1] * y > APART for x, y in taken)


def _reaches(
    sources: list[int],
    taken: dict[int, list[XY]],
    deck: Deck,
    beams: list[LinearPart],
    edges: list[Edge],
    skeleton: Skeleton,
) -> list[_Reach]:
    """From each source to the nearest point of each support around it, in the directions that are still free."""
    heads = [joint for joint in deck.seats if any(column.bottom < deck.bottom for column in skeleton.seats[joint])]
    walls = [edge for edge in edges if edge.is_top]
    targets: list[int | Edge | LinearPart] = [*heads, *walls, *beams]
    lines = float_rows(  # each one's start, heading and length
        [
            *((*skeleton.places[joint][:2], 0.0, 0.0, 0.0) for joint in heads),
            *((*edge.pier.start, *edge.pier.heading, edge.pier.length) for edge in walls),
            *((*beam.shape.start[:2], *beam.heading[:2], beam.length) for beam in beams),
        ],
        5,
    )
    starts = float_rows([skeleton.places[joint][:2] for joint in sources], 2)
    shapes = [*np.asarray(shapely.points(lines[: len(heads), :2])), *(edge.footprint for edge in walls)]
    shapes += [beam.footprint for beam in beams]
    i, j = plan_pairs(list(np.asarray(shapely.points(starts))), shapes, LONGEST).T
    origins, headings = lines[j, :2], lines[j, 2:4]
    tos = origins + np.clip(((starts[i] - origins) * headings).sum(axis=1), 0.0, lines[j, 4])[:, None] * headings
    spans = tos - starts[i]
    gaps = np.hypot(*spans.T)
    is_free = gaps > NEAR
    reach, way = matches(i, np.repeat(np.arange(len(sources)), [len(taken[joint]) for joint in sources]))
    ways = float_rows([way for joint in sources for way in taken[joint]], 2)[way]
    is_free[reach[(spans[reach] * ways).sum(axis=1) > APART * gaps[reach]]] = False
    costs = gaps * np.where(j < len(heads) + len(walls), 1.0, 1.2)  # a column is a better anchor than a passing beam
    found = zip(*(each[is_free].tolist() for each in (costs, i, tos, j)), strict=True)
    return [_Reach(cost, sources[source], (x, y), targets[target]) for cost, source, (x, y), target in found]


def _joint_at(reach: _Reach, skeleton: Skeleton) -> int:
    target = reach.target
    if isinstance(target, Edge):
        return skeleton.joint_on(target, plan.along(target.pier.start, target.pier.heading, reach.to))
    if isinstance(target, LinearPart):
        return skeleton.joint_along(target, plan.along(target.shape.start, target.heading, reach.to), MARGIN)
    return target


def _strip(start: int, end: int, deck: Deck, plates: Soffits, skeleton: Skeleton) -> LinearPart | None:
    """Each side adds c + l/6, with c the column's size and l the span (Hwang and Moehle), as far as there is slab."""
    a, b = skeleton.places[start][:2], skeleton.places[end][:2]
    span, heading = plan.gap(a, b), plan.direction(a, b)
    if span < NEAR:
        return None
    sizes = [2 * column.to_face(heading) for joint in (start, end) for column in skeleton.seats.get(joint, [])]
    side = min(min(sizes, default=0.2) + span / 6, span / 2 + NEAR)
    middle, across = plan.step(a, heading, span / 2), (-heading[1], heading[0])
    section_line = shapely.LineString([plan.step(middle, across, -side), plan.step(middle, across, side)])
    width = round((section_line if deck.slab.covers(section_line) else deck.slab & section_line).length, 3)
    if width < NEAR:
        return None
    plate = plates.main(section_line)
    shape = level_shape(a, b, deck.level, rectangle(width, round(plates.depth(plate, a, b, side, width), 4)), 0.0)
    name = f"Strip of {plate.element.name}"
    pieces = (Piece(plate.element),)
    return LinearPart(
        Role.SLAB_STRIP, shape, plate.material, pieces, level=deck.level, name=name, stations={start: 0.0, end: span}
    )
