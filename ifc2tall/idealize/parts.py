"""The measured parts on which the rules work, between the file's elements and the idealized building."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from shapely import Polygon

from ifc2tall.common.geometry import XY, XYZ, Region
from ifc2tall.common.notes import Notes
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.ledger import Ledger
from ifc2tall.idealize.shapes.kinds import BarShape, SlabShape, WallShape
from ifc2tall.job import Job
from ifc2tall.model.building import Material, Role, Section
from ifc2tall.model.source.physical import Element

LEVEL_TOLERANCE = 0.5  # heights closer than this are one level
PARALLEL = math.sin(math.radians(20))  # members at a smaller angle run along each other; at a larger one they cross
SLOPING = "a sloping slab, which is no floor"
_RISING = (Role.COLUMN, Role.BRACE)


@dataclass(eq=False)
class Context:
    """What every rule may consult or report to."""

    job: Job
    notes: Notes
    ledger: Ledger = field(default_factory=Ledger)

    @property
    def snap(self) -> float:
        return self.job.model.snap


@dataclass(slots=True)
class Piece:
    """The stretch of a stick's axis that comes from one element."""

    element: Element
    start: float = -math.inf
    end: float = math.inf


@dataclass(eq=False, slots=True)
class LinearPart:
    """A column, beam or brace, whole, before it is cut at its joints. Unless level, it runs upwards."""

    role: Role
    shape: BarShape
    material: Material
    pieces: tuple[Piece, ...]
    pinned: bool = False
    level: float | None = None  # of a beam: the elevation to which its axis is moved
    name: str = ""
    # Its joints, by their distance along the axis. One may lie beyond the ends, which often stop at a face.
    stations: dict[int, float] = field(default_factory=dict)
    embedded: tuple[bool, bool] = (False, False)  # whether each end is known to end at its nearest joint
    # These follow from the role and the shape, which do not change.
    footprint: Polygon = field(init=False)
    bottom: float = field(init=False)
    top: float = field(init=False)
    radius: float = field(init=False)
    width: float = field(init=False)  # in plan, across the axis
    is_level: bool = field(init=False)
    length: float = field(init=False)
    heading: XYZ = field(init=False)

    def __post_init__(self) -> None:
        shape, section, upright = self.shape, self.shape.section, abs(self.shape.z_axis[2])
        self.footprint, self.bottom, self.top = shape.hull, shape.bottom, shape.top
        self.radius = max(section.width, section.depth) / 2
        self.width = section.width * upright + section.depth * math.sqrt(max(1 - upright**2, 0.0))
        self.is_level = self.role not in _RISING
        self.length = (plan.gap if self.is_level else math.dist)(shape.start, shape.end)
        (x0, y0, z0), (x1, y1, z1), length = shape.start, shape.end, self.length or 1.0
        self.heading = (x1 - x0) / length, (y1 - y0) / length, 0.0 if self.is_level else (z1 - z0) / length

    def shifted(self, shift: XYZ, footprint: Polygon, element: Element) -> "LinearPart":
        """A stick like this one, with no joints yet. It is made by the thousand, so nothing is worked out again."""
        shape, (dx, dy, dz) = self.shape, shift
        (x0, y0, z0), (x1, y1, z1) = shape.start, shape.end
        start, end = (x0 + dx, y0 + dy, z0 + dz), (x1 + dx, y1 + dy, z1 + dz)
        copy = object.__new__(LinearPart)
        copy.role, copy.material, copy.pinned = self.role, self.material, self.pinned
        copy.radius, copy.width, copy.is_level = self.radius, self.width, self.is_level
        copy.length, copy.heading = self.length, self.heading
        copy.footprint, copy.bottom, copy.top = footprint, self.bottom + dz, self.top + dz
        copy.shape = BarShape(start, end, shape.section, shape.z_axis, shape.volume, footprint, copy.bottom, copy.top)
        copy.pieces, copy.name = (Piece(element),), element.name
        copy.level, copy.stations, copy.embedded = None, {}, (False, False)
        return copy

    @property
    def elements(self) -> list[Element]:
        return [piece.element for piece in self.pieces]

    @property
    def joints(self) -> list[int]:
        """In order along the axis."""
        return sorted(self.stations, key=self.stations.__getitem__)

    @property
    def weight(self) -> float:
        return self.shape.volume * self.material.unit_weight

    def solid_point(self, distance: float) -> XYZ:
        """On the axis where it really is."""
        (x, y, z), (dx, dy, dz) = self.shape.start, self.heading
        return x + distance * dx, y + distance * dy, z + distance * dz

    def point(self, distance: float) -> XYZ:
        """On the axis as it is idealized."""
        x, y, z = self.solid_point(distance)
        return x, y, z if self.level is None else self.level

    def to_face(self, heading: plan.Place) -> float:
        """From a column's axis to its face, in this direction in plan."""
        return _to_face(self.shape.section.width, self.shape.section.depth, self.shape.z_axis, heading)

    def distance_to(self, point: XYZ) -> float:
        """How far along the axis the point lies."""
        (x, y, z), (dx, dy, dz) = self.shape.start, self.heading
        return (point[0] - x) * dx + (point[1] - y) * dy + (point[2] - z) * dz

    def joint_near(self, distance: float, tolerance: float) -> int | None:
        found = min(self.stations, key=lambda joint: abs(self.stations[joint] - distance), default=None)
        return found if found is not None and abs(self.stations[found] - distance) <= tolerance else None


