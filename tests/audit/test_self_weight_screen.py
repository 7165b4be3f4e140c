"""The screen of the solution under self-weight, the transfers, and how both reach the user."""

import json
from dataclasses import replace

import jsonschema
import pytest
import shapely

import ifc2tall
from builders.paths import ROOT
from builders.report_kit import Report, run_of
from builders.site_kit import Site
from ifc2tall.cli.summary.digest import make_digest
from ifc2tall.cli.summary.text import _audit_text
from ifc2tall.model.building import Foundation
from ifc2tall.write.json.document import results_dict

POST_WEIGHT = (0.4 * 0.4 * 3 + 4 * 4 * 0.12) * 25e3  # 60 kN
SELF_WEIGHT = {"cases": {"G": {"self_weight": True}}, "analysis": {"p_delta": False, "modes": 0}}


def run_site(site, **tables):
    return run_of(site.idealized()[0], SELF_WEIGHT | tables)


def findings(run):
    return {finding.name: finding for finding in run.analysis.audit}


def doubts(run):
    return {warning.code for warning in run.analysis.warnings if warning.doubt and warning.code.startswith("audit")}


def add_post(site, x, y, bottom):
    """A column that carries nothing but its own square of roof. Together they weigh POST_WEIGHT."""
    site.slab((x - 2, y - 2, x + 2, y + 2), bottom + 3, 0.12)
    return site.column(x, y, bottom, bottom + 3)


def post_on_floor(*, at=(3, 2.5), beams=True, thickness=0.15):
    """A storey of one bay, with such a post on its floor."""
    site = Site().storey((0, 6), (0, 5), 0, 3, beams=beams, slab=False)
    site.slab((-0.2, -0.2, 6.2, 5.2), 3, thickness)
    return site, add_post(site, *at, 3)


def with_load(site, load):
    """The run of a site whose post sends down this load, as if it carried the storeys of a tower."""
    building = site.idealized()[0]
    *slabs, roof = building.slabs
    heavy_roof = replace(roof, weight=roof.weight + load - POST_WEIGHT)
    return run_of(replace(building, slabs=(*slabs, heavy_roof)), SELF_WEIGHT)


def test_a_sound_frame_passes_and_has_no_transfer():
    run = run_site(Site().frame())
    assert len(run.analysis.audit) == 6
    assert all(finding.passed for finding in run.analysis.audit)
    assert run.analysis.transfers == ()


def test_a_transfer_has_its_greatest_load_in_any_combination():
    site, post = post_on_floor(at=(3, 0))
    (transfer,) = run_site(site, combinations={"SLS": {"G": 1.0}, "ULS": {"G": 1.35}}).analysis.transfers
    assert (transfer.guids, transfer.at) == ((post,), pytest.approx((3, 0, 3)))
    assert transfer.load == pytest.approx(1.35 * POST_WEIGHT)


def test_a_wall_on_a_beam_is_one_transfer():
    site = Site().frame()
    wall = site.wall((1, 0), (5, 0), 3, 5.5, openings=[(1.5, 2.5, 3, 5)])
    (transfer,) = run_site(site).analysis.transfers
    assert (transfer.guids, transfer.at) == ((wall,), pytest.approx((3, 0, 3), abs=0.01))


def test_a_hanger_is_no_transfer():
    site = Site().frame(levels=(0, 5))
    site.column(3, 0, 3, 5, 0.2)
    assert run_site(site).analysis.transfers == ()


@pytest.mark.parametrize("beams", [False, True])
def test_a_tower_column_punches_through_a_thin_slab(beams):
    site, post = post_on_floor(beams=beams)
    run = with_load(site, 3.6e6)
    load, depth = 3.6e6, 0.85 * 0.15
    punching = load / (4 * (0.4 + depth) * depth) / (0.66 * 40**0.5 * 1e6)
    assert findings(run)["slab_stress"].value >= 0.999 * punching > 3
    assert post in findings(run)["slab_stress"].elements
    assert "audit-slab-stress" in doubts(run)


def test_a_thick_plate_carries_the_same_column():
    site, _ = post_on_floor(beams=False, thickness=0.9)
    assert findings(with_load(site, 3.6e6))["slab_stress"].passed


def test_a_tower_column_breaks_an_edge_beam():
    site, post = post_on_floor(at=(3, 0))
    run = with_load(site, 2e6)  # at least P·L/8 = 1.5 MN·m, on 300 × 500 mm
    assert "audit-bar-stress" in doubts(run)
    assert post in findings(run)["bar_stress"].elements


@pytest.mark.parametrize(("ratio", "passed", "doubt"), [(0.8, True, False), (1.2, False, False), (2.0, False, True)])
def test_a_column_is_screened_against_its_strength(ratio, passed, doubt):
    site = Site()
    lone = add_post(site, 0, 0, 0)
    run = with_load(site, ratio * 40e6 * 0.4 * 0.4)
    finding = findings(run)["bar_stress"]
    assert (finding.value, finding.passed) == (pytest.approx(ratio), passed)
    assert finding.elements == (() if passed else (lone,))
    assert ("audit-bar-stress" in doubts(run)) == doubt


