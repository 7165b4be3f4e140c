"""What the parts of the reader share: the file's units, its geometry, and the list of what was not read."""

import math
from collections import defaultdict
from typing import Any

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names
from ifc2tall.model.source.ifc_file import MARK, IfcSource
from ifc2tall.read.ifc.analytical.topology import TopologyReader
from ifc2tall.read.ifc.geometry.placements import Placements
from ifc2tall.read.ifc.parse.entities import Entity, attributes, text_of, unwrapped

_POWERS = {  # of force and of length
    "LENGTHUNIT": (0, 1),
    "AREAUNIT": (0, 2),
    "MOMENTOFINERTIAUNIT": (0, 4),
    "FORCEUNIT": (1, 0),
    "TORQUEUNIT": (1, 1),
    "LINEARFORCEUNIT": (1, -1),
    "LINEARMOMENTUNIT": (1, 0),
    "PLANARFORCEUNIT": (1, -2),
    "LINEARSTIFFNESSUNIT": (1, -1),
    "ROTATIONALSTIFFNESSUNIT": (1, 1),
    "MODULUSOFLINEARSUBGRADEREACTIONUNIT": (1, -2),
    "MODULUSOFROTATIONALSUBGRADEREACTIONUNIT": (1, 0),
    "MODULUSOFSUBGRADEREACTIONUNIT": (1, -3),
}


class ReadingContext:
    def __init__(self, source: IfcSource, model: Entity | None, notes: Notes) -> None:
        self.source, self.notes = source, notes
        self.metres = source.units.get("LENGTHUNIT", 1.0)
        shared = None if model is None else attributes(model).get("SharedPlacement")
        self.topology = TopologyReader(Placements(source.name, self.metres), shared)
        self._remarks: dict[tuple[str, str, bool], list[Entity]] = defaultdict(list)

    def unit(self, kind: str) -> float:
        """Its size in SI. One that the file does not declare follows from its units of force and length."""
        units = self.source.units
        if kind in units or kind not in _POWERS:
            return units.get(kind, 1.0)
        forces, lengths = _POWERS[kind]
        if forces and "FORCEUNIT" not in units:
            message = "The file declares no unit of force, so its loads and springs are read in newtons and metres."
            self.notes.warn("no-force-unit", f"{message} Check the sum of the reactions.")
            return 1.0
        return units.get("FORCEUNIT", 1.0) ** forces * self.metres**lengths

    def values(self, load: Entity, *kinds: str) -> Floats:
        """The components of a load in SI, three for each kind of unit. Those that are unset are zero."""
        given = [number(load.get_argument(1 + n)) or 0.0 for n in range(3 * len(kinds))]
        return np.array([value and value * self.unit(kinds[n // 3]) for n, value in enumerate(given)])

    def remark(self, code: str, text: str, entity: Entity, *, doubt: bool = False) -> None:
        """Entities with the same remark share one warning, in whose text "{}" stands for their names."""
        self._remarks[code, text, doubt].append(entity)

    def report(self) -> None:
        for (code, text, doubt), entities in self._remarks.items():
            names = list_names(list(dict.fromkeys(map(label, entities))))
            self.notes.warn(code, text.replace("{}", names), map(guid_of, entities), doubt=doubt)


def number(value: Any) -> float | None:
    value = unwrapped(value)
    is_number = isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)
    return float(value) if is_number else None


def guid_of(entity: Entity) -> str:
    return text_of(entity.get_argument(0)) or f"#{entity.id()}"


def name_of(entity: Entity) -> str:
    return text_of(entity.get_argument(2))


def label(entity: Entity) -> str:
    return f'"{name_of(entity)}"' if name_of(entity) else f"#{entity.id()}"


def mark_of(entity: Entity) -> str:
    """What ifc2tall wrote it as, if it did."""
    kind = text_of(entity.get_argument(4))
    return kind.removeprefix(MARK) if kind.startswith(MARK) else ""
