"""A fault names its line, its element and a remedy; the way a file was saved is no fault."""

import codecs

import pytest

from builders.xml_kit import EVERYTHING, case, model, read
from ifc2tall import InputError
from ifc2tall.common import units
from ifc2tall.read.job.job_file import read_job

SITE = '<grid x="0 4 8 m" y="0 3 6 m"/><storeys count="3" height="3 m"/><plan><column at="A1 C1" section="s"/></plan>'
FRAME = '<frame id="{}" through="{}"><columns section="r"/><beams section="s"/></frame>'
WALL = '<wall through="{}" thickness="20 cm"/>'


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('<storeys height="3,5 m"/>', ["<storeys>", "comma", "point"]),
        ('<storeys height="3"/>', ["no unit", "3.5 m"]),
        ('<storeys height="3 kN"/>', ["not a length"]),
        ('<storeys height="3 500 mm"/>', ["one value"]),
        ('<storeys height="-3 m"/>', ["at least"]),
        ('<storeys hieght="3 m"/>', ["Did you mean height?"]),
        ("<storeys/>", ["height=", "missing", "3.5 m"]),
        ('<storeys count="0" height="3 m"/>', ["whole number from 1"]),
        ('<storeys count="1000000000" height="3 m"/>', ["limit is 500"]),
        ('<storey height="3 m"/>', ["Did you mean storeys?"]),
        ('<column at="B1" section="s"/>', ["Put it in <plan>"]),
        ('<settings walls="shells"/>', ["panels or vlasov"]),
        ('<settings p_delta="yes"/>', ["true or false"]),
        ('<point id="P" at="1 2 m">here</point>', ["loose text"]),
        ('<point id="P" at="1 2 m"></plan>', ["not well-formed", "closing tag"]),
        ("<point id=“P”/>", ["straight quotes"]),
        ("<description>&nbsp;</description>", ["&amp;"]),
        ('<point id="A1" at="1 2 m"/>', ['<point id="A1">', "taken"]),
        ('<point id="P" at="1,2 m"/>', ["spaces"]),
        ('<point id="P" at="7000000 2 m"/>', ["origin"]),
        ('<grid prefix="g" x="5 5 5 m" y="0"/>', ["not their spacings"]),
        ('<material id="m" kind="steel" modulus="2100 kg/cm2" poisson="0.3" unit_weight="0"/>', ["kgf"]),
        ('<material id="m" kind="steel" modulus="200 GPa" poisson="0,3" unit_weight="0"/>', ["point for decimals"]),
        ('<plan><column at="b1" section="s"/></plan>', ['no point "b1"', "Did you mean B1?"]),
        ('<plan><column at="B1" section="t"/></plan>', ["<column>", 'section="t"']),
        ('<plan><column at="A1" section="s"/></plan>', ["already, from line 2"]),
        ('<plan storeys="2-9"/>', ["there are 3 storeys"]),
        ('<plan><beam through="A1 C1" section="s" rigid_ends="5 m"/></plan>', ["shorten"]),
        ('<plan><beam through="A1 C1 B1" section="s"/></plan>', ["overlaps the beam"]),
        (f"<plan>{WALL.format('A2 C2')}{WALL.format('B1 B3')}</plan>", ["name the crossing"]),
        (f"<plan>{WALL.format('A2 C2')}{WALL.format('B2 C2')}</plan>", ["stated twice"]),
        (f"<plan>{FRAME.format('F', 'A1 B2 C1')}</plan>", ["one line"]),
        (
            f'<rectangle id="r" width="1 m" depth="2 m"/>'
            f"<plan>{FRAME.format('F', 'A2 C2')}{FRAME.format('H', 'A2 A3')}</plan>",
            ['<column at="A2"'],
        ),
        ('<plan><frame id="F" through="A1 C1" like="F"/></plan>', ["no earlier <frame>"]),
        ('<plan><slab through="A1 C3 C1 A3" thickness="1 cm"/></plan>', ["crosses itself"]),
        ('<plan tower="B"><beam through="A1 C1" section="s"/></plan>', ["both floor", "rigid_floor"]),
        ('<bar role="beam" from="A1" to="C1@1" section="s"/>', ["A1@1"]),
        ('<bar role="beam" from="A1@1" to="C1@1" section="s" z_axis="1 0 0"/>', ["along its axis"]),
        ('<support at="B2"/>', ['no member reaches "B2"']),
        (case('<line_load on="A1" fz="3 kN"/>'), ["force per length"]),
        (case('<line_load on="B1" fz="3 kN/m"/>'), ['no member or column "B1"']),
        (case('<point_load on="A1" at="4 m" fx="3 kN"/>'), ["3 m long"]),
        (case('<joint_force at="A1"/>'), ["holds no load"]),
        (case('<settlement at="A1@1" uz="1 cm"/>'), ["only supports settle"]),
        ('<case name="Q" kind="variable" floor_load="2 kPa"/>', ["no slab"]),
        (case() + '<combination name="C"><use case="a"/></combination>', ["Did you mean A?"]),
    ],
)
def test_a_fault_names_its_line_and_its_remedy(line, words):
    with pytest.raises(InputError) as refusal:
        read(f"{SITE}\n{line}")
    assert all(word in str(refusal.value) for word in ["m.xml", "line 3", *words]), refusal.value


