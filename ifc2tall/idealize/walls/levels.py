"""Group the walls that are cut together, and find the levels at which to cut them."""

from collections import defaultdict
from dataclasses import dataclass

from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import neighbours, touching
from ifc2tall.idealize.geometry.pairs import connected_groups
from ifc2tall.idealize.levels.decks import Deck
from ifc2tall.idealize.levels.ground import Ground
from ifc2tall.idealize.parts import Wall
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M

MIN_FOUNDED_WALL_HEIGHT_M = 1.807  # a wall that starts less far under a floor hangs from it, unless it is on a footing
MAX_STACKED_OVERLAP_M = 0.107  # walls that share less height stand on each other, not side by side

FloorsByWall = dict[Wall, list[Deck]]


@dataclass(eq=False)
class WallGroup:
    """Walls that touch, with the elevations at which they are cut, lowest first, and the floors at each."""

    walls: list[Wall]
    cuts: dict[float, list[Deck]]


def group_walls(walls: list[Wall], floors: list[Deck], ground: Ground, reach: float) -> list[WallGroup]:
    """Group the walls that must be cut at the same levels: those that touch, other than one on another at a floor."""
    floors_of: FloorsByWall = defaultdict(list)
    for i, j in touching(walls, floors, LEVEL_TOLERANCE_M).tolist():
        floors_of[walls[i]].append(floors[j])
    pairs = neighbours(walls, reach).tolist()
    links = [(i, j) for i, j in pairs if not _meet_at_floor(walls[i], walls[j], floors_of, reach)]
    return [WallGroup(group, _find_cuts(group, floors_of, ground)) for group in connected_groups(walls, links)]


def _meet_at_floor(a: Wall, b: Wall, floors_of: FloorsByWall, reach: float) -> bool:
    """Return whether one wall comes from below and ends, and the other begins, within the depth of one floor."""
    lower_top = min(a.top, b.top)
    upper_bottom = max(a.bottom, b.bottom)
    if lower_top - upper_bottom >= MAX_STACKED_OVERLAP_M:
        return False
    low, high = sorted((lower_top, upper_bottom))
    foot = min(a.bottom, b.bottom)  # a first course on the floor belongs with the wall over it
    shared_floors = (floor for floor in floors_of[a] if floor in floors_of[b] and foot < floor.level - reach)
    return any(low > floor.bottom - reach and high < floor.level + LEVEL_TOLERANCE_M for floor in shared_floors)


def _carries(wall: Wall, floors: list[Deck], feet: set[float]) -> bool:
    """Return whether a wall reaches a floor above its foot, or ends where the foot of another wall is."""
    if any(floor.level > wall.bottom + LEVEL_TOLERANCE_M for floor in floors):
        return True
    return any(abs(foot - wall.top) < MAX_STACKED_OVERLAP_M for foot in feet)


def _find_cuts(walls: list[Wall], floors_of: FloorsByWall, ground: Ground) -> dict[float, list[Deck]]:
    """Return the floors that the walls reach and the depths at which they are founded, by elevation, lowest first."""
    cuts: dict[float, list[Deck]] = {}
    for floor in dict.fromkeys(floor for wall in walls for floor in floors_of[wall]):
        cuts.setdefault(floor.level, []).append(floor)
    # A plinth beside a wall must not draw that wall's foot down to its own, so walls that carry nothing come last.
    feet = {round(wall.bottom, 2) for wall in walls}
    for wall in sorted(walls, key=lambda wall: (not _carries(wall, floors_of[wall], feet), wall.bottom)):
        foot = round(max(wall.bottom, ground.base), 6)
        if any(abs(foot - level) <= LEVEL_TOLERANCE_M for level in cuts):
            continue
        x, y = plan.step(wall.shape.start, wall.heading, wall.length / 2)
        if ground.holds((x, y, foot)):
            cuts[foot] = []
    return dict(sorted(cuts.items()))
