"""An IFC file as it was opened: what the readers read and the writer adds results to."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Numbers: TypeAlias = NDArray[np.int64]  # of entities
Hashes: TypeAlias = NDArray[np.uint64]

DRAWN = "Solids drawn from an ifc2tall XML model"  # the description in the header of such a file

# Every object that we add has an ObjectType that starts with this. Unlike comments, entity numbers and
# owner histories, it is still there after another program has saved the file.
MARK = "ifc2tall:"


class Statements(NamedTuple):
    """An index of every entity that a STEP text defines, of known class or not, in the order of their numbers.

    All arrays but `references` have one entry for each entity.
    """

    numbers: Numbers
    contents: Hashes  # a hash of its text without the numbers of entities
    forms: Hashes  # likewise, and without what its strings say
    firsts: NDArray[np.int64]  # where its references begin in `references`
    counts: NDArray[np.int64]  # and how many they are
    references: Numbers  # the entities that each refers to, one after another


@dataclass(frozen=True, slots=True, eq=False)
class IfcSource:
    """An opened IFC file with its text and its units."""

    name: str  # of the file, for messages
    # The STEP text after unzipping, decoding and upgrading the header, in ASCII.
    # None if the caller gave an open file.
    text: str | None
    file: Any  # the open ifcopenshell.file
    # Size in SI (mass in kg, angles in radians) by unit type, such as "LENGTHUNIT". Declared units only.
    units: Mapping[str, float]
    statements: Statements | None = None  # None if there is no text, or it is not plain enough to scan
