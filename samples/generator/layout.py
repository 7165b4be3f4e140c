"""Shorthand for describing a building storey by storey."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

import shapely

from .description import CONCRETE, Bar, Building, Material, Opening, Point, Section, Slab, Wall


@dataclass(frozen=True)
class Storey:
    """One storey of a building. Its methods add columns, walls and braces, and the floor over them."""

    building: Building
    number: int  # the lowest is 1
    bottom: float
    top: float
    material: Material

    def column(self, foot: Point, section: Section, turn: float = 0.0, head: Point | None = None) -> None:
        """Add a column, which is vertical unless `head` is given. `turn` rotates its section (degrees)."""
        start = (*foot, self.bottom)
        end = (*(head or foot), self.top)
        self.building.columns.append(Bar(start, end, section, self.material, turn))

    def columns(self, points: Iterable[Point], section: Section) -> None:
        """Add a vertical column at each point."""
        for point in points:
            self.column(point, section)

    def beams(self, points: Iterable[Point], section: Section) -> None:
        """Add a beam from each point to the next, at the top of the storey."""
        for start, end in pairwise(points):
            beam = Bar((*start, self.top), (*end, self.top), section, self.material)
            self.building.beams.append(beam)

    def beam_grid(self, xs: Sequence[float], ys: Sequence[float], section: Section) -> None:
        """Add a beam in every bay of every grid line, in both directions."""
        for y in ys:
            self.beams([(x, y) for x in xs], section)
        for x in xs:
            self.beams([(x, y) for y in ys], section)

    def brace(self, foot: Point, head: Point, section: Section) -> None:
        """Add a brace from `foot`, at the bottom of the storey, to `head`, at its top."""
        brace = Bar((*foot, self.bottom), (*head, self.top), section, self.material)
        self.building.braces.append(brace)

    def wall(self, start: Point, end: Point, thickness: float, *openings: Opening) -> None:
        """Add a wall of the storey's height between two points of its centre line."""
        self.building.walls.append(Wall(start, end, self.bottom, self.top, thickness, openings))

    def walls(self, points: Iterable[Point], thickness: float) -> None:
        """Add a wall without openings from each point to the next."""
        for start, end in pairwise(points):
            self.wall(start, end, thickness)

    def slab(self, corners: Sequence[Point], edge: float = 0.3, thickness: float = 0.15) -> None:
        """Add a slab at the top of the storey, which reaches `edge` (m) beyond the polygon of `corners`."""
        outline = shapely.Polygon(corners).buffer(edge, join_style="mitre").simplify(1e-6)
        assert isinstance(outline, shapely.Polygon)
        self.building.slabs.append(Slab(shapely.orient_polygons(outline), self.top, thickness))


def storeys(building: Building, heights: Sequence[float], material: Material = CONCRETE) -> Iterator[Storey]:
    """Yield a storey for each height (m), from the base upwards."""
    levels = [round(level, 6) for level in accumulate(heights, initial=0.0)]
    for number, (bottom, top) in enumerate(pairwise(levels), start=1):
        yield Storey(building, number, bottom, top, material)


def grid(xs: Sequence[float], ys: Sequence[float]) -> list[Point]:
    """Return the intersections of the grid lines."""
    return [(x, y) for x in xs for y in ys]


def ring(xs: Sequence[float], ys: Sequence[float]) -> list[Point]:
    """Return the points round the edge of a grid, anticlockwise and back to the first."""
    south = [(x, ys[0]) for x in xs]
    east = [(xs[-1], y) for y in ys[1:]]
    north = [(x, ys[-1]) for x in reversed(xs[:-1])]
    west = [(xs[0], y) for y in reversed(ys[:-1])]
    return south + east + north + west