@lru_cache(maxsize=4096)
def _to_face(width: float, depth: float, z_axis: XYZ, heading: plan.Place) -> float:
    side = plan.direction((0.0, 0.0), z_axis)
    along_y, along_z = abs(plan.cross(heading, side)), abs(plan.along((0.0, 0.0), heading, side))
    return min(width / max(along_y, 1e-9), depth / max(along_z, 1e-9), max(width, depth)) / 2


@dataclass(eq=False)
class Wall:
    element: Element
    shape: WallShape
    material: Material  # of the bearing layer
    thickness: float  # of the bearing layer
    weight: float  # of all layers
    known_material: bool

    @cached_property
    def footprint(self) -> Polygon:
        return plan.band(self.shape.start, self.shape.end, self.shape.thickness)

    @cached_property
    def bottom(self) -> float:
        return self.shape.face.bounds[1]

    @cached_property
    def top(self) -> float:
        return self.shape.face.bounds[3]

    @cached_property
    def length(self) -> float:
        return plan.gap(self.shape.start, self.shape.end)

    @cached_property
    def heading(self) -> XY:
        return plan.direction(self.shape.start, self.shape.end)


@dataclass(eq=False)
class SlabPart:
    element: Element
    shape: SlabShape
    material: Material
    thickness: float
    weight: float

    @property
    def footprint(self) -> Region:
        return self.shape.outline

    @property
    def bottom(self) -> float:
        return self.shape.bottom

    @property
    def top(self) -> float:
        return self.shape.top


@dataclass(frozen=True, eq=False)
class Footing:
    """Anything that rests on the ground. What stands on it is supported."""

    footprint: Region
    bottom: float
    top: float


@dataclass(frozen=True, eq=False)
class LoadOnlyPart:
    """Something that only weighs, spread between two points in plan and over its height."""

    elements: tuple[Element, ...]
    start: XY
    end: XY
    bottom: float
    top: float
    weight: float
    reason: str


@dataclass(eq=False)
class Parts:
    sticks: list[LinearPart] = field(default_factory=list)
    walls: list[Wall] = field(default_factory=list)
    plates: list[SlabPart] = field(default_factory=list)  # level slabs that may be floors
    coverings: list[tuple[SlabPart, str]] = field(default_factory=list)  # slabs that only weigh, and why
    footings: list[Footing] = field(default_factory=list)
    burdens: list[LoadOnlyPart] = field(default_factory=list)

    @property
    def columns(self) -> list[LinearPart]:
        column = Role.COLUMN  # looking it up takes longer than the rest
        return [stick for stick in self.sticks if stick.role is column]

    @property
    def beams(self) -> list[LinearPart]:
        return [stick for stick in self.sticks if stick.is_level]

    def drop(self, gone: Sequence[LinearPart | Wall | SlabPart]) -> None:
        if known := set(gone):
            self.sticks = [stick for stick in self.sticks if stick not in known]
            self.walls = [wall for wall in self.walls if wall not in known]
            self.plates = [plate for plate in self.plates if plate not in known]

    def demote(self, gone: Sequence[LinearPart | Wall], reason: str) -> None:
        """Keep only the weight of these parts."""
        self.drop(gone)
        self.weigh(gone, reason)

    def weigh(self, parts: Sequence[LinearPart | Wall], reason: str) -> None:
        for part in parts:
            start, end = part.shape.start[:2], part.shape.end[:2]
            self.burdens.append(LoadOnlyPart(elements_of(part), start, end, part.bottom, part.top, part.weight, reason))


def level_shape(start: XY, end: XY, top: float, section: Section, volume: float) -> BarShape:
    """The shape of a beam that is no element of its own, such as a lintel."""
    axis, footprint = top - section.depth / 2, plan.band(start, end, section.width)
    return BarShape((*start, axis), (*end, axis), section, (0.0, 0.0, 1.0), volume, footprint, top - section.depth, top)


def elements_of(part: LinearPart | Wall | SlabPart) -> tuple[Element, ...]:
    return tuple(part.elements) if isinstance(part, LinearPart) else (part.element,)
