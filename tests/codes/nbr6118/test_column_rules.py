"""Slenderness, section resistance and layouts, on the 20 × 50 cm column of Patricio (2017) and on closed forms."""

import numpy as np
import pytest
from pytest import approx

from ifc2tall.codes.nbr6118 import column_bars
from ifc2tall.codes.nbr6118 import slenderness as rules
from ifc2tall.codes.nbr6118.resistance import ColumnSection, interaction_surface

C25 = 25e6
SIX = np.array([(y, z) for y in (-0.05, 0, 0.05) for z in (-0.2, 0.2)])
PATRICIO = interaction_surface(ColumnSection(0.2, 0.5), SIX, np.full(6, np.pi / 4 * 0.0125**2), C25)


def test_patricio_slenderness():
    assert rules.slenderness(3.0, np.array([0.2, 0.5])) == approx([51.9, 20.76], rel=0.002)  # √12 is printed as 3.46
    assert rules.slenderness(3.0, 0.4, circular=True) == approx(30)


@pytest.mark.parametrize(
    ("depth", "forces", "minimum", "alpha", "limit", "curvature", "stiffness"),
    [
        (0.5, (323, 108.367, -54.183), 9.69, 0.4, 83.4685, 108.367, 108.367),
        (0.2, (323, 0, 0), 6.783, 1, 35, 14.0505, 10.9504),
        (0.2, (1400, 0, 0), 29.4, 1, 35, 53.9327, 47.463),
        (0.2, (1400, 40, 30), 29.4, 0.9, 35, 60.5327, 55.6206),
    ],
)
def test_the_standard_column(depth, forces, minimum, alpha, limit, curvature, stiffness):
    """The thesis stops at the slenderness. These were worked apart from this code, κ by iteration."""
    axial, larger, smaller = np.multiply(forces, 1e3)
    first = max(larger, minimum * 1e3)
    assert rules.minimum_moment(axial, depth) == approx(minimum * 1e3)
    assert rules.alpha_b(larger, smaller, minimum * 1e3) == approx(alpha, rel=1e-4)
    assert rules.limit_slenderness(axial, larger, depth, alpha) == approx(limit, rel=1e-4)
    assert rules.moment_by_curvature(axial, first, alpha, 3.0, depth, 0.1, C25) == approx(curvature * 1e3, rel=1e-4)
    assert rules.moment_by_stiffness(axial, first, alpha, 3.0, depth) == approx(stiffness * 1e3, rel=1e-4)


def test_alpha_b_of_cantilevers_and_loaded_columns():
    assert rules.alpha_b(10.0, np.array([10.0, 0.0, -10.0]), 1.0, cantilever=True) == approx([1.0, 0.9, 0.85])
    assert rules.alpha_b(10.0, -10.0, 1.0, loaded=True) == 1


@pytest.mark.parametrize(
    ("axial", "moment"), [(0, 67.2229), (163, 99.2023), (323, 127.118), (800, 148.65), (1500, 62.8624)]
)
def test_patricio_section_at_a_given_axial_force(axial, moment):
    """Integrated apart from this code, with the parabola."""
    ratio = PATRICIO.utilization(np.array([axial * 1e3]), np.array([moment * 1e3]), np.zeros(1))
    assert 1 - 1e-4 < ratio[0] < 1.003


def test_the_point_that_the_thesis_passes_is_outside():
    """It takes 110.1 kN·m, which belongs to another axial force, as the resistance of the upper lift."""
    assert PATRICIO.utilization(np.array([163e3]), np.array([110.073e3]), np.zeros(1))[0] > 1.1


def test_pure_tension_and_compression():
    steel = 6 * np.pi / 4 * 0.0125**2
    axial = np.array([-steel * 500e6 / 1.15, 0.85 * C25 / 1.4 * 0.1 + steel * 420e6, 0.0])
    assert PATRICIO.utilization(axial / 2, np.zeros(3), np.zeros(3)) == approx([0.5, 0.5, 0.0])


def test_utilization_is_proportional_and_indifferent_to_signs_and_to_the_names_of_the_axes():
    axial, my, mz = np.random.default_rng(3).normal(size=(3, 300)) * [[1e6], [1e5], [3e4]]
    ratios = PATRICIO.utilization(axial, my, mz)
    turned = interaction_surface(ColumnSection(0.5, 0.2), SIX[:, ::-1], np.full(6, np.pi / 4 * 0.0125**2), C25)
    assert PATRICIO.utilization(3 * axial, -3 * my, 3 * mz) == approx(3 * ratios)
    assert turned.utilization(axial, mz, my) == approx(ratios, rel=1e-6)


def test_limits_on_size_and_steel():
    assert column_bars.minimum_steel(np.array([323e3, 1400e3]), 0.1) == approx([4.0e-4, 4.83e-4])
    assert column_bars.thin_column_factor(np.array([0.14, 0.17, 0.19, 0.5])) == approx([1.25, 1.1, 1, 1])  # table 13.1


@pytest.mark.parametrize(
    "shape",
    [
        ColumnSection(0.14, 0.26),
        ColumnSection(0.2, 1.0),
        ColumnSection(1.1, 1.1),
        ColumnSection(0.3, 0.3, True),
        ColumnSection(1.2, 1.2, True),
    ],
)
def test_layouts_obey_the_rules(shape):
    rings = column_bars.bar_rings(shape, (0.008, 0.01, 0.0125, 0.016, 0.02, 0.025, 0.032), 0.03, 0.019, 0.04)
    areas = [ring.area for ring in rings]
    least = min(shape.width, shape.depth)
    assert areas == sorted(areas)
    assert 0.03 < areas[-1] / shape.area <= 0.04
    for ring in rings:
        places = ring.positions
        size = ring.diameter
        steps = np.linalg.norm(places - np.roll(places, 1, axis=0), axis=1)
        assert 0.01 <= size <= least / 8
        assert ring.tie >= max(0.005, size / 4)
        assert len(places) == ring.count >= (6 if shape.circular else 4)
        assert steps.min() - size >= max(size, 0.0228) - 1e-9
        assert steps.max() <= min(0.4, 2 * least) + 1e-9
        reach = np.linalg.norm(places, axis=1) if shape.circular else np.abs(places).max(axis=0)
        assert reach + size / 2 + ring.tie + 0.03 == approx(
            least / 2 if shape.circular else [shape.width / 2, shape.depth / 2]
        )
        for mirror in ((1, -1), (-1, 1)):
            assert np.linalg.norm(places[:, None] - places * mirror, axis=2).min(axis=1).max() < 1e-9
