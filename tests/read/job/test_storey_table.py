"""Storey forces from CSV files, as spreadsheets save them."""

import random

import pytest
from pytest import approx

from ifc2tall import InputError
from ifc2tall.read.job.storey_table import read_storey_table

CLEAN = "Storey,Fx (kN),Fy (kN),Mz (kN*m)\nTérreo,1234.5,-20,300\nCobertura,60.25,0,-1500\n"
FORCES = [1234.5e3, -20e3, 300e3, 60.25e3, 0, -1500e3]


@pytest.fixture
def read(tmp_path):
    """Return a function that saves a table and reads it."""

    def from_content(content, decimal=None):
        (path := tmp_path / "forces.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_storey_table(path, decimal)

    return from_content


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(CLEAN.replace("\n", "\r\n").encode(encoding) for encoding in ("utf-8-sig", "utf-16", "cp1252")),
        CLEAN.replace("Mz (kN*m)\n", "MZ (KN*M)\n,kN,kN,\n"),
        CLEAN.replace(",", "\t").replace("\n", "\r"),
        "sep=;\nWind;;\nSTORY;FX [kN];FY [kN];MZ [kN.m];\nTérreo;1.234,5;−20;300;\n;;;\nCobertura;60,25;0;-1.500\n",
        'Floor,Fx,Fy,Mz\n,(kN),(kN),(kNm)\nTérreo,"1,234.5",(20),300\nCobertura,60.25,0,"-1,500"\nTotal,1294.75,-20,-1200',
        "mz_kN_m, level, note, fy_N, fx_MN\n3e2, Térreo , a, -20000, 1.2345\n-1500, Cobertura, b, 0, 0.06025\n",
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(read, content):
    rows = read(content)
    assert [row.storey for row in rows] == ["Térreo", "Cobertura"]
    assert [value for row in rows for value in row.force] == approx(FORCES)


def test_floors_by_elevation_in_other_units(read):
    (row,) = read("Elevation (ft),Fy (kip)\n10,2\n")
    assert (row.elevation, *row.force) == approx((3.048, 0, 8896.44, 0))


def test_columns_that_cannot_be_a_missing_force_are_skipped(read):
    (row,) = read("Storey,Area (m2),Weight (kN),Fx (kN),My (kN*m),Note\nA,500,4000,2,60,ok\n")
    assert row.force == (2e3, 0, 0)


def test_the_job_settles_a_doubtful_mark(read):
    assert [read("Storey;Fx (N)\nA;1.234", mark)[0].force[0] for mark in ".,"] == [1.234, 1234]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Storey;Fx (kN)\nA;1.234", ["line 2", "decimal ="]),
        ('Storey,Fx (kN)\nA,"1,234"', ["line 2", "decimal ="]),
        ("Storey;Fx (kN)\nA;1.5\nB;2,5", ["line 3", "2,5"]),
        ("Storey,Fx (kN)\nA,1,5", ["line 2", "more cells"]),
        ("Storey,Fx (kN),Fy (kN)\nA,,1", ["line 2", "empty"]),
        ("Storey,Fx\nA,1", ["line 1", "no unit"]),
        ("Storey,Fx (kPa)\nA,1", ["line 1", "kPa"]),
        ("Storey,Fx (kN),Fx (kN)\nA,1,2", ["two columns"]),
        ("Storey,Fx (kN),F_y (kN)\nA,1,2", ["F_y", "left out"]),
        ("Storey,Fx (kN),Fy (kN),Mt (kN.m)\nA,1,2,3", ["Mt", "left out"]),
        ("Storey,Fx,Fy,T\n,kN,kN,kNm\nA,1,2,3", ['"T"', "left out"]),
        ("Storey,Fx_kN,Força y_kN\nA,1,2", ["Força", "left out"]),
        ("Storey,Fx (kN)\nA,nan", ["line 2", "nan"]),
        ("Storey,Fx (kN)\nA,1e999", ["line 2"]),
        ("Storey,Fx (kN)\n", ["no rows"]),
        ("", ["headings"]),
        (b"PK\x03\x04", ["CSV"]),
    ],
)
def test_a_fault_names_the_file_and_the_line(read, content, words):
    with pytest.raises(InputError) as refusal:
        read(content)
    assert [word for word in ["forces.csv", *words] if word not in str(refusal.value)] == []


def test_a_mutated_table_is_read_or_refused(read):
    rng, refused = random.Random(5), 0
    for _ in range(500):
        content = bytearray(CLEAN.encode())
        for _ in range(rng.randint(1, 3)):
            start, other = rng.randrange(len(content)), rng.randrange(len(content))
            piece = rng.choice([rng.randbytes(1), content[other : other + 6], b"", b'"', b"\0", b";", b"\r"])
            content[start : start + rng.randrange(4)] = piece
        try:
            assert all(abs(value) < 1e30 for row in read(bytes(content)) for value in row.force)
        except InputError:
            refused += 1
    assert 150 < refused < 500


def test_random_numbers_come_back_in_every_locale(read):
    rng = random.Random(6)
    for decimal, thousands in (".,", ",.", ", ", ".'") * 10:
        values = [round(rng.uniform(-1, 1) * 10 ** rng.randrange(8), 2) for _ in range(5)]
        cells = [f"{value:,.2f}".translate({ord("."): decimal, ord(","): thousands}) for value in values]
        rows = read("Floor;Fx (N)\n" + "".join(f"{n};{cell}\n" for n, cell in enumerate(cells)))
        assert [row.force[0] for row in rows] == values
