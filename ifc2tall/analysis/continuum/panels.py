"""The building's bracing as Laier's panels: one for each wall, core and braced bay, and one for each set of frames."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ifc2tall.analysis.continuum.beams import smear_beams
from ifc2tall.analysis.continuum.columns import StoreyColumns, storey_columns
from ifc2tall.analysis.continuum.grouping import PanelGrouping, group_lines
from ifc2tall.analysis.continuum.heightwise import add_foundation_flexibility, bridge_openings, carry_overturning_down
from ifc2tall.analysis.continuum.links import ShearLinks, wall_links, wall_plates
from ifc2tall.analysis.continuum.section import StoreySection, section_terms, stiffnesses_from_terms
from ifc2tall.analysis.continuum.storeys import ContinuumStoreys
from ifc2tall.analysis.continuum.sums import outer, sum_by_group
from ifc2tall.common.geometry import Floats, Ints

_FIRST_MODE_PHASE = math.pi / 2  # its wavenumber times the height: a quarter wave
_UNSUPPORTED_FLEXIBILITY_PER_N = 1e-4  # of a wall's line between the springs that carry the wall
_RIGID_SHEAR_MULTIPLIER = 1e3


@dataclass(frozen=True, slots=True, eq=False)
class BracingPanels:
    """The panels' stiffnesses, each (panels, storeys, 3, 3) on the floor's movement along x, along y and in twist."""

    grouping: PanelGrouping
    bending: Floats  # j
    shear: Floats  # s
    overturning: Floats  # K0
    direct_shear: Floats  # s0


@dataclass(frozen=True, slots=True, eq=False)
class _Members:
    """The members of all storeys, from which their cross-sections are made."""

    columns: StoreyColumns
    body_links: ShearLinks  # walls and braces
    beams: ShearLinks
    grouping: PanelGrouping


def bracing_panels(stack: ContinuumStoreys, braces: ShearLinks, closed_cell_walls: Ints) -> BracingPanels:
    """Reduce the building's members to bracing panels.

    Args:
        stack: The storeys and their members.
        braces: The links of the braces.
        closed_cell_walls: The wall panels of Vlasov cores with closed cells, which shear in twist but not in sway.
    """
    columns = storey_columns(stack)
    walls = wall_links(stack)
    beams = smear_beams(stack, columns, walls)
    grouping = group_lines(stack, columns, walls, braces, beams.links)

    # With twist times the plan's radius, all three directions have one unit and can be compared.
    scale = np.array([1.0, 1.0, stack.radius])
    body_links = walls + braces
    members = _Members(
        columns=columns,
        body_links=replace(body_links, arms=body_links.arms / scale),
        beams=replace(beams.links, arms=beams.links.arms / scale),
        grouping=grouping,
    )
    shear, overturning, direct_shear = _link_stiffnesses(stack, members, closed_cell_walls) * outer(scale, scale)

    def sum_by_panel(panels: Ints, storeys: Ints, values: Floats) -> Floats:
        """Return the (panels, storeys, ...) sums of the members' values."""
        sums = sum_by_group(panels * stack.count + storeys, values, len(grouping.names) * stack.count)
        return sums.reshape(-1, stack.count, *values.shape[1:])

    plates = wall_plates(stack)
    column_panels = grouping.frame_panel[columns.lines]
    plate_panels = grouping.body_panel[plates.lines]
    beam_panels = grouping.frame_panel[beams.links.lines[:, 0]]
    column_bending = sum_by_panel(column_panels, columns.storeys, columns.local_bending(beams.at_column_tops))
    plate_bending = sum_by_panel(plate_panels, plates.storeys, plates.bending)
    column_torsion = sum_by_panel(column_panels, columns.storeys, columns.torsion)
    plate_torsion = sum_by_panel(plate_panels, plates.storeys, plates.torsion)
    direct_shear[..., 2, 2] += column_torsion + plate_torsion
    direct_shear[..., 2, 2] += sum_by_panel(beam_panels, beams.links.storeys, beams.torsion)
    return BracingPanels(grouping, column_bending + plate_bending, shear, overturning, direct_shear)


