"""Checks for the buildings to which the continuum method does not apply. Each returns its reason in words, or None."""

import numpy as np
from numpy.typing import NDArray

from ifc2tall.analysis.continuum.links import ShearLinks, eccentric_braces
from ifc2tall.analysis.continuum.panels import BracingPanels
from ifc2tall.analysis.continuum.storeys import BOTTOM_EDGE, SAME_FLOOR_M, ContinuumStoreys
from ifc2tall.analysis.continuum.sums import ratio, sum_by_group
from ifc2tall.common.wording import pluralize

MIN_STOREYS = 5  # with fewer, smearing the storeys over the height is too coarse
_MAX_IRREGULAR_SHARE = 0.1  # of a building's members or storeys: so many may break a rule
_MAIN_HEIGHT_SHARE = 0.85  # above it stand lift rooms and the like, which hardly change the whole
_MAX_COLUMN_LEAN = 0.05  # 3°: a column that leans more acts as a brace
_OUTRIGGER_STIFFNESS_RATIO = 4.0  # of a storey's overturning stiffness to that of the storey below


def check_storey_count(floor_count: int) -> str | None:
    """Refuse a low building."""
    if floor_count >= MIN_STOREYS:
        return None
    return f"it needs at least {MIN_STOREYS} storeys, and the building has {floor_count or 'no rigid floor'}"


def check_single_stack(stack: ContinuumStoreys) -> str | None:
    """Refuse several towers or split levels: many columns and walls that end on floors other than the full ones."""
    joint_floors = stack.arrays.joint_floors
    above_base = stack.arrays.points[:, 2] > stack.levels[0] + SAME_FLOOR_M
    floor_joints = np.flatnonzero((joint_floors >= 0) & above_base)
    floors_at_tops = joint_floors[np.intersect1d(stack.verticals.joints[:, 1], floor_joints)]
    if len(floors_at_tops) and np.isin(floors_at_tops, stack.floors, invert=True).mean() > _MAX_IRREGULAR_SHARE:
        return "the floors do not form one stack, as with several towers or split levels"
    return None


def check_regularity(stack: ContinuumStoreys, braces: ShearLinks) -> str | None:
    """Refuse unusual foundations, transfer floors, sloping columns and eccentric bracing."""
    return (
        _check_foundations(stack)
        or _check_transfer_floors(stack)
        or _check_sloping_columns(stack)
        or _check_eccentric_bracing(stack, braces)
    )


def check_outriggers(stack: ContinuumStoreys, panels: BracingPanels) -> str | None:
    """Refuse walls or braces that are far wider than those below them, and so put their overturning on columns."""
    bodies = panels.grouping.body_count
    body_overturning = panels.overturning[:bodies, :, :2, :2].sum(axis=0)
    frame_shear = (panels.shear + panels.direct_shear)[bodies:, :, :2, :2].sum(axis=0)
    height = stack.levels[-1] - stack.levels[0]
    equivalent_overturning = body_overturning + frame_shear * (height / 4) ** 2

    # The lowest storey is left out: it takes after the one over it, unless springs soften it.
    excess = body_overturning[2:] - _OUTRIGGER_STIFFNESS_RATIO * equivalent_overturning[1:-1]
    is_outrigger = np.linalg.eigvalsh(excess)[:, -1] > 0
    storeys = np.flatnonzero(is_outrigger & _in_main_height(stack)[2:]) + 2
    if not len(storeys):
        return None
    floor = _floor_name(stack, storeys[0])
    return f"the walls or braces over {floor} are far wider than those below, as in an outrigger"


def _check_foundations(stack: ContinuumStoreys) -> str | None:
    """Refuse supports that are elastic sideways, that restrain a floor, or that lie at several levels."""
    arrays = stack.arrays
    horizontal_springs = stack.support_springs[:, :2]
    if (np.isfinite(horizontal_springs) & (horizontal_springs > 0)).any():
        return "the supports have horizontal springs"

    bottoms = stack.verticals.joints[:, 0]
    above_lowest_storey = arrays.points[:, 2] > stack.levels[1] - SAME_FLOOR_M
    is_bottom = np.isin(np.arange(len(arrays.held)), bottoms)
    if (arrays.held & above_lowest_storey & ~is_bottom).any():
        return "supports hold the building sideways above its base"

    is_founded = np.isin(bottoms, arrays.supports)
    off_level = np.abs(stack.elevations(bottoms) - stack.levels[0]) > stack.heights[0] / 2
    axial = stack.verticals.axial
    if axial[is_founded & off_level].sum() > _MAX_IRREGULAR_SHARE * axial[is_founded].sum():
        return "the foundations lie at several levels"
    return None


