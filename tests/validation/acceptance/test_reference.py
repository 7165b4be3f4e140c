"""The outside reference is itself checked: by closed forms, and on two known buildings."""

import importlib
import json
from itertools import pairwise

import numpy as np
import pytest

from samples.generator.description import Building, Opening, Rectangle, Wall
from samples.generator.layout import ring, storeys
from validation.acceptance.calibration import core20, frame12
from validation.acceptance.family import EXPECTED, FAMILY, FLOOR_LOAD, POINT, PUSH
from validation.acceptance.reference.sections import core


@pytest.fixture
def solve():
    pytest.importorskip("openseespy.opensees", reason="needs OpenSeesPy")
    return importlib.import_module("validation.acceptance.reference.solve")


def walls(corners, thickness):
    return [Wall(a, b, 0.0, 3.0, thickness) for a, b in pairwise(corners)]


def known(shared, name):
    return json.loads((shared / "buildings" / f"{name}-clean.expected.json").read_text(encoding="utf-8"))


def test_channel_section_by_closed_form():
    b, h, t = 3.0, 5.0, 0.2
    found = core(walls([(b, 0), (0, 0), (0, h), (b, h)], t))
    assert found["shear_centre"] == pytest.approx([-3 * b**2 / (6 * b + h), h / 2])
    assert found["warping_constant"] == pytest.approx(t * b**3 * h**2 / 12 * (3 * b + 2 * h) / (6 * b + h))


def test_box_section_by_closed_form():
    b, h, t = 5.0, 3.0, 0.2
    found = core(walls([(0, 0), (b, 0), (b, h), (0, h), (0, 0)], t))
    assert found["torsion_constant"] == pytest.approx(2 * t * (b * h) ** 2 / (b + h) + 2 * (b + h) * t**3 / 3)
    assert found["warping_constant"] == pytest.approx(t * (b * h * (b - h)) ** 2 / (24 * (b + h)))


def test_core_of_core20(shared):
    found = core([wall for wall in core20().walls if wall.bottom == 0])
    for key, value in known(shared, "core20")["core"].items():
        assert found[key] == pytest.approx(value, rel=1e-4)


def test_reproduces_frame12(shared, solve):
    expected = known(shared, "frame12")
    found = solve.expected_values(frame12(), expected["point"], 60e3, 3e3)
    assert found["weight"] == pytest.approx(expected["weight"])
    assert found["periods"] == pytest.approx(expected["periods"], rel=1e-3)
    assert found["critical_load_factor"] == pytest.approx(expected["critical_load_factor"], rel=5e-3)
    for case, orders in expected["sway"].items():
        np.testing.assert_allclose(found["sway"][case]["first_order"], orders["first_order"], rtol=1e-4)
        np.testing.assert_allclose(found["sway"][case]["second_order"], orders["second_order"], rtol=2e-3)


def test_stored_values_are_current(solve):
    stored = json.loads((EXPECTED / "sloping.json").read_text(encoding="utf-8"))
    found = solve.expected_values(FAMILY["sloping"](), POINT, PUSH, FLOOR_LOAD)
    assert found["periods"] == pytest.approx(stored["periods"], rel=1e-4)


def test_a_bar_between_walls_couples_them_as_a_lintel_of_shells_does(solve):
    with_bars, with_shells = Building("bars"), Building("shells")
    for bars, shells in zip(storeys(with_bars, [3.2] * 3), storeys(with_shells, [3.2] * 3), strict=True):
        shells.wall((0, 0), (9, 0), 0.25, Opening(2, 5, 2.6))
        bars.wall((0, 0), (2, 0), 0.25)
        bars.wall((7, 0), (9, 0), 0.25)
        bars.beams([(2, 0), (7, 0)], Rectangle(0.25, 0.6))
        for storey in (bars, shells):
            storey.slab(ring((0, 9), (0, 1)))
    found, wanted = (
        solve.expected_values(building, (0, 0), PUSH, 0)["sway"]["X"]["first_order"][-1][0]
        for building in (with_bars, with_shells)
    )
    assert found == pytest.approx(wanted, rel=0.03)
