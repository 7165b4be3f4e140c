"""Decodes the text files that people type, and suggests corrections for misspelt names in them."""

import codecs
import re
from collections.abc import Iterable
from contextlib import suppress

from ifc2tall.read.files import unicode_encoding

_MAX_NAMES_COMPARED = 2000
_MAX_CHARACTERS_COMPARED = 100
_ESCAPED_BYTES = re.compile("[\udc80-\udcff]+")  # what "surrogateescape" makes of bytes that are not UTF-8


def decode_text(content: bytes, declared_encoding: str = "") -> str:
    """Decode a text file in any of the encodings in which editors save it.

    Notepad and PowerShell save UTF-16, or UTF-8 with a byte-order mark, and older editors save cp1252. An editor may
    change the encoding and leave an XML declaration as it was, so the declared encoding counts only where the bytes
    themselves do not show one.
    """
    detected = unicode_encoding(content)
    if detected is not None and detected != "utf-8-sig":
        return content.decode(detected, "replace").lstrip("\ufeff")
    content = content.removeprefix(codecs.BOM_UTF8)
    for encoding in ("utf-8", declared_encoding):
        with suppress(ValueError, LookupError):
            # Files that declare Latin-1 are in fact cp1252. UTF-16 and UTF-32 would have been detected above.
            is_latin_1 = codecs.lookup(encoding).name == "iso8859-1"
            if not is_latin_1 and "<".encode(encoding) == b"<":
                return content.decode(encoding).lstrip("\ufeff")
    # Only the bytes that are not UTF-8 are cp1252: a line pasted from an older file must not garble the others.
    text = content.decode("utf-8", "surrogateescape")
    return _ESCAPED_BYTES.sub(_decode_as_cp1252, text)


def _decode_as_cp1252(match: re.Match[str]) -> str:
    """Decode a run of escaped bytes as cp1252."""
    original_bytes = match[0].encode("utf-8", "surrogateescape")
    return original_bytes.decode("cp1252", "replace")


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return "Did you mean ...?" with the known name closest to a word, or "" if none is close."""
    import difflib

    word = word.lower()
    by_lower_case = {name.lower(): name for name in known}
    if word in by_lower_case:
        return f"Did you mean {by_lower_case[word]}?"
    candidates = list(by_lower_case)[:_MAX_NAMES_COMPARED]
    closest = difflib.get_close_matches(word[:_MAX_CHARACTERS_COMPARED], candidates, n=1)
    return f"Did you mean {by_lower_case[closest[0]]}?" if closest else ""
