"""Parses STEP text with IfcOpenShell, and finds the entities that are damaged.

IfcOpenShell passes over nearly all damage: it drops what it cannot read, and at most logs it. So flaws are gathered
from three sources: its log; a check of each statement's syntax, made only if the parse shows signs of trouble; and a
search of the coordinates for decimal commas, which split one number into two and leave the syntax valid.
"""

import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, NamedTuple

import ifcopenshell
import numpy as np

from ifc2tall.common.errors import InputError
from ifc2tall.model.source.ifc_file import Statements
from ifc2tall.read.ifc.parse.log import call_with_log
from ifc2tall.read.ifc.parse.step_index import index_statements
from ifc2tall.read.ifc.parse.step_repair import line_number

DECIMAL_COMMA = "has a decimal comma where a point belongs"

# The syntax of statements. Patterns that only a damaged file needs are left as text, to be compiled when used.
_GAP = r"(?:\s|/\*.*?\*/)*+"  # white space and comments
_STRING = r"'(?:\\\\|\\S\\.|[^'])*+'"
_DATA_SECTION_START = rf"(?s)ENDSEC\s*;{_GAP}DATA\s*(?:\([^;]*\))?;"
# Matches the closing ENDSEC, or a statement. The groups are its id, its class and its values in brackets.
_STATEMENT = rf"(?s){_GAP}(?:ENDSEC|#(\d{{1,9}}){_GAP}={_GAP}(\w+){_GAP}(\((?:[^';/=]++|{_STRING}|/\*.*?\*/)*+);)"
_ID_AND_BODY = rf"(?s)#(\d+)\s*=((?:[^';]++|{_STRING})*+);"
_STRING_OR_COMMENT = rf"(?s){_STRING}|/\*.*?\*/"
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?0*[0-2]?\d?\d)?(?![\w.#])"
_VALID_TOKENS = rf"""(?:[\s(),$*']|#\d{{1,9}}\b|{_NUMBER}|\.\w+\.|"\w*"|\w+\s*\()*+"""
_NON_FINITE = r"[-+]?(?:1\.\#(?:INF|IND|QNAN|SNAN)\w*|nan(?:\(ind\))?|inf(?:inity)?)\.?"  # as C libraries print them
# Matches a non-finite value, typed or bare. It also matches a string, in group 1, so that strings are passed over.
_NON_FINITE_VALUE = rf"(?is)({_STRING})|\w+\(\s*{_NON_FINITE}\s*\)|(?<=[(,])\s*{_NON_FINITE}(?=\s*[,)])"
_DEFINITION = re.compile(r"#\d+\s*=")

# The messages in IfcOpenShell's log. `ifcopenshell.validate` leaves the log's format set to JSON.
_LOGGED_ERROR = re.compile(r'\[error\]|"level": ?"error"', re.IGNORECASE)
_LOGGED_MISSING_REFERENCE = r"#(\d+) used by instance #(\d+) at attribute index (\d+) not"
_LOGGED_VALUE_COUNT = r"Expected (\d+) attribute values, found (\d+) for instance #(\d+)"

# Coordinates.
_REAL = r"\s*+[-+]?\d*+\.[\dEe+-]*+\s*+"
_PLAIN_REAL = r"-?[0-9]*+\.[0-9]*+"
_PLAIN_POINT = rf"\(\({_PLAIN_REAL},{_PLAIN_REAL}(?:\)|,{_PLAIN_REAL}\))"  # the usual case, ruled out in half the time
# A point or direction that is not one to three reals. Group 1 holds its values.
_IRREGULAR_POINT = re.compile(
    rf"IFC(?:CARTESIANPOINT|DIRECTION)(?!{_PLAIN_POINT})\s*\(\s*\((?!{_REAL}(?:,{_REAL}){{0,2}}\))([^()]*)\)"
)
_POINT_LIST = re.compile(r"IFCCARTESIANPOINTLIST([23])D\s*\(\s*\(([^;'$]*)")  # the dimension and the rows
_INTEGER = re.compile(r"(?<![\w.#+-])[-+]?\d++(?![.\w])")
_SPLIT_NUMBER = re.compile(r"(?<![\w.#+-])[-+]?\d+,(?:\d|\s*[,)])")  # such as 3,5


@dataclass(frozen=True, slots=True)
class Flaw:
    """A defect in one entity."""

    entity_id: int
    description: str  # completes a sentence whose subject is the entity
    missing_id: int | None = None  # for a broken reference: the entity that is missing
    attribute: int | None = None  # and the position of the attribute that refers to it


@dataclass(frozen=True, slots=True)
class ParsedStep:
    """A parsed STEP text with its flaws."""

    text: str  # as it was parsed, after any repairs
    file: Any  # the open ifcopenshell.file
    statements: Statements | None  # the index of the text, if it could be made
    flaws: list[Flaw]
    complaints: int  # lines in the parser's log, less those on GlobalIds: a measure of how badly the schema fits


class _CommaSuspect(NamedTuple):
    """A point, direction or point list that has decimal commas, or may have."""

    entity_id: int
    is_certain: bool  # (3,5,2.) is uncertain: it is a valid point in space, or (3.5,2.) in a plane


def parse_step(text: str, name: str) -> ParsedStep:
    """Parse a STEP text, repair its numbers where that is possible, and list its flaws.

    Raises:
        InputError: If the text is garbled, since nobody can tell what is lost.
    """
    # The parser releases the interpreter lock, so the text is examined meanwhile. Few texts must be parsed again.
    with ThreadPoolExecutor(1) as pool:
        first_parse = pool.submit(_open_text, text)
        repaired, suspects = _repair_coordinates(text)
        statements = index_statements(repaired)
    file, log = first_parse.result()
    if repaired != text:
        text = repaired
        file, log = _open_text(text)

    flaws: list[Flaw] = []
    if not file.good() or _LOGGED_ERROR.search(log) or not _has_all_entities(file, text, statements):
        repaired, flaws = _check_statements(text, name)
        if repaired != text:
            text = repaired
            file, log = _open_text(text)
            statements = index_statements(text)
    if not file.good():
        raise InputError(f"{name} is damaged: {_first_message(log)}. Copy or export it again.")

    for suspect in suspects:
        if suspect.is_certain or _should_be_plane_point(file, suspect.entity_id):
            flaws.append(Flaw(suspect.entity_id, DECIMAL_COMMA))
    flaws += _broken_references(log)
    flaws += _split_attributes(log, text)
    complaints = log.count("\n") - log.count("GlobalId")
    return ParsedStep(text, file, statements, flaws, complaints)


def find_overlong_points(file: Any) -> list[Flaw]:
    """Find the points and directions with more than three values: the trace of decimal commas in an open file."""
    flaws = []
    for point in (*file.by_type("IfcCartesianPoint"), *file.by_type("IfcDirection")):
        values = point.get_argument(0) or ()
        if len(values) > 3:
            flaws.append(Flaw(point.id(), DECIMAL_COMMA))
    return flaws


def _open_text(text: str) -> tuple[Any, str]:
    """Have IfcOpenShell parse a text. Return the file and the parser's log."""
    return call_with_log(lambda: ifcopenshell.file.from_string(text))


def _has_all_entities(file: Any, text: str, statements: Statements | None) -> bool:
    """Return whether the parser loaded every entity, leaving aside losses that it has logged.

    It logs the loss of an entity to which another refers. So with an index only the unreferenced ones are looked up,
    which is much faster than counting them all.
    """
    if statements is None:
        return len(file.entity_names()) == len(_DEFINITION.findall(text))
    is_referenced = np.isin(statements.numbers, statements.references)
    try:
        for entity_id in statements.numbers[~is_referenced].tolist():
            file.by_id(entity_id)
    except (OverflowError, RuntimeError):
        return False
    return True


def _first_message(log: str) -> str:
    """Return the first message of a log, without its level and time."""
    first_line = log.partition("\n")[0]
    message = re.sub(r"\[[^\]]*\]", "", first_line).strip()
    return message[:200] or "its header cannot be read"


def _check_statements(text: str, name: str) -> tuple[str, list[Flaw]]:
    """Check the syntax of each statement.

    Returns:
        The text with NaN and infinite values unset, and the flaws: those values, and conflicting definitions.

    Raises:
        InputError: At the first statement that is garbled in any other way.
    """
    data_section = re.search(_DATA_SECTION_START, text)
    if data_section is None:
        raise InputError(f"{name} is damaged: its header is not followed by a DATA section. Export it again.")
    statement_pattern = re.compile(_STATEMENT)
    position = data_section.end()
    pieces = []  # the repaired text, up to `copied_to`
    copied_to = 0
    flaws = []
    definitions: dict[str, tuple[str, str]] = {}
    while True:
        statement = statement_pattern.match(text, position)
        if statement is None:
            raise _garbled_error(text, position, name)
        entity_id, ifc_class, values = statement.groups()
        if not entity_id:  # ENDSEC
            break
        if not _is_well_formed(values):
            values = re.sub(_NON_FINITE_VALUE, lambda match: match[1] or "$", values)
            if not _is_well_formed(values):
                raise _garbled_error(text, position, name)
            pieces += [text[copied_to : statement.start(3)], values]
            copied_to = statement.end(3)
            flaws.append(Flaw(int(entity_id), "holds a value that is not a number"))
        definition = (ifc_class, values)
        if definitions.setdefault(entity_id, definition) != definition:
            flaws.append(Flaw(int(entity_id), "is defined twice, in different ways"))
        position = statement.end()
    pieces.append(text[copied_to:])
    return "".join(pieces), flaws


def _garbled_error(text: str, position: int, name: str) -> InputError:
    """Return the error for the garbled statement that follows a position in the text."""
    start = len(text) - len(text[position:].lstrip())
    excerpt = text[start : start + 60].partition("\n")[0]
    return InputError(f"{name} is garbled in line {line_number(text, start)}: {excerpt!r}. Copy or export it again.")


def _is_well_formed(values: str) -> bool:
    """Return whether a statement's values are all valid tokens, with as many closing brackets as opening ones."""
    if "'" in values or "/" in values:
        values = re.sub(_STRING_OR_COMMENT, "'", values)
    if values.count("(") != values.count(")"):
        return False
    return re.fullmatch(_VALID_TOKENS, values) is not None


def _broken_references(log: str) -> Iterator[Flaw]:
    """Yield a flaw for each reference that the parser could not resolve."""
    for missing_id, entity_id, position in re.findall(_LOGGED_MISSING_REFERENCE, log):
        yield Flaw(
            entity_id=int(entity_id),
            description=f"refers to #{missing_id}, which is missing or of an unknown class",
            missing_id=int(missing_id),
            attribute=int(position),
        )


def _split_attributes(log: str, text: str) -> Iterator[Flaw]:
    """Yield a flaw for each entity that has too many values because a decimal comma has split a number.

    Other surplus values are harmless: they occur where the editions of a schema differ.
    """
    overfull_ids = set()
    for expected, actual, entity_id in re.findall(_LOGGED_VALUE_COUNT, log):
        if int(actual) > int(expected):
            overfull_ids.add(entity_id)
    if not overfull_ids:
        return
    for statement in re.finditer(_ID_AND_BODY, text):
        entity_id, body = statement.groups()
        if entity_id in overfull_ids:
            body = re.sub(_STRING_OR_COMMENT, "'", body)
            if _SPLIT_NUMBER.search(body.rstrip().removesuffix(")")):
                yield Flaw(int(entity_id), DECIMAL_COMMA)


def _repair_coordinates(text: str) -> tuple[str, list[_CommaSuspect]]:
    """Add the decimal point to coordinates that are written as integers, and list suspects of decimal commas."""
    suspects = []

    def add_suspect(match: re.Match[str], is_certain: bool) -> None:
        """Record the entity whose class name starts the match."""
        preceding = match.string[max(match.start() - 40, 0) : match.start()]
        if definition := re.search(r"#(\d+)\s*=\s*$", preceding):
            suspects.append(_CommaSuspect(int(definition[1]), is_certain))

    def repair_point(match: re.Match[str]) -> str:
        """Repair one point or direction."""
        values = match[1].split(",")
        has_empty_value = len(values) > 1 and not all(map(str.strip, values))
        if len(values) > 3 or has_empty_value:
            add_suspect(match, is_certain=True)
        elif len(values) == 3 and _SPLIT_NUMBER.search(match[1]):
            add_suspect(match, is_certain=False)
        return _INTEGER.sub(r"\g<0>.", match[0])

    def repair_point_list(match: re.Match[str]) -> str:
        """Repair one list of points."""
        if not _INTEGER.search(match[2]):
            return match[0]
        dimension = int(match[1])
        rows = re.findall(r"\(([^()]*)\)", match[2])
        if any(row.count(",") >= dimension for row in rows):
            add_suspect(match, is_certain=True)
        return _INTEGER.sub(r"\g<0>.", match[0])

    text = _IRREGULAR_POINT.sub(repair_point, text)
    text = _POINT_LIST.sub(repair_point_list, text)
    return text, suspects


def _should_be_plane_point(file: Any, entity_id: int) -> bool:
    """Return whether a point has a non-zero third value, although a 2D placement or a profile's outline uses it."""
    try:
        point = file.by_id(entity_id)
        users = file.get_inverse(point)
    except RuntimeError:
        return False
    coordinates = point.get_argument(0)
    if not coordinates or not coordinates[-1]:
        return False
    for user in users:
        if user.is_a("IfcAxis2Placement2D"):
            return True
        if user.is_a("IfcPolyline") and any(owner.is_a("IfcProfileDef") for owner in file.get_inverse(user)):
            return True
    return False
