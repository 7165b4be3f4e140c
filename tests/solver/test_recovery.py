"""Member forces: their extremes against dense sampling, and the same numbers together as alone."""

import numpy as np
import pytest
from pytest import approx

from builders.random_buildings import anything, gravity_and_wind, random_building
from builders.solver_kit import Kit
from tallsolver import LineLoads, LoadCase, solve
from tallsolver.analyses import second_order

MY = 4


@pytest.mark.parametrize("loads", [(0, -9), (-9, 0), (0, 9), (-4, -9), (5, 5), (-9, 7), (3, -9), (1e-13, -9)])
@pytest.mark.parametrize("tip", [-20, -8, 0, 8, 20])
def test_extremes_of_a_cantilever_under_a_varying_load_and_a_force_at_its_tip(loads, tip):
    kit, length, (first, last) = Kit([]), 6.0, loads
    kit.bar((0, 0, 0), (length, 0, 0))
    kit.supports[0] = (np.inf,) * 6
    along = LineLoads([0], forces=[[(0, 0, first), (0, 0, last)]])
    case = LoadCase(on_joints=[[0] * 6, [0, 0, tip, 0, 0, 0]], line_loads=along)
    response = solve(kit.structure(), [case], [[1.5]], p_delta=False).combinations[0].first_order
    s = np.linspace(0, length, 20001)  # from the tip; statics gives the moment
    moments = -1.5 * (tip * s + last * s**2 / 2 + (first - last) * s**3 / (6 * length))
    assert response.bar_extremes[0, :, MY] == approx([moments.min(), moments.max()], abs=1e-5)


@pytest.mark.parametrize("curvature", [False, True])
def test_many_combinations_together_are_as_each_alone(monkeypatch, curvature):
    """More than a few share their patterns of sway, and those in proportion share their spans."""
    monkeypatch.setattr(second_order, "LARGE_SYSTEM_DOFS", 0)
    kit = random_building(1)
    structure, cases = kit.structure(), [*gravity_and_wind(kit, 1), anything(kit, 1)]
    factors = np.random.default_rng(0).uniform(0.5, 1, (12, 3))
    factors[8:] = 0.9 * factors[:4]
    solution = solve(structure, cases, factors, member_curvature=curvature, tolerance=1e-10)
    for row, together in zip(factors, solution.combinations, strict=True):
        (alone,) = solution.solve(cases, [row], member_curvature=curvature, tolerance=1e-10).combinations
        assert together.buckling.factor == approx(alone.buckling.factor)
        for ours, theirs in ((together.first_order, alone.first_order), (together.second_order, alone.second_order)):
            for name in ("joints", "reactions", "bar_forces", "bar_extremes", "panel_forces", "core_forces"):
                expected = getattr(theirs, name)
                assert getattr(ours, name) == approx(expected, abs=1e-8 * np.abs(expected).max(initial=0))


@pytest.mark.parametrize("curvature", [False, True])
def test_a_combination_of_no_cases_moves_nothing(curvature):
    (result,) = solve(random_building(1).structure(), [], [[]], member_curvature=curvature).combinations
    assert not result.second_order.joints.any()
    assert not result.second_order.reactions.any()
