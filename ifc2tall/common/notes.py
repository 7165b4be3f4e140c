"""What the user is told beside the numbers: assumptions, warnings and the fate of each element."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum


class Fate(StrEnum):
    STRUCTURE = "structure"
    LOAD = "load"
    IGNORED = "ignored"


@dataclass(slots=True)  # not frozen, since one is made for each element, and frozen ones are slow to make
class ElementFate:
    guid: str
    ifc_class: str
    name: str
    fate: Fate
    reason: str | None = None  # given unless the fate is STRUCTURE


@dataclass(frozen=True, slots=True)
class Notice:
    """A warning. One that casts `doubt` on the whole result leads the summary."""

    code: str
    message: str
    elements: tuple[str, ...] = ()
    doubt: bool = False


@dataclass
class Notes:
    """Collects the assumptions and warnings of one run, each once, in the order in which they arise."""

    assumptions: list[str] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)

    def assume(self, text: str) -> None:
        if text not in self.assumptions:
            self.assumptions.append(text)

    def warn(self, code: str, message: str, elements: Iterable[str] = (), *, doubt: bool = False) -> None:
        notice = Notice(code, message, tuple(dict.fromkeys(elements)), doubt)
        if notice not in self.warnings:
            self.warnings.append(notice)
