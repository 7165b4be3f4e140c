"""EN 1992-1-1, concrete structures: cracked stiffness, global imperfection and global second-order effects."""

import math

from ifc2tall.codes.criteria import Cracking, ImperfectionData, Limit

_CRACKED = 0.4 / 1.2  # 0.4·Ecd, with Ecd = Ecm/1.2
ULTIMATE = Cracking(beams=_CRACKED, columns=_CRACKED, walls=_CRACKED, slabs=_CRACKED, clause="EN 1992-1-1 H.1.2")
SERVICE = Cracking(beams=1.0, columns=1.0, walls=1.0, slabs=1.0, clause="EN 1992-1-1 5.4")

# The standard sets only the factor of 10, from which second-order effects may be left out.
CRITICAL_LOAD_FACTOR = Limit(3.0, "common practice; EN 1992-1-1 H.1.2", first_order=10.0)


def inclination(building: ImperfectionData) -> float:
    """Return the global imperfection θi = θ0·αh·αm in rad, with θ0 = 1/200 (5.2(5))."""
    alpha_h = min(max(2 / math.sqrt(building.height), 2 / 3), 1.0)
    alpha_m = math.sqrt(0.5 * (1 + 1 / building.columns))
    return alpha_h * alpha_m / 200
