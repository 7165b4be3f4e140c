"""The named points in plan, and the levels of the storeys."""

import string
from dataclasses import dataclass

from ifc2tall.common import units
from ifc2tall.common.geometry import XY
from ifc2tall.read.model_xml.node import PLACE, SIZE, Node

MOST_STOREYS = 500
MOST_LINES = 200  # of a grid, each way, and bays between two points of a frame
MOST_POINTS = 200_000


@dataclass(frozen=True, slots=True)
class Point:
    foot: XY  # at the base
    head: XY  # at the top level

    def towards(self, other: "Point", share: float) -> "Point":
        return Point(between(self.foot, other.foot, share), between(self.head, other.head, share))


@dataclass(frozen=True, slots=True)
class Grid:
    points: dict[str, Point]
    levels: list[float]  # the base, then the top of each storey

    @property
    def storeys(self) -> int:
        return len(self.levels) - 1

    def place(self, point: Point, level: int) -> XY:
        if point.foot == point.head or not level:
            return point.foot
        rise = (self.levels[level] - self.levels[0]) / (self.levels[-1] - self.levels[0])
        return between(point.foot, point.head, rise)

    def listed(self, node: Node, attribute: str, least: int = 1) -> list[Point]:
        if len(names := node.words(attribute)) < least:
            raise node.fault(f"name {least} or more points, with spaces between them", attribute)
        return [node.named(attribute, name, self.points, "point") for name in names]

    def check_room(self, node: Node, more: int) -> None:
        if len(self.points) + more > MOST_POINTS:
            raise node.fault(f"the limit is {MOST_POINTS:,} points; check the numbers of lines and bays")


def between(a: XY, b: XY, share: float) -> XY:
    return a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])


def read_grid(root: Node) -> Grid:
    grid = Grid({}, [root.size("base", units.LENGTH, PLACE)])
    for node in root.children("storeys"):
        count, foot = node.whole("count", 1, MOST_STOREYS), grid.levels[-1]
        if grid.storeys + count > MOST_STOREYS:
            raise node.fault(f"the limit is {MOST_STOREYS} storeys in all; check the counts")
        height = node.size("height", units.LENGTH, (0.05, SIZE[1]))
        grid.levels.extend(foot + height * storey for storey in range(1, count + 1))
    for node in root.children("point", "grid"):
        if node.tag == "point":
            node.enter(grid.points, Point(node.xy("at"), node.xy("top" if "top" in node else "at")))
        else:
            _add_crossings(node, grid)
    return grid


def _add_crossings(node: Node, grid: Grid) -> None:
    lines = {axis: node.sizes(axis, units.LENGTH, PLACE) for axis in "xy"}
    for axis, places in lines.items():
        if not 0 < len(places) <= MOST_LINES or len(set(places)) < len(places):
            raise node.fault(f'give the places of 1 to {MOST_LINES} lines, not their spacings, as "0 5 10 m"', axis)
    grid.check_room(node, len(lines["x"]) * len(lines["y"]))
    letters = [first + second for first in ("", *string.ascii_uppercase) for second in string.ascii_uppercase]
    for row, y in enumerate(lines["y"], start=1):
        for letter, x in zip(letters, lines["x"], strict=False):
            node.enter(grid.points, Point((x, y), (x, y)), f"{node.word('prefix')}{letter}{row}")
