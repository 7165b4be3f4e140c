"""The summary keeps to one screen, and hides no doubt and no failure."""

from dataclasses import replace
from io import StringIO
from pathlib import Path

import pytest
from rich.console import Console

from builders.small_buildings import analysed, frame
from ifc2tall.cli.summary.digest import make_digest
from ifc2tall.cli.summary.fit_screen import first_sentence
from ifc2tall.cli.summary.text import summary
from ifc2tall.common.notes import Notice

JOB = {
    "code": "NBR",
    "use": "office",
    "wind": {"speed": "50 m/s", "category": "I", "drag": 2.0},
    "earthquake": {"spectrum": [["0 s", "0.3 g"], ["4 s", "0.1 g"]]},
}
BUILDING = frame(levels=(5.0, 8.0, 11.0, 14.0, 17.0, 20.0)).building()
FILES = [Path(f"out/tower.{ending}") for ending in ("results.json", "results.ifc", "report.html")]


@pytest.fixture(scope="module")
def found():
    plain = make_digest(analysed(BUILDING, JOB))
    long_names = tuple(replace(check, storey="结 3e Verdiepingsvloer, bovenkant") for check in plain.checks)
    return replace(plain, checks=long_names)


def printed(found):
    console = Console(file=StringIO(), width=80)
    console.print(summary("tower.ifc", found, FILES))
    return console.file.getvalue()


@pytest.mark.parametrize("doubts", [0, 1, 3])
def test_many_long_warnings_fit_one_screen(found, doubts):
    remedy = " Then do something about it, in many words." * 4
    notices = [Notice(f"repair-{n}", f"Repair {n} was made {'here and there, ' * 9}.{remedy}") for n in range(12)]
    notices += [
        Notice("unsound", f"Doubt number {n} is raised {'again ' * 12}.{remedy}", doubt=True) for n in range(doubts)
    ]
    text = printed(replace(found, warnings=(*notices, *found.warnings)))
    assert len(text.splitlines()) <= 30
    assert all(f"Doubt number {n} is raised" in text for n in range(doubts))
    assert text.count("FAILS") == sum(not check.passed for check in found.checks) > 0
    assert doubts or "The static method" in text


def test_doubts_are_all_shown_even_past_one_screen(found):
    doubts = tuple(Notice("unsound", f"Doubt number {n}.", doubt=True) for n in range(40))
    text = printed(replace(found, warnings=doubts))
    assert all(notice.message in text for notice in doubts)


@pytest.mark.parametrize("name", ["03. Roof", "(Pav. Tipo)", '"Lvl. Two"'])
def test_a_point_in_a_name_ends_no_sentence(name):
    assert first_sentence(f"No slab on {name} was found. Add one.") == f"No slab on {name} was found."


def test_a_verdict_without_lateral_load_says_so():
    assert "No sway was checked" in printed(make_digest(analysed(BUILDING, {"cases": {"G": {"self_weight": True}}})))
