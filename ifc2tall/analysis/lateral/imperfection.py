"""The global imperfection: each weight leans, and so pushes sideways where it lies."""

import math
from collections.abc import Mapping

import numpy as np

from ifc2tall.analysis.arrays.joint_forces import joint_forces
from ifc2tall.analysis.lateral.actions import Factors, heading, lateral_case
from ifc2tall.analysis.lateral.building_dynamics import unit_vector
from ifc2tall.analysis.loads.exposure import main_axis
from ifc2tall.analysis.loads.mass import LumpedWeights, swaying_weights
from ifc2tall.analysis.solve.system import AnalysisContext
from ifc2tall.analysis.storeys.carriers import foundations
from ifc2tall.analysis.takedown import Weights
from ifc2tall.codes.criteria import Plumb
from ifc2tall.codes.standards import Family
from ifc2tall.common.geometry import Floats
from ifc2tall.model.building import Role
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.load_arrays import LoadCaseArrays


class Imperfection:
    """Two load cases for each gravity case, along the main axes, at the inclination that holds without wind."""

    def __init__(self, setup: AnalysisContext, family: Family, cases: Mapping[str, LoadCaseArrays]) -> None:
        layout = self._layout = setup.layout
        kinds = ("permanent",) if family.notional else ("permanent", "variable")
        weights = {name: _weights(layout, case) for name, case in cases.items() if case.kind in kinds}
        self._family, self._fixed = family, setup.job.analysis.imperfection
        self._axis = main_axis(layout)
        self._axes = np.array([unit_vector(self._axis + turn) for turn in (0, math.pi / 2)])
        self._height = max(float(layout.points[:, 2].max() - layout.base), 1.0)
        self._columns, self._flat_slabs = len(np.unique(foundations(layout))), _flat_slabs(layout)
        self._weight_moment = sum(_moment(layout, each.floors, each.joints).item() for each in weights.values())
        self.inclination = self._inclination(0.0)
        self._names = {name: (f"IX.{name}", f"IY.{name}") for name in weights}
        self.cases = tuple(
            self._case(self._names[name][axis], name, each, axis, setup.centres)
            for name, each in weights.items()
            for axis in (0, 1)
            if self.inclination
        )

    def alone(self, gravity: Factors) -> list[tuple[str, Factors]]:
        """Both ways along both axes, each with a label."""
        ways = {"IX": (1, 0), "-IX": (-1, 0), "IY": (0, 1), "-IY": (0, -1)} if self.inclination else {}
        return [(label, self._factors(gravity, np.array(shares))) for label, shares in ways.items()]

    def beside(self, gravity: Factors, wind: Factors, cases: Mapping[str, LoadCaseArrays]) -> Factors:
        """In the direction in which a characteristic wind overturns the building."""
        parts = [(factor, cases[name]) for name, factor in wind.items()]
        moment = sum(f * _moment(self._layout, case.on_floors[:, :2], case.on_joints[:, :2]) for f, case in parts)
        size = float(np.linalg.norm(moment))
        if self._family.notional or not size or not self.inclination:
            return {}
        return self._factors(gravity, self._axes @ moment / size * self._inclination(size) / self.inclination)

    def _inclination(self, wind_moment: float) -> float:
        if self._fixed is not None:
            return self._fixed
        return self._family.inclination(
            Plumb(self._height, self._columns, self._flat_slabs, self._weight_moment, wind_moment)
        )

    def _factors(self, gravity: Factors, shares: Floats) -> Factors:
        return {
            case: round(factor * share, 9)
            for name, factor in gravity.items()
            for case, share in zip(self._names.get(name, ()), shares.tolist(), strict=False)
            if round(factor * share, 9)
        }

    def _case(self, name: str, of: str, weights: LumpedWeights, axis: int, centres: Floats) -> LoadCaseArrays:
        push = self.inclination * self._axes[axis]
        arms = (weights.centres - centres) @ (push[1], -push[0])
        on_floors = weights.floors[:, None] * np.column_stack([np.tile(push, (len(arms), 1)), arms])
        clause = "the job" if self._fixed is not None else self._family.inclination_clause
        source = f"{of} leaning by 1/{1 / self.inclination:,.0f} at {heading(self._axis + axis * math.pi / 2)}"
        return lateral_case(name, "imperfection", on_floors, np.outer(weights.joints, push), f"{source}, by {clause}")


def _weights(layout: BuildingArrays, case: LoadCaseArrays) -> LumpedWeights:
    weights = Weights.none(layout)
    weights.lumps -= joint_forces(layout, case)[:, 2]
    return swaying_weights(layout, [(1.0, weights)])


def _moment(layout: BuildingArrays, on_floors: Floats, on_joints: Floats) -> Floats:
    """Σ force × height above the base."""
    return np.asarray((layout.elevations - layout.base) @ on_floors + (layout.points[:, 2] - layout.base) @ on_joints)


def _flat_slabs(layout: BuildingArrays) -> bool:
    roles = [bar.role for bar in layout.building.bars]
    return roles.count(Role.SLAB_STRIP) > roles.count(Role.BEAM)
