"""Turns the definition of each load case into forces on floors, joints and bars, and sums the mass."""

from dataclasses import replace

import numpy as np

from ifc2tall.analysis.loads.exposure import exposed_faces, note_faces, note_ground
from ifc2tall.analysis.loads.mass import LumpedWeights, lump_weights
from ifc2tall.analysis.loads.model_cases import direct_loads, direct_weights, slab_pressures
from ifc2tall.analysis.loads.selection import AnyCase, LoadDefinitions, UniformWind, case_kind
from ifc2tall.analysis.loads.storey_forces import table_forces
from ifc2tall.analysis.loads.surcharges import case_surcharge
from ifc2tall.analysis.takedown import Gravity, Surcharge, Weights, take_down
from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import XY, Floats
from ifc2tall.common.notes import Notes
from ifc2tall.job import Case
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.load_arrays import NO_LINE_LOADS, LineLoads, LoadCaseArrays
from ifc2tall.model.load_cases import ModelLoadCase

# A force is suspect if it acts further from the building's middle than this many radii, plus the margin.
_MAX_FORCE_DISTANCE_RADII = 4
_FORCE_DISTANCE_MARGIN_M = 5
_REFUSED_FORCE_DISTANCE_M = 10e3  # no lever arm that anyone means


def apply_loads(
    arrays: BuildingArrays, loading: LoadDefinitions, notes: Notes
) -> tuple[tuple[LoadCaseArrays, ...], LumpedWeights, LoadCaseArrays]:
    """Return the loads of every case, the weights that make up the mass, and the self-weight alone.

    A standard's wind or earthquake is left empty, as it needs the periods.
    """
    cases = loading.cases
    has_floor_load = any(isinstance(case, Case | ModelLoadCase) and case.floor_load for case in cases.values())
    gravity = take_down(arrays, notes, floor_load=has_floor_load, surcharges=_surcharges(arrays, cases))
    mass = _lump_mass(arrays, loading, gravity)
    loads = []
    for name, case in cases.items():
        direct = _direct_loads(name, case, arrays, mass.centres, notes)
        loads.append(_add_weights(direct, _takedown_weights(name, case, gravity)))
    on_floors, on_joints = np.zeros((len(mass.centres), 3)), np.zeros((len(arrays.points), 6))
    no_loads = LoadCaseArrays("self-weight", "permanent", on_floors, on_joints, NO_LINE_LOADS)
    return tuple(loads), mass, _add_weights(no_loads, [(1.0, gravity.self_weight)])


def _surcharges(arrays: BuildingArrays, cases: dict[str, AnyCase]) -> dict[str, Surcharge]:
    """Return, by load case, the gravity loads that differ from slab to slab or from floor to floor."""
    surcharges = {}
    for name, case in cases.items():
        if isinstance(case, ModelLoadCase) and case.on_slabs:
            surcharges[name] = Surcharge(slab_pressures(case, arrays))
    for name, case in cases.items():
        if isinstance(case, Case) and (case.storey_loads or case.facade_load):
            surcharges[name] = case_surcharge(name, case, arrays)
    return surcharges


def _lump_mass(arrays: BuildingArrays, loading: LoadDefinitions, gravity: Gravity) -> LumpedWeights:
    """Sum the weights of the cases that make up the mass: those on joints and bars, then those of the takedown."""
    parts = []
    for name, share in loading.mass.items():
        case = loading.cases.get(name)
        if isinstance(case, ModelLoadCase):
            parts.append((share, direct_weights(case, arrays)))
    for name, share in loading.mass.items():
        for factor, weights in _takedown_weights(name, loading.cases[name], gravity):
            parts.append((share * factor, weights))
    return lump_weights(arrays, parts)


def _takedown_weights(name: str, case: AnyCase, gravity: Gravity) -> list[tuple[float, Weights]]:
    """Return the parts of the takedown that belong to a case, each with its factor."""
    if not isinstance(case, Case | ModelLoadCase):
        return []
    # With loads by storey, the surcharge holds the whole floor load.
    floor_load = 0.0 if isinstance(case, Case) and case.storey_loads else case.floor_load
    parts = [(float(case.self_weight), gravity.self_weight), (floor_load, gravity.floor_load)]
    if name in gravity.surcharges:
        downwards, upwards = gravity.surcharges[name]
        parts += [(1.0, downwards), (-1.0, upwards)]
    return [(factor, weights) for factor, weights in parts if factor]


