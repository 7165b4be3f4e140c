"""Turns the load cases that a model states itself into arrays."""

import numpy as np

from ifc2tall.analysis.takedown import Weights
from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import Floats
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.load_arrays import LineLoads, LoadCaseArrays, PointLoads
from ifc2tall.model.load_cases import LineAction, ModelLoadCase, PointAction

# From the values of a linear function at the two ends of a stretch, to those at its two Gauss points.
_AT_GAUSS_POINTS = 0.5 + np.array([[1.0, -1.0], [-1.0, 1.0]]) / (2 * np.sqrt(3))
_DIRECTIONS = "along x", "along y", "along z", "about x", "about y", "about z"


def is_gravity(case: ModelLoadCase) -> bool:
    """Return whether a case holds weight, and so belongs in the default combinations and mass."""
    if case.kind in ("wind", "earthquake"):
        return False
    on_joints = any(action.force[2] for action in case.on_joints)
    on_lines = _line_loads(case).forces[..., 2].any()
    at_points = _point_loads(case).forces[:, 2].any()
    return bool(on_joints or on_lines or at_points or case.self_weight or case.floor_load or case.on_slabs)


def slab_pressures(case: ModelLoadCase, arrays: BuildingArrays) -> Floats:
    """Return a case's downward pressure on each slab, in Pa."""
    pressures = np.zeros(len(arrays.building.slabs))
    for action in case.on_slabs:
        pressures[action.slab] += action.pressure
    return pressures


def direct_loads(case: ModelLoadCase, arrays: BuildingArrays, centres: Floats) -> LoadCaseArrays:
    """Return all of a case that needs no takedown, with its floor forces moved to the `centres` (floors, 2).

    Raises:
        InputError: The case moves a support in a direction in which it is free.
    """
    on_floors = np.zeros((len(centres), 3))
    for action in case.on_floors:
        fx, fy, mz = action.force
        arm = np.zeros(2) if action.at is None else action.at - centres[action.floor]
        on_floors[action.floor] += fx, fy, mz + arm @ (fy, -fx)
    bar_heating, panel_heating = _heating(case, arrays)
    return LoadCaseArrays(
        name=case.name,
        kind=case.kind,
        on_floors=on_floors,
        on_joints=_joint_loads(case, arrays),
        on_bars=_line_loads(case),
        at_points=_point_loads(case),
        settlements=_settlements(case, arrays),
        bar_heating=bar_heating,
        panel_heating=panel_heating,
    )


def direct_weights(case: ModelLoadCase, arrays: BuildingArrays) -> Weights:
    """Return where a case's vertical forces on joints and bars lie, for the mass alone."""
    weights = Weights.zeros(arrays)
    weights.lumps -= _joint_loads(case, arrays)[:, 2]
    points = _point_loads(case)
    weights.add_point_mass(arrays, points.bars, points.at, -points.forces[:, 2])
    # Two Gauss points give a linear load its exact polar inertia.
    lines = _line_loads(case)
    half_lengths = np.diff(lines.stretches) * arrays.bar_lengths[lines.bars, None] / 2
    positions = lines.stretches @ _AT_GAUSS_POINTS
    forces = -lines.forces[..., 2] @ _AT_GAUSS_POINTS * half_lengths
    weights.add_point_mass(arrays, np.repeat(lines.bars, 2), positions.ravel(), forces.ravel())
    return weights


def _joint_loads(case: ModelLoadCase, arrays: BuildingArrays) -> Floats:
    """Return (joints, 6): the forces and moments on the joints."""
    forces = np.zeros((len(arrays.points), 6))
    for action in case.on_joints:
        forces[action.joint] += action.force
    return forces


def _line_loads(case: ModelLoadCase) -> LineLoads:
    """Return the distributed loads on bars."""
    actions = [action for action in case.on_bars if isinstance(action, LineAction)]
    return LineLoads(
        np.array([action.bar for action in actions], dtype=np.int64),
        np.array([action.stretch for action in actions], dtype=float).reshape(-1, 2),
        np.array([action.forces for action in actions], dtype=float).reshape(-1, 2, 3),
    )


def _point_loads(case: ModelLoadCase) -> PointLoads:
    """Return the concentrated loads on bars."""
    actions = [action for action in case.on_bars if isinstance(action, PointAction)]
    return PointLoads(
        np.array([action.bar for action in actions], dtype=np.int64),
        np.array([action.at for action in actions], dtype=float),
        np.array([action.force for action in actions], dtype=float).reshape(-1, 6),
    )


def _settlements(case: ModelLoadCase, arrays: BuildingArrays) -> Floats:
    """Return (supports, 6): the imposed displacements, with no rows if the case has none."""
    building = arrays.building
    moves = np.zeros((len(building.supports) if case.settlements else 0, 6))
    for settlement in case.settlements:
        support = building.supports[settlement.support]
        for direction, move, spring in zip(_DIRECTIONS, settlement.displacement, support.springs, strict=True):
            if move and not spring:
                x, y, z = arrays.points[support.joint] + (*building.origin, 0.0)
                raise InputError(
                    f"{building.name}: load case {case.name} moves the support at x = {x:.2f} m, y = {y:.2f} m, "
                    f"z = {z:.2f} m {direction}, where it is free. Fix it in that direction, or take the movement out."
                )
        moves[settlement.support] += settlement.displacement
    return moves


def _heating(case: ModelLoadCase, arrays: BuildingArrays) -> tuple[Floats, Floats]:
    """Return the changes of temperature of the bars (bars, 3) and panels (panels,), with no rows if there are none."""
    bar_heating = np.zeros((len(arrays.bar_joints) if case.heatings else 0, 3))
    panel_heating = np.zeros(len(arrays.panel_joints) if case.heatings else 0)
    for heating in case.heatings:
        bar_heating[list(heating.bars)] += heating.change, *heating.gradients
        panel_heating[list(heating.panels)] += heating.change
    return bar_heating, panel_heating
