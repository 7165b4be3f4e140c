"""A lateral action: its load cases, and the ways in which they act together."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from ifc2tall.analysis.lateral.spectrum import Modal
from ifc2tall.codes.standards import EarthquakeLoad
from ifc2tall.common.geometry import Floats
from ifc2tall.model.load_arrays import NO_LINE_LOADS, LoadCaseArrays

Factors: TypeAlias = dict[str, float]  # by load case


@dataclass(frozen=True, slots=True, eq=False)
class SeismicCase:
    """What the checks need to know of a load case that comes from an earthquake."""

    load: EarthquakeLoad
    along: Floats  # a unit vector
    forces: Floats  # (floors, 3), before any amplification of the torque
    drift_scale: float = 1.0  # undoes a scaling that is meant for forces only
    modal: Modal | None = None  # None for static forces


@dataclass(frozen=True, slots=True, eq=False)
class LateralAction:
    kind: str  # "wind" or "earthquake"
    cases: tuple[LoadCaseArrays, ...]
    patterns: tuple[Factors, ...]  # they exclude each other
    quakes: Mapping[str, SeismicCase] = field(default_factory=dict)  # by load case


def lateral_case(name: str, kind: str, on_floors: Floats, on_joints: Floats, source: str) -> LoadCaseArrays:
    """`on_joints` is (joints, 2)."""
    return LoadCaseArrays(name, kind, on_floors, np.pad(on_joints, ((0, 0), (0, 4))), NO_LINE_LOADS, source=source)


def torque_case(name: str, like: LoadCaseArrays, torques: Floats, source: str) -> LoadCaseArrays:
    return lateral_case(name, like.kind, np.outer(torques, (0, 0, 1.0)), np.zeros((len(like.on_joints), 2)), source)


def heading(direction: float) -> str:
    return f"{round(float(np.degrees(direction)), 1) + 0.0:g}° from x"


def kilonewtons(force: float) -> str:
    return f"{force / 1e3:,.{0 if abs(force) >= 1e5 else 1}f} kN"
