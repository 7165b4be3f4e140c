"""Input that is allowed but misleads: each slip is told, and sound input is left in peace."""

from dataclasses import replace

import pytest
from pytest import approx

from builders.small_buildings import analysed, frame
from builders.xml_kit import model, run
from ifc2tall.common.errors import InputError, UnstableError

COLUMN = '<point id="A" at="0 0 m"/><storeys count="2" height="3 m"/><plan><column at="A" section="s"/></plan>'
WEIGHT = '<case name="G" kind="permanent" self_weight="true"/>'
OWN = {"self_weight": True}


def told(analysis):
    """Return whether each warning is a doubt, by code, without those on periods and the continuum method."""
    return {w.code: w.doubt for w in analysis.warnings if not w.code.startswith(("continuum", "long", "short"))}


def test_sound_input_draws_no_warning():
    assert told(run(COLUMN + WEIGHT)) == {}


@pytest.mark.parametrize(("right", "wrong"), [("30 GPa", "300 MPa"), ("30 GPa", "300 GPa"), ("25 kN", "2500 kN")])
def test_a_material_in_the_wrong_unit(right, wrong):
    assert told(run(model(COLUMN + WEIGHT).replace(right.encode(), wrong.encode())))["unusual-material"]


def test_a_refusal_tells_the_doubt_that_explains_it():
    with pytest.raises(UnstableError, match=r"(?s)buckles.*may be the cause.*0\.003 GPa"):
        run(COLUMN + WEIGHT, {"materials": {"c": {"modulus": "3 MPa"}}})


@pytest.mark.parametrize("state", ["ultimate", "service", "earthquake"])
def test_a_percentage_for_a_stiffness_factor_of_a_code(state):
    job = {"code": "EN", "use": "office", "cases": {"G": {"self_weight": True}}, "stiffness": {state: {"columns": 80}}}
    warnings = run(COLUMN, job).warnings
    (message,) = (warning.message for warning in warnings if warning.code == "large-stiffness-factor")
    assert f"[stiffness.{state}] has columns = 80" in message


def test_a_percentage_for_a_stiffness_factor():
    assert told(run(COLUMN + WEIGHT, {"stiffness": {"columns": 80}})) == {"large-stiffness-factor": False}


@pytest.mark.parametrize("factor", ["-1", "9.81"])
def test_self_weight_upwards_or_as_an_acceleration(factor):
    assert told(run(COLUMN + WEIGHT.replace("true", factor)))["unusual-self-weight"]


@pytest.mark.parametrize(("kind", "expected"), [("variable", {"upward-load": False}), ("wind", {})])
def test_a_weight_with_the_wrong_sign(kind, expected):
    lifting = f'<case name="Q" kind="{kind}"><joint_force at="A" fz="1 kN"/></case>'
    assert told(run(COLUMN + WEIGHT + lifting)) == expected


def test_self_weight_in_cases_that_are_added_up():
    assert told(run(COLUMN, {"cases": {"A": OWN, "B": OWN}})) == {"repeated-self-weight": True}


@pytest.mark.parametrize(
    ("job", "key", "expected"),
    [
        ({"code": "EN", "use": "office"}, {}, True),
        ({}, {}, False),
        ({"code": "EN", "use": "office"}, {"self_weight": False}, None),
        ({"code": "EN", "use": "office"}, OWN, None),
        ({"code": "EN", "use": "office", "loads": {}}, {}, None),
    ],
)
def test_floor_loads_that_displace_the_self_weight(job, key, expected):
    cases = {"SDL": {"floor_load": "2 kPa", "kind": "permanent"} | key}
    assert told(analysed(frame().building(), job | {"cases": cases})).get("no-self-weight") is expected


def test_self_weight_in_cases_that_exclude_each_other_is_mass_once():
    analysis = run(COLUMN, {"cases": {"A": OWN, "B": OWN}, "combinations": {"a": {"A": 1}, "b": {"B": 1}}})
    assert [storey.weight for storey in analysis.storeys] == approx([25e3 * 0.16 * 3, 25e3 * 0.16 * 1.5])
    assert told(analysis) == {}


def test_a_force_at_another_place_on_the_map_is_refused():
    building = replace(frame().building(), origin=(331e3, 7395e3))
    with pytest.raises(InputError, match="world coordinates"):
        analysed(building, {"cases": {"X": {"storey_force": {"fx": "1 kN", "at": ["11 m", "3 m"]}}}})


def test_a_models_own_force_far_off_is_doubted():
    wind = '<case name="W" kind="wind"><floor_force fx="1 N" at="500 0 m"/></case>'
    assert told(run(COLUMN + WEIGHT + wind)) == {"force-off-building": True}


def test_a_lifting_load_that_the_self_weight_outweighs():
    lifted = WEIGHT.replace("/>", '><joint_force at="A" fz="1 kN"/></case>')
    assert told(run(COLUMN + lifted)) == {"upward-load": False}


def test_a_size_in_the_wrong_unit():
    assert told(run(model(COLUMN + WEIGHT).replace(b"40 cm", b"40 m")))["unusual-size"]


def test_a_slab_stated_twice():
    slab = '<slab outline="-1 -1; 1 -1; 1 1; -1 1 m" thickness="20 cm"/>'
    assert told(run(COLUMN.replace("</plan>", slab + "</plan>") + WEIGHT)) == {}
    assert told(run(COLUMN.replace("</plan>", 2 * slab + "</plan>") + WEIGHT)) == {"repeated-slab": False}
