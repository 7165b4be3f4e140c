"""Response spectrum analysis. Each result is combined from its own signed values in the modes, by CQC.

CQC is the complete quadratic combination: Wilson, Der Kiureghian and Bayo, "A replacement for the SRSS method in
seismic analysis" (1981).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

import tallsolver
from ifc2tall.analysis.lateral.building_dynamics import BuildingDynamics
from ifc2tall.analysis.solve.context import AnalysisContext
from ifc2tall.common.geometry import Floats
from ifc2tall.common.units import GRAVITY
from ifc2tall.model.results.analysis import Response
from ifc2tall.model.results.bar_results import BarTables
from ifc2tall.model.results.bracing import CoreResponse
from ifc2tall.model.results.spectrum import Spectrum

_TARGET_MASS_SHARE = 0.95  # a margin over the 90% that the standards ask for
_MAX_MODES = 96


def correlations(periods: Floats, damping: float) -> Floats:
    """Return Der Kiureghian's correlation coefficients (modes, modes), for one damping ratio in all modes."""
    r = periods[:, None] / periods
    numerator = 8 * damping**2 * (1 + r) * r**1.5
    denominator = (1 - r**2) ** 2 + 4 * damping**2 * r * (1 + r) ** 2
    return np.asarray(numerator / denominator)


@dataclass(frozen=True, slots=True, eq=False)
class UnitModes:
    """The modes, each with the static response to its own inertia forces M·φ, as for a unit acceleration."""

    modes: tuple[tallsolver.Mode, ...]
    mass: float  # kg: all that can sway
    on_floors: Floats  # (modes, floors, 3): the inertia forces fx, fy and mz
    on_joints: Floats  # (modes, joints, 2): fx and fy
    responses: tuple[Response, ...]

    @property
    def periods(self) -> Floats:
        """(modes,), s."""
        return np.array([mode.period for mode in self.modes])


def unit_modes(dynamics: BuildingDynamics, directions: Sequence[Floats]) -> UnitModes:
    """Find as many modes as move nearly all the mass along each unit vector, and solve for their inertia forces."""
    modes, mass = _find_enough_modes(dynamics, directions)
    weights = dynamics.weights
    floor_inertias = np.column_stack([weights.floors, weights.floors, weights.polar]) / GRAVITY
    joint_masses = weights.joints[:, None] / GRAVITY
    on_floors = np.array([floor_inertias * mode.floors for mode in modes])
    on_joints = np.array([joint_masses * mode.joints[:, :2] for mode in modes])
    cases = []
    for floor_forces, joint_forces in zip(on_floors, on_joints, strict=True):
        six_components = np.pad(joint_forces, ((0, 0), (0, 4)))
        cases.append(tallsolver.LoadCase(floor_forces, six_components))
    responses = tuple(dynamics.context.response(solved) for solved in dynamics.factorized.first_order(cases))
    return UnitModes(modes, mass, on_floors, on_joints, responses)


def _find_enough_modes(
    dynamics: BuildingDynamics, directions: Sequence[Floats]
) -> tuple[tuple[tallsolver.Mode, ...], float]:
    """Double the number of modes until they move enough mass or run out. Return them, and the mass that can sway."""

    def effective_mass(modes: tuple[tallsolver.Mode, ...], along: Floats) -> float:
        return float(np.sum(dynamics.participation_factors(modes, along) ** 2))

    modes = dynamics.modes
    # The solver's shares are of the mass that no support holds.
    x_axis, y_axis = np.eye(2)
    moved_mass = effective_mass(modes, x_axis) + effective_mass(modes, y_axis)
    moved_share = sum(mode.participation[0] + mode.participation[1] for mode in modes)
    mass = float(np.divide(moved_mass, moved_share))

    count = len(modes)
    while len(modes) == count and count < _MAX_MODES:
        if not any(effective_mass(modes, along) < _TARGET_MASS_SHARE * mass for along in directions):
            break
        count *= 2
        modes = dynamics.factorized.solution.find_modes(count)
    return modes, mass


@dataclass(frozen=True, slots=True, eq=False)
class ModalExcitation:
    """The modes as one direction of one spectrum excites them."""

    unit: UnitModes
    participation_factors: Floats  # (modes,), √kg
    accelerations: Floats  # (modes,), m/s²: the spectrum at their periods
    correlations: Floats  # (modes, modes)

    def combine(self, values: Floats) -> Floats:
        """Return the unsigned peak √(Σᵢ Σⱼ ρᵢⱼ·rᵢ·rⱼ) of `values` (modes, ...), which are for unit accelerations."""
        scales = self.participation_factors * self.accelerations
        rows = values.reshape(len(values), values[0].size) * scales[:, None]
        squares = np.einsum("mi,mi->i", self.correlations @ rows, rows)
        return np.asarray(np.sqrt(np.maximum(squares, 0.0)).reshape(values.shape[1:]))

    def peak(self, result: Callable[[Response], Floats]) -> Floats:
        """Return the unsigned peak of any `result` that is linear in a response."""
        return self.combine(np.array([result(response) for response in self.unit.responses]))


def storey_shears(modal: ModalExcitation, context: AnalysisContext, along: Floats) -> Floats:
    """Return each storey's peak shear along a unit vector, in N."""
    from_joints = context.joint_floor_map.gather(modal.unit.on_joints @ along)
    forces = modal.unit.on_floors[..., :2] @ along + from_joints
    return modal.combine(forces @ context.tree.carries.T)


def spectrum_results(case: str, modal: ModalExcitation, context: AnalysisContext) -> Spectrum:
    """Return what is reported of one spectrum's load case: its modes, and the peaks for the storeys and the base."""
    return Spectrum(
        case,
        modal.unit.periods,
        modal.accelerations,
        mass_shares=modal.participation_factors**2 / modal.unit.mass,
        floors=modal.peak(lambda mode: mode.floors),
        drifts=modal.peak(lambda mode: mode.drifts),
        shears=np.column_stack([storey_shears(modal, context, axis) for axis in np.eye(2)]),
        base=modal.peak(lambda mode: mode.reactions[:, :3].sum(axis=0)),
    )


def modal_response(modal: ModalExcitation, context: AnalysisContext) -> Response:
    """Return the peak of every result. All are unsigned, but for the bars' extremes, which take both signs."""
    responses = modal.unit.responses
    bar_forces = modal.peak(lambda mode: mode.bar_forces)
    bar_extremes = bar_forces.max(axis=1, keepdims=True) * [[-1.0], [1.0]]
    corner_drifts = modal.peak(lambda mode: context.floor_motion(mode.drifts).at(context.corners))
    worst_corners = np.linalg.norm(corner_drifts, axis=2).argmax(axis=1)
    cores = []
    for core_in_modes in zip(*(response.cores for response in responses), strict=True):
        forces = modal.combine(np.array([core.forces for core in core_in_modes]))
        stresses = modal.combine(np.array([core.stresses for core in core_in_modes]))
        cores.append(CoreResponse(forces, stresses))
    return Response(
        floors=modal.peak(lambda mode: mode.floors),
        joints=modal.peak(lambda mode: mode.joints),
        reactions=modal.peak(lambda mode: mode.reactions),
        bars=BarTables(bar_forces, bar_extremes),
        panel_forces=modal.peak(lambda mode: mode.panel_forces),
        residual=max(response.residual for response in responses),
        drifts=modal.peak(lambda mode: mode.drifts),
        worst_drifts=corner_drifts[np.arange(len(corner_drifts)), worst_corners],
        shares=modal.peak(lambda mode: mode.shares),
        cores=tuple(cores),
    )
