"""The CSV tables against the JSON results, with and without a response spectrum."""

import csv
import io
import json

import pytest
from pytest import approx

from builders.small_buildings import analysed, frame
from ifc2tall.write import results_json
from ifc2tall.write.tables import csv_tables

SPECTRUM = {"code": "table", "spectrum": [["0 s", "2 m/s^2"], ["0.2 s", "5 m/s^2"], ["4 s", "0.3 m/s^2"]]}
JOB = {
    "cases": {"G": {"self_weight": True}, "E": {"earthquake": SPECTRUM}},
    "combinations": {"Static": {"G": 1.4}, "Seismic": {"G": 1, "E": -2}},
}
SIGNS = {"plus": 1, "minus": -1}
MEMBER_FORCES = ["n [N]", "vy [N]", "vz [N]", "t [N m]", "my [N m]", "mz [N m]"]


def written(building):
    """The full JSON results, and the rows of each CSV table by its name."""
    text = results_json(analysed(building, JOB), full=True)
    tables = {}
    for name, table in zip(("storeys", "reactions", "members"), csv_tables(text), strict=True):
        stream = io.StringIO(table.decode("utf-8-sig"), newline="")
        tables[name] = list(csv.DictReader(stream, quoting=csv.QUOTE_NONNUMERIC))
    return json.loads(text), tables


def where(rows, **cells):
    return [row for row in rows if cells.items() <= row.items()]


@pytest.fixture(scope="module")
def outputs():
    sketch = frame()
    sketch.wall((0, 0), (6, 0))
    return written(sketch.building())


def test_only_a_combination_with_a_spectrum_has_a_sign_and_that_comes_last(outputs):
    _, tables = outputs
    for rows in tables.values():
        assert list(rows[0])[-1] == "spectrum_sign"
        assert {row["spectrum_sign"] for row in rows if row["combination"] != "Seismic"} == {""}
        assert {row["spectrum_sign"] for row in where(rows, combination="Seismic")} == set(SIGNS)


@pytest.mark.parametrize("sign", SIGNS)
@pytest.mark.parametrize(
    ("table", "headings"),
    [
        ("storeys", ["ux [m]", "uy [m]", "rz [rad]"]),
        ("reactions", ["fx [N]", "fy [N]", "fz [N]", "mx [N m]", "my [N m]", "mz [N m]"]),
    ],
)
def test_rows_are_the_static_part_with_the_spectrum_both_ways(outputs, table, headings, sign):
    results, tables = outputs
    combination = results["combinations"]["Seismic"]
    rows = where(tables[table], combination="Seismic", order="first_order", spectrum_sign=sign)
    for row, static, peak in zip(rows, combination["first_order"][table], combination["spectral"][table], strict=True):
        for heading in headings:
            key = heading.split()[0]
            assert row[heading] == approx(static[key] + SIGNS[sign] * peak[key], rel=1e-9, abs=1e-19)


@pytest.mark.parametrize("sign", SIGNS)
def test_stations_of_bars_and_wall_panels_have_the_spectrum_both_ways(outputs, sign):
    results, tables = outputs
    assert {len(member["forces"]["Seismic"]["spectral"]) for member in results["members"]} == {2, 3}
    for index, member in enumerate(results["members"]):
        forces = member["forces"]["Seismic"]
        rows = where(tables["members"], member=index, combination="Seismic", spectrum_sign=sign)
        for row, static, peaks in zip(rows, forces["first_order"], forces["spectral"], strict=True):
            expected = [force + SIGNS[sign] * peak for force, peak in zip(static, peaks, strict=True)]
            assert [row[heading] for heading in MEMBER_FORCES] == approx(expected, rel=1e-9)


def test_a_static_combination_keeps_the_values_of_the_json(outputs):
    results, tables = outputs
    for order in ("first_order", "second_order"):
        rows = where(tables["reactions"], combination="Static", order=order)
        reactions = results["combinations"]["Static"][order]["reactions"]
        assert [row["fz [N]"] for row in rows] == [reaction["fz"] for reaction in reactions]


@pytest.mark.parametrize("sign", SIGNS)
def test_in_one_mode_the_reactions_add_up_to_the_base_shear(sign):
    results, tables = written(frame().building())
    base_shear = results["combinations"]["Seismic"]["spectral"]["base"]["fx"]
    rows = where(tables["reactions"], combination="Seismic", spectrum_sign=sign)
    assert base_shear > 1e3
    assert sum(row["fx [N]"] for row in rows) == approx(SIGNS[sign] * base_shear, rel=1e-6)
