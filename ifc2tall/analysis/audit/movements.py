"""Look for supports that lift or thrust, and for floors that lean, under self-weight."""

import numpy as np
from numpy.typing import NDArray

from ifc2tall.analysis.audit.self_weight import SelfWeightState
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import pluralize
from ifc2tall.model.building import COLUMNS
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.results.audit import record_failure, record_pass

# Shares of the building's weight.
MAX_UPLIFT = 0.053
DOUBTFUL_UPLIFT = 0.257
MAX_THRUST = 1.03  # an arch or a pitched portal stays under this
DOUBTFUL_THRUST = 3.07
NAMED_SHARE = 0.257  # of the greatest force: the supports with more are named
# Over the height above the base.
MAX_LEAN = 1 / 487  # about all that the codes allow for wind
DOUBTFUL_LEAN = 1 / 197
MIN_HEIGHT_M = 3.07  # a lower floor is judged as one storey


def audit_reactions(state: SelfWeightState, notes: Notes) -> None:
    """Sum the reactions that hold the building down, and those that hold it sideways.

    Large ones show a lever or a strut that the real building is unlikely to have.
    """
    uplifts = np.maximum(-state.reactions[:, 2], 0.0)
    thrusts = np.hypot(state.reactions[:, 0], state.reactions[:, 1])
    for name, verb, forces, limit, doubtful in (
        ("support_uplift", "hold the building down", uplifts, MAX_UPLIFT, DOUBTFUL_UPLIFT),
        ("support_thrust", "push sideways", thrusts, MAX_THRUST, DOUBTFUL_THRUST),
    ):
        share = forces.sum() / state.weight
        if share <= limit:
            record_pass(notes, name, share, limit)
            continue
        arrays = state.arrays
        joints = arrays.supports[forces > NAMED_SHARE * forces.max()]
        message = (
            f"Under self-weight alone, the supports {verb} with {share:.0%} of its weight, mostly at "
            f"{pluralize(len(joints), 'support')}. The greatest force is {forces.max() / 1e3:,.0f} kN, at "
            f"{state.place(arrays.points[arrays.supports[forces.argmax()]])}. Check for a support that is missing or "
            "at the wrong level."
        )
        is_standing = np.isin(np.arange(len(arrays.points)), joints)
        guids = _elements_at(is_standing, np.ones(len(arrays.bar_joints), dtype=bool), 0, arrays)
        record_failure(notes, name, share, limit, message, guids, doubt=share > doubtful)


def audit_lean(state: SelfWeightState, notes: Notes) -> None:
    """Compare the sway of each floor's centre with its height above the base."""
    arrays = state.arrays
    sways = np.hypot(state.floors[:, 0], state.floors[:, 1])
    leans = sways / np.maximum(arrays.elevations - arrays.base, MIN_HEIGHT_M)
    greatest = leans.max(initial=0.0)
    if greatest <= MAX_LEAN:
        record_pass(notes, "gravity_lean", greatest, MAX_LEAN)
        return
    floor = int(leans.argmax())
    message = (
        f'Under self-weight alone, the floor "{arrays.building.floors[floor].name}" moves {sways[floor] * 1e3:,.0f} mm '
        f"sideways, 1/{1 / greatest:,.0f} of its height. Check whether a column, wall or support is missing."
    )
    guids = _elements_at(arrays.joint_floors == floor, arrays.bars.has_role(*COLUMNS), 1, arrays)
    record_failure(notes, "gravity_lean", greatest, MAX_LEAN, message, guids, doubt=greatest > DOUBTFUL_LEAN)


def _elements_at(
    at_joint: NDArray[np.bool_], among_bars: NDArray[np.bool_], edge: int, arrays: BuildingArrays
) -> list[str]:
    """Return the GUIDs of some bars, and of the panels, that meet some joints with an edge (0 bottom, 1 top)."""
    building = arrays.building
    bars = np.flatnonzero(at_joint[arrays.bar_joints].any(axis=1) & among_bars)
    panels = np.flatnonzero(at_joint[arrays.panel_joints[:, edge]].any(axis=1))
    guids = [guid for bar in bars for guid in building.bars[bar].guids]
    return guids + [guid for panel in panels for guid in building.panels[panel].guids]
