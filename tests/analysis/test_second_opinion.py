"""The continuum of an idealized building: its stiffnesses, its agreement with other methods, and its refusals."""

import json
import math
from dataclasses import replace
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest
import shapely
from pytest import approx

import ifc2tall
from builders.small_buildings import CONCRETE, SQUARE, Sketch, analysed, frame, moved
from ifc2tall.analysis.continuum import opinion, second_opinion
from ifc2tall.analysis.steps import review
from ifc2tall.model.building import RIGID, Role, Support
from ifc2tall.resources import resource_dir
from samples.generator.dialects import DIALECTS
from tallsolver import continuum
from validation.acceptance.family import export

LEVELS = [3.0 * number for number in range(1, 9)]
XS = (0, 6, 11)
YS = (0, 5)
PLAIN = {"model": {"shear_deformation": False}}
EI = CONCRETE.modulus * SQUARE.inertia_y
EA = CONCRETE.modulus * SQUARE.area
PIN = (*RIGID[:4], 0.0, 0.0)


def panels_of(sketch, job=PLAIN):
    """Return a building's equivalent panels by name."""
    return {panel.name: panel for panel in analysed(sketch.building(), job).continuum.panels}


def differences(analysis, quantity):
    """Return the relative differences between the two methods in one quantity."""
    return [abs(figure.difference) for figure in analysis.continuum.comparisons if figure.quantity == quantity]


def warnings_of(analysis):
    """Return the continuum's warnings by code."""
    return {notice.code: notice.message for notice in analysis.warnings if notice.code.startswith("continuum")}


def test_frames_have_laiers_stiffnesses():
    found = panels_of(frame((0, 6), YS, LEVELS), PLAIN | {"stiffness": {"beams": 0.4, "columns": 0.8}})["Frames 1"]
    for way, bay in enumerate((6, 5)):
        one = continuum.frame(3, bay, 0.8 * EI, 0.4 * EI, EA)
        assert found.bending[way] == approx(2 * one.bending)
        assert found.shear[way] == approx(2 * one.shear)
        assert found.overturning[way] == approx(2 * one.overturning, rel=1e-4)
    assert found.moment_shares == approx((1, 1))


def test_coupled_walls_have_laiers_stiffnesses():
    sketch = Sketch(shapely.box(-1, -1, 11, 9), LEVELS)
    for ends in (((0, 0), (4, 0)), ((6, 0), (10, 0)), ((-1, 2), (-1, 8)), ((11, 2), (11, 8))):
        sketch.wall(*ends)
    for z in LEVELS:
        sketch.bar((4, 0, z), (6, 0, z), Role.COUPLING_BEAM)
        sketch.slab(sketch.floors[0].outline, z)
    wall = CONCRETE.modulus * 0.2 * np.array([4**3 / 12, 4])
    laier = continuum.coupled_walls(3, wall[[0, 0]], wall[[1, 1]], 6, EI, 2)
    found = panels_of(sketch)
    assert found["Wall 1"].overturning[0] + found["Wall 2"].overturning[0] == approx(laier.bending, rel=1e-3)
    assert (found["Lintels 1"].shear[0], found["Lintels 1"].overturning[0]) == approx(
        (laier.shear, laier.overturning), rel=1e-3
    )


def test_lintels_add_to_a_cores_torsion_stiffness():
    def core(lintels):
        sketch = Sketch(shapely.box(-5, -5, 10, 9), LEVELS)
        for ends in pairwise([(3.5, 0), (5, 0), (5, 4), (0, 4), (0, 0), (1.5, 0)]):
            sketch.wall(*ends)
        for z in LEVELS:
            sketch.slab(sketch.floors[0].outline, z)
            if lintels:
                sketch.bar((1.5, 0, z), (3.5, 0, z), Role.COUPLING_BEAM)
        return panels_of(sketch)["Wall 1"].torsion

    assert core(False) == approx(CONCRETE.shear_modulus * 16 * 0.2**3 / 3, rel=1e-3)
    assert core(True) - core(False) == approx(continuum.lintel_torsion(3, EI, 2, 20), rel=1e-3)


def test_a_braced_bay_is_a_truss():
    sketch = frame((0, 4), YS, LEVELS)
    sketch.bars = [replace(bar, springs=(PIN, PIN)) if bar.role is Role.BEAM else bar for bar in sketch.bars]
    for low, high in pairwise([0.0, *LEVELS]):
        for foot, head in (((0, 0), (4, 0)), ((0, 5), (4, 5))):
            sketch.bar((*foot, low), (*head, high), Role.BRACE, springs=(PIN, PIN))
    sketch.wall((7, 0), (7, 5))
    found = panels_of(sketch)["Braced bay 1"]
    assert (found.shear[0], found.overturning[0]) == approx((EA * 4**2 * 3 / 5**3, EA * 4**2 / 2), rel=1e-3)


