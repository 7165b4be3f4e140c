"""Results by part of the lateral system: shares of the storey shear, core forces, and contributions to the sway."""

from dataclasses import dataclass

from ifc2tall.common.geometry import XY, Floats

# What the storeys above exert on one bracing, in world axes, so that fx has the sign of the load: the shear just under
# the floor, its torque about the floor's centre, and the overturning moment (Σ shear × height) at the storey's foot.
SHARE_NAMES = ("fx", "fy", "mz", "mx", "my")

# On a core's section, from the part above, in world axes. The moments are about the centroid, and the torque, with its
# two parts, is about the shear centre.
CORE_FORCE_NAMES = ("fx", "fy", "n", "mx", "my", "torque", "saint_venant_torque", "warping_torque", "bimoment")


@dataclass(frozen=True, slots=True)
class Bracing:
    """A part of the structure that takes a share of the storey shear. A column may be in several frames."""

    name: str
    kind: str  # "frame", "wall", "core", "columns" (all individual ones) or "other" (braces and ramps in no frame)
    bars: tuple[int, ...] = ()
    panels: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class CoreStorey:
    """The part of a Core between two levels."""

    bottom: float
    top: float
    panels: tuple[int, ...]
    vlasov: bool = False  # whether it is solved as a thin-walled bar


@dataclass(frozen=True, slots=True, eq=False)
class CoreResponse:
    """One Core under one combination, at the bottom and top of each of its storeys, lowest first."""

    forces: Floats  # (storeys, 2, 9): CORE_FORCE_NAMES
    stresses: Floats  # (storeys, 2, corners): normal, positive in tension, at the corners of its section


@dataclass(frozen=True, slots=True)
class Sway:
    """The movement of a point of a floor in a direction, under a combination."""

    combination: str
    floor: int
    point: XY
    direction: XY  # a unit vector


@dataclass(frozen=True, slots=True)
class SwayShare:
    """The part of a sway that comes from the deformation of one group of members."""

    name: str  # such as "Columns 400x400" or "Core 1"
    role: str  # a Role, or "support"
    sway: float  # in m
    axial: float | None  # of that, what comes from stretching and shortening; for bars only
    volume: float
    bars: tuple[int, ...] = ()
    panels: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True, eq=False)
class Advice:
    """The governing sway, split among groups of members by virtual work, to show what to stiffen first.

    It is of the second order, or of the first with P-Δ off.
    """

    governing_sway: Sway
    sway: float  # in m
    shares: tuple[SwayShare, ...]  # largest first; they sum to the sway
    bars: Floats  # (bars,): each member's own part, in m
    panels: Floats  # (panels,)
