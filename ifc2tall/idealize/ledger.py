"""The account of what becomes of each element, so that nothing disappears silently."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from ifc2tall.common.notes import ElementFate, Fate
from ifc2tall.model.source.physical import Element

_RANK = {Fate.IGNORED: 0, Fate.LOAD: 1, Fate.STRUCTURE: 2}


@dataclass
class Ledger:
    """An element whose parts fare differently takes the fate of the part that counts for most."""

    _fates: dict[Element, tuple[Fate, str | None]] = field(default_factory=dict)
    wholes: dict[Element, Element] = field(default_factory=dict)  # of the pieces into which some elements were split

    def record(self, elements: Iterable[Element], fate: Fate, reason: str | None = None) -> None:
        wholes = [self.wholes.get(piece, piece) for piece in elements] if self.wholes else elements
        if fate is Fate.STRUCTURE:  # which nothing outranks
            self._fates.update(dict.fromkeys(wholes, (fate, reason)))
            return
        for element in wholes:
            earlier = self._fates.get(element)
            if earlier is None or _RANK[fate] > _RANK[earlier[0]]:
                self._fates[element] = fate, reason

    def __contains__(self, element: Element) -> bool:
        return self.wholes.get(element, element) in self._fates

    def fate(self, element: Element) -> Fate:
        return self._fates[element][0]

    def entries(self, elements: Iterable[Element]) -> tuple[ElementFate, ...]:
        """A proxy can be anything, furniture included, so only those that were used are listed."""
        return tuple(
            ElementFate(element.guid, element.ifc_class, element.name, *self._fates[element])
            for element in elements
            if element.family != "proxy" or self.fate(element) is not Fate.IGNORED
        )


def guids(elements: Iterable[Element]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(element.guid for element in elements))