def _check_transfer_floors(stack: ContinuumStoreys) -> str | None:
    """Refuse columns and walls that stand on beams."""
    walls = stack.walls
    bottoms, tops = stack.verticals.joints.T
    is_supported = np.zeros(len(stack.plan), dtype=bool)
    is_supported[np.concatenate([tops, stack.arrays.supports, stack.joints_on_wall_tops])] = True

    # A wall that stands on two points anywhere along its length spans its openings by itself.
    on_bottom = walls.on_edges[walls.on_edges[:, 1] == BOTTOM_EDGE]
    numbers = np.arange(len(walls))
    panels = np.concatenate([on_bottom[:, 0], numbers, numbers])
    first_corners, second_corners = walls.corners[:, :2].T
    joints = np.concatenate([on_bottom[:, 2], first_corners, second_corners])
    stands = np.bincount(panels, is_supported[joints], len(walls)) > 1
    is_supported[walls.corners[stands, :2]] = True

    storey = _lowest_irregular_storey(stack, ~is_supported[bottoms])
    if storey is None:
        return None
    return f"columns or walls stand on beams at {_floor_name(stack, storey - 1)}, a transfer floor"


def _check_sloping_columns(stack: ContinuumStoreys) -> str | None:
    """Refuse columns that lean."""
    axes = np.diff(stack.arrays.bar_ends[stack.columns], axis=1)[:, 0]
    leans = np.zeros(len(stack.verticals.axial), dtype=bool)
    offsets = np.linalg.norm(axes[:, :2], axis=1)
    leans[: len(axes)] = offsets > _MAX_COLUMN_LEAN * np.abs(axes[:, 2])
    storey = _lowest_irregular_storey(stack, leans)
    if storey is None:
        return None
    return f"the columns under {_floor_name(stack, storey)} slope, and so act as braces"


def _check_eccentric_bracing(stack: ContinuumStoreys, braces: ShearLinks) -> str | None:
    """Refuse braces that end within the span of a beam, in more than a few storeys."""
    storey_count = len(np.unique(braces.storeys[eccentric_braces(stack, braces)]))
    if storey_count > max(1, _MAX_IRREGULAR_SHARE * stack.count):
        return f"in {pluralize(storey_count, 'storey')} braces end within the span of a beam, as in eccentric bracing"
    return None


def _lowest_irregular_storey(stack: ContinuumStoreys, is_irregular: NDArray[np.bool_]) -> int | None:
    """Return the lowest storey in which the marked vertical members that start there have too much of its EA."""
    members, storeys = stack.storeys_crossed(stack.verticals.joints)
    starts_here = np.diff(members, prepend=-1) > 0
    axial = stack.verticals.axial[members]
    irregular_axial = sum_by_group(storeys, axial * is_irregular[members] * starts_here, stack.count)
    shares = ratio(irregular_axial, sum_by_group(storeys, axial, stack.count))
    irregular_storeys = np.flatnonzero((shares > _MAX_IRREGULAR_SHARE) & _in_main_height(stack))
    return int(irregular_storeys[0]) if len(irregular_storeys) else None


def _in_main_height(stack: ContinuumStoreys) -> NDArray[np.bool_]:
    """Return whether each storey lies below the top part of the building, where irregularities are let pass."""
    above_base = stack.levels[1:] - stack.levels[0]
    return np.asarray(above_base <= _MAIN_HEIGHT_SHARE * above_base[-1])


def _floor_name(stack: ContinuumStoreys, storey: int) -> str:
    """Return the quoted name of the floor on top of a storey, or "the base" for −1."""
    if storey < 0:
        return "the base"
    return f'"{stack.arrays.building.floors[stack.floors[storey]].name}"'
