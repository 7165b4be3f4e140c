"""The analysis model that an IFC file holds, in SI and world axes, about a local origin.

Its parts refer to each other by their index in the model's tuples.
"""

from dataclasses import dataclass, field
from typing import TypeAlias

from shapely import Polygon

from ifc2tall.common.geometry import XY, XYZ, ZERO, Floats
from ifc2tall.model.building import RIGID, Envelope, Springs
from ifc2tall.model.source.physical import Element, StoredMaterial, StoreyLabel


@dataclass(frozen=True, slots=True, eq=False)
class Connection:
    """A node, or a line or a face along which members are joined or supported."""

    guid: str
    name: str
    points: Floats  # (n, 3): one for a node, the path of a line, or the outline of a face
    dimension: int = 0
    springs: Springs | None = None  # of a support; for each metre of a line or square metre of a face
    axes: Floats | None = None  # (3, 3): rows along which the springs and local loads act, if not the world's


@dataclass(frozen=True, slots=True, eq=False)
class Attachment:
    """How a member is joined to a connection."""

    connection: int
    springs: Springs = RIGID  # in the member's axes
    rigid_length: float = 0.0
    one_way: bool = False  # it takes no tension, or no compression
    is_limited: bool = False  # it slips, or fails at a stated force


@dataclass(frozen=True, slots=True, eq=False)
class MemberProfile:
    """A section as the file gives it: an outline in the member's (y, z), stated properties, or both."""

    name: str
    parts: tuple[Polygon, ...] = ()
    stated: dict[str, float] = field(default_factory=dict)  # by the names that a Section has for them
    part_materials: tuple[StoredMaterial, ...] = ()  # of each part, if they are of several
    modular_ratios: tuple[float, ...] = ()  # of each part to the member's material, once that is resolved


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class Member:
    """What the curve members and surface members of an analysis model have in common."""

    element: Element  # its names and material, with no bodies. With a fault, nothing else may be relied on
    physical: tuple[Element, ...] = ()  # what it stands for, by which the job may name it too
    wholes: tuple[Element, ...] = ()  # the subdivided members that it is a part of
    attachments: tuple[Attachment, ...] = ()
    role: str = ""  # known in a model that ifc2tall wrote


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class CurveMember(Member):
    """A beam, column or brace along a straight or bent line."""

    path: Floats  # (n, 3), eccentricities applied
    z_axis: XYZ = ZERO
    profile: MemberProfile | None = None
    end_profile: MemberProfile | None = None  # of one that tapers
    # The point of the profile that lies on the path, by IFC's numbers. 10 is the centroid; None: the file names none.
    cardinal_point: int | None = 10
    pinned: bool = False
    one_way: bool = False  # a cable, or a member for tension or compression only


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class SurfaceMember(Member):
    """A wall or slab as a plane face."""

    loops: tuple[Floats, ...] = ()  # the outline, then the openings
    thickness: float = 0.0  # zero: it only collects load
    clear_share: float = 1.0  # of a wall panel that ifc2tall wrote


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class Action:
    """A load, with the members or the connection that it acts on."""

    guid: str
    members: tuple[int, ...] = ()  # several for the parts of one that is subdivided
    connection: int | None = None


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class PointLoad(Action):
    """Forces and moments at one point."""

    at: Floats
    force: Floats  # (6,)


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class LineLoad(Action):
    """Forces and moments that vary linearly along a straight stretch."""

    ends: Floats  # (2, 3)
    forces: Floats  # (2, 6): for each metre of true length


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class AreaLoad(Action):
    """A uniform pressure on all or part of a surface member."""

    loops: tuple[Floats, ...]  # none: the whole member
    pressure: Floats  # (3,): for each square metre of true area


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class TemperatureLoad(Action):
    """A change of temperature, in K."""

    changes: Floats  # (3,): of the whole section, and from one side to the other along local y and z


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class ImposedDisplacement(Action):
    """An imposed displacement of a support."""

    displacement: Floats  # (6,)


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class SelfWeightLoad(Action):
    """The self-weight of these members alone."""


ScaledAction: TypeAlias = tuple[float, Action]


@dataclass(frozen=True, slots=True, eq=False)
class AnalyticalLoadCase:
    """A load case: its self-weight, and its actions with their factors."""

    name: str
    kind: str  # "permanent", "imposed", "wind", "earthquake" or "other"
    self_weight: XYZ  # factors on the weight, along the world's axes
    actions: tuple[ScaledAction, ...]


@dataclass(frozen=True, slots=True, eq=False)
class AnalyticalModel:
    """An IfcStructuralAnalysisModel as it was read: connections, members, load cases and combinations."""

    name: str  # of the file, for messages
    origin: XY  # the world position of the local origin
    connections: tuple[Connection, ...]
    members: tuple[CurveMember | SurfaceMember, ...]
    cases: tuple[AnalyticalLoadCase, ...] = ()
    combinations: tuple[tuple[str, dict[str, float]], ...] = ()
    storeys: tuple[StoreyLabel, ...] = ()
    is_own: bool = False  # written by ifc2tall, and so idealized already
    is_plane: bool = False  # declared to be loaded and to move in its own plane only
    envelope: Envelope | None = None  # known in a model that ifc2tall wrote
