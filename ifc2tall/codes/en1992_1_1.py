"""EN 1992-1-1, concrete structures: stiffness, imperfection and global second-order effects."""

import math

from ifc2tall.codes.criteria import Cracking, Limit, Plumb

_CRACKED = 0.4 / 1.2  # 0.4·Ecd, with Ecd = Ecm/1.2
ULTIMATE = Cracking(_CRACKED, _CRACKED, _CRACKED, _CRACKED, "EN 1992-1-1 H.1.2")
SERVICE = Cracking(1.0, 1.0, 1.0, 1.0, "EN 1992-1-1 5.4")

# The standard sets only the factor of 10, from which second-order effects may be left out.
CRITICAL_LOAD_FACTOR = Limit(3.0, "common practice; EN 1992-1-1 H.1.2", first_order=10.0)


def inclination(plumb: Plumb) -> float:
    """θi = θ0·αh·αm (5.2(5))."""
    for_height = min(max(2 / math.sqrt(plumb.height), 2 / 3), 1.0)
    return for_height * math.sqrt(0.5 * (1 + 1 / plumb.columns)) / 200
