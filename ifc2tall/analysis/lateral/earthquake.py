"""Makes the load cases of a standard's earthquake: equivalent forces or a response spectrum, and accidental torque."""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from ifc2tall.analysis.job_check import site_code
from ifc2tall.analysis.lateral.actions import (
    Factors,
    LateralAction,
    SeismicCase,
    format_direction,
    format_force,
    lateral_case,
    torque_case,
    torque_loads,
)
from ifc2tall.analysis.lateral.building_dynamics import BuildingDynamics, unit_vector
from ifc2tall.analysis.lateral.spectrum import ModalExcitation, UnitModes, correlations, storey_shears, unit_modes
from ifc2tall.analysis.storeys.corners import max_to_mean_ratio
from ifc2tall.codes.standards import EarthquakeCode, EarthquakeLoad
from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import Floats
from ifc2tall.common.notes import Notes
from ifc2tall.common.units import GRAVITY
from ifc2tall.job.site import EarthquakeSpec
from ifc2tall.model.load_arrays import LoadCaseArrays

_FORCE_CASES = ("EX", "EY")
_TORQUE_CASES = ("AX", "AY")
CASES = _FORCE_CASES + _TORQUE_CASES
_ACCIDENTAL_ECCENTRICITY = 0.05  # of the floor's width
_ORTHOGONAL_SHARE = 0.3  # of the earthquake in the other direction, which acts at the same time
_MIN_MODAL_MASS_SHARE = 0.9  # as the standards ask
_ABOVE_GROUND_M = 1e-3  # a lower mass moves with the ground


def site_earthquake(spec: EarthquakeSpec, dynamics: BuildingDynamics, notes: Notes) -> LateralAction:
    """Return the job's [earthquake]: along two axes at right angles, with the accidental torques as separate cases."""
    directions = [dynamics.direction(spec) + turn for turn in (0, math.pi / 2)]
    unit = _unit_modes(spec, dynamics, directions)
    eccentricity = _ACCIDENTAL_ECCENTRICITY if spec.eccentricity is None else abs(spec.eccentricity)
    force_cases = []
    torque_cases = []
    seismic_cases = {}
    for name, torque_name, direction in zip(_FORCE_CASES, _TORQUE_CASES, directions, strict=True):
        case, seismic = _directional_case(name, spec, direction, dynamics, unit, notes)
        force_cases.append(case)
        seismic_cases[name] = seismic
        torques = _accidental_torques(case, eccentricity, direction, dynamics)
        if eccentricity and len(torques):
            factors = _torsion_factors(spec, dynamics, case.on_floors, torques, direction)
            source = f"the accidental torque of {name}, at {100 * eccentricity:.3g}% of each floor's width"
            if factors.max() > 1:
                source += f", times up to {factors.max():.2f} for irregularity"
            torque_cases.append(torque_case(torque_name, case, factors * torques, source))
            seismic_cases[torque_name] = replace(seismic, forces=torque_loads(torques), modal=None)
    patterns = _patterns(signed=unit is None, with_torque=bool(torque_cases))
    return LateralAction("earthquake", (*force_cases, *torque_cases), patterns, seismic_cases)


def case_earthquake(name: str, spec: EarthquakeSpec, dynamics: BuildingDynamics, notes: Notes) -> LateralAction:
    """Return the earthquake of one load case, in one direction.

    Only equivalent forces can hold a torque in the same case, since a spectrum's results have no sign.
    """
    direction = dynamics.direction(spec)
    unit = _unit_modes(spec, dynamics, [direction])
    case, seismic = _directional_case(name, spec, direction, dynamics, unit, notes)
    if not spec.eccentricity:
        notes.assume(f"The earthquake of load case {name} has no accidental torque. The table [earthquake] adds it.")
    elif unit:
        raise InputError(
            f'The job: cases.{name}.earthquake.eccentricity needs method = "forces". For a spectrum with its '
            "accidental torque, use the table [earthquake]."
        )
    else:
        torques = _accidental_torques(case, spec.eccentricity, direction, dynamics)
        case = replace(case, on_floors=case.on_floors + torque_loads(torques))
        seismic = replace(seismic, forces=case.on_floors)
    signs = (1.0,) if unit else (1.0, -1.0)
    patterns = tuple({name: sign} for sign in signs)
    return LateralAction("earthquake", (case,), patterns, {name: seismic})


