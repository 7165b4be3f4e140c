import json
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import ifcopenshell
import pytest

from ifc2tall.cli.batch import task
from ifc2tall.formats.outputs import free_stems
from ifc2tall.job import Job
from ifc2tall.read.job.job_file import read_job


def written(folder="."):
    return sorted(path.name for path in Path(folder).rglob("*.results.*"))


def test_run_writes_both_files_and_a_summary_of_one_screen(model, command):
    before = model.read_bytes()
    run = command("run", model, "-o", "new földer", "--timings")
    assert run.code == 0
    assert written("new földer") == ["frame.results.ifc", "frame.results.json"]
    assert list(json.loads(run.err)) == ["read", "idealize", "solve", "write"]
    results = json.loads(Path("new földer/frame.results.json").read_bytes())
    assert f"{results['modes'][0]['period']:.2f}"[:3] in run.out
    assert "placeholders" in run.out
    assert len(run.out.splitlines()) <= 26
    assert model.read_bytes() == before


def test_a_pipe_gives_the_results_file(model, command):
    run = command("run", "-", "--json", "--only", "json", stdin=model.read_bytes())
    assert (run.code, run.err, written()) == (0, "", ["stdin.results.json"])
    assert json.loads(run.out) == json.loads(Path("stdin.results.json").read_bytes())


@pytest.mark.parametrize(
    ("arguments", "job", "code", "words"),
    [
        (["none.ifc"], "", 2, "none.ifc"),
        (["job.toml"], "version = 1", 2, "not an IFC file"),
        (["frame.ifc", "--only", "pdf"], "", 2, "json, ifc"),
        (["frame.ifc", "-o", "job.toml"], "", 2, "Cannot write"),
        (["-", "-"], "", 2, "only once"),
        (["frame.ifc"], '[cases.G]\nfloor_load = "3 m"', 2, "cases.G.floor_load"),
        (["frame.ifc"], '[cases.G]\nfloor_load = "3 MPa"', 3, "critical load factor"),
    ],
)
def test_a_refusal_writes_nothing(model, command, arguments, job, code, words):
    Path("job.toml").write_text(job, encoding="utf-8")
    run = command("run", *arguments, "--config", "job.toml")
    assert (run.code, run.out, written()) == (code, "", [])
    assert words in run.err


def test_a_fault_of_our_own_is_a_short_message(model, command, monkeypatch):
    monkeypatch.setattr(task, "run_analysis", lambda *_: 1 / 0)
    run = command("run", model)
    assert (run.code, len(run.err.splitlines())) == (2, 1)
    assert "ZeroDivisionError" in run.err


def test_a_batch_goes_past_a_bad_model_and_keeps_equal_stems_apart(model, command):
    Path("other").mkdir()
    Path("other/frame.ifc").write_bytes(model.read_bytes())
    models = ["frame.ifc", "none.ifc", "other/frame.ifc", "--only", "json"]
    in_turn, at_once = command("run", *models, "-o", "a"), command("run", *models, "-o", "b", "--jobs", 2, "--json")
    assert in_turn.code == at_once.code == 2
    assert written("a") == written("b") == ["frame-2.results.json", "frame.results.json"]
    assert re.search("none.ifc.*refused", in_turn.out)
    results = json.loads(Path("a/frame.results.json").read_bytes())
    first, second, third = map(json.loads, at_once.out.splitlines())
    assert (second, first) == (None, third)
    (sway,) = (check["value"] for check in results["checks"] if check["name"] == "top_sway")
    assert f" {1e3 * sway:.1f} " in in_turn.out
    assert first["modes"][0]["period"] == pytest.approx(results["modes"][0]["period"])


def test_no_output_takes_the_name_of_an_input(tmp_path):
    inputs = [tmp_path / name for name in ("x.ifc", "x.results.ifc", "X.ifczip", "x-2.ifc")]
    assert free_stems([path.stem for path in inputs], tmp_path, inputs) == ["x-3", "x.results", "X-4", "x-2"]


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "utf-8"])
def test_names_stay_text_on_any_console(model, command, encoding):
    Path("job.toml").write_text('[combinations]\n"[/b]:+1:\\u001b[2J é混" = { G = 1, WX = 1 }', encoding="utf-8")
    run = command("run", model, "--config", "job.toml", "--only", "json", encoding=encoding)
    assert run.code == 0
    assert "[/b]:+1:?[2J" in run.out
    assert "\x1b" not in run.out


def test_init_gives_the_defaults_and_its_comments_are_valid_keys(command):
    text = command("init").out
    assert read_job(tomllib.loads(text)).model_dump() == Job().model_dump()
    job = read_job(tomllib.loads(re.sub(r"(?m)^# (?=\[|\S+ = )", "", text)))
    assert list(job.cases) == ["G", "Q", "WX", "WY"]


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8"])
def test_init_lists_a_models_floors_and_materials(model, command, encoding):
    file, name = ifcopenshell.open(model), 'Concrete "pré" \\ 混\n'
    for material in file.by_type("IfcMaterial"):
        material.Name = name
    file.write(model)
    text = command("init", model, encoding=encoding).out
    assert file.by_type("IfcBuildingStorey")[-1].Name in text
    job = read_job(tomllib.loads(re.sub(r"(?m)^# (?=\[|\S+ = )", "", text)))
    assert name.strip() in {key.strip() for key in job.materials}


@pytest.mark.parametrize("name", ["job", "results"])
def test_schema_prints_a_json_schema(command, name):
    assert "json-schema.org" in json.loads(command("schema", name).out)["$schema"]


def test_help_loads_no_heavy_library():
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "ifc2tall", "--help"], capture_output=True, text=True, check=True
    )
    assert "run" in run.stdout
    assert not re.findall(r"\| +(numpy|pint|pydantic|ifcopenshell|shapely|rich\.console)$", run.stderr, re.MULTILINE)


def test_version(command):
    assert re.fullmatch(r"ifc2tall \d+\.\d+\S*\n", command("--version").out)


def test_a_member_that_fails_in_design_fails_the_run_everywhere(command, model):
    job = model.with_name("job.toml")
    job.write_text('[design]\n[cases.G]\nfloor_load = "30 kPa"\n[combinations]\nU = { G = 1.4 }\n')
    done = command("run", model, "--config", job, "--check", "--only", "json")
    results = json.loads(model.with_suffix(".results.json").read_bytes())
    assert all(check["passed"] for check in results["checks"])
    assert (done.code, results["verdict"]["passed"]) == (1, False)
    assert "Design fails" in results["verdict"]["text"]
