"""STEP text, and records written from columns against Python's own formatting of each."""

import ifcopenshell
import numpy as np
import pytest

from ifc2tall.common.step_escapes import escape_non_ascii, quote_string
from ifc2tall.write.ifc import step
from ifc2tall.write.ifc.numbering import guid_counter, reference_counter
from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.texts import distinct_rows, set_of, sets_of, to_strings, to_texts


def lines(records):
    return b"".join(records.chunks()).decode().split("\n")[1:]


@pytest.mark.parametrize("first", [1, 999, 1000, 98_765, 999_999_000])
def test_references_count_on_over_blocks_and_powers_of_ten(first):
    series, taken = reference_counter(first), []
    for number in (0, 3, 998, 1, 0, 9000):
        taken += [*to_strings(series.take(number)), series.take_one()]
    assert taken == [f"#{number}" for number in range(first, first + len(taken))]


def test_global_ids_count_in_hexadecimal():
    assert to_strings(guid_counter("P").take(9000)) == [f"'P{number:07x}'" for number in range(1, 9001)]


@pytest.mark.parametrize("number", [0, 1, 5000])
def test_each_row_is_one_record(number):
    random = np.random.default_rng(number)
    table = np.round(random.normal(0, 100, (number, 3))) / 8
    names = [f"'{'x' * size}'" for size in random.integers(0, 30, number)]
    pairs = random.integers(1, 2000, (number, 2))
    records = Records("IFC4", 7, "P")
    records.add("FIRST", "$")
    linked = np.strings.add(b"#", pairs.astype("S"))
    records.add_all("X", names, "$", table, (linked,), ((table[:, 0],), (".T.",)))
    records.add("LAST", "$")
    expected = [
        f"#{8 + row}=X({names[row]},$,{x},{y},{z},(#{pairs[row, 0]},#{pairs[row, 1]}),(({x}),(.T.)));"
        for row, (x, y, z) in enumerate(table.tolist())
    ]
    assert lines(records) == ["#7=FIRST($);", *expected, f"#{8 + number}=LAST($);"]


def test_reals_of_any_size_have_a_point_and_read_back():
    values = np.outer(10.0 ** np.arange(-300, 300), [1, -1.25, np.pi]).ravel()
    spelled = to_strings(values)
    assert all("." in real and "e" not in real for real in spelled)
    assert np.array_equal(np.array(spelled, dtype=float), values)


@pytest.mark.parametrize("value", [np.nan, -np.inf])
def test_what_is_no_number_is_refused(value):
    with pytest.raises(ValueError, match="not a finite number"):
        to_strings(np.array([1.0, value]))


def test_columns_of_unequal_length_are_refused():
    with pytest.raises(ValueError, match="unpack"):
        to_strings(np.zeros(2), np.zeros(3))


def test_distinct_rows_come_in_order_of_first_use():
    random = np.random.default_rng(1)
    parts = [
        random.integers(-1, 2, (500, 2)) * 0.5,
        ";",
        to_texts(random.choice(["#1", "#12345678", "#12345679"], 500)),
    ]
    rows, (found, places) = to_strings(*parts), distinct_rows(parts)
    assert to_strings(*found) == list(dict.fromkeys(rows))
    assert np.array(to_strings(*found))[places].tolist() == rows


def test_a_shared_record_is_written_once_by_either_way():
    records = Records("IFC4", 1, "P")
    assert records.add_shared("P", "(1.0)") == "#1"
    assert to_strings(records.add_shared_all("P", (np.array([22.5, 1.0, 22.5]),))) == ["#2", "#1", "#2"]
    assert records.add_shared("P", "(22.5)") == "#2"
    assert lines(records) == ["#1=P((1.0));", "#2=P((22.5));"]


def test_sets():
    items = to_texts(["#9", "#10", "#11"])
    assert (set_of(items), set_of(items[:0])) == ("(#9,#10,#11)", "$")
    assert sets_of(items, [2, 1]) == ["(#9,#10)", "(#11)"]


@pytest.mark.parametrize("name", ["Térreo", "矩形柱 1", "é🏢柱"])
def test_the_reader_and_the_writer_escape_alike(host, name):
    assert escape_non_ascii(f"'{name}'") == quote_string(name)
    file = ifcopenshell.file.from_string(host().text.replace("'Tower'", quote_string(name)))
    assert file.by_type("IfcBuilding")[0].Name == name


@pytest.mark.parametrize("likely", [3, 12, 99])
def test_the_highest_number_is_that_of_an_entity(likely):
    text = "DATA;\n#12 /* ; */ =IFCX('#77=');\n#3=IFCY(#12); /* #88=; */\nENDSEC;\nEND-ISO-10303-21;\n"
    assert step.highest_number(text, likely) == 12
    assert text[: step.end_of_data(text)].endswith("#3=IFCY(#12);")
