"""One storey's cross-section, reduced to the stiffnesses s, K0 and s0 of Laier's panels.

Walls and braces join vertical lines into bodies. Each body's lines move vertically in the warping shapes that strain
its walls least: plane sections in sway, and the sectorial coordinate in twist. A lintel across a core's door is one
more wall, so that it closes the cell as far as its stiffness allows. Beams between bodies then do the same with the
bodies.
"""

from dataclasses import dataclass

import numpy as np

from ifc2tall.analysis.continuum.links import ShearLinks
from ifc2tall.analysis.continuum.sums import outer, ratio, sum_by_group
from ifc2tall.common.components import component_labels
from ifc2tall.common.geometry import Floats, Ints

_ROUND_OFF = 1e-11


@dataclass(frozen=True, slots=True, eq=False)
class StoreySection:
    """The vertical lines of one storey and the links between them, whose `lines` count from zero within the storey."""

    lines: Ints  # (lines,) their numbers in the whole building
    body_links: ShearLinks  # walls and braces
    beams: ShearLinks
    axial: Floats  # (lines,) the columns' EA, in N
    support_flexibility: Floats  # (lines,) of vertical springs under them, smeared over the storey, in 1/N
    body_panel: Ints  # (lines,) the panel to which each line's body adds
    frame_panel: Ints  # (lines,) the panel to which its beams add


def section_terms(section: StoreySection, panel_count: int, wavenumber: float) -> Floats:
    """Return the (panels, 4, 3, 3) s, s0 and two terms from which `stiffnesses_from_terms` finds K0.

    Args:
        section: The storey.
        panel_count: The number of panels in the building.
        wavenumber: Of the wave of sway along the height for which shear lag is found, in 1/m.
    """
    beams = section.beams
    axial = _axial_matrix(section)
    body_of_line = component_labels(len(section.axial), section.body_links.lines)
    within_body = body_of_line[beams.lines[:, 0]] == body_of_line[beams.lines[:, 1]]
    inner_links = section.body_links + beams[np.flatnonzero(within_body)]
    warping, body_terms = _reduce_links(inner_links, axial, section.body_panel, panel_count, wavenumber)

    # Each body is now one line, and a beam's arms reach to the centroids of the bodies that it couples.
    between = beams[np.flatnonzero(~within_body)]
    ends = between.lines
    web_flexibility = _web_flexibility(section.body_links, warping)[ends].sum(axis=1)
    couplings = ShearLinks(
        storeys=between.storeys,
        lines=body_of_line[ends],
        arms=between.arms + warping[ends[:, 1]] - warping[ends[:, 0]],
        stiffness=between.stiffness / (1 + between.stiffness * web_flexibility),
        axial=between.axial,
    )
    _, first_lines = np.unique(body_of_line, return_index=True)
    axial_by_body_and_line = sum_by_group(body_of_line, axial, len(first_lines))
    body_axial = sum_by_group(body_of_line, axial_by_body_and_line.T, len(first_lines))
    _, frame_terms = _reduce_links(couplings, body_axial, section.frame_panel[first_lines], panel_count, wavenumber)
    return body_terms + frame_terms


def stiffnesses_from_terms(terms: Floats, wavenumber: float) -> Floats:
    """Return the (3, ..., 3, 3) s, K0 and s0, from the (..., 4, 3, 3) result of `section_terms`.

    K0 is that which, in series with s, is as stiff as the section in a wave of sway along the height. It is less than
    the ΣEA·x² of plane sections by the shear lag of flanges and of weakly coupled columns.
    """
    shear, direct_shear, shear_in_wave, shear_lost = np.moveaxis(terms, -3, 0)
    overturning = positive_part(shear @ pseudo_inverse(shear_lost) @ shear_in_wave) / wavenumber**2
    return np.array([shear, overturning, direct_shear])


def pseudo_inverse(matrices: Floats) -> Floats:
    """Return the inverses of symmetric (..., 3, 3) matrices, within the directions in which each is stiff at all."""
    return np.asarray(np.linalg.pinv(matrices, rcond=1e-9, hermitian=True))


def positive_part(matrices: Floats) -> Floats:
    """Return the (..., 3, 3) matrices made symmetric, with their negative eigenvalues set to zero."""
    eigenvalues, directions = np.linalg.eigh((matrices + matrices.swapaxes(-1, -2)) / 2)
    scaled_directions = directions * np.maximum(eigenvalues, 0.0)[..., None, :]
    return np.asarray(scaled_directions @ directions.swapaxes(-1, -2))


