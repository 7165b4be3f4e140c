"""Seeded mutations of the samples: each gives a result or a refusal, and never a fault of our own."""

import copy
import random

import pytest
from lxml import etree

from builders.xml_kit import EVERYTHING, SAMPLES
from ifc2tall import Ifc2TallError
from ifc2tall.job import Job
from ifc2tall.pipeline import run_analysis
from ifc2tall.timing import Stages
from ifc2tall.write import results_ifc, results_json

ORIGINALS = [EVERYTHING, EVERYTHING, EVERYTHING, *sorted(SAMPLES.glob("*.xml"))]
ODD = [
    "",
    " ",
    "0",
    "-1",
    "1e308 m",
    "nan",
    "0 0",
    "0 0 0",
    "1,5 m",
    "top",
    "none",
    "free",
    "9" * 30,
    "A1@9",
    "٣",
    "é<&",
]
NUMBERS = ["0", "1", "-1", "2", "0.001", "1e-9", "1e4", "1e12", "400"]


def mutated(seed):
    """Return a sample with a few bytes, attributes or elements changed."""
    chance = random.Random(seed)
    data = chance.choice(ORIGINALS).read_bytes()
    if chance.random() < 0.15:
        start = chance.randrange(len(data))
        return data[:start] + chance.randbytes(chance.randrange(3)) + data[start + chance.choice([0, 1, 9, 9999]) :]
    elements = list(etree.fromstring(data).iter(etree.Element))
    for _ in range(chance.choice([1, 1, 2])):
        _mutate(chance.choice(elements[1:]), elements, chance)
    return etree.tostring(elements[0])


def _mutate(element, elements, chance):
    """Change one attribute of an element, or copy or remove the element."""
    key, how = chance.choice(list(element.attrib) or ["id"]), chance.randrange(10)
    words = element.get(key, "").split() or [""]
    if how == 0:
        element.attrib.pop(key, None)
    elif how == 1:
        element.set(key, chance.choice(ODD))
    elif how in (2, 3):
        element.set(key, chance.choice([other.get(key, "") for other in elements if key in other.attrib] or ODD))
    elif how in (4, 5, 6):
        words[chance.randrange(max(len(words) - 1, 1))] = chance.choice(NUMBERS + words[:-1])
        element.set(key, " ".join(words))
    elif how == 7:
        element.attrib.update(chance.choice([other for other in elements if other.tag == element.tag]).attrib)
    elif how == 8:
        chance.choice([elements[0], *elements[0].iter("plan", "case")]).append(copy.deepcopy(element))
    elif element.getparent() is not None:
        element.getparent().remove(element)


@pytest.mark.parametrize("seed", range(80))
def test_a_mutated_model_is_run_or_refused(seed):
    try:
        run = run_analysis(mutated(seed), "m.xml", Job(), Stages())
    except Ifc2TallError as refusal:
        assert "m.xml" in str(refusal)
    else:
        assert results_json(run.analysis) and results_ifc(run.analysis, run.source)
