"""Reads a TOML file as people type it. A syntax error gets the remedy for the common mistake that its line shows."""

import re
import tomllib
from pathlib import Path
from typing import Any

from ifc2tall.common.errors import InputError
from ifc2tall.read.text import decode_text

_MAX_BYTES = 2**22
_OTHER_FORMATS = ("ISO-10303-21", "<", "PK\x03\x04", "{\\rtf")  # IFC, XML, and what Word and WordPad save
# Patterns with their remedies. The first that matches counts. They see the line with its strings emptied and its
# comment removed.
_COMMON_MISTAKES = (
    ("[“”„‘’]", 'Use straight quotes ("), not curly ones.'),
    (r'^[^"]*"[^"]*$', 'End the text with a second quote (").'),
    (r"^\s*(//|;|%)", "Begin a remark with #."),
    (r"^\s*\[[^\]]*$", "End the heading with ]."),
    (
        r"^\s*\[.*(\w[^\w.\]\"-]+\w|[^\x00-\x7f])",
        'Put a name with spaces, signs or accents in quotes, as in [cases."Dead load"].',
    ),
    (r"^\s*[^\s\[=][^=]*$", "Write a key as key = value, and a heading in square brackets."),
    (
        r"^[^=]*(\w[+/* ]+\w|[^\x00-\x7f])[^=]*=",
        'Put a name with spaces, signs or accents in quotes, as in "G+W" = { G = 1.0, W = 1.0 }.',
    ),
    (r"=.*\d,\d", "Write decimals with a point."),
    (r"=.*(?<!\d)\.\d", "Write a zero before the point, as in 0.5."),
    (r"=.*\d\s*%", "Write a share as a plain number: 0.4 for 40%."),
    (r"=\s*[1HhL]\s*/\s*\d", 'Put a fraction in quotes, as in "1/500".'),
    (r"(?i)=\s*(true|false|yes|no|on|off)\b", "Write true or false, in lower case."),
    (r"=[^{]*[A-Za-z]\s*[-+]\s*[\d.]*\s*[A-Za-z]", "Give a combination's factors as { G = 1.4, Q = 1.4 }."),
    (r"=\s*[-+]?[\d.]+\s*[A-DF-Za-df-z]", 'Put a quantity in quotes, as in floor_load = "3 kPa".'),
    (r"\{[^}]*$", "Keep all that stands between { and } on one line."),
    (r"[{\[].*;", "Part the values with commas."),
    (r"=[\s\[]*[A-Za-z]", 'Put a text in quotes, as in use = "office".'),
)


def read_toml(path: Path) -> dict[str, Any]:
    """Return the content of a TOML file. Raise InputError, with the line and a remedy, if it cannot be read."""
    text = decode_text(_read_bytes(path))
    if text.lstrip().startswith(_OTHER_FORMATS):
        raise InputError(
            f"{path} is no job file, but a model or a formatted document. A job is plain text, such as "
            "`ifc2tall init` prints, and follows --config."
        )
    # Text pasted from a page or a mail has no-break spaces, which TOML takes only within quotes.
    text = re.sub(r"""("[^"\n]*"|'[^'\n]*')|\xa0""", lambda match: match[1] or " ", text)
    lines = re.split(r"\r*\n|\r", text)
    try:
        return tomllib.loads("\n".join(lines))
    except RecursionError:
        raise InputError(f"{path}: brackets are nested too deeply for a job file.") from None
    except ValueError as error:
        location = re.search(r"at line (\d+)", str(error))
        last_line = text.rstrip().rpartition("\n")[2]  # for an error "at end of document"
        line = lines[int(location[1]) - 1] if location else last_line
        line = line.strip()
        remedy = _syntax_remedy(str(error), line[:400])
        raise InputError(f"{path}: not valid TOML: {error}\n  {line[:120]}\n{remedy}") from error


def _read_bytes(path: Path) -> bytes:
    """Return the bytes of a job file. Raise InputError if it is unreadable or too large."""
    try:
        with path.open("rb") as stream:
            content = stream.read(_MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = "it is a folder" if path.is_dir() else getattr(error, "strerror", None) or error
        raise InputError(f"{path}: the job file cannot be read ({reason}). {_path_remedy(path)}") from error
    if len(content) > _MAX_BYTES:
        raise InputError(f"{path}: this is too large for a job file. `ifc2tall init` prints one to start from.")
    return content


def _path_remedy(path: Path) -> str:
    """Return the remedy for a path that cannot be read. An editor may have added a suffix to the name."""
    for suffix in (".txt", ".toml"):
        candidate = Path(f"{path}{suffix}")
        if candidate.is_file():
            return f"Did you mean {candidate}? Windows may hide the end of a name."
    return "Check the path."


def _syntax_remedy(parser_message: str, line: str) -> str:
    """Return the remedy for a syntax error in this line."""
    if re.match("Cannot (declare|overwrite)|Duplicate", parser_message):
        return "It is there twice. Keep one, or check that the heading over it is not behind a #."
    if re.search(r'"[^"]*\\', line):
        return "Write a path with / in place of \\."
    bare_line = re.sub(r'"[^"]*"|#.*', lambda match: "" if match[0].startswith("#") else "''", line)
    for pattern, remedy in _COMMON_MISTAKES:
        if re.search(pattern, bare_line):
            return remedy
    return "Correct that line. `ifc2tall init` prints a job file to start from."
