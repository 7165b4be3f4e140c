"""Screen the slab under each column or wall that stands on it, for punching and bending in its real thickness."""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ifc2tall.analysis.audit.self_weight import SelfWeightState, solve_unit_load
from ifc2tall.analysis.audit.strengths import TRANSFER_STRESS_RATIO, strengths
from ifc2tall.analysis.audit.transfers import Footprint, downward_force
from ifc2tall.analysis.solve.system import FactorizedBuilding
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import pluralize
from ifc2tall.model.building import Role, Slab
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.results.audit import record_failure, record_pass

DOUBTFUL_RATIO = 1.0  # these bounds have no reserve, as they are those of collapse
EFFECTIVE_DEPTH_SHARE = 0.85  # of the thickness
PUNCHING_FACTOR = 0.66  # on √fck, in MPa: the most that ACI 318 allows with shear studs, at d/2 from the face
ON_SLAB_M = 0.507  # in plan, from a foot to the slab that it stands on
SAME_LEVEL_M = 0.107
MAX_RELIEVED_FEET = 8  # the relief of each costs a solution, so only the worst are tried
MIN_RELIEF = 0.23  # the share of a load at a foot that the floors above take, for it to be worth telling
MAX_RELIEF = 0.93  # with more, the column or wall is held from above


@dataclass(frozen=True, slots=True)
class _Screened:
    """A foot on a slab, with the load that goes through the slab and the greater of its two ratios."""

    footprint: Footprint
    slab: Slab
    load: float
    ratio: float
    action: str
    relief: float = 0.0  # the share of the load that the model hangs on the floors above instead


def audit_slabs(
    state: SelfWeightState, footprints: list[Footprint], factorized: FactorizedBuilding, notes: Notes
) -> None:
    """Record the greatest ratio of stress to strength in a slab that carries a column or wall."""
    screened = [result for footprint in footprints if (result := _screen(footprint, state))]
    screened.sort(key=lambda each: -each.ratio)
    screened[:MAX_RELIEVED_FEET] = [_unrelieved(each, factorized) for each in screened[:MAX_RELIEVED_FEET]]
    faulty = sorted((each for each in screened if each.ratio > TRANSFER_STRESS_RATIO), key=lambda each: -each.ratio)
    if not faulty:
        record_pass(notes, "slab_stress", max((each.ratio for each in screened), default=0.0), TRANSFER_STRESS_RATIO)
        return
    worst = faulty[0]
    verb = "would send" if worst.relief else "sends"
    message = (
        f"Under self-weight alone, a slab would be overstressed by {pluralize(len(faulty), 'transfer')}. At "
        f"{state.place(np.array(worst.footprint.transfer.at))} a column or wall {verb} {worst.load / 1e3:,.0f} kN "
        f"through a slab of {worst.slab.thickness * 1e3:.0f} mm, {worst.ratio:.0%} of the most that it could carry in "
        f"{worst.action}. Check whether a column, wall or transfer beam is missing under it."
    )
    if worst.relief:
        message += (
            f" In the model the slab sags, so that {worst.relief:.0%} of that load hangs on the floors above, which "
            "are not checked for it."
        )
    guids = [guid for each in faulty for guid in (*each.footprint.transfer.guids, *each.slab.guids)]
    is_doubtful = worst.ratio > DOUBTFUL_RATIO
    record_failure(notes, "slab_stress", worst.ratio, TRANSFER_STRESS_RATIO, message, guids, doubt=is_doubtful)


def _screen(footprint: Footprint, state: SelfWeightState) -> _Screened | None:
    """Return how near to failing the slab under a foot is, or None if no slab carries the foot."""
    arrays = state.arrays
    forces = _forces_on_slab(footprint, state)
    load = sum(forces)
    slab = _slab_under(footprint, arrays) if load > 0 else None
    if slab is None:
        return None
    strength = strengths(slab.material)
    depth = EFFECTIVE_DEPTH_SHARE * slab.thickness
    shear_strength = strength.shear
    if slab.material.kind == "concrete":
        shear_strength = PUNCHING_FACTOR * math.sqrt(strength.axial / 1e6) * 1e6
    # What goes off in one direction, as to a column close by, passes through half of the perimeter.
    shear_flow = max(load, 2 * max(forces)) / (footprint.perimeter + 4 * depth)
    punching = shear_flow / depth / shear_strength

    # Yield lines round the foot, out to the nearest bearer. This gives P/4π under a point load far from any, and
    # w·a/4 under a long wall: the least moments per metre for which a slab that is fixed all round could be designed.
    reach = _clear_distance(footprint, arrays)
    moment = load * reach / (2 * (footprint.perimeter + 2 * math.pi * reach))
    bending = 6 * moment / slab.thickness**2 / strength.bending
    return _Screened(footprint, slab, load, max(punching, bending), "punching" if punching >= bending else "bending")


