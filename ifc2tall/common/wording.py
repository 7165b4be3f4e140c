"""Phrases that messages share, and the form in which names are compared."""

import unicodedata
from collections.abc import Sequence


def list_names(names: Sequence[str], most: int = 3) -> str:
    """A list in words that stays short: "A, B and C", or "A, B, C and 9 more"."""
    shown = [*names[:most], f"{len(names) - most} more"] if len(names) > most + 1 else list(names)
    return " and ".join(filter(None, (", ".join(shown[:-1]), *shown[-1:])))


def pluralize(things: int, noun: str) -> str:
    return f"{things:,} {noun}{'' if things == 1 else 's'}"


def folded(name: str) -> str:
    """Without differences of letter case, spacing and Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
