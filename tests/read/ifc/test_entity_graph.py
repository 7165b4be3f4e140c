"""Identical entities are read once. The oracles are IfcOpenShell's view of the file, and reading them one by one."""

import random
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from builders.step_files import StepFile, extent, read
from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Notes
from ifc2tall.read import open_ifc
from ifc2tall.read.ifc.parse import step_index
from ifc2tall.read.ifc.parse.entity_graph import UNKNOWN, UNSET, EntityGraph
from ifc2tall.read.ifc.physical import read_physical
from read.ifc.test_fuzz import STEP_ODDITIES, STEP_TOKENS, mutated

NAMES = ["$", "'a'", "'#1'", "'#2'", "'#3,#4);'", "'it''s; #9='", "'a/*b*/'", "'longer than 8'", "'longer than 9'"]


def opened(text):
    """Open a STEP text."""
    return open_ifc(text.encode() if isinstance(text, str) else text, "test.ifc", Notes())


def building(seed):
    """Members of a few kinds, each with entities of its own, on turned storeys of a far site."""
    chance, step = random.Random(seed), StepFile()
    site = step.placement((5e5, 4e6, 0), x=(3, 4, 0))
    storeys = [step.placement((0, 0, 3 * level), x=(level, 1, 0), within=site) for level in range(2)]
    for _ in range(12):
        sizes = f"{step.plane_axes()},0.3,{chance.choice((0.5, 0.6))}"
        items = [step.extrusion(step.add(f"IFCRECTANGLEPROFILEDEF(.AREA.,{chance.choice(NAMES)},{sizes})"), 3)]
        if (scale := chance.choice(["", "", "1.", "2."])) != "":
            operator = step.add(f"IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,{step.point(0, 1, 0)},{scale},$)")
            items = [step.mapped(*items, step.box(1, 1, 1), operator=operator)]
        where = step.placement((chance.randrange(3), 0, 0), within=chance.choice(storeys))
        kind = chance.choice(["IFCCOLUMN", "IFCBEAM", "IFCWALL"])
        product = step.product(kind, *items, placement=where, name=chance.choice(NAMES))
        if kind == "IFCWALL" and not scale:
            step.opening(product, step.box(0.1, 1, 1), placement=step.placement(within=where))
    return step.text()


def shuffled(text):
    """Return a STEP text with its statements out of order."""
    lines = text.splitlines(keepends=True)
    return "".join([*lines[:7], *random.Random(0).sample(lines[7:-2], len(lines) - 9), *lines[-2:]])


@pytest.mark.parametrize("written", [str, shuffled, lambda text: text.replace("=IFC", " = IFC").replace(";\n#", ";#")])
@pytest.mark.parametrize("chunk_length", [20, 1 << 18])
def test_entities_are_identical_just_if_their_values_are_equal(written, chunk_length, monkeypatch):
    monkeypatch.setattr(step_index, "_CHUNK_LENGTH", chunk_length)
    source = opened(written(building(chunk_length)))
    numbers = source.statements.numbers
    assert numbers.tolist() == sorted(source.file.entity_names())
    values = [repr(source.file.by_id(number).get_info(False, True)) for number in numbers.tolist()]
    firsts, kind_of = EntityGraph(source, source.statements).deduplicate(numbers)
    assert len(firsts) == len(set(values)) == len(set(zip(values, kind_of, strict=True))) < len(numbers) / 2


def test_references_are_those_that_the_parser_finds():
    step = StepFile()
    shaped, bare = step.product("IFCBEAM", step.box(1, 1, 1), name="'#1,#2'"), step.product("IFCBEAM")
    others = [step.rooted("IFCBEAM", f"$,$,$,$,{shape},$,$") for shape in ("'#1'", "(#1)")]
    source = opened(step.text())
    numbers = np.array([int(one[1:]) for one in (shaped, bare, *others, step.context, "#999")])
    found = EntityGraph(source, source.statements).follow_attribute(numbers, "IfcProduct", 6)
    assert found.tolist() == [source.file.by_id(int(shaped[1:])).Representation.id(), UNSET, *[UNKNOWN] * 4]


@pytest.mark.parametrize(
    ("old", "new"), [("\n#9=", "\n/* it's #1 */#9="), ("'Body'", "'Body\\S\\''"), ("#10=", "#10\n="), ("#10=", "#9=")]
)
def test_a_text_that_could_mislead_is_not_scanned(old, new):
    assert step_index.index_statements(building(0)) is not None
    assert step_index.index_statements(building(0).replace(old, new, 1)) is None


def test_shapes_that_differ_only_far_down_stay_apart():
    step = StepFile()
    for depth in (1, 2):
        item = step.box(1, 1, depth)
        for _ in range(20):
            item = step.mapped(item)
        step.product("IFCCOLUMN", item)
    assert [extent(element)[1, 2] for element in step.read().elements] == [1, 2]


def test_identical_faults_are_each_told_by_their_own_number():
    step = StepFile()
    solids = [step.box(1, 1, 0) for _ in range(2)]
    for solid in solids:
        step.product("IFCCOLUMN", solid)
    assert all(f"{solid} (" in one.fault for solid, one in zip(solids, read(step.text()).elements, strict=True))


def test_a_faulty_placement_fails_each_element_that_has_it():
    step = StepFile()
    nowhere = step.add(f"IFCAXIS2PLACEMENT3D({step.axes((5, 0, 0))},$,$)")  # axes in place of a point
    for _ in range(2):
        step.product("IFCCOLUMN", step.box(1, 1, 3), placement=step.add(f"IFCLOCALPLACEMENT($,{nowhere})"))
    assert all("of the wrong kind" in element.fault for element in step.read().elements)


def outcome(source):
    """Return what is read from a file: its names and faults, and its coordinates."""
    try:
        elements = read_physical(source, Notes()).elements
    except InputError as error:
        return str(error), []
    prisms = [body for one in elements for body in (*one.bodies, *one.openings) if hasattr(body, "profile")]
    words = [(one.name, one.fault, len(one.bodies)) for one in elements], [(p.profile, p.profile_name) for p in prisms]
    return words, [value for p in prisms for value in (*p.origin, *p.x_axis, *p.y_axis, *p.sweep)]


def test_reading_all_together_is_reading_one_by_one():
    compared = 0
    for seed in range(30):
        try:
            source = opened(mutated(building(seed), STEP_TOKENS, STEP_ODDITIES, seed))
        except InputError:
            continue
        (words, figures), expected = outcome(source), outcome(replace(source, statements=None))
        assert (words, figures) == (expected[0], approx(expected[1], abs=1e-8))
        compared += bool(figures and source.statements)
    assert compared > 10
