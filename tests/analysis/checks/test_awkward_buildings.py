"""Buildings that must fail, and sites that are easily described wrongly, against sums worked by hand."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx
from shapely import box

from builders.small_buildings import SQUARE, Sketch, analysed, frame, moved
from ifc2tall.codes.en1991_1_4 import reference_heights
from ifc2tall.model.building import Role

WIND = {"speed": "35 m/s", "category": "II", "drag": 1.3}
NBR = {"code": "NBR", "use": "office", "wind": WIND}
EN = {"code": "EN", "use": "office", "wind": {"speed": "26 m/s", "terrain": "III"}}
QUAKE = {"acceleration": "0.2 g", "ground": "B", "behaviour": 3, "method": "forces"}
LEVELS = (3.0, 6.0, 9.0, 12.0)


def check(found, name):
    """Return an analysis's check of that name."""
    return next(each for each in found.checks if each.name == name)


def warned(found):
    """Return an analysis's warnings, by code."""
    return {notice.code: notice.message for notice in found.warnings}


def raised(building, rise):
    """Return the building moved upwards as a whole."""
    return replace(
        building,
        floors=tuple(replace(floor, elevation=floor.elevation + rise) for floor in building.floors),
        slabs=tuple(replace(slab, elevation=slab.elevation + rise) for slab in building.slabs),
        joints=tuple(replace(joint, at=(*joint.at[:2], joint.at[2] + rise)) for joint in building.joints),
    )


@pytest.mark.parametrize(("walls", "angle"), [("panels", 0.0), ("panels", 0.5), ("vlasov", 0.5)])
@pytest.mark.parametrize("push", [300e3, 600e3])
def test_a_core_overturns_when_its_weight_cannot_hold_it(walls, angle, push):
    """Under G + 1.4 W, moments about the leeward wall give a tension of 1.4·F·h/b − G/2 at the windward one."""
    sketch = Sketch(box(0, 0, 6, 4), (3.0,))
    for ends in pairwise([(0, 0), (6, 0), (6, 4), (0, 4), (0, 0)]):
        sketch.wall(*ends)
    force = {"fx": f"{push * math.cos(angle)} N", "fy": f"{push * math.sin(angle)} N"}
    job = {
        "code": "NBR",
        "use": "office",
        "model": {"walls": walls},
        "analysis": {"p_delta": False, "imperfection": 0},
        "cases": {"G": {"floor_load": "20 kPa", "kind": "permanent"}, "W": {"storey_force": force}},
    }
    uplift = check(analysed(moved(sketch.building(), angle, (40, -7)), job), "uplift")
    tension = max(1.4 * push * 3 / 6 - 24 * 20e3 / 2, 0)
    assert (uplift.value, uplift.passed) == (approx(tension, rel=1e-6), not tension)
    assert ("overturn" in uplift.remark) == bool(tension)


@pytest.mark.parametrize(("ratio", "limit", "passed"), [(0.5, 0.6, False), (0.65, 0.7, True), (0.8, 0.6, True)])
def test_a_soft_storey_is_noted_and_an_extremely_soft_one_fails(ratio, limit, passed):
    """Between rigid beams a storey's stiffness goes with 1/h³. The limits are those of ASCE 7 table 12.3-2."""
    lobby = 3 / ratio ** (1 / 3)
    building = frame(levels=(lobby, lobby + 3, lobby + 6)).building()
    sections = {Role.BEAM: replace(SQUARE, inertia_y=1e4), Role.COLUMN: replace(SQUARE, area=1e4)}
    building = replace(building, bars=tuple(replace(bar, section=sections[bar.role]) for bar in building.bars))
    soft = check(analysed(building, NBR | {"model": {"shear_deformation": False}}), "soft_storey")
    assert (soft.value, soft.limit, soft.passed) == (approx(ratio, rel=2e-3), limit, passed)
    assert soft.exceeded == bool(soft.remark) == (ratio < 0.7)


