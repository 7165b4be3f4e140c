"""CSV tables of the results for a spreadsheet: one row for each fact, in SI and world axes, as in the JSON."""

import csv
import io
from collections.abc import Iterable, Iterator
from typing import Any

from ifc2tall.model.results.analysis import FORCE_NAMES, WORLD_FORCES
from ifc2tall.write.json.layout import parsed

Results = dict[str, Any]
Row = list[Any]

_ORDERS = ("first_order", "second_order")
_UNITS = ("N", "N", "N", "N m", "N m", "N m")
_FORMULA_STARTS = tuple("=+-@＝＋－＠")


def csv_tables(results_file: bytes) -> list[bytes]:
    """Those of the storeys, the reactions and the members."""
    results = parsed(results_file)
    return [_storeys(results), _reactions(results), _members(results)]


def _storeys(results: Results) -> bytes:
    head = ["combination", "order", "storey", *_with_unit("m", "elevation", "centre x", "centre y"), "weight [N]"]
    rows = (
        [name, order, storey["name"], storey["elevation"], *storey["centre"], storey["weight"], *moved.values()]
        for name, order, response in _responses(results)
        for storey, moved in zip(results["model"]["storeys"], response["storeys"], strict=True)
    )
    return _csv([*head, *_with_unit("m", "ux", "uy"), "rz [rad]"], rows)


def _reactions(results: Results) -> bytes:
    rows = (
        [name, order, number, *reaction["at"], *(reaction[key] for key in WORLD_FORCES)]
        for name, order, response in _responses(results)
        for number, reaction in enumerate(response["reactions"])
    )
    return _csv(["combination", "order", "support", *_with_unit("m", *"xyz"), *_forces(WORLD_FORCES)], rows)


def _members(results: Results) -> bytes:
    """Two rows a member, for its envelope. Where the results hold every combination, a row for each station too."""
    ends = _with_unit("m", *(f"{end} {axis}" for end in ("start", "end") for axis in "xyz"))
    governing = [f"{force} combination" for force in FORCE_NAMES]
    head = ["member", "role", "name", "guids", *ends, "combination", "order", "at", *_forces(FORCE_NAMES), *governing]
    rows = (
        [number, member["role"], member["name"], " ".join(member["guids"]), *member["start"], *member["end"], *row]
        for number, member in enumerate(results["members"])
        for row in _member_forces(member)
    )
    return _csv(head, rows)


def _member_forces(member: Results) -> Iterator[Row]:
    envelope = [member["envelope"][force] for force in FORCE_NAMES]
    for bound in ("min", "max"):
        yield ["", "envelope", bound, *(force[key] for key in (bound, f"{bound}_combination") for force in envelope)]
    for name, orders in member.get("forces", {}).items():
        for order in _ORDERS:
            stations = orders[order] or ()
            places = ("start", "middle", "end") if len(stations) == 3 else ("start", "end")
            for place, forces in zip(places, stations, strict=False):
                yield [name, order, place, *forces, *[""] * len(FORCE_NAMES)]


def _responses(results: Results) -> Iterator[tuple[str, str, Results]]:
    for name, combination in results["combinations"].items():
        yield from ((name, order, combination[order]) for order in _ORDERS if combination[order])


def _with_unit(unit: str, *names: str) -> list[str]:
    return [f"{name} [{unit}]" for name in names]


def _forces(names: tuple[str, ...]) -> list[str]:
    return [f"{name} [{unit}]" for name, unit in zip(names, _UNITS, strict=True)]


def _csv(head: list[str], rows: Iterable[Row]) -> bytes:
    text = io.StringIO()
    # Text is quoted and numbers are not. The byte-order mark tells Excel that this is UTF-8.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(head)
    writer.writerows([_inert(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _inert(text: str) -> str:
    """No spreadsheet may take a name for a formula, even one that splits the line at semicolons."""
    if not text.isprintable():
        text = "".join(character if character.isprintable() else " " for character in text)
    pieces = text.split(";")
    return ";".join(f"'{piece}" if piece.lstrip(' "').startswith(_FORMULA_STARTS) else piece for piece in pieces)
