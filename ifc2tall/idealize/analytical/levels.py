"""Group the slabs of an analysis model into decks, and cut its walls at those levels into panels and lintels.

A deck is the slabs and beams of one level.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import shapely

from ifc2tall.idealize.analytical.classify import ClassifiedMembers
from ifc2tall.idealize.analytical.extents import UprightExtent, hull_extent, point_extents
from ifc2tall.idealize.analytical.runs import MemberRun
from ifc2tall.idealize.analytical.wall_strips import are_alike, even_out_strips, stacked_pairs
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.connect.wall_stacking import stack_walls
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import neighbours, touching
from ifc2tall.idealize.geometry.pairs import connected_labels
from ifc2tall.idealize.levels.decks import Deck, drop_landings, find_decks, pick_floors
from ifc2tall.idealize.levels.ground import Ground
from ifc2tall.idealize.parts import Context, Footing, Wall
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M
from ifc2tall.idealize.walls.junctions import join_piers
from ifc2tall.idealize.walls.piers import MIN_FOUNDED_WALL_HEIGHT_M, cut_walls
from ifc2tall.model.source.analytical import AnalyticalModel

_MIN_STRIP_HEIGHT_M = 0.707  # a lower strip of another section gets no panel of its own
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
    extra_levels, cut_levels = _extra_cut_levels(parts.walls, members.runs, decks, base, snap)
    parts.walls = even_out_strips(parts.walls, cut_levels, snap, context.notes)
    footings = _footings_of_walls(model, parts.walls, snap)
    levels = sorted([*decks, *extra_levels], key=lambda deck: deck.level)
    ground = Ground(base, footings, snap)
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


class _WantedCut(NamedTuple):
    """An elevation at which a wall should be cut, unless it has another cut within `min_spacing`. Both are in m."""

    elevation: float
    wall: int
    min_spacing: float
    is_optional: bool = False  # it gives way to the cuts of the walls that this one touches, too


def _extra_cut_levels(
    walls: list[Wall], runs: list[MemberRun], decks: list[Deck], base: float, snap: float
) -> tuple[list[Deck], list[list[float]]]:
    """Find the levels away from the floors at which walls must be cut too.

    Returns:
        Those levels as empty decks, and for each wall all the elevations at which it and those it touches are cut.
    """
    own_levels = [[base] for _ in walls]
    group_of = connected_labels(len(walls), neighbours(walls, snap, snap))
    group_levels: dict[int, set[float]] = defaultdict(lambda: {base})
    for wall, deck in touching(walls, decks, LEVEL_TOLERANCE_M, MIN_FOUNDED_WALL_HEIGHT_M).tolist():
        own_levels[wall].append(decks[deck].level)
    for wall, deck in touching(walls, decks, LEVEL_TOLERANCE_M).tolist():
        group_levels[group_of[wall]].add(decks[deck].level)

    footprints_at: dict[float, list[shapely.Geometry]] = defaultdict(list)
    for elevation, wall, min_spacing, is_optional in _wanted_cuts(walls, runs, snap):
        levels = group_levels[group_of[wall]]
        level = _same_level(elevation, levels, LEVEL_TOLERANCE_M)
        level = _same_level(level, footprints_at, 0.0 if level in levels else snap)
        if is_optional:
            is_clear = all(abs(level - other) > min_spacing for other in levels)
        else:
            spacing = min_spacing if len(own_levels[wall]) > 1 else LEVEL_TOLERANCE_M  # a low wall still gets a panel
            is_clear = all(abs(level - other) > spacing for other in own_levels[wall])
        if is_clear:
            own_levels[wall].append(level)
            levels.add(level)
            footprints_at[level].append(walls[wall].footprint)
    extra_decks = [
        Deck(level, [], [], bare_outline=plan.region(shapely.union_all(footprints)))
        for level, footprints in footprints_at.items()
    ]
    return extra_decks, [sorted(group_levels[group]) for group in group_of]


def _same_level(elevation: float, levels: Iterable[float], tolerance: float) -> float:
    """Return the nearest of the levels if it is within the tolerance of an elevation, or else that elevation."""
    nearest = min(levels, key=lambda level: abs(level - elevation), default=math.inf)
    return nearest if abs(nearest - elevation) <= tolerance else round(elevation, 6)


def _wanted_cuts(walls: list[Wall], runs: list[MemberRun], snap: float) -> list[_WantedCut]:
    """Return the cuts by priority: where members meet a wall, at its free edges, and where its section changes."""
    if not walls:
        return []
    continued_above = set()
    continued_below = set()
    for number, other_number in touching(walls, walls, 0.0, snap).tolist():
        wall = walls[number]
        other = walls[other_number]
        if wall.top - snap < other.bottom < wall.top + snap < other.top:
            continued_above.add(number)
        if other.bottom < wall.bottom - snap < other.top < wall.bottom + snap:
            continued_below.add(number)

    nodes = point_extents([node for run in runs for node in run.nodes])
    is_on_beam = [run.part.is_level for run in runs for _ in run.nodes]
    at_beams = []
    loaded_tops = []
    for wall, node in touching(walls, nodes, snap).tolist():
        if is_on_beam[node]:
            at_beams.append(_WantedCut(nodes[node].top, wall, MIN_FOUNDED_WALL_HEIGHT_M))
        if wall not in continued_above and nodes[node].top > walls[wall].top - snap:
            loaded_tops.append(_WantedCut(walls[wall].top, wall, LEVEL_TOLERANCE_M))

    numbers = range(len(walls))
    free_tops = [(walls[wall].top, wall) for wall in numbers if wall not in continued_above]
    free_bottoms = [(walls[wall].bottom, wall) for wall in numbers if wall not in continued_below]
    free_edges = [*sorted(free_tops, reverse=True), *sorted(free_bottoms)]
    changes = [lower for lower, upper in stacked_pairs(walls, snap) if not are_alike(walls[lower], walls[upper])]
    return [
        *sorted(at_beams, reverse=True),
        *sorted(loaded_tops, reverse=True),
        *(_WantedCut(elevation, wall, MIN_FOUNDED_WALL_HEIGHT_M) for elevation, wall in free_edges),
        *sorted(_WantedCut(walls[wall].top, wall, _MIN_STRIP_HEIGHT_M, is_optional=True) for wall in changes),
    ]
