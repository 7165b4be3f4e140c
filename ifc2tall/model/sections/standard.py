"""Rectangles and circles by their dimensions, and how a measured dimension is rounded and named."""

import math
from functools import lru_cache

import shapely

from ifc2tall.model.building import Section

NOISE = 1e-4  # outlines that differ by less are one section


@lru_cache(maxsize=4096)
def rectangle(width: float, depth: float, name: str = "") -> Section:
    """A solid rectangle, with Saint-Venant's series for J."""
    short, long = sorted((width, depth))
    series = sum(math.tanh(n * math.pi * long / (2 * short)) / n**5 for n in range(1, 200, 2))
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
    area = math.pi * diameter**2 / 4
    inertia = area * diameter**2 / 16
    outline = shapely.Point(0, 0).buffer(diameter / 2, quad_segs=8)
    name = name or f"D{_millimetres(diameter)}"
    return Section(name, area, inertia, inertia, 2 * inertia, 0.9 * area, 0.9 * area, diameter, diameter, outline)


def measured_rectangle(width: float, depth: float, name: str = "") -> Section:
    """A rectangle whose sides were measured, and so carry noise."""
    return rectangle(rounded(width), rounded(depth), name)


def rounded(length: float) -> float:
    # The bias keeps sizes such as 6.35 mm off the edge between two steps, where noise would decide.
    return max(round(length / NOISE + 0.13), 1) / round(1 / NOISE)


def shape_name(width: float, depth: float) -> str:
    return f"shape {_millimetres(width)}x{_millimetres(depth)}"


def _millimetres(length: float) -> str:
    return f"{round(length * 1000, 1):g}"
