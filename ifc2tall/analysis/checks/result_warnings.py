"""Warns of results that no real building gives: they point to a fault in the model more often than in the design."""

from collections.abc import Sequence

import numpy as np

from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import pluralize
from ifc2tall.model.building import Role
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.results.analysis import Combination, Mode
from ifc2tall.model.results.key_figures import lowest_critical_load_factor

_MAX_SWAY_TO_HEIGHT = 1 / 50  # codes allow about a tenth of that
_MAX_DEFLECTION_M = 0.5  # or a quarter of the limit on sway, if that is more
_MIN_HEIGHT_M = 3.0  # a lower structure is judged as one storey
_MIN_CRITICAL_LOAD_FACTOR = 2.0  # at which second-order effects double the sway
_MAX_RESIDUAL = 1e-5  # of the loads; a hundred times as much puts the results in doubt
_MIN_MODAL_MASS_SHARE = 0.02  # a mode that moves less is that of a small part
# Bounds on the first period in s, as factors on H^0.75 with H in m. They lie well outside the codes' estimates, which
# run from 0.05 for walls to 0.085 for steel frames.
_SHORT_PERIOD_COEFFICIENT = 0.002
_LONG_PERIOD_COEFFICIENT = 0.3
_LONG_PERIOD_MARGIN_S = 0.5
_WHAT_TO_CHECK = "Check that no wall, column or brace was left out, and check the moduli and the loads."


def check_plausibility(
    arrays: BuildingArrays, combinations: Sequence[Combination], modes: Sequence[Mode], notes: Notes
) -> None:
    """Warn of huge movements, near buckling, poor equilibrium, buckled braces and an unlikely first period."""
    height = float(arrays.points[:, 2].max() - arrays.base)
    _check_movements(arrays, height, combinations, notes)
    _check_critical_load(combinations, notes)
    _check_equilibrium(combinations, notes)
    _check_braces(arrays, combinations, notes)
    if modes:
        _check_period(height, modes[0], notes)


def _check_movements(arrays: BuildingArrays, height: float, combinations: Sequence[Combination], notes: Notes) -> None:
    """Warn if any joint sways, or moves up or down, far past any limit."""
    responses = [combination.second_order or combination.first_order for combination in combinations]
    translations = np.array([response.joints[:, :3].T for response in responses])
    x, y, z = translations.swapaxes(0, 1)
    sways = np.sqrt(x * x + y * y)
    max_sway = _MAX_SWAY_TO_HEIGHT * max(height, _MIN_HEIGHT_M)
    max_deflection = max(_MAX_DEFLECTION_M, _MAX_SWAY_TO_HEIGHT * height / 4)
    for code, verb, sizes, limit in (
        ("large-sway", "sways", sways, max_sway),
        ("large-deflection", "moves up or down by", np.abs(z), max_deflection),
    ):
        combination, joint = divmod(int(np.argmax(sizes)), sizes.shape[1])
        if sizes.max() > limit:
            notes.warn(
                code,
                f'Under "{combinations[combination].name}" the structure {verb} {sizes.max():.3g} m at level '
                f"{arrays.points[joint, 2]:+.2f} m, far past any limit for a building {height:.0f} m high. "
                f"{_WHAT_TO_CHECK}",
                _elements_at(arrays, joint),
                doubt=True,
            )


def _elements_at(arrays: BuildingArrays, joint: int) -> list[str]:
    """Return the GlobalIds of the elements whose bars or panels meet at a joint."""
    guids: list[str] = []
    for bar in np.nonzero(arrays.bar_joints == joint)[0]:
        guids += arrays.building.bars[bar].guids
    for panel in np.nonzero(arrays.panel_joints == joint)[0]:
        guids += arrays.building.panels[panel].guids
    return guids


def _check_critical_load(combinations: Sequence[Combination], notes: Notes) -> None:
    """Warn if the lowest critical load factor is near or under 1."""
    lowest = lowest_critical_load_factor(combinations)
    if lowest is None:
        return
    factor, name = lowest
    if factor < _MIN_CRITICAL_LOAD_FACTOR:
        state = "buckles before it carries these loads" if factor <= 1 else "is close to buckling"
        notes.warn(
            "low-critical-load",
            f'The critical load factor of "{name}" is only {factor:.3g}: the structure {state}. {_WHAT_TO_CHECK}',
            doubt=True,
        )


def _check_equilibrium(combinations: Sequence[Combination], notes: Notes) -> None:
    """Warn if the reactions do not balance the loads."""
    residuals = []
    for combination in combinations:
        for response in (combination.first_order, combination.second_order):
            if response:
                residuals.append((response.residual, combination.name))
    residual, name = max(residuals)
    if residual > _MAX_RESIDUAL:
        notes.warn(
            "poor-equilibrium",
            f'Under "{name}" the reactions miss the loads by {residual:.1e} of their size. Members of very different '
            "stiffness, or a part that is almost a mechanism, have cost accuracy.",
            doubt=residual > 100 * _MAX_RESIDUAL,
        )


def _check_braces(arrays: BuildingArrays, combinations: Sequence[Combination], notes: Notes) -> None:
    """Warn of braces past their Euler load. They are left out of P-δ, so nothing else tells of it."""
    numbers = np.flatnonzero(arrays.bars.has_role(Role.BRACE))
    if not len(numbers):
        return
    braces = [arrays.building.bars[number] for number in numbers]
    inertias = [min(bar.section.inertia_y, bar.section.inertia_z) for bar in braces]
    rigidity = np.array([bar.material.modulus for bar in braces]) * inertias
    euler_loads = np.pi**2 * rigidity / arrays.bar_lengths[numbers] ** 2
    responses = [combination.second_order or combination.first_order for combination in combinations]
    compressions = np.array([-response.bar_extremes[numbers, 0, 0] for response in responses])
    # A brace that is given no inertia is meant as an ideal strut.
    over = (compressions > euler_loads) & (rigidity > 0)
    buckled = np.flatnonzero(over.any(axis=0))
    if len(buckled):
        notes.warn(
            "slender-brace",
            f"The compression in {pluralize(len(buckled), 'brace')} is above the Euler load for pinned ends, as under "
            f'"{combinations[over.any(axis=1).argmax()].name}". Such a brace buckles, so its stiffness is overstated. '
            "If it works in tension only, name one of each crossing pair in [model] load_only.",
            (guid for number in buckled for guid in braces[number].guids),
        )


def _check_period(height: float, first: Mode, notes: Notes) -> None:
    """Warn if the first mode is a local one, or if its period does not fit the building's height."""
    height_term = max(height, _MIN_HEIGHT_M) ** 0.75
    if max(first.participation) < _MIN_MODAL_MASS_SHARE:
        notes.warn(
            "local-mode",
            f"The longest period, {first.period:.3g} s, is that of a small part and not of the building. Raise "
            "[analysis] modes to reach the building's own, or name the part in [model] load_only.",
            doubt=True,
        )
    elif first.period > _LONG_PERIOD_COEFFICIENT * height_term + _LONG_PERIOD_MARGIN_S:
        notes.warn(
            "long-period",
            f"The first period, {first.period:.3g} s, is very long for a building {height:.0f} m high. "
            f"{_WHAT_TO_CHECK}",
            doubt=True,
        )
    elif first.period < _SHORT_PERIOD_COEFFICIENT * height_term:
        notes.warn(
            "short-period",
            f"The first period, {first.period:.3g} s, is very short for a building {height:.0f} m high. Check the "
            "mass and the moduli, and name walls that bear no load in [model] load_only.",
            doubt=True,
        )
