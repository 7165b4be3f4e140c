"""What a model may state, but more often states by a slip, is told."""

import pytest

from builders.xml_kit import read, run
from ifc2tall.common.notes import Notes

GRID = '<grid x="0 6 12 m" y="0 6 m"/><storeys count="4" height="3 m"/>'
BOX = '<column at="A1 C1 A2 C2" section="s"/><beam through="A1 C1 C2 A2 A1" section="s"/>'
FRAME = '<frame id="F" through="A1 B1"><columns section="s"/><beams section="s"/></frame>'
BRACE = '<brace from="A1" to="C1" section="s"/>'
WHOLE = f"<plan>{BOX}</plan>"
EN = {"code": "EN", "use": "office", "wind": {"speed": "26 m/s", "terrain": "III"}}


def slab(corners):
    """Return a plan with a slab that has these corners."""
    return f'<plan>{BOX}<slab {corners} thickness="15 cm"/></plan>'


def told(body, job=None):
    """Read a model, and return the code of each warning and whether it is a doubt."""
    read(GRID + body, job, notes := Notes())
    return [(warning.code, warning.doubt) for warning in notes.warnings]


@pytest.mark.parametrize(
    ("body", "code", "doubt"),
    [
        (f'<plan storeys="1-3">{BOX}</plan>', "empty-storey", True),
        (slab('through="A1 B1 B2 A2"'), "small-slab", False),
        (slab('outline="0 0; 12 0; 12 6; 0 6 cm"'), "small-slab", True),
        (f'<plan>{BOX}{BRACE}</plan><plan storeys="2">{BRACE}</plan>', "coincident-members", False),
        (WHOLE + '<bar role="column" from="A1@1" to="A1@0" section="s"/>', "coincident-members", False),
        (WHOLE + '<panel bottom="A1@0 C1@0" top="A2@1 C2@1" thickness="20 cm"/>', "leaning-panel", True),
        (WHOLE + '<panel bottom="A1@0 C1@0" top="A1@1 C1@2" thickness="20 cm"/>', "leaning-panel", True),
        (WHOLE + '<case name="G" kind="permanent"/>', "empty-case", False),
        (
            f'<plan storeys="1-3">{BOX}</plan><plan storeys="4" rigid_floor="false">{BOX}</plan>'
            '<case name="W" kind="wind"><floor_force storeys="1-top" fx="1 kN"/></case>',
            "storeys-without-force",
            False,
        ),
    ],
)
def test_a_likely_slip_is_warned_of(body, code, doubt):
    assert told(body) == [(code, doubt)]


def test_the_same_parts_stated_rightly_are_not():
    panel = '<panel bottom="A1@0 C1@0" top="A1@1 C1@1" thickness="20 cm"/>'
    assert told(slab('through="A1 C1 C2 A2"') + f"<plan>{BRACE}</plan>{panel}") == []


@pytest.mark.parametrize(("weight", "is_told"), [("false", True), ("true", False)])
def test_permanent_load_without_self_weight_is_told(weight, is_told):
    case = f'<case name="G" kind="permanent" self_weight="{weight}"><joint_force at="A1" fz="-1 kN"/></case>'
    read(GRID + WHOLE + case, notes=(notes := Notes()))
    assert any("self-weight" in text for text in notes.assumptions) is is_told


def test_a_code_sets_the_models_stiffness_aside():
    plain, cracked = (run(GRID + WHOLE + stiffness, EN) for stiffness in ("", '<stiffness beams="0.3"/>'))
    assert cracked.modes[0].period == plain.modes[0].period
    assert "unused-stiffness" in [warning.code for warning in cracked.warnings]


def test_a_repeated_frame_takes_the_material_of_its_own_plan():
    weak = '<material id="weak" kind="concrete" modulus="15 GPa" poisson="0.2" unit_weight="25 kN/m^3"/>'
    again = '<frame id="F" through="A1 B1" like="F"/>'
    plans = f'<plan storeys="1-2" material="c">{FRAME}</plan><plan storeys="3" material="weak">{again}</plan>'
    building = read(f'{GRID}{weak}{plans}<plan storeys="4">{again}</plan>').building
    found = {(building.joints[bar.end].at[2], bar.material.name) for bar in building.bars}
    assert sorted(found) == [(3, "c"), (6, "c"), (9, "weak"), (12, "c")]


@pytest.mark.parametrize("job", [None, EN], ids=["placeholders", "code"])
@pytest.mark.parametrize(
    ("plan", "is_bare"),
    [(f"<plan>{FRAME}</plan>", True), (f'<plan rigid_floor="false">{FRAME}</plan>', True), (WHOLE, False)],
)
def test_a_wind_on_no_area_is_doubted(plan, is_bare, job):
    doubts = [warning.code for warning in run(GRID + plan, job).warnings if warning.doubt]
    assert ("no-wind-area" in doubts) is is_bare
