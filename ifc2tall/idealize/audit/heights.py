"""Check that the model, and the face that takes wind, are as tall as the solids."""

import numpy as np

from ifc2tall.common.notes import Notes
from ifc2tall.idealize.audit.members import Members
from ifc2tall.idealize.audit.solids import Solids
from ifc2tall.model.results.audit import record_failure, record_pass

MAX_MISSING_HEIGHT_M = 2.07  # less than any storey
MAX_FLOOR_DEPTH_M = 0.757  # from its underside to its top: a slab that rises more is a pitched roof or a ramp
MIN_STOREY_SHARE = 0.257  # of the largest floor's area: a smaller level is a plant room or a stair head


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
