"""One storey's cross-section, reduced to the stiffnesses of Laier's panels.

Walls and braces join upright lines into bodies. Each body's lines rise and fall in the shapes that strain its walls
least: plane sections in sway, and the sectorial coordinate in twist. A lintel across a core's door is one more wall, so
that it closes the cell as far as its stiffness allows. Beams between bodies then do the same with the bodies.
"""

from dataclasses import dataclass

import numpy as np

from ifc2tall.analysis.continuum.links import Links
from ifc2tall.analysis.continuum.sums import outer, share, totals
from ifc2tall.common.components import component_labels
from ifc2tall.common.geometry import Floats, Ints

_NOISE = 1e-11


@dataclass(frozen=True, slots=True, eq=False)
class Section:
    """The links' own `lines` count from zero within the storey."""

    lines: Ints  # their numbers in the whole building
    stiff: Links  # walls and braces
    beams: Links
    axial: Floats  # (lines,): the columns' EA
    give: Floats  # (lines,): the flexibility of supports, smeared over the storey
    body_panels: Ints  # (lines,): the panel to which each line's body adds
    beam_panels: Ints  # (lines,): the panel to which its beams add


def reduced(section: Section, panels: int, wavenumber: float) -> Floats:
    """(panels, 4, 3, 3): s, s0, and two terms from which `stiffnesses` finds K0."""
    stiff, beams, count = section.stiff, section.beams, len(section.axial)
    axial = _axial(section)
    bodies = component_labels(count, stiff.lines)
    inside = bodies[beams.lines[:, 0]] == bodies[beams.lines[:, 1]]
    own, between = stiff + beams[np.flatnonzero(inside)], beams[np.flatnonzero(~inside)]
    rises, of_bodies = _reduced(own, axial, section.body_panels, panels, wavenumber)

    firsts = np.unique(bodies, return_index=True)[1]
    ends = between.lines
    stiffness = between.stiffness / (1 + between.stiffness * _webs(stiff, rises)[ends].sum(axis=1))
    arms = between.arms + rises[ends[:, 1]] - rises[ends[:, 0]]
    couplings = Links(between.storeys, bodies[ends], arms, stiffness, between.axial)
    of_wholes = totals(bodies, totals(bodies, axial, len(firsts)).T, len(firsts))
    return of_bodies + _reduced(couplings, of_wholes, section.beam_panels[firsts], panels, wavenumber)[1]


def stiffnesses(terms: Floats, wavenumber: float) -> Floats:
    """(3, ..., 3, 3): s, K0 and s0.

    K0 is that which, in series with s, is as stiff as the section in a wave of sway along the height. It is less than
    the ΣEA·x² of plane sections by the shear lag of flanges and of weakly tied columns.
    """
    shear, direct, kept, lost = np.moveaxis(terms, -3, 0)
    return np.array([shear, positive_part(shear @ inverse(lost) @ kept) / wavenumber**2, direct])


def inverse(matrices: Floats) -> Floats:
    """Within the directions in which each is stiff at all."""
    return np.asarray(np.linalg.pinv(matrices, rcond=1e-9, hermitian=True))


def positive_part(matrices: Floats) -> Floats:
    sizes, directions = np.linalg.eigh((matrices + matrices.swapaxes(-1, -2)) / 2)
    return np.asarray(directions * np.maximum(sizes, 0.0)[..., None, :] @ directions.swapaxes(-1, -2))


def _webs(stiff: Links, rises: Floats) -> Floats:
    """(lines,): the flexibility of the wall that a lintel's shear must cross, as far as the centroid of its body."""
    walls = stiff[np.flatnonzero(stiff.axial > 0)]
    sums = np.column_stack([np.ones(len(walls)), walls.stiffness * np.linalg.norm(walls.arms[:, :2], axis=1)])
    count, shear = totals(walls.lines.ravel(), sums.repeat(2, axis=0), len(rises)).T
    return share(np.linalg.norm(rises[:, :2], axis=1) * count, shear)


def _axial(section: Section) -> Floats:
    """(lines, lines): the energy of shortening, with the strain linear along each wall."""
    axial = np.diag(section.axial) + _assembled(
        section.stiff.lines, section.stiff.axial / 6, (2, 1), len(section.axial)
    )
    if section.give.any():
        return np.asarray(np.linalg.solve(np.eye(len(axial)) + axial * section.give, axial))
    return axial


def _assembled(ends: Ints, values: Floats, pattern: tuple[int, int], count: int) -> Floats:
    """The sum of a (2, 2) block for each link, with the pattern's first term on its diagonal and its second off it."""
    cells = (ends[:, :, None] * count + ends[:, None]).ravel()
    blocks = values[:, None, None] * np.array([pattern, pattern[::-1]])
    return np.bincount(cells, blocks.ravel(), count**2).astype(float).reshape(count, count)


def _reduced(links: Links, axial: Floats, owners: Ints, panels: int, wavenumber: float) -> tuple[Floats, Floats]:
    """The (lines, 3) rises under a unit D′ that strain the links least, and the panels' terms."""
    rises = np.zeros((len(axial), 3))
    if not len(links):
        return rises, np.zeros((panels, 4, 3, 3))
    used, ends = np.unique(links.lines, return_inverse=True)
    ends, count, axial = ends.reshape(-1, 2), len(used), axial[np.ix_(used, used)]
    stiffness = _assembled(ends, links.stiffness, (1, -1), count)
    pulls = links.stiffness[:, None] * links.arms
    forces = totals(ends[:, 0], pulls, count) - totals(ends[:, 1], pulls, count)
    anchored = np.diag(_NOISE * np.diag(stiffness) + 1e-30)
    free = np.linalg.solve(stiffness + anchored, forces)
    parts, weights = component_labels(count, ends), axial.sum(axis=1)
    free -= share(totals(parts, weights[:, None] * free, count), totals(parts, weights, count)[:, None])[parts]
    in_wave = np.asarray(np.linalg.solve(stiffness + anchored + wavenumber**2 * axial, forces), dtype=float)

    slips = free[ends[:, 1]] - free[ends[:, 0]]
    by_link = outer(*[np.stack([slips, links.arms + slips], axis=1)] * 2) * links.stiffness[:, None, None, None]
    by_line = outer(np.stack([wavenumber**2 * axial @ free, forces], axis=1), in_wave[:, None])
    rises[used], owners = free, owners[used]
    return rises, np.concatenate([totals(owners[ends[:, 0]], by_link, panels), totals(owners, by_line, panels)], axis=1)
