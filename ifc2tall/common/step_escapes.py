"""The escapes with which a STEP file (ISO 10303-21) spells characters that are not ASCII."""

import re

_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
_UNPRINTABLE = re.compile(r"[^ -~]+")
_NO_CHARACTER = re.compile("[\0\ud800-\udfff]")  # nulls and lone surrogates, which no reader takes


def escape_non_ascii(text: str) -> str:
    """Return a whole file with escapes for what is not ASCII, which IfcOpenShell would drop without a word."""
    return _NOT_ASCII.sub(_escape, text)


def quote_string(text: str) -> str:
    """Return any text as one STEP string, with its quotes, in printable ASCII."""
    doubled = text.replace("\\", "\\\\").replace("'", "''")
    return f"'{_UNPRINTABLE.sub(_escape, doubled)}'"


def _escape(match: re.Match[str]) -> str:
    """Return the escape for a run of characters, with two bytes for each if that is enough, and else four."""
    text = _NO_CHARACTER.sub("\ufffd", match[0])
    width, encoding = (4, "utf-32-be") if max(text) > "\uffff" else (2, "utf-16-be")
    digits = text.encode(encoding).hex().upper()
    return f"\\X{width}\\{digits}\\X0\\"
