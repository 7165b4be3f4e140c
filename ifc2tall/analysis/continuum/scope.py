"""The buildings of which the continuum method can say nothing. Each check gives its reason, or None."""

import numpy as np
from numpy.typing import NDArray

from ifc2tall.analysis.continuum.links import Links, loose_braces
from ifc2tall.analysis.continuum.panels import Panels
from ifc2tall.analysis.continuum.stack import ContinuumStoreys
from ifc2tall.analysis.continuum.sums import share, totals
from ifc2tall.common.geometry import Ints
from ifc2tall.common.wording import pluralize

FEWEST_STOREYS = 5
_SOME = 0.1  # the share of a building that may break a rule
_CROWN = 0.85  # of the height: over it stand lift rooms and the like, which hardly change the whole
_LEAN = 0.05  # 3°
_OUTRIGGER = 4.0


def too_low(floors: int) -> str | None:
    if floors >= FEWEST_STOREYS:
        return None
    return f"it needs at least {FEWEST_STOREYS} storeys, and the building has {floors or 'no rigid floor'}"


def irregular(stack: ContinuumStoreys, braces: Links) -> str | None:
    return _foundations(stack) or _transfer(stack) or _leaning(stack) or _eccentric(stack, braces)


def outrigger(stack: ContinuumStoreys, panels: Panels) -> str | None:
    """Walls or braces that are far wider than those below them put their overturning on columns."""
    of_bodies = panels.overturning[: panels.owners.bodies, :, :2, :2].sum(axis=0)
    racking = (panels.shear + panels.direct_shear)[panels.owners.bodies :, :, :2, :2].sum(axis=0)
    usual = of_bodies + racking * ((stack.levels[-1] - stack.levels[0]) / 4) ** 2
    # The lowest storey is left out: it takes after the one over it, unless springs soften it.
    jumps = np.linalg.eigvalsh(of_bodies[2:] - _OUTRIGGER * usual[1:-1])[:, -1] > 0
    found = np.flatnonzero(jumps & _in_body(stack)[2:]) + 2
    if not len(found):
        return None
    return f"the walls or braces over {_name(stack, found[0])} are far wider than those below, as in an outrigger"


def several_stacks(stack: ContinuumStoreys) -> str | None:
    floors = stack.layout.joint_floors
    above_base = (floors >= 0) & (stack.layout.points[:, 2] > stack.levels[0] + 0.5)
    heads = floors[np.intersect1d(stack.uprights.joints[:, 1], np.flatnonzero(above_base))]
    if len(heads) and np.isin(heads, stack.floors, invert=True).mean() > _SOME:
        return "the floors do not form one stack, as with several towers or split levels"
    return None


def _foundations(stack: ContinuumStoreys) -> str | None:
    layout, feet = stack.layout, stack.uprights.joints[:, 0]
    if (np.isfinite(stack.supports[:, :2]) & (stack.supports[:, :2] > 0)).any():
        return "the supports have horizontal springs"
    if (
        layout.held & (layout.points[:, 2] > stack.levels[1] - 0.5) & ~np.isin(np.arange(len(layout.held)), feet)
    ).any():
        return "supports hold the building sideways above its base"
    founded = np.isin(feet, layout.supports)
    off_level = np.abs(stack.elevations(feet) - stack.levels[0]) > stack.heights[0] / 2
    if stack.uprights.axial[founded & off_level].sum() > _SOME * stack.uprights.axial[founded].sum():
        return "the foundations lie at several levels"
    return None


def _transfer(stack: ContinuumStoreys) -> str | None:
    (feet, heads), edges = stack.uprights.joints.T, stack.walls.on_edges
    borne = np.zeros(len(stack.plan), dtype=bool)
    borne[np.concatenate([heads, stack.layout.supports, edges[edges[:, 1] == 1, 2]])] = True
    # A wall that stands on anything along its length spans its openings by itself.
    under = np.concatenate([edges[edges[:, 1] == 0], *(_with_corner(stack, corner) for corner in (0, 1))])
    standing = np.bincount(under[:, 0], borne[under[:, 2]], len(stack.walls)) > 1
    borne[stack.walls.corners[standing, :2]] = True
    storey = _first_with(stack, ~borne[feet])
    return (
        None if storey is None else f"columns or walls stand on beams at {_name(stack, storey - 1)}, a transfer floor"
    )


def _leaning(stack: ContinuumStoreys) -> str | None:
    spans = np.diff(stack.layout.bar_ends[stack.columns], axis=1)[:, 0]
    leans = np.zeros(len(stack.uprights.axial), dtype=bool)
    leans[: len(spans)] = np.linalg.norm(spans[:, :2], axis=1) > _LEAN * np.abs(spans[:, 2])
    storey = _first_with(stack, leans)
    return None if storey is None else f"the columns under {_name(stack, storey)} slope, and so act as braces"


def _eccentric(stack: ContinuumStoreys, braces: Links) -> str | None:
    storeys = len(np.unique(braces.storeys[loose_braces(stack, braces)]))
    if storeys > max(1, _SOME * stack.count):
        return f"in {pluralize(storeys, 'storey')} braces end within the span of a beam, as in eccentric bracing"
    return None


def _first_with(stack: ContinuumStoreys, chosen: NDArray[np.bool_]) -> int | None:
    """The lowest storey in which the chosen uprights are more than a few, by their axial stiffness."""
    rows, storeys = stack.standing(stack.uprights.joints)
    first = np.diff(rows, prepend=-1) > 0
    axial = stack.uprights.axial[rows]
    shares = share(totals(storeys, axial * chosen[rows] * first, stack.count), totals(storeys, axial, stack.count))
    found = np.flatnonzero((shares > _SOME) & _in_body(stack))
    return int(found[0]) if len(found) else None


def _with_corner(stack: ContinuumStoreys, corner: int) -> Ints:
    count = len(stack.walls)
    return np.column_stack([np.arange(count), np.zeros(count, dtype=np.int64), stack.walls.corners[:, corner]])


def _in_body(stack: ContinuumStoreys) -> NDArray[np.bool_]:
    return np.asarray(stack.levels[1:] - stack.levels[0] <= _CROWN * (stack.levels[-1] - stack.levels[0]))


def _name(stack: ContinuumStoreys, storey: int) -> str:
    """Of the floor on top of it."""
    return f'"{stack.layout.building.floors[stack.floors[storey]].name}"' if storey >= 0 else "the base"
