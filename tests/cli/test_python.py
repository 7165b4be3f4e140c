import json
import re
import tomllib

import ifcopenshell
import pint
import pytest

import ifc2tall
from builders.paths import ROOT
from ifc2tall.resources import resource_dir

DOCS = ROOT / "docs"
WEIGHT = {"cases": {"G": {"self_weight": True}}}


def example(page, language):
    return re.search(f"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)[1]


def test_results_agree_with_their_file(model):
    results = ifc2tall.analyse(model, tomllib.loads(example("job.md", "toml")))
    paths = results.write("out")
    assert [path.name for path in paths] == ["frame.results.json", "frame.results.ifc", "frame.report.html"]
    stored = json.loads(paths[0].read_bytes())
    assert stored == results.to_dict()
    assert results.periods.m_as("s") == pytest.approx([mode["period"] for mode in stored["modes"]])
    assert results.weight.m_as("kN") == pytest.approx(sum(s["weight"] for s in stored["model"]["storeys"]) / 1e3)
    assert results.critical_load_factor() == pytest.approx(stored["combinations"]["ULS"]["critical_load_factor"])
    roof = pint.Quantity(stored["combinations"]["G+W"]["first_order"]["storeys"][-1]["ux"], "m")
    assert roof <= results.sway("G+W", second_order=False) < results.sway("G+W") < results.sway()
    with pytest.raises(ifc2tall.InputError, match="ULS"):
        results.sway("SLS")


def test_an_open_file_is_changed_by_add_to_alone(model):
    file = ifcopenshell.open(model)
    before = file.to_string()
    results = ifc2tall.analyse(file, {"cases": {"Q": {"floor_load": pint.Quantity(2, "kPa")}}})
    assert file.to_string() == before
    results.add_to(file)
    assert len(file.by_type("IfcStructuralAnalysisModel")) == 1


def test_what_is_no_model_is_refused():
    with pytest.raises(ifc2tall.InputError, match="not int"):
        ifc2tall.analyse(3)


def test_results_are_written_with_the_model_that_they_are_of(model):
    file = ifcopenshell.open(model)
    results = ifc2tall.analyse(file, WEIGHT)
    before = results.write("before", only="ifc")[0].read_bytes()
    file.by_type("IfcRectangleProfileDef")[0].XDim *= 2
    assert results.write("after", only="ifc")[0].read_bytes() == before


def test_results_are_not_added_to_another_building(model):
    other = ifcopenshell.open(resource_dir("samples") / "office.ifc")
    with pytest.raises(ifc2tall.InputError, match="another model"):
        ifc2tall.analyse(model, WEIGHT).add_to(other)
    assert not other.by_type("IfcStructuralAnalysisModel")


def test_the_sway_holds_a_spectrum(model):
    shaking = {"code": "table", "spectrum": [["0 s", "2 m/s^2"], ["4 s", "2 m/s^2"]]}
    job = {"cases": {**WEIGHT["cases"], "E": {"earthquake": shaking}}, "combinations": {"E": {"E": 1.0}}}
    results = ifc2tall.analyse(model, job)
    roof = results.to_dict()["combinations"]["E"]["spectral"]["storeys"][-1]["ux"]
    assert results.sway(second_order=False).m_as("m") >= roof > 0.01
