"""Helpers for the words of messages, and the form in which names are compared."""

import unicodedata
from collections.abc import Sequence


def list_names(names: Sequence[str], most: int = 3) -> str:
    """Return a list in words that stays short: "A, B and C", or "A, B, C and 9 more"."""
    shown = list(names)
    if len(names) > most + 1:
        shown = [*names[:most], f"{len(names) - most} more"]
    all_but_last = ", ".join(shown[:-1])
    return " and ".join(filter(None, [all_but_last, *shown[-1:]]))


def pluralize(count: int, noun: str) -> str:
    """Return a count with its noun, as "1 wall" or "1,200 walls"."""
    ending = "" if count == 1 else "s"
    return f"{count:,} {noun}{ending}"


def fold_name(name: str) -> str:
    """Return a name without differences of letter case, spacing and Unicode form, for comparing."""
    words = unicodedata.normalize("NFKC", name).casefold().split()
    return " ".join(words)
