"""Reads storey forces from a CSV file, as a spreadsheet saves the table of a wind tunnel report.

The headings name the floor or its elevation, and the forces, with units in the headings or in the line below. Title
lines, remarks, repeated headings, totals and other columns are skipped. The private functions raise ValueError with
the line and the remedy.
"""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ifc2tall.common import units
from ifc2tall.common.errors import InputError
from ifc2tall.job.storey_table import StoreyRow
from ifc2tall.read.job.cell_numbers import detect_decimal_mark, parse_number
from ifc2tall.read.text import decode_text

_MAX_BYTES = 2**22
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # of .xlsx and .xls files
_DELIMITERS = "\t;,|"  # in the order in which they are tried
_HEADING_WORDS = {  # by the key of each column that is read
    "storey": ("storey", "story", "floor", "level", "name", "pavimento", "andar"),
    "elevation": ("elevation", "z", "cota"),
    "height": ("height", "altura"),
    "fx": ("fx",),
    "fy": ("fy",),
    "mz": ("mz", "torque", "torsion"),
}
_STOREY_SUFFIXES = ("", "name", "no", "no.", "id")  # "Storey name" names the floor, and "Storey shear" does not
_DIMENSIONS = {  # of the columns that hold numbers
    "elevation": units.LENGTH,
    "height": units.LENGTH,
    "fx": units.FORCE,
    "fy": units.FORCE,
    "mz": units.MOMENT,
}
_FORCE_KEYS = ("fx", "fy", "mz")
_HEADING = re.compile(r"([a-z]+)(?:[\s_,/]*[(\[](.*)[)\]]|[\s_,/]+(.*))?", re.IGNORECASE)  # a word, and a unit
_FORCE_WORD = re.compile(r"\b(f[\W_]?[xy]|m[\W_]?z|t[\W_]?z|force|moment|shear)", re.IGNORECASE)
_NEVER_READ = re.compile(r"m[\W_]?[xy]|f[\W_]?z|weight|peso", re.IGNORECASE)  # these are no storey forces
_POSSIBLE_UNIT = re.compile(r"(?=[\s_,(\[]([^()\[\]]+)[)\]]?$)")  # each ending of a heading that may be its unit
_TOTAL = re.compile(r"(grand )?(totals?|sum|soma)\b\W*", re.IGNORECASE)
_EXAMPLE = "Storey, Fx (kN), Fy (kN), Mz (kN*m)"


class _CsvLine(NamedTuple):
    """A line of the file that holds something."""

    number: int  # counted from 1
    cells: list[str]

    def cell(self, position: int) -> str:
        """Return a cell, or "" if the line is too short to have it."""
        return self.cells[position] if position < len(self.cells) else ""

    def unit(self, position: int) -> str:
        """Return a cell of a line of units, without its brackets."""
        return self.cell(position).strip("()[]")


class _CsvColumn(NamedTuple):
    """A column that is read."""

    position: int
    unit: str  # as it is written, or ""


