"""The reference buildings and real exports that lie beside the checkout."""

import json
import runpy

import pytest

import ifc2tall

BUILDINGS = [f"{name}-{dialect}" for name in ("frame12", "core20") for dialect in ("clean", "site", "mesh")]


@pytest.mark.parametrize("name", [*BUILDINGS, "tower60-clean"])
def test_reference_building(name, shared):
    folder = shared / "buildings"
    results = ifc2tall.analyse(folder / f"{name}.ifc", folder / f"{name}.toml").to_dict()
    expected = json.loads((folder / f"{name}.expected.json").read_text(encoding="utf-8"))
    checks = runpy.run_path(str(folder / "compare.py"))["checks"](results, expected)
    assert [(figure, error, limit) for figure, error, limit in checks if not error <= limit] == []


@pytest.mark.parametrize("name", ["revit-rc-frame-9-floors", "revit-rc-frame-rebar-2-floors"])
def test_real_export_has_its_weight_and_periods(name, shared):
    folder = shared / "real" / "references"
    expected = json.loads((folder / f"{name}.expected.json").read_text(encoding="utf-8"))
    results = ifc2tall.analyse(shared / "real" / expected["file"], folder / f"{name}.toml").to_dict()
    lightest, heaviest = expected["weight"]
    assert lightest <= results["combinations"]["G"]["first_order"]["base"]["fz"] <= heaviest
    for mode, (shortest, longest) in zip(results["modes"], expected["periods"], strict=True):
        assert shortest <= mode["period"] <= longest
