"""Cut the walls at the floors into piers, which stand from one floor to the next, and the spandrels between them."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import plan_pairs
from ifc2tall.idealize.levels.decks import Deck
from ifc2tall.idealize.levels.ground import Ground
from ifc2tall.idealize.parts import Context, Parts
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M, MODELLING_ERROR_M, PARALLEL_SINE
from ifc2tall.idealize.walls.bands import add_bands
from ifc2tall.idealize.walls.faces import divide_face
from ifc2tall.idealize.walls.levels import MIN_FOUNDED_WALL_HEIGHT_M, WallGroup, group_walls
from ifc2tall.idealize.walls.lines import WallLine, find_lines
from ifc2tall.idealize.walls.pieces import SAME_PLACE_M, Pier, Place, Spandrel
from ifc2tall.idealize.walls.screens import SCREEN_REASON, find_screens

__all__ = ["MIN_FOUNDED_WALL_HEIGHT_M", "Pier", "cut_walls"]

MAX_TOP_GAP_SHARE = 0.353  # of the storey's height: a pier may stop this far short of the floor, under deep beams
MAX_SLAB_THICKNESS_M = 0.407  # a deeper gap between a wall and the floor above holds a beam
MAX_PARAPET_HEIGHT_M = 1.993  # a higher wall on a roof is a screen or a gable, and only weighs
MIN_TRANSOM_SHARE = 0.27  # one that would give less to either floor goes whole to the other
MIN_CLEAR_SHARE = 0.1  # of a pier's height, which bends however high the spandrels beside it are

OVERHANG_REASON = "a wall that does not reach from one floor to the next"


def cut_walls(parts: Parts, decks: list[Deck], ground: Ground, context: Context) -> list[list[Pier]]:
    """Return the piers of each storey of each group of touching walls.

    The bands of wall between openings are added to the frame members in `parts` and to their decks. Other pieces that
    do not stand from floor to floor weigh on the piers beside them, or are added to `parts` as load.
    """
    reach = context.snap
    floors = [deck for deck in decks if deck.is_floor]
    groups = group_walls(parts.walls, floors, ground, reach)
    screens = find_screens(groups, parts, reach)
    if screens:
        parts.demote(screens, SCREEN_REASON)
        groups = group_walls(parts.walls, floors, ground, reach)

    storeys: list[list[Pier]] = []
    spandrels: list[Spandrel] = []
    for group in groups:
        storeys += _cut_group(group, spandrels, parts, reach)
    add_bands(spandrels, [pier for piers in storeys for pier in piers], floors, parts, reach)
    for spandrel in spandrels:
        _weigh_rest(spandrel, parts)
    return storeys


def _cut_group(group: WallGroup, spandrels: list[Spandrel], parts: Parts, reach: float) -> list[list[Pier]]:
    """Return the piers of each storey of a group of walls, and add its other pieces to `spandrels`."""
    cuts = group.cuts
    lines = find_lines(group.walls, reach)
    if len(cuts) == 1 and any(cuts.values()):  # downstands: lintels over a storey that is all opening
        lowest = min(*cuts, *(wall.bottom for wall in group.walls))
        cuts = {lowest - MIN_FOUNDED_WALL_HEIGHT_M: [], **cuts}
    for line in lines:
        spandrels += _cut_overhangs(line, cuts, parts)

    storeys = []
    below: dict[WallLine, list[Pier]] = {}
    for bottom, top in pairwise(cuts):
        top_gap = _allowed_top_gap(bottom, top, cuts[top], reach)
        piers: list[Pier] = []
        between: list[Spandrel] = []
        for line in lines:
            line_piers, line_spandrels = _cut_storey(line, bottom, top, top_gap)
            if top - bottom < LEVEL_TOLERANCE_M:
                line_piers += _stubs(below.get(line, []), line_piers, cuts[top], reach)
            below[line] = line_piers
            piers += line_piers
            between += line_spandrels
        if cuts[top]:
            _note_spandrels(piers, between)
        if piers:
            storeys.append(piers)
        for spandrel in between:
            is_shared = spandrel.place is Place.TRANSOM and cuts[bottom] and cuts[top]
            spandrels += _share_between_floors(spandrel, bottom, top) if is_shared else [spandrel]
    return storeys


def _allowed_top_gap(bottom: float, top: float, decks: list[Deck], reach: float) -> float:
    """Return how far a pier may stop short of the floor above: by that floor's depth, within limits."""
    floor_depth = max((deck.level - deck.bottom for deck in decks), default=0.0)
    limit = max(MAX_TOP_GAP_SHARE * (top - bottom), LEVEL_TOLERANCE_M)
    return plan.clamp(floor_depth + reach, LEVEL_TOLERANCE_M, limit)


def _cut_overhangs(line: WallLine, cuts: dict[float, list[Deck]], parts: Parts) -> list[Spandrel]:
    """Return as sills the parapets over a line's highest cut. All else beyond the cuts is added to `parts` as load."""
    _, bottom, _, top = line.face.bounds
    if not cuts:
        _add_as_load(line, bottom, top, parts)
        return []
    _add_as_load(line, bottom, min(cuts), parts)
    roof = max(cuts)
    if not cuts[roof] or not SAME_PLACE_M < top - roof < MAX_PARAPET_HEIGHT_M:
        _add_as_load(line, roof, top, parts)
        return []
    _, parapets = _cut_storey(line, roof, roof + 2 * MAX_PARAPET_HEIGHT_M, top_gap=0.0)
    return parapets


