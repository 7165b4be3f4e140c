"""The earthquake standards against published examples and their own corner values."""

import numpy as np
import pytest
from pytest import approx

from ifc2tall.codes import en1998_1 as en
from ifc2tall.codes.asce7 import earthquake as asce
from ifc2tall.codes.catalogue import find_standard
from ifc2tall.codes.standards import DirectionalProperties, EarthquakeCode
from ifc2tall.job.site import EarthquakeSpec

SITE = {"sds": "1 g", "sd1": "0.6 g", "s1": "0.5 g", "tl": "8 s", "r": 6.5, "cd": 5.5}


def load(code, building, **keys):
    """Return a standard's earthquake on a building, for these keys of [earthquake]."""
    return find_standard(EarthquakeCode, code).load(EarthquakeSpec(**keys), building)


@pytest.mark.parametrize(("period", "shear"), [(0.92, 2676), (0.68, 3621)])
def test_en_base_shear(period, shear):
    """JRC EUR 25204, "Eurocode 8: Seismic Design of Buildings, Worked Examples"."""
    found = load(
        "EN 1998-1", DirectionalProperties(19, 30, 14, period, 6), acceleration="0.25 g", ground="B", behaviour=3
    )
    assert 2362 * found.acceleration == approx(shear, abs=1)


def test_en_spectrum_at_its_corners():
    periods = np.array([0, 0.15, 0.5, 1.0, 2.0, 2.5, 9.0])
    assert en.design_spectrum(periods, 1.0, "B", 1, 1.5) == approx([0.8, 2, 2, 1, 0.5, 0.32, 0.2])


def test_en_forces_warn_past_their_period():
    keys = {"acceleration": "0.2 g", "ground": "A", "behaviour": 2}
    assert "1.6 s" in load("EN 1998-1", DirectionalProperties(60, 20, 20, 1.7), method="forces", **keys).out_of_range[0]
    assert load("EN 1998-1", DirectionalProperties(60, 20, 20, 1.7), **keys).out_of_range == ()


def test_asce_base_shear():
    """FEMA P-2192, volume 1, chapter 7."""
    found = load("ASCE 7-22", DirectionalProperties(8, 20, 20, 0.22), importance=1.25, **SITE)
    assert 86288 * found.acceleration / 9.81 == approx(16567, rel=0.002)  # the example rounds Cs to 0.192
    assert found.drift_limit.value == 0.015


def test_asce_caps_the_period_and_keeps_the_least_shear():
    frame = load("ASCE 7-16", DirectionalProperties(30, 20, 20, 3.0, frames_only=True), **SITE)
    assert frame.acceleration / 9.81 == approx(0.6 / (1.4 * 0.0466 * 30**0.9) / 6.5)
    assert load("ASCE 7-16", DirectionalProperties(200, 20, 20, 6.0), **SITE).acceleration / 9.81 == approx(0.044)
    near_fault = load("ASCE 7-16", DirectionalProperties(200, 20, 20, 6.0), **SITE | {"s1": "0.78 g"})
    assert (near_fault.acceleration, near_fault.least_for_drifts, near_fault.exponent) == approx((0.5886, 0.5886, 2))


def test_asce_spectrum_at_its_corners():
    assert asce.design_spectrum(np.array([0, 0.12, 0.6, 2, 8, 16]), 1, 0.6, 8) == approx(
        [0.4, 1, 1, 0.3, 0.075, 0.01875]
    )


def test_asce_theta_limit():
    """2012 IBC design example 36, "P-Delta Effects"."""
    assert asce.theta_limit(0.8 * 5.5, "ASCE 7-16") == approx(0.1136, abs=1e-4)  # the example has β = 0.8
    assert (asce.theta_limit(5.5, "ASCE 7-16"), asce.theta_limit(5.5, "ASCE 7-22")) == approx((1 / 11, 0.1))


def test_a_table_is_reduced_like_the_standards_spectrum():
    rows = [["0 s", "2 m/s^2"], ["2 s", "0 g"]]
    assert load("table", DirectionalProperties(9, 9, 9, 1.0), spectrum=rows).acceleration == approx(1)
    assert load("EN 1998-1", DirectionalProperties(9, 9, 9, 1.0, 3), spectrum=rows, behaviour=4).acceleration == approx(
        0.25
    )
    assert load("ASCE 7-22", DirectionalProperties(9, 9, 9, 1.0), spectrum=rows, **SITE).spectrum(np.ones(1)) == approx(
        [1 / 6.5]
    )
