"""Files of each released version of the formats, exactly as they were written. Never change or regenerate one."""

import json
from pathlib import Path

import ifcopenshell
import jsonschema
import pytest

import ifc2tall
from ifc2tall.resources import resource_dir

VERSIONS = pytest.mark.parametrize(
    "folder", sorted(Path(__file__).parent.glob("version-*")), ids=lambda path: path.name
)


def stored(folder):
    return json.loads((folder / "model.results.json").read_bytes())


def keys(value, place=""):
    if isinstance(value, dict):
        return {found for key, inner in value.items() for found in (f"{place}.{key}", *keys(inner, f"{place}.{key}"))}
    return {found for inner in value for found in keys(inner, place)} if isinstance(value, list) else set()


@VERSIONS
def test_the_model_and_job_still_mean_the_same(folder):
    then, now = stored(folder), ifc2tall.analyse(folder / "model.xml", folder / "cases.toml").to_dict()
    assert keys(then) <= keys(now)
    old, new = (results["combinations"]["G+X"]["second_order"] for results in (then, now))
    assert new["base"] == pytest.approx(old["base"], rel=1e-6)
    assert new["storeys"][-1] == pytest.approx(old["storeys"][-1], rel=1e-4)


@VERSIONS
def test_the_job_with_a_code_runs(folder):
    assert any(
        name.startswith("ULS") for name in ifc2tall.analyse(folder / "model.xml", folder / "code.toml").combinations
    )


@VERSIONS
def test_the_json_results_obey_the_schema(folder):
    jsonschema.validate(stored(folder), json.loads((resource_dir("schemas") / "results.schema.json").read_bytes()))


@VERSIONS
def test_the_ifc_results_are_replaced_by_a_new_run(folder, tmp_path):
    (path,) = ifc2tall.analyse(folder / "model.results.ifc", folder / "cases.toml").write(tmp_path, only="ifc")
    old, new = ifcopenshell.open(folder / "model.results.ifc"), ifcopenshell.open(path)
    assert len(new.by_type("IfcStructuralAnalysisModel")) == 1
    assert [e.GlobalId for e in new.by_type("IfcElement")] == [e.GlobalId for e in old.by_type("IfcElement")]
