"""Reads the grid of an XML model: the named points in plan, and the levels of the storeys."""

import string
from dataclasses import dataclass

from ifc2tall.common import units
from ifc2tall.common.geometry import XY
from ifc2tall.read.model_xml.node import COORDINATE_RANGE_M, SIZE_RANGE_M, XmlNode

MAX_STOREYS = 500
MAX_GRID_LINES = 200  # each way; also the most bays between two points of a frame
MAX_POINTS = 200_000
_STOREY_HEIGHT_RANGE_M = (0.05, SIZE_RANGE_M[1])


@dataclass(frozen=True, slots=True)
class GridPoint:
    """A point in plan. It may move along a straight line with height, as in a tapered building."""

    base: XY  # m, at level 0
    top: XY  # m, at the top level

    def towards(self, other: "GridPoint", fraction: float) -> "GridPoint":
        """Return the point at a fraction of the way to another."""
        base = _interpolate(self.base, other.base, fraction)
        top = _interpolate(self.top, other.top, fraction)
        return GridPoint(base, top)


@dataclass(frozen=True, slots=True)
class Grid:
    """The points by name, and the levels."""

    points: dict[str, GridPoint]
    levels: list[float]  # m: the z of the base, then of the top of each storey

    @property
    def storey_count(self) -> int:
        """The number of storeys."""
        return len(self.levels) - 1

    def position(self, point: GridPoint, level: int) -> XY:
        """Return a point's x and y on a level (m)."""
        if point.base == point.top or level == 0:
            return point.base
        height = self.levels[level] - self.levels[0]
        total_height = self.levels[-1] - self.levels[0]
        return _interpolate(point.base, point.top, height / total_height)

    def named_points(self, node: XmlNode, attribute: str, minimum: int = 1) -> list[GridPoint]:
        """Return the points that an attribute lists, of which there must be at least `minimum`."""
        names = node.words(attribute)
        if len(names) < minimum:
            raise node.error(f"name {minimum} or more points, with spaces between them", attribute)
        return [node.look_up(attribute, name, self.points, "point") for name in names]

    def check_point_limit(self, node: XmlNode, added: int) -> None:
        """Raise an error if adding this many points would exceed the limit."""
        if len(self.points) + added > MAX_POINTS:
            raise node.error(f"the limit is {MAX_POINTS:,} points; check the numbers of lines and bays")


def read_grid(root: XmlNode) -> Grid:
    """Read the <storeys>, <point> and <grid> elements."""
    base_level = root.quantity("base", units.LENGTH, COORDINATE_RANGE_M)
    grid = Grid(points={}, levels=[base_level])
    for node in root.children("storeys"):
        count = node.integer("count", 1, MAX_STOREYS)
        if grid.storey_count + count > MAX_STOREYS:
            raise node.error(f"the limit is {MAX_STOREYS} storeys in all; check the counts")
        height = node.quantity("height", units.LENGTH, _STOREY_HEIGHT_RANGE_M)
        bottom = grid.levels[-1]
        grid.levels.extend(bottom + height * storey for storey in range(1, count + 1))
    for node in root.children("point", "grid"):
        if node.tag == "point":
            base = node.xy("at")
            top = node.xy("top") if "top" in node else base
            node.register(grid.points, GridPoint(base, top))
        else:
            _add_intersections(node, grid)
    return grid


def _add_intersections(node: XmlNode, grid: Grid) -> None:
    """Add the points of a rectangular <grid>, lettered along x and numbered along y: A1, B1, ..., A2, ..."""
    lines = {axis: node.quantities(axis, units.LENGTH, COORDINATE_RANGE_M) for axis in "xy"}
    for axis, coordinates in lines.items():
        has_repeats = len(set(coordinates)) < len(coordinates)
        if has_repeats or not 0 < len(coordinates) <= MAX_GRID_LINES:
            raise node.error(f'give the places of 1 to {MAX_GRID_LINES} lines, not their spacings, as "0 5 10 m"', axis)
    grid.check_point_limit(node, len(lines["x"]) * len(lines["y"]))
    prefix = node.word("prefix")
    alphabet = string.ascii_uppercase
    letters = [first + second for first in ("", *alphabet) for second in alphabet]  # A to Z, then AA to ZZ
    for row, y in enumerate(lines["y"], start=1):
        for letter, x in zip(letters, lines["x"], strict=False):
            position = (x, y)
            node.register(grid.points, GridPoint(position, position), f"{prefix}{letter}{row}")


def _interpolate(start: XY, end: XY, fraction: float) -> XY:
    """Return the position at a fraction of the way from one to another."""
    x = start[0] + fraction * (end[0] - start[0])
    y = start[1] + fraction * (end[1] - start[1])
    return x, y
