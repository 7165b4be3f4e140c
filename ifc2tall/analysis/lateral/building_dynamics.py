"""The building as a standard for wind or earthquake asks about it: its size, mass and period in a direction."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

import tallsolver
from ifc2tall.analysis.loads.exposure import main_axis
from ifc2tall.analysis.loads.mass import LumpedWeights
from ifc2tall.analysis.solve.system import AnalysisContext, FactorizedBuilding
from ifc2tall.analysis.storeys.centre_of_rigidity import rigidity_centres
from ifc2tall.analysis.storeys.corners import widths
from ifc2tall.codes.standards import DirectionalProperties
from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import Floats
from ifc2tall.common.notes import Notes
from ifc2tall.common.units import GRAVITY
from ifc2tall.job.site import EarthquakeSpec, SiteSpec, WindSpec
from ifc2tall.model.building import Bar, Role, WallPanel
from ifc2tall.model.building_arrays import BuildingArrays

_MODES = 24  # searched for the one that moves most mass in a direction
_NARROWEST = 0.1  # m; a plane frame has no width
_MOSTLY = 0.8
_IMPORTANCE = (0.5, 1.8)
_RAISED = 2.0  # m; supports that are higher above the ground stand on something that the model lacks
_ESTIMATE = 46.0  # m/s; the height over the period, for want of a mass (EN 1991-1-4 F.2)


def unit_vector(direction: float) -> Floats:
    return np.array([np.cos(direction), np.sin(direction)])


def main_material(layout: BuildingArrays) -> Literal["concrete", "steel", "mixed"]:
    """By the weight of the members."""
    members: list[Bar | WallPanel] = [*layout.building.bars, *layout.building.panels]
    weights = np.array([member.volume * member.material.unit_weight for member in members])
    steel = np.array([member.material.kind == "steel" for member in members])
    share = weights @ steel / weights.sum() if weights.any() else steel.mean()
    return "steel" if share > _MOSTLY else "concrete" if share < 1 - _MOSTLY else "mixed"


@dataclass(frozen=True, eq=False)
class BuildingDynamics:
    factored: FactorizedBuilding
    weights: LumpedWeights

    @property
    def setup(self) -> AnalysisContext:
        return self.factored.setup

    @cached_property
    def modes(self) -> tuple[tallsolver.Mode, ...]:
        return self.factored.solution.find_modes(_MODES)

    def direction(self, spec: SiteSpec) -> float:
        return main_axis(self.setup.layout) if spec.direction is None else spec.direction

    def ground(self, spec: SiteSpec) -> float:
        layout = self.setup.layout
        ground, top = layout.base if spec.ground_level is None else spec.ground_level, layout.points[:, 2].max()
        if ground > top - 0.5:
            raise InputError(
                f"{layout.building.name}: nothing stands above the ground_level of {ground:+.2f} m, as the structure "
                f"lies between {layout.base:+.2f} m and {top:+.2f} m. Give it in the file's own levels."
            )
        return ground

    def note_site(self, spec: WindSpec | EarthquakeSpec, action: str, notes: Notes) -> None:
        if not _IMPORTANCE[0] <= spec.importance <= _IMPORTANCE[1]:
            notes.warn(
                "unusual-importance",
                f"The {action}'s importance of {spec.importance:g} is taken as a factor, and is outside the usual "
                f"{_IMPORTANCE[0]:g} to {_IMPORTANCE[1]:g}. Give the factor of the class or group, not its number.",
            )
        base = self.setup.layout.base
        if spec.ground_level is None:
            notes.assume(
                f"The {action} acts from the lowest support, at {base:+.2f} m. For basements, set its ground_level."
            )
        elif spec.ground_level < base - _RAISED:
            notes.warn(
                "ground-out-of-range",
                f"The {action}'s ground_level of {spec.ground_level:+.2f} m is {base - spec.ground_level:,.1f} m under "
                f"the lowest support, and every height counts from there. Unless the model stands on a podium that "
                f"was left out, give it in the file's own levels, where the supports are at {base:+.2f} m.",
            )

    def excitations(self, modes: tuple[tallsolver.Mode, ...], along: Floats) -> Floats:
        """(modes,): the participation factors. Their squares are the effective masses."""
        weights = self.weights
        moved = [weights.floors @ mode.floors[:, :2] + weights.joints @ mode.joints[:, :2] for mode in modes]
        return np.asarray(np.reshape(moved, (-1, 2)) @ along / GRAVITY)

    def face(self, spec: SiteSpec, direction: float, width: float, depth: float) -> DirectionalProperties:
        layout, along, ground = self.setup.layout, unit_vector(direction), self.ground(spec)
        height = float(layout.points[:, 2].max() - ground)
        braced = layout.building.panels or any(bar.role == Role.BRACE for bar in layout.building.bars)
        return DirectionalProperties(
            height,
            max(width, _NARROWEST),
            max(depth, _NARROWEST),
            spec.period or self._period(along) or height / _ESTIMATE,
            storeys=len(np.unique(layout.elevations[layout.elevations > ground].round(1))),
            material=main_material(layout),
            frames_only=not braced,
            mass=self._upper_mass(ground + 2 * height / 3),
            offset=self._offset(along),
        )

    def widths(self, direction: float) -> Floats:
        """(floors,): across a direction."""
        return widths(self.setup.corners, unit_vector(direction))

    def _period(self, along: Floats) -> float | None:
        """That of the first mode that moves at least half as much mass as any, for the standards mean the first."""
        masses = self.excitations(self.modes, along) ** 2
        if not masses.any():
            return None
        return self.modes[int(np.argmax(masses >= masses.max() / 2))].period

    def _upper_mass(self, level: float) -> float:
        upper = self.setup.layout.elevations > level
        rise = self.setup.stack.heights[upper].sum()
        return float(self.weights.floors[upper].sum() / rise / GRAVITY) if rise else 0.0

    def _offset(self, along: Floats) -> float:
        centres = self.weights.centres
        rigidity = rigidity_centres(centres, self.factored.solution.floor_flexibility())
        gaps = [
            abs((point - centre) @ (-along[1], along[0]))
            for point, centre in zip(rigidity, centres, strict=True)
            if point
        ]
        return float(np.mean(gaps)) if gaps else 0.0
