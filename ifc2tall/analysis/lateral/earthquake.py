"""Earthquake by a standard: equivalent forces or a response spectrum, and the accidental torque."""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from ifc2tall.analysis.job_check import site_code
from ifc2tall.analysis.lateral.actions import (
    Factors,
    LateralAction,
    SeismicCase,
    heading,
    kilonewtons,
    lateral_case,
    torque_case,
)
from ifc2tall.analysis.lateral.building_dynamics import BuildingDynamics, unit_vector
from ifc2tall.analysis.lateral.spectrum import Modal, UnitModes, correlations, storey_shears, unit_modes
from ifc2tall.analysis.storeys.corners import at_corners, over_mean
from ifc2tall.codes.standards import EarthquakeCode, EarthquakeLoad
from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import Floats
from ifc2tall.common.notes import Notes
from ifc2tall.common.units import GRAVITY
from ifc2tall.job.site import EarthquakeSpec
from ifc2tall.model.load_arrays import LoadCaseArrays

CASES = ("EX", "EY", "AX", "AY")
_ACCIDENTAL = 0.05  # of the floor's width
_ACROSS = 0.3  # the share of the earthquake in the other direction
_ENOUGH = 0.9  # of the mass


def site_earthquake(spec: EarthquakeSpec, subject: BuildingDynamics, notes: Notes) -> LateralAction:
    """Along two axes at right angles, with the accidental torques as cases of their own."""
    directions = [subject.direction(spec) + turn for turn in (0, math.pi / 2)]
    unit = _unit_modes(spec, subject, directions)
    share = _ACCIDENTAL if spec.eccentricity is None else abs(spec.eccentricity)
    cases, quakes = {}, {}
    for name, torque, direction in zip(CASES, CASES[2:], directions, strict=False):
        cases[name], quakes[name] = _earthquake(name, spec, direction, subject, unit, notes)
        plain = share * (cases[name].on_floors[:, :2] @ unit_vector(direction)) * subject.widths(direction)
        if share and len(plain):
            factors = _torsion_factors(spec, subject, cases[name].on_floors, plain, direction)
            words = f"the accidental torque of {name}, at {100 * share:.3g}% of each floor's width"
            words += f", times up to {factors.max():.2f} for irregularity" if factors.max() > 1 else ""
            cases[torque] = torque_case(torque, cases[name], factors * plain, words)
            quakes[torque] = replace(quakes[name], forces=np.outer(plain, (0, 0, 1.0)), modal=None)
    ways = _ways(signed=unit is None, twisted=len(cases) > 2)
    return LateralAction("earthquake", tuple(cases[name] for name in CASES if name in cases), ways, quakes)


def case_earthquake(name: str, spec: EarthquakeSpec, subject: BuildingDynamics, notes: Notes) -> LateralAction:
    """In one direction. Only equivalent forces can hold a torque, since a spectrum's results have no sign."""
    direction = subject.direction(spec)
    unit = _unit_modes(spec, subject, [direction])
    case, quake = _earthquake(name, spec, direction, subject, unit, notes)
    if not spec.eccentricity:
        notes.assume(f"The earthquake of load case {name} has no accidental torque. The table [earthquake] adds it.")
    elif unit:
        raise InputError(
            f'The job: cases.{name}.earthquake.eccentricity needs method = "forces". For a spectrum with its '
            "accidental torque, use the table [earthquake]."
        )
    else:
        torques = spec.eccentricity * (case.on_floors[:, :2] @ unit_vector(direction)) * subject.widths(direction)
        case = replace(case, on_floors=case.on_floors + np.outer(torques, (0, 0, 1)))
        quake = replace(quake, forces=case.on_floors)
    return LateralAction(
        "earthquake", (case,), tuple({name: sign} for sign in (1.0, -1.0)[: 1 if unit else 2]), {name: quake}
    )


def equivalent_forces(shear: float, weights: Floats, heights: Floats, exponent: float) -> Floats:
    shares = weights * heights**exponent
    return np.asarray(shear * shares / shares.sum())


def _unit_modes(spec: EarthquakeSpec, subject: BuildingDynamics, directions: list[float]) -> UnitModes | None:
    if not subject.modes:
        raise InputError(
            f"{subject.setup.layout.building.name}: an earthquake acts on the mass, but no mass sways. Add a case with "
            "self_weight = true, or name cases with weight in [analysis] mass."
        )
    return unit_modes(subject, [unit_vector(each) for each in directions]) if spec.method == "spectrum" else None


