"""Report features of an analysis model that are analysed as given, although its author may not have meant them."""

import math
from collections import defaultdict

import numpy as np

from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names, pluralize
from ifc2tall.model.building import Bar, Building, Role, Slab, WallPanel
from ifc2tall.model.source.analytical import AnalyticalModel

_MIN_STOREY_HEIGHT_M = 2.0
_COPLANAR_M = 0.01  # of supports that lie in one vertical plane
_ON_LEVEL_M = 1e-4
_MAX_CLOSING_OFFSET_M = 0.01  # a column that all but reaches its floor has a rigid offset up to it
_MAX_STEEL_PLATE_M = 0.103  # no wall or slab of a building is a thicker plate
_MIN_GRAVITY_FACTOR = 0.9  # a smaller horizontal factor on the weight is taken for a lateral load


def check_plausibility(building: Building, model: AnalyticalModel, notes: Notes) -> None:
    """Note joints that lie off their floors, and warn of overlaps, of solid steel and of a model on its side."""
    _note_joints_off_floors(building, notes)
    _warn_of_coincident_members(building, notes)
    _warn_of_solid_steel(building, notes)
    evidence = _horizontal_self_weight(model) or _supports_in_vertical_plane(building)
    if evidence:
        notes.warn(
            "not-upright",
            f"The model seems to lie on its side: {evidence}. Floors, weight and P-Δ need z to point up. If the "
            "program that wrote it has y up, export it again with z up.",
            doubt=True,
        )


def _note_joints_off_floors(building: Building, notes: Notes) -> None:
    """Note how many joints a rigid floor constrains although they lie above or below it."""
    vertical_offsets = [0.0] * len(building.joints)
    for bar in building.bars:
        for number, offset in zip((bar.start, bar.end), bar.offsets, strict=True):
            if _ON_LEVEL_M < abs(offset[2]) < _MAX_CLOSING_OFFSET_M:
                vertical_offsets[number] = offset[2]
    gaps = []
    for joint, vertical_offset in zip(building.joints, vertical_offsets, strict=True):
        if joint.floor is not None:
            gap = abs(joint.at[2] + vertical_offset - building.floors[joint.floor].elevation)
            if gap > _ON_LEVEL_M:
                gaps.append(gap)
    if gaps:
        joints = pluralize(len(gaps), "joint")
        notes.assume(f"Rigid floors also hold {joints} off their level, by up to {1000 * max(gaps):.0f} mm.")


def _warn_of_coincident_members(building: Building, notes: Notes) -> None:
    """Warn of different members whose bars have the same joints and offsets."""
    bars_by_ends: dict[frozenset[tuple[int, tuple[float, ...]]], list[Bar]] = defaultdict(list)
    for bar in building.bars:
        if bar.guids and bar.role is not Role.SLAB_STRIP:
            ends = frozenset(zip((bar.start, bar.end), bar.offsets, strict=True))
            bars_by_ends[ends].append(bar)
    name_by_guid = {}
    for bars in bars_by_ends.values():
        if len({bar.guids for bar in bars}) > 1:
            for bar in bars:
                name_by_guid[bar.guids[0]] = f'"{bar.name}"' if bar.name else bar.guids[0]
    if name_by_guid:
        names = list(name_by_guid.values())
        notes.warn(
            "coincident-members",
            f"{pluralize(len(names), 'member')} lie in each other, and all count: {list_names(names)}. "
            "If some are copies, name those in model.exclude.",
            name_by_guid,
        )


def _warn_of_solid_steel(building: Building, notes: Notes) -> None:
    """Doubt thick walls and slabs of steel, which come of a converter that gives its default material to all."""
    surfaces: list[WallPanel | Slab] = [*building.panels, *building.slabs]
    solid = [part for part in surfaces if part.material.kind == "steel" and part.thickness > _MAX_STEEL_PLATE_M]
    if solid:
        guids = list(dict.fromkeys(guid for part in solid for guid in part.guids))
        materials = list_names(sorted({f'"{part.material.name}"' for part in solid}))
        notes.warn(
            "solid-steel",
            f"The file gives {pluralize(len(guids), 'surface member')} as solid steel ({materials}), up to "
            f"{1000 * max(part.thickness for part in solid):.0f} mm thick. That is three times the weight of concrete "
            "and seven times its stiffness. If it is not meant, give the material under [materials].",
            guids,
            doubt=True,
        )


def _horizontal_self_weight(model: AnalyticalModel) -> str | None:
    """Return words for the warning if self-weight acts only horizontally.

    Weight along each axis in turn is a way to find modes, so one case with vertical weight settles the matter.
    """
    if any(case.self_weight[2] for case in model.cases):
        return None
    for case in model.cases:
        if case.kind != "earthquake" and math.hypot(*case.self_weight) > _MIN_GRAVITY_FACTOR:
            return f'the self-weight of "{case.name}" acts horizontally'
    return None


def _supports_in_vertical_plane(building: Building) -> str | None:
    """Return words for the warning if the supports lie over each other, and the structure stands out from them."""
    points = np.array([joint.at for joint in building.joints])
    supported = points[[support.joint for support in building.supports]]
    if len(supported) < 2:
        return None
    support_spread = np.ptp(supported, axis=0)
    building_size = np.ptp(points, axis=0)
    if support_spread[2] > _MIN_STOREY_HEIGHT_M:
        for axis, name in enumerate("xy"):
            if support_spread[axis] < _COPLANAR_M and building_size[axis] > _MIN_STOREY_HEIGHT_M:
                return f"its supports lie over each other, all at one {name}"
    return None
