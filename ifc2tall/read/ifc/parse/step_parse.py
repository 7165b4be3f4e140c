"""Parses STEP text and finds the entities that are damaged. IfcOpenShell itself passes over nearly all damage."""

import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import ifcopenshell
import numpy as np

from ifc2tall.common.errors import InputError
from ifc2tall.model.source.ifc_file import Statements
from ifc2tall.read.ifc.parse.entities import drained_log
from ifc2tall.read.ifc.parse.step_index import scan
from ifc2tall.read.ifc.parse.step_repair import line_of

COMMA = "has a decimal comma where a point belongs"

_GAP = r"(?:\s|/\*.*?\*/)*+"
_STRING = r"'(?:\\\\|\\S\\.|[^'])*+'"
# Patterns that only a damaged file needs are left as texts, to be compiled when they are used.
_DATA = rf"(?s)ENDSEC\s*;{_GAP}DATA\s*(?:\([^;]*\))?;"
_STATEMENT = rf"(?s){_GAP}(?:ENDSEC|#(\d{{1,9}}){_GAP}={_GAP}(\w+){_GAP}(\((?:[^';/=]++|{_STRING}|/\*.*?\*/)*+);)"
_SKIPPED = rf"(?s){_STRING}|/\*.*?\*/"
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?0*[0-2]?\d?\d)?(?![\w.#])"
_TOKENS = rf"""(?:[\s(),$*']|#\d{{1,9}}\b|{_NUMBER}|\.\w+\.|"\w*"|\w+\s*\()*+"""
_NAN = r"[-+]?(?:1\.\#(?:INF|IND|QNAN|SNAN)\w*|nan(?:\(ind\))?|inf(?:inity)?)\.?"
_NOT_A_NUMBER = rf"(?is)({_STRING})|\w+\(\s*{_NAN}\s*\)|(?<=[(,])\s*{_NAN}(?=\s*[,)])"
_ERROR = re.compile(r'\[error\]|"level": ?"error"', re.IGNORECASE)  # `ifcopenshell.validate` leaves the log as JSON
_START = re.compile(r"#\d+\s*=")

_REAL = r"\s*+[-+]?\d*+\.[\dEe+-]*+\s*+"
_PLAIN = r"-?[0-9]*+\.[0-9]*+"
_USUAL = rf"\(\({_PLAIN},{_PLAIN}(?:\)|,{_PLAIN}\))"  # which is told in half the time
_ODD_POINT = re.compile(
    rf"IFC(?:CARTESIANPOINT|DIRECTION)(?!{_USUAL})\s*\(\s*\((?!{_REAL}(?:,{_REAL}){{0,2}}\))([^()]*)\)"
)
_POINT_LIST = re.compile(r"IFCCARTESIANPOINTLIST([23])D\s*\(\s*\(([^;'$]*)")
_INTEGER = re.compile(r"(?<![\w.#+-])[-+]?\d++(?![.\w])")
_SPLIT_NUMBER = re.compile(r"(?<![\w.#+-])[-+]?\d+,(?:\d|\s*[,)])")


@dataclass(frozen=True, slots=True)
class Flaw:
    number: int  # of the entity that has it
    what: str
    missing: int | None = None  # the entity that it refers to in vain
    attribute: int | None = None  # the position of that reference


@dataclass(frozen=True, slots=True)
class Parsed:
    text: str
    file: Any
    statements: Statements | None
    flaws: list[Flaw]
    complaints: int  # a measure of how ill the schema fits


def parse(text: str, name: str) -> Parsed:
    """Raises InputError if the text is garbled, since nobody can tell what is lost."""
    with ThreadPoolExecutor(1) as pool:  # the parser leaves Python free, and few texts need mending
        opening = pool.submit(_opened, text)
        real, odd = _with_real_coordinates(text)
        statements = scan(real)
    file, log = opening.result()
    if real != text:
        file, log = _opened(text := real)
    flaws: list[Flaw] = []
    if not file.good() or _ERROR.search(log) or not _has_all(file, text, statements):
        mended, flaws = _checked(text, name)
        if mended != text:
            (file, log), statements = _opened(text := mended), scan(mended)
    if not file.good():
        raise InputError(f"{name} is damaged: {_reason(log)}. Copy or export it again.")
    flaws += [Flaw(number, COMMA) for number, sure in odd if sure or _lies_in_a_plane(file, number)]
    return Parsed(text, file, statements, [*flaws, *_logged(log, text)], log.count("\n") - log.count("GlobalId"))


def overlong_points(file: Any) -> list[Flaw]:
    """What is left of decimal commas in a file that is open already."""
    points = (*file.by_type("IfcCartesianPoint"), *file.by_type("IfcDirection"))
    return [Flaw(point.id(), COMMA) for point in points if len(point.get_argument(0) or ()) > 3]


def _opened(text: str) -> tuple[Any, str]:
    drained_log()
    file = ifcopenshell.file.from_string(text)
    return file, drained_log()


def _has_all(file: Any, text: str, statements: Statements | None) -> bool:
    """The parser logs the loss of an entity to which another refers, and is slow to count them all."""
    if statements is None:
        return len(file.entity_names()) == len(_START.findall(text))
    try:
        for number in statements.numbers[~np.isin(statements.numbers, statements.references)].tolist():
            file.by_id(number)
    except (OverflowError, RuntimeError):
        return False
    return True


def _reason(log: str) -> str:
    return re.sub(r"\[[^\]]*\]", "", log.partition("\n")[0]).strip()[:200] or "its header cannot be read"


def _checked(text: str, name: str) -> tuple[str, list[Flaw]]:
    """Checks each statement. Values that are not numbers are unset, and their entities have a flaw."""
    data = re.search(_DATA, text)
    if data is None:
        raise InputError(f"{name} is damaged: its header is not followed by a DATA section. Export it again.")
    statement, position, copied = re.compile(_STATEMENT), data.end(), 0
    pieces, flaws = [], []
    seen: dict[str, tuple[str, str]] = {}
    while (found := statement.match(text, position)) and found[1]:
        values = found[3]
        if not _is_well_formed(values):
            values = re.sub(_NOT_A_NUMBER, lambda part: part[1] or "$", values)
            if not _is_well_formed(values):
                break
            pieces += [text[copied : found.start(3)], values]
            copied = found.end(3)
            flaws.append(Flaw(int(found[1]), "holds a value that is not a number"))
        if seen.setdefault(found[1], (found[2], values)) != (found[2], values):
            flaws.append(Flaw(int(found[1]), "is defined twice, in different ways"))
        position = found.end()
    if not found or found[1]:
        start = len(text) - len(text[position:].lstrip())
        excerpt = text[start : start + 60].partition("\n")[0]
        raise InputError(f"{name} is garbled in line {line_of(text, start)}: {excerpt!r}. Copy or export it again.")
    return "".join([*pieces, text[copied:]]), flaws


def _is_well_formed(values: str) -> bool:
    bare = re.sub(_SKIPPED, "'", values) if "'" in values or "/" in values else values
    return bare.count("(") == bare.count(")") and re.fullmatch(_TOKENS, bare) is not None


def _logged(log: str, text: str) -> Iterator[Flaw]:
    for missing, number, position in re.findall(r"#(\d+) used by instance #(\d+) at attribute index (\d+) not", log):
        yield Flaw(
            int(number), f"refers to #{missing}, which is missing or of an unknown class", int(missing), int(position)
        )
    # Too many values are harmless where a schema's editions differ, but not where a comma has split a number.
    counts = re.findall(r"Expected (\d+) attribute values, found (\d+) for instance #(\d+)", log)
    overfull = {number for expected, found, number in counts if int(found) > int(expected)}
    for found in re.finditer(rf"#(\d+)\s*=((?:[^';]++|{_STRING})*+);", text, re.DOTALL) if overfull else ():
        if found[1] in overfull and _SPLIT_NUMBER.search(re.sub(_SKIPPED, "'", found[2]).rstrip().removesuffix(")")):
            yield Flaw(int(found[1]), COMMA)


def _with_real_coordinates(text: str) -> tuple[str, list[tuple[int, bool]]]:
    """Whole numbers in coordinates get their point. Also the entities that have, or may have, decimal commas."""
    odd = []

    def suspect(found: re.Match[str], sure: bool) -> None:
        if number := re.search(r"#(\d+)\s*=\s*$", found.string[max(found.start() - 40, 0) : found.start()]):
            odd.append((int(number[1]), sure))

    def point(found: re.Match[str]) -> str:
        values = found[1].split(",")
        if len(values) > 3 or (len(values) > 1 and not all(map(str.strip, values))):
            suspect(found, True)
        elif len(values) == 3 and _SPLIT_NUMBER.search(found[1]):
            suspect(found, False)
        return _INTEGER.sub(r"\g<0>.", found[0])

    def points(found: re.Match[str]) -> str:
        if not _INTEGER.search(found[2]):
            return found[0]
        if any(row.count(",") >= int(found[1]) for row in re.findall(r"\(([^()]*)\)", found[2])):
            suspect(found, True)
        return _INTEGER.sub(r"\g<0>.", found[0])

    return _POINT_LIST.sub(points, _ODD_POINT.sub(point, text)), odd


def _lies_in_a_plane(file: Any, number: int) -> bool:
    """Whether a point of three values should have two."""
    try:
        users = file.get_inverse(point := file.by_id(number))
    except RuntimeError:
        return False
    if not point.get_argument(0) or not point.get_argument(0)[-1]:
        return False
    return any(
        user.is_a("IfcAxis2Placement2D")
        or (user.is_a("IfcPolyline") and any(owner.is_a("IfcProfileDef") for owner in file.get_inverse(user)))
        for user in users
    )
