"""Find the screen walls, which touch the building's walls but stand clear of the floor that those hold up."""

from collections import defaultdict

from ifc2tall.idealize.geometry.contact import neighbours, touching
from ifc2tall.idealize.parts import LinearPart, Parts, Wall
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M, MIN_STOREY_HEIGHT_M
from ifc2tall.idealize.walls.levels import WallGroup

SCREEN_REASON = "a free-standing wall, which no floor holds"
MIN_SCREEN_CLEARANCE_M = 2.03  # in plan, from the floor at its top: a nearer wall is a flange of those under that floor
MAX_SCREEN_HEIGHT_M = 5.03  # a higher wall passes a floor, and so is a flange too


def find_screens(groups: list[WallGroup], parts: Parts, reach: float) -> list[Wall]:
    """Return the walls that reach no floor with their tops, carry nothing, and lead from the others to a free end.

    Walls that lead back to the building, as round a stair tower, close its section and are no screens.
    """
    clear_by_group = [[wall for wall in group.walls if _is_clear_of_floors(wall, group)] for group in groups]
    clear = [wall for walls in clear_by_group for wall in walls]
    if not clear:
        return []
    loaded = _loaded_walls(clear, parts, reach)
    screens = []
    for group, walls in zip(groups, clear_by_group, strict=True):
        if walls:
            screens += _dead_ends(group.walls, set(walls) - loaded, reach)
    return screens


def _is_clear_of_floors(wall: Wall, group: WallGroup) -> bool:
    """Return whether a wall would be cut at a floor above its foot, though every such floor is far from it."""
    if wall.top - wall.bottom > MAX_SCREEN_HEIGHT_M:
        return False
    lowest = wall.bottom + MIN_STOREY_HEIGHT_M
    highest = wall.top + MIN_STOREY_HEIGHT_M
    floors = [floor for level, floors in group.cuts.items() if lowest < level < highest for floor in floors]
    return bool(floors) and not any(floor.footprint.dwithin(wall.footprint, MIN_SCREEN_CLEARANCE_M) for floor in floors)


def _loaded_walls(walls: list[Wall], parts: Parts, reach: float) -> set[Wall]:
    """Return those of the walls that a frame member meets above their feet, or on which another wall stands."""
    loaded = set()
    others: list[LinearPart | Wall] = [*parts.frame_members, *parts.walls]
    for i, j in touching(walls, others, reach, LEVEL_TOLERANCE_M).tolist():
        wall, other = walls[i], others[j]
        if isinstance(other, Wall):
            is_load = other.top > wall.top + MIN_STOREY_HEIGHT_M and other.bottom > wall.top - LEVEL_TOLERANCE_M
        else:
            is_load = other.top > wall.bottom + MIN_STOREY_HEIGHT_M
        if is_load:
            loaded.add(wall)
    return loaded


def _dead_ends(walls: list[Wall], unheld: set[Wall], reach: float) -> list[Wall]:
    """Return the unheld walls that are left with one neighbour at most, as they are taken away from the free ends."""
    beside: dict[Wall, set[Wall]] = defaultdict(set)
    for i, j in neighbours(walls, reach, -LEVEL_TOLERANCE_M).tolist():
        beside[walls[i]].add(walls[j])
        beside[walls[j]].add(walls[i])
    removed: set[Wall] = set()
    waiting = list(unheld)
    while waiting:
        wall = waiting.pop()
        if wall in unheld and wall not in removed and len(beside[wall] - removed) < 2:
            removed.add(wall)
            waiting += beside[wall]
    return [wall for wall in walls if wall in removed]
