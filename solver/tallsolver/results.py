"""What an analysis returns. Rows are in the order of the structure's parts, and units are those of the input."""

from dataclasses import dataclass, field

from tallsolver.arrays import Floats
from tallsolver.elements.bar_forces import BarForces


@dataclass(frozen=True, slots=True, eq=False)
class Response:
    """The displacements, reactions and member forces under one combination, in first or in second order.

    Section forces are (n, vy, vz, t, my, mz) in a member's local axes as it stood before loading. They are what the
    part towards the end exerts on the part towards the start, so n is positive in tension.

    Attributes:
        floors: (floors, 3): ux, uy and rz at each floor's centre.
        joints: (joints, 6): ux, uy, uz, rx, ry and rz, in world axes.
        reactions: (supports, 6): fx, fy, fz, mx, my and mz, in world axes.
        panel_forces: (panels, 2, 6): the section forces at the bottom and top, about the centre line.
        core_forces: (cores, 2, 9), at the bottom and top, in world axes: fx, fy, n, mx and my about the centroid, the
            torque about the shear centre, its Saint-Venant and warping parts, and the bimoment.
        residual: What the loads and reactions leave out of balance, as a share of the loads.
    """

    floors: Floats
    joints: Floats
    reactions: Floats
    panel_forces: Floats
    core_forces: Floats
    residual: float
    _displacements: Floats = field(repr=False)  # (DOFs,): of the joints and of the solver's own nodes
    _bars: BarForces = field(repr=False)
    _block_forces: dict[str, Floats] = field(default_factory=dict, repr=False)  # of all but bars, by the block's name

    @property
    def bar_forces(self) -> Floats:
        """(bars, 3, 6): the section forces at the start, middle and end of the axis.

        Each reading makes a new array, so read it once and not within a loop over the bars.
        """
        return self._bars.stations()

    @property
    def bar_extremes(self) -> Floats:
        """(bars, 2, 6): the least and greatest section forces along the axis. Each reading makes a new array."""
        return self._bars.extremes()


@dataclass(frozen=True, slots=True, eq=False)
class Buckling:
    """The lowest elastic critical load of a combination, and its buckled shape.

    The shape is scaled so that the largest movement of a joint, or of a bar from its chord, is 1.

    Attributes:
        factor: The factor on the combination's vertical loads at which the structure buckles.
        floors: (floors, 3): ux, uy and rz at each floor's centre.
        joints: (joints, 6): ux, uy, uz, rx, ry and rz.
    """

    factor: float
    floors: Floats
    joints: Floats


@dataclass(frozen=True, slots=True, eq=False)
class CombinationResult:
    """Everything that is found for one load combination.

    Attributes:
        first_order: The linear response.
        second_order: The response with P-Δ, or None if that was switched off.
        buckling: The critical load, or None without compression or if it was not asked for.
        member_curvature: Whether P-δ within bars is in the second order and in the critical load.
        slenderness: The largest L·√(N/EI) of a compressed bar, in first order.
        slenderest_bar: The index of that bar, or None if no bar is compressed.
    """

    first_order: Response
    second_order: Response | None
    buckling: Buckling | None
    member_curvature: bool
    slenderness: float
    slenderest_bar: int | None


@dataclass(frozen=True, slots=True, eq=False)
class Mode:
    """A mode of free vibration, from the elastic stiffness.

    The shape has a unit modal mass, and the sign that makes its main participation positive. Modes of equal period
    are aligned with x, then y, then twist.

    Attributes:
        period: In seconds, if the units are consistent.
        floors: (floors, 3): ux, uy and rz at each floor's centre.
        joints: (joints, 6): ux, uy, uz, rx, ry and rz.
        participation: The effective modal mass as a share of the whole: in x, in y, and in twist about the centre of
            all mass.
    """

    period: float
    floors: Floats
    joints: Floats
    participation: tuple[float, float, float]


@dataclass(frozen=True, slots=True, eq=False)
class Work:
    """Each part's share of a displacement, by the principle of virtual work. All shares add up to the displacement.

    Attributes:
        bars: (bars, 2): the share of axial deformation, and that of all other deformation.
        panels: (panels, 2): likewise.
        cores: (cores, 2): likewise.
        supports: (supports,): the share of springs and settlements.
    """

    bars: Floats
    panels: Floats
    cores: Floats
    supports: Floats
