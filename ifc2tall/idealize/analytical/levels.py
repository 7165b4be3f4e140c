"""Group the slabs of an analysis model into decks, and cut its walls at those levels into panels and lintels.

A deck is the slabs and beams of one level.
"""

import shapely

from ifc2tall.idealize.analytical.classify import ClassifiedMembers
from ifc2tall.idealize.analytical.extents import UprightExtent, hull_extent, point_extents
from ifc2tall.idealize.analytical.runs import MemberRun
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.connect.wall_stacking import stack_walls
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import touching
from ifc2tall.idealize.levels.decks import Deck, drop_landings, find_decks, pick_floors
from ifc2tall.idealize.levels.ground import Ground
from ifc2tall.idealize.parts import Context, Footing, Wall
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M
from ifc2tall.idealize.walls.junctions import join_piers
from ifc2tall.idealize.walls.piers import MIN_FOUNDED_WALL_HEIGHT_M, cut_walls
from ifc2tall.model.source.analytical import AnalyticalModel

_AT_BASE = "a slab at the base, which holds nothing"


def find_slab_decks(members: ClassifiedMembers, base: float, context: Context) -> list[Deck]:
    """Return the decks above the base that are floors, lowest first, each with the beams that lie in it."""
    parts = members.parts
    at_base = [slab for slab in parts.slabs if slab.top < base + LEVEL_TOLERANCE_M]
    parts.drop(at_base)
    parts.load_only_slabs += [(slab, _AT_BASE) for slab in at_base]
    decks = find_decks(parts, context)
    pick_floors(decks)
    decks = drop_landings(decks, parts)

    beams = [part for part in members.linear_parts if part.is_level]
    slabs = [UprightExtent(deck.slab, deck.level, deck.level) for deck in decks]
    deck_of_beam = dict(touching(beams, slabs, context.snap, LEVEL_TOLERANCE_M).tolist())
    for beam_number, deck_number in deck_of_beam.items():
        decks[deck_number].beams.append(beams[beam_number])
    return decks


def build_wall_panels(
    model: AnalyticalModel, members: ClassifiedMembers, decks: list[Deck], base: float, context: Context
) -> Skeleton:
    """Return a skeleton that holds the wall panels and their joints. The lintels are added to the runs."""
    parts = members.parts
    snap = context.snap
    footings = _footings_of_walls(model, parts.walls, snap)
    extra_levels = _extra_cut_levels(parts.walls, members.runs, decks, base, snap)
    levels = sorted([*decks, *extra_levels], key=lambda deck: deck.level)
    ground = Ground(base, True, footings, levels, [], snap)  # a given base: only a footing supports a wall above it
    piers_by_storey = cut_walls(parts, levels, ground, context)
    skeleton = Skeleton()
    stack_walls([join_piers(piers, parts, snap) for piers in piers_by_storey], skeleton)
    members.runs += map(MemberRun.from_part, parts.frame_members)
    return skeleton


def _footings_of_walls(model: AnalyticalModel, walls: list[Wall], snap: float) -> list[Footing]:
    """Return a footing of no depth under each wall that has a support at its bottom."""
    supports = [hull_extent(connection.points) for connection in model.connections if connection.springs]
    footings = {}
    for wall_number, support_number in touching(walls, supports, snap).tolist():
        wall = walls[wall_number]
        if abs(supports[support_number].bottom - wall.bottom) < snap:
            footings[wall] = Footing(wall.footprint, wall.bottom, wall.bottom)
    return list(footings.values())


def _extra_cut_levels(
    walls: list[Wall], runs: list[MemberRun], decks: list[Deck], base: float, snap: float
) -> list[Deck]:
    """Return, as empty decks, the levels away from the floors at which walls must be cut too."""
    cut_levels = [[base] for _ in walls]
    for wall_number, deck_number in touching(walls, decks, LEVEL_TOLERANCE_M, MIN_FOUNDED_WALL_HEIGHT_M).tolist():
        cut_levels[wall_number].append(decks[deck_number].level)
    footprints_at: dict[float, list[shapely.Geometry]] = {}
    for height, wall_number in _wanted_cuts(walls, runs, snap):
        same_levels = (level for level in footprints_at if abs(level - height) < LEVEL_TOLERANCE_M)
        level = next(same_levels, round(height, 6))
        existing = cut_levels[wall_number]
        min_spacing = (
            MIN_FOUNDED_WALL_HEIGHT_M if len(existing) > 1 else LEVEL_TOLERANCE_M
        )  # a low wall still gets one panel
        if min(abs(level - other) for other in existing) > min_spacing:
            existing.append(level)
            footprints_at.setdefault(level, []).append(walls[wall_number].footprint)
    return [
        Deck(level, [], [], bare_outline=plan.region(shapely.union_all(footprints)))
        for level, footprints in footprints_at.items()
    ]


def _wanted_cuts(walls: list[Wall], runs: list[MemberRun], snap: float) -> list[tuple[float, int]]:
    """Return (elevation, wall number), by priority: where beams meet a wall, then free tops, then free bottoms."""
    beam_nodes = []
    if walls:
        beam_nodes = point_extents([node for run in runs if run.part.is_level for node in run.nodes])
    at_beams = [(beam_nodes[node].top, wall) for wall, node in touching(walls, beam_nodes, snap).tolist()]

    continued_above = set()
    continued_below = set()
    for number, other_number in touching(walls, walls, 0.0, snap).tolist():
        if number == other_number:
            continue
        wall = walls[number]
        other = walls[other_number]
        if wall.top - snap < other.bottom < wall.top + snap < other.top:
            continued_above.add(number)
        if other.bottom < wall.bottom - snap < other.top < wall.bottom + snap:
            continued_below.add(number)
    free_tops = [(wall.top, number) for number, wall in enumerate(walls) if number not in continued_above]
    free_bottoms = [(wall.bottom, number) for number, wall in enumerate(walls) if number not in continued_below]
    return at_beams + sorted(free_tops, reverse=True) + free_bottoms
