"""The global imperfection: the building is out of plumb, so each weight gives a horizontal force where it lies."""

import math
from collections.abc import Mapping

import numpy as np

from ifc2tall.analysis.arrays.joint_forces import joint_forces
from ifc2tall.analysis.lateral.actions import Factors, format_direction, lateral_case
from ifc2tall.analysis.lateral.building_dynamics import unit_vector
from ifc2tall.analysis.loads.exposure import main_axis
from ifc2tall.analysis.loads.mass import LumpedWeights, lump_weights
from ifc2tall.analysis.solve.context import AnalysisContext
from ifc2tall.analysis.storeys.joint_floors import foundation_labels
from ifc2tall.analysis.takedown import Weights
from ifc2tall.codes.criteria import ImperfectionData
from ifc2tall.codes.standards import CodeFamily
from ifc2tall.common.geometry import Floats
from ifc2tall.model.building import Role
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.load_arrays import LoadCaseArrays

_MIN_HEIGHT_M = 1.0  # the codes' inclinations divide by the root of the height


class Imperfection:
    """The equivalent horizontal forces of the imperfection, and their factors in a combination.

    Attributes:
        inclination: In rad, as it holds without wind.
        cases: Two load cases for each gravity case, along the building's main axes, at that inclination.
    """

    def __init__(self, context: AnalysisContext, family: CodeFamily, cases: Mapping[str, LoadCaseArrays]) -> None:
        arrays = context.arrays
        self._arrays = arrays
        self._family = family
        self._job_inclination = context.job.analysis.imperfection
        self._main_axis = main_axis(arrays)
        self._axes = np.array([unit_vector(self._main_axis + turn) for turn in (0, math.pi / 2)])

        kinds = ("permanent",) if family.notional else ("permanent", "variable")
        weights = {name: _case_weights(arrays, case) for name, case in cases.items() if case.kind in kinds}
        moments = [_base_moment(arrays, lumped.floors, lumped.joints).item() for lumped in weights.values()]
        self._weight_moment = sum(moments)
        self._height = max(float(arrays.points[:, 2].max() - arrays.base), _MIN_HEIGHT_M)
        self._column_count = len(np.unique(foundation_labels(arrays)))
        self._flat_slabs = _has_flat_slabs(arrays)
        self.inclination = self._inclination(0.0)

        self._case_names = {name: (f"IX.{name}", f"IY.{name}") for name in weights}
        self.cases: list[LoadCaseArrays] = []
        if self.inclination:
            for name, lumped in weights.items():
                self.cases += [self._leaning_case(name, lumped, axis, context.centres) for axis in (0, 1)]

    def without_wind(self, gravity: Factors) -> list[tuple[str, Factors]]:
        """Return a label and the factors for leaning each way along each axis, under the `gravity` factors."""
        if not self.inclination:
            return []
        directions = {"IX": (1, 0), "-IX": (-1, 0), "IY": (0, 1), "-IY": (0, -1)}
        return [(label, self._factors(gravity, np.array(shares))) for label, shares in directions.items()]

    def with_wind(self, gravity: Factors, wind: Factors, cases: Mapping[str, LoadCaseArrays]) -> Factors:
        """Return the factors for leaning in the direction in which a characteristic wind overturns the building."""
        moment = np.zeros(2)
        for name, factor in wind.items():
            case = cases[name]
            case_moment = _base_moment(self._arrays, case.on_floors[:, :2], case.on_joints[:, :2])
            moment += factor * case_moment
        size = float(np.linalg.norm(moment))
        if self._family.notional or not size or not self.inclination:
            return {}
        direction = self._axes @ moment / size
        return self._factors(gravity, direction * self._inclination(size) / self.inclination)

    def _inclination(self, wind_moment: float) -> float:
        """Return the job's inclination, or else the code's, which may depend on the wind's moment about the base."""
        if self._job_inclination is not None:
            return self._job_inclination
        return self._family.inclination(
            ImperfectionData(self._height, self._column_count, self._flat_slabs, self._weight_moment, wind_moment)
        )

    def _factors(self, gravity: Factors, shares: Floats) -> Factors:
        """Return the factors on the imperfection's cases, for (2,) `shares` of the inclination along the main axes."""
        factors = {}
        for name, gravity_factor in gravity.items():
            for case, share in zip(self._case_names.get(name, ()), shares.tolist(), strict=False):
                factor = round(gravity_factor * share, 9)
                if factor:
                    factors[case] = factor
        return factors

    def _leaning_case(self, gravity_case: str, weights: LumpedWeights, axis: int, centres: Floats) -> LoadCaseArrays:
        """Return the horizontal forces of one gravity case's weights, as they lean along a main axis."""
        tilt = self.inclination * self._axes[axis]
        torques = (weights.centres - centres) @ (tilt[1], -tilt[0])
        per_weight = np.column_stack([np.tile(tilt, (len(torques), 1)), torques])
        on_floors = weights.floors[:, None] * per_weight
        on_joints = np.outer(weights.joints, tilt)

        clause = "the job" if self._job_inclination is not None else self._family.inclination_clause
        direction = format_direction(self._main_axis + axis * math.pi / 2)
        source = f"{gravity_case} leaning by 1/{1 / self.inclination:,.0f} at {direction}, by {clause}"
        return lateral_case(self._case_names[gravity_case][axis], "imperfection", on_floors, on_joints, source)


def _case_weights(arrays: BuildingArrays, case: LoadCaseArrays) -> LumpedWeights:
    """Return a case's vertical loads, lumped on the floors and the joints as the mass is."""
    weights = Weights.zeros(arrays)
    weights.lumps -= joint_forces(arrays, case)[:, 2]
    return lump_weights(arrays, [(1.0, weights)])


def _base_moment(arrays: BuildingArrays, on_floors: Floats, on_joints: Floats) -> Floats:
    """Return Σ force × height above the base."""
    floor_heights = arrays.elevations - arrays.base
    joint_heights = arrays.points[:, 2] - arrays.base
    return np.asarray(floor_heights @ on_floors + joint_heights @ on_joints)


def _has_flat_slabs(arrays: BuildingArrays) -> bool:
    """Return whether the floors have more slab strips than beams."""
    roles = [bar.role for bar in arrays.building.bars]
    return roles.count(Role.SLAB_STRIP) > roles.count(Role.BEAM)
