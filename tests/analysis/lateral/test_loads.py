"""The loads that a code job puts on small buildings, against sums worked by hand."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from shapely import box

from builders.small_buildings import CONCRETE, analysed, frame, moved
from ifc2tall import InputError
from ifc2tall.analysis import check_job, load, prepare
from ifc2tall.analysis.lateral.earthquake import equivalent_forces
from ifc2tall.common.notes import Notes
from ifc2tall.read.job.job_file import read_job

LEVELS = (5.0, 10.0, 15.0)
NBR_WIND = {"speed": "40 m/s", "category": "II", "drag": [1.2, 1.4]}
NBR = {"code": "NBR", "use": "office", "wind": NBR_WIND}
EN_QUAKE = {"acceleration": "0.2 g", "ground": "B", "behaviour": 3}
EN = {"code": "EN", "use": "office", "wind": {"speed": "26 m/s", "terrain": "III"}, "earthquake": EN_QUAKE}
ASCE_QUAKE = {"sds": "1 g", "sd1": "0.6 g", "s1": "0.5 g", "tl": "8 s", "r": 8, "cd": 5.5}
ASCE = {"code": "ASCE 7-22", "use": "office", "wind": {"speed": "50 m/s", "exposure": "C"}, "earthquake": ASCE_QUAKE}
BUILDING = frame((0, 6, 10), (0, 5), LEVELS).building()
PRESSURES = 0.613 * (40 * (np.array(LEVELS) / 10) ** 0.085) ** 2  # category II, class A


def prepared(job, building=BUILDING):
    """Return the plan of a job: its load cases and combinations, unsolved."""
    return prepare(load(building, read_job(job), Notes()), Notes())


def factors(job, name):
    """Return the factors of one of a job's combinations."""
    return next(each.factors for each in prepared(job).combinations if each.name == name)


def weight(job, case):
    """Return a load case's vertical reaction, and the weights of the storeys' masses."""
    found = analysed(BUILDING, job | {"combinations": {"C": {case: 1}}})
    return found.combinations[0].first_order.reactions[:, 2].sum(), np.array([s.weight for s in found.storeys])


def test_nbr_wind_and_its_torque_on_each_floor():
    cases = prepared(NBR).cases
    along_x, along_y = 1.2 * PRESSURES * 5 * [5, 5, 2.5], 1.4 * PRESSURES * 10 * [5, 5, 2.5]
    assert cases["WX"].on_floors[:, 0] == approx(along_x)
    assert cases["WY"].on_floors[:, 1] == approx(along_y)
    assert cases["TY"].on_floors[:, 2] == approx(0.075 * 10 * along_y)


def test_a_case_blows_in_its_own_direction_on_the_outline_across_it():
    wind = {"code": "NBR 6123:1988", **NBR_WIND, "drag": 1.0, "direction": "135 deg"}
    forces = prepared({"cases": {"W": {"wind": wind}}}).cases["W"].on_floors
    sizes = PRESSURES * 15 / math.sqrt(2) * [5, 5, 2.5]
    assert forces[:, :2] == approx(np.outer(sizes, (-1, 1)) / math.sqrt(2))


def test_a_setback_narrows_the_face_and_a_basement_takes_no_wind():
    narrow = replace(BUILDING.floors[2], outline=box(0, 0, 6, 5))
    cases = prepared(NBR, replace(BUILDING, floors=(*BUILDING.floors[:2], narrow))).cases
    assert cases["WY"].on_floors[:, 1] == approx(1.4 * PRESSURES * [50, 25 + 15, 15])
    buried = prepared(NBR | {"wind": NBR_WIND | {"ground_level": "5 m"}}).cases
    assert buried["WY"].on_floors[:, 1] == approx(1.4 * PRESSURES[[0, 0, 1]] * [25, 50, 25])


def test_live_load_by_storey_and_the_facade():
    live = {"live": "2 kPa", "live_by_storey": {"Level 2..Level 3": "5 kPa", "level 3": "1 kPa"}}
    assert weight(NBR | {"loads": live}, "Q")[0] == approx(50 * (2e3 + 5e3 + 1e3))
    bare, clad = (weight(NBR | {"loads": {"facade": f"{load} kPa"}}, "G") for load in (0, 2))
    assert clad[0] - bare[0] == approx(2e3 * 30 * 12.5)
    assert clad[1] - bare[1] == approx(2e3 * 30 * np.array([5, 5, 2.5]))


