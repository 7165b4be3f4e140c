"""The parts on which the rules of idealization work: frame members, walls, slabs, footings and dead weights.

A part is an element of the file, or a piece of one, with its shape measured and its material resolved. The rules
change the lists in `Parts` step by step, until the Building is assembled from what is left.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from shapely import Polygon

from ifc2tall.common.geometry import XY, XYZ, Region
from ifc2tall.common.notes import Notes
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.ledger import Ledger, guids
from ifc2tall.idealize.shapes.kinds import BarShape, SlabShape, WallShape
from ifc2tall.idealize.tolerances import MODELLING_ERROR_M
from ifc2tall.job import Job
from ifc2tall.model.building import Material, Role, Section
from ifc2tall.model.source.physical import Element

SLOPING_SLAB_REASON = "a sloping slab, which is no floor"
_RISING_ROLES = (Role.COLUMN, Role.BRACE)


@dataclass(eq=False)
class Context:
    """What every rule shares: the job's settings, the notes for the user, and the record of the elements' fates."""

    job: Job
    notes: Notes
    ledger: Ledger = field(default_factory=Ledger)

    @property
    def snap(self) -> float:
        """The snap distance in m: solids that come this close are taken to touch. A gap of just that size does too."""
        return self.job.model.snap + MODELLING_ERROR_M


@dataclass(slots=True)
class Piece:
    """The length of a frame member that comes from one element, by its distances along the axis in m."""

    element: Element
    start: float = -math.inf
    end: float = math.inf


@dataclass(eq=False, slots=True)
class LinearPart:
    """A frame member (a column, beam or brace) in one length, before it is cut into bars at its joints.

    The axis of a column or brace runs upwards. All lengths are in m.

    Attributes:
        pieces: The elements of which it is made.
        pinned: Whether its ends carry no bending moment.
        level: The elevation to which the axis of a beam is moved. None for other members.
        stations: For each of its joints, the distance along the axis. A joint may lie beyond the ends, because a
            solid often stops at the face of its support.
        embedded: Whether the start and the end are known to finish at their nearest joint.
        footprint: Its convex outline in plan.
        bottom: The elevation of its lowest point.
        top: The elevation of its highest point.
        radius: Half the larger dimension of its section.
        width: Its width in plan, across the axis.
        is_level: Whether it is a beam of any kind, and so is idealized as horizontal.
        length: The length of its axis, measured in plan if it is level.
        heading: The unit vector along its axis.
    """

    role: Role
    shape: BarShape
    material: Material
    pieces: tuple[Piece, ...]
    pinned: bool = False
    level: float | None = None
    name: str = ""
    stations: dict[int, float] = field(default_factory=dict)
    embedded: tuple[bool, bool] = (False, False)
    # These follow from the role and the shape, which do not change.
    footprint: Polygon = field(init=False)
    bottom: float = field(init=False)
    top: float = field(init=False)
    radius: float = field(init=False)
    width: float = field(init=False)
    is_level: bool = field(init=False)
    length: float = field(init=False)
    heading: XYZ = field(init=False)

    def __post_init__(self) -> None:
        shape = self.shape
        section = shape.section
        self.footprint = shape.hull
        self.bottom = shape.bottom
        self.top = shape.top
        self.radius = max(section.width, section.depth) / 2

        cosine = abs(shape.z_axis[2])  # of the angle between the section's z axis and the vertical
        sine = math.sqrt(max(1 - cosine**2, 0.0))
        self.width = section.width * cosine + section.depth * sine

        self.is_level = self.role not in _RISING_ROLES
        x0, y0, z0 = shape.start
        x1, y1, z1 = shape.end
        if self.is_level:
            self.length = plan.gap(shape.start, shape.end)
            rise = 0.0
        else:
            self.length = math.dist(shape.start, shape.end)
            rise = z1 - z0
        length = self.length or 1.0
        self.heading = (x1 - x0) / length, (y1 - y0) / length, rise / length

    def translate(self, shift: XYZ, footprint: Polygon, element: Element) -> "LinearPart":
        """Return a copy moved by `shift`, with no joints yet, for another element that has this `footprint`."""
        dx, dy, dz = shift
        x0, y0, z0 = self.shape.start
        x1, y1, z1 = self.shape.end
        shape = BarShape(
            start=(x0 + dx, y0 + dy, z0 + dz),
            end=(x1 + dx, y1 + dy, z1 + dz),
            section=self.shape.section,
            z_axis=self.shape.z_axis,
            volume=self.shape.volume,
            hull=footprint,
            bottom=self.bottom + dz,
            top=self.top + dz,
        )
        copy = LinearPart(self.role, shape, self.material, (Piece(element),), self.pinned, name=element.name)
        # The shift adds round-off to the ends. Copies keep exactly one length and direction in spite of it.
        copy.length = self.length
        copy.heading = self.heading
        return copy

    @property
    def elements(self) -> list[Element]:
        """The elements of which it is made."""
        return [piece.element for piece in self.pieces]

    @property
    def joints(self) -> list[int]:
        """Its joints, in order along the axis."""
        return sorted(self.stations, key=self.stations.__getitem__)

    @property
    def weight(self) -> float:
        """Its self-weight in N."""
        return self.shape.volume * self.material.unit_weight

    def solid_point(self, distance: float) -> XYZ:
        """Return the point at this distance along the axis of the real solid."""
        x, y, z = self.shape.start
        dx, dy, dz = self.heading
        return x + distance * dx, y + distance * dy, z + distance * dz

    def point(self, distance: float) -> XYZ:
        """Return the point at this distance along the idealized axis, which for a beam lies at its floor's level."""
        x, y, z = self.solid_point(distance)
        if self.level is None:
            return x, y, z
        return x, y, self.level

    def distance_to_face(self, heading: plan.PlanPoint) -> float:
        """Return the distance from a column's axis to its face, in this direction in plan."""
        section = self.shape.section
        return _distance_to_face(section.width, section.depth, self.shape.z_axis, heading)

    def distance_to(self, point: XYZ) -> float:
        """Return the distance along the axis, from its start, of the point's projection on it."""
        x, y, z = self.shape.start
        dx, dy, dz = self.heading
        return (point[0] - x) * dx + (point[1] - y) * dy + (point[2] - z) * dz

    def joint_near(self, distance: float, tolerance: float) -> int | None:
        """Return the joint nearest to this distance along the axis, or None if there is none within the tolerance."""
        stations = self.stations
        nearest = min(stations, key=lambda joint: abs(stations[joint] - distance), default=None)
        if nearest is not None and abs(stations[nearest] - distance) <= tolerance:
            return nearest
        return None


