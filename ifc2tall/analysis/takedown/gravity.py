"""Takes down the gravity loads from which cases are made: self-weight, a unit load on the floors, and surcharges."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import shapely

from ifc2tall.analysis.takedown.bearers import BearerFinder, Bearers
from ifc2tall.analysis.takedown.levels import LoadedLevel, Patch, gather_levels
from ifc2tall.analysis.takedown.line_loads import BearerLoads, fit_line_loads
from ifc2tall.analysis.takedown.tributary import Tributary, tributary_areas
from ifc2tall.analysis.takedown.weights import Weights, region_moments
from ifc2tall.common.geometry import Floats
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names
from ifc2tall.model.building import DeadWeight
from ifc2tall.model.building_arrays import BuildingArrays

# Distances in m from a point of a slab to its bearer.
_MAX_REACH_ON_FLOOR_M = 6.1  # past this, members above and below the level are considered too
_MAX_REACH_OFF_FLOOR_M = 3.1
_IMPLAUSIBLE_REACH_M = 9.1


@dataclass(frozen=True, slots=True, eq=False)
class Surcharge:
    """A load that is not the same everywhere. Pressures act downwards; where there are none the array is empty."""

    on_slabs: Floats = field(default_factory=lambda: np.zeros(0))  # (slabs,)
    on_floors: Floats = field(default_factory=lambda: np.zeros(0))  # (floors,); a landing takes its nearest floor's
    lines: tuple[DeadWeight, ...] = ()


@dataclass(frozen=True, slots=True)
class Gravity:
    """The result of the takedown. Each load case's weight is a sum of these, with factors."""

    self_weight: Weights
    floor_load: Weights  # of 1 Pa
    surcharges: dict[str, tuple[Weights, Weights]]  # by name: what presses down, and what lifts


@dataclass(frozen=True, slots=True, eq=False)
class _Division:
    """How a plan divides among its bearers. All levels with the same bearers and regions share one."""

    tributary: Tributary
    moments: Floats  # (regions, 4): the plan moments of a unit weight on each
    fitted: dict[bytes, BearerLoads]  # for a unit weight in all, by its shares on the regions


def take_down(
    arrays: BuildingArrays, notes: Notes, *, floor_load: bool, surcharges: Mapping[str, Surcharge]
) -> Gravity:
    """Bring the weight of members, slabs and floor loads to the bars and joints, by tributary area.

    Args:
        floor_load: Whether any case has a uniform load on the floors. If not, the unit load is left empty.
        surcharges: By load case, the loads that are not the same everywhere.
    """
    gravity = Gravity(
        self_weight=_member_weights(arrays),
        floor_load=Weights.zeros(arrays),
        surcharges={name: (Weights.zeros(arrays), Weights.zeros(arrays)) for name in surcharges},
    )
    lines = {name: surcharge.lines for name, surcharge in surcharges.items()}
    on_floors = floor_load or any(len(surcharge.on_floors) for surcharge in surcharges.values())
    finder = BearerFinder(arrays)
    divisions: dict[bytes, _Division] = {}
    stranded: dict[float, list[str]] = {}  # by elevation, the elements that lie far from any bearer
    for level in gather_levels(arrays, lines, notes if on_floors else None):
        patches = level.slabs + level.others
        loads = _patch_loads(arrays, level, gravity, floor_load, surcharges)
        loaded = np.any([patch_weights for patch_weights, _ in loads], axis=0)
        if not loaded.any():
            continue
        bearers, division = _choose_bearers(level, patches, finder, divisions)
        for patch_weights, weights in loads:
            _load_bearers(arrays, level, bearers, division, patch_weights, weights)
        for number in np.flatnonzero(loaded & (division.tributary.reach > _IMPLAUSIBLE_REACH_M)):
            stranded.setdefault(level.elevation, []).extend(patches[number].guids)
    if stranded:
        elevations = list_names([f"{elevation:+.2f} m" for elevation in sorted(stranded)])
        notes.warn(
            "far-from-support",
            f"Load at {elevations} lies more than {_IMPLAUSIBLE_REACH_M:.0f} m "
            "from any beam, wall or column. It is put on the nearest, without the moment of that distance. "
            "If a support was left out, name it in [model] include.",
            (guid for guids in stranded.values() for guid in guids),
        )
    return gravity


