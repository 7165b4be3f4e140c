"""The gravity loads from which load cases are made: self-weight, a unit load on the floors, and surcharges."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import shapely

from ifc2tall.analysis.takedown.bearers import BearerFinder, Bearers
from ifc2tall.analysis.takedown.decks import LoadedLevel, Patch, gather_decks
from ifc2tall.analysis.takedown.line_loads import BearerLoads, fit
from ifc2tall.analysis.takedown.tributary import Tributary, divide
from ifc2tall.analysis.takedown.weights import Weights, region_moments
from ifc2tall.common.geometry import Floats
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names
from ifc2tall.model.building import DeadWeight
from ifc2tall.model.building_arrays import BuildingArrays

# Distances in m from a point of a slab to its bearer.
_LOOK_FURTHER_ON_FLOOR = 6.1  # past this, members above and below the level are considered too
_LOOK_FURTHER_OFF_FLOOR = 3.1
_IMPLAUSIBLE = 9.1


@dataclass(frozen=True, slots=True, eq=False)
class Surcharge:
    """A load that is not the same everywhere. Pressures act downwards; where there are none the array is empty."""

    on_slabs: Floats = field(default_factory=lambda: np.zeros(0))  # (slabs,)
    on_floors: Floats = field(default_factory=lambda: np.zeros(0))  # (floors,); a landing takes its nearest floor's
    lines: tuple[DeadWeight, ...] = ()


@dataclass(frozen=True, slots=True)
class Gravity:
    self_weight: Weights
    floor_load: Weights  # of 1 Pa
    surcharges: dict[str, tuple[Weights, Weights]]  # by name: what presses down, and what lifts


@dataclass(frozen=True, slots=True, eq=False)
class _Plan:
    """What all decks with the same bearers and regions have in common."""

    tributary: Tributary
    moments: Floats  # (regions, 4): the plan moments of a unit weight on each
    fitted: dict[bytes, BearerLoads]  # for a unit weight in all, by its shares on the regions


def take_down(
    layout: BuildingArrays, notes: Notes, *, floor_load: bool, surcharges: Mapping[str, Surcharge]
) -> Gravity:
    of_surcharges = {name: (Weights.none(layout), Weights.none(layout)) for name in surcharges}
    gravity = Gravity(_members_weight(layout), Weights.none(layout), of_surcharges)
    lines = {name: surcharge.lines for name, surcharge in surcharges.items()}
    on_floors = floor_load or any(len(surcharge.on_floors) for surcharge in surcharges.values())
    finder, plans = BearerFinder(layout), dict[bytes, _Plan]()
    stranded: dict[float, list[str]] = {}
    for deck in gather_decks(layout, lines, notes if on_floors else None):
        patches = deck.slabs + deck.others
        loads = _loads(layout, deck, gravity, floor_load, surcharges)
        loaded = np.any([of_patches for of_patches, _ in loads], axis=0)
        if not loaded.any():
            continue
        bearers, plan = _bearers_and_plan(deck, patches, finder, plans)
        for of_patches, weights in loads:
            _carry(layout, deck, bearers, plan, of_patches, weights)
        for number in np.flatnonzero(loaded & (plan.tributary.reach > _IMPLAUSIBLE)):
            stranded.setdefault(deck.elevation, []).extend(patches[number].guids)
    if stranded:
        notes.warn(
            "far-from-support",
            f"Load at {list_names([f'{level:+.2f} m' for level in sorted(stranded)])} lies more than {_IMPLAUSIBLE:.0f} m "
            "from any beam, wall or column. It is put on the nearest, without the moment of that distance. "
            "If a support was left out, name it in [model] include.",
            (guid for guids in stranded.values() for guid in guids),
        )
    return gravity


def _loads(
    layout: BuildingArrays, deck: LoadedLevel, gravity: Gravity, floor_load: bool, surcharges: Mapping[str, Surcharge]
) -> list[tuple[Floats, Weights]]:
    """The weight on each patch, none of it negative, and where it is to be gathered."""
    patches = deck.slabs + deck.others
    areas = np.array([patch.loaded_area for patch in patches])

    def own(name: str | None) -> Floats:
        return np.array([patch.weight if patch.surcharge == name else 0.0 for patch in patches])

    loads = [(own(None), gravity.self_weight), (areas * floor_load, gravity.floor_load)]
    for name, surcharge in surcharges.items():
        forces = own(name)
        if len(surcharge.on_slabs):
            forces += [0.0 if p.slab is None else surcharge.on_slabs[p.slab] * p.region.area for p in patches]
        if len(surcharge.on_floors):
            floor = np.abs(layout.elevations - deck.elevation).argmin() if deck.floor is None else deck.floor
            forces += surcharge.on_floors[floor] * areas
        loads += zip((np.maximum(forces, 0.0), np.maximum(-forces, 0.0)), gravity.surcharges[name], strict=True)
    return loads


def _members_weight(layout: BuildingArrays) -> Weights:
    building, weights = layout.building, Weights.none(layout)
    of_bars = layout.bars.volumes * layout.bars.each(lambda bar: bar.material.unit_weight)
    heavy = np.flatnonzero(of_bars)
    per_metre = of_bars[heavy] / layout.bar_lengths[heavy]
    weights.load_bars(heavy, np.tile([0.0, 1.0], (len(heavy), 1)), np.column_stack([per_metre, per_metre]))
    weights.place_lines(layout, layout.bar_joints, layout.bar_ends[..., :2], of_bars)

    of_panels = np.array([panel.volume * panel.material.unit_weight for panel in building.panels], dtype=float)
    np.add.at(weights.on_joints, layout.panel_joints, of_panels[:, None, None] / 4)
    edges = layout.panel_joints.reshape(-1, 2)
    weights.place_lines(layout, edges, layout.points[edges, :2], np.repeat(of_panels / 2, 2))
    return weights


def _bearers_and_plan(
    deck: LoadedLevel, patches: list[Patch], finder: BearerFinder, plans: dict[bytes, _Plan]
) -> tuple[Bearers, _Plan]:
    bearers = finder.at(deck.elevation)
    limit = _LOOK_FURTHER_OFF_FLOOR if deck.floor is None else _LOOK_FURTHER_ON_FLOOR
    if not len(bearers) or _plan(bearers, patches, plans).tributary.reach.max() > limit:
        bearers += finder.around(deck.elevation, bearers)
    if not len(bearers):
        bearers = finder.nearest(deck.elevation)
    return bearers, _plan(bearers, patches, plans)


def _plan(bearers: Bearers, patches: list[Patch], plans: dict[bytes, _Plan]) -> _Plan:
    regions = [patch.region for patch in patches]
    sizes = np.array([len(bearers), len(regions), *shapely.get_num_coordinates(regions)])
    key = sizes.tobytes() + _rounded(bearers.ends, 7) + _rounded(shapely.get_coordinates(regions), 7)
    if key not in plans:
        plans[key] = _Plan(divide(bearers.ends, regions), np.array([region_moments(r) for r in regions]), {})
    return plans[key]


def _carry(
    layout: BuildingArrays, deck: LoadedLevel, bearers: Bearers, plan: _Plan, of_patches: Floats, weights: Weights
) -> None:
    total = of_patches.sum()
    if total <= 0:
        return
    key = _rounded(of_patches / total, 9)
    if key not in plan.fitted:
        plan.fitted[key] = fit(plan.tributary.stretches, *plan.tributary.gather(of_patches / total))
    unit = plan.fitted[key]

    is_bar = bearers.bars >= 0
    np.add.at(weights.on_joints, bearers.joints, total * np.where(is_bar[:, None], unit.past_ends, unit.by_lever))
    rows = is_bar[unit.bearers]
    bars = bearers.bars[unit.bearers[rows]]
    weights.load_bars(bars, unit.stretches[rows], unit.ordinates[rows] * total / layout.bar_lengths[bars, None])
    if deck.floor is None:
        np.add.at(weights.lumps, bearers.joints, total * unit.by_lever)
    else:
        weights.floor_moments[deck.floor] += of_patches @ plan.moments


def _rounded(values: Floats, decimals: int) -> bytes:
    return (np.round(values, decimals) + 0.0).tobytes()