def _direct_loads(name: str, case: AnyCase, arrays: BuildingArrays, centres: Floats, notes: Notes) -> LoadCaseArrays:
    """Return the part of a case that needs no takedown."""
    if isinstance(case, ModelLoadCase):
        points = [action.at for action in case.on_floors if action.at is not None]
        if points:
            _check_near(f"floor force of load case {name}", np.array(points), arrays, centres, notes)
        return replace(direct_loads(case, arrays, centres), source="as the model states it")

    on_joints = np.zeros((len(arrays.points), 6))
    if isinstance(case, UniformWind):
        faces = exposed_faces(arrays, case.direction, arrays.ground_level)
        note_faces(name, faces, notes)
        if arrays.building.envelope:
            note_ground(arrays, "set `code` and [wind] ground_level", notes)
        wind = faces.forces(case.pressure, centres)
        on_joints[:, :3] = wind.on_joints
        source = f"a placeholder wind of {case.pressure / 1e3:g} kPa at every height"
        return LoadCaseArrays(name, "wind", wind.on_floors, on_joints, NO_LINE_LOADS, source=source)

    on_floors = np.zeros((len(centres), 3))
    if force := case.storey_force:
        forces = np.tile([force.fx, force.fy, force.mz], (len(centres), 1))
        on_floors += _move_to_centres(f"storey_force of load case {name}", forces, force.at, arrays, centres, notes)
    if table := case.storey_table:
        forces = table_forces(table, arrays, notes)
        on_floors += _move_to_centres(f"storey_table of load case {name}", forces, table.at, arrays, centres, notes)
        if table.at is None:
            notes.assume(
                f"The forces of {table.file} act at each floor's centre of mass. Set `at` for the table's axis."
            )
    return LoadCaseArrays(name, case_kind(case), on_floors, on_joints, NO_LINE_LOADS, source=_describe(case))


def _describe(case: Case) -> str:
    """Return what a job's case holds, in words."""
    parts = {
        "self-weight": case.self_weight,
        f"{case.floor_load / 1e3:.4g} kPa on the floors": case.floor_load,
        "loads by storey": case.storey_loads,
        f"{case.facade_load / 1e3:.4g} kPa of facade": case.facade_load,
        "the same force on every floor": case.storey_force,
        "storey forces from a table": case.storey_table,
    }
    return ", ".join(words for words, present in parts.items() if present)


def _add_weights(loads: LoadCaseArrays, parts: list[tuple[float, Weights]]) -> LoadCaseArrays:
    """Return a case's loads with the factored weights added, on the joints and on the bars."""
    on_joints = loads.on_joints.copy()
    lines = [loads.on_bars]
    for factor, weights in parts:
        on_joints[:, 2] -= factor * weights.on_joints
        for part in weights.on_bars:
            lines.append(LineLoads(part.bars, part.stretches, factor * part.forces))
    on_bars = LineLoads(
        np.concatenate([part.bars for part in lines]),
        np.concatenate([part.stretches for part in lines]),
        np.concatenate([part.forces for part in lines]),
    )
    return replace(loads, on_joints=on_joints, on_bars=on_bars)


def _move_to_centres(
    what: str, forces: Floats, point: XY | None, arrays: BuildingArrays, centres: Floats, notes: Notes
) -> Floats:
    """Add to `forces` (floors, 3) their torque about each floor's centre, if they act at a `point` in the world."""
    building = arrays.building
    if not len(centres):
        raise InputError(
            f"{building.name}: the model has no floor to take the {what}. "
            "Take the case out of the job, or add the slabs to the model."
        )
    if point is not None:
        local_point = np.subtract(point, building.origin)
        arm_x, arm_y = (local_point - centres).T
        forces[:, 2] += arm_x * forces[:, 1] - arm_y * forces[:, 0]
        _check_near(what, local_point[None], arrays, centres, notes)
    return forces


def _check_near(what: str, points: Floats, arrays: BuildingArrays, centres: Floats, notes: Notes) -> None:
    """Warn of forces that act far from the building, and refuse those that act very far.

    A point given from the building's own corner, in a model that lies at its place on the map, is a common slip.
    """
    plan = np.concatenate([arrays.points[:, :2], centres])
    middle = plan.mean(axis=0)
    radius = np.linalg.norm(plan - middle, axis=1).max()
    distance = np.linalg.norm(points - middle, axis=1).max()
    if distance > _MAX_FORCE_DISTANCE_RADII * radius + _FORCE_DISTANCE_MARGIN_M:
        x, y = middle + arrays.building.origin
        message = (
            f"{what} acts {distance:,.0f} m from the building, whose middle is at "
            f"x = {x:.1f} m, y = {y:.1f} m. Give `at` in the file's world coordinates, or leave it out."
        )
        if distance > _REFUSED_FORCE_DISTANCE_M:
            raise InputError(f"{arrays.building.name}: the {message}")
        notes.warn("force-off-building", f"The {message}", doubt=True)
