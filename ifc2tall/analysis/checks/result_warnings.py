"""Warns of results that no real building gives: they point to a fault in the model more often than in the design."""

from collections.abc import Sequence

import numpy as np

from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import pluralize
from ifc2tall.model.building import Role
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.results.analysis import Combination, Mode
from ifc2tall.model.results.key_figures import critical

_SWAY = 1 / 50  # of the height; codes allow about a tenth of that
_SAG = 0.5  # m
_CRITICAL_LOAD_FACTOR = 2.0
_RESIDUAL = 1e-5
_LOCAL_MODE = 0.02  # of the mass
_CHECK = "Check that no wall, column or brace was left out, and check the moduli and the loads."


def check_plausibility(
    layout: BuildingArrays, combinations: Sequence[Combination], modes: Sequence[Mode], notes: Notes
) -> None:
    height = float(layout.points[:, 2].max() - layout.base)
    _check_movements(layout, height, combinations, notes)
    _check_critical_load(combinations, notes)
    _check_equilibrium(combinations, notes)
    _check_braces(layout, combinations, notes)
    if modes:
        _check_period(height, modes[0], notes)


def _check_movements(layout: BuildingArrays, height: float, combinations: Sequence[Combination], notes: Notes) -> None:
    x, y, z = np.array([(c.second_order or c.first_order).joints[:, :3].T for c in combinations]).swapaxes(0, 1)
    sways, sags = np.sqrt(x * x + y * y), np.abs(z)
    for code, verb, sizes, limit in (
        ("large-sway", "sways", sways, _SWAY * max(height, 3.0)),
        ("large-deflection", "moves up or down by", sags, max(_SAG, _SWAY * height / 4)),
    ):
        combination, joint = divmod(int(np.argmax(sizes)), sizes.shape[1])
        if sizes.max() > limit:
            notes.warn(
                code,
                f'Under "{combinations[combination].name}" the structure {verb} {sizes.max():.3g} m at level '
                f"{layout.points[joint, 2]:+.2f} m, far past any limit for a building {height:.0f} m high. {_CHECK}",
                _elements_at(layout, joint),
                doubt=True,
            )


def _elements_at(layout: BuildingArrays, joint: int) -> list[str]:
    building = layout.building
    bars, panels = (np.nonzero(joints == joint)[0] for joints in (layout.bar_joints, layout.panel_joints))
    return [guid for k in bars for guid in building.bars[k].guids] + [
        guid for k in panels for guid in building.panels[k].guids
    ]


def _check_critical_load(combinations: Sequence[Combination], notes: Notes) -> None:
    if (lowest := critical(combinations)) and lowest[0] < _CRITICAL_LOAD_FACTOR:
        factor, name = lowest
        state = "buckles before it carries these loads" if factor <= 1 else "is close to buckling"
        notes.warn(
            "low-critical-load",
            f'The critical load factor of "{name}" is only {factor:.3g}: the structure {state}. {_CHECK}',
            doubt=True,
        )


def _check_equilibrium(combinations: Sequence[Combination], notes: Notes) -> None:
    residual, name = max((r.residual, c.name) for c in combinations for r in (c.first_order, c.second_order) if r)
    if residual > _RESIDUAL:
        notes.warn(
            "poor-equilibrium",
            f'Under "{name}" the reactions miss the loads by {residual:.1e} of their size. Members of very different '
            "stiffness, or a part that is almost a mechanism, have cost accuracy.",
            doubt=residual > 100 * _RESIDUAL,
        )


def _check_braces(layout: BuildingArrays, combinations: Sequence[Combination], notes: Notes) -> None:
    """Braces are left out of P-δ, so nothing else tells that one would buckle between its ends."""
    numbers = np.flatnonzero(layout.bars.are(Role.BRACE))
    if not len(numbers):
        return
    braces = [layout.building.bars[number] for number in numbers]
    rigidity = np.array([bar.material.modulus * min(bar.section.inertia_y, bar.section.inertia_z) for bar in braces])
    pushes = np.array([-(c.second_order or c.first_order).bar_extremes[numbers, 0, 0] for c in combinations])
    # A brace that is given no inertia is meant as an ideal strut.
    over = (pushes > np.pi**2 * rigidity / layout.bar_lengths[numbers] ** 2) & (rigidity > 0)
    if len(buckled := np.flatnonzero(over.any(axis=0))):
        notes.warn(
            "slender-brace",
            f"The compression in {pluralize(len(buckled), 'brace')} is above the Euler load for pinned ends, as under "
            f'"{combinations[over.any(axis=1).argmax()].name}". Such a brace buckles, so its stiffness is overstated. '
            "If it works in tension only, name one of each crossing pair in [model] load_only.",
            (guid for number in buckled for guid in braces[number].guids),
        )


def _check_period(height: float, first: Mode, notes: Notes) -> None:
    """The bounds lie well outside the codes' estimates, from 0.05·H^0.75 for walls to 0.085·H^0.75 for steel frames."""
    usual = max(height, 3.0) ** 0.75
    if max(first.participation) < _LOCAL_MODE:
        notes.warn(
            "local-mode",
            f"The longest period, {first.period:.3g} s, is that of a small part and not of the building. Raise "
            "[analysis] modes to reach the building's own, or name the part in [model] load_only.",
            doubt=True,
        )
    elif first.period > 0.3 * usual + 0.5:
        notes.warn(
            "long-period",
            f"The first period, {first.period:.3g} s, is very long for a building {height:.0f} m high. {_CHECK}",
            doubt=True,
        )
    elif first.period < 0.002 * usual:
        notes.warn(
            "short-period",
            f"The first period, {first.period:.3g} s, is very short for a building {height:.0f} m high. Check the "
            "mass and the moduli, and name walls that bear no load in [model] load_only.",
            doubt=True,
        )