@pytest.mark.parametrize("name", ["setback", "braced", "channel", "twin_channels", "coupled_windows", "short_core"])
def test_periods_agree_with_opensees(name, tmp_path):
    model, job, expected = export(name, DIALECTS["site"], tmp_path / name)
    found = ifc2tall.analyse(model, job).to_dict()["continuum"]
    assert found["periods"][:2] == approx(expected["periods"][:2], rel=0.15)
    assert found["agrees"]
    assert {figure["quantity"] for figure in found["comparisons"]} == {"period", "top_sway", "critical_load_factor"}


@pytest.mark.parametrize("name", ["frame12-clean", "core20-site"])
def test_the_reference_buildings(name, shared):
    stem = shared / "buildings" / name
    found = ifc2tall.analyse(stem.with_suffix(".ifc"), stem.with_suffix(".toml")).to_dict()["continuum"]
    expected = json.loads(stem.with_suffix(".expected.json").read_text(encoding="utf-8"))
    assert found["periods"][:2] == approx(expected["periods"][:2], rel=0.15)
    assert found["agrees"]


def test_the_sway_under_weight_is_not_taken_for_a_disagreement():
    """The sample's setback leans it by a third of its sway in the wind."""
    samples = resource_dir("samples")
    assert ifc2tall.analyse(samples / "office.ifc", samples / "office.toml").to_dict()["continuum"]["agrees"]


def wall_frame():
    """Return the sketch of a frame with a wall in each direction."""
    sketch = frame(XS, YS, LEVELS)
    sketch.wall((0, 0), (0, 5))
    sketch.wall((2, 3), (5, 3))
    return sketch


def supported(sketch, springs):
    """Return the building with these springs at every support."""
    building = sketch.building()
    return replace(building, supports=tuple(Support(support.joint, springs) for support in building.supports))


def in_a_basement():
    """Return a frame whose lowest storey is a box of walls."""
    sketch = frame(XS, YS, LEVELS)
    sketch.levels = LEVELS[:1]
    for ends in pairwise([(0, 0), (6, 0), (11, 0), (11, 5), (6, 5), (0, 5), (0, 0)]):
        sketch.wall(*ends)
    sketch.levels = LEVELS
    return sketch.building()


def on_girders():
    """Return a frame in which some beams end on a girder beside its column, and others in its span."""
    sketch = frame((0, 7), (0, 9), LEVELS, beams=False)
    sketch.column(3.5, 4)
    for z in LEVELS:
        for x in (0, 7):
            for a, b in pairwise((0, 0.8, 4, 8.2, 9)):
                sketch.bar((x, a, z), (x, b, z))
            sketch.bar((x, 4, z), (3.5, 4, z))
        for y in (0.8, 8.2):
            sketch.bar((0, y, z), (7, y, z))
    return sketch.building()