@pytest.mark.parametrize("fault", ['<storeys height="3"/>', '<storeys height="3 m" tall="yes"/>'])
def test_the_line_is_right_in_a_long_file(fault):
    with pytest.raises(InputError, match="line 70003:"):
        read(SITE + "\n" * 70000 + f"<!-- <old/> -->\n{fault}\n\n\n")


def test_a_later_version_is_refused_as_such():
    with pytest.raises(InputError, match="upgrade ifc2tall"):
        read(b'<building version="2"><novelty/></building>')


def test_repeats_are_counted_before_they_are_made():
    frames = "".join(f'<frame id="F{n}" through="A1 C1" bays="200"><beams section="s"/></frame>' for n in range(9))
    with pytest.raises(InputError, match="400,000 members"):
        read(f'{SITE}<storeys count="400" height="3 m"/><plan>{frames}</plan>')


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_no_dtd_or_entity_is_read(tmp_path, encoding):
    (other := tmp_path / "other.txt").write_text("private")
    doctype = f'<!-- -->\n<!DOCTYPE building [<!ENTITY e SYSTEM "{other.as_uri()}">]>'
    with pytest.raises(InputError, match="line 2: <!DOCTYPE>"):
        read((doctype + model(f"{SITE}<description>&e;</description>").decode()).encode(encoding))


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode(),
        lambda text: text.encode("cp1252"),
        lambda text: text.replace("UTF-8", "ISO-8859-1").encode("cp1252"),
        lambda text: text.replace("UTF-8", "UTF-16").encode(),
        lambda text: text.replace("UTF-8", "cp850").encode("cp850"),
        lambda text: text.encode().replace("º".encode(), "º".encode("cp1252")),
        lambda text: b"\n  " + text.encode(),
    ],
)
def test_the_way_it_is_saved_changes_nothing(saved):
    text = EVERYTHING.read_text(encoding="utf-8")
    assert read(saved(text)).building == read(text.encode()).building


def test_a_job_may_be_pasted_with_no_break_spaces(tmp_path):
    (path := tmp_path / "job.toml").write_text('[cases."a\xa0b"]\nfloor_load\xa0=\xa0"3\xa0kPa"', encoding="utf-8")
    assert read_job(path).cases["a\xa0b"].floor_load == 3000


@pytest.mark.parametrize(
    ("text", "sizes"),
    [
        ("0 0; 10 -2.5e1 cm", [0, 0, 0.1, -0.25]),
        ("3m 4 cm", [3, 0.04]),
        ("12 ft 6 in; 0; 3 m", [3.81, 0, 3]),
        ("0 0", [0, 0]),
    ],
)
def test_a_unit_holds_for_the_bare_numbers_before_it(text, sizes):
    assert units.all_to_si(text, units.LENGTH) == pytest.approx(sizes)


@pytest.mark.parametrize("text", ["3 m 4", "1.2.3 m", "1-2 m", "5 12 ft 6 in", "5; 12 ft 6 in", "1e999 m", "m"])
def test_a_list_that_could_be_misread_is_refused(text):
    with pytest.raises(ValueError, match="write"):
        units.all_to_si(text, units.LENGTH)
