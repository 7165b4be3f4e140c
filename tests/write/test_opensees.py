"""The script of `convert -o model.py`, run in OpenSees, against our own sways."""

import ast
import math
import runpy
from dataclasses import replace

import pytest

from builders.xml_kit import EI, G, case, read
from ifc2tall.analysis import analyse_building
from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Notes
from ifc2tall.formats.convert import to_opensees
from ifc2tall.model.results.key_figures import sway
from ifc2tall.pipeline import read_and_idealize
from ifc2tall.read.job.job_file import read_job
from ifc2tall.timing import Stages
from samples.generator.dialects import DIALECTS
from validation.acceptance.family import export

JOB = {"stiffness": {"beams": 0.5, "columns": 0.8, "walls": 0.7}, "analysis": {"member_curvature": False}}
PLANE = {"model": {"frames": "plane"}}
NO_SHEAR = '<settings shear_deformation="false"/>'
COLUMN = '<point id="A" at="0 0 m"/><storeys height="4 m"/><plan><column at="A" section="s"/></plan>'


def found(name, folder, job):
    model = export(name, DIALECTS["site"], folder / name)[0]
    return read_and_idealize(model, None, read_job(job), Notes(), Stages())


@pytest.mark.parametrize(
    ("name", "model", "tolerance"),
    [
        ("braced", {"steel_joints": "pinned"}, 0.002),
        ("sloping", {"supports": "pinned"}, 0.002),
        ("transfer", {"shear_deformation": False}, 0.002),
        ("short_core", {}, 0.05),
        ("coupled_windows", {}, 0.05),
    ],
)
def test_the_script_gives_our_sway(name, model, tolerance, tmp_path):
    pytest.importorskip("openseespy.opensees", reason="needs OpenSeesPy")
    building = found(name, tmp_path, JOB | {"model": model, "combinations": {"C": {"G": 1.4, "WX": 3.0}}})
    (ours,) = analyse_building(building.building, building.job, Notes()).combinations
    (script := tmp_path / "model.py").write_bytes(to_opensees(building, building.job, Notes()))
    theirs = runpy.run_path(str(script))["main"]()
    assert theirs["first", "C"][1] == pytest.approx(sway(ours.first_order), rel=tolerance)
    assert theirs["second", "C"][1] == pytest.approx(sway(ours.second_order), rel=max(tolerance, 0.01))


def test_names_stay_text(tmp_path):
    name = '\'"""\n); raise SystemExit # é混\\'
    building = found("frame", tmp_path, {"cases": {name: {"self_weight": True}}})
    building = replace(building, building=replace(building.building, name=name))
    tree = ast.parse(to_opensees(building, building.job, Notes()))
    tables = {node.targets[0].id: ast.literal_eval(node.value) for node in tree.body if isinstance(node, ast.Assign)}
    assert [tables["MODEL"], *tables["CASES"], *tables["COMBINATIONS"]] == [name] * 3


def test_what_the_script_does_not_follow_is_told():
    heat = '<case name="T" kind="variable"><temperature on="A" change="20 K"/></case>'
    rows = "".join(f'<combination name="{name}"><use case="{name}"/></combination>' for name in "AT")
    notes, model = Notes(), read(COLUMN + case('<joint_force at="A" fx="1 kN"/>') + heat + rows, PLANE)
    script = to_opensees(model, model.job, notes).decode()
    told = [warning.message for warning in notes.warnings if warning.code == "script-differs"]
    assert ['frames = "plane"' in told[0], 'leaves out "T"' in told[1]] == [True, True]
    assert all(message in script for message in told)
    with pytest.raises(InputError, match="every combination"):
        to_opensees(model := read(COLUMN + heat), model.job, notes)


def script_results(body, folder):
    pytest.importorskip("openseespy.opensees", reason="needs OpenSeesPy")
    model = read(body)
    (script := folder / "model.py").write_bytes(to_opensees(model, model.job, Notes()))
    return runpy.run_path(str(script))["main"]()


def test_a_slender_column_bows_in_the_script_too(tmp_path):
    """H·(tan u − u)/(P·μ), with u = μ·L and μ = √(P/EI)."""
    results = script_results(NO_SHEAR + COLUMN + case('<joint_force at="A" fx="10 kN" fz="-6000 kN"/>'), tmp_path)
    mu = math.sqrt(6e6 / EI)
    assert results["second", "A"][1] == pytest.approx(10e3 * (math.tan(4 * mu) - 4 * mu) / (6e6 * mu), rel=0.015)


@pytest.mark.parametrize("way", ["x", "y"])
def test_a_load_within_a_bar_that_shears(way, tmp_path):
    """P·a²·(3L − a)/(6·EI) + P·a/(G·Av), at the tip of a cantilever."""
    results = script_results(COLUMN + case(f'<point_load on="A" at="1 m" f{way}="10 kN"/>'), tmp_path)
    assert results["first", "A"][1] == pytest.approx(10e3 * (11 / (6 * EI) + 1 / (G * 0.16 * 5 / 6)), rel=1e-6)
