"""Gathers what lies on each level: slabs, dead weights and the area that floor loads act on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from ifc2tall.analysis.takedown.bearers import SAME_LEVEL_M
from ifc2tall.common.geometry import Region
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names
from ifc2tall.model.building import DeadWeight
from ifc2tall.model.building_arrays import BuildingArrays

_FOOTPRINT_HALF_WIDTH_M = 0.02  # a line or a point of weight stands on this, so that it has an area to share out
_NO_AREA_M2 = 1e-6
_MIN_STOREY_M = 2.03  # beams without a slab that are lower over the supports or a floor only tie the columns
_AT_GROUND_M = 0.357
_MIN_SLAB_COVER = 0.5  # of a floor's outline; with less, slabs are probably missing


@dataclass(frozen=True, slots=True)
class Patch:
    """A weight, or an area for floor loads, that is spread evenly over a region in plan."""

    region: Region
    weight: float = 0.0  # N
    loaded_area: float = 0.0  # m², on which floor loads act
    guids: tuple[str, ...] = ()  # of its elements
    slab: int | None = None  # the building's slab, if it is one
    surcharge: str | None = None  # to which its weight belongs; None: to the self-weight


@dataclass
class LoadedLevel:
    """All that lies at one elevation, and is shared out among the same bearers."""

    elevation: float  # m
    floor: int | None  # None off the floors, as for a landing
    slabs: list[Patch] = field(default_factory=list)
    others: list[Patch] = field(default_factory=list)  # dead weights, and areas for floor loads


def gather_levels(
    arrays: BuildingArrays, lines: Mapping[str, Sequence[DeadWeight]], notes: Notes | None
) -> list[LoadedLevel]:
    """Sort the slabs and dead weights by level, and find where floor loads act: on slabs, or else on the outline.

    Args:
        lines: Further line weights, by the surcharge to which they belong.
        notes: They hear of floors that lack slabs. Give None if there is no floor load.
    """
    building = arrays.building
    levels: dict[tuple[int | None, float], LoadedLevel] = {}

    def level_at(floor: int | None, elevation: float) -> LoadedLevel:
        return levels.setdefault((floor, round(elevation, 2)), LoadedLevel(elevation, floor))

    for number, slab in enumerate(building.slabs):
        patch = Patch(_valid_region(slab.outline), slab.weight, guids=slab.guids, slab=number)
        level_at(slab.floor, slab.elevation).slabs.append(patch)
    for name, weights in ((None, building.dead_weights), *lines.items()):
        for dead in weights:
            patch = Patch(_footprint(dead), dead.weight, guids=dead.guids, surcharge=name)
            level_at(dead.floor, dead.elevation).others.append(patch)

    slab_areas = np.zeros(len(building.floors))
    for level in levels.values():
        is_on_ground = level.floor is None and level.elevation <= arrays.base + SAME_LEVEL_M
        if level.slabs and not is_on_ground:
            area = _add_loaded_area(level)
            if level.floor is not None:
                slab_areas[level.floor] += area
    bare = np.flatnonzero(slab_areas == 0).tolist()
    ties = [number for number in bare if _is_level_of_ties(arrays, number)]
    for number in bare:
        floor = building.floors[number]
        if floor.outline.area > _NO_AREA_M2 and number not in ties:
            patch = Patch(_valid_region(floor.outline), loaded_area=floor.outline.area)
            level_at(number, floor.elevation).others.append(patch)
    if notes is not None:
        _note_missing_slabs(arrays, slab_areas.tolist(), ties, notes)
    return list(levels.values())


def _is_level_of_ties(arrays: BuildingArrays, number: int) -> bool:
    """Return whether a floor without a slab is only ground beams or tie beams, since there is no storey under it.

    A model of bars alone, with neither slabs nor an envelope, is taken at its word: each of its floors is one.
    """
    building = arrays.building
    floor = building.floors[number]
    if len(building.floors) == 1 or not (building.slabs or building.envelope):
        return False
    if building.slabs and floor.elevation < arrays.ground_level + _AT_GROUND_M:
        return True
    plan = floor.outline.convex_hull
    slabs_under = [slab.outline for slab in building.slabs if 0 < floor.elevation - slab.elevation < _MIN_STOREY_M]
    if shapely.union_all(shapely.make_valid(slabs_under)).intersection(plan).area > _MIN_SLAB_COVER * plan.area:
        return True
    feet = arrays.points[arrays.supports]
    feet = feet[shapely.dwithin(plan, shapely.points(feet[:, :2]), _AT_GROUND_M)]
    return bool(len(feet) and floor.elevation - np.median(feet[:, 2]) < _MIN_STOREY_M)


def _add_loaded_area(level: LoadedLevel) -> float:
    """Let floor loads act on a level's slabs, once where they overlap, and return that area."""
    if len(level.slabs) == 1:
        slab = level.slabs[0]
        level.slabs[0] = replace(slab, loaded_area=slab.region.area)
        return slab.region.area
    parts = shapely.get_parts(shapely.union_all([slab.region for slab in level.slabs]))
    level.others += [Patch(part, 0.0, part.area) for part in parts if part.area > _NO_AREA_M2]
    return float(shapely.area(parts).sum())


def _note_missing_slabs(arrays: BuildingArrays, slab_areas: list[float], ties: list[int], notes: Notes) -> None:
    """Note the floors that have no slab, and warn of those that slabs cover only in small part."""
    floors = list(zip(arrays.building.floors, slab_areas, strict=True))
    bare = [floor.name for number, (floor, area) in enumerate(floors) if area == 0 and number not in ties]
    sparse = [floor.name for floor, area in floors if 0 < area < _MIN_SLAB_COVER * floor.outline.area]
    if bare:
        notes.assume(
            f"The model has no slab on {list_names(bare)}. The floor load acts on the whole outline there, and no "
            "weight of a slab is added: put it into floor_load."
        )
    if ties:
        names = list_names([arrays.building.floors[number].name for number in ties])
        notes.assume(
            f"No floor load acts on {names}: with no slab, and no storey under them, the beams there are taken as "
            "ground beams or ties. If they carry a floor, add its slab to the model."
        )
    if sparse:
        notes.warn(
            "few-slabs",
            f"Slabs cover less than half of {list_names(sparse)}, and the floor load acts on slabs only. "
            "If slabs are missing, add them to the model or name them in [model] include.",
        )


def _valid_region(region: Region) -> Region:
    """Return a region made valid and given some area, so that its weight has somewhere to lie."""
    valid = region if region.is_valid else shapely.make_valid(region, method="structure", keep_collapsed=False)
    if isinstance(valid, Region) and valid.area > _NO_AREA_M2:
        return valid
    return region.convex_hull.buffer(_FOOTPRINT_HALF_WIDTH_M)


def _footprint(dead: DeadWeight) -> Region:
    """Return the narrow region on which a line or a point of weight stands."""
    line = shapely.LineString([dead.start, dead.end])
    if line.length > _FOOTPRINT_HALF_WIDTH_M:
        return line.buffer(_FOOTPRINT_HALF_WIDTH_M, cap_style="flat")
    return shapely.Point(np.mean([dead.start, dead.end], axis=0)).buffer(_FOOTPRINT_HALF_WIDTH_M, quad_segs=4)
