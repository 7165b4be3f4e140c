"""What braces a building, as stiffnesses that are smeared over its height. Any consistent units will do.

A floor moves by D = (U, V, W): along x and y at the origin, and anticlockwise about it. A panel's cross-section turns
by θ as its walls or columns shorten, and for each unit of height the panel stores

    ½ [ j·D″² + s·(D′ − θ)² + K0·θ′² + s0·D′² ]
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tallsolver.arrays import Floats


@dataclass(frozen=True, eq=False)
class SpacePanel:
    """A panel that resists sway and twist together. Each stiffness is (3, 3) on D, or (storeys, 3, 3), or 0."""

    bending: ArrayLike = 0.0  # j
    shear: ArrayLike = 0.0  # s
    overturning: ArrayLike = 0.0  # K0
    direct_shear: ArrayLike = 0.0  # s0, which shortens no column: Saint-Venant torsion, and lintels that close a cell


@dataclass(frozen=True, eq=False)
class Panel:
    """A panel that is stiff in one upright plane. Each stiffness is one number, or one for each storey from below."""

    bending: ArrayLike = 0.0  # j: a wall's EI
    shear: ArrayLike = 0.0  # s
    overturning: ArrayLike = math.inf  # K0, from the shortening of columns; infinite if they are rigid
    at: tuple[float, float] = (0.0, 0.0)  # any point of the plane
    angle: float = 0.0  # of the plane, from x


_PLANE = ("bending", "shear", "overturning")
_TWIST = np.array([0.0, 0.0, 1.0])


def in_space(panel: Panel) -> SpacePanel:
    bending, shear, overturning = (_stiffness(name, getattr(panel, name)) for name in _PLANE)
    rigid = np.isinf(overturning)
    if rigid.any() != rigid.all():
        raise ValueError("a panel's overturning stiffness must be finite in every storey, or in none")
    line = line_of(panel.at, panel.angle)
    j, s = _along(bending, line), _along(shear, line)
    return SpacePanel(j, direct_shear=s) if rigid.all() else SpacePanel(j, s, _along(overturning, line))


def frame(
    storey_height: float,
    bays: ArrayLike,
    columns: ArrayLike,
    beams: ArrayLike,
    axial: ArrayLike = math.inf,
    *,
    at: tuple[float, float] = (0.0, 0.0),
    angle: float = 0.0,
) -> Panel:
    """A plane frame, from its bays' lengths, the EI of its `columns` and `beams`, and the columns' EA (`axial`).

    Each is one number for all, or one for each member of a storey.
    """
    spans = np.atleast_1d(_positive("bays", bays))
    k_beams = _each("beams", beams, len(spans)) / spans
    rigidity = _each("columns", columns, len(spans) + 1)
    k_columns = rigidity / _positive("storey_height", storey_height)
    at_joints = np.append(k_beams, 0.0) + np.append(0.0, k_beams)
    held = 2 * k_columns / (2 * k_columns + at_joints)  # Laier's R
    shear = 6 / storey_height * float(at_joints @ held)
    areas = _each("axial", axial, len(spans) + 1)
    return Panel(float(rigidity @ held), shear, _overturning(np.append(0.0, np.cumsum(spans)), areas), at, angle)


def coupled_walls(
    storey_height: float,
    bending: tuple[float, float],
    axial: tuple[float, float],
    distance: float,
    lintel: float,
    span: float,
    *,
    at: tuple[float, float] = (0.0, 0.0),
    angle: float = 0.0,
) -> Panel:
    """Two walls, with their EI and EA and their centroids a `distance` apart, and a `lintel`'s EI and clear span."""
    shear = _smeared(storey_height, lintel, span) * distance**2
    overturning = _overturning(np.array([0.0, distance]), _each("axial", axial, 2))
    return Panel(float(_each("bending", bending, 2).sum()), shear, overturning, at, angle)


def core(
    bending: tuple[ArrayLike, ArrayLike],
    warping: ArrayLike = 0.0,
    torsion: ArrayLike = 0.0,
    *,
    at: tuple[float, float] = (0.0, 0.0),
    angle: float = 0.0,
) -> SpacePanel:
    """A thin-walled core whose shear centre is `at`. Each stiffness is one number, or one for each storey.

    `bending` is its EI against sway along the principal axis at `angle` and across it, `warping` its E·Iw, and
    `torsion` its G·It, to which `lintel_torsion` adds.
    """
    lines = line_of(at, angle), line_of(at, angle + math.pi / 2)
    along, across = (_along(_stiffness("bending", value), line) for value, line in zip(bending, lines, strict=True))
    twist = _along(_stiffness("warping", warping), _TWIST)
    return SpacePanel(along + across + twist, direct_shear=_along(_stiffness("torsion", torsion), _TWIST))


def lintel_torsion(storey_height: float, lintel: float, span: float, enclosed_area: float) -> float:
    """What a `lintel` of that EI in every storey adds to the G·It of a core whose centre line it closes.

    The walls are taken as rigid in shear, which overstates the gain from a deep lintel.
    """
    return _smeared(storey_height, lintel, span) * (2 * enclosed_area) ** 2


def line_of(at: tuple[float, float], angle: float) -> Floats:
    """p, such that p·D is the movement along a line in plan."""
    a, b = (value if abs(value) > 1e-15 else 0.0 for value in (math.cos(angle), math.sin(angle)))
    return np.array([a, b, at[0] * b - at[1] * a])


def _smeared(storey_height: float, lintel: float, span: float) -> float:
    """The shear flow that lintels pass for a unit slip between their ends."""
    return float(12 * _stiffness("lintel", lintel) / _positive("span", span) ** 3 / _positive("height", storey_height))


def _overturning(places: Floats, axial: Floats) -> float:
    if np.isinf(axial).all():
        return math.inf
    if np.isinf(axial).any() or not axial.any():
        raise ValueError("axial must be infinite for all columns, or finite for all and positive for some")
    return float(axial @ (places - axial @ places / axial.sum()) ** 2)


def _along(values: Floats, line: Floats) -> Floats:
    if np.isinf(values).any():
        raise ValueError("only a panel's overturning stiffness may be infinite")
    return np.asarray(values[..., None, None] * np.outer(line, line))


def _stiffness(name: str, values: ArrayLike) -> Floats:
    array = np.asarray(values, dtype=float)
    if array.ndim > 1 or not (array >= 0).all():
        raise ValueError(f"{name} must be a number or a list of numbers, none of them negative, not {values!r}")
    return array


def _positive(name: str, values: ArrayLike) -> Floats:
    array = np.asarray(values, dtype=float)
    if not array.size or not (np.isfinite(array) & (array > 0)).all():
        raise ValueError(f"{name} must be positive, not {values!r}")
    return array


def _each(name: str, values: ArrayLike, count: int) -> Floats:
    array = _stiffness(name, values)
    if array.size not in (1, count):
        raise ValueError(f"{name} needs one value or {count}, not {array.size}")
    return np.broadcast_to(array, count)
