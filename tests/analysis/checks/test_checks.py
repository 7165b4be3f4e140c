"""The checks against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from shapely import box

from builders.small_buildings import SQUARE, Sketch, analysed, frame
from ifc2tall.analysis.checks.storey_response import stability_index
from ifc2tall.model.building import Role
from ifc2tall.model.results.checks import verdict

EI, HEIGHT, PUSH, LOAD = 64e6, 4.0, 40e3, 24 * 20e3
STIFFNESS = 4 * 3 * EI / HEIGHT**3  # of four cantilevers
RIGID_BEAM = replace(SQUARE, inertia_y=1e4)


def table():
    """Return one floor on four cantilever columns without torsional stiffness."""
    sketch = Sketch(box(0, 0, 6, 4), (HEIGHT,))
    for x, y in ((0, 0), (6, 0), (0, 4), (6, 4)):
        sketch.column(x, y, section=replace(SQUARE, torsion_constant=1e-12))
    return sketch.building()


def checked(building, at=None, fx=PUSH, p_delta=True, **more):
    """Return the checks by name, under a floor load and a force along x on each floor."""
    force = {"fx": f"{fx} N"} | ({"at": at} if at else {})
    job = {
        "model": {"shear_deformation": False},
        "analysis": {"member_curvature": False, "p_delta": p_delta},
        "cases": {"G": {"floor_load": "20 kPa", "kind": "permanent"}, "X": {"storey_force": force}},
        "combinations": {"G": {"G": 1}, "G+X": {"G": 1, "X": 1}},
    }
    return {check.name: check for check in analysed(building, job | more).checks}


def shear_building(levels):
    """Return a frame with rigid beams and columns that do not shorten."""
    building = frame(levels=levels).building()
    stiff = replace(SQUARE, area=1e4)
    return replace(
        building, bars=tuple(replace(b, section=RIGID_BEAM if b.role == Role.BEAM else stiff) for b in building.bars)
    )


def test_sway_and_stability_of_four_cantilevers():
    checks, index = checked(table()), LOAD / (STIFFNESS * HEIGHT)
    assert checks["stability_index"].value == approx(index)
    assert checks["critical_load_factor"].value == approx(1 / index)
    assert checks["alpha"].value == approx(HEIGHT * math.sqrt(LOAD / (4 * EI)))
    top, drift = checks["top_sway"], checks["storey_drift"]
    assert (top.value, top.limit) == approx((PUSH / STIFFNESS / (1 - index), HEIGHT / 500))
    assert (drift.value, drift.combination, drift.storey) == (approx(top.value / HEIGHT), "G+X", "Level 1")
    assert verdict(list(checks.values())).startswith("Passes all")


def test_the_worst_corner_counts_and_shows_the_twist():
    checks = checked(table(), at=["3 m", "4 m"], p_delta=False)
    sway, twist = PUSH / STIFFNESS, 2 * PUSH / (STIFFNESS * 13)
    assert checks["top_sway"].value == approx(math.hypot(sway + 2 * twist, 3 * twist))
    irregular = checks["torsional_irregularity"]
    assert (irregular.value, irregular.exceeded, irregular.passed) == (approx(1 + 4 / 13), True, True)
    assert not checked(table(), at=["3 m", "4 m"], checks={"torsional_irregularity": 1.3})[irregular.name].passed


def test_a_limit_of_the_job_replaces_the_usual_one():
    top = checked(table(), checks={"top_sway": "H/2000"})["top_sway"]
    assert (top.limit, top.passed, top.clause) == (approx(0.002), False, "the job")
    assert verdict([top]) == "Fails its one check: top sway."


def test_second_order_effects_fail_only_where_they_are_left_out():
    cases = {"G": {"floor_load": "200 kPa"}, "X": {"storey_force": {"fx": "1 kN"}}}
    with_them, without = (checked(table(), p_delta=on, cases=cases)["stability_index"] for on in (True, False))
    assert (with_them.value, with_them.passed) == (approx(0.1), True)
    assert (without.limit, without.passed) == (0.05, False)


def test_a_tall_ground_storey_is_soft():
    soft = checked(shear_building((4.0, 7.0, 10.0)))["soft_storey"]
    assert (soft.value, soft.storey) == (approx((3 / 4) ** 3, rel=1e-3), "Level 1")
    assert soft.by_storey[1:] == (approx(1, rel=1e-3), None)


def test_gamma_z_of_a_shear_building():
    """Four equal storeys drift by 4, 3, 2 and 1 times F/k, so ΔM/M1 = 30·P/k over 10·h."""
    found = checked(shear_building((3.0, 6.0, 9.0, 12.0)))["gamma_z"]
    assert found.value == approx(1 / (1 - LOAD / (4 * 12 * EI / 27)), rel=1e-5)


def test_uplift_by_the_lever_rule():
    building = frame(levels=(3.0,)).building()
    pinned = replace(
        building, supports=tuple(replace(s, springs=(math.inf,) * 3 + (0,) * 3) for s in building.supports)
    )
    uplift = checked(pinned, fx=600e3, p_delta=False)["uplift"]
    assert (uplift.value, uplift.passed) == (approx(600e3 * 3 / 6 / 2 - LOAD / 4), False)
    assert "x = 0.0 m" in uplift.remark
    assert checked(pinned, fx=600e3, p_delta=False, checks={"uplift": "31 kN"})["uplift"].passed


def test_a_wall_is_one_foundation():
    sketch = Sketch(box(0, 0, 6, 4), (3.0,))
    sketch.wall((0, 0), (6, 0))
    sketch.wall((0, 4), (6, 4))
    uplift = checked(sketch.building(), fx=600e3, p_delta=False)["uplift"]
    assert (uplift.value, uplift.passed) == (0, True)
    assert "30 kN at a wall's end" in uplift.remark


def test_marked_combinations_get_their_own_checks_and_the_codes_limits():
    rows = {"ULS": {"G": 1.4, "X": 1.4}, "SLS": {"G": 1, "X": 0.3}}
    checks = checked(table(), combinations=rows, checks={"service": ["SLS"]}, code="NBR", use="office")
    assert (checks["top_sway"].combinations, checks["critical_load_factor"].combinations) == (("SLS",), ("ULS",))
    assert checks["top_sway"].limit == approx(HEIGHT / 1700)
    assert "[checks] service" in checked(table(), combinations=rows)["top_sway"].remark


def test_a_code_limits_the_sway_from_the_wind_and_the_advice_splits_that():
    building = frame((0, 8, 10), (0, 5), (3.0, 6.0)).building()
    job = {
        "code": "NBR",
        "use": "office",
        "cases": {"W": {"storey_force": {"fx": "10 kN"}}},
        "analysis": {"p_delta": False},
    }
    found = analysed(building, job)
    alone = analysed(building, {"cases": job["cases"], "combinations": {"W": {"W": 0.3}}})
    assert found.checks[0].value == approx(alone.checks[0].value) == found.advice.sway
    assert [s.sway for s in found.advice.shares] == approx([s.sway for s in alone.advice.shares])


@pytest.mark.parametrize("method", ["forces", "spectrum"])
def test_earthquake_drift_and_theta_of_one_mass(method):
    quake = {"acceleration": "0.1 g", "ground": "A", "behaviour": 4, "eccentricity": 0, "method": method}
    job = {
        "code": "EN",
        "use": "office",
        "earthquake": quake,
        "cases": {"G": {"floor_load": "50 kPa", "kind": "permanent"}},
    }
    checks = checked(table(), combinations={}, **job)
    weight, stiffness = 24 * 50e3, STIFFNESS / 2
    period, theta = 2 * math.pi * math.sqrt(weight / 9.81 / stiffness), 4 * weight / (stiffness * HEIGHT)
    sway = 0.1 * 2.5 / 4 * 0.4 / period * weight / stiffness
    assert (checks["theta"].value, theta) == approx((theta, 0.2))
    assert checks["earthquake_drift"].value == approx(0.5 * 4 * math.hypot(1, 0.3) * sway / HEIGHT / (1 - theta))


def test_asce_theta():
    """2012 IBC design example 36, "P-Delta Effects"."""
    assert stability_index(np.array(12493), np.array(363 / 0.72), np.array(240)) == approx(0.103, abs=5e-4)


def test_each_tower_is_checked_against_its_own_height():
    tall, low = frame(levels=(3.0, 6.0)).building(), frame((20, 26), levels=(5.5,)).building()
    count = len(tall.joints)
    joints = [replace(j, floor={1: 2}.get(j.floor, j.floor)) for j in tall.joints]
    joints += [replace(j, floor=None if j.floor is None else 1) for j in low.joints]
    both = replace(
        tall,
        floors=(tall.floors[0], replace(low.floors[0], name="Low"), tall.floors[1]),
        joints=tuple(joints),
        bars=tall.bars + tuple(replace(b, start=b.start + count, end=b.end + count) for b in low.bars),
        supports=tall.supports + tuple(replace(s, joint=s.joint + count) for s in low.supports),
        slabs=(),
    )
    together, alone = checked(both), checked(replace(low, slabs=()))
    for name in ("top_sway", "stability_index"):
        assert (together[name].value, together[name].limit) == approx((alone[name].value, alone[name].limit))
        assert together[name].storey == "Low"


def test_a_mezzanine_does_not_divide_its_storey():
    sketch = frame((0, 6, 12, 18), (0, 4), (3.0, 6.0))
    building, corner = sketch.building(), box(0, 0, 6, 4)
    joints = tuple(replace(j, floor=None) if j.floor == 0 and j.at[0] > 6 else j for j in building.joints)
    bars = tuple(b for b in building.bars if not (b.role == Role.BEAM and joints[b.end].floor is None))
    floors = replace(building.floors[0], outline=corner), building.floors[1]
    checks = checked(replace(building, floors=floors, joints=joints, bars=bars, slabs=()))
    assert checks["storey_drift"].by_storey[1] == approx(checks["top_sway"].value / 6)
