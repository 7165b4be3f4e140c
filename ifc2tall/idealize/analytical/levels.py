"""The levels of an analysis model: its decks of slabs, and its walls cut at those into panels and lintels."""

from dataclasses import dataclass

import numpy as np
import shapely

from ifc2tall.common.geometry import XYZ, Floats
from ifc2tall.idealize.analytical.runs import MemberRun
from ifc2tall.idealize.analytical.sorting import Sorted
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.connect.wall_stacking import stack_walls
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import touching
from ifc2tall.idealize.levels.decks import Deck, find_decks, pick_floors, without_landings
from ifc2tall.idealize.levels.ground import Ground
from ifc2tall.idealize.parts import LEVEL_TOLERANCE, Context, Footing, Wall
from ifc2tall.idealize.walls.junctions import join_piers
from ifc2tall.idealize.walls.piers import HEADROOM, cut_walls
from ifc2tall.model.source.analytical import AnalyticalModel

AT_BASE = "a slab at the base, which holds nothing"


@dataclass(frozen=True, slots=True, eq=False)
class Spot:
    """A place or a line, in the form in which `touching` compares things."""

    footprint: shapely.Geometry
    bottom: float
    top: float


def spots(places: list[XYZ] | Floats) -> list[Spot]:
    points = np.reshape(places, (-1, 3))
    return [
        Spot(at, z, z) for at, z in zip(np.asarray(shapely.points(points[:, :2])), points[:, 2].tolist(), strict=True)
    ]


def spot_of(points: Floats) -> Spot:
    return Spot(shapely.MultiPoint(points[:, :2]).convex_hull, float(points[:, 2].min()), float(points[:, 2].max()))


def slab_decks(found: Sorted, base: float, context: Context) -> list[Deck]:
    """The decks that are floors, lowest first, each with the beams that lie in it."""
    parts = found.parts
    low = [plate for plate in parts.plates if plate.top < base + LEVEL_TOLERANCE]
    parts.drop(low)
    parts.coverings += [(plate, AT_BASE) for plate in low]
    pick_floors(decks := find_decks(parts, context))
    decks = without_landings(decks, parts)
    beams = [run.stick for run in found.runs if run.stick.is_level]
    slabs = [Spot(deck.slab, deck.level, deck.level) for deck in decks]
    for beam, deck in dict(touching(beams, slabs, context.snap, LEVEL_TOLERANCE).tolist()).items():
        decks[deck].beams.append(beams[beam])
    return decks


def raise_walls(model: AnalyticalModel, found: Sorted, decks: list[Deck], base: float, context: Context) -> Skeleton:
    """A skeleton with the wall panels. Lintels join the runs."""
    parts, skeleton = found.parts, Skeleton()
    held = [spot_of(connection.points) for connection in model.connections if connection.springs]
    pairs = [(parts.walls[i], held[j]) for i, j in touching(parts.walls, held, context.snap).tolist()]
    founded = dict.fromkeys(wall for wall, spot in pairs if abs(spot.bottom - wall.bottom) < context.snap)
    footings = [Footing(wall.footprint, wall.bottom, wall.bottom) for wall in founded]
    levels = sorted([*decks, *_ledges(parts.walls, found.runs, decks, base, context.snap)], key=lambda deck: deck.level)
    storeys = cut_walls(parts, levels, Ground(base, True, footings, levels, [], context.snap), context)
    stack_walls([join_piers(piers, parts, context.snap) for piers in storeys], skeleton)
    found.runs += map(MemberRun.of, parts.sticks)
    return skeleton


def _ledges(walls: list[Wall], runs: list[MemberRun], decks: list[Deck], base: float, snap: float) -> list[Deck]:
    """Levels away from the floors at which walls must be cut too: where beams meet them, and their free edges."""
    tips = spots([place for run in runs if run.stick.is_level for place in run.places]) if walls else []
    wanted = [(tips[j].top, i) for i, j in touching(walls, tips, snap).tolist()]
    pairs = [(i, walls[i], walls[j]) for i, j in touching(walls, walls, 0.0, snap).tolist() if i != j]
    covered = {i for i, wall, other in pairs if other.top > wall.top + snap > other.bottom > wall.top - snap}
    carried = {i for i, wall, other in pairs if other.bottom < wall.bottom - snap < other.top < wall.bottom + snap}
    wanted += sorted(((wall.top, i) for i, wall in enumerate(walls) if i not in covered), reverse=True)
    wanted += [(wall.bottom, i) for i, wall in enumerate(walls) if i not in carried]
    taken = [[base] for _ in walls]
    for i, j in touching(walls, decks, LEVEL_TOLERANCE, HEADROOM).tolist():
        taken[i].append(decks[j].level)
    at_level: dict[float, list[shapely.Geometry]] = {}
    for height, i in wanted:
        level = next((known for known in at_level if abs(known - height) < LEVEL_TOLERANCE), round(height, 6))
        if min(abs(level - other) for other in taken[i]) > (HEADROOM if len(taken[i]) > 1 else LEVEL_TOLERANCE):
            taken[i].append(level)
            at_level.setdefault(level, []).append(walls[i].footprint)
    return [Deck(level, [], [], bare=plan.region(shapely.union_all(shapes))) for level, shapes in at_level.items()]