def equivalent_forces(shear: float, weights: Floats, heights: Floats, exponent: float) -> Floats:
    """Distribute a base shear in proportion to weight times height to the power of `exponent`."""
    shares = weights * heights**exponent
    return np.asarray(shear * shares / shares.sum())


def _unit_modes(spec: EarthquakeSpec, dynamics: BuildingDynamics, directions: list[float]) -> UnitModes | None:
    """Return the modes for a spectrum, or None for equivalent forces. Raises InputError if no mass sways."""
    if not dynamics.modes:
        raise InputError(
            f"{dynamics.context.arrays.building.name}: an earthquake acts on the mass, but no mass sways. Add a case "
            "with self_weight = true, or name cases with weight in [analysis] mass."
        )
    if spec.method != "spectrum":
        return None
    return unit_modes(dynamics, [unit_vector(direction) for direction in directions])


def _directional_case(
    name: str, spec: EarthquakeSpec, direction: float, dynamics: BuildingDynamics, unit: UnitModes | None, notes: Notes
) -> tuple[LoadCaseArrays, SeismicCase]:
    """Return the load case of the earthquake in one direction, without torque, and what the checks need of it."""
    arrays = dynamics.context.arrays
    along = unit_vector(direction)
    code = site_code(EarthquakeCode, spec, dynamics.context.job)
    width = float(dynamics.widths(direction).max(initial=0))
    depth = float(dynamics.widths(direction + math.pi / 2).max(initial=0))
    properties = dynamics.properties(spec, direction, width, depth)
    load = code.load(spec, properties)

    # These arrays hold the floors, and then the joints.
    levels = np.concatenate([arrays.elevations, arrays.points[:, 2]])
    heights = np.maximum(levels - dynamics.ground_level(spec), 0.0)
    weights = np.concatenate([dynamics.weights.floors, dynamics.weights.joints]) * (heights > _ABOVE_GROUND_M)
    mass = float(weights.sum()) / GRAVITY
    if not mass:
        raise InputError(f"{arrays.building.name}: no mass lies above the earthquake's ground_level. Correct that key.")
    dynamics.note_site(spec, "earthquake", notes)

    faults = list(load.out_of_range)
    if unit is None:
        modal, drift_scale, method = None, 1.0, "equivalent forces"
        forces = equivalent_forces(load.acceleration * mass, weights, heights, load.exponent)
    else:
        modal, drift_scale, method = _excite_modes(spec, load, dynamics, unit, along, mass, faults)
        forces = _forces_from_shears(modal, dynamics, along)
    period = properties.period
    if spec.spectrum and period > spec.spectrum[-1][0]:
        faults.append(
            f"The job's spectrum ends at {spec.spectrum[-1][0]:g} s, and the building's period is {period:.2f} s. "
            "Its last value is used."
        )
    for message in faults:
        notes.warn("earthquake-out-of-range", f"Load case {name}: {message}")

    at_floors, at_joints = np.split(forces, [len(arrays.elevations)])
    on_floors = np.outer(at_floors, (*along, 0.0))
    source = (
        f"earthquake by {code.name}, at {format_direction(direction)}: {load.description}; "
        f"period {period:.3g} s, {method}; base shear {format_force(float(forces.sum()))}"
    )
    case = lateral_case(name, "earthquake", on_floors, np.outer(at_joints, along), source)
    return case, SeismicCase(load, along, on_floors, drift_scale, modal)