def test_the_en_imperfection_leans_each_factored_weight_with_the_wind():
    job = {key: EN[key] for key in ("code", "use", "wind")}
    found, inclination = prepared(job), 2 / 3 * math.sqrt(0.5 * (1 + 1 / 6)) / 200
    assert found.cases["IY.Q"].on_floors[:, 1] == approx(inclination * 3e3 * 50)
    assert factors(job, "ULS8 -WY+TY") == approx(
        {"G": 1.35, "Q": 1.05, "WY": -1.5, "TY": 1.5, "IY.G": -1.35, "IY.Q": -1.05}
    )
    assert set(factors(job, "SLS2 WX+TX")) == {"G", "Q", "WX", "TX"}


def test_asce_combinations_hold_the_four_wind_cases_and_the_vertical_earthquake():
    rows = [each.factors for each in prepared(ASCE).combinations]
    assert {"G": 0.9, "WX": -0.563, "WY": 0.563, "TX": 0.563, "TY": 0.563} in rows
    assert {"G": 1.4, "Q": 1.0, "EX": 1.3, "EY": 0.39, "AX": -1.3, "AY": -0.39} in rows
    assert {"G": 0.9, "IX.G": 1.0} in rows


def test_equivalent_forces():
    """JRC EUR 25204, "Eurocode 8: Seismic Design of Buildings, Worked Examples"."""
    masses, heights = np.array([408, 396, 396, 396, 396, 372]), np.arange(4, 20, 3)
    assert equivalent_forces(2676, masses, heights, 1) == approx([162, 276, 394, 512, 630, 703], abs=1)
    found = prepared(EN | {"earthquake": EN_QUAKE | {"method": "forces", "period": "0.4 s"}})
    weights, forces = found.weights.floors, found.cases["EY"].on_floors[:, 1]
    assert forces == approx(0.85 * 0.2 * weights.sum() * weights * LEVELS / (weights @ LEVELS))
    assert found.cases["AY"].on_floors[:, 2] == approx(0.05 * 10 * forces)


def test_a_table_lands_on_its_floors_about_its_own_axis(tmp_path):
    (tmp_path / "t.csv").write_text("Height (m),Fx (kN),Mz (kNm)\n15,10,4\n10.1,20,0\n5,30,0\n0,99,0\n")
    table = 'file = "t.csv", at = ["0 m", "0 m"], direction = "90 deg", shares = [2, 1, 0.5]'
    (tmp_path / "job.toml").write_text(f"[cases.W]\nstorey_table = {{ {table} }}")
    assert prepared(tmp_path / "job.toml").cases["W"].on_floors == approx(
        1e3 * np.array([[0, 60, -300], [0, 40, -200], [0, 20, -98]]), abs=1e-6
    )


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("Storey,Fx (N)\nRoof,1", 'no floors "Roof"'),
        ("Storey,Fx (N)\nLevel 1,1\nLEVEL 1,1", "lines 2 and 3"),
        ("Z (m),Fx (N)\n7,1", "no floors at"),
        ("Storey,Z (m),Fx (N)\nLevel 1,10,1", "the model has it at"),
    ],
)
def test_a_row_without_its_floor_is_refused(tmp_path, rows, words):
    (tmp_path / "t.csv").write_text(rows)
    with pytest.raises(InputError, match=words):
        prepared({"cases": {"W": {"storey_table": {"file": str(tmp_path / "t.csv")}}}})


@pytest.mark.parametrize(
    ("job", "words"),
    [
        ({"code": "NBR", "use": "office"}, ["wind.speed", "wind.category", "wind.drag"]),
        (EN | {"earthquake": {"ground": "F"}}, ["earthquake.acceleration", '"F"', "earthquake.behaviour"]),
        (EN | {"wind": NBR_WIND}, ["wind.terrain is missing", "wind.category is not a key"]),
        (ASCE | {"code": "ASCE"}, ['"ASCE 7-16"']),
        ({"wind": NBR_WIND}, ["code is missing"]),
        ({"code": "EN"}, ["use is missing"]),
        ({"cases": {"W": {"wind": NBR_WIND}}}, ["cases.W.wind.code is missing", "NBR 6123:2023"]),
        (NBR | {"earthquake": {}}, ["earthquake.spectrum"]),
        (NBR | {"stiffness": {"beams": 0.5}}, ["[stiffness.ultimate]"]),
        ({"stiffness": {"service": {"beams": 0.5}}}, ["[stiffness.service]"]),
        (NBR | {"loads": {"live_by_storey": {"Roof": "1 kPa"}}}, ['"Roof"', "Level 1"]),
        (NBR | {"cases": {"WX": {"storey_force": {"fx": "1 kN"}}}}, ["[wind]", "WX"]),
        (NBR | {"combinations": {"A": {"W": 1}}}, ['"A"', "WX"]),
        (NBR | {"wind": NBR_WIND | {"ground_level": "20 m"}}, ["ground_level"]),
        ({"checks": {"service": ["A"]}}, ["checks.service", "G+Q"]),
    ],
)
def test_what_is_missing_or_foreign_is_named(job, words):
    with pytest.raises(InputError) as refusal:
        prepared(job)
    assert [word for word in words if word not in str(refusal.value)] == []


