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

_FACADE_CHORD_TOLERANCE_M = 0.05  # by which a facade may cut a curve short


def case_surcharge(name: str, case: Case, arrays: BuildingArrays) -> Surcharge:
    """Return a case's pressure on each floor, if it has loads by storey, and the line weights of its facade.

    With loads by storey it holds the whole floor load. Of keys that overlap, the last counts.

    Raises:
        InputError: The model has no floors, or a key names none.
    """
    if not len(arrays.elevations):
        raise InputError(
            f"{arrays.building.name}: load case {name} has loads by storey or a facade, but the model has no floor. "
            "Take these out of the job, or add the slabs to the model."
        )
    pressures = np.full(len(arrays.elevations) if case.storey_loads else 0, case.floor_load)
    for key, pressure in case.storey_loads.items():
        pressures[_match_floors(key, name, arrays)] = pressure
    return Surcharge(on_floors=pressures, lines=_facade_weights(case.facade_load, arrays) if case.facade_load else ())


def _match_floors(key: str, case: str, arrays: BuildingArrays) -> list[int]:
    """Return the floors that a key names: by a name, by a pattern with *, or by a range as in "L2..L5"."""
    names = [floor.name for floor in arrays.building.floors]

    def matching(pattern: str) -> list[int]:
        pattern = pattern.casefold()
        exact = [number for number, name in enumerate(names) if name.casefold() == pattern]
        return exact or [number for number, name in enumerate(names) if fnmatchcase(name.casefold(), pattern)]

    floors = matching(key)
    ends = [matching(end.strip()) for end in key.split("..")]
    if not floors and len(ends) == 2 and all(ends):
        levels = arrays.elevations[[*ends[0], *ends[1]]]
        in_range = (arrays.elevations >= levels.min()) & (arrays.elevations <= levels.max())
        floors = np.flatnonzero(in_range).tolist()
    if not floors:
        raise InputError(
            f'{arrays.building.name}: load case {case} has a load for "{key}", but no floor has that name. The floors '
            f'are {list_names(names, 4)}. Write a name, a pattern with *, or a range as "{names[0]}..{names[-1]}".'
        )
    return floors


def _facade_weights(pressure: float, arrays: BuildingArrays) -> tuple[DeadWeight, ...]:
    """Return the facade as line weights, for a `pressure` in Pa of its area.

    Each storey is clad along the outline of the floor over it, and shares that weight with the floor under it.
    """
    tree = find_storey_tree(arrays)
    weights: dict[tuple[int, XY, XY], float] = defaultdict(float)
    for number, floor in enumerate(arrays.building.floors):
        carrying_floors = {number, int(tree.below[number])} - {-1}
        parts = shapely.get_parts(floor.outline.simplify(_FACADE_CHORD_TOLERANCE_M))
        for ring in shapely.get_exterior_ring(parts):
            corners = shapely.get_coordinates(ring)
            sides = pairwise(map(tuple, corners.tolist()))
            lengths = np.linalg.norm(np.diff(corners, axis=0), axis=1)
            for (start, end), length in zip(sides, lengths.tolist(), strict=True):
                for carrier in carrying_floors:
                    weights[carrier, start, end] += pressure * length * tree.heights[number] / 2
    return tuple(
        DeadWeight(start, end, float(arrays.elevations[floor]), weight, floor)
        for (floor, start, end), weight in weights.items()
    )
