"""What must keep working is what the manual describes: no more and no less."""

import re
from importlib import import_module

import pytest
import typer.main

import ifc2tall
from builders.paths import ROOT
from ifc2tall.cli.commands import app

DOCS = ROOT / "docs"


def code_in(page):
    return " ".join(re.findall(r"`+([^`]+)`+", (DOCS / page).read_text(encoding="utf-8")))


@pytest.mark.parametrize(
    ("package", "page"),
    [("ifc2tall", "how-to/python.md"), ("tallsolver", "solver.md"), ("tallsolver.continuum", "continuum.md")],
)
def test_each_public_name_is_in_the_manual(package, page):
    module, words = import_module(package), set(re.findall(r"\w+", code_in(page)))
    assert [name for name in module.__all__ if name not in words or not hasattr(module, name)] == []


@pytest.mark.parametrize(
    ("package", "page"),
    [("ifc2tall", "ifc2tall.md"), ("tallsolver", "tallsolver.md"), ("tallsolver.continuum", "continuum.md")],
)
def test_the_api_pages_list_the_public_names(package, page):
    listed = re.findall(r"(?m)^::: (.*)", (DOCS / "api" / page).read_text(encoding="utf-8"))
    assert sorted(listed) == sorted(f"{package}.{name}" for name in import_module(package).__all__)


def test_the_members_of_results_are_those_of_its_table():
    page = (DOCS / "how-to" / "python.md").read_text(encoding="utf-8")
    table = page.partition("| Member | Gives |")[2].partition("\n\n")[0]
    listed = {name for cell in re.findall(r"(?m)^\| (.*?) \|", table) for name in re.findall(r"`(\w+)[`(]", cell)}
    assert {name for name in vars(ifc2tall.Results) if not name.startswith("_")} == listed


def test_each_command_and_option_is_in_the_manual():
    commands, written = typer.main.get_command(app).commands, code_in("commands.md")
    assert [name for name in commands if f"ifc2tall {name}" not in written] == []
    options = [one.opts for command in commands.values() for one in command.params if one.opts[0].startswith("-")]
    assert [names for names in options if set(names).isdisjoint(written.split())] == []
