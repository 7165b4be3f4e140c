"""A wind or an earthquake as a set of load cases, with the patterns in which these act together."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from ifc2tall.analysis.lateral.spectrum import ModalExcitation
from ifc2tall.codes.standards import EarthquakeLoad
from ifc2tall.common.geometry import Floats
from ifc2tall.model.load_arrays import NO_LINE_LOADS, LoadCaseArrays

Factors: TypeAlias = dict[str, float]  # by load case


@dataclass(frozen=True, slots=True, eq=False)
class SeismicCase:
    """What the checks need to know of a load case that comes from a standard's earthquake."""

    load: EarthquakeLoad  # the standard's spectrum, factors and limits
    along: Floats  # (2,): the direction, as a unit vector
    forces: Floats  # (floors, 3): fx, fy and mz, before any amplification of the torque
    drift_scale: float = 1.0  # undoes a scaling that is meant for forces only
    modal: ModalExcitation | None = None  # None for static forces


@dataclass(frozen=True, slots=True, eq=False)
class LateralAction:
    """One wind or one earthquake. A code's combination takes exactly one of its patterns."""

    kind: str  # "wind" or "earthquake"
    cases: tuple[LoadCaseArrays, ...]
    patterns: tuple[Factors, ...]  # the directions and signs in which it can act
    seismic_cases: Mapping[str, SeismicCase] = field(default_factory=dict)  # by load case


def lateral_case(name: str, kind: str, on_floors: Floats, on_joints: Floats, source: str) -> LoadCaseArrays:
    """Return a load case of lateral forces: fx, fy and mz `on_floors`, and fx, fy and any fz `on_joints`."""
    six_components = np.pad(on_joints, ((0, 0), (0, 6 - on_joints.shape[1])))
    return LoadCaseArrays(name, kind, on_floors, six_components, NO_LINE_LOADS, source=source)


def torque_case(name: str, parent: LoadCaseArrays, torques: Floats, source: str) -> LoadCaseArrays:
    """Return a load case of one torque on each floor, of the same kind as the `parent` whose eccentricity it is."""
    on_joints = np.zeros((len(parent.on_joints), 2))
    return lateral_case(name, parent.kind, torque_loads(torques), on_joints, source)


def torque_loads(torques: Floats) -> Floats:
    """Return (floors, 3): fx, fy and mz, for one torque on each floor and no force."""
    return np.outer(torques, (0, 0, 1.0))


def format_direction(direction: float) -> str:
    """Return a direction in rad as words, such as "90° from x"."""
    return f"{round(float(np.degrees(direction)), 1) + 0.0:g}° from x"


def format_force(force: float) -> str:
    """Return a force in N as words in kN, with a decimal below 100 kN."""
    decimals = 0 if abs(force) >= 1e5 else 1
    return f"{force / 1e3:,.{decimals}f} kN"
