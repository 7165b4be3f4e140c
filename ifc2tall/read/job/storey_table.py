"""Reads storey forces from a CSV file, as a spreadsheet saves the table of a wind tunnel report."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TypeAlias

from ifc2tall.common import units
from ifc2tall.common.errors import InputError
from ifc2tall.job.storey_table import StoreyRow
from ifc2tall.read.job.cell_numbers import decimal_mark, number
from ifc2tall.read.text import decode_text

Line: TypeAlias = tuple[int, list[str]]

_LARGEST = 2**22  # bytes
_HEADINGS = {
    "storey": ("storey", "story", "floor", "level", "name", "pavimento", "andar"),
    "elevation": ("elevation", "z", "cota"),
    "height": ("height", "altura"),
    "fx": ("fx",),
    "fy": ("fy",),
    "mz": ("mz", "torque", "torsion"),
}
_DIMENSIONS = {
    "elevation": units.LENGTH,
    "height": units.LENGTH,
    "fx": units.FORCE,
    "fy": units.FORCE,
    "mz": units.MOMENT,
}
_FORCES = ("fx", "fy", "mz")
_HEADING = re.compile(r"([a-z]+)(?:[\s_,/]*[(\[](.*)[)\]]|[\s_,/]+(.*))?", re.IGNORECASE)
_FORCE_WORD = re.compile(r"\b(f[\W_]?[xy]|m[\W_]?z|t[\W_]?z|force|moment|shear)", re.IGNORECASE)
_NEVER_READ = re.compile(r"m[\W_]?[xy]|f[\W_]?z|weight|peso", re.IGNORECASE)
_UNIT = re.compile(r"(?=[\s_,(\[]([^()\[\]]+)[)\]]?$)")  # each ending of a heading that may be one
_TOTAL = re.compile(r"(grand )?(totals?|sum|soma)\b\W*", re.IGNORECASE)
_EXAMPLE = "Storey, Fx (kN), Fy (kN), Mz (kN*m)"


def read_storey_table(path: Path, decimal: str | None = None) -> tuple[StoreyRow, ...]:
    try:
        with path.open("rb") as stream:
            content = stream.read(_LARGEST + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        remedy = "Check the path." if str(path).isprintable() else "In the job, write its path with / in place of \\."
        raise InputError(f"{path}: the table of storey forces cannot be read ({reason}). {remedy}") from error
    if len(content) > _LARGEST or content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path}: this is not a table of storey forces in plain text. Save the sheet as CSV.")
    try:
        return tuple(_rows(unicodedata.normalize("NFKC", decode_text(content)), decimal))
    except (ValueError, csv.Error) as error:
        raise InputError(f"{path}: {error}.") from error


def _rows(text: str, decimal: str | None) -> Iterator[StoreyRow]:
    delimiter, (heading, *lines) = _table(text)
    columns = _columns(heading)
    below = lines.pop(0)[1] if lines and _holds_units(lines[0][1], columns) else []
    columns = {key: (place, unit or _cell(below, place).strip("()[]")) for key, (place, unit) in columns.items()}
    _refuse_lost_forces(heading, below, columns)
    sizes = {key: _unit_size(key, unit, heading[0]) for key, (_, unit) in columns.items() if key in _DIMENSIONS}
    lines = [line for line in lines if line[1] != heading[1] and not any(map(_TOTAL.fullmatch, line[1][:2]))]
    if not lines:
        raise ValueError("there are no rows of forces under the headings")
    figures = [(line, _cell(cells, columns[key][0])) for line, cells in lines for key in sizes]
    decimal = decimal or decimal_mark(figures, "." if delimiter == "," else None)
    for line, cells in lines:
        if len(cells) > len(heading[1]):
            raise ValueError(f"line {line} has more cells than there are headings. Save it again from the spreadsheet")
        storey = _cell(cells, columns["storey"][0]) if "storey" in columns else None
        values = {key: size * number(_cell(cells, columns[key][0]), decimal, line, key) for key, size in sizes.items()}
        fx, fy, mz = (values.get(key, 0.0) for key in _FORCES)
        yield StoreyRow(line, storey, values.get("elevation"), values.get("height"), (fx, fy, mz))


def _table(text: str) -> tuple[str, list[Line]]:
    """The delimiter, and the lines that hold something, from the headings on."""
    text = re.sub(r"\r*\n|\r", "\n", text.rstrip("\x1a"))
    for delimiter in "\t;,|":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        lines = [(reader.line_num, cells) for row in reader if (cells := _trimmed(row)) and cells[0][:1] != "#"]
        for place, (_, cells) in enumerate(lines):
            keys = {_heading(cell)[0] for cell in cells}
            if keys & set(_FORCES) and keys - {None, *_FORCES}:
                return delimiter, lines[place:]
    raise ValueError(f"no line holds the headings. They name the floor or its elevation, and the forces: {_EXAMPLE}")


def _trimmed(row: list[str]) -> list[str]:
    cells = [" ".join(cell.replace("\u200b", "").split()) for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _heading(cell: str) -> tuple[str | None, str]:
    """What a column holds, and its unit."""
    if not (match := _HEADING.fullmatch(cell[:100])):
        return None, ""
    key = next((key for key, words in _HEADINGS.items() if match[1].lower() in words), None)
    unit = (match[2] or match[3] or "").strip()
    return (None, "") if key == "storey" and unit.lower() not in ("", "name", "no", "no.", "id") else (key, unit)


def _columns(heading: Line) -> dict[str, tuple[int, str]]:
    columns: dict[str, tuple[int, str]] = {}
    for place, cell in enumerate(heading[1]):
        key, unit = _heading(cell)
        if key in columns:
            raise ValueError(f"line {heading[0]} has two columns for {key}. Save each load case as a file of its own")
        if key:
            columns[key] = place, unit
    return columns


def _refuse_lost_forces(heading: Line, below: list[str], columns: dict[str, tuple[int, str]]) -> None:
    """Other columns are skipped, unless the heading is a force's, or the unit is that of a force that has no column."""
    lacking = {_DIMENSIONS[key] for key in _FORCES if key not in columns}
    for place, cell in enumerate(heading[1]):
        if _heading(cell)[0] is None:
            spellings = (_cell(below, place).strip("()[]"), *_UNIT.findall(cell[:100]))
            fits = not _NEVER_READ.match(cell) and any(_size(unit, kind) for unit in spellings for kind in lacking)
            if fits or _FORCE_WORD.search(cell):
                raise ValueError(
                    f'line {heading[0]}: "{cell[:40]}" would be left out. Delete it, or head it as in {_EXAMPLE}'
                )


def _holds_units(cells: list[str], columns: dict[str, tuple[int, str]]) -> bool:
    """Whether a line gives each column of figures a unit, and the heading's own where that has one."""
    units_given = [
        (_cell(cells, place).strip("()[]"), unit) for key, (place, unit) in columns.items() if key in _DIMENSIONS
    ]
    return any(below for below, _ in units_given) and all(
        below in ("", unit) if unit else below[:1].isalpha() for below, unit in units_given
    )


def _size(unit: str, dimension: units.Dimension) -> float | None:
    for spelling in (unit, unit.lower()):  # headings are often in capitals
        with suppress(ValueError):
            return units.to_si(f"1 {spelling.replace('_', '*')}", dimension)
    return None


def _unit_size(key: str, unit: str, line: int) -> float:
    if size := _size(unit, _DIMENSIONS[key]):
        return size
    fault = f'"{unit}" is not the unit of {_DIMENSIONS[key].name}' if unit else "it has no unit"
    raise ValueError(f'line {line}, column {key}: {fault}. Head it as "{key} ({_DIMENSIONS[key].example.split()[1]})"')


def _cell(cells: list[str], place: int) -> str:
    return cells[place] if place < len(cells) else ""
