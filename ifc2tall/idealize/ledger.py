"""The record of what becomes of each element (structure, load or ignored), so that none disappears silently."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from ifc2tall.common.notes import ElementFate, Fate
from ifc2tall.model.source.physical import Element

_RANK = {Fate.IGNORED: 0, Fate.LOAD: 1, Fate.STRUCTURE: 2}


@dataclass
class Ledger:
    """The fate of each element, with the reason for it.

    If the parts of an element fare differently, structure outranks load, and load outranks being ignored.

    Attributes:
        wholes: For each piece into which an element was split, the element in the file.
    """

    _fates: dict[Element, tuple[Fate, str | None]] = field(default_factory=dict)
    wholes: dict[Element, Element] = field(default_factory=dict)

    def record(self, elements: Iterable[Element], fate: Fate, reason: str | None = None) -> None:
        """Record a fate for each of the elements, unless it already has one of the same or a higher rank."""
        if self.wholes:
            elements = [self.wholes.get(piece, piece) for piece in elements]
        if fate is Fate.STRUCTURE:  # which nothing outranks
            self._fates.update(dict.fromkeys(elements, (fate, reason)))
            return
        for element in elements:
            earlier = self._fates.get(element)
            if earlier is None or _RANK[fate] > _RANK[earlier[0]]:
                self._fates[element] = fate, reason

    def __contains__(self, element: Element) -> bool:
        """Return whether the element has a fate yet."""
        return self.wholes.get(element, element) in self._fates

    def fate(self, element: Element) -> Fate:
        """Return the fate recorded for an element of the file."""
        return self._fates[element][0]

    def entries(self, elements: Iterable[Element]) -> tuple[ElementFate, ...]:
        """Return the fates of the elements, as the results list them.

        A proxy can be anything, furniture included, so ignored proxies are not listed.
        """
        entries = []
        for element in elements:
            fate, reason = self._fates[element]
            if element.family != "proxy" or fate is not Fate.IGNORED:
                entries.append(ElementFate(element.guid, element.ifc_class, element.name, fate, reason))
        return tuple(entries)


def guids(elements: Iterable[Element]) -> tuple[str, ...]:
    """Return the elements' GUIDs in order, each once."""
    return tuple(dict.fromkeys(element.guid for element in elements))
