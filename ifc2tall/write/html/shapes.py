"""The deformed, mode and buckling shapes of the 3D view."""

import math
from collections.abc import Sequence

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.results.analysis import Analysis, Combination
from ifc2tall.model.results.key_figures import critical
from ifc2tall.write.html.packing import Data
from ifc2tall.write.html.units import DisplayUnits
from ifc2tall.write.rounding import require_finite

_STEPS = 2**15 - 1  # in the largest movement, so that a joint takes six bytes
_MOST_MODES = 12


def shapes_data(analysis: Analysis, shown: Sequence[Combination], units: DisplayUnits) -> list[Data]:
    """A response spectrum's peaks have no signs, and so make no shape."""
    shapes = []
    for combination in shown:
        if not combination.spectral:
            response = combination.second_order or combination.first_order
            title = f"{combination.name}, in {'second' if combination.second_order else 'first'} order"
            shapes.append(_shape("combination", combination.name, title, response.joints, response.floors))
    for number, mode in enumerate(analysis.modes[:_MOST_MODES], start=1):
        name = f"Mode {number}, {units.quantity(mode.period, 'period')}"
        shapes.append(_shape("mode", name, name, mode.joints, mode.shape))
    if lowest := critical(analysis.combinations):
        factor, under = lowest
        if buckling := next(c.buckling for c in analysis.combinations if c.name == under):
            name = f"Buckling, factor {units.figure(factor)}"
            shapes.append(_shape("buckling", name, f"{name} on {under}", buckling.joints, buckling.floors))
    return [shape for shape in shapes if shape["joints"].size]


def _shape(group: str, name: str, title: str, joints: Floats, floors: Floats) -> Data:
    """The movements are counted in steps."""
    moves = np.ascontiguousarray(joints[:, :3])
    peak = math.sqrt(np.einsum("ij,ij->i", moves, moves).max(initial=0.0))
    require_finite(peak)
    step = peak / _STEPS or 1.0
    return {
        "group": group,
        "name": name,
        "title": title,
        "peak": peak,
        "step": step,
        "joints": np.rint(moves / step).astype(np.int16),
        "floors": floors / step,
    }
