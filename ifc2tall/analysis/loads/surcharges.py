"""The loads of a job's case that are not the same on every floor: those by storey, and the facade."""

from collections import defaultdict
from fnmatch import fnmatchcase
from itertools import pairwise

import numpy as np
import shapely

from ifc2tall.analysis.storeys import find_storey_tree
from ifc2tall.analysis.takedown import Surcharge
from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import XY
from ifc2tall.common.wording import list_names
from ifc2tall.job import Case
from ifc2tall.model.building import DeadWeight
from ifc2tall.model.building_arrays import BuildingArrays

_STRAIGHT = 0.05  # m by which a facade may cut a curve short


def case_surcharge(name: str, case: Case, layout: BuildingArrays) -> Surcharge:
    """With loads by storey it holds the whole floor load. Of keys that overlap, the last counts."""
    if not len(layout.elevations):
        raise InputError(
            f"{layout.building.name}: load case {name} has loads by storey or a facade, but the model has no floor. "
            "Take these out of the job, or add the slabs to the model."
        )
    pressures = np.full(len(layout.elevations) if case.storey_loads else 0, case.floor_load)
    for key, pressure in case.storey_loads.items():
        pressures[_floors(key, name, layout)] = pressure
    return Surcharge(on_floors=pressures, lines=_facade(case.facade_load, layout) if case.facade_load else ())


def _floors(key: str, case: str, layout: BuildingArrays) -> list[int]:
    names = [floor.name for floor in layout.building.floors]

    def matching(pattern: str) -> list[int]:
        same = [number for number, name in enumerate(names) if name.casefold() == pattern.casefold()]
        return same or [number for number, name in enumerate(names) if fnmatchcase(name.casefold(), pattern.casefold())]

    found = matching(key)
    if not found and len(ends := [matching(end.strip()) for end in key.split("..")]) == 2 and all(ends):
        levels = layout.elevations[[*ends[0], *ends[1]]]
        found = np.flatnonzero((layout.elevations >= levels.min()) & (layout.elevations <= levels.max())).tolist()
    if not found:
        raise InputError(
            f'{layout.building.name}: load case {case} has a load for "{key}", but no floor has that name. The floors '
            f'are {list_names(names, 4)}. Write a name, a pattern with *, or a range as "{names[0]}..{names[-1]}".'
        )
    return found


def _facade(pressure: float, layout: BuildingArrays) -> tuple[DeadWeight, ...]:
    """Each storey is clad along the outline of the floor over it, and shares that weight with the floor under it."""
    stack = find_storey_tree(layout)
    weights: dict[tuple[int, XY, XY], float] = defaultdict(float)
    for number, floor in enumerate(layout.building.floors):
        for ring in shapely.get_exterior_ring(shapely.get_parts(floor.outline.simplify(_STRAIGHT))):
            corners = shapely.get_coordinates(ring)
            lengths = np.linalg.norm(np.diff(corners, axis=0), axis=1)
            for (start, end), length in zip(pairwise(map(tuple, corners.tolist())), lengths.tolist(), strict=True):
                for carrier in {number, int(stack.below[number])} - {-1}:
                    weights[carrier, start, end] += pressure * length * stack.heights[number] / 2
    return tuple(
        DeadWeight(start, end, float(layout.elevations[floor]), weight, floor)
        for (floor, start, end), weight in weights.items()
    )
