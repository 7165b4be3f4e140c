"""What the user is told beside the numbers: assumptions, warnings and the fate of each element."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any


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


@dataclass(frozen=True, slots=True)
class Guess:
    """A decision that the model does not settle, with the job keys that would decide it the other way.

    The largest guesses are solved both ways. One that matters becomes a doubt, and any other an assumption.

    Attributes:
        code: The code of the doubt, such as "infill-or-bearing".
        taken: What was taken, as a sentence without its full stop: "12 masonry walls are taken as infill".
        otherwise: The other way, to follow "If": "they bear load".
        alternative: The tables of a job that give the other way, such as {"model": {"include": guids}}. Lists add to
            those of the user's job.
        remedy: A sentence that names the keys with which the user settles it, either way.
        share: Roughly how much of the structure it concerns, from 0 to 1. It only ranks the guesses.
        elements: The GUIDs of the elements that it is about.
    """

    code: str
    taken: str
    otherwise: str
    alternative: Mapping[str, Any]
    remedy: str
    share: float
    elements: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class AuditFinding:
    """One figure of the audit beside its limit, with the GUIDs of the elements at fault."""

    name: str
    value: float
    limit: float
    passed: bool
    elements: tuple[str, ...] = ()


@dataclass
class Notes:
    """Collects the assumptions and warnings of one run, each once, in the order in which they arise."""

    assumptions: list[str] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    guesses: list[Guess] = field(default_factory=list)
    audit: list[AuditFinding] = field(default_factory=list)
    unread: dict[str, int] = field(default_factory=dict)  # the products with a body that were not read, by IFC class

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
