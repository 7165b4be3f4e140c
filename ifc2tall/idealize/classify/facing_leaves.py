"""Find the facing leaves of cavity walls."""

from collections import defaultdict
from collections.abc import Callable

from ifc2tall.idealize.contact_graph import ContactGraph
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import neighbours
from ifc2tall.idealize.parts import LinearPart, SlabPart, Wall
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M, MODELLING_ERROR_M
from ifc2tall.model.building import Role

MAX_CAVITY_M = 0.257
MAX_VENEER_THICKNESS_M = 0.133
MAX_FREE_LEAF_THICKNESS_M = 0.257  # of masonry that is a facing, however stiff, if it stands clear of the floors
MIN_FLOOR_CLEARANCE_M = 0.0217
PARALLEL_SINE = 0.05
MAX_STIFFNESS_RATIO = 0.97  # leaves that differ by less bear alike, as those of a party wall do
MIN_COVERED_SHARE = 0.47  # of the face of the weaker leaf


def facing_leaves(walls: list[Wall], carries_slab: Callable[[Wall], bool], graph: ContactGraph) -> list[Wall]:
    """Return the walls that have stiffer walls close beside them over much of their face, and the rest of their leaf.

    A wall that carries a slab is no facing of one that carries none. Masonry that stands clear of the floors is the
    facing of a wall that carries one, whichever is stiffer.
    """
    if len({_stiffness(wall) for wall in walls}) < 2 and not any(wall.material.kind == "masonry" for wall in walls):
        return []
    covered_areas: dict[Wall, float] = defaultdict(float)
    for i, j in neighbours(walls, MAX_CAVITY_M, -LEVEL_TOLERANCE_M).tolist():
        weak, strong = sorted((walls[i], walls[j]), key=_stiffness)
        if not _lies_beside(weak, strong):
            continue
        is_weaker = _stiffness(weak) < MAX_STIFFNESS_RATIO * _stiffness(strong)
        if _is_free_leaf(strong, graph) and carries_slab(weak):
            covered_areas[strong] += _covered_area(strong, weak)
        elif ((is_weaker or _is_free_leaf(weak, graph)) and carries_slab(strong)) or (
            is_weaker and not carries_slab(weak)
        ):
            covered_areas[weak] += _covered_area(weak, strong)
    waiting = []
    for wall, area in covered_areas.items():
        if area > MIN_COVERED_SHARE * wall.length * (wall.top - wall.bottom):
            waiting.append(wall)

    # A leaf goes on round corners and past the openings of the wall behind it, in pieces that carry nothing.
    leaves = set(waiting)
    others = set(walls) - leaves
    while waiting:
        leaf = waiting.pop()
        for other in graph.near(leaf):
            if isinstance(other, Wall) and other in others and _are_alike(leaf, other) and not carries_slab(other):
                others.remove(other)
                leaves.add(other)
                waiting.append(other)
    return [wall for wall in walls if wall in leaves]


def _is_free_leaf(wall: Wall, graph: ContactGraph) -> bool:
    """Return whether a wall is a leaf of masonry that touches no slab or beam above its foot."""
    if wall.material.kind != "masonry" or wall.thickness > MAX_FREE_LEAF_THICKNESS_M:
        return False
    for other in graph.near(wall):
        if isinstance(other, SlabPart) or (isinstance(other, LinearPart) and other.role is not Role.COLUMN):
            is_above_foot = other.top > wall.bottom + LEVEL_TOLERANCE_M
            if is_above_foot and other.footprint.dwithin(wall.footprint, MIN_FLOOR_CLEARANCE_M):
                return False
    return True


def _are_alike(leaf: Wall, other: Wall) -> bool:
    """Return whether a wall has the material and the thickness of a thin facing leaf."""
    is_as_thick = abs(leaf.thickness - other.thickness) < MODELLING_ERROR_M
    return is_as_thick and leaf.thickness < MAX_VENEER_THICKNESS_M and leaf.material == other.material


def _stiffness(wall: Wall) -> float:
    """Return a wall's axial stiffness E·t for each metre of its length."""
    return wall.material.modulus * wall.thickness


def _lies_beside(wall: Wall, other: Wall) -> bool:
    """Return whether a wall is parallel to another, and has its centre plane outside it."""
    middle = plan.step(wall.shape.start, wall.heading, wall.length / 2)
    eccentricity = abs(plan.offset(other.shape.start, other.heading, middle))
    clearance = eccentricity - other.shape.thickness / 2
    return plan.sine_between(wall.heading, other.heading) < PARALLEL_SINE and clearance > MODELLING_ERROR_M


def _covered_area(wall: Wall, other: Wall) -> float:
    """Return the area that the bounding rectangles of two parallel walls' faces share."""
    low, high = sorted(plan.along(wall.shape.start, wall.heading, end) for end in (other.shape.start, other.shape.end))
    length = min(high, wall.length) - max(low, 0.0)
    height = min(wall.top, other.top) - max(wall.bottom, other.bottom)
    return max(length, 0.0) * height