def read_storey_table(path: Path, decimal: str | None = None) -> tuple[StoreyRow, ...]:
    """Read a table of storey forces.

    Args:
        path: The CSV file.
        decimal: Its decimal mark, "." or ",". By default that is detected from the numbers.

    Returns:
        The rows in the file's order, in m, N and N·m. A force without a column is zero.

    Raises:
        InputError: If the file cannot be read, or a heading or number is faulty or ambiguous.
    """
    try:
        with path.open("rb") as stream:
            content = stream.read(_MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        remedy = "Check the path." if str(path).isprintable() else "In the job, write its path with / in place of \\."
        raise InputError(f"{path}: the table of storey forces cannot be read ({reason}). {remedy}") from error
    if len(content) > _MAX_BYTES or content.startswith(_WORKBOOK_SIGNATURES):
        raise InputError(f"{path}: this is not a table of storey forces in plain text. Save the sheet as CSV.")
    try:
        text = unicodedata.normalize("NFKC", decode_text(content))
        return tuple(_parse_rows(text, decimal))
    except (ValueError, csv.Error) as error:
        raise InputError(f"{path}: {error}.") from error


def _parse_rows(text: str, decimal: str | None) -> Iterator[StoreyRow]:
    """Yield the rows of a table, in SI."""
    delimiter, (heading, *lines) = _find_table(text)
    columns = _find_columns(heading)
    units_line = _CsvLine(0, [])
    if lines and _is_units_line(lines[0], columns):
        units_line = lines.pop(0)
    _refuse_skipped_forces(heading, units_line, columns)
    scales = {}  # the size in SI of the unit of each column of numbers
    for key, column in columns.items():
        if key in _DIMENSIONS:
            unit = column.unit or units_line.unit(column.position)
            scales[key] = _column_scale(key, unit, heading.number)

    lines = [line for line in lines if line.cells != heading.cells and not _is_total(line)]
    if not lines:
        raise ValueError("there are no rows of forces under the headings")
    if not decimal:
        numeric_cells = [(line.number, line.cell(columns[key].position)) for line in lines for key in scales]
        decimal = detect_decimal_mark(numeric_cells, usual="." if delimiter == "," else None)

    for line in lines:
        if len(line.cells) > len(heading.cells):
            raise ValueError(
                f"line {line.number} has more cells than there are headings. Save it again from the spreadsheet"
            )
        values = {}
        for key, scale in scales.items():
            cell = line.cell(columns[key].position)
            values[key] = scale * parse_number(cell, decimal, line.number, key)
        fx, fy, mz = (values.get(key, 0.0) for key in _FORCE_KEYS)
        yield StoreyRow(
            line=line.number,
            storey=line.cell(columns["storey"].position) if "storey" in columns else None,
            elevation=values.get("elevation"),
            height=values.get("height"),
            force=(fx, fy, mz),
        )


def _find_table(text: str) -> tuple[str, list[_CsvLine]]:
    """Return the first delimiter with which some line holds the headings, and the lines from that one on."""
    text = re.sub(r"\r*\n|\r", "\n", text.rstrip("\x1a"))  # Ctrl-Z ends a DOS text
    for delimiter in _DELIMITERS:
        lines = _split_lines(text, delimiter)
        for index, line in enumerate(lines):
            keys = {_parse_heading(cell)[0] for cell in line.cells}
            names_force = not keys.isdisjoint(_FORCE_KEYS)
            names_floor = not keys.isdisjoint(("storey", "elevation", "height"))
            if names_force and names_floor:
                return delimiter, lines[index:]
    raise ValueError(f"no line holds the headings. They name the floor or its elevation, and the forces: {_EXAMPLE}")


def _split_lines(text: str, delimiter: str) -> list[_CsvLine]:
    """Split a text into cells with tidy spaces. Empty lines, remarks (#) and empty cells at the end are dropped."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    lines = []
    for row in reader:
        cells = [" ".join(cell.replace("\u200b", "").split()) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells and not cells[0].startswith("#"):
            lines.append(_CsvLine(reader.line_num, cells))
    return lines


def _is_total(line: _CsvLine) -> bool:
    """Return whether one of a line's first two cells labels it as a total."""
    return any(_TOTAL.fullmatch(cell) for cell in line.cells[:2])


def _parse_heading(cell: str) -> tuple[str | None, str]:
    """Return the key and the unit that a heading names. The key is None for a column that is not read."""
    match = _HEADING.fullmatch(cell[:100])
    if not match:
        return None, ""
    word = match[1].lower()
    unit = (match[2] or match[3] or "").strip()
    key = next((key for key, words in _HEADING_WORDS.items() if word in words), None)
    if key == "storey" and unit.lower() not in _STOREY_SUFFIXES:
        return None, ""
    return key, unit


def _find_columns(heading: _CsvLine) -> dict[str, _CsvColumn]:
    """Return the columns that are read, by key."""
    columns: dict[str, _CsvColumn] = {}
    for position, cell in enumerate(heading.cells):
        key, unit = _parse_heading(cell)
        if key in columns:
            raise ValueError(
                f"line {heading.number} has two columns for {key}. Save each load case as a file of its own"
            )
        if key:
            columns[key] = _CsvColumn(position, unit)
    return columns


def _refuse_skipped_forces(heading: _CsvLine, units_line: _CsvLine, columns: dict[str, _CsvColumn]) -> None:
    """Refuse a column that is not read and may hold forces.

    That is one whose heading names a force, or whose unit is that of a force for which there is no column.
    """
    missing_dimensions = {_DIMENSIONS[key] for key in _FORCE_KEYS if key not in columns}
    for position, cell in enumerate(heading.cells):
        key, _ = _parse_heading(cell)
        if key is not None:
            continue
        possible_units = [units_line.unit(position), *_POSSIBLE_UNIT.findall(cell[:100])]
        has_force_unit = any(_unit_size(unit, dimension) for unit in possible_units for dimension in missing_dimensions)
        if _FORCE_WORD.search(cell) or (has_force_unit and not _NEVER_READ.match(cell)):
            raise ValueError(
                f'line {heading.number}: "{cell[:40]}" would be left out. Delete it, or head it as in {_EXAMPLE}'
            )


def _is_units_line(line: _CsvLine, columns: dict[str, _CsvColumn]) -> bool:
    """Return whether a line gives the units that the headings lack, and agrees with those that they have."""
    has_any_unit = False
    for key, column in columns.items():
        if key not in _DIMENSIONS:
            continue
        unit = line.unit(column.position)
        fits = unit in ("", column.unit) if column.unit else unit[:1].isalpha()
        if not fits:
            return False
        if unit:
            has_any_unit = True
    return has_any_unit


def _unit_size(unit: str, dimension: units.Dimension) -> float | None:
    """Return the size in SI of a unit, or None if it is not a unit of this dimension."""
    for spelling in (unit, unit.lower()):  # headings are often in capitals
        with suppress(ValueError):
            return units.to_si(f"1 {spelling.replace('_', '*')}", dimension)
    return None


def _column_scale(key: str, unit: str, line: int) -> float:
    """Return the size in SI of a column's unit, which must be there and have the right dimension."""
    dimension = _DIMENSIONS[key]
    if size := _unit_size(unit, dimension):
        return size
    fault = f'"{unit}" is not the unit of {dimension.name}' if unit else "it has no unit"
    example_unit = dimension.example.split()[1]
    raise ValueError(f'line {line}, column {key}: {fault}. Head it as "{key} ({example_unit})"')
