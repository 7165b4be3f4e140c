"""The building's bracing as Laier's panels: one for each wall, core and braced bay, and one for each set of frames."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ifc2tall.analysis.continuum.beams import beam_links
from ifc2tall.analysis.continuum.columns import Columns, columns_of
from ifc2tall.analysis.continuum.heightwise import bridge_openings, carry_down, put_on_springs
from ifc2tall.analysis.continuum.links import Links, plate_stiffnesses, wall_links
from ifc2tall.analysis.continuum.owners import Owners, owners_of
from ifc2tall.analysis.continuum.section import Section, reduced, stiffnesses
from ifc2tall.analysis.continuum.stack import ContinuumStoreys
from ifc2tall.analysis.continuum.sums import outer, totals
from ifc2tall.common.geometry import Floats, Ints

_FIRST_MODE = math.pi / 2  # its wavenumber times the height
_UNSUPPORTED = 1e-4  # 1/N: the give of a wall's line between the springs that carry the wall
_RIGID = 1e3  # times a shear stiffness


@dataclass(frozen=True, slots=True, eq=False)
class Panels:
    """Each stiffness is (panels, storeys, 3, 3)."""

    owners: Owners
    bending: Floats
    shear: Floats
    overturning: Floats
    direct_shear: Floats


def panels_of(stack: ContinuumStoreys, braces: Links, unsheared: Ints) -> Panels:
    """`unsheared` are the wall panels of closed cells that shear in twist, but not in sway."""
    columns, walls = columns_of(stack), wall_links(stack)
    beams, at_heads, of_spans = beam_links(stack, columns, walls)
    owners = owners_of(stack, columns, walls, braces, beams)
    # With twist times the plan's radius, all three directions have one unit and can be compared.
    scale = np.array([1.0, 1.0, stack.radius])
    stiff, beams = (replace(links, arms=links.arms / scale) for links in (walls + braces, beams))
    shear, overturning, direct = _smeared(stack, columns, stiff, beams, owners, unsheared) * outer(scale, scale)

    def by_panel(panels: Ints, storeys: Ints, values: Floats) -> Floats:
        cells = totals(panels * stack.count + storeys, values, len(owners.names) * stack.count)
        return cells.reshape(-1, stack.count, *values.shape[1:])

    storeys, lines, plates, torsion = plate_stiffnesses(stack)
    of_columns, of_walls = (owners.of_beams[columns.lines], columns.storeys), (owners.of_bodies[lines], storeys)
    bending = by_panel(*of_columns, columns.bending(at_heads)) + by_panel(*of_walls, plates)
    direct[..., 2, 2] += by_panel(*of_columns, columns.torsion) + by_panel(*of_walls, torsion)
    direct[..., 2, 2] += by_panel(owners.of_beams[beams.lines[:, 0]], beams.storeys, of_spans)
    return Panels(owners, bending, shear, overturning, direct)


def _smeared(
    stack: ContinuumStoreys, columns: Columns, stiff: Links, beams: Links, owners: Owners, unsheared: Ints
) -> Floats:
    """(3, panels, storeys, 3, 3): s, K0 and s0."""
    storeys, kinds = _kinds_of_storey(stack, columns, stiff, beams, owners)
    sections = [_section(storey, columns, stiff, beams, owners) for storey in storeys.tolist()]
    if on_springs := np.isfinite(stack.supports[:, 2]).any():
        give = np.full(len(owners.of_beams), _UNSUPPORTED)
        give[stack.lines[stack.layout.supports]] = 1 / np.maximum(stack.supports[:, 2], 1.0) / stack.heights[0]
        sections.append(replace(sections[kinds[0]], give=give[sections[kinds[0]].lines]))
    wavenumber = _FIRST_MODE / stack.heights.sum()
    terms = np.stack([reduced(section, len(owners.names), wavenumber) for section in sections], axis=1)
    by_kind = stiffnesses(terms, wavenumber)

    shear, overturning, _ = found = by_kind[:, :, kinds]
    rows, levels = stack.standing(stack.walls.corners[unsheared, ::2])
    shear[owners.of_bodies[stack.lines[stack.walls.corners[unsheared[rows], 0]]], levels] *= _RIGID
    bridge_openings(shear[: owners.bodies], overturning[: owners.bodies], stack.heights, kinds)
    carry_down(overturning[owners.bodies :], kinds)
    if on_springs:
        put_on_springs(overturning, by_kind[1, :, kinds[0]], by_kind[1, :, -1])
    return found


def _kinds_of_storey(
    stack: ContinuumStoreys, columns: Columns, stiff: Links, beams: Links, owners: Owners
) -> tuple[Ints, Ints]:
    """One storey of each kind, and each storey's kind. Storeys are alike if the moments of their parts are."""
    places = np.column_stack([np.ones(len(columns.axial)), (columns.places + stack.radius) ** 2])
    marks = [totals(columns.storeys, columns.axial[:, None] * places, stack.count)]
    for links in (stiff, beams):
        weights = 1 + owners.of_bodies[links.lines].sum(axis=1, keepdims=True)
        sizes = np.column_stack([links.stiffness[:, None] * links.arms**2, links.axial, np.ones(len(links))])
        marks.append(totals(links.storeys, weights * sizes, stack.count))
    digits = np.round(np.log1p(np.concatenate(marks, axis=1)), 6)
    _, storeys, kinds = np.unique(digits, axis=0, return_index=True, return_inverse=True)
    return storeys, kinds.ravel()


def _section(storey: int, columns: Columns, stiff: Links, beams: Links, owners: Owners) -> Section:
    stiff, beams = (links[np.flatnonzero(links.storeys == storey)] for links in (stiff, beams))
    lines, here = np.unique(np.concatenate([stiff.lines, beams.lines])), columns.storeys == storey
    axial = totals(columns.lines[here], columns.axial[here], len(owners.of_beams))[lines]
    stiff, beams = (replace(links, lines=np.searchsorted(lines, links.lines)) for links in (stiff, beams))
    return Section(lines, stiff, beams, axial, np.zeros(len(lines)), owners.of_bodies[lines], owners.of_beams[lines])
