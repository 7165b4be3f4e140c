"""The audit on its own: sound models are broken at random after their idealization."""

import pytest

from builders.breaks import BUILDINGS, large_breaks, sound_model


def test_a_few_large_breaks_are_all_caught():
    large = large_breaks(range(25), buildings=4)
    assert len(large) >= 4
    assert [outcome for outcome in large if not outcome.is_caught] == []


@pytest.mark.exhaustive
def test_no_sound_model_has_a_failed_finding():
    assert [seed for seed in range(BUILDINGS) if sound_model(seed)[2].warnings] == []


@pytest.mark.exhaustive
def test_95_percent_of_the_breaks_that_move_a_period_by_a_tenth_are_caught():
    large = large_breaks(range(400))
    assert len(large) > 80
    assert sum(outcome.is_caught for outcome in large) >= 0.95 * len(large)
