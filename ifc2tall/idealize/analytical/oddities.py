"""What an analysis model is taken at its word for, although its author may not have meant it."""

import math
from collections import defaultdict

import numpy as np

from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names, pluralize
from ifc2tall.model.building import Bar, Building, Role
from ifc2tall.model.source.analytical import AnalyticalModel

_STOREY = 2.0  # m
_IN_PLANE = 0.01  # m
_ON_LEVEL = 1e-4  # m


def note_oddities(building: Building, model: AnalyticalModel, notes: Notes) -> None:
    _note_joints_off_floors(building, notes)
    _warn_of_coincident(building, notes)
    if reason := _weighs_sideways(model) or _stands_on_its_side(building):
        notes.warn(
            "not-upright",
            f"The model seems to lie on its side: {reason}. Floors, weight and P-Δ need z to point up. If the program "
            "that wrote it has y up, export it again with z up.",
            doubt=True,
        )


def _note_joints_off_floors(building: Building, notes: Notes) -> None:
    rises = [0.0] * len(building.joints)
    for bar in building.bars:  # a column that all but reaches its floor has a short arm up to it
        for number, (_, _, rise) in zip((bar.start, bar.end), bar.offsets, strict=True):
            rises[number] = rise if _ON_LEVEL < abs(rise) < _IN_PLANE else rises[number]
    gaps = [
        abs(joint.at[2] + rises[number] - building.floors[joint.floor].elevation)
        for number, joint in enumerate(building.joints)
        if joint.floor is not None
    ]
    if off := [gap for gap in gaps if gap > _ON_LEVEL]:
        notes.assume(
            f"Rigid floors also hold {pluralize(len(off), 'joint')} off their level, by up to {1000 * max(off):.0f} mm."
        )


def _warn_of_coincident(building: Building, notes: Notes) -> None:
    between: dict[frozenset[tuple[int, tuple[float, ...]]], list[Bar]] = defaultdict(list)
    for bar in building.bars:
        if bar.guids and bar.role is not Role.SLAB_STRIP:
            between[frozenset(zip((bar.start, bar.end), bar.offsets, strict=True))].append(bar)
    twins = [bar for bars in between.values() if len({bar.guids for bar in bars}) > 1 for bar in bars]
    if names := {bar.guids[0]: f'"{bar.name}"' if bar.name else bar.guids[0] for bar in twins}:
        notes.warn(
            "coincident-members",
            f"{pluralize(len(names), 'member')} lie in each other, and all count: {list_names(list(names.values()))}. "
            "If some are copies, name those in model.exclude.",
            names,
        )


def _weighs_sideways(model: AnalyticalModel) -> str | None:
    """Weight along each axis in turn is a way to find modes, so one case with it downwards settles the matter."""
    if any(case.self_weight[2] for case in model.cases):
        return None
    sideways = (case for case in model.cases if case.kind != "earthquake" and math.hypot(*case.self_weight) > 0.9)
    return next((f'the self-weight of "{case.name}" acts horizontally' for case in sideways), None)


def _stands_on_its_side(building: Building) -> str | None:
    points = np.array([joint.at for joint in building.joints])
    feet = points[[support.joint for support in building.supports]]
    if len(feet) > 1 and np.ptp(feet[:, 2]) > _STOREY:
        for name, held, whole in zip("xy", np.ptp(feet, axis=0), np.ptp(points, axis=0), strict=False):
            if held < _IN_PLANE and whole > _STOREY:
                return f"its supports lie over each other, all at one {name}"
    return None
