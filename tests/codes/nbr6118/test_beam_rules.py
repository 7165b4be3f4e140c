"""Bending, bars and shear against Patricio (2017) and other published examples. Areas are in cm²."""

import numpy as np
import pytest
from pytest import approx

from ifc2tall.codes.nbr6118 import beam_bars, flexure, materials, shear

C25 = 25e6
CM2 = 1e-4
DIAMETERS = np.array([6.3, 8, 10, 12.5, 16, 20]) / 1000


def test_patricio_singly_reinforced():
    tension, compression = flexure.required_steel(52.5e3, 0.2, 0.357, 0.04, C25)
    assert (tension / CM2, compression) == (approx(3.6495, rel=1e-4), 0)
    assert flexure.minimum_steel(0.2, 0.4, 0.357, C25) / CM2 == approx(1.2)
    assert beam_bars.bar_count(tension, DIAMETERS).tolist() == [12, 8, 5, 3, 2, 2]


def test_patricio_doubly_reinforced_with_a_second_pass():
    areas = np.divide(flexure.required_steel(157.5e3, 0.2, 0.357, 0.04, C25), CM2)
    assert areas == approx([12.114, 3.14], rel=1e-3)
    assert beam_bars.bar_count(areas[0] * CM2, 0.016) == 7
    assert beam_bars.bars_per_layer(0.13, 0.016, aggregate=0.0) == 4
    d = 0.357 - beam_bars.centroid_offset(7, 4, beam_bars.layer_pitch(0.016, aggregate=0.0))
    assert d == approx(0.357 - 3 * 0.036 / 7)
    assert np.divide(flexure.required_steel(157.5e3, 0.2, d, 0.04, C25), CM2) == approx([12.6237, 4.03805], rel=1e-4)


@pytest.mark.parametrize(
    ("moment", "d", "d2", "areas"),
    [
        (319.72, 0.339, 0.04125, [25.263, 16.742]),
        (327.75, 0.415, 0.045, [21.211, 10.7797]),
        (140.27, 0.339, 0.04125, [11.4011, 2.88007]),
        (179.47, 0.335, 0.043, [14.6352, 6.21476]),
    ],
)
def test_patricio_comparison_with_eberick(moment, d, d2, areas):
    """The first is printed. The thesis has x/d = 0.50 of the 2003 edition in the others, here redone with 0.45."""
    assert np.divide(flexure.required_steel(moment * 1e3, 0.2, d, d2, C25), CM2) == approx(areas, rel=1e-4)


@pytest.mark.parametrize(
    ("fck", "percent"), [(20, 0.15), (30, 0.15), (35, 0.164), (40, 0.179), (45, 0.194), (50, 0.208)]
)
def test_minimum_steel_is_table_17_3(fck, percent):
    assert 100 * flexure.minimum_steel(1.0, 1.0, 0.8, fck * 1e6) == approx(percent, abs=0.002)


def test_compression_steel_that_does_not_yield():
    """x = 0.09 m, so the strain at 0.06 m is a third of 3.5 ‰, and the stress 245 MPa."""
    limit = 0.68 * 0.2 * 0.09 * C25 / 1.4 * (0.2 - 0.036)
    _, compression = flexure.required_steel(limit + 14e3, 0.2, 0.2, 0.06, C25)
    assert compression == approx(14e3 / 0.14 / 245e6)
    assert flexure.required_steel(limit + 14e3, 0.2, 0.2, 0.1, C25)[1] == np.inf


def test_high_strength_concrete():
    """Table 3.1 of EN 1992-1-1 has the same laws, and prints them to 0.1."""
    fck = np.array([50, 55, 60, 70, 80, 90]) * 1e6
    assert materials.ultimate_strain(fck) * 1e3 == approx([3.5, 3.1, 2.9, 2.7, 2.6, 2.6], abs=0.05)
    assert materials.peak_strain(fck) * 1e3 == approx([2.0, 2.2, 2.3, 2.4, 2.5, 2.6], abs=0.05)
    assert materials.fctm(30e6) == approx(2.9e6, abs=0.05e6)
    # C70: λ = 0.75, αc = 0.765 and x/d = 0.35.
    force = 0.765 * 50e6 * 0.3 * 0.75 * 0.35 * 0.5
    limit = force * 0.5 * (1 - 0.75 * 0.35 / 2)
    assert flexure.required_steel(limit * (1 - 1e-9), 0.3, 0.5, 0.05, 70e6) == approx((force * 1.15 / 500e6, 0))
    assert flexure.required_steel(limit * 1.01, 0.3, 0.5, 0.05, 70e6)[1] > 0


def test_the_required_steel_resists_the_moment():
    random = np.random.default_rng(1)
    width, d, fck = random.uniform((0.12, 0.4, 20e6), (1, 1.5, 90e6), (500, 3)).T
    moment = random.uniform(0.01, 0.5, 500) * width * d**2 * fck / 1.4
    areas = flexure.required_steel(moment, width, d, 0.05, fck)
    assert flexure.resisting_moment(*areas, width, d, 0.05, fck) == approx(moment)


def test_chosen_bars_are_enough_and_keep_their_distances():
    random = np.random.default_rng(2)
    width, depth, ratio = random.uniform((0.12, 0.25, 0.001), (0.8, 1.2, 0.04), (200, 3)).T
    area = ratio * width * depth
    inside = (width - 0.07, depth - 0.07)
    bars = beam_bars.choose_bars(area, np.full(200, 2.0), inside, depth, DIAMETERS, aggregate=0.025)
    assert (bars.fit == (bars.area >= area)).all()
    assert 0 < bars.fit.sum() < 200
    for n, size in enumerate(bars.diameter):
        places = beam_bars.bar_positions(int(bars.count[n]), size, int(bars.per_layer[n]), inside[0][n], 0.025)
        across, up = np.abs(places[:, None] - places).T
        assert ((across >= size + 0.03 - 1e-9) | (up >= size + 0.02 - 1e-9)).sum() == len(places) * (len(places) - 1)
        assert np.abs(places[:, 0]).max() + size / 2 == approx(inside[0][n] / 2)
        assert places[:, 1].mean() == approx(bars.centroid[n])
        assert bars.centroid[n] - size / 2 <= 0.1 * depth[n] + 1e-9


def test_carvalho_and_figueiredo_shear():
    """Cálculo e Detalhamento de Estruturas Usuais de Concreto Armado, chapter 6, example 4, which rounds fctd."""
    concrete = shear.concrete_share(0.25, 0.8, 20e6)
    assert shear.strut_resistance(0.25, 0.8, 20e6) == approx(709.8e3, rel=1e-3)
    assert concrete == approx(132.0e3, rel=0.005)
    assert shear.required_stirrups(357.7e3 - concrete, 0.25, 0.8, 20e6) / CM2 == approx(7.20, rel=0.002)


def test_the_rules_for_stirrups():
    assert shear.required_stirrups(-1.0, 0.2, 0.5, 30e6) == approx(0.2 * 2.8965 / 500 * 0.2, rel=1e-4)
    assert shear.stirrup_share(1.0, 1.0, fyk=600e6) == approx(0.9 * 435e6)
    ratios = np.array([0.67, 0.67, 0.68, 0.68])
    d = np.array([0.4, 0.8, 0.4, 0.8])
    assert shear.greatest_spacing(ratios, d) == approx([0.24, 0.3, 0.12, 0.2])
    assert shear.fewest_legs(np.array([0.2, 0.21]), 0.9, 0.75).tolist() == [2, 4]
