"""Damage to the structure refuses a file and names the place; other damage is warned of."""

import contextlib
import random

import ifcopenshell
import numpy as np
import pytest

from builders.step_files import StepFile, extent, read, volume
from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Notes
from ifc2tall.read import limits, open_ifc


def house():
    """Return a small file to be damaged."""
    step = StepFile()
    site = step.placement((0, 0, 1.5))
    outline = step.polyline((0, 0), (4.5, 0), (4.5, 0.2), (0, 0.2), (0, 0))
    solid = step.extrusion(step.add(f"IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{outline})"), 3.5)
    wall = step.product("IFCWALL", solid, placement=step.placement(within=site), name="'W1'")
    opening = step.opening(wall, step.box(0.75, 1, 2))
    column = step.product("IFCCOLUMN", step.mapped(step.box(0.2, 0.6, 3)))
    door = step.product("IFCDOOR", step.box(0.7, 0.05, 2.25), tail="$,$,$,$,$,$")
    step.rooted("IFCRELFILLSELEMENT", f"$,$,{opening},{door}")
    step.made_of(step.material("Concrete"), wall, column)
    note = step.add("IFCPROPERTYSINGLEVALUE('Cost',$,IFCREAL(7.25),$)")
    step.rooted("IFCRELDEFINESBYPROPERTIES", f"$,$,({wall}),{step.rooted('IFCPROPERTYSET', f'$,$,({note})')}")
    storey = step.rooted("IFCBUILDINGSTOREY", f"$,$,$,{site},$,$,$,$")
    step.rooted("IFCRELCONTAINEDINSPATIALSTRUCTURE", f"$,$,({wall},{column},{door}),{storey}")
    return step.text()


HOUSE = house()


def without(word):
    """Return the house without the first statement that holds this word, and the id of that statement."""
    lines = HOUSE.splitlines(keepends=True)
    lost = next(line for line in lines if word in line)
    return HOUSE.replace(lost, ""), lost.partition("=")[0]


def test_a_file_cut_anywhere_is_refused():
    for end in (*range(20, len(HOUSE) - 3, 97), HOUSE.rindex("#"), HOUSE.rindex("END-ISO")):
        with pytest.raises(InputError, match=r"cut short: it stops in line \d+"):
            read(HOUSE[:end])


@pytest.mark.parametrize(
    "word",
    [
        "IFCSIUNIT",
        "IFCUNITASSIGNMENT",
        "(4.5",
        "IFCLOCALPLACEMENT",
        "IFCMAPPEDITEM",
        "IFCMATERIAL",
        "IFCOPENING",
        "IFCCOLUMN",
    ],
)
def test_a_dangling_reference_in_the_structure_is_refused(word):
    text, number = without(word)
    with pytest.raises(InputError, match=rf"#\d+ \(Ifc\w+\) in line \d+ refers to {number},"):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        *(without(word)[0] for word in ("IFCDOOR", "2.25", "'Cost'")),
        *(HOUSE.replace("7.25", value) for value in ("7,25", "-1.#IND", "NaN")),
    ],
    ids=range(6),
)
@pytest.mark.parametrize("log_format", ["json", "text"])  # another program in the process may have chosen either
def test_damage_elsewhere_is_warned_of(text, log_format):
    getattr(ifcopenshell.ifcopenshell_wrapper, f"set_log_format_{log_format}")()
    notes = Notes()
    assert [volume(element) for element in read(text, notes).elements] == pytest.approx([3.15, 0.36])
    assert [warning.code for warning in notes.warnings] == ["damaged-file"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("1.500000000000", "1,5"),
        ("(4.5000", "(4,5000"),
        ("0.2,0.6", "0,2,0,6"),
        (",3.5)", ",3,5)"),
        (".000000000000", ","),
    ],
)
def test_decimal_commas_are_refused(old, new):
    with pytest.raises(InputError, match=r"#\d+ .* line \d+ has a decimal comma"):
        read(HOUSE.replace(old, new))


def test_decimal_commas_in_a_list_of_points_and_in_an_open_file():
    step = StepFile()
    points = step.add("IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(1,5,0.,0.),(0.,1.,0.)))")
    step.product("IFCSLAB", step.add(f"IFCTRIANGULATEDFACESET({points},$,$,((1,2,3)),$)"))
    with pytest.raises(InputError, match="decimal comma"):
        step.read()
    with pytest.raises(InputError, match="decimal comma"):
        open_ifc(ifcopenshell.file.from_string(HOUSE.replace("1.500000000000", "1,5")), None, Notes())


