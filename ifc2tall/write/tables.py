"""CSV tables of the results for a spreadsheet. They are made from the JSON results, in its SI units and world axes.

The results of a response spectrum have no sign. So a combination with one has two rows for each that another has: its
static part plus, and minus, its spectral part. The last column, `spectrum_sign`, tells them apart.
"""

import csv
import io
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ifc2tall.model.results.analysis import FORCE_NAMES, WORLD_FORCES
from ifc2tall.write.json.entries import FLOOR_DOFS, Entry
from ifc2tall.write.json.layout import parse_json
from ifc2tall.write.rounding import round_array

Row = list[Any]
Table = list[list[float]]

_ORDERS = ("first_order", "second_order")
# In words, since a spreadsheet takes a cell that starts with + or − for a formula.
_SPECTRUM_SIGNS = {"plus": 1.0, "minus": -1.0}
_FORCE_UNITS = ("N", "N", "N", "N m", "N m", "N m")
_FORMULA_STARTS = tuple("=+-@＝＋－＠")


def csv_tables(results_file: bytes) -> list[bytes]:
    """Return the tables of storeys, reactions and members, given the text of the JSON results."""
    results = parse_json(results_file)
    tables = _storey_table(results), _reaction_table(results), _member_table(results)
    return [_to_csv(table) for table in tables]


def _storey_table(results: Entry) -> Iterator[Row]:
    """Yield the headings, and then a row with each storey's displacements in each combination and order."""
    yield [
        "combination",
        "order",
        "storey",
        *_headings("m", "elevation", "centre x", "centre y"),
        "weight [N]",
        *_headings("m", "ux", "uy"),
        "rz [rad]",
        "spectrum_sign",
    ]
    storeys = results["model"]["storeys"]
    for name, order, sign, table in _combination_tables(results, "storeys", FLOOR_DOFS):
        for storey, displacements in zip(storeys, table, strict=True):
            description = [storey["name"], storey["elevation"], *storey["centre"], storey["weight"]]
            yield [name, order, *description, *displacements, sign]


def _reaction_table(results: Entry) -> Iterator[Row]:
    """Yield the headings, and then a row with each support's reactions in each combination and order."""
    yield [
        "combination",
        "order",
        "support",
        *_headings("m", "x", "y", "z"),
        *_force_headings(WORLD_FORCES),
        "spectrum_sign",
    ]
    for name, order, sign, table in _combination_tables(results, "reactions", WORLD_FORCES):
        reactions = results["combinations"][name][order]["reactions"]
        for support, forces in enumerate(table):
            yield [name, order, support, *reactions[support]["at"], *forces, sign]


def _member_table(results: Entry) -> Iterator[Row]:
    """Yield the headings, and two rows for each member's envelope. Full results add a row for each station."""
    yield [
        "member",
        "role",
        "name",
        "guids",
        *_headings("m", "start x", "start y", "start z", "end x", "end y", "end z"),
        "combination",
        "order",
        "at",
        *_force_headings(FORCE_NAMES),
        *[f"{force} combination" for force in FORCE_NAMES],
        "spectrum_sign",
    ]
    for index, member in enumerate(results["members"]):
        guids = " ".join(member["guids"])
        description = [index, member["role"], member["name"], guids, *member["start"], *member["end"]]
        for cells in _envelope_cells(member):
            yield description + cells
        for cells in _station_cells(member):
            yield description + cells


def _envelope_cells(member: Entry) -> Iterator[Row]:
    """Yield the cells from `combination` on for a member's least and greatest forces, which include any spectrum."""
    envelope = [member["envelope"][force] for force in FORCE_NAMES]
    for bound in ("min", "max"):
        forces = [bounds[bound] for bounds in envelope]
        governing = [bounds[f"{bound}_combination"] for bounds in envelope]
        yield ["", "envelope", bound, *forces, *governing, ""]


def _station_cells(member: Entry) -> Iterator[Row]:
    """Yield the cells from `combination` on for each station of a member, in each combination and order."""
    no_governing = [""] * len(FORCE_NAMES)
    for name, forces_by_order in member.get("forces", {}).items():
        for order in _ORDERS:
            static = forces_by_order[order]
            if not static:
                continue
            stations = ("start", "middle", "end") if len(static) == 3 else ("start", "end")
            for sign, table in _with_spectrum(static, forces_by_order.get("spectral")):
                for station, forces in zip(stations, table, strict=True):
                    yield [name, order, station, *forces, *no_governing, sign]


def _combination_tables(results: Entry, table_key: str, keys: Sequence[str]) -> Iterator[tuple[str, str, str, Table]]:
    """Yield the name, the order, the spectrum's sign and the values of one table of each combination's results."""
    for name, combination in results["combinations"].items():
        spectral = None
        if "spectral" in combination:
            spectral = _values(combination["spectral"][table_key], keys)
        for order in _ORDERS:
            if combination[order]:
                static = _values(combination[order][table_key], keys)
                for sign, table in _with_spectrum(static, spectral):
                    yield name, order, sign, table


def _values(entries: list[Entry], keys: Sequence[str]) -> Table:
    """Return a row for each entry, with its values under these keys."""
    return [[entry[key] for key in keys] for entry in entries]


def _with_spectrum(static: Table, spectral: Table | None) -> Iterator[tuple[str, Table]]:
    """Yield each sign with the static values plus or minus the spectral ones, or else "" with the static alone."""
    if spectral is None:
        yield "", static
        return
    for sign, factor in _SPECTRUM_SIGNS.items():
        table = np.array(static) + factor * np.array(spectral)
        yield sign, round_array(table).tolist()


def _headings(unit: str, *names: str) -> list[str]:
    """Return the headings of columns that have one unit."""
    return [f"{name} [{unit}]" for name in names]


def _force_headings(names: tuple[str, ...]) -> list[str]:
    """Return the headings of three forces and three moments."""
    return [f"{name} [{unit}]" for name, unit in zip(names, _FORCE_UNITS, strict=True)]


def _to_csv(rows: Iterator[Row]) -> bytes:
    """Return a table as CSV, with text quoted and numbers not. A byte-order mark tells Excel that it is UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    for row in rows:
        writer.writerow([_guard_text(cell) if isinstance(cell, str) else cell for cell in row])
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _guard_text(text: str) -> str:
    """Return text that no spreadsheet takes for a formula, even one that splits the line at semicolons."""
    if not text.isprintable():
        text = "".join(character if character.isprintable() else " " for character in text)
    pieces = []
    for piece in text.split(";"):
        is_formula = piece.lstrip(' "').startswith(_FORMULA_STARTS)
        pieces.append(f"'{piece}" if is_formula else piece)
    return ";".join(pieces)
