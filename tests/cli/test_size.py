"""`ifc2tall size`, and the examples in `ifc2tall validate`."""

import math
import random
import re
import tomllib
from contextlib import suppress

import pytest
from pytest import approx

from builders.paths import ROOT
from ifc2tall.analysis.continuum.estimate import estimate_building
from ifc2tall.cli.size import size_building
from ifc2tall.common.errors import InputError, UnstableError
from ifc2tall.job.estimate import Sizing
from ifc2tall.resources import resource_dir
from ifc2tall.validation.laier_examples import TOLERANCE, laier_figures

HEAD = """storeys = 20
storey_height = "3 m"
plan = ["20 m", "10 m"]
floor_weight = "10 kPa"
wind = "1 kPa"
"""
CORE = """[cores.A]
at = ["10 m", "5 m"]
direction = "0 deg"
bending = ["2e8 kN*m^2", "1e8 kN*m^2"]
torsion = "1e8 kN*m^2"
"""
WALL = '[walls.A]\nat = ["0 m", "0 m"]\ndirection = "0 deg"\nlength = "5 m"\nthickness = "20 cm"\n'


def test_one_core_is_a_cantilever():
    found = estimate_building(Sizing.model_validate(tomllib.loads(HEAD + CORE)), "a.toml")
    assert [wind.first_order for wind in found.winds] == approx([10e3 * 60**4 / 8 / 2e11, 20e3 * 60**4 / 8 / 1e11])
    # Each floor stands for half a storey over and under it, so the column is that much taller.
    assert found.critical_load_factor == approx(7.837 * 1e11 / 61.5**3 / (2e6 / 3), rel=2e-3)
    assert found.periods[0] == approx(1.787 * 61.5**2 * math.sqrt(2e6 / 9.81 / 3 / 1e11), rel=2e-3)


def test_the_file_that_it_prints_gives_what_the_manual_shows(tmp_path, capfdbinary):
    size_building(None)
    (tmp_path / "a.toml").write_bytes(capfdbinary.readouterr().out)
    assert (tmp_path / "a.toml").read_bytes() == (resource_dir("samples") / "sizing.toml").read_bytes()
    size_building(tmp_path / "a.toml")
    page = (ROOT / "docs" / "continuum.md").read_text(encoding="utf-8")
    assert capfdbinary.readouterr().out.decode() == re.search(r"```text\n(Height.*?)```", page, re.DOTALL)[1]


@pytest.mark.parametrize(
    ("text", "error", "words"),
    [
        (HEAD, InputError, "nothing braces"),
        (HEAD + WALL, InputError, "need a modulus"),
        (HEAD + 'modulus = "25 MPa"\n' + WALL, InputError, "check its sign and its unit"),
        (HEAD.replace("20\n", "3\n") + CORE, InputError, "storeys = 3"),
        (HEAD.replace('wind = "1 kPa"\n', "") + CORE, InputError, "wind"),
        (HEAD + CORE.replace("2e8 kN*m^2", "2e8 kN"), InputError, "cores.A.bending"),
        (HEAD + CORE.replace("torsion", "torson"), InputError, "torsion"),
        (HEAD + 'modulus = "25 GPa"\n' + WALL, UnstableError, "mechanism"),
        (HEAD + CORE.replace("e8", "e6"), UnstableError, "critical load factor is 0.0"),
    ],
)
def test_a_file_that_cannot_be_used(text, error, words, tmp_path):
    (tmp_path / "a.toml").write_text(text, encoding="utf-8")
    with pytest.raises(error, match=rf"(?s)a\.toml.*{words}"):
        size_building(tmp_path / "a.toml")


def test_the_validated_examples():
    figures = laier_figures()
    assert [figure.result for figure in figures] == approx([figure.reference for figure in figures], rel=TOLERANCE)


def test_a_mutated_file_is_sized_or_refused(tmp_path, capsys):
    text, path = (
        re.sub("#.*", "", (resource_dir("samples") / "sizing.toml").read_text(encoding="utf-8")),
        tmp_path / "a.toml",
    )
    chance, numbers = random.Random(3), list(re.finditer(r'(?<=[ "])\d[\d.e]*', text))
    for number in chance.sample(numbers, 20):
        odd = chance.choice(["0", "-1", "0.001", "2", "400", "1e12"])
        path.write_text(text[: number.start()] + odd + text[number.end() :], encoding="utf-8")
        with suppress(InputError, UnstableError):
            size_building(path)
    printed = capsys.readouterr().out
    assert "Periods" in printed
    assert not re.search("nan|inf", printed)
