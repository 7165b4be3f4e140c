"""One combination as the checks see it: the load on each storey, and the sway that its lateral part causes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ifc2tall.analysis.arrays.joint_forces import joint_forces
from ifc2tall.analysis.lateral.actions import SeismicCase
from ifc2tall.analysis.lateral.combinations import JOB_STIFFNESS, CombinationSpec
from ifc2tall.analysis.solve.context import AnalysisContext
from ifc2tall.analysis.solve.system import SolvedCombination
from ifc2tall.common.geometry import Floats
from ifc2tall.model.floor_motion import FloorMotion
from ifc2tall.model.load_arrays import LoadCaseArrays
from ifc2tall.model.results.analysis import Response

_MIN_STOREY_HEIGHT_M = 1.0  # less is a step in the floor
_MIN_SHEAR_SQUARED_SHARE = 1e-6  # of the largest; a smaller storey shear gives no stiffness
_MAX_THETA = 0.5  # keeps 1/(1 − θ) finite, far past every limit


class SeismicTerm(NamedTuple):
    """A load case of a standard's earthquake, with its factor in one combination."""

    factor: float
    seismic: SeismicCase
    case: LoadCaseArrays


@dataclass(frozen=True, eq=False)
class StoreyResponse:
    """A solved combination with its storey loads, from which come storey shear, stiffness and stability index."""

    spec: CombinationSpec
    solved: SolvedCombination
    lateral: Floats  # (floors, 3): fx, fy and mz; of an earthquake, those of its main direction, unfactored
    vertical: Floats  # (floors,), N: all that each storey carries; with an earthquake no factor exceeds 1
    characteristic_weight: float  # N: all the weight, unfactored
    seismic_terms: tuple[SeismicTerm, ...]  # the largest factor first
    kinds: frozenset[str]  # of its load cases
    # Whether the sway under gravity is left out. A code limits that which the wind causes, and `sway` gives it exactly
    # if the wind acts on floors only.
    wind_only: bool

    @property
    def context(self) -> AnalysisContext:
        """The building and the job."""
        return self.solved.factorized.context

    @property
    def name(self) -> str:
        """The combination's name."""
        return self.spec.name

    @property
    def final(self) -> Response:
        """The whole response in second order, or in first order if there is no other."""
        combination = self.solved.combination
        return combination.second_order or combination.first_order

    @property
    def is_lateral(self) -> bool:
        """Whether any floor takes a horizontal force."""
        return bool(self.lateral[:, :2].any())

    @property
    def main_earthquake(self) -> SeismicCase:
        """The seismic case with the largest factor. The combination must have one."""
        return self.seismic_terms[0].seismic

    @cached_property
    def sway(self) -> FloorMotion:
        """The floors' motion in first order, from the lateral forces alone."""
        return self.solved.factorized.floor_motion(self.lateral)

    @cached_property
    def drift(self) -> FloorMotion:
        """The drift of that sway over the storeys as they are checked."""
        return self.sway.relative_to(self.context.checked_tree.below)

    @cached_property
    def shears(self) -> Floats:
        """(floors, 2), N: the storey shears."""
        return np.asarray(self.context.tree.carries @ self.lateral[:, :2])

    @cached_property
    def stiffness(self) -> Floats:
        """(floors,), N/m: the storey's shear over its drift along that shear. NaN where there is none to speak of."""
        squares = np.sum(self.shears**2, axis=1)
        work = np.sum(self.shears * self.drift.at_centres[:, :2], axis=1)
        has_shear = squares > _MIN_SHEAR_SQUARED_SHARE * squares.max(initial=0)
        is_defined = has_shear & (work > 0) & np.isfinite(storey_heights(self.context))
        return np.asarray(np.divide(squares, work, out=np.full(len(work), np.nan), where=is_defined))

    @property
    def stability_index(self) -> Floats:
        """(floors,): Q = P·Δ/(V·h)."""
        return stability_index(self.vertical, self.stiffness, storey_heights(self.context))

    @property
    def theta(self) -> Floats:
        """(floors,): the seismic stability coefficient θ, which is Q for the drift that the standard prescribes."""
        return self.main_earthquake.load.theta_factor * self.stability_index

    @property
    def amplifiers(self) -> Floats:
        """(floors,): 1/(1 − θ) where θ counts and 1 elsewhere, for an earthquake's results of the first order."""
        theta = np.nan_to_num(self.theta)
        threshold = self.main_earthquake.load.theta_limit.first_order or 0.0
        counts = (theta > threshold) & self.context.job.analysis.p_delta
        return np.asarray(np.where(counts, 1 / (1 - np.minimum(theta, _MAX_THETA)), 1.0))


