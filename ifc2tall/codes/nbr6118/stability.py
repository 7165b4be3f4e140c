"""NBR 6118: cracked stiffness, global imperfection, and the limits on a building's sway and stability."""

import math

from ifc2tall.codes.criteria import Cracking, ImperfectionData, Limit

ULTIMATE = Cracking(beams=0.4, columns=0.8, walls=0.8, slabs=0.3, clause="NBR 6118 15.7.3")
SERVICE = Cracking(beams=1.0, columns=1.0, walls=1.0, slabs=1.0, clause="NBR 6118 14.6.4.1")

TOP_SWAY = Limit(1 / 1700, "NBR 6118 table 13.3")
STOREY_DRIFT = Limit(1 / 850, "NBR 6118 table 13.3")
GAMMA_Z = Limit(1.3, "NBR 6118 15.5.3, 15.7.2", first_order=1.1)
MIN_STOREYS_FOR_GAMMA_Z = 4  # from which γz holds (15.5.3)
_NEGLIGIBLE_MOMENT_SHARE = 0.3  # of the wind's or the imperfection's base moment: the other is then left out


def alpha(height: float, vertical_load: float, rigidity: float) -> float:
    """Return the instability parameter α = H·√(Nk/EI) (15.5.2).

    Args:
        height: H, in m.
        vertical_load: The whole characteristic load Nk, in N.
        rigidity: The EI of the cantilever that has the building's top sway, in N·m².
    """
    return height * math.sqrt(vertical_load / rigidity)


def alpha_limit(storeys: int, *, walls: bool, frames: bool) -> Limit:
    """Return α1, up to which a structure braced by walls, frames or both counts as non-sway (15.5.2)."""
    if storeys <= 3:
        value = (2 + storeys) / 10
    elif walls and frames:
        value = 0.6
    elif walls:
        value = 0.7
    else:
        value = 0.5
    return Limit(value, "NBR 6118 15.5.2", binding=False, first_order=value)


def inclination(building: ImperfectionData) -> float:
    """Return the global imperfection θa in rad, or zero where the wind is much the larger (11.3.3.4.1).

    Where the imperfection is much the larger, the standard lets the wind be dropped. The caller may keep it.
    """
    theta_1 = min(1 / (100 * math.sqrt(building.height)), 1 / 200)
    reduction = 1.0 if building.flat_slabs else math.sqrt((1 + 1 / building.columns) / 2)
    imperfection_moment = theta_1 * reduction * building.weight_moment
    if _NEGLIGIBLE_MOMENT_SHARE * building.wind_moment > imperfection_moment:
        return 0.0
    if building.wind_moment < _NEGLIGIBLE_MOMENT_SHARE * imperfection_moment:
        theta_1 = max(theta_1, 1 / 300)  # the minimum holds only where the imperfection acts alone
    return reduction * theta_1
