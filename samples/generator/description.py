"""A building as an engineer describes it: centre lines, in metres, with beams at the floor level."""

import math
from dataclasses import dataclass, field

import shapely

Point = tuple[float, float]
Point3 = tuple[float, float, float]


@dataclass(frozen=True)
class Material:
    """An isotropic, linear elastic material."""

    name: str
    modulus: float  # Pa
    poisson: float
    unit_weight: float  # N/m³


CONCRETE = Material("Concrete", 30e9, 0.2, 25e3)
STEEL = Material("Steel", 200e9, 0.3, 77e3)


@dataclass(frozen=True)
class Rectangle:
    """A solid rectangular section (m)."""

    width: float
    depth: float

    def outline(self) -> shapely.Polygon:
        """Return the outline about the centroid, with the width along x."""
        return shapely.box(-self.width / 2, -self.depth / 2, self.width / 2, self.depth / 2)


@dataclass(frozen=True)
class Circle:
    """A solid circular section (m)."""

    diameter: float

    def outline(self) -> shapely.Polygon:
        """Return the outline about the centre, as a polygon of 48 sides."""
        return shapely.Point(0, 0).buffer(self.diameter / 2, quad_segs=12)


@dataclass(frozen=True)
class IShape:
    """A doubly symmetric I-section (m). `web` and `flange` are thicknesses."""

    width: float
    depth: float
    web: float
    flange: float

    def outline(self) -> shapely.Polygon:
        """Return the outline about the centroid, with the flanges along x."""
        half_width = self.width / 2
        half_depth = self.depth / 2
        half_web = self.web / 2
        flange_inside = half_depth - self.flange
        right_half = [
            (half_width, -half_depth),
            (half_width, -flange_inside),
            (half_web, -flange_inside),
            (half_web, flange_inside),
            (half_width, flange_inside),
            (half_width, half_depth),
        ]
        left_half = [(-x, -y) for x, y in right_half]
        return shapely.Polygon(right_half + left_half)


Section = Rectangle | Circle | IShape


@dataclass(frozen=True)
class Bar:
    """A column (from its foot up), a beam or a brace."""

    start: Point3
    end: Point3
    section: Section
    material: Material = CONCRETE
    turn: float | None = None  # of a column: degrees from the x axis to its width; others have their width level

    @property
    def length(self) -> float:
        """The length of the centre line (m)."""
        return math.dist(self.start, self.end)

    @property
    def axis(self) -> Point3:
        """The unit vector from the start to the end."""
        x, y, z = ((b - a) / self.length for a, b in zip(self.start, self.end, strict=True))
        return x, y, z

    @property
    def across(self) -> Point3:
        """The unit vector along the section's width, at right angles to the axis."""
        x, y, _ = self.axis
        angle = math.atan2(x, -y) if self.turn is None else math.radians(self.turn)
        horizontal = (math.cos(angle), math.sin(angle), 0.0)
        # Remove the component along the axis, and scale the rest to unit length.
        along = horizontal[0] * x + horizontal[1] * y
        norm = math.sqrt(1 - along**2)
        x, y, z = ((a - along * b) / norm for a, b in zip(horizontal, self.axis, strict=True))
        return x, y, z

    def at(self, distance: float) -> Point3:
        """Return the point of the centre line at a distance (m) from the start."""
        x, y, z = (a + distance * b for a, b in zip(self.start, self.axis, strict=True))
        return x, y, z


@dataclass(frozen=True)
class Opening:
    """A rectangular door or window in a wall (m). `sill` is its height above the wall's bottom."""

    offset: float  # from the wall's start to the near jamb
    width: float
    height: float
    sill: float = 0.0


@dataclass(frozen=True)
class Wall:
    """One storey of a concrete wall. Walls meet in line or at right angles."""

    start: Point
    end: Point
    bottom: float
    top: float
    thickness: float
    openings: tuple[Opening, ...] = ()

    @property
    def length(self) -> float:
        """The length of the centre line in plan (m)."""
        return math.dist(self.start, self.end)

    @property
    def axis(self) -> Point:
        """The unit vector in plan from the start to the end."""
        dx = self.end[0] - self.start[0]
        dy = self.end[1] - self.start[1]
        return dx / self.length, dy / self.length

    @property
    def line(self) -> shapely.LineString:
        """The centre line in plan."""
        return shapely.LineString([self.start, self.end])

    def at(self, distance: float) -> Point:
        """Return the point of the centre line at a distance (m) from the start."""
        x, y = self.start
        cos, sin = self.axis
        return x + distance * cos, y + distance * sin


@dataclass(frozen=True)
class Slab:
    """A concrete floor, with its top at `level`."""

    outline: shapely.Polygon
    level: float
    thickness: float = 0.15


@dataclass
class Building:
    """The structural elements of a building, by kind."""

    name: str
    columns: list[Bar] = field(default_factory=list)
    beams: list[Bar] = field(default_factory=list)
    braces: list[Bar] = field(default_factory=list)
    walls: list[Wall] = field(default_factory=list)
    slabs: list[Slab] = field(default_factory=list)

    @property
    def levels(self) -> list[float]:
        """The elevations (m) of the base, which is at zero, and of the floors, in ascending order."""
        return sorted({0.0, *(slab.level for slab in self.slabs)})
