"""The limits on a column's size and steel, and the layouts of bars that they allow."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, takewhile

import numpy as np

from ifc2tall.codes.nbr6118.beam_bars import clear_spacing
from ifc2tall.codes.nbr6118.materials import CA50, Values, fyd
from ifc2tall.codes.nbr6118.resistance import Shape
from ifc2tall.codes.nbr6118.shear import STIRRUP_DIAMETERS
from ifc2tall.common.geometry import XY, Floats

LEAST_SIDE, LEAST_AREA = 0.14, 0.036  # 13.2.3
WALL_LIKE = 5.0  # a longer side over the shorter makes a wall-column (14.4.2.4)
THINNEST_BAR = 0.010  # 18.4.2.1
_ROOMY = 0.10  # bars are made thicker before they are put closer than this
_RUNG = 1.04  # of the layouts whose areas differ by less, one is enough


@dataclass(frozen=True, slots=True)
class Ring:
    """Bars of one size around the section, inside the tie."""

    diameter: float
    tie: float
    sides: XY  # between the axes of the outer bars, along y and z
    gaps: tuple[int, ...]  # between the bars along y and along z, or around half a circle

    @property
    def count(self) -> int:
        return 2 * sum(self.gaps)

    @property
    def area(self) -> float:
        return self.count * math.pi * self.diameter**2 / 4

    @property
    def places(self) -> Floats:
        """(bars, 2): y and z."""
        if len(self.gaps) == 1:
            half = np.exp(1j * np.pi * np.arange(self.gaps[0]) / self.gaps[0])
        else:
            along_y, along_z = (2 * np.arange(n) / n - 1 for n in self.gaps)
            half = np.concatenate([along_y - 1j, 1 + 1j * along_z])
        whole = np.concatenate([half, -half])
        return np.asarray(np.column_stack([whole.real, whole.imag]) * self.sides / 2)


def thin_column_factor(least_side: Values) -> Floats:
    """γn, on the forces of a column under 19 cm (13.2.3)."""
    return np.maximum(1.95 - 5 * least_side, 1.0)


def minimum_steel(axial: Values, area: Values, fyk: float = CA50) -> Floats:
    """17.3.5.3.1."""
    return np.maximum(0.15 * axial / fyd(fyk), 0.004 * area)


def tie_diameter(bar: float) -> float:
    """18.4.3."""
    return float(STIRRUP_DIAMETERS[np.searchsorted(STIRRUP_DIAMETERS, bar / 4 - 1e-9)])


def tie_spacing(bar: Values, least_side: Values) -> Floats:
    """The greatest (18.4.3)."""
    return np.minimum(np.minimum(12 * bar, least_side), 0.2)


def rings(shape: Shape, diameters: Sequence[float], cover: float, aggregate: float, most_steel: float) -> list[Ring]:
    """Layouts by rising area, up to a share of the section or to the most that fit (18.4.2)."""
    least_side = min(shape.width, shape.depth)
    allowed = [size for size in diameters if THINNEST_BAR - 1e-9 <= size <= least_side / 8 + 1e-9]
    rungs, found = {}, []
    for diameter in sorted(allowed):  # thicker bars come last and so keep a rung: there are fewer of them to place
        tie = tie_diameter(diameter)
        width, depth = (side - 2 * (cover + tie) - diameter for side in (shape.width, shape.depth))  # between axes
        closest, farthest = diameter + float(clear_spacing(diameter, aggregate)), min(0.4, 2 * least_side)
        roomy = max((width + depth) * (np.pi / 2 if shape.circular else 2) / _ROOMY, 6)
        for gaps in (_around_circle if shape.circular else _around_rectangle)(width, depth, closest, farthest):
            ring = Ring(diameter, tie, (width, depth), gaps)
            if ring.area > most_steel * shape.area:
                break
            if ring.count <= roomy or diameter == max(allowed):
                rungs[math.floor(math.log(ring.area, _RUNG))] = ring
            found.append(ring)
    kept = {*rungs.values(), max(found, key=lambda ring: ring.area)} if found else set()
    return sorted(kept, key=lambda ring: (ring.area, ring.diameter))


def _around_circle(diameter: float, _: float, closest: float, farthest: float) -> Iterator[tuple[int, ...]]:
    """The gaps between bars in half the circle. There are at least six bars."""
    fewest = max(3, math.ceil(math.pi * diameter / 2 / farthest))
    return ((n,) for n in takewhile(lambda n: diameter * math.sin(math.pi / (2 * n)) >= closest, count(fewest)))


def _around_rectangle(width: float, depth: float, closest: float, farthest: float) -> Iterator[tuple[int, ...]]:
    """The gaps between bars along y and along z, kept as even as they can be."""
    along_y, along_z = (max(math.ceil(side / farthest - 1e-9), 1) for side in (width, depth))
    while min(width / along_y, depth / along_z) >= closest:
        yield along_y, along_z
        grow_y, grow_z = width / (along_y + 1), depth / (along_z + 1)
        # A square grows both ways at once, so that its bars do not depend on which axis is called y.
        along_y, along_z = along_y + (grow_y > grow_z - 1e-9), along_z + (grow_z > grow_y - 1e-9)
