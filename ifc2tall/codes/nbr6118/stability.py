"""NBR 6118: stiffness, imperfection and the limits for a building as a whole."""

import math

from ifc2tall.codes.criteria import Cracking, Limit, Plumb

ULTIMATE = Cracking(beams=0.4, columns=0.8, walls=0.8, slabs=0.3, clause="NBR 6118 15.7.3")
SERVICE = Cracking(1.0, 1.0, 1.0, 1.0, "NBR 6118 14.6.4.1")

TOP_SWAY = Limit(1 / 1700, "NBR 6118 table 13.3")
STOREY_DRIFT = Limit(1 / 850, "NBR 6118 table 13.3")
GAMMA_Z = Limit(1.3, "NBR 6118 15.5.3, 15.7.2", first_order=1.1)
LEAST_STOREYS = 4  # for γz


def alpha(height: float, vertical_load: float, rigidity: float) -> float:
    """The instability parameter, from the characteristic load and the equivalent cantilever's EI (15.5.2)."""
    return height * math.sqrt(vertical_load / rigidity)


def alpha_limit(storeys: int, *, walls: bool, frames: bool) -> Limit:
    """α1, up to which the structure is a non-sway one (15.5.2)."""
    value = (2 + storeys) / 10 if storeys <= 3 else 0.6 if walls and frames else 0.7 if walls else 0.5
    return Limit(value, "NBR 6118 15.5.2", binding=False, first_order=value)


def inclination(plumb: Plumb) -> float:
    """θa, or none where the wind is much the larger (11.3.3.4.1).

    Where the imperfection is much the larger, the standard lets the wind be dropped. The caller may keep it.
    """
    basic = min(1 / (100 * math.sqrt(plumb.height)), 1 / 200)
    reduction = 1.0 if plumb.flat_slabs else math.sqrt((1 + 1 / plumb.columns) / 2)
    moment = basic * reduction * plumb.weight_moment
    if 0.3 * plumb.wind_moment > moment:
        return 0.0
    return reduction * (max(basic, 1 / 300) if plumb.wind_moment < 0.3 * moment else basic)
