"""Read the properties in which ifc2tall keeps what IFC's analysis model has no place for."""

from typing import Any

import numpy as np

from ifc2tall.model.building import Envelope
from ifc2tall.model.source.analytical_geometry import xyz
from ifc2tall.read.ifc.analytical.context import ReadingContext, finite_number, name_of
from ifc2tall.read.ifc.parse.entities import Entity, entities_in, unwrap


def read_clear_share(panel: Entity) -> float:
    """Return the ClearShare property of a wall panel, or 1 if it has none."""
    return finite_number(_values(panel, "ifc2tall_WallPanel").get("ClearShare")) or 1.0


def read_envelope(model: Entity, context: ReadingContext) -> Envelope | None:
    """Return the envelope that takes the wind, about the local origin, or None if the model has none."""
    values = _values(model, "ifc2tall_Envelope")
    if not values:
        return None
    world_corners = np.array(values.get("Corners", ()), dtype=float).reshape(-1, 3) * context.metres
    corners = world_corners - context.topology.origin
    ends = np.cumsum(values.get("CornerCounts", ()), dtype=int)
    blocks = tuple(tuple(map(xyz, block)) for block in np.split(corners, ends) if len(block))
    ground_level = finite_number(values.get("GroundLevel"))
    return Envelope(blocks, None if ground_level is None else ground_level * context.metres)


def _values(entity: Entity, set_name: str) -> dict[str, Any]:
    """Return the single values and the lists in one of an entity's property sets, by name."""
    values = {}
    for relation in entity.IsDefinedBy:
        for property_set in entities_in(relation.get_argument(5)):  # RelatingPropertyDefinition
            for stated in entities_in(property_set.HasProperties) if name_of(property_set) == set_name else ():
                if stated.is_a("IfcPropertySingleValue"):
                    values[stated.Name] = unwrap(stated.NominalValue)
                elif stated.is_a("IfcPropertyListValue"):
                    values[stated.Name] = [unwrap(value) for value in stated.ListValues or ()]
    return values
