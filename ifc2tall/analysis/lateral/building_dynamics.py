"""What a standard for wind or earthquake asks of the building: its size, mass and period in a direction."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

import tallsolver
from ifc2tall.analysis.loads.exposure import main_axis, note_ground
from ifc2tall.analysis.loads.mass import LumpedWeights
from ifc2tall.analysis.solve.context import AnalysisContext
from ifc2tall.analysis.solve.system import FactorizedBuilding
from ifc2tall.analysis.storeys.centre_of_rigidity import rigidity_centres
from ifc2tall.analysis.storeys.corners import widths
from ifc2tall.codes.standards import DirectionalProperties
from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import Floats
from ifc2tall.common.notes import Notes
from ifc2tall.common.units import GRAVITY
from ifc2tall.job.site import EarthquakeSpec, SiteSpec, WindSpec
from ifc2tall.model.building import Bar, Role, WallPanel, exposed_top
from ifc2tall.model.building_arrays import BuildingArrays

_MODES_SEARCHED = 24
_MIN_WIDTH_M = 0.1  # a plane frame has no width
_MIN_HEIGHT_M = 0.5  # of what stands above the ground
_MAIN_MATERIAL_SHARE = 0.8  # of the members' weight; with less of either material the structure is mixed
_USUAL_IMPORTANCE = (0.5, 1.8)  # the range of the factor; a value outside it is likely the number of a class
_MAX_SUPPORT_HEIGHT_M = 2.0  # supports that are higher above the ground stand on something that the model lacks
_HEIGHT_TO_PERIOD_M_S = 46.0  # estimates the period, for want of a mass (EN 1991-1-4 F.2)


def unit_vector(direction: float) -> Floats:
    """Return the unit vector in plan at an angle from x, in rad."""
    return np.array([np.cos(direction), np.sin(direction)])


def main_material(arrays: BuildingArrays) -> Literal["concrete", "steel", "mixed"]:
    """Return the material of most of the structure, by the weight of the members. All but steel counts as concrete."""
    members: list[Bar | WallPanel] = [*arrays.building.bars, *arrays.building.panels]
    weights = np.array([member.volume * member.material.unit_weight for member in members])
    is_steel = np.array([member.material.kind == "steel" for member in members])
    steel_share = weights @ is_steel / weights.sum() if weights.any() else is_steel.mean()
    if steel_share > _MAIN_MATERIAL_SHARE:
        return "steel"
    return "concrete" if steel_share < 1 - _MAIN_MATERIAL_SHARE else "mixed"


@dataclass(frozen=True, eq=False)
class BuildingDynamics:
    """The building with one stiffness and its mass, from which come the properties that a standard needs."""

    factorized: FactorizedBuilding
    weights: LumpedWeights

    @property
    def context(self) -> AnalysisContext:
        """The building and the job."""
        return self.factorized.context

    @cached_property
    def modes(self) -> tuple[tallsolver.Mode, ...]:
        """The first natural modes, or none if no mass sways."""
        return self.factorized.solution.find_modes(_MODES_SEARCHED)

    def direction(self, spec: SiteSpec) -> float:
        """Return the direction of an action, in rad from x: the job's, or else the building's main axis."""
        return main_axis(self.context.arrays) if spec.direction is None else spec.direction

    def ground_level(self, spec: SiteSpec) -> float:
        """Return the job's ground level, or else the model's for a wind and the base for an earthquake.

        Raises:
            InputError: Nothing stands above it.
        """
        arrays = self.context.arrays
        ground = spec.ground_level
        if ground is None:
            ground = arrays.ground_level if isinstance(spec, WindSpec) else arrays.base
        top = self._top(spec)
        if ground > top - _MIN_HEIGHT_M:
            raise InputError(
                f"{arrays.building.name}: nothing stands above the ground_level of {ground:+.2f} m, as the structure "
                f"lies between {arrays.base:+.2f} m and {top:+.2f} m. Give it in the file's own levels."
            )
        return ground

    def note_site(self, spec: WindSpec | EarthquakeSpec, action: str, notes: Notes) -> None:
        """Note the ground level that is assumed, and warn of an unlikely one or of an unlikely importance factor."""
        if not _USUAL_IMPORTANCE[0] <= spec.importance <= _USUAL_IMPORTANCE[1]:
            notes.warn(
                "unusual-importance",
                f"The {action}'s importance of {spec.importance:g} is taken as a factor, and is outside the usual "
                f"{_USUAL_IMPORTANCE[0]:g} to {_USUAL_IMPORTANCE[1]:g}. Give the factor of the class or group, "
                "not its number.",
            )
        base = self.context.arrays.base
        if spec.ground_level is None and isinstance(spec, WindSpec):
            note_ground(self.context.arrays, "set its ground_level", notes)
        elif spec.ground_level is None:
            notes.assume(
                f"The {action} acts from the lowest support, at {base:+.2f} m. For basements, set its ground_level."
            )
        elif spec.ground_level < base - _MAX_SUPPORT_HEIGHT_M:
            notes.warn(
                "ground-out-of-range",
                f"The {action}'s ground_level of {spec.ground_level:+.2f} m is {base - spec.ground_level:,.1f} m under "
                f"the lowest support, and every height counts from there. Unless the model stands on a podium that "
                f"was left out, give it in the file's own levels, where the supports are at {base:+.2f} m.",
            )

    def participation_factors(self, modes: tuple[tallsolver.Mode, ...], along: Floats) -> Floats:
        """Return Γ = φᵀ·M·r of each mass-normalized mode along a unit vector. Γ² is the effective mass, in kg."""
        moved_weights = np.zeros((len(modes), 2))
        for number, mode in enumerate(modes):
            on_floors = self.weights.floors @ mode.floors[:, :2]
            on_joints = self.weights.joints @ mode.joints[:, :2]
            moved_weights[number] = on_floors + on_joints
        return np.asarray(moved_weights @ along / GRAVITY)

    def properties(self, spec: SiteSpec, direction: float, width: float, depth: float) -> DirectionalProperties:
        """Describe the building to a standard, for an action in a direction, with its `width` across that in m."""
        arrays = self.context.arrays
        along = unit_vector(direction)
        ground = self.ground_level(spec)
        height = self._top(spec) - ground
        levels = arrays.elevations[arrays.elevations > ground]
        is_braced = arrays.building.panels or any(bar.role == Role.BRACE for bar in arrays.building.bars)
        return DirectionalProperties(
            height=height,
            width=max(width, _MIN_WIDTH_M),
            depth=max(depth, _MIN_WIDTH_M),
            period=spec.period or self._period(along) or height / _HEIGHT_TO_PERIOD_M_S,
            storeys=len(np.unique(levels.round(1))),
            material=main_material(arrays),
            frames_only=not is_braced,
            mass=self._upper_mass(ground + 2 * height / 3),
            offset=self._eccentricity(along),
        )

    def widths(self, direction: float) -> Floats:
        """Return the width of each floor across a direction, in m."""
        return widths(self.context.corner_arms, unit_vector(direction))

    def _top(self, spec: SiteSpec) -> float:
        """Return the elevation of the top of the exposed face for a wind, and of the structure for an earthquake."""
        arrays = self.context.arrays
        return exposed_top(arrays.building) if isinstance(spec, WindSpec) else float(arrays.points[:, 2].max())

    def _period(self, along: Floats) -> float | None:
        """Return the fundamental period in a direction: of the first mode that moves half as much mass as any."""
        masses = self.participation_factors(self.modes, along) ** 2
        if not masses.any():
            return None
        return self.modes[int(np.argmax(masses >= masses.max() / 2))].period

    def _upper_mass(self, level: float) -> float:
        """Return the mass for each metre of height of the storeys above a level, in kg/m."""
        is_upper = self.context.arrays.elevations > level
        rise = self.context.tree.heights[is_upper].sum()
        return float(self.weights.floors[is_upper].sum() / rise / GRAVITY) if rise else 0.0

    def _eccentricity(self, along: Floats) -> float:
        """Return the floors' mean distance between the centres of mass and of rigidity, across a direction, in m."""
        centres = self.weights.centres
        rigidity = rigidity_centres(centres, self.factorized.solution.floor_flexibility())
        across = (-along[1], along[0])
        distances = []
        for point, centre in zip(rigidity, centres, strict=True):
            if point:
                distances.append(abs((point - centre) @ across))
        return float(np.mean(distances)) if distances else 0.0
