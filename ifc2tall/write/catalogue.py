"""Group members by what they have in common, such as a section or a material, so that it is written once."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import TypeVar

Entry = TypeVar("Entry", bound=Hashable)


def catalogue(entries: Iterable[Entry]) -> tuple[list[Entry], list[int]]:
    """Return the distinct entries in order of first use, and the index of each given entry among them."""
    entries = list(entries)  # keeps each object alive, so that no two have the same id
    # Hashing a section's outline is slow, and most bars share one object. So each object is hashed only once.
    objects = {id(entry): entry for entry in entries}
    index_by_value: dict[Entry, int] = {}
    index_by_id = {}
    for object_id, entry in objects.items():
        index_by_id[object_id] = index_by_value.setdefault(entry, len(index_by_value))
    return list(index_by_value), [index_by_id[id(entry)] for entry in entries]


def group_by_key(keys: Iterable[Entry], members: Iterable[str]) -> dict[Entry, list[str]]:
    """Group the members by their keys, of which there is one for each. The groups are in order of first use."""
    groups = defaultdict(list)
    for key, member in zip(keys, members, strict=True):
        groups[key].append(member)
    return groups
