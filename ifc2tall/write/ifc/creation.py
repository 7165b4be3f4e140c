"""Create the entities of new records in a file that is open in IfcOpenShell, by parsing their STEP text.

The parser reads only what `Records` writes, and not STEP at large.
"""

import re
from collections.abc import Iterator
from typing import Any

import ifcopenshell

from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.step import STRING_OR_COMMENT

# A string, an opening bracket with any name before it, a plain value, or a closing bracket. Commas are skipped.
_TOKEN = re.compile(rf"{STRING_OR_COMMENT.pattern}|\w*\(|[^,()]+|\)")
_ESCAPE = re.compile(r"\\X([24])\\(\w+)\\X0\\|\\\\|''")
_ENCODINGS = {"2": "utf-16-be", "4": "utf-32-be"}
_CONSTANTS = {"$": None, "*": None, ".T.": True, ".F.": False}


def create_entities(records: Records, file: ifcopenshell.file) -> None:
    """Create an entity for each record, with the record's number. The file must not have any of those numbers."""
    for chunk in records.chunks():
        for line in chunk.decode().split("\n#")[1:]:
            number, _, record = line.partition("=")
            tokens = iter(_TOKEN.findall(record))
            ifc_class = next(tokens).removesuffix("(")
            file.create_entity(ifc_class, *_parse_values(tokens, file), id=int(number))


def _parse_values(tokens: Iterator[str], file: ifcopenshell.file) -> list[Any]:
    """Return the values up to the closing bracket, and consume that too."""
    values = []
    for token in tokens:
        if token == ")":
            break
        values.append(_parse_value(token, tokens, file))
    return values


def _parse_value(token: str, tokens: Iterator[str], file: ifcopenshell.file) -> Any:
    """Return the value that starts with this token."""
    if token in _CONSTANTS:
        return _CONSTANTS[token]
    if token[0] == "#":
        return file.by_id(int(token[1:]))
    if token[0] == "'":
        return _ESCAPE.sub(_unescape, token[1:-1])
    if token[0] == ".":  # an enumeration
        return token[1:-1]
    if token == "(":
        return _parse_values(tokens, file)
    if token[-1] == "(":  # a typed value
        return file.create_entity(token[:-1], *_parse_values(tokens, file))
    return float(token) if "." in token else int(token)


def _unescape(escape: re.Match[str]) -> str:
    """Return the characters for which an escape in a STEP string stands."""
    width, digits = escape.groups()
    if width:
        return bytes.fromhex(digits).decode(_ENCODINGS[width])
    return escape[0][0]  # a doubled quote or backslash
