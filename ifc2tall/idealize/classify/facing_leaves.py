"""Find the facing leaves of cavity walls."""

from collections import defaultdict

from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import neighbours
from ifc2tall.idealize.parts import Wall
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M

MAX_CAVITY_M = 0.257
PARALLEL_SINE = 0.05
MAX_STIFFNESS_RATIO = 0.97  # leaves that differ by less bear alike, as those of a party wall do
MIN_COVERED_SHARE = 0.47  # of the face of the weaker leaf


def facing_leaves(walls: list[Wall]) -> list[Wall]:
    """Return the walls that have stiffer walls close beside them, over much of their face."""
    if len({_stiffness(wall) for wall in walls}) < 2:
        return []
    covered_areas: dict[Wall, float] = defaultdict(float)
    for i, j in neighbours(walls, MAX_CAVITY_M, -LEVEL_TOLERANCE_M).tolist():
        weak, strong = sorted((walls[i], walls[j]), key=_stiffness)
        if _stiffness(weak) < MAX_STIFFNESS_RATIO * _stiffness(strong) and _lies_beside(weak, strong):
            covered_areas[weak] += _covered_area(weak, strong)
    leaves = []
    for wall, area in covered_areas.items():
        if area > MIN_COVERED_SHARE * wall.length * (wall.top - wall.bottom):
            leaves.append(wall)
    return leaves


def _stiffness(wall: Wall) -> float:
    """Return a wall's axial stiffness E·t for each metre of its length."""
    return wall.material.modulus * wall.thickness


def _lies_beside(wall: Wall, other: Wall) -> bool:
    """Return whether a wall is parallel to another, and has its centre plane outside it."""
    middle = plan.step(wall.shape.start, wall.heading, wall.length / 2)
    eccentricity = abs(plan.offset(other.shape.start, other.heading, middle))
    clearance = eccentricity - other.shape.thickness / 2
    return plan.sine_between(wall.heading, other.heading) < PARALLEL_SINE and clearance > wall.shape.thickness / 7


def _covered_area(wall: Wall, other: Wall) -> float:
    """Return the area that the bounding rectangles of two parallel walls' faces share."""
    low, high = sorted(plan.along(wall.shape.start, wall.heading, end) for end in (other.shape.start, other.shape.end))
    length = min(high, wall.length) - max(low, 0.0)
    height = min(wall.top, other.top) - max(wall.bottom, other.bottom)
    return max(length, 0.0) * height
