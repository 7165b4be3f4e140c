"""The design of columns under axial force with bending about both axes, and shear."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ifc2tall.analysis.design.bars import BarTable, Mask
from ifc2tall.analysis.design.column_forces import ColumnForces, column_forces, effective_lengths
from ifc2tall.analysis.design.column_steel import Ladder, Ties, ties
from ifc2tall.analysis.design.findings import CRUSHED, TORSION, Findings
from ifc2tall.analysis.design.runs import Lifts
from ifc2tall.codes.nbr6118 import shear
from ifc2tall.codes.nbr6118.materials import STEEL_DENSITY, bar_area
from ifc2tall.codes.nbr6118.resistance import Shape
from ifc2tall.codes.nbr6118.slenderness import MOST_SLENDER, STOCKY
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.job.design import DesignSpec
from ifc2tall.model.results.analysis import Combination
from ifc2tall.model.results.design import (
    Cage,
    ColumnCheck,
    Interaction,
    MemberDesign,
    ReinforcingBars,
    Status,
    Stirrups,
)

_SHOWN = slice(None, None, 2), slice(None, None, 3)  # of a surface's levels and angles: enough for a drawing


@dataclass(frozen=True, slots=True, eq=False)
class _Setting:
    """What all columns share. Arrays are by bar."""

    names: list[str]  # of the combinations
    findings: Findings
    lengths: Floats
    effective_lengths: Floats
    slenderness: Floats


def design_columns(
    table: BarTable,
    columns: Ints,
    lifts: Lifts,
    combinations: Sequence[Combination],
    spec: DesignSpec,
    findings: Findings,
) -> Iterator[tuple[int, MemberDesign]]:
    """Each column that gets bars, with its number among the Building's bars."""
    names, (lengths, slenderness) = [c.name for c in combinations], effective_lengths(table, lifts)
    setting = _Setting(names, findings, table.layout.bar_lengths, lengths, slenderness)
    too_slender = slenderness[columns].max(axis=1) > MOST_SLENDER
    findings.add(
        columns[too_slender], Status.NOT_DESIGNED, "its slenderness is over 90, which needs the general method"
    )
    columns = columns[~too_slender]
    stepped = _stepped(table, lifts, slenderness)[columns]
    findings.add(columns[stepped], Status.INCOMPLETE, "it is slender and changes section within its unbraced length")
    forces = column_forces(table, columns, lifts, combinations)
    kinds = np.column_stack([table.sizes.round(4), table.circular, table.fck])[columns]
    kinds, kind_of = np.unique(kinds, axis=0, return_inverse=True)
    for number, (width, depth, circular, fck) in enumerate(kinds.tolist()):
        ladder, alike = Ladder(Shape(width, depth, bool(circular)), fck, spec), np.flatnonzero(kind_of == number)
        if not ladder.rings:
            findings.add(columns[alike], Status.FAILED, "no layout of the bars on offer meets the rules for columns")
            continue
        rungs = ladder.lightest(forces.of(alike))
        for rung in np.unique(rungs).tolist():
            some = alike[rungs == rung]
            yield from _designed(setting, ladder, rung, columns[some], forces.of(some))


def _stepped(table: BarTable, lifts: Lifts, slenderness: Floats) -> Mask:
    """The standard column has one section (15.8.3.3)."""
    depths = table.sizes[:, ::-1]
    stepped = (lifts.greatest(depths) > -1.02 * lifts.greatest(-depths)) & (lifts.greatest(slenderness) > STOCKY)
    return np.asarray(stepped[lifts.of_plane].reshape(-1, 2).any(axis=1))


def _designed(
    setting: _Setting, ladder: Ladder, rung: int, bars: Ints, forces: ColumnForces
) -> Iterator[tuple[int, MemberDesign]]:
    ring, rows = ladder.rings[rung], np.arange(len(bars))
    ratios = ladder.utilization(rung, forces).reshape(len(bars), -1)
    bending, (combination, end) = ratios.max(axis=1), np.divmod(ratios.argmax(axis=1), 2)
    tied = ties(ladder, ring, forces)
    strut = tied.utilization.max(axis=1)
    _judge(setting.findings, ladder, rung, bars, forces, bending, strut)
    cages, cage_of = _cages(ladder, rung, tied)
    volume = ring.area + _tie_length(ladder, tied.legs) * bar_area(ring.tie) / tied.spacing
    columns = (
        bars,
        bending,
        strut,
        np.where(strut > bending, tied.utilization.argmax(axis=1), combination),
        ladder.required(rung, forces, bending),
        volume * setting.lengths[bars] * STEEL_DENSITY,
        np.linalg.norm(forces.shears, axis=2).max(axis=1),
        cage_of,
        forces.axial[rows, combination, end],
        np.stack(
            [forces.moments[rows, combination], setting.effective_lengths[bars], setting.slenderness[bars]], axis=1
        ),
    )
    for bar, in_bending, in_shear, governing, required, mass, force, cage, axial, pairs in zip(
        *(column.tolist() for column in columns), strict=True
    ):
        member = MemberDesign(
            *setting.findings.verdict(bar),
            utilization=max(in_bending, in_shear),
            check="shear" if in_shear > in_bending else "axial force and bending",
            combination=setting.names[governing],
            steel_area=ring.area,
            required_area=required if in_bending <= 1 else None,
            steel_mass=mass,
            shear=force,
            cage=cages[cage],
            column=ColumnCheck(axial, *map(tuple, pairs)),
        )
        yield bar, member


def _judge(
    findings: Findings, ladder: Ladder, rung: int, bars: Ints, forces: ColumnForces, bending: Floats, strut: Floats
) -> None:
    shape = ladder.shape
    weak = (bending > 1) | (ladder.minimum(forces) > ladder.areas[rung])
    most = f"{100 * ladder.spec.max_column_steel:g} %"
    findings.add(bars[weak], Status.FAILED, f"the column is too weak with all the bars that fit within {most} of steel")
    findings.add(bars[strut > 1], Status.FAILED, CRUSHED)
    perimeter = (shape.width + shape.depth) * (np.pi / 2 if shape.circular else 2)
    twisted = forces.torque > shear.negligible_torque(shape.area, perimeter, ladder.fck, forces.axial[:, :, 0]) + 1.0
    findings.add(bars[twisted.any(axis=1)], Status.INCOMPLETE, TORSION)


def _cages(ladder: Ladder, rung: int, tied: Ties) -> tuple[list[Cage], Ints]:
    """The distinct cages, and each column's number among them."""
    shape, ring, resisted = ladder.shape, ladder.rings[rung], ladder.surface(rung)
    interaction = Interaction(resisted.axial[_SHOWN[0]], resisted.moments[_SHOWN])
    places = np.column_stack([ring.places, np.full(ring.count, ring.diameter)])
    section = (
        shape.width,
        shape.depth,
        shape.circular,
        ladder.spec.cover,
        {"main": ReinforcingBars(ring.count, ring.diameter)},
    )
    distinct, numbers = np.unique(np.column_stack([tied.spacing, tied.legs]), axis=0, return_inverse=True)
    stirrups = [Stirrups(ring.tie, spacing, int(legs)) for spacing, legs in distinct.tolist()]
    return [Cage(*section, places, own, interaction) for own in stirrups], numbers


def _tie_length(ladder: Ladder, legs: Floats) -> Floats:
    sides = ladder.shape.width + ladder.shape.depth - 4 * ladder.spec.cover
    return legs * sides * (np.pi / 4 if ladder.shape.circular else 1)
