"""The properties of a building's bars as arrays: section, material, orientation and end conditions."""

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
    """The properties of all bars, in the Building's order.

    Bars of one kind have the same role, section and material. There are few kinds, however many bars.
    """

    samples: tuple[Bar, ...]  # the first bar of each kind
    kinds: Ints  # (bars,): indices into `samples`
    z_axes: Floats  # (bars, 3): as the bars state them, not yet at right angles to their axes
    volumes: Floats  # (bars,), in m³
    rigid_ends: Floats  # (bars, 2): lengths at the start and the end
    springs: Floats  # (bars, 2, 6): at the start and the end, infinite where rigid
    axial_lengths: Floats  # (bars,): zero where it is the length of the axis

    def per_bar(self, value: Callable[[Bar], float]) -> Floats:
        """Return for each bar a value that depends on its kind alone, shape (bars,)."""
        return np.array([value(bar) for bar in self.samples], dtype=float)[self.kinds]

    def has_role(self, *roles: Role) -> NDArray[np.bool_]:
        """Return for each bar whether it has one of these roles, shape (bars,)."""
        return self.per_bar(lambda bar: bar.role in roles) > 0


def bar_properties(bars: Sequence[Bar]) -> BarProperties:
    """Gather the bars' properties in arrays, and sort the bars into kinds."""
    kind_by_key: dict[tuple[Role, int, int], int] = {}
    samples: list[Bar] = []
    kinds = []
    springs = np.full((len(bars), 2, 6), math.inf)
    for number, bar in enumerate(bars):
        key = (bar.role, id(bar.section), id(bar.material))  # by identity, as hashing a section's outline is slow
        if key not in kind_by_key:
            kind_by_key[key] = len(samples)
            samples.append(bar)
        kinds.append(kind_by_key[key])
        if bar.springs != (RIGID, RIGID):
            springs[number] = bar.springs
    return BarProperties(
        samples=tuple(samples),
        kinds=np.array(kinds, dtype=np.int64),
        z_axes=float_rows([bar.z_axis for bar in bars], 3),
        volumes=np.array([bar.volume for bar in bars], dtype=float),
        rigid_ends=float_rows([bar.rigid_ends for bar in bars], 2),
        springs=springs,
        axial_lengths=np.array([bar.axial_length or 0.0 for bar in bars], dtype=float),
    )
