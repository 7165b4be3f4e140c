"""Which entities refer to which, and which are alike, for many at a time.

Each attribute fetched from IfcOpenShell costs about a microsecond, and a plain column has some forty. But storeys
repeat, so the readers ask here which entities are alike, and fetch only one of each kind.
"""

from collections.abc import Hashable

import numpy as np

from ifc2tall.common.geometry import Ints
from ifc2tall.model.source.ifc_file import IfcSource, Numbers, Statements
from ifc2tall.read.ifc.parse.entities import MALFORMED, Entity, is_entity, referred_in
from ifc2tall.read.ifc.parse.step_index import mixed, runs

UNSET, UNKNOWN = 0, -1  # in place of an entity's number. What is unknown here must be read from the entity itself
_DEEPEST = 24  # references are followed this far, below which an entity is like itself alone


class EntityGraph:
    """Entities are alike if their statements are the same but for references to entities that are alike.

    That is told by hashes of 64 bits, which two of a million different entities share in one file of 30 million.
    """

    def __init__(self, source: IfcSource, statements: Statements) -> None:
        self._file, self._statements = source.file, statements
        self._likeness = np.zeros(len(statements.numbers), dtype=np.uint64)  # zero until it is asked for

    def entity(self, number: int) -> Entity:
        return self._file.by_id(number)

    def referred(self, numbers: Numbers, ifc_class: str, position: int) -> Numbers:
        """What each entity refers to in an attribute. It is unknown for those of another class."""
        given, found = self._statements, np.full(len(numbers), UNKNOWN)
        rows = self._rows(numbers)
        there = np.flatnonzero(rows >= 0)
        _, firsts, form_of = np.unique(given.forms[rows[there]], return_index=True, return_inverse=True)
        of_forms = [self._slot(one, ifc_class, position) for one in numbers[there[firsts]].tolist()]
        slots = np.array(of_forms, dtype=int)[form_of]
        found[there] = slots
        held = there[slots > 0]
        targets = given.references[given.firsts[rows[held]] + slots[slots > 0] - 1]
        found[held] = np.where(self._rows(targets) >= 0, targets, UNKNOWN)
        return found

    def mentioned(self, number: int) -> list[int]:
        """All that an entity refers to, in order, whether the file has them or not."""
        given, row = self._statements, self._row(number)
        return given.references[given.firsts[row] :][: given.counts[row]].tolist() if row >= 0 else []

    def forms(self, numbers: Numbers) -> Ints:
        """Equal for entities whose statements differ only in what their strings say and in what they refer to."""
        rows = self._rows(numbers)
        return np.where(rows >= 0, np.unique(self._statements.forms[rows], return_inverse=True)[1], -numbers)

    def deduplicate(self, numbers: Numbers) -> tuple[list[int], Ints]:
        """Of entities that `referred` gave: the number of one of each kind, and each one's place among those."""
        rows = self._rows(numbers)
        self._compare(rows, 0)
        _, firsts, kind_of = np.unique(self._likeness[rows], return_index=True, return_inverse=True)
        return numbers[firsts].tolist(), kind_of

    def kind(self, number: int) -> Hashable:
        """Equal only for entities that are alike, and always for such as `deduplicate` has come upon."""
        row = self._row(number)
        return self._likeness[row].tobytes() if row >= 0 and self._likeness[row] else number

    def _row(self, number: int) -> int:
        known = self._statements.numbers
        row = int(known.searchsorted(number))
        return row if row < len(known) and known[row] == number > 0 else -1

    def _rows(self, numbers: Numbers) -> Ints:
        """Or −1 for those that the file lacks."""
        known = self._statements.numbers
        has_gaps = known[-1] - known[0] >= len(known)
        rows = (np.searchsorted(known, numbers) if has_gaps else numbers - known[0]).clip(0, len(known) - 1)
        return np.where((known[rows] == numbers) & (numbers > 0), rows, -1)

    def _slot(self, number: int, ifc_class: str, position: int) -> int:
        """Which of a statement's references, counted from one, is the attribute. It is so for all of its form."""
        try:
            entity = self.entity(number)
            values = tuple(entity)
            value = values[position]
        except MALFORMED:
            return UNKNOWN
        if not entity.is_a(ifc_class) or [one.id() for one in referred_in(values)] != self.mentioned(number):
            return UNKNOWN
        if is_entity(value):
            return len(list(referred_in(values[: position + 1])))
        return UNSET if value is None else UNKNOWN

    def _compare(self, rows: Ints, depth: int) -> None:
        """Finds the likeness of these, after that of all that they refer to."""
        given, wanted = self._statements, np.zeros(len(self._likeness), dtype=bool)
        wanted[rows] = self._likeness[rows] == 0
        rows = np.flatnonzero(wanted)
        if depth == _DEEPEST or not len(rows):
            self._likeness[rows] = mixed(given.contents[rows], given.numbers[rows])
            return
        self._likeness[rows[given.counts[rows] == 0]] = given.contents[rows[given.counts[rows] == 0]]
        rows = rows[given.counts[rows] > 0]
        starts, places = runs(given.counts[rows])
        targets = given.references[np.repeat(given.firsts[rows], given.counts[rows]) + places]
        inner = self._rows(targets)
        self._compare(inner[inner >= 0], depth + 1)
        parts = mixed(np.where(inner >= 0, self._likeness[inner], targets.view(np.uint64)), places)
        self._likeness[rows] = given.contents[rows] + np.add.reduceat(parts, starts)
