"""The clutter of real exports changes no result, or else raises a doubt. Each building is judged by its clean twin."""

import numpy as np
import pytest

from builders import clutter

SEEDS = 200


@pytest.mark.parametrize("seed", range(5))
def test_a_clean_twin_stands_on_its_feet_without_a_doubt(seed):
    sample = clutter.sound_building(seed)
    analysis = clutter.analysed(sample)
    supports = analysis.arrays.points[analysis.arrays.supports]
    for place, (_, foot) in sample.columns.items():
        assert np.linalg.norm(supports - (*place, foot), axis=1).min() < 0.01
    assert supports[:, 2].max() <= sample.levels[0] + 0.01
    assert [floor.elevation for floor in analysis.building.floors] == pytest.approx(sample.levels[1:])
    assert not clutter.doubts(analysis)


@pytest.mark.parametrize("seed", range(8))
def test_clutter_gives_no_wrong_result_without_a_doubt(seed):
    faults, doubts = clutter.try_seed(seed)
    assert doubts or not faults


@pytest.mark.exhaustive
def test_nearly_all_cluttered_buildings_give_their_twins_results_and_few_raise_a_doubt():
    outcomes = {seed: clutter.try_seed(seed) for seed in range(SEEDS)}
    assert {seed: faults for seed, (faults, doubts) in outcomes.items() if faults and not doubts} == {}
    assert sum(not faults for faults, _ in outcomes.values()) >= 0.95 * SEEDS
    assert sum(bool(doubts) for _, doubts in outcomes.values()) <= 0.10 * SEEDS
