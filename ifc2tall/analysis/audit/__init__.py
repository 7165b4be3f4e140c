"""Screen the solution under self-weight as a checker would, and list the transfers.

No building is near its strength under its own weight alone. So a fault here lies in the model or in the design.
"""

from collections.abc import Sequence

from ifc2tall.analysis.audit.movements import audit_lean, audit_reactions
from ifc2tall.analysis.audit.self_weight import solve_self_weight
from ifc2tall.analysis.audit.slabs import audit_slabs
from ifc2tall.analysis.audit.stresses import audit_bars, audit_walls
from ifc2tall.analysis.audit.transfers import find_footprints, list_transfers
from ifc2tall.analysis.solve.system import FactorizedBuilding
from ifc2tall.common.notes import Notes
from ifc2tall.model.load_arrays import LoadCaseArrays
from ifc2tall.model.results.analysis import Combination
from ifc2tall.model.results.audit import Transfer

__all__ = ["audit_solution"]


def audit_solution(
    factorized: FactorizedBuilding, self_weight: LoadCaseArrays, combinations: Sequence[Combination], notes: Notes
) -> tuple[Transfer, ...]:
    """Add the findings under self-weight to the notes, and return the transfers with their greatest loads."""
    state = solve_self_weight(factorized, self_weight)
    footprints = find_footprints(state)
    if state.weight > 0:
        audit_bars(state, footprints, notes)
        audit_walls(state, notes)
        audit_slabs(state, footprints, factorized, notes)
        audit_reactions(state, notes)
        audit_lean(state, notes)
    return list_transfers(footprints, combinations)
