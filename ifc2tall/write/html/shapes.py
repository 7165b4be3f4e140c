"""The deformed shapes, mode shapes and buckling shape, as data for the 3D view."""

import math
from collections.abc import Sequence

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.results.analysis import Analysis, Combination
from ifc2tall.model.results.key_figures import lowest_critical_load_factor
from ifc2tall.write.html.packing import Data
from ifc2tall.write.html.units import DisplayUnits
from ifc2tall.write.rounding import require_finite

_STEPS_IN_PEAK = 2**15 - 1  # so that a joint's displacement is three 16-bit integers
_MAX_MODES = 12


def shapes_data(analysis: Analysis, combinations: Sequence[Combination], units: DisplayUnits) -> list[Data]:
    """Return the shapes of these combinations, of the first modes, and of the lowest buckling load."""
    shapes = []
    for combination in combinations:
        if combination.spectral:  # its peaks have no signs, and so make no shape
            continue
        response = combination.second_order or combination.first_order
        order = "second" if combination.second_order else "first"
        title = f"{combination.name}, in {order} order"
        shapes.append(_shape_data("combination", combination.name, title, response.joints, response.floors))

    for number, mode in enumerate(analysis.modes[:_MAX_MODES], start=1):
        name = f"Mode {number}, {units.quantity(mode.period, 'period')}"
        shapes.append(_shape_data("mode", name, name, mode.joints, mode.shape))

    if lowest := lowest_critical_load_factor(analysis.combinations):
        factor, combination_name = lowest
        buckling = next(c.buckling for c in analysis.combinations if c.name == combination_name)
        if buckling:
            name = f"Buckling, factor {units.figure(factor)}"
            title = f"{name} on {combination_name}"
            shapes.append(_shape_data("buckling", name, title, buckling.joints, buckling.floors))
    return [shape for shape in shapes if shape["joints"].size]


def _shape_data(group: str, name: str, title: str, joints: Floats, floors: Floats) -> Data:
    """Return one shape. Its displacements are in units of `step`, which is a fixed share of the largest, `peak`."""
    translations = np.ascontiguousarray(joints[:, :3])
    squared_lengths = np.einsum("ij,ij->i", translations, translations)
    peak = math.sqrt(squared_lengths.max(initial=0.0))
    require_finite(peak)
    step = peak / _STEPS_IN_PEAK or 1.0
    return {
        "group": group,
        "name": name,
        "title": title,
        "peak": peak,
        "step": step,
        "joints": np.rint(translations / step).astype(np.int16),
        "floors": floors / step,
    }
