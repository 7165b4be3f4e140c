"""What an analysis returns, in the order of the structure's parts.

Section forces are (n, vy, vz, t, my, mz) in a member's local axes as it stood before loading: what the part towards
the end exerts on the part towards the start. So n is positive in tension.
"""

from dataclasses import dataclass, field

from tallsolver.arrays import Floats
from tallsolver.elements.bar_forces import BarForces


@dataclass(frozen=True, slots=True, eq=False)
class Response:
    """The structure under one combination, in first or in second order."""

    floors: Floats  # (floors, 3): ux, uy, rz at the centre
    joints: Floats  # (joints, 6): ux, uy, uz, rx, ry, rz
    reactions: Floats  # (supports, 6): fx, fy, fz, mx, my, mz
    panel_forces: Floats  # (panels, 2, 6): at the bottom and top, about the centre line
    # (cores, 2, 9): at the bottom and top, in world axes: fx, fy, n, mx and my about the centroid, the torque about
    # the shear centre, its Saint-Venant and warping parts, and the bimoment
    core_forces: Floats
    residual: float  # of the loads against the reactions, as a share of the loads
    _nodes: Floats = field(repr=False)  # the displacements of the joints and of the solver's own nodes
    _bars: BarForces = field(repr=False)

    @property
    def bar_forces(self) -> Floats:
        """(bars, 3, 6): at the start, middle and end of the axis. Each reading makes a new array."""
        return self._bars.stations()

    @property
    def bar_extremes(self) -> Floats:
        """(bars, 2, 6): least and greatest along the axis. Each reading makes a new array."""
        return self._bars.extremes()


@dataclass(frozen=True, slots=True, eq=False)
class Buckling:
    """The factor on a combination's vertical loads at which the structure buckles, and the shape that it takes."""

    factor: float
    floors: Floats  # (floors, 3); the largest horizontal movement of a joint is 1
    joints: Floats  # (joints, 6)


@dataclass(frozen=True, slots=True, eq=False)
class CombinationResult:
    first_order: Response
    second_order: Response | None  # None with P-Δ switched off
    buckling: Buckling | None  # None without compression, or if it was not asked for
    member_curvature: bool  # whether P-δ within members is in the second order and in the critical load
    slenderness: float  # the largest L·√(N/EI) of a compressed bar, in first order
    slenderest_bar: int | None


@dataclass(frozen=True, slots=True, eq=False)
class Mode:
    period: float
    floors: Floats  # (floors, 3), mass-normalized, with a canonical sign
    joints: Floats  # (joints, 6)
    participation: tuple[float, float, float]  # shares of the mass in x, y and twist about the centre of all mass


@dataclass(frozen=True, slots=True, eq=False)
class Work:
    """Each part's share of a displacement, by virtual work. For members: that of stretching, then all the rest."""

    bars: Floats  # (bars, 2)
    panels: Floats  # (panels, 2)
    cores: Floats  # (cores, 2)
    supports: Floats  # (supports,): of springs and settlements
