"""Load cases that a model states itself, as an XML model or an IFC analysis model may. Forces are in world axes."""

from dataclasses import dataclass
from typing import TypeAlias

from ifc2tall.common.geometry import XY, XYZ

Six: TypeAlias = tuple[float, float, float, float, float, float]  # along x, y, z and about x, y, z


@dataclass(frozen=True, slots=True)
class FloorAction:
    """A horizontal force and a torque on a floor."""

    floor: int
    force: XYZ  # fx, fy, mz
    at: XY | None = None  # None: the floor's centre of mass


@dataclass(frozen=True, slots=True)
class JointAction:
    """Forces and moments on a joint."""

    joint: int
    force: Six


@dataclass(frozen=True, slots=True)
class LineAction:
    """A load that varies linearly over a stretch of a bar."""

    bar: int
    forces: tuple[XYZ, XYZ]  # per metre of the axis, at both ends of the stretch
    stretch: XY = (0.0, 1.0)  # as shares of the length of the bar's axis


@dataclass(frozen=True, slots=True)
class PointAction:
    """Forces and moments at a point of a bar."""

    bar: int
    at: float  # as a share of the length of the bar's axis
    force: Six


@dataclass(frozen=True, slots=True)
class SlabAction:
    """A uniform pressure on a slab, in Pa."""

    slab: int
    pressure: float  # downwards, on its area in plan


@dataclass(frozen=True, slots=True)
class Settlement:
    """An imposed displacement of a support, in m and rad."""

    support: int
    displacement: Six


@dataclass(frozen=True, slots=True)
class TemperatureChange:
    """A change of temperature in some bars and wall panels."""

    change: float  # in K
    bars: tuple[int, ...] = ()
    panels: tuple[int, ...] = ()
    gradients: XY = (0.0, 0.0)  # in K/m along a bar's local y and z


@dataclass(frozen=True, slots=True)
class ModelLoadCase:
    """One load case of the model, with its loads by what they act on."""

    name: str
    kind: str  # "permanent", "variable", "wind" or "earthquake"
    self_weight: float = 0.0  # a factor
    floor_load: float = 0.0  # downwards, on every slab
    on_floors: tuple[FloorAction, ...] = ()
    on_joints: tuple[JointAction, ...] = ()
    on_bars: tuple[LineAction | PointAction, ...] = ()
    on_slabs: tuple[SlabAction, ...] = ()
    settlements: tuple[Settlement, ...] = ()
    heatings: tuple[TemperatureChange, ...] = ()


@dataclass(frozen=True, slots=True)
class ModelLoads:
    """The load cases, combinations and mass source that a model states.

    A job's own cases replace all of this. A job's combinations or its mass replace only those.
    """

    cases: tuple[ModelLoadCase, ...] = ()
    combinations: tuple[tuple[str, dict[str, float]], ...] = ()  # names, with the factors by case
    mass: dict[str, float] | None = None  # the factor on each load case that makes up the mass
