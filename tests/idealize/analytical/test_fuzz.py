"""Seeded mutations of an analysis model: each gives a result or a refusal, never another error."""

from functools import cache

import pytest

from builders.analysis_files import Model
from idealize.analytical.test_surface_members import table
from read.ifc.test_fuzz import STEP_ODDITIES, STEP_TOKENS, mutated, outcome


@cache
def sample():
    """Return the text of a model with every kind of member and load."""
    model = Model()
    (slab,) = table(model)
    model.line_support((0, 3, 0), (3, 3, 0))
    wall, beam = model.wall((0, 3), (3, 3), 0, 4), model.bar((0, 0, 4), (6, 0, 4))
    part = model.placed("Face", model.face([(0, 0, 4), (2, 0, 4), (2, 6, 4), (0, 6, 4)]))
    weights = model.press(slab, (0, 0, -1e3), **part), model.spread(beam, (0, 0, -1e3))
    warming = model.action(beam, "IfcStructuralLinearAction", model.file.createIfcStructuralLoadTemperature(None, 20.0))
    pushes = model.push((0, 0, 4), (1e5, 0, 0)), model.press(wall, (0, 1e3, 0)), warming
    cases = model.case(*weights, weight=(0, 0, -1), name="G"), model.case(*pushes, name="X")
    model.group("U", "LOAD_COMBINATION", [(1.4, case) for case in cases])
    return model.finished().to_string()


@pytest.mark.parametrize("seeds", [range(8), pytest.param(range(8, 400), marks=pytest.mark.exhaustive)], ids=str)
def test_a_mutated_model(seeds):
    assert [seed for seed in seeds if not outcome(mutated(sample(), STEP_TOKENS, STEP_ODDITIES, seed))] == []


@pytest.mark.parametrize("stray", ["end", "node", "corner"])
def test_a_member_with_a_point_far_away_is_left_out_and_doubted(stray):
    model, far = Model(), (1e6, 0, 4)
    table(model)
    if stray == "corner":
        model.surface([(0, 0, 4), far, (0, -3, 4)])
    elif stray == "end":
        model.bar((6, 0, 4), far)
    else:
        model.join(model.bar((6, 0, 4), (8, 0, 4), joined=(True, False)), far)
    assert "unread-member" in model.run().doubts
