"""Whole analyses of small buildings against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from shapely import box

from builders.small_buildings import Sketch, analysed, frame, moved
from ifc2tall import UnstableError
from ifc2tall.model.building import RIGID, Support
from ifc2tall.model.results.key_figures import sway

EI, HEIGHT, PUSH = 64e6, 4.0, 10e3
STIFFNESS = 4 * 3 * EI / HEIGHT**3  # of four cantilevers


def table(**column):
    """A floor of 24 m² on four cantilevers."""
    sketch = Sketch(box(0, 0, 6, 4), (HEIGHT,))
    for x, y in ((0, 0), (6, 0), (0, 4), (6, 4)):
        sketch.column(x, y, **column)
    return sketch.building()


def pushed(load=0.0, model=(), analysis=(), **more):
    """Return a job with a floor load of `load` in all as case G, and a force along x on each floor as case X."""
    return {
        "model": {"shear_deformation": False, **dict(model)},
        "analysis": {"member_curvature": False, **dict(analysis)},
        "cases": {
            "G": {"floor_load": f"{load / 24} Pa", "self_weight": False},
            "X": {"storey_force": {"fx": f"{PUSH} N"}},
        },
        "combinations": {"G+X": {"G": 1, "X": 1}, "G": {"G": 1}},
        **more,
    }


def first_sway(building, job):
    """Return the first-order sway along x of the lowest floor, in the first combination."""
    return analysed(building, job).combinations[0].first_order.floors[0, 0]


def test_cantilevers_give_the_closed_forms():
    load = 4e6
    analysis = analysed(table(), pushed(load))
    both, gravity = analysis.combinations
    growth = 1 / (1 - load / (STIFFNESS * HEIGHT))
    assert both.first_order.floors[0, 0] == approx(PUSH / STIFFNESS)
    assert both.second_order.floors[0, 0] == approx(growth * PUSH / STIFFNESS, rel=1e-4)
    assert (both.gamma_z, gravity.gamma_z) == (approx(growth), None)
    assert gravity.critical_load_factor == approx(STIFFNESS * HEIGHT / load, rel=1e-4)
    assert analysis.modes[0].period == approx(2 * math.pi * math.sqrt(load / 9.81 / STIFFNESS))
    assert {notice.code for notice in analysis.warnings} <= {"continuum-not-applicable"}


def test_the_jobs_switches_reach_the_solver():
    bare = PUSH / STIFFNESS
    assert first_sway(table(), pushed(stiffness={"columns": 0.8, "beams": 0.1})) == approx(bare / 0.8)
    shear = PUSH / 4 * HEIGHT / (12.5e9 * 0.16 / 1.2)
    assert first_sway(table(), pushed(model={"shear_deformation": True})) == approx(bare + shear)
    short = table(rigid_ends=(1.0, 0.0))
    assert first_sway(short, pushed()) == approx(bare * 0.75**3)
    assert first_sway(short, pushed(model={"rigid_joints": False})) == approx(bare)
    assert analysed(table(), pushed(analysis={"p_delta": False})).combinations[0].second_order is None


def test_the_wall_factor_softens_a_core_with_its_flanges():
    sketch = Sketch(box(0, 0, 6, 4), [3.0 * n for n in range(1, 11)])
    for side in (((0, 0), (6, 0)), ((6, 0), (6, 4)), ((6, 4), (0, 4)), ((0, 4), (0, 0))):
        sketch.wall(*side)
    whole, cracked = (first_sway(sketch.building(), pushed(stiffness={"walls": factor})) for factor in (1, 0.5))
    assert cracked == approx(2 * whole, rel=1e-3)


def test_defaults_balance_are_stated_and_turn_with_the_site():
    building = frame((0, 6, 10), (0, 5), (3.0, 6.0, 9.0)).building()
    here, there = analysed(building), analysed(moved(building, 0.47, (80, -30)))
    assert [c.name for c in here.combinations] == ["G+Q", "G+Q+WX", "G+Q-WX", "G+Q+WY", "G+Q-WY"]
    weight = 25e3 * sum(bar.volume for bar in building.bars) + 3 * 50 * (5e3 + 1e3 + 2.5e3)
    reactions = here.combinations[1].second_order.reactions.sum(axis=0)
    assert reactions[:3] == approx([-1e3 * 5 * 7.5, 0, weight], abs=1e-6 * weight)
    for a, b in zip(here.combinations, there.combinations, strict=True):
        assert sway(b.second_order) == approx(sway(a.second_order), rel=1e-6)
    assert [mode.period for mode in there.modes] == approx([mode.period for mode in here.modes], rel=1e-6)
    for key in ("[cases]", "[combinations]", "mass", "[stiffness]", "p_delta", "member_curvature"):
        assert any(key in text for text in here.assumptions)


def test_cases_alone_get_combinations_and_mass():
    cases = {"D": {"self_weight": True}, "L": {"floor_load": "2 kPa"}, "W": {"storey_force": {"fy": "5 kN"}}}
    analysis = analysed(table(), {"cases": cases})
    assert [c.name for c in analysis.combinations] == ["D+L", "D+L+W"]
    assert [case.kind for case in analysis.cases] == ["permanent", "variable", "wind"]
    assert analysis.storeys[0].weight == approx(2e3 * 24 + 4 * 0.16 * 2 * 25e3)


def test_buckling_names_the_combination_the_factor_and_the_storey():
    with pytest.raises(UnstableError, match=r'sketch.ifc.*"G\+X".*factor is 0\.8,.*"Level 1"'):
        analysed(table(), pushed(STIFFNESS * HEIGHT / 0.8))


def test_a_mechanism_names_the_storey_and_the_elements():
    building = table()
    hinged = tuple(Support(support.joint, (*RIGID[:4], 0.0, math.inf)) for support in building.supports)
    with pytest.raises(UnstableError, match=r'mechanism.*"Level 1".*column "B\d" \(guid\d\)'):
        analysed(replace(building, supports=hinged), pushed())


def test_a_structure_near_buckling_is_doubted():
    warnings = analysed(table(), pushed(STIFFNESS * HEIGHT / 1.005)).warnings
    assert {notice.code for notice in warnings if notice.doubt} == {"large-sway", "low-critical-load", "long-period"}


def test_a_building_without_floors_has_periods_and_takes_wind():
    building = frame().building()
    loose = tuple(replace(joint, floor=None) for joint in building.joints)
    analysis = analysed(replace(building, floors=(), joints=loose, slabs=(replace(building.slabs[0], floor=None),)))
    rigid = analysed(building)
    assert analysis.modes[0].period == approx(rigid.modes[0].period, rel=0.01)
    assert np.sum(analysis.combinations[1].first_order.reactions[:, 0]) == approx(-1e3 * 4 * 1.5)