@lru_cache(maxsize=4096)
def _distance_to_face(width: float, depth: float, z_axis: XYZ, heading: plan.PlanPoint) -> float:
    """Return the distance from a rectangle's centre to its edge along `heading`, at most half its longer side."""
    z_in_plan = plan.direction((0.0, 0.0), z_axis)
    along_y = abs(plan.cross(heading, z_in_plan))
    along_z = abs(plan.along((0.0, 0.0), heading, z_in_plan))
    chord = min(width / max(along_y, 1e-9), depth / max(along_z, 1e-9))
    return min(chord, max(width, depth)) / 2


@dataclass(eq=False)
class Wall:
    """A straight, upright length of wall, before it is cut at the floors and openings."""

    element: Element
    shape: WallShape
    material: Material  # of the bearing layer
    thickness: float  # of the bearing layer, in m
    weight: float  # of all layers, in N
    known_material: bool  # whether the file or the job tells the kind of material

    @cached_property
    def footprint(self) -> Polygon:
        """Its outline in plan, with all layers."""
        return plan.band(self.shape.start, self.shape.end, self.shape.thickness)

    @cached_property
    def bottom(self) -> float:
        """The elevation of its lowest point."""
        return self.shape.face.bounds[1]

    @cached_property
    def top(self) -> float:
        """The elevation of its highest point."""
        return self.shape.face.bounds[3]

    @cached_property
    def length(self) -> float:
        """The length of its centre line."""
        return plan.gap(self.shape.start, self.shape.end)

    @cached_property
    def heading(self) -> XY:
        """The unit vector along its centre line."""
        return plan.direction(self.shape.start, self.shape.end)


