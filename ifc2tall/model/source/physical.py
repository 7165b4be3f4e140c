"""The physical model as a file gives it: elements with their solids, materials and labels."""

from dataclasses import dataclass
from typing import TypeAlias

from shapely import Polygon

from ifc2tall.common.geometry import XY, XYZ, Floats, Ints

PLANAR_FAMILIES = ("wall", "slab", "plate")  # these have layers, and keep their openings apart from their bodies


# Prisms and elements are too many to be frozen, which makes them slow to create. Only their reader changes them.
@dataclass(slots=True, eq=False)
class Prism:
    """A profile swept along a straight line. Its point (p, q) starts at origin + p·x_axis + q·y_axis."""

    profile: Polygon  # equal profiles are one object, so what is computed from one can be cached
    origin: XYZ
    x_axis: XYZ  # unit vectors at right angles
    y_axis: XYZ
    sweep: XYZ  # from the first face to the second; it may be oblique to the profile
    profile_name: str = ""


@dataclass(frozen=True, slots=True, eq=False)
class Mesh:
    """Triangles. They may bound several solids, and exporters leave some open or wound either way."""

    vertices: Floats  # (n, 3)
    triangles: Ints  # (m, 3)


Body: TypeAlias = Prism | Mesh


@dataclass(frozen=True, slots=True)
class StoredMaterial:
    """A material with what the file says of it, and nothing more."""

    name: str
    category: str = ""
    modulus: float | None = None
    poisson: float | None = None
    unit_weight: float | None = None
    strength: float | None = None
    expansion: float | None = None
    grade: str = ""  # from a property such as StrengthClass, of the element or else of the material


@dataclass(frozen=True, slots=True)
class Layer:
    """One layer or constituent of an element, with its thickness in m."""

    material: StoredMaterial
    thickness: float | None = None  # known for the layers of a wall or slab only
    function: str = ""  # the layer's own category and name, such as "LoadBearing" or "Insulation"
    volume_share: float | None = None  # its part of the element's matter, if it has solids of its own


@dataclass(slots=True, eq=False)
class Element:
    """One building element. Its matter is its bodies less its openings."""

    guid: str
    ifc_class: str  # as in the file, such as "IfcWallStandardCase"
    family: str  # "column", "beam", "member", "wall", "slab", "plate", "foundation" or "proxy"
    name: str
    bodies: tuple[Body, ...]
    openings: tuple[Prism, ...] = ()  # those that are not cut out of the bodies yet
    layers: tuple[Layer, ...] = ()
    load_bearing: bool | None = None
    predefined_type: str = ""  # its own or its type's, such as "BASESLAB"
    part_of: str = ""  # the class of the whole that it is a part of, such as "IfcStair"
    labels: tuple[str, ...] = ()  # type name, object type and description: a grade may stand there
    fault: str | None = None  # why it has no bodies
    left_out: str | None = None  # why it is no matter of the finished building, or is counted through others
    body_materials: tuple[StoredMaterial, ...] = ()  # of each body, if it is a bar of several materials


@dataclass(frozen=True, slots=True)
class StoreyLabel:
    """An entry of the file's storey list. It names a floor and never places one."""

    name: str
    elevation: float


@dataclass(frozen=True, slots=True)
class PhysicalModel:
    """The building elements and storey names of an IFC file, in m about a local origin."""

    name: str  # of the file, for messages
    origin: XY  # the world position of the local origin
    elements: tuple[Element, ...]
    storeys: tuple[StoreyLabel, ...] = ()
    contents: str = ""  # what else the file holds, in words, for a refusal
    claddings: tuple[Element, ...] = ()  # curtain walls and outer coverings, which take wind and nothing else
