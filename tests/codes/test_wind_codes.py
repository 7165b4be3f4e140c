"""The wind standards against published examples, whose figures are rounded: 1% is allowed unless they are not."""

import math

import numpy as np
import pytest
from pytest import approx

from ifc2tall.codes import en1991_1_4 as en
from ifc2tall.codes import nbr6123 as nbr
from ifc2tall.codes.asce7 import wind as asce
from ifc2tall.codes.catalogue import find_standard
from ifc2tall.codes.standards import DirectionalProperties, WindCode
from ifc2tall.job.site import WindSpec

FOOT = 0.3048
MPH = 0.44704


def load(code, building, heights, **keys):
    """Return a standard's wind on a building at these heights, for these keys of [wind]."""
    return find_standard(WindCode, code).load(WindSpec(**keys), building, np.array(heights, dtype=float))


@pytest.mark.parametrize(
    ("category", "size", "height", "s2"),
    [("II", "A", 50, 1.15), ("III", "B", 30, 1.03), ("IV", "C", 100, 1.09), ("V", "C", 200, 1.14)],
)
def test_nbr_s2(category, size, height, s2):
    """PUCRS, "Alvenaria Estrutural", table 21, which is table 2 of NBR 6123:1988."""
    assert nbr.s2(height, category, size) == approx(s2, abs=0.005)


def test_nbr_profile_is_level_near_the_ground_and_above_the_gradient():
    assert nbr.s2(1, "IV", "A") == nbr.s2(5, "IV", "A") < nbr.s2(6, "IV", "A")
    assert nbr.s2(1, "V", "A") == approx(0.74)
    assert nbr.s2(400, "I", "C") == nbr.s2(250, "I", "C")
    assert [nbr.size_class(size) for size in (20, 20.1, 50, 50.1)] == list("ABBC")


@pytest.mark.parametrize("edition", ["NBR 6123:1988", "nbr6123:2023"])
def test_nbr_drag_and_its_range(edition):
    keys = {"speed": "40 m/s", "category": "II", "drag": 1.2, "topography": 0.9, "importance": 1.1}
    stiff, slow = (load(edition, DirectionalProperties(18, 12, 9, period), [10], **keys) for period in (0.9, 1.1))
    assert stiff.pressures == approx([1.2 * 0.613 * (40 * 0.9 * 1.1) ** 2])
    assert stiff.out_of_range == ()
    assert "1 s" in slow.out_of_range[0]


def test_en_peak_pressure():
    """JRC, "Eurocodes: background and applications. Actions on a six storey building" (2008)."""
    assert en.WindProfile(24, "III").peak_pressure(22) == approx(810, abs=0.5)
    assert en.WindProfile(24 * math.sqrt(0.8), "I").peak_pressure(22) == approx(939, abs=0.5)


def test_en_annex_b():
    """Steel Buildings in Europe, Multi-Storey Steel Buildings, part 3, appendix A, sheet 11."""
    site = en.WindProfile(26, "III")
    found = en.structural_factor(site, 35, 10, 3.1, 0.0503)
    assert site.mean_speed(21) == approx(23.8, rel=0.01)
    assert (found.length, found.resonance) == approx((75.9, 0.0211), rel=0.01)
    assert found.factor == approx(0.884, abs=0.001)  # the example's terms carried on through 6.3.1


@pytest.mark.parametrize(
    ("height", "expected"), [(8, [8, 8]), (16, [10, 10, 16, 16]), (32, [10, 10, 12, 16, 20, 32, 32, 32])]
)
def test_en_reference_heights_of_figure_7_4(height, expected):
    assert en.reference_heights(np.arange(4.0, height + 1, 4), height, 10).tolist() == expected


def test_en_force_on_a_cube_and_ranges():
    keys = {"speed": "24 m/s", "terrain": "III", "gust_factor": 1.0}
    cube = load("EN 1991-1-4", DirectionalProperties(22, 22, 22, 0.5), [11, 22], **keys)
    assert cube.pressures == approx([0.85 * 1.3 * 810.2] * 2, rel=1e-3)
    assert cube.out_of_range == ()
    tower = " ".join(load("EN 1991-1-4", DirectionalProperties(240, 30, 30, 5), [240], **keys).out_of_range)
    assert all(words in tower for words in ("200 m", "h/d = 5", "h/b = 6"))


def test_asce_7_16_pressures():
    """SkyCiv, "ASCE 7-16 Wind Load Calculation Example for L-shaped Building", as the program XC repeats it."""
    assert asce.exposure_coefficient(5, "C", "ASCE 7-16") == approx(0.8650, abs=1e-4)
    assert asce.velocity_pressure([5, 6.5], 52, "C", "ASCE 7-16", 110) == approx([1202.9, 1271.2], abs=0.2)
    found = load(
        "ASCE 7-16", DirectionalProperties(6.5, 28, 24, 0.2), [5], speed="52 m/s", exposure="C", altitude="110 m"
    )
    assert found.pressures == approx([818.0 + 540.3], abs=0.2)


def test_asce_7_22_gust_factor():
    """A unit test of the StructuralSizer library."""
    building = DirectionalProperties(262 * FOOT, 100 * FOOT, 100 * FOOT, 1 / 0.29)
    found = asce.gust_effect(building, 115 * MPH, "C", "ASCE 7-22", 0.02)
    assert (found.background, found.peak, found.resonance) == approx((0.83852, 3.8832, 0.82604), rel=1e-4)
    assert found.factor == approx(1.03930, rel=1e-4)
    assert "G = 1.039" in load("ASCE 7-22", building, [10], speed="115 mph", exposure="C").description
    assert found.eccentricity(0.15, 0.15) == approx(0.15)
    assert found.eccentricity(0.15, 0.0) < 0.15


def test_asce_least_pressure():
    assert load(
        "ASCE 7-22", DirectionalProperties(9, 9, 9, 0.2), [3], speed="25 m/s", exposure="B"
    ).pressures == approx([770])
