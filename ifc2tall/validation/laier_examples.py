"""Four of the worked examples in Laier's thesis on the continuous-medium technique, for `ifc2tall validate`.

The inputs are his, in kN and m. The references are recomputed from his equations, since some of his printed figures
hold misprints or were read off charts.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from tallsolver.continuum import Load, Panel, Tower, Weight, exposed_column, frame

TOLERANCE = 1e-3


class Figure(NamedTuple):
    example: str
    name: str
    unit: str
    found: float
    reference: float


def laier_figures() -> list[Figure]:
    examples = {
        "13-storey wall": _wall,
        "13-storey frame": _frame,
        "six walls": _six_walls,
        "warm column": _warm_column,
    }
    return [Figure(f"Laier, {name}", *row) for name, rows in examples.items() for row in rows()]


_Rows = Iterator[tuple[str, str, float, float]]


def _wall() -> _Rows:
    tower, wind, weight = Tower(37.7, [Panel(27.7e6 * 0.933)], plane=True), Load((37.96, 0)), Weight(47340 / 37.7)
    yield "top sway", "m", float(tower.sway(wind).movements()[-1, 0]), 0.370886
    yield "second-order top sway", "m", float(tower.sway(wind, weight).movements()[-1, 0]), 0.556879
    yield "amplification with creep", "", tower.amplification(weight, creep=2.5), 5.19293


def _frame() -> _Rows:
    panel = frame(2.9, 8.75, columns=27.7e6 * 0.00703, beams=27.7e6 * 0.00229, axial=27.7e6 * 0.15)
    tower = Tower(37.7, [panel], plane=True)
    yield "top sway", "m", float(tower.sway(Load((4.68966, 0))).movements()[-1, 0]), 0.103851
    yield "critical load", "kN", tower.critical_load_factor(Weight(1 / 37.7)), 46958.4


def _six_walls() -> _Rows:
    walls = [Panel(4.5e6, at=(0, y)) for y in (0, 5)]
    walls += [Panel(j, at=(x, 0), angle=math.pi / 2) for x, j in ((-5, 20.8e6), (0, 20.8e6), (0, 4.5e6), (5, 4.5e6))]
    tower, mass = Tower(60, walls), Weight(25, (0.82933, -0.83), math.sqrt(15.276))
    yield "top twist", "rad", float(tower.sway(Load((0, 10))).movements()[-1, 2]), 0.046805
    yield "first frequency", "Hz", 1 / tower.modes(mass)[0].period, 0.083386


def _warm_column() -> _Rows:
    found = exposed_column(10, 3.0, 4.0, 28e6 * 0.3**4 / 12, 28e6 * 0.09, beam=28e6 * 0.12 * 0.4**3 / 12, strain=20e-5)
    yield "force at the base", "kN", float(found.force[0]), 59.6164
