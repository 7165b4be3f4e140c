"""The design of columns under axial force with biaxial bending, and in shear."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ifc2tall.analysis.design.bars import BarTable, Mask
from ifc2tall.analysis.design.column_forces import ColumnForces, column_forces, effective_lengths
from ifc2tall.analysis.design.column_steel import ColumnLayouts, ColumnTies, design_ties
from ifc2tall.analysis.design.findings import STRUTS_CRUSHED, TORSION_MATTERS, Findings
from ifc2tall.analysis.design.member_lengths import UnbracedLengths
from ifc2tall.codes.nbr6118 import shear
from ifc2tall.codes.nbr6118.materials import STEEL_DENSITY_KG_M3, bar_area
from ifc2tall.codes.nbr6118.resistance import ColumnSection
from ifc2tall.codes.nbr6118.slenderness import MAX_SLENDERNESS, STOCKY_SLENDERNESS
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

_SAME_DEPTH_RATIO = 1.02  # sections whose depths differ by less count as one
_NEGLIGIBLE_TORQUE_N_M = 1.0
# Of an interaction surface's levels and angles, so many are enough for a drawing.
_DRAWN_LEVELS = slice(None, None, 2)
_DRAWN_ANGLES = slice(None, None, 3)


@dataclass(frozen=True, slots=True, eq=False)
class _ColumnContext:
    """What the design of all columns shares."""

    combination_names: list[str]
    findings: Findings
    lengths: Floats  # (bars,) in m
    effective_lengths: Floats  # (bars, 2) in m
    slenderness: Floats  # (bars, 2)


def design_columns(
    table: BarTable,
    columns: Ints,
    unbraced: UnbracedLengths,
    combinations: Sequence[Combination],
    spec: DesignSpec,
    findings: Findings,
) -> dict[int, MemberDesign]:
    """Reinforce and check these columns, and add what is wrong to `findings`.

    Returns:
        The design of each column that gets bars, by its bar number.
    """
    lengths, slenderness = effective_lengths(table, unbraced)
    context = _ColumnContext(
        combination_names=[combination.name for combination in combinations],
        findings=findings,
        lengths=table.arrays.bar_lengths,
        effective_lengths=lengths,
        slenderness=slenderness,
    )
    too_slender = slenderness[columns].max(axis=1) > MAX_SLENDERNESS
    findings.add(
        columns[too_slender], Status.NOT_DESIGNED, "its slenderness is over 90, which needs the general method"
    )
    columns = columns[~too_slender]
    is_stepped = _is_slender_and_stepped(table, unbraced, slenderness)[columns]
    findings.add(columns[is_stepped], Status.INCOMPLETE, "it is slender and changes section within its unbraced length")
    forces = column_forces(table, columns, unbraced, combinations)

    # Columns of one section and concrete share their layouts and interaction surfaces.
    properties = np.column_stack([table.sizes.round(4), table.circular, table.fck])[columns]
    column_types, type_of_column = np.unique(properties, axis=0, return_inverse=True)
    designs: dict[int, MemberDesign] = {}
    for number, (width, depth, circular, fck) in enumerate(column_types.tolist()):
        of_type = np.flatnonzero(type_of_column == number)
        layouts = ColumnLayouts(ColumnSection(width, depth, bool(circular)), fck, spec)
        if not layouts.rings:
            findings.add(columns[of_type], Status.FAILED, "no layout of the bars on offer meets the rules for columns")
            continue
        chosen = layouts.lightest(forces.select(of_type))
        for layout in np.unique(chosen).tolist():
            rows = of_type[chosen == layout]
            designs |= _design_with_layout(context, layouts, layout, columns[rows], forces.select(rows))
    return designs


def _is_slender_and_stepped(table: BarTable, unbraced: UnbracedLengths, slenderness: Floats) -> Mask:
    """Return whether each bar is in a slender length that changes section, unlike the standard column (15.8.3.3)."""
    depths = table.sizes[:, ::-1]
    least_depth = -unbraced.greatest(-depths)
    is_stepped = unbraced.greatest(depths) > _SAME_DEPTH_RATIO * least_depth
    is_slender = unbraced.greatest(slenderness) > STOCKY_SLENDERNESS
    by_plane = (is_stepped & is_slender)[unbraced.segment_of_plane]
    return np.asarray(by_plane.reshape(-1, 2).any(axis=1))


def _design_with_layout(
    context: _ColumnContext, layouts: ColumnLayouts, layout: int, bars: Ints, forces: ColumnForces
) -> dict[int, MemberDesign]:
    """Check the columns that have one layout of bars, choose their ties, and return their designs by bar number."""
    ring = layouts.rings[layout]
    ratios = layouts.utilization(layout, forces).reshape(len(bars), -1)
    in_bending = ratios.max(axis=1)
    bending_combinations, axial_extremes = np.divmod(ratios.argmax(axis=1), 2)
    ties = design_ties(layouts, ring, forces)
    in_shear = ties.strut_utilization.max(axis=1)
    _flag_findings(context.findings, layouts, layout, bars, forces, in_bending, in_shear)
    cages, cage_indices = _column_cages(layouts, layout, ties)
    volume_per_metre = ring.area + _tie_length(layouts, ties.legs) * bar_area(ring.tie) / ties.spacing

    # Lists of plain numbers, by column.
    rows = np.arange(len(bars))
    shear_governs = in_shear > in_bending
    utilizations = np.where(shear_governs, in_shear, in_bending).tolist()
    combinations = np.where(shear_governs, ties.strut_utilization.argmax(axis=1), bending_combinations).tolist()
    required_areas = layouts.required_area(layout, forces, in_bending).tolist()
    masses = (volume_per_metre * context.lengths[bars] * STEEL_DENSITY_KG_M3).tolist()
    shears = np.linalg.norm(forces.shears, axis=2).max(axis=1).tolist()
    axial_forces = forces.axial[rows, bending_combinations, axial_extremes].tolist()
    moments = forces.moments[rows, bending_combinations].tolist()
    lengths = context.effective_lengths[bars].tolist()
    slenderness = context.slenderness[bars].tolist()

    designs = {}
    for row, bar in enumerate(bars.tolist()):
        designs[bar] = MemberDesign(
            *context.findings.verdict(bar),
            utilization=utilizations[row],
            check="shear" if shear_governs[row] else "axial force and bending",
            combination=context.combination_names[combinations[row]],
            steel_area=ring.area,
            required_area=required_areas[row] if in_bending[row] <= 1 else None,
            steel_mass=masses[row],
            shear=shears[row],
            cage=cages[cage_indices[row]],
            column=ColumnCheck(
                axial=axial_forces[row],
                moments=tuple(moments[row]),
                effective_lengths=tuple(lengths[row]),
                slenderness=tuple(slenderness[row]),
            ),
        )
    return designs


def _flag_findings(
    findings: Findings,
    layouts: ColumnLayouts,
    layout: int,
    bars: Ints,
    forces: ColumnForces,
    in_bending: Floats,
    in_shear: Floats,
) -> None:
    """Mark the columns whose utilization is over 1 as failed, and those with torsion that matters as incomplete."""
    too_weak = (in_bending > 1) | (layouts.minimum_area(forces) > layouts.areas[layout])
    max_steel = f"{100 * layouts.spec.max_column_steel:g} %"
    findings.add(
        bars[too_weak], Status.FAILED, f"the column is too weak with all the bars that fit within {max_steel} of steel"
    )
    findings.add(bars[in_shear > 1], Status.FAILED, STRUTS_CRUSHED)

    section = layouts.section
    perimeter = (section.width + section.depth) * (np.pi / 2 if section.circular else 2)
    threshold = shear.negligible_torque(section.area, perimeter, layouts.fck, forces.axial[:, :, 0])
    has_torsion = (forces.torque > threshold + _NEGLIGIBLE_TORQUE_N_M).any(axis=1)
    findings.add(bars[has_torsion], Status.INCOMPLETE, TORSION_MATTERS)


def _column_cages(layouts: ColumnLayouts, layout: int, ties: ColumnTies) -> tuple[list[Cage], Ints]:
    """Return the distinct cages of one layout, which differ in their ties, and each column's index among them."""
    section = layouts.section
    ring = layouts.rings[layout]
    surface = layouts.surface(layout)
    interaction = Interaction(surface.axial[_DRAWN_LEVELS], surface.moments[_DRAWN_LEVELS, _DRAWN_ANGLES])
    groups = {"main": ReinforcingBars(ring.count, ring.diameter)}
    positions = np.column_stack([ring.positions, np.full(ring.count, ring.diameter)])
    distinct_ties, indices = np.unique(np.column_stack([ties.spacing, ties.legs]), axis=0, return_inverse=True)
    cages = [
        Cage(
            width=section.width,
            depth=section.depth,
            circular=section.circular,
            cover=layouts.spec.cover,
            groups=groups,
            bar_positions=positions,
            stirrups=Stirrups(ring.tie, spacing, int(legs)),
            interaction=interaction,
        )
        for spacing, legs in distinct_ties.tolist()
    ]
    return cages, indices


def _tie_length(layouts: ColumnLayouts, legs: Floats) -> Floats:
    """Return the length of bar in one set of ties, in m."""
    section = layouts.section
    half_perimeter = section.width + section.depth - 4 * layouts.spec.cover
    return legs * half_perimeter * (np.pi / 4 if section.circular else 1)
