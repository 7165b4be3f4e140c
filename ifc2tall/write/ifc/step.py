"""The syntax of STEP text (ISO 10303-21): how a file splits into statements, and how values are written.

"$" is the text of an attribute that is unset.
"""

import re
from collections.abc import Iterable

import numpy as np
import orjson

from ifc2tall.common.geometry import Floats
from ifc2tall.common.step_escapes import quote_string

_MAX_LABEL_LENGTH = 255  # of an IfcLabel
_COMMENT = r"/\*.*?\*/"
_STRING = r"'(?:[^'\\]++|\\\\|\\S\\.|\\)*+'"  # a doubled quote reads as two strings, which does no harm here
_BLANK = rf"(?:\s++|{_COMMENT})*+"
_STATEMENT = re.compile(rf"(?:[^;'/]++|{_STRING}|{_COMMENT}|/)*+;|.+", re.DOTALL)
_NEEDS_NO_ESCAPE = re.compile(r"[ -&(-\[\]-~]*")  # printable ASCII, without quotes and backslashes
_EXPONENT_WITHOUT_POINT = re.compile(rb"E(?<![.\d]\dE)")

STRING_OR_COMMENT = re.compile(rf"(?:{_STRING})++|{_COMMENT}", re.DOTALL)
# The start of an entity's statement, such as "#12=IFCWALL". Its groups are the number and the class.
ENTITY_HEAD = re.compile(rf"{_BLANK}#(\d+){_BLANK}={_BLANK}(\w*)", re.DOTALL)


def split_statements(text: str) -> list[str]:
    """Cut the text after each semicolon that ends a statement. Joined, the pieces give it back."""
    return _STATEMENT.findall(text)


def highest_number(text: str, likely: int) -> int:
    """Return the highest entity number in the text.

    Splitting the text into statements is slow. A quick search spares that if it confirms the `likely` number.
    """
    digit_count = len(str(likely))
    long_numbers = re.findall(rf"#(\d{{{digit_count},12}}+)\s*+[=/]", text)
    if max(map(int, long_numbers), default=0) == likely:
        return likely
    heads = map(ENTITY_HEAD.match, split_statements(text))
    return max(int(head[1]) for head in heads if head)


def find_statement(text: str, number: int) -> re.Match[str]:
    """Return the match of the statement that defines the entity of that number."""
    for statement in _STATEMENT.finditer(text):
        head = ENTITY_HEAD.match(statement[0])
        if head and int(head[1]) == number:
            return statement
    raise LookupError(f"no statement defines #{number}")


def find_header_statement(text: str, keyword: str) -> re.Match[str] | None:
    """Return the match of a statement of the header, such as FILE_NAME, or None if the header has none."""
    opening = re.compile(rf"{_BLANK}({keyword}|ENDSEC)\b", re.DOTALL | re.IGNORECASE)
    for statement in _STATEMENT.finditer(text):
        if found := opening.match(statement[0]):
            return statement if found[1].upper() == keyword else None
    return None


def end_of_data(text: str) -> int:
    """Return the position just after the last entity."""
    closing = text.rindex("ENDSEC")
    after_semicolon = text.rfind(";", 0, closing) + 1
    if not text[after_semicolon:closing].strip():
        return after_semicolon
    # A comment stands before ENDSEC, and that semicolon may be inside it.
    trailing_text = split_statements(text[:closing])[-1]
    return closing - len(trailing_text)


def label(text: str, limit: int | None = _MAX_LABEL_LENGTH) -> str:
    """Return a STEP string, cut to the length that IFC allows a name, or unset if the text is empty."""
    if not text:
        return "$"
    if _NEEDS_NO_ESCAPE.fullmatch(text):
        return f"'{text[:limit]}'"
    return quote_string(text[:limit])


def labels(names: list[str]) -> list[str]:
    """Return the `label` of each name. Most files have no name that needs an escape, which one search shows."""
    if _NEEDS_NO_ESCAPE.fullmatch("".join(names)):
        return [f"'{name[:_MAX_LABEL_LENGTH]}'" if name else "$" for name in names]
    return [label(name) for name in names]


def typed_label(text: str) -> str:
    """Return a property's value of the type IfcLabel."""
    return f"IFCLABEL({label(text)})"


def typed_text(text: str) -> str:
    """Return a property's value of the type IfcText, which has no limit to its length."""
    return f"IFCTEXT({label(text, limit=None)})"


def reals(values: Floats) -> bytes:
    """Return a vector or a table as STEP reals, with commas between them and "],[" between the rows.

    The JSON library writes them, since it is the quickest at the shortest text that reads back exactly.

    Raises:
        ValueError: A value is not finite.
    """
    text = orjson.dumps(np.ascontiguousarray(values, dtype=float), option=orjson.OPT_SERIALIZE_NUMPY)
    if b"n" in text:  # of "null"
        raise ValueError("a result is not a finite number")
    text = text[values.ndim : -values.ndim]  # without the outer brackets
    if b"e" in text:  # STEP wants 1e-7 as 1.E-7
        text = _EXPONENT_WITHOUT_POINT.sub(b".E", text.replace(b"e", b"E"))
    return text


def real(value: float | None) -> str:
    """Return one STEP real, or unset for None."""
    return "$" if value is None else reals(np.array([value])).decode()


def real_rows(table: Floats) -> list[str]:
    """Return each row of a table as reals with commas between them."""
    return reals(table).decode().split("],[") if table.size else []


def aggregate(items: Iterable[str]) -> str:
    """Return a STEP list or set of the items, or unset if there are none."""
    text = ",".join(items)
    return f"({text})" if text else "$"
