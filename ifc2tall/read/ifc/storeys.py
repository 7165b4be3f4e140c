"""The file's list of storeys, at their heights in the world."""

from typing import Any

from ifc2tall.model.source.physical import StoreyLabel
from ifc2tall.read.ifc.geometry.placements import Placements
from ifc2tall.read.ifc.parse.entities import MALFORMED, Entity, ShapeError, instances, members, text_of


def storey_labels(file: Any, placements: Placements) -> tuple[StoreyLabel, ...]:
    """Lowest first. Elevation leaves out the building's own height, so placements prevail unless all alike."""
    storeys = instances(file, "IfcBuildingStorey")
    placed = [_height(storey, placements) for storey in storeys]
    stated = [_stated_height(storey, placements) for storey in storeys]
    alike = len(storeys) > 1 and len({round(height, 6) for height in placed if height is not None}) == 1
    labels = []
    for storey, *heights in zip(storeys, placed, stated, strict=True):
        known = [height for height in heights[:: -1 if alike else 1] if height is not None]
        if known:
            labels.append(StoreyLabel(text_of(storey.Name) or text_of(storey.LongName), known[0]))
    return tuple(sorted(labels, key=lambda label: label.elevation))


def _height(product: Entity, placements: Placements) -> float | None:
    try:
        placement = product.ObjectPlacement
        return None if placement is None else float(placements.world(placement)[2, 3])
    except (ShapeError, *MALFORMED):
        return None


def _stated_height(storey: Entity, placements: Placements) -> float | None:
    if not isinstance(storey.Elevation, int | float):
        return None
    buildings = [whole for relation in storey.Decomposes for whole in members(relation.RelatingObject)]
    ground = _height(buildings[0], placements) if buildings else None
    return float(storey.Elevation * placements.metres + (ground or 0.0))