def _unrelieved(screened: _Screened, factorized: FactorizedBuilding) -> _Screened:
    """Return the result for the load that a column or wall would bring down if the slab under it did not sag.

    In an elastic solution, a soft slab sheds most of that load to the floors above. They share it as they share a unit
    load at the foot. A result that is a doubt already is kept as it is.
    """
    footprint = screened.footprint
    if screened.ratio > DOUBTFUL_RATIO or not _stands_free(footprint, factorized.context.arrays):
        return screened
    unit = solve_unit_load(factorized, footprint.joints)
    if footprint.bar_end:
        relief = -downward_force(unit, *footprint.bar_end)
    else:
        relief = float(unit.panel_forces[footprint.panels, 0, 0].sum())
    if not MIN_RELIEF < relief < MAX_RELIEF:
        return screened
    return replace(screened, load=screened.load / (1 - relief), ratio=screened.ratio / (1 - relief), relief=relief)


def _stands_free(footprint: Footprint, arrays: BuildingArrays) -> bool:
    """Return whether a foot is that of a column, or of a wall that is on the slab alone and joins no other wall."""
    corners = arrays.panel_joints[footprint.panels, 0]
    touching = np.isin(arrays.panel_joints[:, 0], footprint.joints).any(axis=1)
    return bool(np.isin(corners, footprint.joints).all()) and touching.sum() == len(footprint.panels)


def _forces_on_slab(footprint: Footprint, state: SelfWeightState) -> list[float]:
    """Return the forces in N that a foot passes to the slab in each direction. Beams and columns take the rest."""
    arrays = state.arrays
    is_at_foot = np.isin(arrays.bar_joints, footprint.joints) & arrays.bars.has_role(Role.SLAB_STRIP)[:, None]
    return [-downward_force(state, bar, end) for bar, end in np.argwhere(is_at_foot).tolist()]


def _slab_under(footprint: Footprint, arrays: BuildingArrays) -> Slab | None:
    """Return the thickest of the slabs on which a foot stands."""
    level = footprint.transfer.at[2]
    foot = shapely.MultiPoint(arrays.points[footprint.joints, :2].tolist())
    slabs = [slab for slab in arrays.building.slabs if abs(slab.elevation - level) < SAME_LEVEL_M and slab.thickness]
    under = [slab for slab in slabs if slab.outline.dwithin(foot, ON_SLAB_M)]
    return max(under, key=lambda slab: slab.thickness, default=None)


def _clear_distance(footprint: Footprint, arrays: BuildingArrays) -> float:
    """Return the distance in plan from the face of a foot to the nearest beam, column or wall under its floor."""
    level = footprint.transfer.at[2]
    levels = arrays.points[arrays.bar_joints, 2]
    is_under = (np.abs(levels.max(axis=1) - level) < SAME_LEVEL_M) & ~arrays.bars.has_role(Role.SLAB_STRIP)
    is_under &= ~np.isin(arrays.bar_joints, footprint.joints).any(axis=1)
    wall_tops = arrays.panel_joints[:, 1]
    wall_tops = wall_tops[np.abs(arrays.points[wall_tops[:, 0], 2] - level) < SAME_LEVEL_M]
    ends = arrays.points[np.concatenate([arrays.bar_joints[is_under], wall_tops]), :2]
    if not len(ends):
        return 0.0
    ends[:, 1, 0] += 1e-6  # GEOS does not find a line without length
    bearers = shapely.multilinestrings(np.asarray(shapely.linestrings(ends)))
    distances = shapely.distance(shapely.points(arrays.points[footprint.joints, :2]), bearers)
    return max(float(np.mean(distances)) - footprint.width, 0.0)
