"""The syntax of STEP text: how values are spelled, and how a file falls into statements."""

import re
from collections.abc import Iterable

import numpy as np
import orjson

from ifc2tall.common.geometry import Floats
from ifc2tall.common.step_escapes import quoted

_LONGEST_NAME = 255
_COMMENT = r"/\*.*?\*/"
_STRING = r"'(?:[^'\\]++|\\\\|\\S\\.|\\)*+'"  # a doubled quote reads as two strings, which does no harm here
_BLANK = rf"(?:\s++|{_COMMENT})*+"
_STATEMENT = re.compile(rf"(?:[^;'/]++|{_STRING}|{_COMMENT}|/)*+;|.+", re.DOTALL)
_PLAIN = re.compile(r"[ -&(-\[\]-~]*")  # printable, without quotes and backslashes
_POINTLESS_EXPONENT = re.compile(rb"E(?<![.\d]\dE)")

PROSE = re.compile(rf"(?:{_STRING})++|{_COMMENT}", re.DOTALL)
HEAD = re.compile(rf"{_BLANK}#(\d+){_BLANK}={_BLANK}(\w*)", re.DOTALL)


def statements(text: str) -> list[str]:
    """The text cut after each semicolon that ends a statement. Joined, the pieces give it back."""
    return _STATEMENT.findall(text)


def highest_number(text: str, likely: int) -> int:
    """Of the entities. Cutting the text into statements is slow, and is spared if the likely number is right."""
    as_long = re.findall(rf"#(\d{{{len(str(likely))},12}}+)\s*+[=/]", text)
    if max(map(int, as_long), default=0) == likely:
        return likely
    return max(int(head[1]) for statement in statements(text) if (head := HEAD.match(statement)))


def statement_of(text: str, number: int) -> re.Match[str]:
    """That which defines one entity."""
    return next(one for one in _STATEMENT.finditer(text) if (head := HEAD.match(one[0])) and int(head[1]) == number)


def end_of_data(text: str) -> int:
    """The position after the last entity."""
    closing = text.rindex("ENDSEC")
    end = text.rfind(";", 0, closing) + 1
    return closing - len(statements(text[:closing])[-1]) if text[end:closing].strip() else end


def label(text: str, limit: int | None = _LONGEST_NAME) -> str:
    """A string, cut to the length that IFC allows a name, or unset if it is empty."""
    if not text:
        return "$"
    return f"'{text[:limit]}'" if _PLAIN.fullmatch(text) else quoted(text[:limit])


def labels(names: list[str]) -> list[str]:
    """As `label`. Most files have plain names only, which one search shows."""
    if _PLAIN.fullmatch("".join(names)):
        return [f"'{name[:_LONGEST_NAME]}'" if name else "$" for name in names]
    return list(map(label, names))


def reals(values: Floats) -> bytes:
    """With commas between them, and "],[" between the rows of a table."""
    text = orjson.dumps(np.ascontiguousarray(values, dtype=float), option=orjson.OPT_SERIALIZE_NUMPY)
    if b"n" in text:  # of "null"
        raise ValueError("a result is not a finite number")
    text = text[values.ndim : -values.ndim]
    return _POINTLESS_EXPONENT.sub(b".E", text.replace(b"e", b"E")) if b"e" in text else text


def real(value: float | None) -> str:
    return "$" if value is None else reals(np.array([value])).decode()


def rows(table: Floats) -> list[str]:
    """Each row, as reals with commas between them."""
    return reals(table).decode().split("],[") if table.size else []


def listed(items: Iterable[str]) -> str:
    """A list or a set, unset if it is empty."""
    text = ",".join(items)
    return f"({text})" if text else "$"
