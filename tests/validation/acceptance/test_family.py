"""From IFC to results, against OpenSees, for buildings of many kinds. Each takes its turn in two dialects."""

import pytest

import ifc2tall
from samples.generator.dialects import DIALECTS
from validation.acceptance.comparison import misses
from validation.acceptance.family import FAMILY, export

LABELS = list(DIALECTS)
CASES = [
    pytest.param(name, LABELS[(turn + step) % len(LABELS)], marks=[pytest.mark.exhaustive] if step else [])
    for turn, name in enumerate(FAMILY)
    for step in (0, 2)
]


@pytest.mark.parametrize(("name", "dialect"), CASES)
def test_agrees_with_opensees(name, dialect, tmp_path):
    model, job, expected = export(name, DIALECTS[dialect], tmp_path / name)
    assert misses(ifc2tall.analyse(model, job).to_dict(), expected) == []
