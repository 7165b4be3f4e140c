"""Decide which of the walls' LoadBearing flags are to be believed. A flag is one witness, and its stack another."""

from dataclasses import dataclass, field

from ifc2tall.idealize.geometry.contact import neighbours
from ifc2tall.idealize.geometry.pairs import connected_groups
from ifc2tall.idealize.parts import Wall
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M

MAX_FLOOR_DEPTH_M = 1.03  # between two walls of one stack
MIN_SHARED_PLAN = 0.57  # of the smaller footprint, for one wall to stand over another
MIN_THICKNESS_RATIO = 0.71  # of two walls of one stack


@dataclass
class Denials:
    """What the flags say against the walls.

    Attributes:
        believed: The walls that bear nothing by the file's word, and those that stand on them.
        disputed: The walls whose stacks have flags of both values, and too many denials for a slip.
        slips: The denied walls whose stacks outvote them.
    """

    believed: set[Wall] = field(default_factory=set)
    disputed: set[Wall] = field(default_factory=set)
    slips: set[Wall] = field(default_factory=set)


def read_denials(walls: list[Wall]) -> Denials:
    """Weigh the flags that deny bearing.

    Exporters write "false" where the modeller set nothing, so it says something only if a wall of the same kind of
    material has "true".
    """
    denials = Denials()
    affirmed_kinds = {wall.material.kind for wall in walls if wall.element.load_bearing}
    walls = [wall for wall in walls if wall.material.kind in affirmed_kinds]
    if any(wall.element.load_bearing is False for wall in walls):
        for stack in stacks(walls):
            _read_stack(stack, denials)
    return denials


def stacks(walls: list[Wall]) -> list[list[Wall]]:
    """Gather the walls into stacks of like walls that stand over each other."""
    pairs = neighbours(walls, 0.0, MAX_FLOOR_DEPTH_M).tolist()
    return connected_groups(walls, [(i, j) for i, j in pairs if _are_stacked(walls[i], walls[j])])


def _are_stacked(a: Wall, b: Wall) -> bool:
    """Return whether one of two walls stands over the other, and is like it in material and thickness."""
    lower, upper = sorted((a, b), key=lambda wall: wall.bottom)
    thinner, thicker = sorted((a.thickness, b.thickness))
    is_alike = a.material.kind == b.material.kind and thinner > MIN_THICKNESS_RATIO * thicker
    if not is_alike or upper.bottom < lower.top - LEVEL_TOLERANCE_M:
        return False
    return a.footprint.intersection(b.footprint).area > MIN_SHARED_PLAN * min(a.footprint.area, b.footprint.area)


def _read_stack(stack: list[Wall], denials: Denials) -> None:
    """Add what the flags of one stack say. Those that are outvoted are slips."""
    denied = [wall for wall in stack if wall.element.load_bearing is False]
    if not denied:
        return
    noes = len({wall.element for wall in denied})
    ayes = len({wall.element for wall in stack if wall.element.load_bearing})
    lowest_denial = min(wall.bottom for wall in denied)
    # Taking the walls over a denied one as structure would invent a soft storey.
    from_there_up = [wall for wall in stack if wall.bottom > lowest_denial - LEVEL_TOLERANCE_M]
    has_affirmed_above = any(wall.element.load_bearing for wall in from_there_up)
    is_named = all(wall.known_material for wall in stack)

    if ayes and is_named and stack[0].material.kind == "concrete":
        if noes > ayes:
            denials.disputed.update(from_there_up)
    elif noes > ayes or (noes == ayes and has_affirmed_above and not is_named):
        denials.believed.update(from_there_up)
        if has_affirmed_above:
            denials.disputed.update(from_there_up)
    else:
        denials.slips.update(denied)