@pytest.mark.parametrize(("sds", "wall", "limit"), [(1.0, False, 0.02 / 1.3), (1.0, True, 0.02), (0.3, False, 0.02)])
def test_asce_divides_the_drift_limit_of_moment_frames_by_their_redundancy(sds, wall, limit):
    """ASCE 7 12.12.1.1, for design category D and above."""
    sketch = frame(levels=LEVELS)
    if wall:
        sketch.wall((0, 0), (6, 0))
    quake = {"sds": f"{sds} g", "sd1": "0.1 g", "s1": "0.1 g", "tl": "8 s", "r": 8, "cd": 5.5}
    found = analysed(sketch.building(), {"code": "ASCE 7-22", "use": "office", "earthquake": quake})
    assert check(found, "earthquake_drift").limit == approx(limit)


def test_the_files_datum_changes_nothing():
    building, job = frame(levels=LEVELS).building(), EN | {"earthquake": QUAKE}
    low, high = (analysed(each, job) for each in (building, raised(building, 812.0)))
    assert [each.value for each in high.checks] == approx([each.value for each in low.checks], rel=1e-6)


def test_a_ground_under_the_supports_is_warned_of_and_leaves_the_face_as_wide():
    found = analysed(raised(frame(levels=LEVELS).building(), 36.0), NBR | {"wind": WIND | {"ground_level": "0 m"}})
    assert "36.0 m under" in warned(found)["ground-out-of-range"]
    assert "h/l1 = 12.00" in next(case.source for case in found.cases if case.name == "WX")  # 48 m over 4 m


def test_a_basement_does_not_loosen_the_limit_on_sway():
    found = analysed(frame(levels=LEVELS).building(), NBR | {"wind": WIND | {"ground_level": "3 m"}})
    assert check(found, "top_sway").limit == approx(9 / 1700)
    assert check(found, "top_sway").value == approx(found.advice.sway)


def test_round_off_does_not_move_a_floor_out_of_the_top_band():
    for width in (15 - 1e-7, 15 + 1e-7):
        assert reference_heights(np.array([19.0, 22.0, 37.0]), 37.0, width) == approx([19, 37, 37])


def test_two_towers_are_warned_of_and_one_is_not():
    first, second = frame(levels=LEVELS).building(), frame((20, 26), levels=(3.5, 6.5, 9.5)).building()
    count = len(first.joints)
    both = replace(
        first,
        floors=tuple(sorted(first.floors + second.floors, key=lambda floor: floor.elevation)),
        joints=tuple(
            replace(joint, floor=None if joint.floor is None else 2 * joint.floor + tower)
            for tower, building in enumerate((first, second))
            for joint in building.joints
        ),
        bars=first.bars + tuple(replace(bar, start=bar.start + count, end=bar.end + count) for bar in second.bars),
        supports=first.supports + tuple(replace(each, joint=each.joint + count) for each in second.supports),
        slabs=(),
    )
    assert "2 towers" in warned(analysed(both, NBR))["towers-out-of-range"]
    assert "towers-out-of-range" not in warned(analysed(first, NBR))


def test_a_combination_without_a_gamma_z_is_not_dropped_in_silence():
    """The floors overhang to one side, so the weight's own sway outweighs a breeze that blows the same way."""
    building = frame(levels=LEVELS, slab=box(0, 0, 12, 4)).building()
    cases = {"W": {"storey_force": {"fx": "1 N"}}}
    found = analysed(building, {"code": "NBR", "use": "office", "cases": cases, "analysis": {"imperfection": 0}})
    assert "ΔM" in warned(found)["gamma-z-out-of-range"]


def test_a_speed_in_the_wrong_unit_and_a_missing_live_load_are_warned_of():
    job = NBR | {"wind": WIND | {"speed": "35 km/h"}, "cases": {"G": {"self_weight": True}}}
    found = warned(analysed(frame(levels=LEVELS).building(), job))
    assert "9.72 m/s is outside the 30 to 50" in found["wind-out-of-range"]
    assert "no-live-load" in found


def test_an_earthquake_given_as_forces_says_that_its_drift_is_not_checked():
    cases = {"G": {"self_weight": True}, "E": {"storey_force": {"fx": "10 kN"}, "kind": "earthquake"}}
    assert "G+E" in warned(analysed(frame(levels=LEVELS).building(), {"cases": cases}))["earthquake-drift-unchecked"]
