"""NBR 6118: the limits on a column's size and steel, and the layouts of bars that they allow.

Lengths are in m and areas in m².
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ifc2tall.codes.nbr6118.beam_bars import clear_spacing
from ifc2tall.codes.nbr6118.materials import CA50, Values, fyd
from ifc2tall.codes.nbr6118.resistance import ColumnSection
from ifc2tall.codes.nbr6118.shear import STIRRUP_DIAMETERS_M
from ifc2tall.common.geometry import XY, Floats

MIN_SIDE_M = 0.14  # 13.2.3
MIN_AREA_M2 = 0.036  # 13.2.3
MAX_SIDE_RATIO = 5.0  # a longer side over the shorter makes a wall-column (14.4.2.4)
_MIN_BAR_DIAMETER_M = 0.010  # 18.4.2.1
_MAX_BAR_SPACING_M = 0.4  # 18.4.2.2
_PREFERRED_MIN_BAR_SPACING_M = 0.10  # bars are made thicker before they are put closer than this
_AREA_STEP_RATIO = 1.04  # only one layout is kept in each such step of area


@dataclass(frozen=True, slots=True)
class BarRing:
    """Longitudinal bars of one size around a column's section, inside the tie."""

    diameter: float
    tie: float  # its diameter
    sides: XY  # the distances between the axes of the outer bars, along y and z
    gaps: tuple[int, ...]  # the number of gaps between bars along y and along z, or around half a circle

    @property
    def count(self) -> int:
        """The number of bars."""
        return 2 * sum(self.gaps)

    @property
    def area(self) -> float:
        """The area of all the bars."""
        return self.count * math.pi * self.diameter**2 / 4

    @property
    def positions(self) -> Floats:
        """The (bars, 2) y and z from the centre, in order around the section."""
        # Half of the bars, as complex numbers on the unit circle or on the square of side 2.
        if len(self.gaps) == 1:
            half = np.exp(1j * np.pi * np.arange(self.gaps[0]) / self.gaps[0])
        else:
            gaps_y, gaps_z = self.gaps
            along_y = 2 * np.arange(gaps_y) / gaps_y - 1
            along_z = 2 * np.arange(gaps_z) / gaps_z - 1
            half = np.concatenate([along_y - 1j, 1 + 1j * along_z])
        whole = np.concatenate([half, -half])
        return np.asarray(np.column_stack([whole.real, whole.imag]) * self.sides / 2)


def thin_column_factor(least_side: Values) -> Floats:
    """Return γn, the further factor on the forces of a column under 19 cm wide (13.2.3)."""
    return np.maximum(1.95 - 5 * least_side, 1.0)


def minimum_steel(axial: Values, area: Values, fyk: float = CA50) -> Floats:
    """Return the least longitudinal steel, for a design compression in N and a gross area (17.3.5.3.1)."""
    return np.maximum(0.15 * axial / fyd(fyk), 0.004 * area)


def tie_diameter(bar_diameter: float) -> float:
    """Return the thinnest tie that is at least a quarter as thick as the bars (18.4.3)."""
    return float(STIRRUP_DIAMETERS_M[np.searchsorted(STIRRUP_DIAMETERS_M, bar_diameter / 4 - 1e-9)])


def tie_spacing(bar_diameter: Values, least_side: Values) -> Floats:
    """Return the greatest spacing of ties (18.4.3)."""
    return np.minimum(np.minimum(12 * bar_diameter, least_side), 0.2)


def bar_rings(
    section: ColumnSection, diameters: Sequence[float], cover: float, aggregate: float, max_steel_ratio: float
) -> list[BarRing]:
    """Return the layouts worth trying in a section, by rising area, up to the most that is allowed or fits (18.4.2).

    Args:
        section: The concrete's outline.
        diameters: The bar sizes on offer.
        cover: To the ties.
        aggregate: The size of the largest aggregate.
        max_steel_ratio: The greatest share of the section that may be steel.
    """
    least_side = min(section.width, section.depth)
    allowed = [size for size in diameters if _MIN_BAR_DIAMETER_M - 1e-9 <= size <= least_side / 8 + 1e-9]
    all_rings = []
    ring_by_area_step = {}
    for diameter in sorted(allowed):  # thicker bars come last and so win a step: there are fewer of them to place
        for ring in _rings_of_one_size(section, diameter, cover, aggregate):
            if ring.area > max_steel_ratio * section.area:
                break
            all_rings.append(ring)
            perimeter = sum(ring.sides) * (np.pi / 2 if section.circular else 2)
            is_roomy = ring.count <= max(perimeter / _PREFERRED_MIN_BAR_SPACING_M, 6)
            if is_roomy or diameter == max(allowed):
                ring_by_area_step[math.floor(math.log(ring.area, _AREA_STEP_RATIO))] = ring
    if not all_rings:
        return []
    heaviest = max(all_rings, key=lambda ring: ring.area)
    return sorted({*ring_by_area_step.values(), heaviest}, key=lambda ring: (ring.area, ring.diameter))


def _rings_of_one_size(section: ColumnSection, diameter: float, cover: float, aggregate: float) -> Iterator[BarRing]:
    """Yield the layouts of one bar size that keep to the least and the greatest spacing, fewest bars first."""
    tie = tie_diameter(diameter)
    width = section.width - 2 * (cover + tie) - diameter
    depth = section.depth - 2 * (cover + tie) - diameter
    min_spacing = diameter + float(clear_spacing(diameter, aggregate))
    max_spacing = min(_MAX_BAR_SPACING_M, 2 * min(section.width, section.depth))
    if section.circular:
        arrangements = _gaps_around_circle(width, min_spacing, max_spacing)
    else:
        arrangements = _gaps_around_rectangle(width, depth, min_spacing, max_spacing)
    for gaps in arrangements:
        yield BarRing(diameter, tie, (width, depth), gaps)


def _gaps_around_circle(diameter: float, min_spacing: float, max_spacing: float) -> Iterator[tuple[int, ...]]:
    """Yield the numbers of gaps between bars in half a circle. There are at least six bars."""
    gaps = max(3, math.ceil(math.pi * diameter / 2 / max_spacing))
    while diameter * math.sin(math.pi / (2 * gaps)) >= min_spacing:
        yield (gaps,)
        gaps += 1


def _gaps_around_rectangle(
    width: float, depth: float, min_spacing: float, max_spacing: float
) -> Iterator[tuple[int, ...]]:
    """Yield the numbers of gaps between bars along y and along z, with their spacings kept as even as they can be."""
    gaps_y = max(math.ceil(width / max_spacing - 1e-9), 1)
    gaps_z = max(math.ceil(depth / max_spacing - 1e-9), 1)
    while min(width / gaps_y, depth / gaps_z) >= min_spacing:
        yield gaps_y, gaps_z
        next_spacing_y = width / (gaps_y + 1)
        next_spacing_z = depth / (gaps_z + 1)
        # A square grows both ways at once, so that its bars do not depend on which axis is called y.
        if next_spacing_y > next_spacing_z - 1e-9:
            gaps_y += 1
        if next_spacing_z > next_spacing_y - 1e-9:
            gaps_z += 1
