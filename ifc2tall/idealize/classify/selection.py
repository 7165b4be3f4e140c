"""The job's lists of elements: by IFC class, GUID, material or name pattern."""

import fnmatch
import re
from collections.abc import Sequence

from ifc2tall.idealize.parts import Context
from ifc2tall.model.source.physical import Element

_VARIANTS = re.compile(r"(StandardCase|ElementedCase)$")


def selected(key: str, elements: Sequence[Element], context: Context) -> set[Element]:
    """The elements that the list `model.<key>` names. An entry that names none is probably mistyped."""
    chosen: set[Element] = set()
    entries: Sequence[str] = getattr(context.job.model, key)
    by_guid: dict[str, list[Element]] = {}
    for element in elements if entries else ():
        by_guid.setdefault(element.guid, []).append(element)
    for entry in entries:
        found = by_guid.get(entry) or _matching(entry.casefold(), elements)
        if not found:
            message = f'"{entry}" in model.{key} matches no class, GUID, material or name in the model.'
            context.notes.warn("unmatched-selection", message)
        chosen.update(found)
    return chosen


def _matching(entry: str, elements: Sequence[Element]) -> list[Element]:
    pattern = re.compile(fnmatch.translate(entry))
    return [
        element
        for element in elements
        if any(word == entry or pattern.match(word) for word in map(str.casefold, _words(element)))
    ]


def _words(element: Element) -> list[str]:
    materials = [layer.material.name for layer in element.layers]
    return [element.name, element.ifc_class, _VARIANTS.sub("", element.ifc_class), *materials]