def _add_as_load(line: WallLine, bottom: float, top: float, parts: Parts) -> None:
    """Add as load whatever a line of walls has between two elevations."""
    if top - bottom < MODELLING_ERROR_M:
        return
    face = line.face_between(bottom, top)
    if not face.is_empty:
        left, low, right, high = face.bounds
        parts.load_only.append(line.make_piece(left, right, low, high, face.area).as_load(OVERHANG_REASON))


def _cut_storey(line: WallLine, bottom: float, top: float, top_gap: float) -> tuple[list[Pier], list[Spandrel]]:
    """Return the piers and the spandrels of a line of walls between two levels."""
    face = line.face_between(bottom, top)
    if face.is_empty:
        return [], []
    piers: list[Pier] = []
    spandrels = []
    for patch in divide_face(face, bottom, top, top_gap):
        if patch.place is None:
            piers.append(line.make_piece(patch.start, patch.end, bottom, top, patch.area))
            continue
        body = line.make_piece(patch.start, patch.end, patch.bottom, patch.top, patch.area)
        # A slab on a lintel works with it; a beam on it is a member of its own.
        if patch.place is Place.LINTEL and top - patch.top < MAX_SLAB_THICKNESS_M:
            body.top = top
        spandrels.append(Spandrel(patch.place, body, bottom if patch.place is Place.SILL else top, piers))
    return piers, spandrels


def _stubs(below: list[Pier], above: list[Pier], floors: list[Deck], reach: float) -> list[Pier]:
    """Return weightless piers that carry on from those below, up to the floors within whose depth they end.

    Walls are cut at the floors of their whole group. So another floor, slightly lower, may have cut these short.
    """
    stubs = []
    for pier in below:
        footprint = pier.footprint
        if any((other.footprint & footprint).area > SAME_PLACE_M * pier.overall_thickness for other in above):
            continue
        for floor in floors:
            if floor.bottom < pier.top + reach and floor.footprint.dwithin(footprint, reach):
                stubs.append(replace(pier, bottom=pier.top, top=floor.level, weight=0.0, clear_share=1.0))
                break
    return stubs


def _share_between_floors(transom: Spandrel, bottom: float, top: float) -> list[Spandrel]:
    """Return a transom as a part of its thickness at each floor, by the lever rule. Piers have no joints between."""
    body = transom.body
    upper_share = round((body.bottom + body.height / 2 - bottom) / (top - bottom), 3)
    if min(upper_share, 1 - upper_share) < MIN_TRANSOM_SHARE:
        return [replace(transom, level=top if upper_share > 0.5 else bottom)]
    shared = []
    for level, share in ((bottom, 1 - upper_share), (top, upper_share)):
        part = replace(body, thickness=share * body.thickness, weight=share * body.weight)
        shared.append(replace(transom, body=part, level=level))
    return shared


def _note_spandrels(piers: list[Pier], spandrels: list[Spandrel]) -> None:
    """Record in each pier of a storey whether it has a lintel, and the share of its height that is free to bend.

    If it has spandrels at both sides, the shallower ones decide that share.
    """
    bodies = [spandrel.body for spandrel in spandrels]
    pairs = plan_pairs([pier.footprint for pier in piers], [body.footprint for body in bodies], SAME_PLACE_M)
    beside: dict[Pier, tuple[list[Pier], list[Pier]]] = defaultdict(lambda: ([], []))  # at its start and at its end
    for i, j in pairs.tolist():
        pier, body = piers[i], bodies[j]
        middle = body.point(body.length / 2)
        distance = pier.distance_to(middle)
        is_parallel = plan.sine_between(pier.heading, body.heading) < PARALLEL_SINE
        if is_parallel and body.material.kind == pier.material.kind and not 0 < distance < pier.length:
            beside[pier][distance > 0].append(body)
            pier.has_lintel |= spandrels[j].place is Place.LINTEL
    for pier, sides in beside.items():
        held_height = min(_joint_height(side) for side in sides if side)
        pier.clear_share = max(round(1 - held_height / pier.height, 6), MIN_CLEAR_SHARE)


def _joint_height(bodies: list[Pier]) -> float:
    """Return the height that some pieces cover together, counting once what they share."""
    height = 0.0
    reached = min(body.bottom for body in bodies)
    for body in sorted(bodies, key=lambda body: body.bottom):
        height += max(body.top - max(body.bottom, reached), 0.0)
        reached = max(reached, body.top)
    return height


def _weigh_rest(spandrel: Spandrel, parts: Parts) -> None:
    """Put the weight of a spandrel that no beam has taken on the piers at its ends, or else add it as load."""
    body = spandrel.body
    if body.weight < 1e-6:
        return
    footprint = body.footprint
    adjoining = [pier for pier in spandrel.piers if pier.footprint.dwithin(footprint, SAME_PLACE_M)]
    for pier in adjoining:
        pier.weight += body.weight / len(adjoining)
    if not adjoining:
        parts.load_only.append(body.as_load(OVERHANG_REASON))