def test_a_masonry_lintel_under_a_concrete_floor_is_named():
    site = Site()
    front = site.wall((0, 0), (9, 0), 0, 2.8, 0.15, [(1, 8, 0, 2.5)], material="Brick masonry")
    site.wall((0, 6), (9, 6), 0, 2.8, 0.15, material="Brick masonry")
    for x in (0, 9):
        site.wall((x, 0), (x, 6), 0, 2.8, 0.15, material="Brick masonry")
    site.slab((0, 0, 9, 6), 3, 0.2, material="Timber")
    building = site.idealized()[0]
    heavy = tuple(replace(slab, weight=5 * slab.weight) for slab in building.slabs)
    assert front in findings(run_of(replace(building, slabs=heavy), SELF_WEIGHT))["bar_stress"].elements


def test_a_crushed_wall_is_a_doubt():
    site = Site().frame(levels=(0, 3))
    wall = site.wall((2, 2), (4, 2), 0, 2.85)
    building = site.idealized()[0]
    panels = tuple(replace(panel, material=replace(panel.material, strength=50e3)) for panel in building.panels)
    run = run_of(replace(building, panels=panels), SELF_WEIGHT)
    assert findings(run)["wall_stress"].elements == (wall,)
    assert "audit-wall-stress" in doubts(run)


def test_a_long_cantilever_lifts_its_back_supports_and_leans():
    site = Site().storey((0, 2), (0, 4), 0, 9, slab=False)
    for y in (0, 4):
        site.beam((2.2, y), (14, y), 9, depth=0.9)
    site.slab((0, 0, 14, 4), 9, 0.4)
    failed = {name for name, finding in findings(run_site(site)).items() if not finding.passed}
    assert {"support_uplift", "gravity_lean"} <= failed


def test_flat_struts_thrust_their_supports():
    building = Site().frame(xs=(0, 6), levels=(0, 3)).idealized()[0]
    feet = {support.joint for support in building.supports}
    joints = [
        replace(joint, at=(joint.at[0] + (15 if joint.at[0] > 3 else -15), *joint.at[1:])) if n in feet else joint
        for n, joint in enumerate(building.joints)
    ]
    assert findings(run_of(replace(building, joints=tuple(joints)), SELF_WEIGHT))["support_thrust"].value > 3


@pytest.fixture(scope="module")
def punched():
    site, post = post_on_floor()
    run = with_load(site, 3.6e6)
    pad = Foundation("pad", shapely.box(-1, -1, 1, 1), -0.5, 0.0, (0,), ("pad",))
    building = replace(run.analysis.building, origin=(100.0, 200.0), foundations=(pad,))
    arrays = replace(run.analysis.arrays, building=building)
    return replace(run, analysis=replace(run.analysis, arrays=arrays, unread={"IfcStair": 2})), post


def test_the_json_has_the_audit_in_world_coordinates(punched):
    run, post = punched
    results = results_dict(run.analysis)
    jsonschema.validate(results, json.loads((ROOT / "schemas/results.schema.json").read_text("utf-8")))
    assert {tuple(finding) for finding in results["audit"]} == {("name", "value", "limit", "passed", "elements")}
    storey = results["model"]["storeys"][0]["name"]
    assert results["transfers"] == [{"guids": [post], "storey": storey, "at": [103, 202.5, 3], "load": 3.6e6}]
    assert results["unread"] == {"IfcStair": 2}
    (pad,) = results["model"]["foundations"]
    assert shapely.Polygon(pad["outline"][0][0]).equals(shapely.box(99, 199, 101, 201))


def test_the_report_leads_from_findings_and_transfers_to_their_elements(punched):
    run, post = punched
    report = Report(run)
    links = [report.data["links"][int(n)] for n in report.tree.xpath("//section[@id='audit']//button/@data-parts")]
    assert sum(post in link["guids"] for link in links) >= 2
    assert report.table("Transfers")[0][2:5] == ["103.00; 202.50", "3.00", "3,600"]
    assert report.table("Not read") == [["IfcStair", "2"]]


def test_the_summary_counts_findings_and_transfers(punched):
    assert _audit_text(make_digest(punched[0].analysis)).endswith("of 6 findings failed; 1 transfer of 3,600 kN")


@pytest.mark.exhaustive
def test_only_the_revised_tower_sends_a_column_through_its_slab(shared):
    first, revised = (
        ifc2tall.analyse(shared / f"towers/{name}.ifczip")._analysis for name in ("tower42", "tower42-revised")
    )
    assert all(finding.passed for finding in first.audit)
    assert [transfer.storey for transfer in first.transfers] == ["L04"] * 4
    assert sorted(transfer.storey for transfer in revised.transfers) == ["L04"] * 4 + ["L20"]
    assert [warning.code for warning in revised.warnings if warning.doubt] == ["audit-slab-stress"]
