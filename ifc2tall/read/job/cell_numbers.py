"""Parses numbers as spreadsheets write them, with a decimal point or comma. Ambiguous numbers are refused."""

import re

_PLAIN_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'"})
_MAX_MAGNITUDE = 1e15


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    """Return the pattern of a number with these marks. A space or an apostrophe may also group the thousands."""
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:[{thousands} '][0-9]{{3}})+"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:[eE][-+]?[0-9]+)?")


_PATTERN_BY_MARK = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


def detect_decimal_mark(cells: list[tuple[int, str]], usual: str | None) -> str:
    """Return the decimal mark of a table, "." or ",", from the first cell that can be read in only one way.

    Args:
        cells: The line number and text of each cell that should hold a number.
        usual: A mark that is accepted as the decimal mark without such evidence.

    Raises:
        ValueError: If no cell decides, and some cell such as "1,234" could be read in both ways.
    """
    ambiguous = []
    for line, cell in cells:
        text = _normalize_sign(cell)
        possible_marks = [mark for mark, pattern in _PATTERN_BY_MARK.items() if pattern.fullmatch(text)]
        if len(possible_marks) == 1:
            return possible_marks[0]
        if possible_marks and any(mark in cell for mark in _PATTERN_BY_MARK if mark != usual):
            ambiguous.append((line, cell))
    if ambiguous:
        line, cell = ambiguous[0]
        raise ValueError(
            f'line {line}: "{cell}" may have decimals or thousands. Add decimal = "." or "," to the storey_table'
        )
    return "."


def parse_number(cell: str, decimal: str, line: int, column: str) -> float:
    """Return the number in a cell with this decimal mark. Raise ValueError with its line and column if it has none."""
    if not cell:
        raise ValueError(f"line {line}, column {column}: the cell is empty. Fill it in, or delete the line")
    text = _normalize_sign(cell)
    if _PATTERN_BY_MARK[decimal].fullmatch(text):
        ungrouped = re.sub(rf"[^-+0-9eE{decimal}]", "", text)
        value = float(ungrouped.replace(",", "."))
        if abs(value) < _MAX_MAGNITUDE:
            return value
    raise ValueError(
        f'line {line}, column {column}: "{cell[:40]}" is not a number with "{decimal}" as its decimal mark'
    )


def _normalize_sign(cell: str) -> str:
    """Return a cell with a plain minus sign in place of a dash, or of the brackets that accountants use."""
    text = cell.translate(_PLAIN_SIGNS)
    if text.startswith("(") and text.endswith(")"):
        return f"-{text[1:-1]}"
    return text