def stability_index(vertical: Floats, stiffness: Floats, heights: Floats) -> Floats:
    """Return Q = P·Δ/(V·h), from each storey's vertical load P in N, stiffness V/Δ in N/m and height h in m."""
    return vertical / (stiffness * heights)


def storey_heights(context: AnalysisContext) -> Floats:
    """Return the heights of the storeys as they are checked, in m, with NaN for a mere step in the floor."""
    heights = context.checked_tree.heights
    return np.where(heights >= _MIN_STOREY_HEIGHT_M, heights, np.nan)


def storey_responses(
    specs: Sequence[CombinationSpec],
    solved: Mapping[str, SolvedCombination],
    cases: Mapping[str, LoadCaseArrays],
    seismic_cases: Mapping[str, SeismicCase],
) -> list[StoreyResponse]:
    """Sum each combination's loads by storey, and return them with its solution."""
    context = solved[specs[0].name].factorized.context
    floor_count = len(context.centres)
    is_off_floor = context.arrays.joint_floors < 0
    floor_loads = {}
    pushing_off_floor = set()
    for name, case in cases.items():
        forces = joint_forces(context.arrays, case)
        floor_loads[name] = _floor_loads(context, case, forces)
        if forces[is_off_floor, :2].any():
            pushing_off_floor.add(name)
    storey_gravity = {name: context.tree.carries @ loads[:, 3] for name, loads in floor_loads.items()}
    weights = [float(floor_loads[name][:, 3].sum()) for name in cases if cases[name].kind != "wind"]

    responses = []
    for spec in specs:
        factors = {name: factor for name, factor in spec.factors.items() if factor}
        terms = []
        for name, factor in factors.items():
            if name in seismic_cases:
                terms.append(SeismicTerm(factor, seismic_cases[name], cases[name]))
        terms.sort(key=lambda term: -abs(term.factor))

        lateral = np.zeros((floor_count, 3))
        vertical = np.zeros(floor_count)
        # In a seismic combination, the gravity load in θ takes no factor above 1.
        max_factor = 1.0 if terms else math.inf
        for name, factor in factors.items():
            lateral += factor * floor_loads[name][:, :3]
            vertical += min(factor, max_factor) * storey_gravity[name]

        kinds = frozenset(cases[name].kind for name in factors)
        is_code_wind = spec.stiffness != JOB_STIFFNESS and "wind" in kinds
        response = StoreyResponse(
            spec=spec,
            solved=solved[spec.name],
            lateral=_main_seismic_forces(terms) if terms else lateral,
            vertical=vertical,
            characteristic_weight=sum(weights),
            seismic_terms=tuple(terms),
            kinds=kinds,
            wind_only=is_code_wind and pushing_off_floor.isdisjoint(factors),
        )
        responses.append(response)
    return responses


def _main_seismic_forces(terms: Sequence[SeismicTerm]) -> Floats:
    """Return (floors, 3): the unfactored forces of the terms whose factor is more than half of the first's."""
    largest = abs(terms[0].factor)
    forces = np.zeros_like(terms[0].seismic.forces)
    for term in terms:
        if 2 * abs(term.factor) > largest:
            forces += term.factor / largest * term.seismic.forces
    return forces


def _floor_loads(context: AnalysisContext, case: LoadCaseArrays, on_joints: Floats) -> Floats:
    """Return (floors, 4): fx, fy, mz and the downward load, with each joint's on the floor that carries it."""
    fx, fy, fz = on_joints.T
    arms = context.joint_floor_map.arms
    torques = arms[:, 0] * fy - arms[:, 1] * fx
    loads = context.joint_floor_map.gather(np.array([fx, fy, torques, -fz])).T
    loads[:, :3] += case.on_floors
    return loads