def _patch_loads(
    arrays: BuildingArrays, level: LoadedLevel, gravity: Gravity, floor_load: bool, surcharges: Mapping[str, Surcharge]
) -> list[tuple[Floats, Weights]]:
    """Return, for each part of the takedown, the weight on each patch (never negative) and the sum to add it to."""
    patches = level.slabs + level.others
    areas = np.array([patch.loaded_area for patch in patches])

    def weights_for(name: str | None) -> Floats:
        return np.array([patch.weight if patch.surcharge == name else 0.0 for patch in patches])

    loads = [(weights_for(None), gravity.self_weight), (areas * floor_load, gravity.floor_load)]
    for name, surcharge in surcharges.items():
        forces = weights_for(name)
        if len(surcharge.on_slabs):
            for number, patch in enumerate(patches):
                if patch.slab is not None:
                    forces[number] += surcharge.on_slabs[patch.slab] * patch.region.area
        if len(surcharge.on_floors):
            floor = level.floor
            if floor is None:
                floor = int(np.abs(arrays.elevations - level.elevation).argmin())
            forces += surcharge.on_floors[floor] * areas
        downwards, upwards = gravity.surcharges[name]
        loads.append((np.maximum(forces, 0.0), downwards))
        loads.append((np.maximum(-forces, 0.0), upwards))
    return loads


def _member_weights(arrays: BuildingArrays) -> Weights:
    """Return the self-weight of the bars, as uniform loads, and of the wall panels, a quarter on each corner."""
    building = arrays.building
    weights = Weights.zeros(arrays)
    bar_weights = arrays.bars.volumes * arrays.bars.per_bar(lambda bar: bar.material.unit_weight)
    heavy = np.flatnonzero(bar_weights)
    per_metre = bar_weights[heavy] / arrays.bar_lengths[heavy]
    whole_lengths = np.tile([0.0, 1.0], (len(heavy), 1))
    weights.load_bars(heavy, whole_lengths, np.column_stack([per_metre, per_metre]))
    weights.add_line_mass(arrays, arrays.bar_joints, arrays.bar_ends[..., :2], bar_weights)

    panel_weights = np.array([panel.volume * panel.material.unit_weight for panel in building.panels], dtype=float)
    np.add.at(weights.on_joints, arrays.panel_joints, panel_weights[:, None, None] / 4)
    edges = arrays.panel_joints.reshape(-1, 2)
    weights.add_line_mass(arrays, edges, arrays.points[edges, :2], np.repeat(panel_weights / 2, 2))
    return weights


def _choose_bearers(
    level: LoadedLevel, patches: list[Patch], finder: BearerFinder, divisions: dict[bytes, _Division]
) -> tuple[Bearers, _Division]:
    """Return a level's bearers and its division among them. Look further afield if some load lies far from them."""
    bearers = finder.at(level.elevation)
    limit = _MAX_REACH_OFF_FLOOR_M if level.floor is None else _MAX_REACH_ON_FLOOR_M
    if not len(bearers) or _divide_plan(bearers, patches, divisions).tributary.reach.max() > limit:
        bearers += finder.around(level.elevation, bearers)
    if not len(bearers):
        bearers = finder.nearest(level.elevation)
    return bearers, _divide_plan(bearers, patches, divisions)


def _divide_plan(bearers: Bearers, patches: list[Patch], divisions: dict[bytes, _Division]) -> _Division:
    """Divide the patches among the bearers, or take the division of an identical level from `divisions`."""
    regions = [patch.region for patch in patches]
    sizes = np.array([len(bearers), len(regions), *shapely.get_num_coordinates(regions)])
    key = sizes.tobytes() + _cache_key(bearers.ends, 7) + _cache_key(shapely.get_coordinates(regions), 7)
    if key not in divisions:
        moments = np.array([region_moments(region) for region in regions])
        divisions[key] = _Division(tributary_areas(bearers.ends, regions), moments, fitted={})
    return divisions[key]


def _load_bearers(
    arrays: BuildingArrays,
    level: LoadedLevel,
    bearers: Bearers,
    division: _Division,
    patch_weights: Floats,
    weights: Weights,
) -> None:
    """Add the weight on a level's patches to `weights`: as loads on its bearers, and as mass."""
    total = patch_weights.sum()
    if total <= 0:
        return
    shares = patch_weights / total
    key = _cache_key(shares, 9)
    if key not in division.fitted:
        forces, moments = division.tributary.gather(shares)
        division.fitted[key] = fit_line_loads(division.tributary.stretches, forces, moments)
    unit = division.fitted[key]

    is_bar = bearers.bars >= 0
    joint_shares = np.where(is_bar[:, None], unit.past_ends, unit.by_lever)
    np.add.at(weights.on_joints, bearers.joints, total * joint_shares)
    rows = is_bar[unit.bearers]
    bars = bearers.bars[unit.bearers[rows]]
    ordinates = unit.ordinates[rows] * total / arrays.bar_lengths[bars, None]
    weights.load_bars(bars, unit.stretches[rows], ordinates)
    if level.floor is None:
        np.add.at(weights.lumps, bearers.joints, total * unit.by_lever)
    else:
        weights.floor_moments[level.floor] += patch_weights @ division.moments


def _cache_key(values: Floats, decimals: int) -> bytes:
    """Return rounded values as bytes, so that round-off does not tell identical levels apart."""
    return (np.round(values, decimals) + 0.0).tobytes()
