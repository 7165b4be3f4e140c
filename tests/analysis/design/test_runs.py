"""The job's table, the choice of combinations, and the design in the JSON and IFC files."""

import json
from dataclasses import replace

import ifcopenshell
import ifcopenshell.guid
import ifcopenshell.validate
import jsonschema
import pytest
from ifcopenshell.util.element import get_pset
from pytest import approx

import ifc2tall
from builders.design_kit import C25, GUIDE, PIVOT, Rig, beam
from builders.small_buildings import Sketch, frame, moved
from ifc2tall.analysis import analyse_building
from ifc2tall.analysis.design import design_members
from ifc2tall.common.notes import Notes
from ifc2tall.model.building import Role
from ifc2tall.model.results.design import Status
from ifc2tall.model.sections import rectangle
from ifc2tall.read import open_ifc
from ifc2tall.read.job.job_file import read_job
from ifc2tall.resources import resource_dir
from ifc2tall.write import add_results, results_ifc

CASES = {"G": {"self_weight": True, "floor_load": "3 kPa"}, "X": {"storey_force": {"fx": "30 kN"}}}
JOB = {"cases": CASES, "combinations": {"U1": {"G": 1.4}, "U2": {"G": 1.4, "X": 1.4}}, "design": {"fck": "30 MPa"}}
BUILDING = frame(levels=(3.0, 6.0)).building()


def analysed(job, building=BUILDING):
    """Return the analysis of a building under a job that is given as a dict."""
    return analyse_building(building, read_job(job), Notes())


def codes(analysis):
    """Return the codes of an analysis's warnings."""
    return {warning.code for warning in analysis.warnings}


def test_design_is_off_without_its_table():
    assert analysed({"cases": CASES}).design is None


@pytest.mark.parametrize("job", [{}, {"cases": CASES}])
def test_unfactored_default_combinations_are_refused(job):
    with pytest.raises(ifc2tall.InputError, match="needs ultimate combinations"):
        analysed(job | {"design": {}})


def test_the_job_may_name_the_combinations():
    assert analysed(JOB | {"design": {"combinations": ["U1"]}}).design.combinations == ("U1",)
    with pytest.raises(ifc2tall.InputError, match=r"names U3.*Choose from U1 and U2"):
        analysed(JOB | {"design": {"combinations": ["U3"]}})


def test_of_generated_combinations_only_the_ultimate_ones_are_used():
    wind = {"speed": "35 m/s", "category": "IV", "drag": 1.3}
    analysis = analysed({"code": "NBR", "use": "office", "wind": wind, "design": {}})
    factored = tuple(c.name for c in analysis.combinations if max(map(abs, c.factors.values())) > 1)
    assert analysis.design.combinations == factored
    assert len(factored) < len(analysis.combinations)


def test_service_combinations_are_left_out_and_a_spectrum_is_not_passed():
    analysis = analysed(JOB)
    first, second = analysis.combinations
    combinations = (
        replace(first, limit_state="ultimate", spectral=first.first_order),
        replace(second, limit_state="service"),
    )
    design = design_members(replace(analysis, combinations=combinations), read_job(JOB), Notes())
    assert design.combinations == ("U1",)
    assert all(member.status is Status.INCOMPLETE and "spectrum" in member.reason for member in design.members)


def test_combinations_without_load_factors_cast_doubt():
    assert "design-unfactored" not in codes(analysed(JOB))
    assert "design-unfactored" in codes(analysed(JOB | {"combinations": {"S": {"G": 1.0, "X": 0.3}}}))


def test_an_unknown_strength_is_the_weakest_class_unless_the_job_gives_one():
    unknown = beam(20e3, material=replace(C25, strength=None))
    weakest = beam(20e3, material=replace(C25, strength=20e6)).members()[0].required_area
    assert "design-fck-unknown" in codes(unknown.analysis())
    assert unknown.members()[0].required_area == weakest
    given = unknown.analysis(design={"fck": "25 MPa"})
    assert "design-fck-unknown" not in codes(given)
    assert (
        given.design.members[0].required_area == beam(20e3).members(design={"fck": "50 MPa"})[0].required_area < weakest
    )


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("fck", 30),
        ("fck", "15 MPa"),
        ("cover", "3 m"),
        ("bar_diameters", []),
        ("code", "ACI 318"),
        ("max_column_steel", 4),
    ],
)
def test_a_bad_key_is_named(key, value):
    with pytest.raises(ifc2tall.InputError, match=f"design.{key}"):
        read_job({"design": {key: value}})


def test_the_same_design_after_a_turn_and_a_shift():
    job = JOB | {"combinations": {"U": {"G": 1.4}}}
    here, there = (analysed(job, building).design for building in (BUILDING, moved(BUILDING, 0.7, (300, -80))))
    assert [str(member.cage) for member in there.members] == [str(member.cage) for member in here.members]
    assert [m.utilization for m in there.members] == approx([m.utilization for m in here.members], rel=0.01)


def test_a_building_of_walls_alone_has_nothing_to_design():
    sketch = Sketch(BUILDING.floors[0].outline)
    for first, second in (((0, 0), (6, 0)), ((6, 0), (6, 4)), ((6, 4), (0, 4)), ((0, 4), (0, 0))):
        sketch.wall(first, second)
    design = analysed(JOB, sketch.building()).design
    assert (design.count(Status.NOT_DESIGNED), design.steel_mass) == (4, 0)


