"""The continuum method alone, on a building that is only a few sizes and stiffnesses."""

import math
from collections.abc import Iterator

import numpy as np

import tallsolver
from ifc2tall.common.errors import InputError, UnstableError
from ifc2tall.common.units import GRAVITY
from ifc2tall.job.estimate import Sized, Sizing, UnderWind
from tallsolver.continuum import Load, Panel, SpacePanel, Tower, Weight, core, frame

_SHEAR_OVER_AXIAL = 5 / 6 / (2 * (1 + 0.2))  # a concrete wall's GA over its EA


def size(sizing: Sizing, name: str) -> Sized:
    """`name` is the file's. Raises InputError if it lacks something, and UnstableError if the building cannot stand."""
    if sizing.modulus is None and (sizing.walls or sizing.frames):
        raise InputError(f'{name}: walls and frames need a modulus. Add modulus = "25 GPa" at the top of the file.')
    panels = dict(_panels(sizing, sizing.modulus or 0.0))
    if not panels:
        raise InputError(f"{name}: nothing braces the building. Add [walls.NAME], [frames.NAME] or [cores.NAME].")
    try:
        tower = Tower([sizing.storey_height] * sizing.storeys, list(panels.values()), base=sizing.foundation)
    except tallsolver.MechanismError:
        raise UnstableError(
            f"{name}: the building is a mechanism: its bracing is all parallel, or all passes through one point with "
            "no stiffness in twist. Add a wall or frame across the others, or away from that point."
        ) from None
    (a, b), floor = sizing.plan, sizing.floor_weight * math.prod(sizing.plan)
    weight, mass = (Weight(w, (a / 2, b / 2), math.hypot(a, b) / 12**0.5, True) for w in (floor, floor / GRAVITY))
    if (factor := tower.critical_load_factor(weight)) <= 1:
        raise UnstableError(
            f"{name}: the building buckles under its own weight: the critical load factor is {factor:.3g}. "
            "Stiffen the bracing, or check floor_weight."
        )
    along_x, along_y = (_under_wind(sizing, tower, weight, list(panels), way) for way in (0, 1))
    periods = tuple(mode.period for mode in tower.modes(mass))
    return Sized(sizing.storeys * sizing.storey_height, sizing.storeys * floor, periods, factor, (along_x, along_y))


def _panels(sizing: Sizing, modulus: float) -> Iterator[tuple[str, Panel | SpacePanel]]:
    for name, wall in sizing.walls.items():
        axial = modulus * wall.length * wall.thickness
        yield (
            f"Wall {name}",
            Panel(0.0, _SHEAR_OVER_AXIAL * axial, axial * wall.length**2 / 12, wall.at, wall.direction),
        )
    for name, f in sizing.frames.items():
        column, beam = (modulus * width * depth**3 / 12 for width, depth in (f.column, f.beam))
        axial = modulus * math.prod(f.column)
        yield f"Frame {name}", frame(sizing.storey_height, f.bays, column, beam, axial, at=f.at, angle=f.direction)
    for name, p in sizing.panels.items():
        yield f"Panel {name}", Panel(p.bending, p.shear, p.overturning, p.at, p.direction)
    for name, c in sizing.cores.items():
        yield f"Core {name}", core(c.bending, c.warping, c.torsion, at=c.at, angle=c.direction)


def _under_wind(sizing: Sizing, tower: Tower, weight: Weight, names: list[str], way: int) -> UnderWind:
    wind = Load(sizing.wind * sizing.plan[1 - way] * np.eye(2)[way], weight.centre)
    first, second = tower.sway(wind), tower.sway(wind, weight)
    corners = [(x, y) for x in (0, sizing.plan[0]) for y in (0, sizing.plan[1])]
    sways = (max(math.hypot(*shape.movements(at=at)[-1, :2]) for at in corners) for shape in (first, second))
    moments = dict(zip(names, second.moments(0.0)[:, 0, way].tolist(), strict=True))
    return UnderWind(next(sways), next(sways), float(second.movements()[-1, 2]), moments)
