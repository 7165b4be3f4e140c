"""What a building's bars are made of and how their ends are held, as arrays."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building import RIGID, Bar, Role


@dataclass(frozen=True, slots=True, eq=False)
class BarProperties:
    """Bars of one kind have the same role, section and material. There are few kinds, however many bars."""

    samples: tuple[Bar, ...]  # the first bar of each kind
    kinds: Ints  # (bars,)
    z_axes: Floats  # (bars, 3)
    volumes: Floats  # (bars,)
    rigid_ends: Floats  # (bars, 2)
    springs: Floats  # (bars, 2, 6)
    axial_lengths: Floats  # (bars,): zero where it is the length of the axis

    def each(self, value: Callable[[Bar], float]) -> Floats:
        """(bars,), of a value that depends on the kind alone."""
        return np.array([value(bar) for bar in self.samples], dtype=float)[self.kinds]

    def are(self, *roles: Role) -> NDArray[np.bool_]:
        return self.each(lambda bar: bar.role in roles) > 0


def bar_properties(bars: Sequence[Bar]) -> BarProperties:
    firsts: dict[tuple[Role, int, int], int] = {}
    leaders = [firsts.setdefault((bar.role, id(bar.section), id(bar.material)), n) for n, bar in enumerate(bars)]
    springs, rigid = np.full((len(bars), 2, 6), math.inf), (RIGID, RIGID)
    for number, bar in enumerate(bars):
        if bar.springs != rigid:
            springs[number] = bar.springs
    return BarProperties(
        samples=tuple(bars[number] for number in firsts.values()),
        kinds=np.searchsorted(list(firsts.values()), leaders),
        z_axes=float_rows([bar.z_axis for bar in bars], 3),
        volumes=np.array([bar.volume for bar in bars], dtype=float),
        rigid_ends=float_rows([bar.rigid_ends for bar in bars], 2),
        springs=springs,
        axial_lengths=np.array([bar.axial_length or 0.0 for bar in bars], dtype=float),
    )
