"""Gathers what lies on each level: slabs, dead weights and the area that floor loads act on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from ifc2tall.analysis.takedown.bearers import SAME_LEVEL
from ifc2tall.common.geometry import Region
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names
from ifc2tall.model.building import DeadWeight
from ifc2tall.model.building_arrays import BuildingArrays

_FOOTPRINT = 0.02  # m: half the width on which a line or a point of weight stands
_NO_AREA = 1e-6  # m²


@dataclass(frozen=True, slots=True)
class Patch:
    """Something spread evenly over a region."""

    region: Region
    weight: float = 0.0
    loaded_area: float = 0.0  # on which floor loads act
    guids: tuple[str, ...] = ()
    slab: int | None = None
    surcharge: str | None = None  # to which its weight belongs; None: to the self-weight


@dataclass
class LoadedLevel:
    elevation: float
    floor: int | None
    slabs: list[Patch] = field(default_factory=list)
    others: list[Patch] = field(default_factory=list)


def gather_decks(
    layout: BuildingArrays, lines: Mapping[str, Sequence[DeadWeight]], notes: Notes | None
) -> list[LoadedLevel]:
    """`lines` are by surcharge. `notes` hear of floors that lack slabs; give none if there is no floor load."""
    building = layout.building
    decks: dict[tuple[int | None, float], LoadedLevel] = {}

    def deck(floor: int | None, elevation: float) -> LoadedLevel:
        return decks.setdefault((floor, round(elevation, 2)), LoadedLevel(elevation, floor))

    for number, slab in enumerate(building.slabs):
        deck(slab.floor, slab.elevation).slabs.append(Patch(_sound(slab.outline), slab.weight, 0.0, slab.guids, number))
    for name, weights in ((None, building.dead_weights), *lines.items()):
        for dead in weights:
            patch = Patch(_footprint(dead), dead.weight, guids=dead.guids, surcharge=name)
            deck(dead.floor, dead.elevation).others.append(patch)

    covered = np.zeros(len(building.floors))
    for each in decks.values():
        if each.slabs and (each.floor is not None or each.elevation > layout.base + SAME_LEVEL):
            area = _add_loaded_area(each)
            if each.floor is not None:
                covered[each.floor] += area
    for number in np.flatnonzero(covered == 0).tolist():
        if (floor := building.floors[number]).outline.area > _NO_AREA:
            deck(number, floor.elevation).others.append(Patch(_sound(floor.outline), 0.0, floor.outline.area))
    if notes is not None:
        _note_missing_slabs(layout, covered.tolist(), notes)
    return list(decks.values())


def _add_loaded_area(deck: LoadedLevel) -> float:
    if len(deck.slabs) == 1:
        slab = deck.slabs[0]
        deck.slabs[0] = replace(slab, loaded_area=slab.region.area)
        return slab.region.area
    parts = shapely.get_parts(shapely.union_all([slab.region for slab in deck.slabs]))
    deck.others += [Patch(part, 0.0, part.area) for part in parts if part.area > _NO_AREA]
    return float(shapely.area(parts).sum())


def _note_missing_slabs(layout: BuildingArrays, covered: list[float], notes: Notes) -> None:
    floors = list(zip(layout.building.floors, covered, strict=True))
    if bare := [floor.name for floor, area in floors if area == 0]:
        notes.assume(
            f"The model has no slab on {list_names(bare)}. The floor load acts on the whole outline there, and no weight "
            "of a slab is added: put it into floor_load."
        )
    if sparse := [floor.name for floor, area in floors if 0 < area < floor.outline.area / 2]:
        notes.warn(
            "few-slabs",
            f"Slabs cover less than half of {list_names(sparse)}, and the floor load acts on slabs only. "
            "If slabs are missing, add them to the model or name them in [model] include.",
        )


def _sound(region: Region) -> Region:
    """A valid region with some area, so that its weight has somewhere to lie."""
    valid = region if region.is_valid else shapely.make_valid(region, method="structure", keep_collapsed=False)
    if isinstance(valid, Region) and valid.area > _NO_AREA:
        return valid
    return region.convex_hull.buffer(_FOOTPRINT)


def _footprint(dead: DeadWeight) -> Region:
    line = shapely.LineString([dead.start, dead.end])
    if line.length > _FOOTPRINT:
        return line.buffer(_FOOTPRINT, cap_style="flat")
    return shapely.Point(np.mean([dead.start, dead.end], axis=0)).buffer(_FOOTPRINT, quad_segs=4)