VARIANTS = {
    "wall-frame": lambda: wall_frame().building(),
    "pinned feet": lambda: supported(frame(XS, YS, LEVELS), (math.inf,) * 3 + (0.0, 0.0, math.inf)),
    "springs": lambda: supported(wall_frame(), (math.inf, math.inf, 5e8, 1e8, 1e8, math.inf)),
    "basement": in_a_basement,
    "beams on girders": on_girders,
    "tall lobby": lambda: frame(XS, YS, [z + 3 for z in LEVELS]).building(),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_agrees_with_the_discrete_solution(name):
    analysis = analysed(VARIANTS[name]())
    assert max(differences(analysis, "period")) < 0.1
    assert len(differences(analysis, "top_sway")) == 2
    assert not warnings_of(analysis)


def test_the_same_after_a_turn_and_a_shift():
    building = wall_frame().building()
    here, there = (analysed(one).continuum for one in (building, moved(building, 0.5, (40.0, -25.0))))
    assert there.periods == approx(here.periods, rel=5e-3)


def test_a_wrong_discrete_result_is_caught_and_changes_nothing(monkeypatch):
    def spoilt(analysis, *arguments, solution, **arrays):
        modes = tuple(replace(mode, period=1.5 * mode.period) for mode in analysis.modes)
        combinations = tuple(replace(c, critical_load_factor=1.0) for c in analysis.combinations)
        softer = SimpleNamespace(floor_displacements=lambda forces: 2 * solution.floor_displacements(forces))
        analysis = replace(analysis, modes=modes, combinations=combinations)
        return second_opinion(analysis, *arguments, solution=softer, **arrays)

    sound = analysed(wall_frame().building()).continuum
    monkeypatch.setattr(review, "second_opinion", spoilt)
    analysis = analysed(wall_frame().building())
    assert [f.continuum for f in analysis.continuum.comparisons] == [f.continuum for f in sound.comparisons]
    assert not any(figure.agrees for figure in analysis.continuum.comparisons)
    assert "the period of mode 1" in warnings_of(analysis)["continuum-disagrees"]


@pytest.mark.parametrize("seed", range(6))
def test_members_that_are_missing_here_and_there(seed):
    sketch = wall_frame()
    rng = np.random.default_rng(seed)
    sketch.bars = [bar for bar in sketch.bars if bar.role is not Role.BEAM or rng.random() > 0.2]
    assert max(differences(analysed(sketch.building()), "period")) < 0.15


def test_a_fault_of_its_own_does_not_stop_the_run(monkeypatch):
    monkeypatch.setattr(opinion, "bracing_panels", None)
    analysis = analysed(wall_frame().building())
    assert analysis.continuum is None
    assert "could not be solved" in warnings_of(analysis)["continuum-not-applicable"]


def test_weight_alone_and_no_modes():
    found = analysed(wall_frame().building(), {"cases": {"G": {"self_weight": True}}, "analysis": {"modes": 0}})
    assert len(found.continuum.periods) == 3
    assert [figure.quantity for figure in found.continuum.comparisons] == ["critical_load_factor"]


def transfer():
    """Return a frame whose middle columns stand on the beams of the first floor."""
    sketch = frame((0, 11), YS, LEVELS, beams=False)
    for low, high in pairwise([0.0, *LEVELS]):
        for y in YS:
            sketch.bar((0, y, high), (6, y, high))
            sketch.bar((6, y, high), (11, y, high))
            if low:
                sketch.bar((6, y, low), (6, y, high), Role.COLUMN)
        for x in XS:
            sketch.bar((x, 0, high), (x, 5, high))
    return sketch.building()


def outrigger():
    """Return a frame with one braced bay, whose eighth storey is braced across all its bays."""
    sketch = frame((0, 6, 9, 15), YS, [3.0 * number for number in range(1, 13)])
    for number, (low, high) in enumerate(pairwise([0.0, *sketch.levels])):
        for a, b in pairwise((0, 6, 9, 15)) if number == 7 else [(6, 9)]:
            for y in YS:
                sketch.bar((a, y, low), (b, y, high), Role.BRACE)
    return sketch.building()


def eccentric():
    """Return a frame whose braces end within the span of a beam."""
    sketch = frame((0, 6), YS, LEVELS, beams=False)
    for low, high in pairwise([0.0, *LEVELS]):
        for a, b in pairwise([(0, 0), (4, 0), (6, 0), (6, 5), (0, 5), (0, 0)]):
            sketch.bar((*a, high), (*b, high))
        sketch.bar((0, 0, low), (4, 0, high), Role.BRACE)
    return sketch.building()


def held_at(level):
    """Return a frame with a further support on the floor at this level."""
    building = frame(XS, YS, LEVELS).building()
    joint = next(number for number, joint in enumerate(building.joints) if joint.at[2] == level)
    return replace(building, supports=(*building.supports, Support(joint)))


@pytest.mark.parametrize(
    ("building", "reason"),
    [
        (lambda: frame(XS, YS, LEVELS[:4]).building(), "at least 5 storeys, and the building has 4"),
        (transfer, 'stand on beams at "Level 1", a transfer floor'),
        (outrigger, 'over "Level 7" are far wider'),
        (eccentric, "eccentric bracing"),
        (lambda: held_at(9.0), "several levels"),
        (lambda: supported(frame(XS, YS, LEVELS), (1e8, *RIGID[1:])), "horizontal springs"),
    ],
)
def test_no_number_where_the_method_does_not_apply(building, reason):
    analysis = analysed(building())
    assert analysis.continuum is None
    assert reason in warnings_of(analysis)["continuum-not-applicable"]


@pytest.mark.parametrize(("name", "reason"), [("towers", "several towers"), ("sloping", "slope")])
def test_the_results_say_why_there_is_no_number(name, reason, tmp_path):
    results = ifc2tall.analyse(*export(name, DIALECTS["clean"], tmp_path / name)[:2]).to_dict()
    assert results["continuum"] is None
    assert [reason in w["message"] for w in results["warnings"] if w["code"].startswith("continuum")] == [True]


@pytest.mark.parametrize("xs", [(0, 6), (0, 6, 12, 18)])
def test_a_single_plane_frame_twists_against_the_torsion_of_its_beams(xs):
    analysis = analysed(frame(xs, (0,), LEVELS).building(), {"cases": {"G": {"self_weight": True}}})
    assert max(differences(analysis, "period")) < 0.03
    assert not warnings_of(analysis)