def _excite_modes(
    spec: EarthquakeSpec,
    load: EarthquakeLoad,
    dynamics: BuildingDynamics,
    unit: UnitModes,
    along: Floats,
    mass: float,
    faults: list[str],
) -> tuple[ModalExcitation, float, str]:
    """Apply the spectrum to the modes, scaled up to any least base shear. Add to `faults` if they move too little mass.

    Returns:
        The excitation, the factor from its scale to that for drifts, and words on the method.
    """
    participation = dynamics.participation_factors(unit.modes, along)
    modal = ModalExcitation(unit, participation, load.spectrum(unit.periods), correlations(unit.periods, spec.damping))
    base_shear = float(modal.combine(participation))
    force_scale = drift_scale = 1.0
    if base_shear:
        force_scale = max(1.0, load.least_for_forces * mass / base_shear)
        drift_scale = max(1.0, load.least_for_drifts * mass / base_shear)

    count = len(unit.modes)
    mass_share = float(participation @ participation / unit.mass)
    if mass_share < _MIN_MODAL_MASS_SHARE:
        faults.append(
            f"The first {count} modes move {mass_share:.0%} of the mass, and {_MIN_MODAL_MASS_SHARE:.0%} is asked for. "
            "The rest, often that of a stiff basement, is left out."
        )
    words = f"CQC of {count} modes with {mass_share:.0%} of the mass"
    if force_scale > 1:
        words += f", scaled by {force_scale:.2f}"
    scaled = replace(modal, accelerations=force_scale * modal.accelerations)
    return scaled, drift_scale / force_scale, words


def _forces_from_shears(modal: ModalExcitation, dynamics: BuildingDynamics, along: Floats) -> Floats:
    """Return static forces, on the floors and then the joints, that give each storey the spectrum's shear."""
    context = dynamics.context
    at_joints = modal.combine(modal.unit.on_joints @ along)
    if not len(context.centres):
        base_shear = modal.combine(modal.unit.on_joints.sum(axis=1) @ along)
        return np.asarray(at_joints * base_shear / (at_joints.sum() or 1.0))
    shears = storey_shears(modal, context, along)
    at_floors = np.linalg.lstsq(context.tree.carries.astype(float), shears)[0]
    return np.concatenate([at_floors - context.joint_floor_map.gather(at_joints), at_joints])


def _accidental_torques(
    case: LoadCaseArrays, eccentricity: float, direction: float, dynamics: BuildingDynamics
) -> Floats:
    """Return the torque of each floor's force, if it acts off the centre by a share of the floor's width."""
    forces = case.on_floors[:, :2] @ unit_vector(direction)
    return np.asarray(eccentricity * forces * dynamics.widths(direction))


def _torsion_factors(
    spec: EarthquakeSpec, dynamics: BuildingDynamics, forces: Floats, torques: Floats, direction: float
) -> Floats:
    """Return the standard's amplification of each floor's accidental torque, for torsional irregularity."""
    context = dynamics.context
    amplification = site_code(EarthquakeCode, spec, context.job).torsion_factor
    if amplification is None:
        return np.ones(len(torques))
    loads = [forces + sign * torque_loads(torques) for sign in (1, -1)]
    ratios = []
    for displacements in dynamics.factorized.solution.floor_displacements(loads):
        at_corners = context.floor_motion(displacements).at(context.corners)
        ratios.append(max_to_mean_ratio(at_corners, unit_vector(direction)))
    return amplification(np.max(ratios, axis=0))


def _patterns(*, signed: bool, with_torque: bool) -> tuple[Factors, ...]:
    """Return the patterns of all of one direction with a part of the other. The two torques turn the same way."""
    signs = (1, -1) if signed else (1,)
    torque_signs = (1, -1) if with_torque else (0,)
    patterns = []
    for main, main_sign, other_sign, torque_sign in product((0, 1), signs, signs, torque_signs):
        other = 1 - main
        pattern = {_FORCE_CASES[main]: float(main_sign), _FORCE_CASES[other]: other_sign * _ORTHOGONAL_SHARE}
        if torque_sign:
            pattern[_TORQUE_CASES[main]] = float(torque_sign)
            pattern[_TORQUE_CASES[other]] = torque_sign * _ORTHOGONAL_SHARE
        patterns.append(pattern)
    return tuple(patterns)
