"""`ifc2tall validate`, and the example in the manual."""

import json
import re
import shutil

import pytest

import ifc2tall.validation.samples
from builders.paths import PUBLISHED as CASE_FILES
from builders.xml_kit import SAMPLES, run
from ifc2tall.cli.validate import validate_samples

PUBLISHED = ["silva-1", "silva-3", "silva-4", "becker-1", "becker-2"]


def test_every_sample_meets_its_references(capsys):
    code, printed = validate_samples(), capsys.readouterr().out
    assert code == 0, printed
    assert all(f"{name}." in printed for name in [*PUBLISHED, "frame", "office"])


@pytest.mark.parametrize("edit", [("576000 ksf", "577000 ksf"), ('count="15"', 'count="16"'), ("</plan>", "")])
def test_a_miss_exits_with_1(tmp_path, monkeypatch, capsys, edit):
    shutil.copy(SAMPLES / "becker-1.reference.json", tmp_path)
    (tmp_path / "becker-1.xml").write_text((SAMPLES / "becker-1.xml").read_text("utf-8").replace(*edit), "utf-8")
    monkeypatch.setattr(ifc2tall.validation.samples, "resource_dir", lambda folder: tmp_path)
    assert validate_samples() == 1
    assert "MISSED in becker-1.xml" in capsys.readouterr().out


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_references_hold_every_printed_table_with_its_tolerance(name):
    case = json.loads((CASE_FILES / f"{name}.json").read_text("utf-8"))
    runs = json.loads((SAMPLES / f"{name}.reference.json").read_text("utf-8"))["runs"]
    ours = [(r["values"], r["tolerance_percent"]) for run in runs for s in run["series"] for r in s["references"]]
    for key, values in case["printed"].items():
        assert "defect" in key or (values, case["tolerance"]["against_printed_percent"][key]) in ours


def test_the_manuals_example_runs():
    page = (SAMPLES.parent / "docs" / "model-xml.md").read_text("utf-8")
    analysis = run(re.search(r"```xml\n(<building.*?)```", page, re.DOTALL)[1].encode(), None)
    assert analysis.combinations and not analysis.warnings
