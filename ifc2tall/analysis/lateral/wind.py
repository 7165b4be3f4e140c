"""Wind by a standard, on each storey's own outline."""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from ifc2tall.analysis.job_check import site_code
from ifc2tall.analysis.lateral.actions import Factors, LateralAction, heading, kilonewtons, lateral_case, torque_case
from ifc2tall.analysis.lateral.building_dynamics import BuildingDynamics
from ifc2tall.analysis.loads.exposure import doubt_bare_face, exposed_faces
from ifc2tall.analysis.storeys.stack import StoreyTree
from ifc2tall.codes.standards import WindCode, WindPattern
from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import Floats
from ifc2tall.common.notes import Notes
from ifc2tall.job.site import WindSpec
from ifc2tall.model.load_arrays import LoadCaseArrays

CASES = ("WX", "WY", "TX", "TY")
_TOWER = 3  # storeys; fewer are a penthouse or an annex


def site_wind(spec: WindSpec, subject: BuildingDynamics, notes: Notes) -> LateralAction:
    """Along two axes at right angles, with the torques of the standard's eccentricity as cases of their own."""
    code, first = site_code(WindCode, spec, subject.setup.job), subject.direction(spec)
    forces, torques = [], []
    for axis in (0, 1):
        own = spec.model_copy(update={"drag": spec.drag and spec.drag[axis:] * 2})
        case, per_share, share = _wind(CASES[axis], own, first + axis * math.pi / 2, subject, notes)
        share = share if spec.eccentricity is None else abs(spec.eccentricity)
        words = f"the torque of {case.name} at {100 * share:.3g}% of each floor's width"
        forces.append(case)
        torques.append(torque_case(CASES[2 + axis], case, share * per_share, words))
    eccentric = any(case.on_floors.any() for case in torques)
    ways = tuple(way for pattern in code.patterns for way in _ways(pattern, eccentric))
    return LateralAction("wind", (*forces, *(torques if eccentric else ())), ways)


def case_wind(name: str, spec: WindSpec, subject: BuildingDynamics, notes: Notes) -> LateralAction:
    """In one direction, and off the middle only if the case says so."""
    if spec.drag and len(set(spec.drag)) > 1:
        raise InputError(f"The job: cases.{name}.wind blows in one direction. Give its drag as one number.")
    case, per_share, share = _wind(name, spec, subject.direction(spec), subject, notes)
    if spec.eccentricity is None:
        notes.assume(
            f"The wind of load case {name} acts at the middle of each storey's face. For the standard's torque, give "
            f"it eccentricity = {share:.3g}, and add a case with {-share:.3g}."
        )
    on_floors = case.on_floors + np.outer((spec.eccentricity or 0.0) * per_share, (0, 0, 1))
    return LateralAction("wind", (replace(case, on_floors=on_floors),), ({name: 1.0},))


def _wind(
    name: str, spec: WindSpec, direction: float, subject: BuildingDynamics, notes: Notes
) -> tuple[LoadCaseArrays, Floats, float]:
    """The case, its torques if it acted a whole width off the middle, and the standard's share of that."""
    layout, centres = subject.setup.layout, subject.weights.centres
    code, ground = site_code(WindCode, spec, subject.setup.job), subject.ground(spec)
    front, side = (exposed_faces(layout, centres, direction + turn, ground) for turn in (0, math.pi / 2))
    doubt_bare_face(name, front, notes)
    face = subject.face(spec, direction, front.mean_width, side.mean_width)
    load = code.load(spec, face, np.maximum(np.concatenate([layout.elevations, layout.points[:, 2]]) - ground, 0.0))
    at_floors, at_joints = np.split(load.pressures[:, None], [len(centres)])
    on_floors, on_joints = at_floors * front.on_floors, at_joints * front.on_joints
    for message in load.out_of_range:
        notes.warn("wind-out-of-range", f"Load case {name}: {message}")
    if not (spec.period or subject.modes):
        notes.warn(
            "period-estimated",
            f"No mass sways, so the wind takes the period as {face.period:.2f} s, from the height. Add a case with "
            "self_weight = true, or give the wind a `period`.",
        )
    subject.note_site(spec, "wind", notes)
    if (towers := _towers(subject.setup.stack)) > 1:
        notes.warn(
            "towers-out-of-range",
            f"The wind of {code.name} is for one building, and the model has {towers} towers. Each gets the wind on "
            "its own outline, but the coefficients, the gust factor, γz and α are those of all together, and no tower "
            "shields or buffets another. Run each alone too, with the others under [model] exclude.",
        )
    shear = float(np.linalg.norm(on_floors[:, :2].sum(axis=0) + on_joints.sum(axis=0)))
    source = f"wind by {code.name}, blowing at {heading(direction)}: {load.words}; base shear {kilonewtons(shear)}"
    per_share = np.linalg.norm(on_floors[:, :2], axis=1) * subject.widths(direction)
    return lateral_case(name, "wind", on_floors, on_joints, source), per_share, load.eccentricity


def _towers(stack: StoreyTree) -> int:
    """The stacks of several storeys that rise free of each other."""
    tall = stack.carries[stack.carries.sum(axis=1) >= _TOWER]
    taken, towers = np.zeros(len(stack.below), dtype=bool), 0
    for floors in tall[np.argsort(tall.sum(axis=1), kind="stable")]:
        towers += not (floors & taken).any()
        taken |= floors
    return towers


def _ways(pattern: WindPattern, eccentric: bool) -> list[Factors]:
    """Every sign of the forces. Two torques always turn the same way, which is the worse."""
    acting = [(axis, share) for axis, share in enumerate((pattern.first, pattern.second)) if share]
    turns = (1, -1) if pattern.eccentric and eccentric else (0,)
    return [
        {CASES[axis]: float(sign * share) for (axis, share), sign in zip(acting, signs, strict=True)}
        | {CASES[2 + axis]: float(turn * share) for axis, share in acting if turn}
        for signs in product((1, -1), repeat=len(acting))
        for turn in turns
    ]