@pytest.mark.parametrize(
    ("old", "new"), [("'W1'", "('W1'"), ("'W1'", "'W'1'"), (",3.5);", ",3.5;"), ("3.5)", "3.5.1)")]
)
def test_a_garbled_line_is_named(old, new):
    line = HOUSE[: HOUSE.index(old)].count("\n") + 1
    with pytest.raises(InputError, match=f"garbled in line {line}:"):
        read(HOUSE.replace(old, new))


def test_a_number_used_twice_is_refused():
    with pytest.raises(InputError, match=r"#1 .* defined twice"):
        read(HOUSE.replace("#2=", "#1=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);\n#2="))


def test_no_lost_line_changes_the_solids_unnoticed():
    clean, lines = read(HOUSE).elements, HOUSE.splitlines(keepends=True)
    for line in lines[7:-2]:
        with contextlib.suppress(InputError):
            elements = read(HOUSE.replace(line, "")).elements
            assert np.array_equal([extent(one) for one in elements], [extent(one) for one in clean]), line


def test_random_damage_gives_a_model_or_a_refusal():
    chance, outcomes = random.Random(1), set()
    for _ in range(400):
        at = chance.randrange(len(HOUSE))
        text = HOUSE[:at] + chance.choice(["", "$", "(", ")", "'", ",", "#1", "7", "*", ".T."]) + HOUSE[at + 1 :]
        try:
            outcomes.add(type(read(text)).__name__)
        except InputError:
            outcomes.add("refusal")
    assert outcomes == {"PhysicalModel", "refusal"}


def placements(step, depth):
    """Nest placements to this depth."""
    placement = "$"
    for _ in range(depth):
        placement = step.placement(within=placement)
    step.product("IFCCOLUMN", step.box(1, 1, 1), placement=placement)


def maps(step, depth, copies=1):
    """Nest mapped items to this depth."""
    item = step.box(1, 1, 1)
    for _ in range(depth):
        item = step.mapped(*[item] * copies)
    step.product("IFCCOLUMN", item)


def booleans(step, depth):
    """Nest boolean operations to this depth."""
    item, tool = step.box(1, 1, 1), step.box(1, 1, 1, (5, 0, 0))
    for _ in range(depth):
        item = step.add(f"IFCBOOLEANRESULT(.DIFFERENCE.,{item},{tool})")
    step.product("IFCCOLUMN", item)


@pytest.mark.parametrize("nest", [placements, maps, booleans])
def test_nesting_is_read_up_to_a_limit(nest):
    nest(shallow := StepFile(), 60)
    assert volume(shallow.read().elements[0]) == pytest.approx(1)
    nest(deep := StepFile(), 1500)
    with pytest.raises(InputError, match="deep, which is the limit"):
        deep.read()


def test_maps_that_multiply_are_refused():
    maps(step := StepFile(), 30, copies=10)
    with pytest.raises(InputError, match="unfold to more than"):
        step.read()


@pytest.mark.parametrize("kind", ["placement", "map", "boolean", "profile", "aggregate"])
def test_a_cycle_is_refused(kind):
    step = StepFile()
    item, axes, placement = step.box(1, 1, 1), step.axes(), None
    if kind == "placement":
        placement = step.add(f"IFCLOCALPLACEMENT({step.add(f'IFCLOCALPLACEMENT({step.next(2)},{axes})')},{axes})")
    elif kind == "map":
        source = step.add(f"IFCREPRESENTATIONMAP({axes},{step.representation(step.next(3))})")
        item = step.add(f"IFCMAPPEDITEM({source},$)")
    elif kind == "boolean":
        item = step.add(f"IFCBOOLEANRESULT(.DIFFERENCE.,{step.next()},{item})")
    elif kind == "profile":
        item = step.extrusion(step.add(f"IFCCOMPOSITEPROFILEDEF(.AREA.,$,({step.next()}),$)"), 1)
    column = step.product("IFCCOLUMN", item, placement=placement)
    if kind == "aggregate":
        step.aggregate(column, column)
    with pytest.raises(InputError, match="in a cycle"):
        step.read()


@pytest.mark.parametrize("limit", ["MAX_FILE_BYTES", "MAX_ELEMENTS", "MAX_SOLIDS_PER_FILE"])
def test_a_file_past_a_limit_is_refused(limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match="the limit"):
        read(HOUSE)
