"""The results of one analysis, in the order of the Building's parts."""

from dataclasses import dataclass, field

import numpy as np

from ifc2tall.common.geometry import XY, Floats
from ifc2tall.common.notes import AuditFinding, Notice
from ifc2tall.model.building import Building
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.load_arrays import LoadCaseArrays
from ifc2tall.model.results.audit import Transfer
from ifc2tall.model.results.bar_results import BarResults
from ifc2tall.model.results.bracing import Advice, Bracing, CoreResponse, CoreStorey
from ifc2tall.model.results.checks import Check, LimitState
from ifc2tall.model.results.continuum import Continuum
from ifc2tall.model.results.design import Design
from ifc2tall.model.results.spectrum import Spectrum
from ifc2tall.model.stiffness_factors import StiffnessFactors

# Section forces in a member's local axes: what the part towards the end exerts on the part towards the start.
# So n is positive in tension.
FORCE_NAMES = ("n", "vy", "vz", "t", "my", "mz")
WORLD_FORCES = ("fx", "fy", "fz", "mx", "my", "mz")  # of a reaction or a load


@dataclass(frozen=True, slots=True)
class Storey:
    """The mass, height and centres of one Floor and the storey under it."""

    centre: XY  # of mass; the floor's displacements are given there
    weight: float  # of the load cases that make up the mass
    below: int | None = None  # the floor on which the storey stands; None: the ground
    height: float = 0.0
    rigidity_centre: XY | None = None  # where a force on this floor does not twist it; None if supports hold it


@dataclass(frozen=True, slots=True, eq=False)
class Response:
    """Displacements and forces under one combination, in first or in second order."""

    floors: Floats  # (floors, 3): ux, uy, rz
    joints: Floats  # (joints, 6): ux, uy, uz, rx, ry, rz
    reactions: Floats  # (supports, 6): fx, fy, fz, mx, my, mz
    bars: BarResults
    panel_forces: Floats  # (panels, 2, 6): at the bottom and top, about the centre line
    residual: float  # of the loads against the reactions, as a share of the loads
    # (floors, 3): ux, uy, rz at the centre, less those of the floor below
    drifts: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    # (floors, 2): ux and uy of the drift at the floor's joint where it is largest
    worst_drifts: Floats = field(default_factory=lambda: np.zeros((0, 2)))
    # (floors, bracings, 5): SHARE_NAMES; the sum over the bracings is the storey's
    shares: Floats = field(default_factory=lambda: np.zeros((0, 0, 5)))
    cores: tuple[CoreResponse, ...] = ()

    @property
    def bar_forces(self) -> Floats:
        """(bars, 3, 6): the section forces at the start, middle and end of each bar's axis."""
        return self.bars.bar_forces

    @property
    def bar_extremes(self) -> Floats:
        """(bars, 2, 6): the least and greatest section forces along each bar's axis."""
        return self.bars.bar_extremes


@dataclass(frozen=True, slots=True, eq=False)
class BuckledShape:
    """A buckled shape, whose largest movement is 1."""

    floors: Floats  # (floors, 3)
    joints: Floats  # (joints, 6)


@dataclass(frozen=True, slots=True, eq=False)
class Combination:
    """One load combination with its responses and its measures of stability."""

    name: str
    factors: dict[str, float]  # by load case
    first_order: Response
    second_order: Response | None  # None with P-Δ switched off
    critical_load_factor: float | None
    gamma_z: float | None
    buckling: BuckledShape | None = None
    limit_state: LimitState | None = None  # None: given in the job or the model
    spectral: Response | None = None  # the unsigned part of a response spectrum, to be added and taken away
    spectral_base: Floats | None = None  # (3,): the unsigned sum of its reactions
    stiffness: StiffnessFactors = field(default_factory=StiffnessFactors)


@dataclass(frozen=True, slots=True, eq=False)
class Mode:
    """A natural mode of vibration, with its period in s."""

    period: float
    shape: Floats  # (floors, 3), mass-normalized, with a canonical sign
    participation: tuple[float, float, float]  # shares of the mass in x, y and twist
    joints: Floats = field(default_factory=lambda: np.zeros((0, 6)))  # (joints, 6), to the same scale


@dataclass(frozen=True, slots=True, eq=False)
class Analysis:
    """All results of one analysis of a building."""

    arrays: BuildingArrays
    storeys: tuple[Storey, ...]
    cases: tuple[LoadCaseArrays, ...]
    combinations: tuple[Combination, ...]
    modes: tuple[Mode, ...]
    assumptions: tuple[str, ...]
    warnings: tuple[Notice, ...]
    continuum: Continuum | None = None  # None where the method does not apply
    design: Design | None = None  # None unless the job asks for it
    bracings: tuple[Bracing, ...] = ()  # the frames first, in the Building's order
    core_storeys: tuple[tuple[CoreStorey, ...], ...] = ()  # of each Core, lowest first
    advice: Advice | None = None  # None without a floor that sways
    placeholders: bool = False  # whether the loads are placeholders
    checks: tuple[Check, ...] = ()
    spectra: tuple[Spectrum, ...] = ()
    code: str | None = None  # the family of standards
    # The combinations of a model that is loaded but not solved: by name, the factor on each load case.
    unsolved: dict[str, dict[str, float]] = field(default_factory=dict)
    audit: tuple[AuditFinding, ...] = ()
    transfers: tuple[Transfer, ...] = ()  # the most heavily loaded first
    unread: dict[str, int] = field(default_factory=dict)  # the file's products with a body that were not read, by class

    @property
    def building(self) -> Building:
        """The building that was analysed."""
        return self.arrays.building

    @property
    def weight(self) -> float:
        """The sum of the storeys' weights in N, from the load cases that make up the mass."""
        return sum(storey.weight for storey in self.storeys)