def _web_flexibility(body_links: ShearLinks, warping: Floats) -> Floats:
    """Return for each line the shear flexibility of the wall that a lintel's force crosses to its body's centroid."""
    walls = body_links[np.flatnonzero(body_links.axial > 0)]
    shear_per_length = walls.stiffness * np.linalg.norm(walls.arms[:, :2], axis=1)  # G·t
    by_wall = np.column_stack([np.ones(len(walls)), shear_per_length])
    wall_counts, shear_sums = sum_by_group(walls.lines.ravel(), by_wall.repeat(2, axis=0), len(warping)).T
    to_centroid = np.linalg.norm(warping[:, :2], axis=1)
    return ratio(to_centroid * wall_counts, shear_sums)


def _axial_matrix(section: StoreySection) -> Floats:
    """Return the (lines, lines) axial rigidity, with the strain linear along each wall and the supports in series."""
    line_count = len(section.axial)
    links = section.body_links
    axial = np.diag(section.axial) + _assemble(links.lines, links.axial / 6, (2, 1), line_count)
    if section.support_flexibility.any():
        return np.asarray(np.linalg.solve(np.eye(line_count) + axial * section.support_flexibility, axial))
    return axial


def _assemble(ends: Ints, values: Floats, pattern: tuple[int, int], size: int) -> Floats:
    """Assemble a (size, size) matrix from value·[[a, b], [b, a]] for each link, where `pattern` is (a, b)."""
    cells = (ends[:, :, None] * size + ends[:, None]).ravel()
    blocks = values[:, None, None] * np.array([pattern, pattern[::-1]])
    return np.bincount(cells, blocks.ravel(), size**2).astype(float).reshape(size, size)


def _reduce_links(
    links: ShearLinks, axial: Floats, panel_of_line: Ints, panel_count: int, wavenumber: float
) -> tuple[Floats, Floats]:
    """Return the (lines, 3) warping under a unit D′ that strains the links least, and the panels' `section_terms`."""
    all_warping = np.zeros((len(axial), 3))
    if not len(links):
        return all_warping, np.zeros((panel_count, 4, 3, 3))
    linked, ends = np.unique(links.lines, return_inverse=True)
    ends = ends.reshape(-1, 2)
    count = len(linked)
    axial = axial[np.ix_(linked, linked)]
    panels = panel_of_line[linked]

    # The vertical forces on the lines if they did not move, and the warping that releases them.
    stiffness = _assemble(ends, links.stiffness, (1, -1), count)
    stiffness = stiffness + np.diag(_ROUND_OFF * np.diag(stiffness) + 1e-30)  # restrains the rigid-body rise
    shear_flows = links.stiffness[:, None] * links.arms
    forces = sum_by_group(ends[:, 0], shear_flows, count) - sum_by_group(ends[:, 1], shear_flows, count)
    warping = np.linalg.solve(stiffness, forces)

    # Shift each connected part so that it carries no net axial force.
    parts = component_labels(count, ends)
    weights = axial.sum(axis=1)
    weighted_sums = sum_by_group(parts, weights[:, None] * warping, count)
    warping -= ratio(weighted_sums, sum_by_group(parts, weights, count)[:, None])[parts]
    all_warping[linked] = warping

    # The slip that warping takes up gives s, and the slip that is left gives s0.
    slips = warping[ends[:, 1]] - warping[ends[:, 0]]
    both_slips = np.stack([slips, links.arms + slips], axis=1)
    by_link = outer(both_slips, both_slips) * links.stiffness[:, None, None, None]
    shear_terms = sum_by_group(panels[ends[:, 0]], by_link, panel_count)

    # In a wave of sway the axial rigidity resists warping. That splits s into a part that stays and one that is lost.
    warping_in_wave = np.asarray(np.linalg.solve(stiffness + wavenumber**2 * axial, forces), dtype=float)
    both_forces = np.stack([wavenumber**2 * axial @ warping, forces], axis=1)
    wave_terms = sum_by_group(panels, outer(both_forces, warping_in_wave[:, None]), panel_count)
    return all_warping, np.concatenate([shear_terms, wave_terms], axis=1)
