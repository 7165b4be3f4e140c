"""Which combinations are ultimate, and which members the method covers."""

import numpy as np

from ifc2tall.analysis.design.bars import BEAMS, BarTable, Mask
from ifc2tall.analysis.design.findings import Findings
from ifc2tall.codes.nbr6118 import column_bars, flexure
from ifc2tall.codes.nbr6118.materials import STRONGEST, WEAKEST
from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names
from ifc2tall.job import Job
from ifc2tall.job.design import DesignSpec
from ifc2tall.model.building import COLUMNS, Role
from ifc2tall.model.results.analysis import Analysis, Combination
from ifc2tall.model.results.design import Status

NON_SWAY = 1.1  # the γz up to which global second order may be left out (15.5.3)
_HAIR = 1e-4  # sizes are measured to a tenth of a millimetre
_FACTORED = 'Set code = "NBR" to generate them, or give them with their load factors under [combinations].'


def ultimate_combinations(analysis: Analysis, job: Job, spec: DesignSpec, notes: Notes) -> list[Combination]:
    """Those made for the ultimate limit state, and those that the user states without saying what they are for."""
    file = analysis.building.name
    stated = {*job.combinations, *dict(analysis.building.loading.combinations)}
    able = {
        c.name: c
        for c in analysis.combinations
        if (c.limit_state == "ultimate" or (c.limit_state is None and c.name in stated))
    }
    if wrong := [name for name in spec.combinations or () if name not in able]:
        remedy = f"Choose from {list_names(list(able), 8)}." if able else f"There is none. {_FACTORED}"
        raise InputError(
            f"{file}: design.combinations names {list_names(wrong)}, which is no ultimate combination. {remedy}"
        )
    chosen = [c for name, c in able.items() if spec.combinations is None or name in spec.combinations]
    if not chosen:
        raise InputError(f"{file}: [design] needs ultimate combinations, and this run has none. {_FACTORED}")
    if analysis.placeholders:
        notes.warn("design-placeholder-loads", "Members are designed for placeholder loads. Give the real ones.")
    if all(c.limit_state is None and max(map(abs, c.factors.values()), default=0) <= 1 for c in chosen):
        notes.warn(
            "design-unfactored",
            f"Members are designed for {list_names([c.name for c in chosen])}, with no load factor above 1. Design adds "
            "none, so unless the loads are already design values the steel is too little.",
            doubt=True,
        )
    return chosen


def lacks_sway(combination: Combination) -> bool:
    """Whether P-Δ is switched off although it matters."""
    if combination.second_order is not None:
        return False
    factor = combination.critical_load_factor
    return (combination.gamma_z or 0.0) > NON_SWAY or (factor is not None and factor < NON_SWAY / (NON_SWAY - 1))


def upright_sizes(table: BarTable) -> tuple[Mask, Floats]:
    """Whether a beam's local y, not z, is the nearer to the vertical; and its width and depth as it stands."""
    on_side = np.abs(table.axes[:, 1, 2]) > np.abs(table.axes[:, 2, 2])
    return on_side, np.where(on_side[:, None], table.sizes[:, ::-1], table.sizes)


def covered(table: BarTable, spec: DesignSpec, findings: Findings) -> tuple[Ints, Ints]:
    """The beams and the columns that can be designed. Every other member gets its reason."""
    bars, panels = len(table.roles), len(table.layout.building.panels)
    findings.add(bars + np.arange(panels), Status.NOT_DESIGNED, "walls are outside the method")
    beam, column = table.has_role(*BEAMS), table.has_role(*COLUMNS)
    short, long = np.sort(table.sizes, axis=1).T
    area = short * long * np.where(table.circular, np.pi / 4, 1)
    outside = [
        (~table.concrete, "it is not of concrete"),
        (table.has_role(Role.SLAB_STRIP), "slabs are outside the method"),
        (table.has_role(Role.BRACE), "braces are outside the method"),
        (~beam & ~column, "walls are outside the method"),
        (beam & ~table.rectangular, "the beam's section is not a solid rectangle"),
        (~table.rectangular & ~table.circular, "the column's section is not a solid rectangle or circle"),
        ((table.fck < WEAKEST - 1) | (table.fck > STRONGEST + 1), "its concrete is outside the classes C20 to C90"),
        (column & (long > column_bars.WALL_LIKE * short + _HAIR), "it is a wall-column, over 5 times as long as wide"),
    ]
    too_small = [
        (beam & (upright_sizes(table)[1][:, 0] < flexure.LEAST_WIDTH - _HAIR), "the beam is under 12 cm wide"),
        (column & (short < column_bars.LEAST_SIDE - _HAIR), "the column is under 14 cm wide"),
        (column & (area < column_bars.LEAST_AREA - 1e-6), "the column's section is under 360 cm²"),
        (short < 2 * spec.cover + 0.04, "the cover leaves no room for bars"),
    ]
    left = np.ones(bars, dtype=bool)
    for status, rules in ((Status.NOT_DESIGNED, outside), (Status.FAILED, too_small)):
        for mask, reason in rules:
            findings.add(np.flatnonzero(left & mask), status, reason)
            left &= ~mask
    return np.flatnonzero(left & beam), np.flatnonzero(left & column)
