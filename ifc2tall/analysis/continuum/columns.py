"""What each column gives in each storey, before the beams are known."""

from dataclasses import dataclass

import numpy as np

from ifc2tall.analysis.continuum.stack import ContinuumStoreys, lower_first
from ifc2tall.analysis.continuum.sums import outer, share
from ifc2tall.common.geometry import Floats, Ints

STIFFEST = 1e30  # in place of infinity, so that sums of springs stay numbers


@dataclass(frozen=True, slots=True, eq=False)
class Columns:
    """Pairs of values are for sway along the section's axes y and z."""

    storeys: Ints
    lines: Ints
    axes: Floats  # (n, 2, 2): those two directions in plan
    places: Floats  # (n, 2)
    axial: Floats  # EA
    torsion: Floats  # GJ
    rigidity: Floats  # (n, 2): EI
    restraint: Floats  # (n, 2): the moment that turns a joint against the columns over and under it, 12·EI/h if plain
    fixity: Floats  # (n, 2): of the foot, from 0 for a pin to 1

    def tensors(self, values: Floats) -> Floats:
        """(n, 2, 2) in plan, from a value along each axis."""
        return np.asarray(self.axes.swapaxes(1, 2) * values[:, None] @ self.axes)

    def bending(self, beams: Floats) -> Floats:
        """(n, 3, 3): Laier's j = EI·R, given the (n, 2, 2) stiffness of the beams at each head."""
        of_beams = ((self.axes @ beams) * self.axes).sum(axis=2)
        j = self.rigidity * self.fixity * share(self.restraint, self.restraint + of_beams)
        levers = self.places[:, None, 0] * self.axes[..., 1] - self.places[:, None, 1] * self.axes[..., 0]
        lines = np.concatenate([self.axes, levers[..., None]], axis=2)
        return np.asarray((j[..., None, None] * outer(lines, lines)).sum(axis=1))


def columns_of(stack: ContinuumStoreys) -> Columns:
    bars, layout = stack.bars, stack.layout
    ends = lower_first(layout, bars.joints[stack.columns])
    rows, storeys = stack.standing(ends)
    numbers, ends = stack.columns[rows], ends[rows]
    z_axis = bars.z_axis[numbers, :2] + (1e-12, 0.0)
    z_axis /= np.linalg.norm(z_axis, axis=1, keepdims=True)
    rigidity = bars.modulus[numbers, None] * np.column_stack([bars.inertia_z[numbers], bars.inertia_y[numbers]])
    axes, planes = np.stack([z_axis[:, ::-1] * (1, -1), z_axis], axis=1), bars.planes[numbers]
    rigidity *= _in_frames(axes, planes)
    # A column that is cut within a storey bends over the whole of it, and a column of two storeys over both.
    spans = np.maximum(np.diff(stack.elevations(ends)), stack.heights[storeys, None])
    clear = np.maximum(spans - bars.rigid_ends[numbers].sum(axis=1, keepdims=True), 0.1 * spans)
    in_shear = share(12 * rigidity / clear**2, bars.shear_modulus[numbers, None] * bars.shear_areas[numbers])
    foot, head = _fixities(stack, numbers, ends, rigidity / spans)
    held = (foot + head + 2 * foot * head) / 4
    return Columns(
        storeys,
        stack.lines[ends[:, 0]],
        axes,
        stack.plan[ends].mean(axis=1),
        (bars.modulus * bars.area)[numbers],
        (bars.shear_modulus * bars.torsion_constant)[numbers] * np.isinf(planes).all(axis=1),
        rigidity,
        held * 12 * rigidity * spans**2 / clear**3 / (1 + held * in_shear),
        foot,
    )


def _in_frames(axes: Floats, planes: Floats) -> Floats:
    """(n, 2): the share of each axis's stiffness that is left where plane frames give none out of their plane."""
    framed = np.isfinite(planes)
    angles = np.where(framed, planes, 0.0)
    along = (axes @ np.stack([-np.sin(angles), np.cos(angles)], axis=1)) ** 2 * framed[:, None]
    return np.where(framed.any(axis=1, keepdims=True), along.max(axis=2), 1.0)


def _fixities(stack: ContinuumStoreys, numbers: Ints, ends: Ints, stiffness: Floats) -> tuple[Floats, Floats]:
    """(n, 2) at the foot and at the head, from the springs of the bar and of its support."""
    springs = stack.bars.springs[numbers][:, :, [5, 4]]
    upside_down = stack.bars.joints[numbers, 0] != ends[:, 0]
    give = 1 / np.clip(np.where(upside_down[:, None, None], springs[:, ::-1], springs), 1e-9, STIFFEST)
    of_supports = np.zeros(len(stack.plan))
    of_supports[stack.layout.supports] = 1 / np.clip(stack.supports[:, 3:5].min(axis=1), 1e-9, STIFFEST)
    give[:, 0] += of_supports[ends[:, 0], None]
    fixities = 1 / (1 + 4 * stiffness[:, None] * give)
    return fixities[:, 0], fixities[:, 1]
