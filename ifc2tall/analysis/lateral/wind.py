"""Makes the load cases of a standard's wind, which acts on the storeys' outlines and on the envelope."""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from ifc2tall.analysis.job_check import site_code
from ifc2tall.analysis.lateral.actions import (
    Factors,
    LateralAction,
    format_direction,
    format_force,
    lateral_case,
    torque_case,
    torque_loads,
)
from ifc2tall.analysis.lateral.building_dynamics import BuildingDynamics
from ifc2tall.analysis.loads.exposure import exposed_faces, note_faces
from ifc2tall.analysis.storeys.tree import StoreyTree
from ifc2tall.codes.standards import WindCode, WindPattern
from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import Floats
from ifc2tall.common.notes import Notes
from ifc2tall.job.site import WindSpec
from ifc2tall.model.load_arrays import LoadCaseArrays

_FORCE_CASES = ("WX", "WY")
_TORQUE_CASES = ("TX", "TY")
CASES = _FORCE_CASES + _TORQUE_CASES
_MIN_TOWER_STOREYS = 3  # fewer are a penthouse or an annex


def site_wind(spec: WindSpec, dynamics: BuildingDynamics, notes: Notes) -> LateralAction:
    """Return the job's [wind]: along two axes at right angles, with its eccentricity's torques as separate cases."""
    code = site_code(WindCode, spec, dynamics.context.job)
    first_direction = dynamics.direction(spec)
    cases = []
    torque_cases = []
    for axis in (0, 1):
        # The standards read the first drag coefficient, so this axis's comes first.
        axis_spec = spec.model_copy(update={"drag": spec.drag and spec.drag[axis:] * 2})
        direction = first_direction + axis * math.pi / 2
        case, full_width_torques, eccentricity = _directional_case(
            _FORCE_CASES[axis], axis_spec, direction, dynamics, notes
        )
        if spec.eccentricity is not None:
            eccentricity = abs(spec.eccentricity)
        source = f"the torque of {case.name} at {100 * eccentricity:.3g}% of each floor's width"
        cases.append(case)
        torque_cases.append(torque_case(_TORQUE_CASES[axis], case, eccentricity * full_width_torques, source))

    is_eccentric = any(case.on_floors.any() for case in torque_cases)
    if is_eccentric:
        cases += torque_cases
    patterns: list[Factors] = []
    for pattern in code.patterns:
        patterns += _signed_patterns(pattern, is_eccentric)
    return LateralAction("wind", tuple(cases), tuple(patterns))


def case_wind(name: str, spec: WindSpec, dynamics: BuildingDynamics, notes: Notes) -> LateralAction:
    """Return the wind of one load case: in one direction, and off the middle only if the case says so."""
    if spec.drag and len(set(spec.drag)) > 1:
        raise InputError(f"The job: cases.{name}.wind blows in one direction. Give its drag as one number.")
    case, full_width_torques, share = _directional_case(name, spec, dynamics.direction(spec), dynamics, notes)
    if spec.eccentricity is None:
        notes.assume(
            f"The wind of load case {name} acts at the middle of each storey's face. For the standard's torque, give "
            f"it eccentricity = {share:.3g}, and add a case with {-share:.3g}."
        )
    torques = (spec.eccentricity or 0.0) * full_width_torques
    on_floors = case.on_floors + torque_loads(torques)
    return LateralAction("wind", (replace(case, on_floors=on_floors),), ({name: 1.0},))


def _directional_case(
    name: str, spec: WindSpec, direction: float, dynamics: BuildingDynamics, notes: Notes
) -> tuple[LoadCaseArrays, Floats, float]:
    """Return the load case of the wind in one direction, at the middle of each storey's face.

    Also return the floors' torques if it acted a whole width off the middle, and the standard's share of that width.
    """
    arrays = dynamics.context.arrays
    centres = dynamics.weights.centres
    code = site_code(WindCode, spec, dynamics.context.job)
    ground = dynamics.ground_level(spec)
    front = exposed_faces(arrays, direction, ground)
    side = exposed_faces(arrays, direction + math.pi / 2, ground)
    note_faces(name, front, notes)

    properties = dynamics.properties(spec, direction, front.mean_width, side.mean_width)
    load = code.load(spec, properties, np.maximum(front.levels - ground, 0.0))
    forces = front.forces(load.pressures, centres)
    on_floors = forces.on_floors
    on_joints = forces.on_joints
    for message in load.out_of_range:
        notes.warn("wind-out-of-range", f"Load case {name}: {message}")
    if not (spec.period or dynamics.modes):
        notes.warn(
            "period-estimated",
            f"No mass sways, so the wind takes the period as {properties.period:.2f} s, from the height. "
            "Add a case with self_weight = true, or give the wind a `period`.",
        )
    dynamics.note_site(spec, "wind", notes)
    if (towers := _count_towers(dynamics.context.tree)) > 1:
        notes.warn(
            "towers-out-of-range",
            f"The wind of {code.name} is for one building, and the model has {towers} towers. Each gets the wind on "
            "its own outline, but the coefficients, the gust factor, γz and α are those of all together, and no tower "
            "shields or buffets another. Run each alone too, with the others under [model] exclude.",
        )
    resultant = on_floors[:, :2].sum(axis=0) + on_joints[:, :2].sum(axis=0)
    shear = float(np.linalg.norm(resultant))
    source = (
        f"wind by {code.name}, blowing at {format_direction(direction)}: {load.description}; "
        f"base shear {format_force(shear)}"
    )
    full_width_torques = forces.full_width_torques
    if full_width_torques is None:
        full_width_torques = np.linalg.norm(on_floors[:, :2], axis=1) * dynamics.widths(direction)
    return lateral_case(name, "wind", on_floors, on_joints, source), full_width_torques, load.eccentricity


def _count_towers(tree: StoreyTree) -> int:
    """Count the stacks of several storeys that rise free of each other."""
    stacks = tree.carries[tree.carries.sum(axis=1) >= _MIN_TOWER_STOREYS]
    smallest_first = np.argsort(stacks.sum(axis=1), kind="stable")
    seen = np.zeros(len(tree.below), dtype=bool)
    towers = 0
    for floors in stacks[smallest_first]:
        if not (floors & seen).any():
            towers += 1
        seen |= floors
    return towers


def _signed_patterns(pattern: WindPattern, is_eccentric: bool) -> list[Factors]:
    """Return a standard's pattern with every sign of its forces. Two torques turn the same way, which is the worse."""
    acting = [(axis, share) for axis, share in enumerate((pattern.first, pattern.second)) if share]
    torque_signs = (1, -1) if pattern.eccentric and is_eccentric else (0,)
    patterns = []
    for signs, torque_sign in product(product((1, -1), repeat=len(acting)), torque_signs):
        factors = {}
        for (axis, share), sign in zip(acting, signs, strict=True):
            factors[_FORCE_CASES[axis]] = float(sign * share)
        if torque_sign:
            for axis, share in acting:
                factors[_TORQUE_CASES[axis]] = float(torque_sign * share)
        patterns.append(factors)
    return patterns
