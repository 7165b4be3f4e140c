"""Sectorial properties of a thin-walled section, open or with closed cells, on its centre line.

Reference: Vlasov, Thin-Walled Elastic Beams.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse.csgraph import connected_components

from tallsolver.arrays import Bools, Floats, Ints

_Walls: TypeAlias = Sequence[tuple[int, int, float]]  # two corners and a thickness

JOINING_SHARE_OF_SIZE = 2e-5  # corners this close to each other, or to a wall, are joined
MIN_CROSSING_SINE = 1e-3  # walls at a smaller angle are parallel, and do not cross


@dataclass(frozen=True, slots=True)
class ThinWalledSection:
    """The properties of a thin-walled section, as `thin_walled_section` measures them, in the axes of its corners.

    Attributes:
        area: The sum of the walls' lengths times their thicknesses.
        centroid: Its x and y.
        principal_angle: From x to the axis about which the inertia is greatest, in radians within (−π/2, π/2].
        inertias: The greatest and least second moments of area, without the walls' own t³ terms.
        shear_centre: Its x and y. That of a plane wall is its centroid.
        sectorial: The sectorial coordinate ω at each given corner, about the shear centre and with zero mean. It is
            zero at a corner that no wall reaches.
        torsion_constant: Saint-Venant's constant J.
        warping_constant: The integral of ω² over the area.
        cells: The number of closed cells.
    """

    area: float
    centroid: tuple[float, float]
    principal_angle: float
    inertias: tuple[float, float]
    shear_centre: tuple[float, float]
    sectorial: tuple[float, ...]
    torsion_constant: float
    warping_constant: float
    cells: int


def thin_walled_section(corners: ArrayLike, walls: Sequence[tuple[int, int, float]]) -> ThinWalledSection:
    """Measure a thin-walled section from the centre lines of its walls.

    Along an open wall dω = (x − xs)dy − (y − ys)dx about the shear centre. J is Σbt³/3 over the walls that lie in no
    cell, plus Bredt's constant of the cells. Walls are joined wherever they cross or touch.

    Args:
        corners: (n, 2): x and y.
        walls: For each straight wall, the indices of its two corners and its thickness.

    Returns:
        The section's properties.

    Raises:
        ValueError: The walls do not form one connected section, or one has an unknown corner or no thickness.
    """
    given_corners = np.asarray(corners, dtype=float).reshape(-1, 2)
    _check_walls(given_corners, walls)
    all_corners = np.vstack([given_corners, _crossings(given_corners, walls)])
    ends, thickness, merged_into = split_walls(all_corners, walls)
    used, renumbered = np.unique(ends, return_inverse=True)
    ends = renumbered.reshape(-1, 2)
    points = all_corners[used]

    spans = points[ends[:, 1]] - points[ends[:, 0]]
    length = np.linalg.norm(spans, axis=1)
    areas = length * thickness
    centroid = areas @ points[ends].mean(axis=1) / areas.sum()
    points = points - centroid

    incidence = _incidence_matrix(ends, len(points))
    omega, bredt_constant = _warping_function(points, ends, incidence, thickness / length)
    omega -= areas @ omega[ends].mean(axis=1) / areas.sum()
    moments = _product_integrals(np.column_stack([points, omega]), ends, areas)
    # Moving the pole adds a linear function to ω. About the shear centre nothing linear is left in it.
    plane_wall_cutoff = (4 * JOINING_SHARE_OF_SIZE) ** 2
    linear = np.linalg.lstsq(moments[:2, :2], moments[:2, 2], rcond=plane_wall_cutoff)[0]
    omega -= points @ linear
    sectorial = np.zeros(len(all_corners))
    sectorial[used] = omega

    least, greatest = np.linalg.eigvalsh(moments[:2, :2])
    open_constants = (length * thickness**3 / 3)[_open_walls(incidence)]
    return ThinWalledSection(
        area=float(areas.sum()),
        centroid=(float(centroid[0]), float(centroid[1])),
        principal_angle=_principal_angle(moments),
        inertias=(float(greatest), max(float(least), 0.0)),
        shear_centre=(float(centroid[0] + linear[1]), float(centroid[1] - linear[0])),
        sectorial=tuple(sectorial[merged_into[: len(given_corners)]].tolist()),
        torsion_constant=bredt_constant + float(open_constants.sum()),
        warping_constant=float(_product_integrals(omega[:, None], ends, areas)[0, 0]),
        cells=len(ends) - len(points) + 1,
    )


def _check_walls(corners: Floats, walls: _Walls) -> None:
    """Raise ValueError unless there are walls, each with a thickness and between two finite corners."""
    if not len(walls) or not all(wall[2] > 0 for wall in walls):
        raise ValueError("a thin-walled section needs walls, each with a positive thickness")
    known = all(0 <= min(i, j) <= max(i, j) < len(corners) for i, j, _ in walls)
    if not known or not np.isfinite(corners).all():
        raise ValueError("a thin-walled section needs finite corners, and walls that run between them")


def _crossings(points: Floats, walls: _Walls) -> Floats:
    """Return the (n, 2) points at which two walls cross, where a corner may not have been given."""
    complex_points = points @ np.array([1, 1j])
    start, end = complex_points[np.array([wall[:2] for wall in walls]).T]
    span = end - start
    cross_products = (span[:, None].conj() * span).imag
    skew = np.abs(cross_products) > MIN_CROSSING_SINE * np.abs(span[:, None] * span)
    # share[i, j] is how far along wall i the line of wall j crosses it.
    offsets = start - start[:, None]
    share = (offsets.conj() * span).imag / np.where(skew, cross_products, np.inf)
    inside = (share > 0) & (share < 1)
    first, second = np.nonzero(np.triu(inside & inside.T))
    crossings = start[first] + share[first, second] * span[first]
    return np.column_stack([crossings.real, crossings.imag])


def split_walls(points: Floats, walls: _Walls) -> tuple[Ints, Floats, Ints]:
    """Merge the (n, 2) corners that coincide, and cut the walls at every corner that lies on them.

    Returns:
        The (pieces, 2) corners of each piece, its thickness, and for each corner the one into which it is merged.
    """
    tolerance = JOINING_SHARE_OF_SIZE * float(np.linalg.norm(np.ptp(points, axis=0)))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    _, labels = connected_components(distances <= tolerance, directed=False)
    distinct = np.unique(labels, return_index=True)[1]
    merged_into = distinct[labels]
    pieces: dict[tuple[int, int], float] = {}
    for i, j, thickness in walls:
        if merged_into[i] == merged_into[j]:
            continue
        start = points[merged_into[i]]
        span = points[merged_into[j]] - start
        offsets = points[distinct] - start
        share = offsets @ span / (span @ span)
        gaps = np.linalg.norm(offsets - np.clip(share, 0, 1)[:, None] * span, axis=1)
        on_wall = gaps <= tolerance
        corners_along = distinct[on_wall][np.argsort(share[on_wall])].tolist()
        for a, b in pairwise(corners_along):
            key = (min(a, b), max(a, b))
            pieces[key] = max(thickness, pieces.get(key, 0.0))  # a wall given twice is one wall, not a cell
    if not pieces:
        raise ValueError("a thin-walled section needs a wall with a length")
    return np.array(list(pieces)), np.array(list(pieces.values())), merged_into


def _incidence_matrix(ends: Ints, count: int) -> Floats:
    """Return the (walls, corners) matrix that takes values at the corners to their rise along each wall."""
    identity = np.eye(count)
    incidence = identity[ends[:, 1]] - identity[ends[:, 0]]
    part_count, _ = connected_components(incidence.T @ incidence != 0, directed=False)
    if part_count > 1:
        raise ValueError("the walls of a thin-walled section must all be connected")
    return incidence


def _warping_function(points: Floats, ends: Ints, incidence: Floats, stiffness: Floats) -> tuple[Floats, float]:
    """Return the sectorial coordinate about the origin, and Bredt's constant. `stiffness` is t/b of each wall.

    The warping is that which leaves the least shear energy under a unit twist. None is left in an open wall, and
    what is left round the cells is their torsion constant, so the cells need not be traced.
    """
    first, second = points[ends[:, 0]], points[ends[:, 1]]
    swept = first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]
    free = incidence[:, 1:]  # ω is zero at the first corner
    omega = np.linalg.solve(free.T * stiffness @ free, free.T @ (stiffness * swept))
    bredt_constant = float(stiffness @ (swept - free @ omega) ** 2)
    return np.concatenate([[0.0], omega]), bredt_constant


def _open_walls(incidence: Floats) -> Bools:
    """Mark the walls that lie in no cell.

    Seen as a network of unit resistors, a wall with no way round it has the full resistance between its ends.
    """
    free = incidence[:, 1:]
    resistance = np.einsum("ij,ji->i", free, np.linalg.solve(free.T @ free, free.T))
    return np.asarray(resistance > 1 - 0.5 / len(incidence))


def _product_integrals(values: Floats, ends: Ints, areas: Floats) -> Floats:
    """Return ∫f·g dA for each pair of columns of values at the corners, which vary linearly along the walls."""
    first, second = values[ends[:, 0]], values[ends[:, 1]]
    at_first = first.T * areas @ (2 * first + second)
    at_second = second.T * areas @ (first + 2 * second)
    return np.asarray((at_first + at_second) / 6)


def _principal_angle(moments: Floats) -> float:
    """Return the angle from x to the major axis, from ∫x², ∫xy and ∫y². Round-off does not turn a symmetric section."""
    round_off = 1e-9 * (moments[0, 0] + moments[1, 1])
    sine = -2 * moments[0, 1]
    cosine = moments[1, 1] - moments[0, 0]
    if abs(sine) <= round_off:
        sine = 0.0
    if abs(cosine) <= round_off:
        cosine = 0.0
    return math.atan2(sine, cosine) / 2
