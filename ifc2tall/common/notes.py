"""What the user is told beside the numbers: assumptions, warnings and the fate of each element."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum


class Fate(StrEnum):
    """What became of an element of the file: it gives stiffness, it only weighs, or it is left out."""

    STRUCTURE = "structure"
    LOAD = "load"
    IGNORED = "ignored"


@dataclass(slots=True)  # not frozen, since one is made for each element, and frozen ones are slow to make
class ElementFate:
    """One element of the file, with what became of it and why."""

    guid: str
    ifc_class: str
    name: str
    fate: Fate
    reason: str | None = None  # given unless the fate is STRUCTURE


@dataclass(frozen=True, slots=True)
class Notice:
    """A warning.

    Attributes:
        code: A stable key for programs, such as "continuum-not-applicable".
        message: The words for the user.
        elements: The GUIDs of the elements that it is about.
        doubt: Whether it casts doubt on the whole result. Such a warning withholds the verdict.
    """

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
        """Record a default that was used or a repair that was made."""
        if text not in self.assumptions:
            self.assumptions.append(text)

    def warn(self, code: str, message: str, elements: Iterable[str] = (), *, doubt: bool = False) -> None:
        """Record a warning. The arguments are the fields of a Notice."""
        distinct_guids = tuple(dict.fromkeys(elements))
        notice = Notice(code, message, distinct_guids, doubt)
        if notice not in self.warnings:
            self.warnings.append(notice)


def doubts_first(warnings: Iterable[Notice]) -> list[Notice]:
    """Return the warnings with those first that cast doubt on the whole result, and otherwise in their order."""
    return sorted(warnings, key=lambda notice: not notice.doubt)