def _link_stiffnesses(stack: ContinuumStoreys, members: _Members, closed_cell_walls: Ints) -> Floats:
    """Return the (3, panels, storeys, 3, 3) s, K0 and s0 that come from the shear links."""
    grouping = members.grouping
    typical_storeys, storey_types = _storey_types(stack, members)
    sections = [_storey_section(storey, members) for storey in typical_storeys.tolist()]
    on_springs = np.isfinite(stack.support_springs[:, 2]).any()
    if on_springs:
        sections.append(_with_support_springs(sections[storey_types[0]], stack, len(grouping.frame_panel)))
    wavenumber = _FIRST_MODE_PHASE / stack.heights.sum()
    terms = [section_terms(section, len(grouping.names), wavenumber) for section in sections]
    by_section = stiffnesses_from_terms(np.stack(terms, axis=1), wavenumber)

    # The corrections change `shear` and `overturning` in place, which are views of the result.
    stiffnesses = by_section[:, :, storey_types]
    shear, overturning, _ = stiffnesses
    rows, storeys = stack.storeys_crossed(stack.walls.corners[closed_cell_walls, ::2])
    cell_lines = stack.lines[stack.walls.corners[closed_cell_walls[rows], 0]]
    shear[grouping.body_panel[cell_lines], storeys] *= _RIGID_SHEAR_MULTIPLIER
    bodies = grouping.body_count
    bridge_openings(shear[:bodies], overturning[:bodies], stack.heights, storey_types)
    carry_overturning_down(overturning[bodies:], storey_types)
    if on_springs:
        section_overturning = by_section[1]
        add_foundation_flexibility(overturning, section_overturning[:, storey_types[0]], section_overturning[:, -1])
    return stiffnesses


def _storey_types(stack: ContinuumStoreys, members: _Members) -> tuple[Ints, Ints]:
    """Return one storey of each type, and each storey's type.

    Storeys count as identical if the sums and second moments of their members' stiffnesses agree.
    """
    columns = members.columns
    moments = np.column_stack([np.ones(len(columns.axial)), (columns.positions + stack.radius) ** 2])
    signatures = [sum_by_group(columns.storeys, columns.axial[:, None] * moments, stack.count)]
    for links in (members.body_links, members.beams):
        panel_weights = 1 + members.grouping.body_panel[links.lines].sum(axis=1, keepdims=True)
        shear = links.stiffness[:, None] * links.arms**2
        sizes = np.column_stack([shear, links.axial, np.ones(len(links))])
        signatures.append(sum_by_group(links.storeys, panel_weights * sizes, stack.count))
    rounded = np.round(np.log1p(np.concatenate(signatures, axis=1)), 6)
    _, typical_storeys, storey_types = np.unique(rounded, axis=0, return_index=True, return_inverse=True)
    return typical_storeys, storey_types.ravel()


def _storey_section(storey: int, members: _Members) -> StoreySection:
    """Return the cross-section of one storey, on rigid supports."""
    columns = members.columns
    grouping = members.grouping
    body_links = members.body_links[np.flatnonzero(members.body_links.storeys == storey)]
    beams = members.beams[np.flatnonzero(members.beams.storeys == storey)]
    lines = np.unique(np.concatenate([body_links.lines, beams.lines]))
    in_storey = columns.storeys == storey
    axial_by_line = sum_by_group(columns.lines[in_storey], columns.axial[in_storey], len(grouping.frame_panel))
    return StoreySection(
        lines=lines,
        body_links=replace(body_links, lines=np.searchsorted(lines, body_links.lines)),
        beams=replace(beams, lines=np.searchsorted(lines, beams.lines)),
        axial=axial_by_line[lines],
        support_flexibility=np.zeros(len(lines)),
        body_panel=grouping.body_panel[lines],
        frame_panel=grouping.frame_panel[lines],
    )


def _with_support_springs(lowest: StoreySection, stack: ContinuumStoreys, line_count: int) -> StoreySection:
    """Return the lowest storey's cross-section with the supports' vertical springs smeared over its height."""
    vertical_springs = np.maximum(stack.support_springs[:, 2], 1.0)
    flexibility = np.full(line_count, _UNSUPPORTED_FLEXIBILITY_PER_N)
    flexibility[stack.lines[stack.arrays.supports]] = 1 / vertical_springs / stack.heights[0]
    return replace(lowest, support_flexibility=flexibility[lowest.lines])
