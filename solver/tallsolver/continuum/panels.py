"""Frames, walls and cores as bracing panels, whose stiffness is smeared over the height.

A floor moves by D = (U, V, W): along x and y at the origin, and anticlockwise about it. A panel's cross-section rotates
by θ as its walls or columns shorten. For each unit of height the panel stores the strain energy

    ½ [ j·D″² + s·(D′ − θ)² + K0·θ′² + s0·D′² ]

where j is its local bending stiffness, s its shear stiffness, K0 its overturning (global bending) stiffness and s0 its
direct shear stiffness. Any consistent units will do; those quoted are SI.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tallsolver.arrays import Floats

_TWIST = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True, eq=False)
class SpacePanel:
    """A bracing panel that resists sway and twist together.

    Each stiffness is a symmetric (3, 3) matrix on the floor's movement (ux, uy, rz) at the origin, or (storeys, 3, 3)
    from the lowest storey up, or 0. The units below are those of the terms for sway.

    Attributes:
        bending: j, the stiffness of members that bend about their own axes, in N·m².
        shear: s, the racking stiffness, in N. It acts in series with `overturning`.
        overturning: K0, the bending stiffness that comes from the axial strain of columns and walls, in N·m².
        direct_shear: s0, a shear stiffness that strains no column, in N. Saint-Venant torsion is one, and so is that
            of lintels which close a cell.
    """

    bending: ArrayLike = 0.0
    shear: ArrayLike = 0.0
    overturning: ArrayLike = 0.0
    direct_shear: ArrayLike = 0.0


@dataclass(frozen=True, eq=False)
class Panel:
    """A bracing panel that is stiff in one vertical plane: a wall, a frame or a pair of coupled walls.

    Each stiffness is one number, or one for each storey from the lowest up. A wall is `Panel(EI)`, or
    `Panel(0, GA, EI)` with shear deformation.

    Attributes:
        bending: j, the EI of the members that bend about their own axes, in N·m².
        shear: s, the storey shear that causes a unit drift ratio by racking, in N.
        overturning: K0 = ΣEA·x² of the columns about their centroid, in N·m². It is infinite if they do not shorten.
        at: Any point (x, y) of the plane, in m.
        angle: The direction of the plane, anticlockwise from x, in rad.
    """

    bending: ArrayLike = 0.0
    shear: ArrayLike = 0.0
    overturning: ArrayLike = math.inf
    at: tuple[float, float] = (0.0, 0.0)
    angle: float = 0.0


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
    """Return the panel of a plane moment frame, taken on its centre lines and the same in every storey.

    Members are assumed to have their points of contraflexure at mid-length. Each of `columns`, `beams` and `axial` is
    one number for all, or one for each member of a storey.

    Args:
        storey_height: In m.
        bays: The length of each bay, in m.
        columns: The columns' EI in the frame's plane, in N·m².
        beams: The beams' EI, in N·m².
        axial: The columns' EA, in N. By default they do not shorten.
        at: Any point (x, y) of the frame's plane, in m.
        angle: The direction of that plane, anticlockwise from x, in rad.

    Raises:
        ValueError: A length is not positive, a stiffness is negative, or a list does not match the bays.
    """
    spans = np.atleast_1d(_require_positive("bays", bays))
    column_count = len(spans) + 1
    k_beams = _per_member("beams", beams, len(spans)) / spans
    column_rigidities = _per_member("columns", columns, column_count)
    k_columns = column_rigidities / _require_positive("storey_height", storey_height)
    k_beams_at_joints = np.append(k_beams, 0.0) + np.append(0.0, k_beams)
    column_shares = 2 * k_columns / (2 * k_columns + k_beams_at_joints)  # of each joint's stiffness: Laier's R
    column_positions = np.append(0.0, np.cumsum(spans))
    return Panel(
        bending=float(column_rigidities @ column_shares),
        shear=6 / storey_height * float(k_beams_at_joints @ column_shares),
        overturning=_overturning_stiffness(column_positions, _per_member("axial", axial, column_count)),
        at=at,
        angle=angle,
    )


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
    """Return the panel of two walls in one plane that a lintel couples in every storey.

    Args:
        storey_height: In m.
        bending: The EI of each wall, in N·m².
        axial: The EA of each wall, in N.
        distance: Between the walls' centroids, in m.
        lintel: The lintel's EI, in N·m².
        span: The lintel's clear span, in m.
        at: Any point (x, y) of the walls' plane, in m.
        angle: The direction of that plane, anticlockwise from x, in rad.

    Raises:
        ValueError: The storey's height or the span is not positive, or a stiffness is negative.
    """
    shear = _lamina_stiffness(storey_height, lintel, span) * distance**2
    overturning = _overturning_stiffness(np.array([0.0, distance]), _per_member("axial", axial, 2))
    total_bending = float(_per_member("bending", bending, 2).sum())
    return Panel(bending=total_bending, shear=shear, overturning=overturning, at=at, angle=angle)


def core(
    bending: tuple[ArrayLike, ArrayLike],
    warping: ArrayLike = 0.0,
    torsion: ArrayLike = 0.0,
    *,
    at: tuple[float, float] = (0.0, 0.0),
    angle: float = 0.0,
) -> SpacePanel:
    """Return the panel of a thin-walled core, by Vlasov's theory. Each stiffness is one number, or one for each storey.

    Args:
        bending: Its EI against sway along the principal axis at `angle`, and against sway across it, in N·m².
        warping: Its E·Iw, in N·m⁴.
        torsion: Its G·It, in N·m². Add `lintel_torsion` for the lintels over its doors.
        at: Its shear centre (x, y), in m.
        angle: The direction of the first principal axis, anticlockwise from x, in rad.

    Raises:
        ValueError: A stiffness is negative or infinite.
    """
    rigidity_along, rigidity_across = bending
    along = _on_line(_require_stiffness("bending", rigidity_along), _line_vector(at, angle))
    across = _on_line(_require_stiffness("bending", rigidity_across), _line_vector(at, angle + math.pi / 2))
    warping_torsion = _on_line(_require_stiffness("warping", warping), _TWIST)
    uniform_torsion = _on_line(_require_stiffness("torsion", torsion), _TWIST)
    return SpacePanel(bending=along + across + warping_torsion, direct_shear=uniform_torsion)


def lintel_torsion(storey_height: float, lintel: float, span: float, enclosed_area: float) -> float:
    """Return what a lintel in every storey adds to the G·It of an open core: (2A)²·12EI/(h·b³), in N·m².

    The walls are taken as rigid in shear, which overstates the gain from a deep lintel.

    Args:
        storey_height: h, in m.
        lintel: The lintel's EI, in N·m².
        span: Its clear span b, in m.
        enclosed_area: The area A within the centre line of the walls and the lintel, in m².

    Raises:
        ValueError: A length is not positive, or the EI is negative.
    """
    return _lamina_stiffness(storey_height, lintel, span) * (2 * enclosed_area) ** 2


def to_space_panel(panel: Panel) -> SpacePanel:
    """Return a plane panel's stiffnesses as matrices on the floor's movement at the origin."""
    bending = _require_stiffness("bending", panel.bending)
    shear = _require_stiffness("shear", panel.shear)
    overturning = _require_stiffness("overturning", panel.overturning)
    axially_rigid = np.isinf(overturning)
    if axially_rigid.any() != axially_rigid.all():
        raise ValueError("a panel's overturning stiffness must be finite in every storey, or in none")

    line = _line_vector(panel.at, panel.angle)
    if axially_rigid.all():
        return SpacePanel(_on_line(bending, line), direct_shear=_on_line(shear, line))
    return SpacePanel(_on_line(bending, line), _on_line(shear, line), _on_line(overturning, line))


def _line_vector(at: tuple[float, float], angle: float) -> Floats:
    """Return p such that p·D is the floor's movement along a line in plan."""
    cos = _drop_round_off(math.cos(angle))
    sin = _drop_round_off(math.sin(angle))
    return np.array([cos, sin, at[0] * sin - at[1] * cos])


