"""Four of the worked examples in Laier's thesis on the continuous-medium technique, for `ifc2tall validate`.

The inputs are his, in kN and m. The references are recomputed from his equations, since some of his printed figures
hold misprints or were read off charts.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from tallsolver.continuum import Load, Panel, Tower, Weight, exposed_column, frame

TOLERANCE = 1e-3  # as a share of the reference


class ExampleFigure(NamedTuple):
    """One result of a worked example, beside its reference value."""

    example: str
    name: str
    unit: str
    result: float
    reference: float


def laier_figures() -> list[ExampleFigure]:
    """Solve the four examples, and return their figures."""
    examples = {
        "13-storey wall": _wall,
        "13-storey frame": _frame,
        "six walls": _six_walls,
        "warm column": _warm_column,
    }
    figures = []
    for name, solve in examples.items():
        figures += [ExampleFigure(f"Laier, {name}", *row) for row in solve()]
    return figures


_Rows = Iterator[tuple[str, str, float, float]]  # name, unit, result and reference


def _wall() -> _Rows:
    """Solve a cantilever wall under uniform wind and its weight, in first and second order."""
    tower = Tower(37.7, [Panel(27.7e6 * 0.933)], plane=True)
    wind = Load((37.96, 0))
    weight = Weight(47340 / 37.7)
    yield "top sway", "m", float(tower.sway(wind).movements()[-1, 0]), 0.370886
    yield "second-order top sway", "m", float(tower.sway(wind, weight).movements()[-1, 0]), 0.556879
    yield "amplification with creep", "", tower.amplification(weight, creep=2.5), 5.19293


def _frame() -> _Rows:
    """Solve a one-bay frame for its sway under uniform wind, and for its critical load."""
    panel = frame(2.9, 8.75, columns=27.7e6 * 0.00703, beams=27.7e6 * 0.00229, axial=27.7e6 * 0.15)
    tower = Tower(37.7, [panel], plane=True)
    yield "top sway", "m", float(tower.sway(Load((4.68966, 0))).movements()[-1, 0]), 0.103851
    yield "critical load", "kN", tower.critical_load_factor(Weight(1 / 37.7)), 46958.4


def _six_walls() -> _Rows:
    """Solve an unsymmetric layout of six walls for its twist and its first frequency."""
    along_x = [Panel(4.5e6, at=(0, y)) for y in (0, 5)]
    positions_and_stiffnesses = [(-5, 20.8e6), (0, 20.8e6), (0, 4.5e6), (5, 4.5e6)]
    along_y = [Panel(stiffness, at=(x, 0), angle=math.pi / 2) for x, stiffness in positions_and_stiffnesses]
    tower = Tower(60, along_x + along_y)
    mass = Weight(25, (0.82933, -0.83), math.sqrt(15.276))
    top_twist = tower.sway(Load((0, 10))).movements()[-1, 2]
    yield "top twist", "rad", float(top_twist), 0.046805
    yield "first frequency", "Hz", 1 / tower.modes(mass)[0].period, 0.083386


def _warm_column() -> _Rows:
    """Solve a facade column that is warmer than the rest of its frame."""
    modulus = 28e6
    column_bending = modulus * 0.3**4 / 12
    column_axial = modulus * 0.09
    beam_bending = modulus * 0.12 * 0.4**3 / 12
    column = exposed_column(10, 3.0, 4.0, column_bending, column_axial, beam=beam_bending, strain=20e-5)
    yield "force at the base", "kN", float(column.force[0]), 59.6164
