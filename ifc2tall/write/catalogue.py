"""Finds what members have in common, such as a section or a material, so that it is written once."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import TypeVar

Entry = TypeVar("Entry", bound=Hashable)


def catalogue(entries: Iterable[Entry]) -> tuple[list[Entry], list[int]]:
    """The distinct entries in order of first use, and the place of each given entry among them."""
    given = list(entries)
    distinct: dict[Entry, int] = {}
    # Hashing a section's outline is slow, and most bars share one object.
    keys = list(map(id, given))
    places = {
        key: distinct.setdefault(entry, len(distinct)) for key, entry in dict(zip(keys, given, strict=True)).items()
    }
    return list(distinct), list(map(places.__getitem__, keys))


def members_by(keys: Iterable[Entry], members: Iterable[str]) -> dict[Entry, list[str]]:
    """The members that share each key, in order of first use."""
    groups = defaultdict(list)
    for key, member in zip(keys, members, strict=True):
        groups[key].append(member)
    return groups
