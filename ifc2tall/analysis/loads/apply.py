"""Makes each load case's forces on floors, joints and bars."""

from dataclasses import replace

import numpy as np

from ifc2tall.analysis.loads.exposure import doubt_bare_face, exposed_faces
from ifc2tall.analysis.loads.mass import LumpedWeights, swaying_weights
from ifc2tall.analysis.loads.model_cases import direct_loads, direct_weights, slab_pressures
from ifc2tall.analysis.loads.selection import AnyCase, LoadDefinitions, Wind, kind_of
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

_ELSEWHERE = 10e3  # m from the building: no lever arm that anyone means


def apply_loads(
    layout: BuildingArrays, loading: LoadDefinitions, notes: Notes
) -> tuple[tuple[LoadCaseArrays, ...], LumpedWeights]:
    """The loads of every case, and the mass. A standard's wind or earthquake is left empty, as it needs the periods."""
    cases = loading.cases
    floor_load = any(isinstance(case, Case | ModelLoadCase) and case.floor_load for case in cases.values())
    stated = {name: case for name, case in cases.items() if isinstance(case, ModelLoadCase)}
    surcharges = {name: Surcharge(slab_pressures(case, layout)) for name, case in stated.items() if case.on_slabs}
    for name, case in cases.items():
        if isinstance(case, Case) and (case.storey_loads or case.facade_load):
            surcharges[name] = case_surcharge(name, case, layout)
    gravity = take_down(layout, notes, floor_load=floor_load, surcharges=surcharges)
    mass = [(share, direct_weights(stated[name], layout)) for name, share in loading.mass.items() if name in stated]
    for name, share in loading.mass.items():
        mass += [(share * factor, weights) for factor, weights in _weights_of(name, cases[name], gravity)]
    swaying = swaying_weights(layout, mass)
    loads = (
        _with_weights(_direct(name, case, layout, swaying.centres, notes), _weights_of(name, case, gravity))
        for name, case in cases.items()
    )
    return tuple(loads), swaying


def _weights_of(name: str, case: AnyCase, gravity: Gravity) -> list[tuple[float, Weights]]:
    """What the takedown gives a case, with its factors."""
    if not isinstance(case, Case | ModelLoadCase):
        return []
    everywhere = 0.0 if isinstance(case, Case) and case.storey_loads else case.floor_load
    parts = [(float(case.self_weight), gravity.self_weight), (everywhere, gravity.floor_load)]
    parts += zip((1.0, -1.0), gravity.surcharges.get(name, ()), strict=False)
    return [(factor, weights) for factor, weights in parts if factor]


def _direct(name: str, case: AnyCase, layout: BuildingArrays, centres: Floats, notes: Notes) -> LoadCaseArrays:
    if isinstance(case, ModelLoadCase):
        if points := [action.at for action in case.on_floors if action.at is not None]:
            _check_near(f"floor force of load case {name}", np.array(points), layout, centres, notes)
        return replace(direct_loads(case, layout, centres), source="as the model states it")
    on_floors, on_joints = np.zeros((len(centres), 3)), np.zeros((len(layout.points), 6))
    if isinstance(case, Wind):
        faces = exposed_faces(layout, centres, case.direction, layout.base)
        doubt_bare_face(name, faces, notes)
        on_floors, on_joints[:, :2] = case.pressure * faces.on_floors, case.pressure * faces.on_joints
        source = f"a placeholder wind of {case.pressure / 1e3:g} kPa at every height"
        return LoadCaseArrays(name, "wind", on_floors, on_joints, NO_LINE_LOADS, source=source)
    if force := case.storey_force:
        forces = np.tile([force.fx, force.fy, force.mz], (len(centres), 1))
        on_floors += _placed(f"storey_force of load case {name}", forces, force.at, layout, centres, notes)
    if table := case.storey_table:
        forces = table_forces(table, layout, notes)
        on_floors += _placed(f"storey_table of load case {name}", forces, table.at, layout, centres, notes)
        if table.at is None:
            notes.assume(
                f"The forces of {table.file} act at each floor's centre of mass. Set `at` for the table's axis."
            )
    return LoadCaseArrays(name, kind_of(case), on_floors, on_joints, NO_LINE_LOADS, source=_in_words(case))


def _in_words(case: Case) -> str:
    parts = {
        "self-weight": case.self_weight,
        f"{case.floor_load / 1e3:.4g} kPa on the floors": case.floor_load,
        "loads by storey": case.storey_loads,
        f"{case.facade_load / 1e3:.4g} kPa of facade": case.facade_load,
        "the same force on every floor": case.storey_force,
        "storey forces from a table": case.storey_table,
    }
    return ", ".join(words for words, present in parts.items() if present)


def _with_weights(loads: LoadCaseArrays, parts: list[tuple[float, Weights]]) -> LoadCaseArrays:
    on_joints, lines = loads.on_joints.copy(), [loads.on_bars]
    for factor, weights in parts:
        on_joints[:, 2] -= factor * weights.on_joints
        lines += [LineLoads(part.bars, part.stretches, factor * part.forces) for part in weights.on_bars]
    on_bars = LineLoads(
        np.concatenate([part.bars for part in lines]),
        np.concatenate([part.stretches for part in lines]),
        np.concatenate([part.forces for part in lines]),
    )
    return replace(loads, on_joints=on_joints, on_bars=on_bars)


def _placed(
    what: str, forces: Floats, point: XY | None, layout: BuildingArrays, centres: Floats, notes: Notes
) -> Floats:
    """(floors, 3) at the centres, from forces at a point in the world."""
    building = layout.building
    if not len(centres):
        raise InputError(
            f"{building.name}: the model has no floor to take the {what}. "
            "Take the case out of the job, or add the slabs to the model."
        )
    if point is not None:
        at = np.subtract(point, building.origin)
        forces[:, 2] += (at[0] - centres[:, 0]) * forces[:, 1] - (at[1] - centres[:, 1]) * forces[:, 0]
        _check_near(what, at[None], layout, centres, notes)
    return forces


def _check_near(what: str, points: Floats, layout: BuildingArrays, centres: Floats, notes: Notes) -> None:
    """A point given from the building's own corner, in a model that lies at its place on the map, is a common slip."""
    plan = np.concatenate([layout.points[:, :2], centres])
    middle = plan.mean(axis=0)
    distance = np.linalg.norm(points - middle, axis=1).max()
    if distance > 4 * np.linalg.norm(plan - middle, axis=1).max() + 5:
        x, y = middle + layout.building.origin
        message = (
            f"The {what} acts {distance:,.0f} m from the building, whose middle is at "
            f"x = {x:.1f} m, y = {y:.1f} m. Give `at` in the file's world coordinates, or leave it out."
        )
        if distance > _ELSEWHERE:
            raise InputError(f"{layout.building.name}: t{message[1:]}")
        notes.warn("force-off-building", message, doubt=True)
