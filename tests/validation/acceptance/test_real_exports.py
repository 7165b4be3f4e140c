"""Every real export, with no job: it runs to plausible results or is refused, as its manifest expects."""

import json
import math

import pytest

from builders.paths import SHARED
from ifc2tall.analysis import analyse_building
from ifc2tall.common.errors import Ifc2TallError, InputError
from ifc2tall.common.notes import Fate, Notes
from ifc2tall.formats.outputs import DEFAULT_FORMATS, output_contents
from ifc2tall.idealize import idealize
from ifc2tall.idealize.shapes import bulk
from ifc2tall.model.results.key_figures import vertical_load
from ifc2tall.pipeline import run_analysis
from ifc2tall.read.job.job_file import read_job
from ifc2tall.timing import Stages

MANIFEST = SHARED / "real" / "manifest.json"
FILES = json.loads(MANIFEST.read_text(encoding="utf-8")) if MANIFEST.exists() else []
UNIT_WEIGHT = 10e3
# What these files leave open, or get wrong. Any other doubt is a false one.
DOUBTS = {
    "bonsai-rc-frame-duplex.ifc": {"walls-may-bear"},  # walls flagged as bearing, flush with slight columns
    "revit-rc-frame-9-floors.ifc": {"walls-may-bear"},  # walls of no named material, flagged as bearing, in a frame
    "revit-steel-frame-core-3-floors.ifc": {"unknown-material"},  # of the core
    "revit-walls-bimcollab-str.ifczip": {"audit-bar-stress"},  # masonry spans where no lintel is drawn
    "revit-walls-box-4-floors.ifc": {"unknown-material"},  # of all walls
    "revit-walls-schependomlaan.ifc": {"steel-joints"},
}


def exports(expect):
    return pytest.mark.parametrize("name", [entry["file"] for entry in FILES if entry["expect"] == expect] or ["none"])


def run(shared, name):
    return run_analysis(shared / "real" / name, None, read_job(None), Stages())


@pytest.mark.exhaustive
@exports("analyse")
def test_a_building_runs_to_plausible_results(shared, name):
    found = run(shared, name)
    analysis, building = found.analysis, found.analysis.building
    assert max(combination.second_order.residual for combination in analysis.combinations) < 1e-8
    # From squat buildings of walls to bare slender frames.
    height = building.floors[-1].elevation - min(building.joints[s.joint].at[2] for s in building.supports)
    assert height / 200 < analysis.modes[0].period < height / 10
    levels = next(entry["floor_levels_m"] for entry in FILES if entry["file"] == name)
    assert all(min(abs(floor.elevation - level) for level in levels) < 0.5 for floor in building.floors)
    assert all(element.reason or element.fate is Fate.STRUCTURE for element in building.elements)
    assert all(content for _, content in output_contents(found, DEFAULT_FORMATS, full=False))
    if found.physical:
        assert {warning.code for warning in analysis.warnings if warning.doubt} == DOUBTS.get(name, set())
        assert self_weight_over_solids(found.physical) == pytest.approx(1, abs=0.06)


def self_weight_over_solids(physical):
    """With one unit weight for all materials, the weight on the supports measures the volume that was used."""
    names = {layer.material.name for element in physical.elements for layer in element.layers} - {""}
    materials = {name: {"unit_weight": f"{UNIT_WEIGHT} N/m^3"} for name in (*names, "concrete", "steel")}
    job = read_job({"materials": materials, "cases": {"G": {"self_weight": True}}, "analysis": {"p_delta": False}})
    building = idealize(physical, job, Notes())
    used = {element.guid for element in building.elements if element.fate is not Fate.IGNORED}
    volume = math.fsum(bulk(element).volume for element in physical.elements if element.guid in used)
    (combination,) = analyse_building(building, job, Notes()).combinations
    return vertical_load(combination.first_order) / (UNIT_WEIGHT * volume)


@exports("refuse")
def test_what_is_no_building_is_refused_with_what_it_holds(shared, name):
    with pytest.raises(InputError, match=f"{name}.*(It holds|it is XML)"):
        run(shared, name)


@pytest.mark.exhaustive
@exports("either")
def test_a_doubtful_file_runs_or_is_refused_by_name(shared, name):
    try:
        found = run(shared, name)
    except Ifc2TallError as error:
        assert str(error).startswith(name)
    else:
        assert max(combination.first_order.residual for combination in found.analysis.combinations) < 1e-8
        assert all(content for _, content in output_contents(found, DEFAULT_FORMATS, full=False))
