"""The pieces into which walls are cut: piers, and the spandrels over and under their openings."""

from dataclasses import dataclass
from enum import Enum

from shapely import Polygon

from ifc2tall.common.geometry import XY
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.parts import LoadOnlyPart
from ifc2tall.model.building import Material
from ifc2tall.model.source.physical import Element

# Ends, edges and centre lines of walls that are this close are meant to coincide.
SAME_PLACE_M = 0.0163


@dataclass(eq=False)
class Pier:
    """A length of wall that stands from one level to the next. It becomes a wall panel. Lengths are in m."""

    start: XY  # of its centre line
    end: XY
    bottom: float
    top: float
    thickness: float  # of the bearing layer
    overall_thickness: float
    material: Material
    elements: tuple[Element, ...]
    weight: float  # in N
    clear_share: float = 1.0  # the share of its height that is clear of the spandrels at its sides
    has_lintel: bool = False  # whether one ends on it

    @property
    def length(self) -> float:
        """The length of its centre line."""
        return plan.gap(self.start, self.end)

    @property
    def height(self) -> float:
        """From its bottom to its top."""
        return self.top - self.bottom

    @property
    def heading(self) -> XY:
        """The unit vector along its centre line."""
        return plan.direction(self.start, self.end)

    @property
    def footprint(self) -> Polygon:
        """Its outline in plan, with all layers."""
        return plan.band(self.start, self.end, self.overall_thickness)

    def distance_to(self, point: plan.PlanPoint) -> float:
        """Return the distance along its centre line, from the start, of a point's projection on it."""
        return plan.along(self.start, self.heading, point)

    def offset_of(self, point: plan.PlanPoint) -> float:
        """Return how far a point lies to either side of its centre line."""
        return abs(plan.offset(self.start, self.heading, point))

    def gap_to(self, point: plan.PlanPoint) -> float:
        """Return the distance in plan from a point to its centre line, which stops at its ends."""
        return plan.gap(self.point(plan.clamp(self.distance_to(point), 0.0, self.length)), point)

    def point(self, distance: float) -> XY:
        """Return the point at this distance along its centre line."""
        return plan.step(self.start, self.heading, distance)

    def as_load(self, reason: str) -> LoadOnlyPart:
        """Return its weight alone, as load."""
        return LoadOnlyPart(self.elements, self.start, self.end, self.bottom, self.top, self.weight, reason)


class Place(Enum):
    """Where in its storey a spandrel lies."""

    LINTEL = "over an opening, up to the floor"
    SILL = "on the floor, under an opening or under the sky"
    TRANSOM = "between two openings, clear of both floors"


@dataclass(eq=False)
class Spandrel:
    """A piece of wall that does not stand from floor to floor.

    Attributes:
        body: Its extent and matter, as a pier of its own height. Its weight falls as beams take their shares.
        level: The elevation of the cut on which a sill stands, or else of the cut above.
        piers: Those of its wall line and storey, which carry the weight that no beam takes.
    """

    place: Place
    body: Pier
    level: float
    piers: list[Pier]
