"""Floors as real buildings have them: two towers, split levels, basements and foundations at several levels."""

import numpy as np
from pytest import approx

from builders.solver_kit import EI, FIXED, FX, HINGE, INF, Kit
from tallsolver import LoadCase


def test_two_towers_on_a_podium_sway_apart():
    kit = Kit()
    kit.floors = [(0, 0, 4), (-5, 0, 8), (5, 0, 8)]
    for x, floor in ((-5, 1), (5, 2)):
        kit.bar((x, 0, 0), (x, 0, 4))
        kit.bar((x, 0, 4), (x, 0, 8))
        kit.support((x, 0, 4), (0, 0, INF, INF, INF, 0))
        kit.on_floors[kit.joint((x, 0, 8))] = floor
    kit.fix_base()
    result = kit.solve(kit.case({(5, 0, 8): (0, 0, -500)}, on_floors=[(0, 0, 0), (10, 0, 0), (-4, 0, 0)]))
    podium = 6 / (24 * EI / 64)
    assert result.second_order.floors[:, 0] == approx(podium + np.array([0, 10 / 3000, -4 / (3000 - 125)]))


def test_columns_from_foundations_at_two_levels_pass_a_split_level():
    kit = Kit([2, 6])
    kit.bar((0, 0, 0), (0, 0, 6), springs=[FIXED, HINGE])
    kit.bar((5, 0, 3), (5, 0, 6), springs=[FIXED, HINGE])
    kit.bar((0, 9, 0), (0, 9, 2))
    kit.fix_base()
    kit.support((5, 0, 3))
    result = kit.solve(kit.case({(0, 0, 6): (0, 0, -600), (5, 0, 6): (10, 0, -900)}))
    assert result.second_order.floors[:, 0] == approx([0, 10 / (3 * EI / 216 + 3 * EI / 27 - 100 - 300)])


def test_a_floor_that_the_ground_holds_takes_the_kick_of_the_tower():
    kit = Kit([4, 8], centre=(1, 0))
    kit.bar((0, 0, 0), (0, 0, 4))
    kit.bar((0, 0, 4), (0, 0, 8))
    kit.support((0, 0, 0), (INF, INF, INF, 0, 0, INF))
    kit.support((0, 0, 4), (INF, INF, 0, 0, 0, INF))
    response = kit.linear(LoadCase(on_floors=[(7, 0, 0), (10, 0, 0)]))
    assert response.reactions[:, FX] == approx([10, -27])
    assert response.floors[:, 0] == approx([0, 10 * 128 / (3 * EI)])


def test_a_joint_that_a_rigid_support_holds_does_not_follow_a_floor_that_has_others():
    kit = Kit([4])
    for x in (-3, 3, 0):
        kit.bar((x, 0, 0), (x, 0, 4))
    kit.fix_base()
    kit.support((0, 0, 4), (INF, INF, 0, 0, 0, 0))
    response = kit.linear(LoadCase(on_floors=[(10, 0, 0)]))
    assert response.reactions[:, FX] == approx([-5, -5, 0, 0])
