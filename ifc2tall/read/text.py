"""Help with files that people type: the encodings in which editors save them, and slips in names."""

import codecs
import re
from collections.abc import Iterable
from contextlib import suppress

from ifc2tall.read.files import wide_encoding

_MOST_COMPARED = 2000  # names
_STRAY = re.compile("[\udc80-\udcff]+")


def decoded(content: bytes, declared: str = "") -> str:
    """Notepad and PowerShell save UTF-16, or UTF-8 with a byte-order mark; older editors save cp1252.

    Editors change the encoding and leave the declaration, so that counts only where the bytes themselves do not tell.
    """
    if (wide := wide_encoding(content)) not in (None, "utf-8-sig"):
        return content.decode(wide, "replace").lstrip("\ufeff")
    content = content.removeprefix(codecs.BOM_UTF8)
    for encoding in ("utf-8", declared):
        with suppress(ValueError, LookupError):
            # Latin-1 is declared for what is cp1252, and a wide encoding would have shown itself above.
            if codecs.lookup(encoding).name != "iso8859-1" and "<".encode(encoding) == b"<":
                return content.decode(encoding).lstrip("\ufeff")
    # Only the bytes that are not UTF-8 are cp1252: a line pasted from an older file must not garble the others.
    text = content.decode("utf-8", "surrogateescape")
    return _STRAY.sub(lambda found: found[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace"), text)


def suggestion(word: str, known: Iterable[str]) -> str:
    """A question that names the nearest known word, or nothing."""
    import difflib

    by_lower = {name.lower(): name for name in known}
    if word.lower() in by_lower:
        return f"Did you mean {by_lower[word.lower()]}?"
    close = difflib.get_close_matches(word.lower()[:100], list(by_lower)[:_MOST_COMPARED], n=1)
    return f"Did you mean {by_lower[close[0]]}?" if close else ""
