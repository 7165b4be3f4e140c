"""How STEP spells what is not ASCII, for the reader and the writer alike."""

import re

_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
_UNPRINTABLE = re.compile(r"[^ -~]+")
_NO_CHARACTER = re.compile("[\0\ud800-\udfff]")  # to any reader


def escaped(text: str) -> str:
    """A whole file with escapes for what is not ASCII, which IfcOpenShell would drop without a word."""
    return _NOT_ASCII.sub(_escape, text)


def quoted(text: str) -> str:
    """Any text as one STEP string, in printable ASCII."""
    doubled = text.replace("\\", "\\\\").replace("'", "''")
    return f"'{_UNPRINTABLE.sub(_escape, doubled)}'"


def _escape(run: re.Match[str]) -> str:
    text = _NO_CHARACTER.sub("\ufffd", run[0])
    width, encoding = (4, "utf-32-be") if max(text) > "\uffff" else (2, "utf-16-be")
    return f"\\X{width}\\{text.encode(encoding).hex().upper()}\\X0\\"