def test_a_fault_of_the_site_needs_no_model():
    with pytest.raises(InputError, match=r"job\.toml: wind\.speed is missing"):
        check_job(read_job(EN | {"wind": {"terrain": "II"}}), "job.toml")


def test_each_limit_state_has_its_own_stiffness_and_steel_does_not_crack():
    job = NBR | {"stiffness": {"ultimate": {"beams": 0.8, "slabs": 0.5}}, "model": {"shear_deformation": False}}

    def softening(building):
        by_name = {c.name: c for c in analysed(building, job).combinations}
        ultimate, service = by_name["ULS18 WX+TX"], by_name["SLS2 WX+TX"]
        assert (ultimate.limit_state, service.limit_state) == ("ultimate", "service")
        return (ultimate.first_order.floors[-1, 0] / 1.4) / (service.first_order.floors[-1, 0] / 0.3)

    symmetric = frame((0, 6), (0, 5), LEVELS).building()
    steel = tuple(replace(bar, material=replace(CONCRETE, kind="steel")) for bar in symmetric.bars)
    job["analysis"] = {"imperfection": 0}
    assert softening(symmetric) == approx(1 / 0.8, rel=0.01)  # the columns' axial strain is not factored
    assert softening(replace(symmetric, bars=steel)) == approx(1)


@pytest.mark.parametrize("job", [NBR, EN, ASCE], ids=lambda job: job["code"])
def test_the_verdict_turns_with_the_site(job):
    here, there = analysed(BUILDING, job), analysed(moved(BUILDING, 0.6, (800, -300)), job)
    assert [c.name for c in there.checks] == [c.name for c in here.checks]
    assert [c.value for c in there.checks] == approx([c.value for c in here.checks], rel=1e-5)
    assert there.advice.sway == approx(here.advice.sway, rel=1e-5)
    assert sum(share.sway for share in there.advice.shares) == approx(there.advice.sway)
    assert max(c.second_order.residual for c in there.combinations if c.second_order) < 1e-9


def warned(job):
    """Return the warnings from planning a job, as one text."""
    prepare(load(BUILDING, read_job(job), notes := Notes()), notes)
    return " ".join(warning.message for warning in notes.warnings)


@pytest.mark.parametrize(
    ("job", "table", "keys", "words"),
    [
        (NBR, "wind", {"speed": "40 km/h"}, "Check its unit"),
        (EN, "wind", {"speed": "26 km/h"}, "Check its unit"),
        (ASCE, "wind", {"speed": "115 m/s"}, "Check its unit"),
        (ASCE, "wind", {"speed": "115 km/h"}, "Check its unit"),
        (NBR, "wind", {"importance": 2}, "not its number"),
        (EN, "earthquake", {"importance": 3}, "not its number"),
        (ASCE, "earthquake", {"method": "forces", "spectrum": [["0 s", "1 g"], ["4 s", "1 g"]]}, "is not used"),
    ],
)
def test_a_slip_in_the_sites_keys_is_warned_of(job, table, keys, words):
    alone = {key: job[key] for key in ("code", "use", table)}
    assert words not in warned(alone)
    assert words in warned(alone | {table: job[table] | keys})


def test_a_wind_in_one_direction_takes_one_drag():
    with pytest.raises(InputError, match="one number"):
        prepared({"cases": {"W": {"wind": {"code": "NBR 6123:2023", **NBR_WIND, "direction": "90 deg"}}}})


def test_an_analysis_pickles():
    """Worker processes hand it back, so it must hold no local function."""
    analysis = analysed(BUILDING, EN | {"earthquake": EN_QUAKE})
    copy = pickle.loads(pickle.dumps(analysis))
    assert copy.checks == analysis.checks
    assert copy.combinations[0].first_order.bar_extremes == approx(analysis.combinations[0].first_order.bar_extremes)