@dataclass(eq=False)
class SlabPart:
    """A slab, level or sloping."""

    element: Element
    shape: SlabShape
    material: Material  # of the bearing layer
    thickness: float  # of the bearing layer, in m
    weight: float  # of all layers, in N

    @property
    def footprint(self) -> Region:
        """Its outline in plan, less its openings."""
        return self.shape.outline

    @property
    def bottom(self) -> float:
        """The elevation of its lowest point."""
        return self.shape.bottom

    @property
    def top(self) -> float:
        """The elevation of its highest point."""
        return self.shape.top


@dataclass(frozen=True, eq=False)
class Footing:
    """Something on the ground or in it, by its outline in plan and its elevations.

    Attributes:
        elements: The elements of which it is made.
        weight: In N. It counts only if what the file calls a foundation proves to be off the ground.
        slabs: What it is in that case, if it has the shape of slabs.
    """

    footprint: Region
    bottom: float
    top: float
    elements: tuple[Element, ...] = ()
    weight: float = 0.0
    slabs: tuple[SlabPart, ...] = ()


@dataclass(frozen=True, eq=False)
class LoadOnlyPart:
    """A part with weight but no stiffness. The weight is spread between two points in plan, and over its height."""

    elements: tuple[Element, ...]
    start: XY
    end: XY
    bottom: float
    top: float
    weight: float  # in N
    reason: str  # why it is no structure, in words for the user


@dataclass(eq=False)
class Parts:
    """All the parts of a model, by kind."""

    frame_members: list[LinearPart] = field(default_factory=list)  # columns, beams and braces
    walls: list[Wall] = field(default_factory=list)
    slabs: list[SlabPart] = field(default_factory=list)  # level slabs that may be floors
    load_only_slabs: list[tuple[SlabPart, str]] = field(default_factory=list)  # slabs that are load only, each with why
    footings: list[Footing] = field(default_factory=list)
    site_works: list[Footing] = field(default_factory=list)  # on the ground beside the building: paths, garden walls
    load_only: list[LoadOnlyPart] = field(default_factory=list)  # all else that is load only

    @property
    def columns(self) -> list[LinearPart]:
        """The frame members that are columns."""
        column = Role.COLUMN  # looking it up takes longer than the rest
        return [member for member in self.frame_members if member.role is column]

    @property
    def beams(self) -> list[LinearPart]:
        """The frame members that are level: beams, lintels and slab strips."""
        return [member for member in self.frame_members if member.is_level]

    def drop(self, gone: Sequence[LinearPart | Wall | SlabPart]) -> None:
        """Remove these parts, with their weight."""
        dropped = set(gone)
        if dropped:
            self.frame_members = [member for member in self.frame_members if member not in dropped]
            self.walls = [wall for wall in self.walls if wall not in dropped]
            self.slabs = [slab for slab in self.slabs if slab not in dropped]

    def demote(self, gone: Sequence[LinearPart | Wall], reason: str) -> None:
        """Remove these parts from the structure, but keep their weight as load."""
        self.drop(gone)
        self.add_as_load(gone, reason)

    def add_as_load(self, parts: Sequence[LinearPart | Wall], reason: str) -> None:
        """Add the weight of these parts as load."""
        for part in parts:
            load = LoadOnlyPart(
                elements=elements_of(part),
                start=part.shape.start[:2],
                end=part.shape.end[:2],
                bottom=part.bottom,
                top=part.top,
                weight=part.weight,
                reason=reason,
            )
            self.load_only.append(load)


def level_beam_shape(start: XY, end: XY, top: float, section: Section, volume: float) -> BarShape:
    """Return the shape of a level beam that has no element of its own, such as a lintel or a slab strip."""
    axis_elevation = top - section.depth / 2
    return BarShape(
        start=(*start, axis_elevation),
        end=(*end, axis_elevation),
        section=section,
        z_axis=(0.0, 0.0, 1.0),
        volume=volume,
        hull=plan.band(start, end, section.width),
        bottom=top - section.depth,
        top=top,
    )


def elements_of(part: LinearPart | Wall | SlabPart | Footing) -> tuple[Element, ...]:
    """Return the elements of which a part is made."""
    if isinstance(part, LinearPart | Footing):
        return tuple(part.elements)
    return (part.element,)


def part_guids(parts: Iterable[LinearPart | Wall]) -> tuple[str, ...]:
    """Return the GUIDs of the elements of which these parts are made, each once."""
    return guids(element for part in parts for element in elements_of(part))
