"""Elimination in parallel and in series gives the direct solution, and condenses identical parts once."""

from itertools import pairwise, product
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx
from scipy.sparse.linalg import spsolve

from builders.random_buildings import anything, gravity_and_wind, random_building
from builders.solver_kit import Kit, deviation
from tallsolver import LoadCase, Masses, factorized, solve
from tallsolver.linalg import ordering


def add_frames(kit, xs, ys, stiffening=lambda storey: 1.0):
    """Add a grid of columns and beams on every floor. `stiffening` gives a factor on each storey's column areas."""
    for storey, (low, high) in enumerate(pairwise([0, *(floor[2] for floor in kit.floors)])):
        for x, y in product(xs, ys):
            kit.bar((x, y, low), (x, y, high), area=0.16 * stiffening(storey))
        for (a, b), y in product(pairwise(xs), ys):
            kit.bar((a, y, high), (b, y, high))
        for x, (a, b) in product(xs, pairwise(ys)):
            kit.bar((x, a, high), (x, b, high))
    kit.fix_base()


def check_and_count_fronts(kit):
    """Compare the floors' displacements with those of a plain sparse solution, and return the factor's counts."""
    forces = np.random.default_rng(0).normal(size=(len(kit.floors), 3))
    solution = solve(kit.structure(), [LoadCase(on_floors=forces)], p_delta=False)
    stiffness = solution._problem.factorized.stiffness
    topology = solution._problem.factorized.topology
    floors = topology.reduced.transform[topology.nodes.floor_dofs.ravel()]
    matrix = topology.reduced_deformation.T @ stiffness.basic_forces
    direct = floors @ spsolve(matrix.tocsc(), floors.T @ forces.ravel())
    assert deviation(solution.combinations[0].first_order.floors.ravel(), direct) < 1e-8
    return SimpleNamespace(substructures=len(stiffness.factor._fronts), condensed=len(stiffness.factor._batches))


@pytest.mark.parametrize(("storeys", "rounds"), [(16, 4), (33, 5), (64, 6)])
def test_identical_storeys_are_condensed_once_in_each_round_of_doubling(storeys, rounds):
    kit = Kit(3.1 * np.arange(1, storeys + 1))
    kit.floors = [(k / 7, 1 / (k + 1), z) for k, (_, _, z) in enumerate(kit.floors)]  # wherever their centres are
    add_frames(kit, range(0, 16, 5), range(0, 19, 6))
    factor = check_and_count_fronts(kit)
    assert factor.substructures == storeys
    assert factor.condensed <= 3 * rounds  # the top one, a typical one and the lowest


def test_storeys_that_differ_however_slightly_are_each_condensed():
    kit = Kit(range(3, 37, 3))
    add_frames(kit, range(0, 16, 5), range(0, 19, 6), lambda storey: 1 + 1e-9 * storey)
    assert check_and_count_fronts(kit).condensed == 12


def test_identical_panels_are_condensed_once_wherever_they_stand():
    counts = []
    for lines in ([0], [0, 7, 9, 20]):
        kit = Kit(range(3, 37, 3))
        for y in lines:
            add_frames(kit, np.arange(0, 31, 5) + y / 2, [y], lambda storey: 2 - storey / 12)
        factor = check_and_count_fronts(kit)
        counts.append((factor.substructures, factor.condensed))
    (alone, condensed), together = counts
    assert together == (4 * alone, condensed)


def test_a_wide_building_is_cut_into_parts():
    kit = Kit(range(3, 16, 3))
    add_frames(kit, range(0, 61, 5), range(0, 61, 6))
    factor = check_and_count_fronts(kit)
    assert factor.substructures > 10


@pytest.mark.parametrize(("serial_front", "smallest", "extra_retained"), [(0, 48, 400), (1e9, 1, 400), (1e9, 1e9, -1)])
def test_the_grouping_changes_nothing(monkeypatch, serial_front, smallest, extra_retained):
    kit = random_building(1)
    cases, masses = [*gravity_and_wind(kit, 1), anything(kit, 1)], Masses([(100, 4000)] * len(kit.floors))
    usual = solve(kit.structure(), cases, [[1, 1, 1]], masses=masses, member_curvature=False, tolerance=1e-10)
    monkeypatch.setattr(ordering, "MAX_SERIAL_FRONT_DOFS", serial_front)
    monkeypatch.setattr(ordering, "MIN_SUPERNODE_DOFS", smallest)
    monkeypatch.setattr(factorized, "MAX_EXTRA_RETAINED_DOFS", extra_retained)
    other = solve(kit.structure(), cases, [[1, 1, 1]], masses=masses, member_curvature=False, tolerance=1e-10)
    one, two = usual.combinations[0], other.combinations[0]
    assert deviation(two.second_order.bar_forces, one.second_order.bar_forces) < 1e-8
    assert (two.buckling.factor, other.modes[0].period) == approx((one.buckling.factor, usual.modes[0].period))
