"""What the page holds, read without a browser. Expected values are closed forms and statics."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from builders.report_kit import PUSHED, Report, cantilevers, run_of
from builders.small_buildings import SQUARE, Sketch, frame, moved
from ifc2tall.common.notes import Notice
from ifc2tall.model.building import Floor, Role
from ifc2tall.model.results.audit import Transfer
from ifc2tall.model.results.checks import Check
from ifc2tall.model.results.key_figures import largest_sway
from ifc2tall.model.source.physical import Element, Mesh, PhysicalModel
from ifc2tall.write.html import choice, solids
from ifc2tall.write.html.choice import ranked_sways
from ifc2tall.write.html.markup import tag

NAN = math.nan
BENDING = PUSHED | {"model": {"shear_deformation": False}}


@pytest.fixture(scope="module")
def pushed():
    return run_of(cantilevers().building(), BENDING)


def changed(run, **fields):
    return replace(run, analysis=replace(run.analysis, **fields))


def test_sway_and_drift_of_cantilevers(pushed):
    stiffness = 4 * 30e9 * SQUARE.inertia_y
    lower, upper = (1e4 * 27 * factor / stiffness for factor in (1 / 3 + 5 / 6, 5 / 6 + 8 / 3))
    report = Report(pushed)
    chart, curves = report.chart("Sway")
    np.testing.assert_allclose(chart["levels"], [0, 3, 6, NAN])
    np.testing.assert_allclose(curves["First order"], [0, lower, upper, NAN], rtol=1e-5)
    drifts = report.chart("Storey drift")[1]["Second order"]
    np.testing.assert_allclose(drifts[:4], np.repeat([lower / 3, (upper - lower) / 3], 2), rtol=1e-5)
    shape = report.data["shapes"][0]
    assert shape["joints"].max() * shape["step"] == pytest.approx(upper, rel=1e-4)


@pytest.mark.parametrize(("fx", "fy", "note"), [(10, 0, "along x"), (0, -10, "along −y"), (-6, 8, "at 127° from x")])
def test_shear_and_overturning_follow_the_load(fx, fy, note):
    job = PUSHED | {"cases": {"X": {"storey_force": {"fx": f"{fx} kN", "fy": f"{fy} kN"}}}}
    sketch = frame(levels=(3.0, 6.0))
    sketch.wall((2, 1), (4, 2))
    report = Report(run_of(sketch.building(), job))
    chart, shears = report.chart("Storey shear")
    assert chart["note"].startswith(note)
    np.testing.assert_allclose(shears["Total"][:4], [20e3, 20e3, 10e3, 10e3], rtol=1e-5)
    np.testing.assert_allclose(sum(shears.values()), 2 * shears["Total"], rtol=1e-5)
    np.testing.assert_allclose(report.chart("Overturning moment")[1]["Total"][:4], [90e3, 30e3, 30e3, 0], atol=1)


def test_each_tower_on_a_podium_has_its_own_stretch_of_curve():
    sketch = frame(xs=(0, 6, 12, 18))
    for x, y in ((x, y) for x in (0, 6, 12, 18) for y in (0, 4)):
        sketch.bar((x, y, 3), (x, y, 7), Role.COLUMN)
    building = sketch.building()
    towers = tuple(Floor(name, 7.0, shapely.box(x, 0, x + 6, 4)) for name, x in (("West", 0), ("East", 12)))
    joints = tuple(replace(j, floor=1 + (j.at[0] > 9)) if j.at[2] == 7 else j for j in building.joints)
    report = Report(run_of(replace(building, floors=building.floors + towers, joints=joints), PUSHED))
    chart, curves = report.chart("Sway")
    np.testing.assert_allclose(chart["levels"], [0, 3, 7, NAN, 3, 7, NAN])
    assert curves["First order"][4] == curves["First order"][1]


def test_load_totals_and_reactions():
    job = {"cases": {"G": {"self_weight": True}, "Q": {"floor_load": "2 kPa"}}, "combinations": {"Q": {"Q": 1.5}}}
    report = Report(run_of(frame().building(), job))
    weight = 25 * (0.16 * (4 * 3 + 20) + 0.2 * 24)
    assert [row[2] for row in report.table("Load cases")] == [f"{weight:.0f}", "48.0"]
    assert [row[2:4] for row in report.table("Reactions")] == [["18.0", "18.0"]] * 4


def test_us_customary_units_reach_tables_and_scripts():
    report = Report(run_of(cantilevers().building(), PUSHED | {"report": {"units": "US"}}))
    assert report.table("Each combination")[0][2] == "4.50"  # 20 kN in kip
    assert "19.69 ft" in report.text("verdict")
    assert report.data["units"]["force"][0] == "kip"
    assert not {"kN", "mm", "m", "MPa"} & {span.text for span in report.tree.xpath("//th/span")}


@pytest.mark.parametrize("angle", [0.0, 0.7])
def test_floors_that_are_alike_share_a_plan(angle):
    sketch = frame(levels=(3.0, 6.0, 9.0, 12.5))
    sketch.bar((0, 0, 6), (6, 4, 6))
    report = Report(run_of(moved(sketch.building(), angle, (1000, -50)), PUSHED))
    assert [plan["floors"] for plan in report.data["plans"]] == [[0, 2, 3], [1]]
    assert [len(plan["members"]) for plan in report.data["plans"]] == [8, 9]


def test_a_structure_without_floors():
    sketch = Sketch(None, ())
    for start, end in (((0, 0, 0), (0, 0, 4)), ((0, 0, 4), (5, 0, 4)), ((5, 0, 0), (5, 0, 4))):
        sketch.bar(start, end)
    report = Report(run_of(sketch.building(), {"cases": {"G": {"self_weight": True}}, "analysis": {"modes": 0}}))
    assert "no rigid floor" in report.text("plans")
    assert not report.data["charts"]


def test_the_sections_stand_in_the_order_of_trust(pushed):
    check = Check("top_sway", 0.01, 0.02, True, "clause", "X")
    order = [section.get("id") for section in Report(changed(pushed, checks=(check,))).tree.iter("section")]
    assert order == ["verdict", "model", "audit", "assumptions", "plans", "loads", "results", "checks"]


@pytest.mark.parametrize(
    ("passed", "more", "tone", "words"),
    [
        (True, {}, "passed", "Passes"),
        (False, {}, "failed", "Fails"),
        (True, {"placeholders": True}, "incomplete", "placeholders"),
        (True, {"warnings": (Notice("a", "Slight."), Notice("b", "Grave.", doubt=True))}, "failed", "Doubtful"),
    ],
)
def test_only_a_sound_result_is_green(pushed, passed, more, tone, words):
    report = Report(changed(pushed, checks=(Check("top_sway", 0.01, 0.02, passed, "clause", "X"),), **more))
    [verdict] = report.tree.find_class("verdict")
    assert tone in verdict.classes
    assert words in verdict.text_content()
    if "warnings" in more:
        assert report.text("verdict").index("Grave.") < report.text("verdict").index("Slight.")


def test_a_limit_is_drawn_only_for_the_combinations_that_it_holds_for(pushed):
    check = Check("storey_drift", 0.001, 0.002, True, "clause", "X", by_storey=(0.001, None), combinations=("X",))
    report = Report(changed(pushed, checks=(check,)))
    assert report.chart("Storey drift")[0]["limit"] == {"name": "Limit h/500", "value": 0.002}
    np.testing.assert_allclose(report.data["charts"]["check-charts"][0][0]["curves"][0]["values"][1:3], [0.001, NAN])
    other = Report(changed(pushed, checks=(replace(check, combinations=("Y",)),)))
    assert "limit" not in other.chart("Storey drift")[0]


def test_past_its_allowance_the_page_keeps_the_combinations_that_sway_most(monkeypatch):
    monkeypatch.setattr(choice, "_BUDGET_BYTES", 2500)
    job = PUSHED | {"combinations": {f"{factor}X": {"X": factor} for factor in (1.0, 4.0, 2.0, 3.0)}}
    report = Report(changed(run_of(cantilevers().building(), job), checks=()))
    assert [shape["name"] for shape in report.data["shapes"] if shape["group"] == "combination"] == ["4.0X", "3.0X"]
    assert "2 of the 4" in report.text("results")
    assert len(report.table("Each combination")) == 4


def test_past_its_allowance_the_finest_mesh_is_a_box(pushed, monkeypatch):
    monkeypatch.setattr(solids, "_MAX_TRIANGLES", 50)
    points = np.random.default_rng(1).random((300, 3))
    meshes = [Mesh(points[: 3 * size], np.arange(3 * size).reshape(-1, 3)) for size in (100, 20)]
    physical = PhysicalModel("a.ifc", (0, 0), (Element("guid", "IfcWall", "wall", "", tuple(meshes)),))
    report = Report(replace(pushed, physical=physical))
    shown = report.data["solids"]["meshes"]
    assert shown["sizes"].tolist() == [8, 12, 60, 20]
    np.testing.assert_allclose(shown["vertices"].reshape(-1, 3)[[0, 7]], [points.min(0), points.max(0)], rtol=1e-6)
    assert "as boxes" in report.text("model")


def test_the_page_refers_to_nothing_outside_itself(pushed):
    tree = Report(pushed).tree
    assert all(link.startswith(("#", "data:")) for _, _, link, _ in tree.iterlinks())
    assert tree.xpath("//meta[@http-equiv='Content-Security-Policy']/@content")[0].startswith("default-src 'none'")
    assert set(tree.xpath("//a/@href")) <= {f"#{name}" for name in tree.xpath("//@id")}


def test_the_same_input_gives_the_same_bytes(pushed):
    assert Report(run_of(cantilevers().building(), BENDING)).html == Report(pushed).html


def test_a_spectrum_counts_in_the_tables_and_in_the_members_forces():
    """One storey under a flat spectrum: the base shear is the mass times the acceleration."""
    quake = {"spectrum": [["0 s", "0.5 g"], ["9 s", "0.5 g"]], "behaviour": 1.0}
    run = run_of(cantilevers((3.0,)).building(), {"code": "EN", "use": "office", "earthquake": quake})
    shear = 0.5 * run.analysis.storeys[0].weight
    report = Report(run)
    greatest = max(float(row[2]) for row in report.table("Each combination"))
    assert greatest == pytest.approx(math.hypot(1, 0.3) * shear / 1e3, rel=0.02)  # with 30% at right angles
    assert all(float(row[4]) > 0.99 * shear / 4e3 for row in report.table("Reactions"))
    assert np.abs(report.data["forces"]["values"].reshape(-1, 6)[:, 1:3]).max() > 0.99 * shear / 4
    for combination in run.analysis.combinations:
        assert ranked_sways(run.analysis)[combination.name] == largest_sway(combination)
    spectral = {combination.name for combination in run.analysis.combinations if combination.spectral}
    assert spectral.isdisjoint(shape["name"] for shape in report.data["shapes"])


def test_names_stay_text_in_every_section():
    name = '</script><i x="{0}">&amp;%s\ud83c'
    sketch = frame(levels=(3.0, 6.0))
    sketch.wall((2, 1), (4, 1))
    building = sketch.building()
    bars = tuple(replace(b, name=name, material=replace(b.material, name=name)) for b in building.bars)
    floors = tuple(replace(floor, name=name) for floor in building.floors)
    run = run_of(replace(building, name=name, bars=bars, floors=floors), PUSHED)
    report = Report(
        changed(
            run,
            code=name,
            assumptions=(name,),
            transfers=(Transfer((name,), name, (0.0, 0.0, 3.0), 1e3),),
            unread={name: 1},
            warnings=(Notice(name, name, (name,)),),
            checks=(Check("top_sway", 0.03, 0.02, False, name, name, storey=name, remark=name),),
            combinations=(replace(run.analysis.combinations[0], name=name, factors={name: 1.0}),),
        )
    )
    assert not report.tree.xpath("//i")
    assert all(name[:-1] in report.text(section.get("id")) for section in report.tree.iter("section"))
    assert report.data["model"]["names"][0] == name


def test_markup_escapes_text_and_attributes():
    html = tag("a", "<", [tag("span", "&")], None, data_x='"', hidden=True, open=False, value=0)
    assert html == '<a data-x="&#34;" hidden value="0">&lt;<span>&amp;</span></a>'
