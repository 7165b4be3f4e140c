"""Seeded mutations of whole models: each gives a result or a refusal, never another error."""

import random
import re

import pytest

from ifc2tall.common.errors import Ifc2TallError
from ifc2tall.formats.outputs import DEFAULT_FORMATS, output_contents
from ifc2tall.pipeline import run_analysis
from ifc2tall.read.job.job_file import read_job
from ifc2tall.resources import resource_dir
from ifc2tall.timing import Stages
from read.ifc.test_forms import IFC4_XML

SAMPLE = (resource_dir("samples") / "frame.ifc").read_text(encoding="ascii")
STEP_TOKENS = r"#\d+|-?\d+\.\d*(?:E-?\d+)?|'[^']*'|\$|IFC\w+|\.[A-Z]+\."
STEP_ODDITIES = ["$", "*", "()", "0.", "-1.", "1.E300", "1.E-300", "1.E6", "7", "'x'", ".T.", "(1.,2.)", ""]
XML_TOKENS = r'"[^"]*"|</?[\w:]+|/?>'
XML_ODDITIES = ['""', '"0"', '"-1"', '"1e999"', '"nan"', '"1 2"', '"x"', "<a", "/>", "&b;", ""]


def mutated(text, tokens, oddities, seed):
    """A few tokens are replaced, each by another of the text or by an odd one."""
    chance, found = random.Random(seed), list(re.finditer(tokens, text))
    for token in sorted(chance.sample(found, chance.randint(1, 3)), key=lambda token: -token.start()):
        similar = [other[0] for other in found if other[0][0] == token[0][0]]
        text = text[: token.start()] + chance.choice(chance.choice([similar, oddities])) + text[token.end() :]
    return text.encode()


def outcome(data):
    """Return whether a file gives all its outputs, or a refusal that names it."""
    try:
        run = run_analysis(data, "mutant.ifc", read_job(None), Stages())
    except Ifc2TallError as error:
        return "mutant.ifc" in str(error)
    return all(content for _, content in output_contents(run, DEFAULT_FORMATS, full=False))


@pytest.mark.parametrize("seed", range(30))
def test_a_mutated_sample(seed):
    assert outcome(mutated(SAMPLE, STEP_TOKENS, STEP_ODDITIES, seed))


def test_mutated_ifcxml():
    assert all(outcome(mutated(IFC4_XML, XML_TOKENS, XML_ODDITIES, seed)) for seed in range(200))
