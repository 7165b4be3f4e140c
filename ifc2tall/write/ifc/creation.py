"""Makes the entities of our records in an open file."""

import re
from collections.abc import Iterator
from typing import Any

import ifcopenshell

from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.step import PROSE

_TOKEN = re.compile(rf"{PROSE.pattern}|\w*\(|[^,()]+|\)")
_ESCAPE = re.compile(r"\\X([24])\\(\w+)\\X0\\|\\\\|''")
_ENCODINGS = {"2": "utf-16-be", "4": "utf-32-be"}
_CONSTANTS = {"$": None, "*": None, ".T.": True, ".F.": False}


def create(records: Records, file: ifcopenshell.file) -> None:
    """The file must not have an entity with the number of a record."""
    for chunk in records.chunks():
        for line in chunk.decode().split("\n#")[1:]:
            number, _, record = line.partition("=")
            tokens = iter(_TOKEN.findall(record))
            entity = next(tokens)[:-1]
            file.create_entity(entity, *_values(tokens, file), id=int(number))


def _values(tokens: Iterator[str], file: ifcopenshell.file) -> list[Any]:
    """What the tokens stand for, up to the closing bracket."""
    return [_value(token, tokens, file) for token in iter(tokens.__next__, ")")]


def _value(token: str, tokens: Iterator[str], file: ifcopenshell.file) -> Any:
    if token in _CONSTANTS:
        return _CONSTANTS[token]
    if token[0] == "#":
        return file.by_id(int(token[1:]))
    if token[0] == "'":
        return _ESCAPE.sub(_unescaped, token[1:-1])
    if token[0] == ".":
        return token[1:-1]
    if token[-1] == "(":
        values = _values(tokens, file)
        return values if token == "(" else file.create_entity(token[:-1], *values)
    return float(token) if "." in token else int(token)


def _unescaped(escape: re.Match[str]) -> str:
    return bytes.fromhex(escape[2]).decode(_ENCODINGS[escape[1]]) if escape[1] else escape[0][0]
