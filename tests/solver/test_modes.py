"""Periods and shapes, against the closed forms of oscillators and of a shear building."""

import math
from itertools import pairwise, product

import numpy as np
import pytest
from pytest import approx

from builders.solver_kit import EI, GJ, INF, Kit, column
from tallsolver import Masses, solve


def shear_building(storeys):
    """Four columns whose joints cannot rise or turn."""
    levels = range(0, 3 * storeys + 1, 3)
    kit = Kit(levels[1:])
    for (low, high), point in product(pairwise(levels), product((-2, 2), repeat=2)):
        kit.bar((*point, low), (*point, high), torsion_constant=0)
        kit.support((*point, high), (0, 0, INF, INF, INF, 0))
    kit.fix_base()
    return kit.structure()


@pytest.mark.parametrize("storeys", [5, 120])
def test_a_shear_building_has_equal_periods_along_x_and_y(storeys):
    modes = solve(shear_building(storeys), [], masses=Masses([(50, 100)] * storeys), modes=5).modes
    first, second = (
        math.pi / math.sqrt(48 * EI / 27 / 50) / math.sin(order * math.pi / (4 * storeys + 2)) for order in (1, 3)
    )
    assert [mode.period for mode in modes] == approx([first, first, first / 2, second, second])
    shape = np.sin(np.arange(1, storeys + 1) * math.pi / (2 * storeys + 1))
    share = shape.sum() ** 2 / (shape @ shape) / storeys
    for mode, axis, mass in zip(modes, np.eye(3), (50, 50, 100), strict=False):
        assert mode.floors == approx(np.outer(shape, axis) / math.sqrt(mass * shape @ shape), abs=1e-8)
        assert mode.participation == approx(share * axis, abs=1e-8)


def test_all_modes_together_hold_all_the_mass():
    modes = solve(shear_building(3), [], masses=Masses([(50, 100), (20, 90), (70, 30)]), modes=20).modes
    assert len(modes) == 9
    assert np.sum([mode.participation for mode in modes], axis=0) == approx([1, 1, 1])


def test_a_mass_off_the_column_couples_sway_and_twist():
    kit = column(levels=[4])
    kit.floors = [(2, 0, 4)]
    sway, twist = 3 * EI / 64, GJ / 4
    coupled = np.roots([30 * 80, -(30 * (twist + 4 * sway) + 80 * sway), sway * twist])
    periods = [mode.period for mode in solve(kit.structure(), [], masses=Masses([(30, 80)])).modes]
    assert periods == approx(math.tau / np.sqrt(np.sort([*coupled, sway / 30])))


def test_a_mast_with_its_mass_on_joints():
    kit = column(40, 40)
    masses = Masses(joints=[0.5, *[1] * 39, 0.5])
    period = solve(kit.structure(), [], masses=masses).modes[0].period
    assert period == approx(math.tau / 1.875104**2 * math.sqrt(40**4 / EI), rel=1e-3)
