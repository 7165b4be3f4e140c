"""Check that the model, and the face that takes wind, are as tall as the solids."""

import numpy as np
import shapely

from ifc2tall.common.notes import Notes
from ifc2tall.idealize.audit.members import Members
from ifc2tall.idealize.audit.solids import Solids
from ifc2tall.model.building import exposed_top
from ifc2tall.model.results.audit import record_failure, record_pass

MAX_MISSING_HEIGHT_M = 2.07  # less than any storey
MAX_FLOOR_DEPTH_M = 0.757  # from its underside to its top: a slab that rises more is a pitched roof or a ramp
MIN_STOREY_SHARE = 0.257  # of the largest floor's area: a smaller level is a plant room or a stair head
MAX_UNEXPOSED_HEIGHT_M = 0.507
DOUBTFUL_UNEXPOSED_SHARE = 0.107  # of the height, which is a fifth of the overturning moment
MIN_FACE_WIDTH_M = 2.07  # a narrower solid is a post or a chimney
MIN_FACE_DEPTH_M = 0.307  # the second size of a solid: a thinner one is a rail or a coping
OVER_FLOOR_M = 1.07  # in plan, from a floor to a solid that belongs to the building


def audit_height(solids: Solids, members: Members, notes: Notes) -> None:
    """Compare the top of the model with the highest level of flat slabs that is large enough to be a storey's."""
    top = members.tops.max(initial=-np.inf)
    largest_floor = max((floor.outline.area for floor in members.building.floors), default=0.0)
    is_flat_slab = solids.of_family("slab") & (solids.tops - solids.bottoms < MAX_FLOOR_DEPTH_M)
    rows = np.flatnonzero(is_flat_slab & ~solids.is_set_aside & (solids.bottoms > top))
    rows = rows[np.argsort(-solids.bottoms[rows])]
    is_storey = np.cumsum(solids.plan_areas[rows]) > MIN_STOREY_SHARE * largest_floor
    missing = solids.bottoms[rows[is_storey][0]] - top if is_storey.any() else 0.0

    is_above = (solids.tops > top + MAX_MISSING_HEIGHT_M) & solids.of_family("column", "wall", "slab")
    is_carrier = is_above & ~solids.of_family("slab")
    is_asked_for = is_carrier.any() and solids.is_set_aside[is_carrier].all()
    if is_asked_for or missing <= MAX_MISSING_HEIGHT_M:
        record_pass(notes, "missing_height", 0.0 if is_asked_for else missing, MAX_MISSING_HEIGHT_M)
        return
    message = (
        f"The model ends at {top:+.2f} m, but the file has floors up to {top + missing:+.2f} m. The storeys between "
        "do not sway. List the columns and walls that carry them under model.include."
    )
    guids = solids.guids(np.flatnonzero(is_above & ~solids.is_set_aside))
    record_failure(notes, "missing_height", missing, MAX_MISSING_HEIGHT_M, message, guids, doubt=True)


def audit_wind_height(solids: Solids, members: Members, notes: Notes) -> None:
    """Compare the top of the face that takes wind with that of the walls and roofs that weigh on the building."""
    building = members.building
    if building.envelope is None:
        return
    top = exposed_top(building)
    is_face = solids.of_family("wall", "slab") & (solids.is_structure | solids.is_load)
    rows = np.flatnonzero(is_face & (solids.tops > top) & (solids.sizes[:, 1] > MIN_FACE_DEPTH_M))
    rows = rows[[not solids.elements[row].part_of.startswith(("IfcStair", "IfcRamp", "IfcRailing")) for row in rows]]
    hulls = solids.hulls(rows)
    floors = shapely.STRtree([floor.outline for floor in building.floors])
    is_over_floor = np.isin(np.arange(len(rows)), floors.query(hulls, "dwithin", OVER_FLOOR_M)[0])
    rows = rows[is_over_floor & (2 * shapely.minimum_bounding_radius(hulls) > MIN_FACE_WIDTH_M)]
    missing = solids.tops[rows].max(initial=top) - top
    if missing <= MAX_UNEXPOSED_HEIGHT_M:
        record_pass(notes, "missing_wind_height", missing, MAX_UNEXPOSED_HEIGHT_M)
        return
    message = (
        f"The wind acts up to {top:+.2f} m, but walls or roofs reach {top + missing:+.2f} m. Add the wind on them as "
        "storey forces under [cases]."
    )
    is_doubtful = missing > DOUBTFUL_UNEXPOSED_SHARE * (top + missing - members.bottoms.min())
    guids = solids.guids(rows[solids.tops[rows] > top + MAX_UNEXPOSED_HEIGHT_M])
    record_failure(notes, "missing_wind_height", missing, MAX_UNEXPOSED_HEIGHT_M, message, guids, doubt=is_doubtful)
