"""The response to a spectrum: each result is combined from its own signed values in the modes, by CQC."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

import tallsolver
from ifc2tall.analysis.lateral.building_dynamics import BuildingDynamics
from ifc2tall.analysis.solve.system import AnalysisContext
from ifc2tall.analysis.storeys.corners import at_corners
from ifc2tall.common.geometry import Floats
from ifc2tall.common.units import GRAVITY
from ifc2tall.model.results.analysis import Response
from ifc2tall.model.results.bar_results import BarTables
from ifc2tall.model.results.bracing import CoreResponse
from ifc2tall.model.results.spectrum import Spectrum

_WANTED = 0.95  # of the mass
_MOST_MODES = 96


def correlations(periods: Floats, damping: float) -> Floats:
    """(modes, modes), after Der Kiureghian, for equal damping."""
    r = periods[:, None] / periods
    return np.asarray(8 * damping**2 * (1 + r) * r**1.5 / ((1 - r**2) ** 2 + 4 * damping**2 * r * (1 + r) ** 2))


@dataclass(frozen=True, slots=True, eq=False)
class UnitModes:
    """The modes, each under its own inertia forces for a unit acceleration."""

    modes: tuple[tallsolver.Mode, ...]
    mass: float  # all that can sway
    on_floors: Floats  # (modes, floors, 3)
    on_joints: Floats  # (modes, joints, 2)
    responses: tuple[Response, ...]

    @property
    def periods(self) -> Floats:
        return np.array([mode.period for mode in self.modes])


def unit_modes(subject: BuildingDynamics, directions: Sequence[Floats]) -> UnitModes:
    """As many as move nearly all the mass in each direction."""
    solution, weights, modes = subject.factored.solution, subject.weights, subject.modes
    # The solver's shares are of the mass that no support holds.
    squares = sum(np.sum(subject.excitations(modes, axis) ** 2) for axis in np.eye(2))
    mass = float(squares / sum(mode.participation[0] + mode.participation[1] for mode in modes))
    count = len(modes)
    while len(modes) == count < _MOST_MODES and any(
        np.sum(subject.excitations(modes, along) ** 2) < _WANTED * mass for along in directions
    ):
        modes = solution.find_modes(count := 2 * count)
    inertias = np.column_stack([weights.floors, weights.floors, weights.polar]) / GRAVITY
    on_floors = np.array([inertias * mode.floors for mode in modes])
    on_joints = np.array([weights.joints[:, None] / GRAVITY * mode.joints[:, :2] for mode in modes])
    cases = [tallsolver.LoadCase(f, np.pad(j, ((0, 0), (0, 4)))) for f, j in zip(on_floors, on_joints, strict=True)]
    responses = tuple(map(subject.setup.response, subject.factored.first_order(cases)))
    return UnitModes(modes, mass, on_floors, on_joints, responses)


@dataclass(frozen=True, slots=True, eq=False)
class Modal:
    """The modes as one direction of one spectrum excites them."""

    unit: UnitModes
    excitations: Floats  # (modes,): the participation factors
    accelerations: Floats  # (modes,)
    correlations: Floats

    def combined(self, values: Floats) -> Floats:
        """From (modes, ...) under unit accelerations."""
        rows = values.reshape(len(values), values[0].size) * (self.excitations * self.accelerations)[:, None]
        squares = np.einsum("mi,mi->i", self.correlations @ rows, rows)
        return np.asarray(np.sqrt(np.maximum(squares, 0.0)).reshape(values.shape[1:]))

    def of(self, result: Callable[[Response], Floats]) -> Floats:
        """Any result that is linear in a response."""
        return self.combined(np.array([result(response) for response in self.unit.responses]))


def storey_shears(modal: Modal, setup: AnalysisContext, along: Floats) -> Floats:
    """(floors,), in a direction."""
    forces = modal.unit.on_floors[..., :2] @ along + setup.carriers.gather(modal.unit.on_joints @ along)
    return modal.combined(forces @ setup.stack.carries.T)


def spectrum_of(case: str, modal: Modal, setup: AnalysisContext) -> Spectrum:
    return Spectrum(
        case,
        modal.unit.periods,
        modal.accelerations,
        mass_shares=modal.excitations**2 / modal.unit.mass,
        floors=modal.of(lambda r: r.floors),
        drifts=modal.of(lambda r: r.drifts),
        shears=np.column_stack([storey_shears(modal, setup, axis) for axis in np.eye(2)]),
        base=modal.of(lambda r: r.reactions[:, :3].sum(axis=0)),
    )


def modal_response(modal: Modal, arms: Floats) -> Response:
    """All of it is unsigned, but for the extremes."""
    units = modal.unit.responses
    bar_forces, corners = modal.of(lambda r: r.bar_forces), modal.of(lambda r: at_corners(r.drifts, arms))
    cores = (
        CoreResponse(*(modal.combined(np.array(each)) for each in ([c.forces for c in own], [c.stresses for c in own])))
        for own in zip(*(response.cores for response in units), strict=True)
    )
    return Response(
        floors=modal.of(lambda r: r.floors),
        joints=modal.of(lambda r: r.joints),
        reactions=modal.of(lambda r: r.reactions),
        bars=BarTables(bar_forces, bar_forces.max(axis=1, keepdims=True) * [[-1.0], [1.0]]),
        panel_forces=modal.of(lambda r: r.panel_forces),
        residual=max(response.residual for response in units),
        drifts=modal.of(lambda r: r.drifts),
        worst_drifts=corners[np.arange(len(corners)), np.linalg.norm(corners, axis=2).argmax(axis=1)],
        shares=modal.of(lambda r: r.shares),
        cores=tuple(cores),
    )
