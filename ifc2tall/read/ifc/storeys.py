"""Reads the names of an IFC file's storeys, and their elevations in world coordinates."""

from collections.abc import Callable
from typing import Any

from ifc2tall.model.source.physical import StoreyLabel
from ifc2tall.read.ifc.geometry.placements import PlacementReader
from ifc2tall.read.ifc.parse.entities import MALFORMED_DATA_ERRORS, Entity, ShapeError, entities_in, instances, text_of


def storey_labels(
    file: Any, placements: PlacementReader, placements_of: Callable[[Entity], PlacementReader] | None = None
) -> tuple[StoreyLabel, ...]:
    """Return the name and elevation (m) of each IfcBuildingStorey that has an elevation, lowest first.

    A storey's placement prevails over its Elevation attribute, which is only relative to the building. But where all
    storeys are placed at the same height, the attribute prevails. In a file of several projects, `placements_of` gives
    the reader that has each storey's unit.
    """
    storeys = instances(file, "IfcBuildingStorey")
    readers = [placements_of(storey) if placements_of else placements for storey in storeys]
    placed_heights = list(map(_placement_height, storeys, readers))
    stated_heights = list(map(_stated_height, storeys, readers))
    distinct_heights = {round(height, 6) for height in placed_heights if height is not None}
    placements_coincide = len(storeys) > 1 and len(distinct_heights) == 1

    labels = []
    for storey, placed, stated in zip(storeys, placed_heights, stated_heights, strict=True):
        elevation = placed
        if stated is not None and (placed is None or placements_coincide):
            elevation = stated
        if elevation is not None:
            name = text_of(storey.Name) or text_of(storey.LongName)
            labels.append(StoreyLabel(name, elevation))
    return tuple(sorted(labels, key=lambda label: label.elevation))


def _placement_height(product: Entity, placements: PlacementReader) -> float | None:
    """Return the world z (m) of a product's placement, or None if that is missing or faulty."""
    try:
        placement = product.ObjectPlacement
        return None if placement is None else float(placements.world(placement)[2, 3])
    except (ShapeError, *MALFORMED_DATA_ERRORS):
        return None


def _stated_height(storey: Entity, placements: PlacementReader) -> float | None:
    """Return a storey's Elevation plus the world z of its building (m), or None if it states no Elevation."""
    if not isinstance(storey.Elevation, int | float):
        return None
    buildings: list[Entity] = []
    for relation in storey.Decomposes:
        buildings += entities_in(relation.RelatingObject)
    building_height = _placement_height(buildings[0], placements) if buildings else None
    return float(storey.Elevation * placements.metres + (building_height or 0.0))
