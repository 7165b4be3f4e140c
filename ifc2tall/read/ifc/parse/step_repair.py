"""Turns a STEP file, as programs and editors save it, into text that IfcOpenShell can parse.

That covers the encoding, line ends, string escapes, whatever follows the closing line, and the name of the schema.
"""

import codecs
import re

from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Notes
from ifc2tall.common.step_escapes import escape_non_ascii
from ifc2tall.read.files import unicode_encoding

_FILE_SCHEMA = re.compile(r"FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'", re.IGNORECASE)
_FILE_END = re.compile(r"ENDSEC\s*;(?:\s|/\*.*?\*/)*+END-ISO-10303-21", re.DOTALL)
# A backslash. If it starts a valid escape of ISO 10303-21, group 1 holds the rest of that.
_BACKSLASH = re.compile(
    r"\\(\\|S\\[ -~]|P[A-I]\\|X\\[0-9A-Fa-f]{2}|X2\\(?:[0-9A-Fa-f]{4})*\\X0\\|X4\\(?:[0-9A-Fa-f]{8})*\\X0\\)?"
)


def repair_step_text(data: bytes, name: str, notes: Notes) -> str:
    """Return a STEP file as ASCII text, with Unix line ends and valid escapes.

    Raises:
        InputError: If the file is cut short.
    """
    text = _decode(data, notes)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = _trim_to_closing_line(text, name)
    if "\\" in text:  # far quicker than the pattern
        text = _BACKSLASH.sub(_repair_escape, text)
    return text if text.isascii() else escape_non_ascii(text)


def header_schema(text: str, name: str) -> str:
    """Return the schema that the header names, in upper case. Raise InputError if it names none."""
    header = _FILE_SCHEMA.search(text)
    if header is None:
        raise InputError(f"{name}: its header names no schema (FILE_SCHEMA). Export the model again.")
    return header[1].strip().upper()


def replace_schema(text: str, schema: str) -> str:
    """Return the text with this schema named in its header."""
    header = _FILE_SCHEMA.search(text)
    if not header or header[1] == schema:
        return text
    start, end = header.span(1)
    return text[:start] + schema + text[end:]


def nearest_schemas(stated: str, name: str) -> tuple[str, ...]:
    """Return the schemas of IfcOpenShell that may fit a stated one, likeliest first. Raise InputError if none does."""
    if stated == "IFC4X3_ADD2":
        return (stated,)
    if re.match(r"IFC4X[12]", stated):
        return "IFC4", "IFC4X3_ADD2"
    if stated.startswith("IFC4X"):
        return "IFC4X3_ADD2", "IFC4"
    if stated.startswith(("IFC4", "IFC2X4")):
        return ("IFC4",)
    if stated.startswith("IFC2X"):
        return ("IFC2X3",)
    raise InputError(f"{name} has the schema {stated[:60]!r}, which is not read. Export it as IFC2X3, IFC4 or IFC4X3.")


def line_number(text: str, position: int) -> int:
    """Return the line that holds a position in the text, counted from 1."""
    return text.count("\n", 0, position) + 1


def _repair_escape(match: re.Match[str]) -> str:
    """Put a hexadecimal escape in upper case, and double a lone backslash, which would stop the parser."""
    if match[1] is None:  # as in a Windows path
        return "\\\\"
    return match[0].upper() if match[1].startswith("X") else match[0]


def _decode(data: bytes, notes: Notes) -> str:
    """Decode a file as UTF-16, UTF-32 or UTF-8, with Windows-1252 for any lines that are not UTF-8."""
    encoding = unicode_encoding(data)
    if encoding and encoding != "utf-8-sig":
        return data.decode(encoding, errors="replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        notes.assume("Some names in the file are neither escaped nor UTF-8; they are read as Windows-1252.")
        # Line by line, since a program may write its header in one encoding and the names in another.
        return "".join(map(_decode_line, data.splitlines(keepends=True)))


def _decode_line(line: bytes) -> str:
    """Decode a line as UTF-8, or failing that, as Windows-1252."""
    try:
        return line.decode("utf-8")
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace")


def _trim_to_closing_line(text: str, name: str) -> str:
    """Drop whatever follows the closing line. Raise InputError if that is missing, which IfcOpenShell would accept."""
    closing = _FILE_END.match(text, max(text.rfind("ENDSEC"), 0))
    if closing is None:
        where = f"line {line_number(text, len(text.rstrip()))}"
        last_ids = re.findall(r"(#\d+)\s*=", text[-20_000:])
        if last_ids:
            where += f", at {last_ids[-1]}"
        raise InputError(
            f"{name} is cut short: it stops in {where}, without the closing ENDSEC and END-ISO-10303-21. "
            "Copy or export it again."
        )
    if text[closing.end() :] != ";\n":  # the test spares most files two copies of their text
        text = text[: closing.end()] + ";\n"
    return text.lstrip(" \t")
