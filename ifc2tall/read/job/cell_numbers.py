"""Numbers as spreadsheets write them, with either decimal mark. What could be read in two ways is refused."""

import re

_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'"})
_LARGEST = 1e15


def _form(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:[{thousands} '][0-9]{{3}})+"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:[eE][-+]?[0-9]+)?")


_FORMS = {".": _form(".", ","), ",": _form(",", ".")}


def decimal_mark(cells: list[tuple[int, str]], usual: str | None) -> str:
    """The mark that the cells show, given with their lines. Raises ValueError where they leave it open.

    The `usual` mark needs no evidence.
    """
    doubtful = []
    for line, cell in cells:
        fitting = [mark for mark, form in _FORMS.items() if form.fullmatch(_signed(cell))]
        if len(fitting) == 1:
            return fitting[0]
        if fitting and any(mark in cell for mark in _FORMS if mark != usual):
            doubtful.append((line, cell))
    if doubtful:
        line, cell = doubtful[0]
        raise ValueError(
            f'line {line}: "{cell}" may have decimals or thousands. Add decimal = "." or "," to the storey_table'
        )
    return "."


def number(cell: str, decimal: str, line: int, column: str) -> float:
    text = _signed(cell)
    if _FORMS[decimal].fullmatch(text):
        value = float(re.sub(rf"[^-+0-9eE{decimal}]", "", text).replace(",", "."))
        if abs(value) < _LARGEST:
            return value
    if not cell:
        raise ValueError(f"line {line}, column {column}: the cell is empty. Fill it in, or delete the line")
    raise ValueError(
        f'line {line}, column {column}: "{cell[:40]}" is not a number with "{decimal}" as its decimal mark'
    )


def _signed(cell: str) -> str:
    """Accountants put a negative number in brackets."""
    text = cell.translate(_SIGNS)
    return f"-{text[1:-1]}" if text[:1] + text[-1:] == "()" else text
