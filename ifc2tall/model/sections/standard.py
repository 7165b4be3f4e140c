"""Rectangles and circles by their dimensions, and how a measured dimension is rounded and named."""

import math
from functools import lru_cache

import shapely

from ifc2tall.model.building import Section

SAME_OUTLINE_M = 1e-4  # in m: outlines that differ by less are one section


@lru_cache(maxsize=4096)
def rectangle(width: float, depth: float, name: str = "") -> Section:
    """Return a solid rectangle, with its sides in m.

    J is Saint-Venant's series (Timoshenko and Goodier, Theory of Elasticity). The shear areas are 5/6 of the area.
    """
    short, long = sorted((width, depth))
    odd_numbers = range(1, 200, 2)
    series = sum(math.tanh(n * math.pi * long / (2 * short)) / n**5 for n in odd_numbers)
    area = width * depth
    return Section(
        name or f"{_millimetres(width)}x{_millimetres(depth)}",
        area,
        inertia_y=area * depth**2 / 12,
        inertia_z=area * width**2 / 12,
        torsion_constant=long * short**3 / 3 * (1 - 192 / math.pi**5 * short / long * series),
        shear_area_y=area * 5 / 6,
        shear_area_z=area * 5 / 6,
        width=width,
        depth=depth,
        outline=shapely.box(-width / 2, -depth / 2, width / 2, depth / 2),
    )


@lru_cache(maxsize=4096)
def circle(diameter: float, name: str = "") -> Section:
    """Return a solid circle, with its diameter in m. The shear areas are 0.9 of the area."""
    area = math.pi * diameter**2 / 4
    inertia = area * diameter**2 / 16
    outline = shapely.Point(0, 0).buffer(diameter / 2, quad_segs=8)
    name = name or f"D{_millimetres(diameter)}"
    return Section(
        name,
        area,
        inertia_y=inertia,
        inertia_z=inertia,
        torsion_constant=2 * inertia,
        shear_area_y=0.9 * area,
        shear_area_z=0.9 * area,
        width=diameter,
        depth=diameter,
        outline=outline,
    )


def measured_rectangle(width: float, depth: float, name: str = "") -> Section:
    """Return a rectangle whose sides were measured on a solid, and are rounded to take out the noise."""
    return rectangle(round_length(width), round_length(depth), name)


def round_length(length: float) -> float:
    """Round a measured length to a tenth of a millimetre, and to no less than that."""
    # The bias keeps sizes such as 6.35 mm off the edge between two steps, where noise would decide.
    return max(round(length / SAME_OUTLINE_M + 0.13), 1) / round(1 / SAME_OUTLINE_M)


def shape_name(width: float, depth: float) -> str:
    """Return the name of a section that is no rectangle or circle, from its overall size."""
    return f"shape {_millimetres(width)}x{_millimetres(depth)}"


def _millimetres(length: float) -> str:
    """Format a length in m as millimetres, without the unit."""
    return f"{round(length * 1000, 1):g}"
