"""CSV tables of the results for a spreadsheet. They are made from the JSON results, in its SI units and world axes."""

import csv
import io
from collections.abc import Iterator
from typing import Any

from ifc2tall.model.results.analysis import FORCE_NAMES, WORLD_FORCES
from ifc2tall.write.json.entries import FLOOR_DOFS, Entry
from ifc2tall.write.json.layout import parse_json

Row = list[Any]

_ORDERS = ("first_order", "second_order")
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
    ]
    storeys = results["model"]["storeys"]
    for name, order, response in _responses(results):
        for storey, motion in zip(storeys, response["storeys"], strict=True):
            description = [storey["name"], storey["elevation"], *storey["centre"], storey["weight"]]
            displacements = [motion[key] for key in FLOOR_DOFS]
            yield [name, order, *description, *displacements]


def _reaction_table(results: Entry) -> Iterator[Row]:
    """Yield the headings, and then a row with each support's reactions in each combination and order."""
    yield ["combination", "order", "support", *_headings("m", "x", "y", "z"), *_force_headings(WORLD_FORCES)]
    for name, order, response in _responses(results):
        for support, reaction in enumerate(response["reactions"]):
            forces = [reaction[key] for key in WORLD_FORCES]
            yield [name, order, support, *reaction["at"], *forces]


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
    ]
    for index, member in enumerate(results["members"]):
        guids = " ".join(member["guids"])
        description = [index, member["role"], member["name"], guids, *member["start"], *member["end"]]
        for cells in _envelope_cells(member):
            yield description + cells
        for cells in _station_cells(member):
            yield description + cells


def _envelope_cells(member: Entry) -> Iterator[Row]:
    """Yield the cells from `combination` on for a member's least forces, and then for its greatest."""
    envelope = [member["envelope"][force] for force in FORCE_NAMES]
    for bound in ("min", "max"):
        forces = [bounds[bound] for bounds in envelope]
        governing = [bounds[f"{bound}_combination"] for bounds in envelope]
        yield ["", "envelope", bound, *forces, *governing]


def _station_cells(member: Entry) -> Iterator[Row]:
    """Yield the cells from `combination` on for each station of a member, in each combination and order."""
    no_governing = [""] * len(FORCE_NAMES)
    for name, forces_by_order in member.get("forces", {}).items():
        for order in _ORDERS:
            table = forces_by_order[order]
            if not table:
                continue
            stations = ("start", "middle", "end") if len(table) == 3 else ("start", "end")
            for station, forces in zip(stations, table, strict=True):
                yield [name, order, station, *forces, *no_governing]


def _responses(results: Entry) -> Iterator[tuple[str, str, Entry]]:
    """Yield the combination's name, the order and the results, for each order that was solved."""
    for name, combination in results["combinations"].items():
        for order in _ORDERS:
            if combination[order]:
                yield name, order, combination[order]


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