def _earthquake(
    name: str, spec: EarthquakeSpec, direction: float, subject: BuildingDynamics, unit: UnitModes | None, notes: Notes
) -> tuple[LoadCaseArrays, SeismicCase]:
    layout, along = subject.setup.layout, unit_vector(direction)
    code = site_code(EarthquakeCode, spec, subject.setup.job)
    sizes = (float(subject.widths(direction + turn).max(initial=0)) for turn in (0, math.pi / 2))
    face = subject.face(spec, direction, *sizes)
    load = code.load(spec, face)
    heights = np.maximum(np.concatenate([layout.elevations, layout.points[:, 2]]) - subject.ground(spec), 0.0)
    weights = np.concatenate([subject.weights.floors, subject.weights.joints]) * (heights > 1e-3)
    if not (mass := float(weights.sum()) / GRAVITY):
        raise InputError(f"{layout.building.name}: no mass lies above the earthquake's ground_level. Correct that key.")
    subject.note_site(spec, "earthquake", notes)
    modal, drift_scale, faults = None, 1.0, list(load.out_of_range)
    if unit is None:
        forces, method = (
            equivalent_forces(load.acceleration * mass, weights, heights, load.exponent),
            "equivalent forces",
        )
    else:
        modal, drift_scale, method = _modal(spec, load, subject, unit, along, mass, faults)
        forces = _forces_of_shears(modal, subject, along)
    if spec.spectrum and face.period > spec.spectrum[-1][0]:
        faults.append(
            f"The job's spectrum ends at {spec.spectrum[-1][0]:g} s, and the building's period is {face.period:.2f} s. "
            "Its last value is used."
        )
    for message in faults:
        notes.warn("earthquake-out-of-range", f"Load case {name}: {message}")
    at_floors, at_joints = np.split(forces, [len(layout.elevations)])
    on_floors = np.outer(at_floors, (*along, 0.0))
    source = (
        f"earthquake by {code.name}, at {heading(direction)}: {load.words}; period {face.period:.3g} s, {method}; "
        f"base shear {kilonewtons(float(forces.sum()))}"
    )
    case = lateral_case(name, "earthquake", on_floors, np.outer(at_joints, along), source)
    return case, SeismicCase(load, along, on_floors, drift_scale, modal)


def _modal(
    spec: EarthquakeSpec,
    load: EarthquakeLoad,
    subject: BuildingDynamics,
    unit: UnitModes,
    along: Floats,
    mass: float,
    faults: list[str],
) -> tuple[Modal, float, str]:
    """Scaled up to any least base shear. Also the factor back to the drifts, and words on the method."""
    excitations = subject.excitations(unit.modes, along)
    modal = Modal(unit, excitations, load.spectrum(unit.periods), correlations(unit.periods, spec.damping))
    shear, share = float(modal.combined(excitations)), float(excitations @ excitations / unit.mass)
    for_forces, for_drifts = (
        max(1.0, least * mass / shear) if shear else 1.0 for least in (load.least_for_forces, load.least_for_drifts)
    )
    if share < _ENOUGH:
        faults.append(
            f"The first {len(excitations)} modes move {share:.0%} of the mass, and {_ENOUGH:.0%} is asked for. "
            "The rest, often that of a stiff basement, is left out."
        )
    words = f"CQC of {len(excitations)} modes with {share:.0%} of the mass"
    words += f", scaled by {for_forces:.2f}" if for_forces > 1 else ""
    return replace(modal, accelerations=for_forces * modal.accelerations), for_drifts / for_forces, words


def _forces_of_shears(modal: Modal, subject: BuildingDynamics, along: Floats) -> Floats:
    """On the floors and then the joints: static forces that give each storey the spectrum's shear."""
    setup, unit = subject.setup, modal.unit
    at_joints = modal.combined(unit.on_joints @ along)
    if not len(setup.centres):
        return np.asarray(at_joints * modal.combined(unit.on_joints.sum(axis=1) @ along) / (at_joints.sum() or 1.0))
    at_floors = np.linalg.lstsq(setup.stack.carries.astype(float), storey_shears(modal, setup, along))[0]
    return np.concatenate([at_floors - setup.carriers.gather(at_joints), at_joints])


def _torsion_factors(
    spec: EarthquakeSpec, subject: BuildingDynamics, forces: Floats, torques: Floats, direction: float
) -> Floats:
    amplified = site_code(EarthquakeCode, spec, subject.setup.job).torsion_factor
    if amplified is None:
        return np.ones(len(torques))
    sways = subject.factored.solution.floor_displacements(
        [forces + np.outer(torques, (0, 0, turn)) for turn in (1, -1)]
    )
    ratios = [over_mean(at_corners(sway, subject.setup.corners), unit_vector(direction)) for sway in sways]
    return amplified(np.max(ratios, axis=0))


def _ways(*, signed: bool, twisted: bool) -> tuple[Factors, ...]:
    """All of one direction with a part of the other. The two torques turn the same way."""
    signs = (1, -1) if signed else (1,)
    return tuple(
        {CASES[main]: float(first), CASES[1 - main]: second * _ACROSS}
        | ({CASES[2 + main]: float(turn), CASES[3 - main]: turn * _ACROSS} if turn else {})
        for main, first, second, turn in product((0, 1), signs, signs, (1, -1) if twisted else (0,))
    )
