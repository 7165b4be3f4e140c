"""The load cases that a model states itself, as arrays."""

import numpy as np

from ifc2tall.analysis.takedown import Weights
from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import Floats
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.load_arrays import LineLoads, LoadCaseArrays, PointLoads
from ifc2tall.model.load_cases import LineAction, ModelLoadCase, PointAction

_GAUSS = 0.5 + np.array([[1.0, -1.0], [-1.0, 1.0]]) / (2 * np.sqrt(3))
_DIRECTIONS = "along x", "along y", "along z", "about x", "about y", "about z"


def is_gravity(case: ModelLoadCase) -> bool:
    """Whether it holds weight, and so belongs in the default combinations and mass."""
    vertical = any(action.force[2] for action in case.on_joints)
    vertical |= bool(_lines(case).forces[..., 2].any() or _points(case).forces[:, 2].any())
    vertical |= bool(case.self_weight or case.floor_load or case.on_slabs)
    return vertical and case.kind not in ("wind", "earthquake")


def slab_pressures(case: ModelLoadCase, layout: BuildingArrays) -> Floats:
    pressures = np.zeros(len(layout.building.slabs))
    for action in case.on_slabs:
        pressures[action.slab] += action.pressure
    return pressures


def direct_loads(case: ModelLoadCase, layout: BuildingArrays, centres: Floats) -> LoadCaseArrays:
    """All that needs no takedown."""
    on_floors = np.zeros((len(centres), 3))
    for action in case.on_floors:
        fx, fy, mz = action.force
        arm = np.zeros(2) if action.at is None else action.at - centres[action.floor]
        on_floors[action.floor] += fx, fy, mz + arm @ (fy, -fx)
    direct = on_floors, _on_joints(case, layout), _lines(case), _points(case)
    return LoadCaseArrays(case.name, case.kind, *direct, _settlements(case, layout), *_heating(case, layout))


def direct_weights(case: ModelLoadCase, layout: BuildingArrays) -> Weights:
    """Where the vertical forces on joints and bars lie, for the mass alone."""
    weights, lines, points = Weights.none(layout), _lines(case), _points(case)
    weights.lumps -= _on_joints(case, layout)[:, 2]
    weights.place_points(layout, points.bars, points.at, -points.forces[:, 2])
    # Two Gauss points give a linear load its exact polar inertia.
    halves = np.diff(lines.stretches) * layout.bar_lengths[lines.bars, None] / 2
    at, forces = lines.stretches @ _GAUSS, -lines.forces[..., 2] @ _GAUSS * halves
    weights.place_points(layout, np.repeat(lines.bars, 2), at.ravel(), forces.ravel())
    return weights


def _on_joints(case: ModelLoadCase, layout: BuildingArrays) -> Floats:
    forces = np.zeros((len(layout.points), 6))
    for action in case.on_joints:
        forces[action.joint] += action.force
    return forces


def _lines(case: ModelLoadCase) -> LineLoads:
    actions = [action for action in case.on_bars if isinstance(action, LineAction)]
    return LineLoads(
        np.array([action.bar for action in actions], dtype=np.int64),
        np.array([action.stretch for action in actions], dtype=float).reshape(-1, 2),
        np.array([action.forces for action in actions], dtype=float).reshape(-1, 2, 3),
    )


def _points(case: ModelLoadCase) -> PointLoads:
    actions = [action for action in case.on_bars if isinstance(action, PointAction)]
    return PointLoads(
        np.array([action.bar for action in actions], dtype=np.int64),
        np.array([action.at for action in actions], dtype=float),
        np.array([action.force for action in actions], dtype=float).reshape(-1, 6),
    )


def _settlements(case: ModelLoadCase, layout: BuildingArrays) -> Floats:
    building = layout.building
    moves = np.zeros((len(building.supports) if case.settlements else 0, 6))
    for settlement in case.settlements:
        support = building.supports[settlement.support]
        for direction, move, spring in zip(_DIRECTIONS, settlement.displacement, support.springs, strict=True):
            if move and not spring:
                x, y, z = layout.points[support.joint] + (*building.origin, 0.0)
                raise InputError(
                    f"{building.name}: load case {case.name} moves the support at x = {x:.2f} m, y = {y:.2f} m, "
                    f"z = {z:.2f} m {direction}, where it is free. Fix it in that direction, or take the movement out."
                )
        moves[settlement.support] += settlement.displacement
    return moves


def _heating(case: ModelLoadCase, layout: BuildingArrays) -> tuple[Floats, Floats]:
    of_bars = np.zeros((len(layout.bar_joints) if case.heatings else 0, 3))
    of_panels = np.zeros(len(layout.panel_joints) if case.heatings else 0)
    for heating in case.heatings:
        of_bars[list(heating.bars)] += heating.change, *heating.gradients
        of_panels[list(heating.panels)] += heating.change
    return of_bars, of_panels
