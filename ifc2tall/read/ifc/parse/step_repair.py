"""STEP text as programs and editors save it, made fit for IfcOpenShell."""

import codecs
import re

from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Notes
from ifc2tall.common.step_escapes import escaped
from ifc2tall.read.files import wide_encoding

_SCHEMA = re.compile(r"FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'", re.IGNORECASE)
_END = re.compile(r"ENDSEC\s*;(?:\s|/\*.*?\*/)*+END-ISO-10303-21", re.DOTALL)
_BACKSLASH = re.compile(
    r"\\(\\|S\\[ -~]|P[A-I]\\|X\\[0-9A-Fa-f]{2}|X2\\(?:[0-9A-Fa-f]{4})*\\X0\\|X4\\(?:[0-9A-Fa-f]{8})*\\X0\\)?"
)


def step_text(data: bytes, name: str, notes: Notes) -> str:
    """In ASCII, with plain line ends and valid escapes."""
    text = _decoded(data, notes)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = _whole(text, name)
    if "\\" in text:  # far quicker than the pattern
        text = _BACKSLASH.sub(_valid_escape, text)
    return text if text.isascii() else escaped(text)


def schema_of(text: str, name: str) -> str:
    header = _SCHEMA.search(text)
    if header is None:
        raise InputError(f"{name}: its header names no schema (FILE_SCHEMA). Export the model again.")
    return header[1].strip().upper()


def with_schema(text: str, schema: str) -> str:
    header = _SCHEMA.search(text)
    return text if not header or header[1] == schema else text[: header.start(1)] + schema + text[header.end(1) :]


def nearest_schemas(stated: str, name: str) -> tuple[str, ...]:
    """Those that IfcOpenShell has and that may fit, likeliest first."""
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


def line_of(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def _valid_escape(match: re.Match[str]) -> str:
    """A lone backslash, as in a Windows path, would stop the parser."""
    if match[1] is None:
        return "\\\\"
    return match[0].upper() if match[1].startswith("X") else match[0]


def _decoded(data: bytes, notes: Notes) -> str:
    encoding = wide_encoding(data)
    if encoding and encoding != "utf-8-sig":
        return data.decode(encoding, errors="replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        notes.assume("Some names in the file are neither escaped nor UTF-8; they are read as Windows-1252.")
        return "".join(map(_decoded_line, data.splitlines(keepends=True)))


def _decoded_line(line: bytes) -> str:
    """Line by line, since a program may write its header in one encoding and the names in another."""
    try:
        return line.decode("utf-8")
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace")


def _whole(text: str, name: str) -> str:
    """Up to the closing line. IfcOpenShell would open a file that is cut short."""
    end = _END.match(text, max(text.rfind("ENDSEC"), 0))
    if end is None:
        numbers = re.findall(r"(#\d+)\s*=", text[-20_000:])
        where = f"line {line_of(text, len(text.rstrip()))}" + (f", at {numbers[-1]}" if numbers else "")
        raise InputError(
            f"{name} is cut short: it stops in {where}, without the closing ENDSEC and END-ISO-10303-21. "
            "Copy or export it again."
        )
    is_tidy = text[end.end() :] == ";\n"  # which spares two copies
    return (text if is_tidy else text[: end.end()] + ";\n").lstrip(" \t")
