"""Find the elements that a list in the job names, by GUID, IFC class, material or name pattern."""

import fnmatch
import re
from collections.abc import Sequence

from ifc2tall.idealize.parts import Context
from ifc2tall.model.source.physical import Element

_CLASS_VARIANT = re.compile(r"(StandardCase|ElementedCase)$")  # so that "IfcWall" selects IfcWallStandardCase too


def select_elements(key: str, elements: Sequence[Element], context: Context) -> set[Element]:
    """Return the elements that the job's list `model.<key>` names.

    An entry that names no element is probably mistyped, and is warned of.
    """
    entries: Sequence[str] = getattr(context.job.model, key)
    if not entries:
        return set()
    by_guid: dict[str, list[Element]] = {}
    for element in elements:
        by_guid.setdefault(element.guid, []).append(element)
    selection: set[Element] = set()
    for entry in entries:
        matches = by_guid.get(entry) or _match_names(entry.casefold(), elements)
        if not matches:
            message = f'"{entry}" in model.{key} matches no class, GUID, material or name in the model.'
            context.notes.warn("unmatched-selection", message)
        selection.update(matches)
    return selection


def _match_names(entry: str, elements: Sequence[Element]) -> list[Element]:
    """Return the elements with a name that equals the case-folded entry, or matches it as a wildcard pattern."""
    pattern = re.compile(fnmatch.translate(entry))
    matches = []
    for element in elements:
        names = map(str.casefold, _searchable_names(element))
        if any(name == entry or pattern.match(name) for name in names):
            matches.append(element)
    return matches


def _searchable_names(element: Element) -> list[str]:
    """Return the element's name, its IFC class with and without the variant, and the names of its materials."""
    base_class = _CLASS_VARIANT.sub("", element.ifc_class)
    materials = [layer.material.name for layer in element.layers]
    return [element.name, element.ifc_class, base_class, *materials]
