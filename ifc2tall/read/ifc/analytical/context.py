"""What the readers of an analysis model share: the file's units, its geometry, and the warnings to be given."""

import math
from collections import defaultdict
from typing import Any

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names
from ifc2tall.model.source.analytical_units import UNITS_WITH_FORCE, size_of_unit
from ifc2tall.model.source.ifc_file import MARK, IfcSource
from ifc2tall.read.ifc.analytical.topology import TopologyReader
from ifc2tall.read.ifc.geometry.placements import PlacementReader
from ifc2tall.read.ifc.parse.entities import Entity, attributes, text_of, unwrap


class ReadingContext:
    """The state of reading one analysis model.

    Attributes:
        source: The parsed file.
        notes: Receives the assumptions and warnings.
        metres: The size of the file's unit of length, m.
        topology: Reads the vertices, edges and faces of items.
    """

    def __init__(self, source: IfcSource, model: Entity | None, notes: Notes) -> None:
        self.source = source
        self.notes = notes
        self.metres = source.units.get("LENGTHUNIT", 1.0)
        shared_placement = None if model is None else attributes(model).get("SharedPlacement")
        self.topology = TopologyReader(PlacementReader(source.name, self.metres), shared_placement)
        self._flagged: dict[tuple[str, str, bool], list[Entity]] = defaultdict(list)

    def unit(self, kind: str) -> float:
        """Return the size in SI of a kind of unit. One that is not declared follows from those of force and length."""
        units = self.source.units
        if kind in UNITS_WITH_FORCE and kind not in units and "FORCEUNIT" not in units:
            message = "The file declares no unit of force, so its loads and springs are read in newtons and metres."
            self.notes.warn("no-force-unit", f"{message} Check the sum of the reactions.")
        return size_of_unit(kind, units)

    def load_components(self, load: Entity, *unit_kinds: str) -> Floats:
        """Return the components of an IfcStructuralLoad in SI, three for each kind of unit. Unset ones are zero."""
        positions = range(1, 1 + 3 * len(unit_kinds))  # after the Name
        components = [finite_number(load.get_argument(position)) or 0.0 for position in positions]
        for index, component in enumerate(components):
            if component:  # a zero needs no unit, and so earns no warning of a missing one
                components[index] = component * self.unit(unit_kinds[index // 3])
        return np.array(components)

    def flag(self, code: str, text: str, entity: Entity, *, doubt: bool = False) -> None:
        """Add an entity to a warning that `report` will give. In the text, "{}" stands for the names of all such."""
        self._flagged[code, text, doubt].append(entity)

    def report(self) -> None:
        """Give one warning for each text with which entities were flagged."""
        for (code, text, doubt), entities in self._flagged.items():
            labels = dict.fromkeys(map(label_of, entities))
            message = text.replace("{}", list_names(list(labels)))
            self.notes.warn(code, message, map(guid_of, entities), doubt=doubt)


def finite_number(value: Any) -> float | None:
    """Return an attribute's value if it is a finite number, whether typed or plain, and otherwise None."""
    value = unwrap(value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return None
    return float(value) if math.isfinite(value) else None


def guid_of(entity: Entity) -> str:
    """Return an entity's GlobalId, or its number in the file if it has none."""
    return text_of(entity.get_argument(0)) or f"#{entity.id()}"


def name_of(entity: Entity) -> str:
    """Return an entity's Name, which may be empty."""
    return text_of(entity.get_argument(2))


def label_of(entity: Entity) -> str:
    """Return how a message refers to an entity: by its quoted name, or else by its number in the file."""
    name = name_of(entity)
    return f'"{name}"' if name else f"#{entity.id()}"


def mark_of(entity: Entity) -> str:
    """Return the role that ifc2tall wrote in an entity's ObjectType. It is empty if another program wrote it."""
    object_type = text_of(entity.get_argument(4))
    return object_type.removeprefix(MARK) if object_type.startswith(MARK) else ""
