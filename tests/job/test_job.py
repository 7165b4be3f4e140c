import json
import random
import tomllib
from types import MappingProxyType

import jsonschema
import pytest

from ifc2tall import InputError
from ifc2tall.job import Job
from ifc2tall.read.job.job_file import read_job
from ifc2tall.resources import resource_dir

TEXT = """\
version = 1
[model]
exclude = ["IfcWall"]
base_level = "-3 m"
[materials."Concreto pré-moldado"]
modulus = "30 GPa"
[analysis]
mass = { G = 1 }
[cases.G]
self_weight = true
floor_load = "3 kN/m²"
[cases.X]
storey_force = { fx = "6 tf", at = ["11 m", "3 m"] }
[combinations]
"G+X" = { G = 1.4, X = -1 }
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_a_job_reads_the_same_however_it_was_saved(tmp_path, encoding):
    (path := tmp_path / "job.toml").write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    job = read_job(path)
    assert job.cases["G"].floor_load == 3e3
    assert job.cases["X"].storey_force.fx == pytest.approx(58839.9)
    assert job.materials["Concreto pré-moldado"].modulus == 30e9
    assert job.materials["Concreto pré-moldado"].poisson is None


def test_any_mapping_is_a_job_and_may_combine_the_placeholder_cases():
    job = read_job(MappingProxyType({"combinations": MappingProxyType({"ULS": {"G": 1.35, "WX": 1.5}})}))
    assert job.combinations == {"ULS": {"G": 1.35, "WX": 1.5}}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('[cases.G]\nfloor_load = "3 m"', ['cases.G.floor_load = "3 m"', "3 kPa"]),
        ("[cases.G]\nfloor_load = 3", ["cases.G.floor_load = 3", "no unit"]),
        ('[cases.G]\nfloor_load = "3,5 kPa"', ["3,5 kPa", "point"]),
        ("[cases.G]\nfloor_load = 3 kPa", ["line 2", "in quotes"]),
        ("[cases.G]\nfloor_load = “3 kPa”", ["line 2", "straight quotes"]),
        ("[cases.G]", ["cases.G", "no load"]),
        ("[cases.W]\nwind = { speed = 35 }", ["cases.W.wind.speed = 35", "no unit"]),
        ('[cases.W]\nself_weight = true\nwind = { speed = "35 m/s" }', ["cases.W", "of its own"]),
        ('[wind]\ndirection = "90"', ["wind.direction", "no unit"]),
        ('[wind]\naltitude = "30 km"', ["wind.altitude", "6000 m"]),
        ("[earthquake]\nredundancy = 0.5", ["earthquake.redundancy", "1"]),
        ("[wind]\ndrag = [1.3]", ["wind.drag", "two directions"]),
        ('[earthquake]\nacceleration = "0.2 kg"', ["earthquake.acceleration", "0.25 g"]),
        ('[earthquake]\nspectrum = [["1 s", "1 g"], ["0 s", "1 g"]]', ["earthquake.spectrum", "longer"]),
        ("[checks]\ntop_sway = 500", ["checks.top_sway", "1/500"]),
        ('use = "hotel"', ["use", "residential"]),
        ('[cases.X]\nstorey_force = { at = ["1 m"] }', ["cases.X.storey_force.at", "x and y"]),
        ('[cases.X]\nstorey_force = { Fx = "1 kN" }', ["storey_force.Fx", "Did you mean fx?"]),
        ("[model]\nrigid_joint = true", ["model.rigid_joint", "Did you mean rigid_joints?"]),
        ("[model]\np_delta = true", ["model.p_delta", "[analysis]"]),
        ('[model]\nslab_strips = "no"', ["model.slab_strips", "true or false"]),
        ('[model]\nexclude = "IfcWall"', ["model.exclude", "list"]),
        ('[model]\nsupports = "hinged"', ["model.supports", "pinned"]),
        ('[materials."C 30"]\nmodulus = "-30 GPa"', ['materials."C 30".modulus', "sign"]),
        ("[materials.steel]\npoisson = 0.5", ["materials.steel.poisson", "less than 0.5"]),
        ("[stiffness]\nbeams = 0", ["stiffness.beams", "greater than 0"]),
        ("[stiffness]\nbeams = 0,4", ["line 2", "point"]),
        ("[stiffness]\nwalls = nan", ["stiffness.walls", "finite"]),
        ("[analysis]\nmodes = true", ["analysis.modes", "whole number"]),
        ("[analysis]\nmember_curvature = 1", ["analysis.member_curvature", '"auto"']),
        ("[cases.G]\nself_weight = true\n[analysis]\nmass = { Dead = 1 }", ["analysis.mass.Dead", "no such load case"]),
        ("[cases.G]\nself_weight = true\n[combinations]\nA = { g = 1 }", ["combinations.A.g", "Did you mean G?"]),
        ("[combinations]\nA = {}", ["combinations.A", "empty"]),
        ("[combinations]\nG+Q = { G = 1 }", ["line 2", "in quotes"]),
        ("version = 2", ["version = 2"]),
    ],
)
def test_a_fault_names_the_file_the_place_and_the_remedy(tmp_path, text, words):
    (path := tmp_path / "job.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError) as refusal:
        read_job(path)
    assert [word for word in ["job.toml", *words] if word not in str(refusal.value)] == []


def test_all_faults_are_told_at_once():
    with pytest.raises(InputError, match=r"3 faults:\n.*snap.*\n.*colour.*\n.*Z"):
        read_job(
            {"model": {"snap": 1}, "colour": 2, "cases": {"G": {"self_weight": True}}, "combinations": {"A": {"Z": 1}}}
        )


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    for path in (tmp_path / "none.toml", tmp_path):
        with pytest.raises(InputError, match="cannot be read"):
            read_job(path)


def test_a_mutated_job_is_read_or_refused(tmp_path):
    rng, path, refused = random.Random(1), tmp_path / "job.toml", 0
    for _ in range(400):
        content = bytearray(TEXT.encode())
        start, other = rng.randrange(len(content)), rng.randrange(len(content))
        content[start : start + rng.randrange(4)] = rng.choice([rng.randbytes(1), content[other : other + 6], b""])
        path.write_bytes(content)
        try:
            read_job(path)
        except InputError:
            refused += 1
    assert 200 < refused < 400


def job_schema():
    """What schemas/job.schema.json holds. Inside, a quantity's default is a float; in a file it would be a text."""
    schema = Job.model_json_schema()
    for table in schema["$defs"].values():
        for key in table["properties"].values():
            if key.get("type") == "string" and isinstance(key.get("default"), float):
                del key["default"]
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


def test_the_shipped_schema_is_the_models():
    """To renew the file, save json.dumps(job_schema(), indent=2)."""
    schema = json.loads((resource_dir("schemas") / "job.schema.json").read_text(encoding="utf-8"))
    assert schema == job_schema()
    jsonschema.validate(tomllib.loads(TEXT), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"cases": {"G": {"floor_load": 3}}}, schema)
