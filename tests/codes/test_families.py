"""Combination factors and imperfections, worked by hand from the standards' expressions."""

import sys
from typing import get_args

import pytest
from pytest import approx

from ifc2tall import codes
from ifc2tall.codes import catalogue, en1990, en1992_1_1, nbr8681
from ifc2tall.codes.criteria import ImperfectionData
from ifc2tall.codes.nbr6118 import stability
from ifc2tall.codes.standards import CodeFamily, EarthquakeCode, WindCode
from ifc2tall.job.loading import Use
from ifc2tall.job.site import EarthquakeSpec, WindSpec


def with_wind(rules, state):
    """Return the permanent, live and wind factors of a limit state's combinations with wind, in one list."""
    return [
        round(x, 6) for r in rules if (r.state, r.action) == (state, "wind") for x in (r.permanent, r.live, r.factor)
    ]


def test_factors_with_wind():
    assert with_wind(nbr8681.rules("residential"), "ultimate") == [1.4, 0.7, 1.4, 1.4, 1.4, 0.84, 1, 0, 1.4]
    assert with_wind(nbr8681.rules("office"), "service") == [1, 0.4, 0.3]
    assert with_wind(en1990.rules("office"), "ultimate") == [1.35, 1.05, 1.5, 1.35, 1.5, 0.9, 1, 0, 1.5]


@pytest.mark.parametrize(("wind", "expected"), [(1e3, 0.0), (3.0, 0.75 / 600), (0.3, 0.75 / 300), (0.0, 0.75 / 300)])
def test_nbr_imperfection_gives_way_to_the_wind(wind, expected):
    """36 m and eight lines of columns: θ1 = 1/600 before its least value, and θa = 0.75·θ1. So Mi = 1.25."""
    assert stability.inclination(ImperfectionData(36, 8, False, 1e3, wind)) == approx(expected)


def test_other_imperfections():
    assert stability.inclination(ImperfectionData(3, 8, True, 1, 0)) == approx(1 / 200)
    assert en1992_1_1.inclination(ImperfectionData(36, 8, False, 1, 1)) == approx(2 / 3 * 0.75 / 200)
    assert en1992_1_1.inclination(ImperfectionData(3, 1, False, 1, 1)) == approx(1 / 200)


def test_alpha_limits():
    limits = [(2, True, True), (4, False, True), (4, True, True), (4, True, False)]
    assert [stability.alpha_limit(n, walls=w, frames=f).value for n, w, f in limits] == [0.4, 0.5, 0.6, 0.7]


def test_every_standard_is_whole():
    for family in catalogue.standards(CodeFamily).values():
        assert family.wind in catalogue.standards(WindCode)
        assert family.earthquake in catalogue.standards(EarthquakeCode)
        assert all(family.rules(use) and family.live_loads[use] and family.mass_share(use) < 1 for use in get_args(Use))
    for kind, spec in ((WindCode, WindSpec), (EarthquakeCode, EarthquakeSpec)):
        for code in catalogue.standards(kind).values():
            assert {*code.required_keys, *code.optional_keys} <= set(spec.model_fields)


def test_a_new_module_is_found_without_touching_another(tmp_path, monkeypatch):
    (tmp_path / "other.py").write_text(
        "from ifc2tall.codes.standards import WindCode\nSTANDARDS = (WindCode('Other 1', {}, (), print),)"
    )
    monkeypatch.setattr(codes, "__path__", [*codes.__path__, str(tmp_path)])
    monkeypatch.setattr(catalogue, "_discover", catalogue._discover.__wrapped__)
    assert catalogue.find_standard(WindCode, "other1").name == "Other 1"
    del sys.modules["ifc2tall.codes.other"]