def test_the_sample_office_has_an_entry_for_each_member():
    document = ifc2tall.analyse(resource_dir("samples") / "office.ifc", JOB).to_dict()
    schema = json.loads((resource_dir("schemas") / "results.schema.json").read_text(encoding="utf-8"))
    entries = document["design"]
    jsonschema.validate(entries, {"$defs": schema["$defs"], **schema["properties"]["design"]})
    assert [entry["guids"] for entry in entries] == [member["guids"] for member in document["members"]]
    for entry, member in zip(entries, document["members"], strict=True):
        assert (entry["status"] == "passed") == (entry["reason"] is None)
        assert (entry["status"] == "not_designed") == (entry["role"] in ("wall", "core", "slab_strip"))
        if entry["role"] == "column":
            assert entry["column"]["compression"] <= -member["envelope"]["n"]["min"] * 1.00001
            assert entry["status"] == "passed"
            assert entry["required_area"] <= entry["steel_area"]


GUIDS = [ifcopenshell.guid.compress(digit * 32) for digit in "abc"]


def host(schema):
    """Return an IFC file with a column, a beam and a steel beam, whose areas are in mm²."""
    typed = "" if schema == "IFC2X3" else ",$"
    elements = "".join(
        f"#{20 + n}={name}('{guid}',#5,$,$,$,$,$,${typed});\n"
        for n, (name, guid) in enumerate(zip(("IFCCOLUMN", "IFCBEAM", "IFCBEAM"), GUIDS, strict=True))
    )
    return f"""ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('{schema}'));ENDSEC;DATA;
#1=IFCPERSON($,'Nobody',$,$,$,$,$,$);#2=IFCORGANIZATION($,'None',$,$,$);#3=IFCPERSONANDORGANIZATION(#1,#2,$);
#4=IFCAPPLICATION(#2,'1','Modeller','modeller');#5=IFCOWNERHISTORY(#3,#4,$,.NOCHANGE.,$,$,$,0);
#6=IFCCARTESIANPOINT((0.,0.,0.));#7=IFCAXIS2PLACEMENT3D(#6,$,$);
#8=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#7,$);
#9=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);#10=IFCSIUNIT(*,.AREAUNIT.,.MILLI.,.SQUARE_METRE.);
#11=IFCUNITASSIGNMENT((#9,#10));#12=IFCPROJECT('{"0" * 22}',#5,'P',$,$,$,$,(#8),#11);
{elements}ENDSEC;END-ISO-10303-21;""".encode()


def source(text):
    """Open the text of an IFC file."""
    return open_ifc(text, "host.ifc", Notes())


@pytest.fixture(scope="module")
def analysis():
    """Return the design of the host's elements. The column is two bars, of which the lower is too weak."""
    rig = Rig().hold((0, 0, 0), PIVOT).hold((0, 0, 3), GUIDE).hold((0, 0, 6), GUIDE)
    for z in (0, 3):
        rig.bar((0, 0, z), (0, 0, z + 3), rectangle(0.3, 0.3), Role.COLUMN, guids=(GUIDS[0],))
    rig.push((0, 0, 3), fz=-3000e3).push((0, 0, 6), fz=-100e3)
    for y, guid, kind in ((2, GUIDS[1], "concrete"), (4, GUIDS[2], "steel")):
        rig.bar((0, y, 0), (6, y, 0), rectangle(0.2, 0.5), load=20e3, guids=(guid,), material=replace(C25, kind=kind))
        rig.hold((0, y, 0)).hold((6, y, 0))
    return rig.analysis()


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3_ADD2"])
def test_each_element_has_its_worst_member_in_a_valid_file(analysis, schema):
    file = ifcopenshell.file.from_string(results_ifc(analysis, source(host(schema))).decode("ascii"))
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(file, log, express_rules=schema == "IFC2X3")  # the later rules are slow to load
    assert log.statements == []
    column, girder, steel = (get_pset(file.by_guid(guid), "ifc2tall_Design") for guid in GUIDS)
    lower, upper, *_ = analysis.design.members
    assert (column["Status"], girder["Status"], steel["Status"]) == ("failed", "passed", "not_designed")
    assert column["Utilization"] == approx(lower.utilization, abs=1e-4)
    assert column["Bars"] == str(lower.cage)
    assert column["SteelArea"] == approx(1e6 * lower.steel_area)
    assert column["SteelMass"] == approx(lower.steel_mass + upper.steel_mass, abs=0.05)
    assert girder["Bars"].count("Ø") == 9
    assert "Utilization" not in steel
    assert "concrete" in steel["Reason"]


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
def test_a_later_run_replaces_the_property_sets(analysis, schema):
    once = results_ifc(analysis, source(host(schema)))
    assert results_ifc(analysis, source(once)) == once
    assert b"ifc2tall_Design" not in results_ifc(replace(analysis, design=None), source(once))
    opened = source(once)
    add_results(analysis, opened)
    assert [found.Name for found in opened.file.by_type("IfcPropertySet")].count("ifc2tall_Design") == 3


def test_an_fck_that_the_model_overrules_is_warned_of():
    found = (beam(20e3).analysis(design={"fck": fck}) for fck in ("25 MPa", "40 MPa"))
    assert ["unused-job-key" in codes(analysis) for analysis in found] == [False, True]


def test_design_for_the_loads_of_another_code_is_warned_of():
    found = (beam(20e3).analysis(code=code, use="office", combinations={"U": {"D": 1.4}}) for code in ("NBR", "EN"))
    assert ["design-other-code" in codes(analysis) for analysis in found] == [False, True]
