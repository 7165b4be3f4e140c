"""Preliminary sizing by the continuum method alone, for a building given by a few dimensions and stiffnesses."""

import math

import numpy as np

import tallsolver
from ifc2tall.common.errors import InputError, UnstableError
from ifc2tall.common.units import GRAVITY
from ifc2tall.job.estimate import Sizing, SizingEstimate, WindEstimate
from tallsolver.continuum import Load, Panel, Shape, SpacePanel, Tower, Weight, core, frame

_CONCRETE_POISSON_RATIO = 0.2
_WALL_GA_OVER_EA = 5 / 6 / (2 * (1 + _CONCRETE_POISSON_RATIO))  # with a rectangle's shear area


def estimate_building(sizing: Sizing, name: str) -> SizingEstimate:
    """Estimate a building's periods, critical load factor and response to wind along x and along y.

    Args:
        sizing: The contents of a sizing file.
        name: The file's name, for messages.

    Raises:
        InputError: The file has no bracing, or lacks the modulus for its walls and frames.
        UnstableError: The building is a mechanism, or buckles under its own weight.
    """
    if sizing.modulus is None and (sizing.walls or sizing.frames):
        raise InputError(f'{name}: walls and frames need a modulus. Add modulus = "25 GPa" at the top of the file.')
    panels = _panels_by_name(sizing, sizing.modulus or 0.0)
    if not panels:
        raise InputError(f"{name}: nothing braces the building. Add [walls.NAME], [frames.NAME] or [cores.NAME].")
    try:
        tower = Tower([sizing.storey_height] * sizing.storeys, list(panels.values()), base=sizing.foundation)
    except tallsolver.MechanismError:
        raise UnstableError(
            f"{name}: the building is a mechanism: its bracing is all parallel, or all passes through one point with "
            "no stiffness in twist. Add a wall or frame across the others, or away from that point."
        ) from None

    length, width = sizing.plan
    centre = (length / 2, width / 2)
    radius = math.hypot(length, width) / 12**0.5
    floor_weight = sizing.floor_weight * math.prod(sizing.plan)
    weight = Weight(floor_weight, centre, radius, on_floors=True)
    mass = Weight(floor_weight / GRAVITY, centre, radius, on_floors=True)
    factor = tower.critical_load_factor(weight)
    if factor <= 1:
        raise UnstableError(
            f"{name}: the building buckles under its own weight: the critical load factor is {factor:.3g}. "
            "Stiffen the bracing, or check floor_weight."
        )
    along_x = _wind_response(sizing, tower, weight, list(panels), axis=0)
    along_y = _wind_response(sizing, tower, weight, list(panels), axis=1)
    return SizingEstimate(
        height=sizing.storeys * sizing.storey_height,
        weight=sizing.storeys * floor_weight,
        periods=tuple(mode.period for mode in tower.modes(mass)),
        critical_load_factor=factor,
        winds=(along_x, along_y),
    )


def _panels_by_name(sizing: Sizing, modulus: float) -> dict[str, Panel | SpacePanel]:
    """Return the bracing panel of each wall, frame, panel and core in the file."""
    panels: dict[str, Panel | SpacePanel] = {}
    for name, wall in sizing.walls.items():
        axial = modulus * wall.length * wall.thickness
        panels[f"Wall {name}"] = Panel(
            shear=_WALL_GA_OVER_EA * axial, overturning=axial * wall.length**2 / 12, at=wall.at, angle=wall.direction
        )
    for name, entry in sizing.frames.items():
        panels[f"Frame {name}"] = frame(
            sizing.storey_height,
            entry.bays,
            columns=_flexural_rigidity(modulus, *entry.column),
            beams=_flexural_rigidity(modulus, *entry.beam),
            axial=modulus * math.prod(entry.column),
            at=entry.at,
            angle=entry.direction,
        )
    for name, panel in sizing.panels.items():
        panels[f"Panel {name}"] = Panel(panel.bending, panel.shear, panel.overturning, panel.at, panel.direction)
    for name, shaft in sizing.cores.items():
        panels[f"Core {name}"] = core(shaft.bending, shaft.warping, shaft.torsion, at=shaft.at, angle=shaft.direction)
    return panels


def _flexural_rigidity(modulus: float, width: float, depth: float) -> float:
    """Return the EI of a rectangle."""
    return modulus * width * depth**3 / 12


def _wind_response(sizing: Sizing, tower: Tower, weight: Weight, panel_names: list[str], axis: int) -> WindEstimate:
    """Return the sway, twist and base moments under a uniform wind along x (axis 0) or y (axis 1)."""
    exposed_width = sizing.plan[1 - axis]
    wind = Load(sizing.wind * exposed_width * np.eye(2)[axis], at=weight.centre)
    first_order = tower.sway(wind)
    second_order = tower.sway(wind, weight)
    base_moments = second_order.moments(0.0)[:, 0, axis].tolist()
    return WindEstimate(
        first_order=_largest_corner_sway(first_order, sizing),
        second_order=_largest_corner_sway(second_order, sizing),
        twist=float(second_order.movements()[-1, 2]),
        moments=dict(zip(panel_names, base_moments, strict=True)),
    )


def _largest_corner_sway(shape: Shape, sizing: Sizing) -> float:
    """Return the sway of the top floor's corner that moves most, in m."""
    length, width = sizing.plan
    corners = [(0, 0), (0, width), (length, 0), (length, width)]
    return max(math.hypot(*shape.movements(at=corner)[-1, :2]) for corner in corners)
