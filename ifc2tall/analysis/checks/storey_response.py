"""One combination as the checks see it: the load on each storey, and the sway that its lateral part causes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifc2tall.analysis.arrays.joint_forces import joint_forces
from ifc2tall.analysis.lateral.actions import SeismicCase
from ifc2tall.analysis.lateral.combinations import GIVEN, CombinationSpec
from ifc2tall.analysis.solve.system import AnalysisContext, SolvedCombination
from ifc2tall.common.geometry import Floats
from ifc2tall.model.load_arrays import LoadCaseArrays
from ifc2tall.model.results.analysis import Response

_LOWEST_STOREY = 1.0  # m; less is a step in the floor
_NEGLIGIBLE = 1e-6
_MOST_THETA = 0.5  # keeps 1/(1 − θ) finite, far past every limit


@dataclass(frozen=True, eq=False)
class StoreyResponse:
    planned: CombinationSpec
    solved: SolvedCombination
    lateral: Floats  # (floors, 3): the forces; of an earthquake, those of its main direction, unfactored
    vertical: Floats  # (floors,): all that each storey carries; with an earthquake no factor exceeds 1
    characteristic: float  # all the weight, unfactored
    quakes: tuple[tuple[float, SeismicCase, LoadCaseArrays], ...]  # with their factors, the largest first
    kinds: frozenset[str]  # of its load cases
    # Whether the sway under gravity is left out. A code limits that which the wind causes, and `sway` gives it exactly
    # if the wind acts on floors only.
    wind_only: bool

    @property
    def setup(self) -> AnalysisContext:
        return self.solved.factored.setup

    @property
    def name(self) -> str:
        return self.planned.name

    @property
    def response(self) -> Response:
        return self.solved.combination.second_order or self.solved.combination.first_order

    @property
    def is_lateral(self) -> bool:
        return bool(self.lateral[:, :2].any())

    @cached_property
    def sway(self) -> Floats:
        """(floors, 3), in first order, from the lateral forces alone."""
        return self.solved.factored.solution.floor_displacements(self.lateral)

    @cached_property
    def drifts(self) -> Floats:
        return self.setup.storey_drifts.of(self.sway)[0]

    @cached_property
    def shears(self) -> Floats:
        """(floors, 2)."""
        return np.asarray(self.setup.stack.carries @ self.lateral[:, :2])

    @cached_property
    def stiffness(self) -> Floats:
        """(floors,): the storey's shear over its drift along that shear. NaN where there is none to speak of."""
        squares, work = np.sum(self.shears**2, axis=1), np.sum(self.shears * self.drifts[:, :2], axis=1)
        real = (squares > _NEGLIGIBLE * squares.max(initial=0)) & (work > 0) & np.isfinite(storey_heights(self.setup))
        return np.asarray(np.divide(squares, work, out=np.full(len(work), np.nan), where=real))

    @property
    def stability_index(self) -> Floats:
        """(floors,): P·Δ/(V·h)."""
        return stability_index(self.vertical, self.stiffness, storey_heights(self.setup))

    @property
    def theta(self) -> Floats:
        return self.quakes[0][1].load.theta_factor * self.stability_index

    @property
    def amplifiers(self) -> Floats:
        """(floors,): 1/(1 − θ) where θ counts, for an earthquake's results of the first order."""
        theta, least = np.nan_to_num(self.theta), self.quakes[0][1].load.theta_limit.first_order or 0.0
        counts = (theta > least) & self.setup.job.analysis.p_delta
        return np.asarray(np.where(counts, 1 / (1 - np.minimum(theta, _MOST_THETA)), 1.0))


def stability_index(vertical: Floats, stiffness: Floats, heights: Floats) -> Floats:
    return vertical / (stiffness * heights)


def storey_heights(setup: AnalysisContext) -> Floats:
    """NaN for what is no storey."""
    return np.where(setup.storeys.heights >= _LOWEST_STOREY, setup.storeys.heights, np.nan)


def storey_responses(
    plan: Sequence[CombinationSpec],
    solved: Mapping[str, SolvedCombination],
    cases: Mapping[str, LoadCaseArrays],
    quakes: Mapping[str, SeismicCase],
) -> list[StoreyResponse]:
    setup = solved[plan[0].name].factored.setup
    forces = {name: joint_forces(setup.layout, case) for name, case in cases.items()}
    on_floors = {name: _on_floors(setup, case, forces[name]) for name, case in cases.items()}
    off_floors = {name for name, own in forces.items() if own[setup.layout.joint_floors < 0, :2].any()}
    weights = {name: setup.stack.carries @ loads[:, 3] for name, loads in on_floors.items()}
    characteristic = sum(float(on_floors[n][:, 3].sum()) for n, case in cases.items() if case.kind != "wind")
    none, pushes = np.zeros((len(setup.centres), 3)), []
    for planned in plan:
        factors = {name: factor for name, factor in planned.factors.items() if factor}
        own = sorted(
            ((f, quakes[n], cases[n]) for n, f in factors.items() if n in quakes), key=lambda row: -abs(row[0])
        )
        if own:
            lateral = sum(
                (f / abs(own[0][0]) * quake.forces for f, quake, _ in own if 2 * abs(f) > abs(own[0][0])), none
            )
        else:
            lateral = sum((factor * on_floors[name][:, :3] for name, factor in factors.items()), none)
        vertical = sum(((min(f, 1.0) if own else f) * weights[name] for name, f in factors.items()), none[:, 0])
        kinds = frozenset(cases[name].kind for name in factors)
        wind_only = planned.stiffness != GIVEN and "wind" in kinds and off_floors.isdisjoint(factors)
        pushes.append(
            StoreyResponse(
                planned, solved[planned.name], lateral, vertical, characteristic, tuple(own), kinds, wind_only
            )
        )
    return pushes


def _on_floors(setup: AnalysisContext, case: LoadCaseArrays, forces: Floats) -> Floats:
    """(floors, 4): fx, fy, mz and the downward load, with each joint's on the floor that carries it."""
    arms = setup.carriers.arms
    torques = arms[:, 0] * forces[:, 1] - arms[:, 1] * forces[:, 0]
    loads = setup.carriers.gather(np.array([forces[:, 0], forces[:, 1], torques, -forces[:, 2]])).T
    loads[:, :3] += case.on_floors
    return loads