def _drop_round_off(cosine: float) -> float:
    """Return a direction cosine, as exactly zero for a right angle."""
    return cosine if abs(cosine) > 1e-15 else 0.0


def _on_line(stiffness: Floats, line: Floats) -> Floats:
    """Return the (..., 3, 3) matrices k·p·pᵀ of stiffnesses k that act along the line p."""
    if np.isinf(stiffness).any():
        raise ValueError("only a panel's overturning stiffness may be infinite")
    return np.asarray(stiffness[..., None, None] * np.outer(line, line))


def _lamina_stiffness(storey_height: float, lintel: float, span: float) -> float:
    """Return 12EI/(b³·h): the shear flow in smeared lintels for a unit vertical slip between their ends."""
    of_one_lintel = 12 * _require_stiffness("lintel", lintel) / _require_positive("span", span) ** 3
    return float(of_one_lintel / _require_positive("height", storey_height))


def _overturning_stiffness(positions: Floats, axial: Floats) -> float:
    """Return ΣEA·x² of columns at these positions, about their centroid."""
    if np.isinf(axial).all():
        return math.inf
    if np.isinf(axial).any() or not axial.any():
        raise ValueError("axial must be infinite for all columns, or finite for all and positive for some")
    centroid = axial @ positions / axial.sum()
    return float(axial @ (positions - centroid) ** 2)


def _require_stiffness(name: str, values: ArrayLike) -> Floats:
    """Return a number or a list as an array, or raise ValueError if any is negative."""
    array = np.asarray(values, dtype=float)
    if array.ndim > 1 or not (array >= 0).all():
        raise ValueError(f"{name} must be a number or a list of numbers, none of them negative, not {values!r}")
    return array


def _require_positive(name: str, values: ArrayLike) -> Floats:
    """Return the values as an array, or raise ValueError unless all are finite and positive."""
    array = np.asarray(values, dtype=float)
    if not array.size or not (np.isfinite(array) & (array > 0)).all():
        raise ValueError(f"{name} must be positive, not {values!r}")
    return array


def _per_member(name: str, values: ArrayLike, count: int) -> Floats:
    """Return a stiffness for each of `count` members, repeating one that is given once."""
    array = _require_stiffness(name, values)
    if array.size not in (1, count):
        raise ValueError(f"{name} needs one value or {count}, not {array.size}")
    return np.broadcast_to(array, count)
