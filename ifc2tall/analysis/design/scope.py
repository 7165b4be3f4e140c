"""Selects the combinations to design for, and the members that the method covers."""

import numpy as np

from ifc2tall.analysis.design.bars import BEAMS, BarTable, Mask
from ifc2tall.analysis.design.findings import Findings
from ifc2tall.codes.nbr6118 import column_bars, flexure
from ifc2tall.codes.nbr6118.materials import MAX_FCK_PA, MIN_FCK_PA
from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import Ints
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names
from ifc2tall.job import Job
from ifc2tall.job.design import DesignSpec
from ifc2tall.model.building import COLUMNS, Role
from ifc2tall.model.results.analysis import Analysis, Combination
from ifc2tall.model.results.design import Status

_NON_SWAY_GAMMA_Z = 1.1  # up to it global second order may be left out (15.5.3)
_NON_SWAY_CRITICAL_FACTOR = _NON_SWAY_GAMMA_Z / (_NON_SWAY_GAMMA_Z - 1)  # which amplifies sway by as much
_SIZE_TOLERANCE_M = 1e-4  # sizes are measured to a tenth of a millimetre
_MIN_ROOM_FOR_BARS_M = 0.04  # inside the cover
_HOW_TO_GET_COMBINATIONS = (
    'Set code = "NBR" to generate them, or give them with their load factors under [combinations].'
)


def ultimate_combinations(analysis: Analysis, job: Job, spec: DesignSpec, notes: Notes) -> list[Combination]:
    """Return the combinations to design for, and warn if their loads are placeholders or look unfactored.

    They are those made for the ultimate limit state, and those that the user states without saying what they are for.

    Raises:
        InputError: There is none, or the job names one that is not among them.
    """
    file = analysis.building.name
    user_names = {*job.combinations, *dict(analysis.building.loading.combinations)}
    eligible = {}
    for combination in analysis.combinations:
        is_users = combination.limit_state is None and combination.name in user_names
        if combination.limit_state == "ultimate" or is_users:
            eligible[combination.name] = combination

    unknown = [name for name in spec.combinations or () if name not in eligible]
    if unknown:
        if eligible:
            remedy = f"Choose from {list_names(list(eligible), 8)}."
        else:
            remedy = f"There is none. {_HOW_TO_GET_COMBINATIONS}"
        raise InputError(
            f"{file}: design.combinations names {list_names(unknown)}, which is no ultimate combination. {remedy}"
        )
    names = [name for name in eligible if spec.combinations is None or name in spec.combinations]
    if not names:
        raise InputError(
            f"{file}: [design] needs ultimate combinations, and this run has none. {_HOW_TO_GET_COMBINATIONS}"
        )

    chosen = [eligible[name] for name in names]
    if analysis.placeholders:
        notes.warn("design-placeholder-loads", "Members are designed for placeholder loads. Give the real ones.")
    if all(_looks_unfactored(combination) for combination in chosen):
        notes.warn(
            "design-unfactored",
            f"Members are designed for {list_names(names)}, with no load factor above 1. Design adds "
            "none, so unless the loads are already design values the steel is too little.",
            doubt=True,
        )
    return chosen


def lacks_p_delta(combination: Combination) -> bool:
    """Return whether a combination was solved in first order only, although its sway makes P-Δ matter."""
    if combination.second_order is not None:
        return False
    if (combination.gamma_z or 0.0) > _NON_SWAY_GAMMA_Z:
        return True
    factor = combination.critical_load_factor
    return factor is not None and factor < _NON_SWAY_CRITICAL_FACTOR


def designable_members(table: BarTable, spec: DesignSpec, findings: Findings) -> tuple[Ints, Ints]:
    """Return the beams and the columns that can be designed. Every other member gets the first reason that applies."""
    bar_count = len(table.roles)
    wall_panels = bar_count + np.arange(len(table.arrays.building.panels))
    findings.add(wall_panels, Status.NOT_DESIGNED, "walls are outside the method")

    is_beam = table.has_role(*BEAMS)
    is_column = table.has_role(*COLUMNS)
    exclusions = {
        Status.NOT_DESIGNED: _outside_method(table, is_beam, is_column),
        Status.FAILED: _too_small(table, is_beam, is_column, spec.cover),
    }
    remaining = np.ones(bar_count, dtype=bool)
    for status, rules in exclusions.items():
        for applies, reason in rules:
            findings.add(np.flatnonzero(remaining & applies), status, reason)
            remaining &= ~applies
    return np.flatnonzero(remaining & is_beam), np.flatnonzero(remaining & is_column)


def _looks_unfactored(combination: Combination) -> bool:
    """Return whether a combination is the user's own, and has no load factor above 1."""
    return combination.limit_state is None and all(abs(factor) <= 1 for factor in combination.factors.values())


def _outside_method(table: BarTable, is_beam: Mask, is_column: Mask) -> list[tuple[Mask, str]]:
    """Return the bars that the method does not cover, with each reason."""
    short_side, long_side = np.sort(table.sizes, axis=1).T
    is_wall_like = long_side > column_bars.MAX_SIDE_RATIO * short_side + _SIZE_TOLERANCE_M
    outside_classes = (table.fck < MIN_FCK_PA - 1) | (table.fck > MAX_FCK_PA + 1)
    return [
        (~table.concrete, "it is not of concrete"),
        (table.has_role(Role.SLAB_STRIP), "slabs are outside the method"),
        (table.has_role(Role.BRACE), "braces are outside the method"),
        (~is_beam & ~is_column, "walls are outside the method"),
        (is_beam & ~table.rectangular, "the beam's section is not a solid rectangle"),
        (~table.rectangular & ~table.circular, "the column's section is not a solid rectangle or circle"),
        (outside_classes, "its concrete is outside the classes C20 to C90"),
        (is_column & is_wall_like, "it is a wall-column, over 5 times as long as wide"),
    ]


def _too_small(table: BarTable, is_beam: Mask, is_column: Mask, cover: float) -> list[tuple[Mask, str]]:
    """Return the bars whose sections are too small to be allowed, with each reason."""
    short_side, long_side = np.sort(table.sizes, axis=1).T
    area = short_side * long_side * np.where(table.circular, np.pi / 4, 1)
    beam_width = table.upright_sizes[:, 0]
    return [
        (is_beam & (beam_width < flexure.MIN_WIDTH_M - _SIZE_TOLERANCE_M), "the beam is under 12 cm wide"),
        (is_column & (short_side < column_bars.MIN_SIDE_M - _SIZE_TOLERANCE_M), "the column is under 14 cm wide"),
        (is_column & (area < column_bars.MIN_AREA_M2 - 1e-6), "the column's section is under 360 cm²"),
        (short_side < 2 * cover + _MIN_ROOM_FOR_BARS_M, "the cover leaves no room for bars"),
    ]
