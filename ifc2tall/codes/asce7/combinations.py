"""ASCE 7's live loads and load combinations, bundled with ACI 318's rules as the job's codes "ASCE 7-16" and "-22".

The action "imperfection" is the notional lateral load, and `vertical` is the factor on the vertical seismic effect Ev.
"""

from ifc2tall.codes import aci318
from ifc2tall.codes.criteria import Limit
from ifc2tall.codes.standards import CodeFamily, CombinationRule

# Uniform live loads by use (table 4.3-1).
_LIVE_LOADS_PA = {
    "residential": 1.92e3,
    "office": 2.4e3,
    "retail": 3.59e3,
    "assembly": 4.79e3,
    "storage": 6e3,
    "parking": 1.92e3,
}
_TEN_YEAR_WIND_FACTOR = 0.42  # the wind load of a ten-year return, over the design one
_NOTIONAL_LOAD_SHARE = 0.01  # of each floor's dead load (1.4.2)

# Strength design (2.3.1, 2.3.6), structural integrity (1.4), and sway (commentary to appendix C).
# Each rule gives the factors on the dead load, the live load and the lateral action.
_RULES = (
    CombinationRule("ultimate", 1.4, 0.0),
    CombinationRule("ultimate", 1.2, 1.6),
    CombinationRule("ultimate", 1.2, 1.0, "imperfection"),
    CombinationRule("ultimate", 0.9, 0.0, "imperfection"),
    CombinationRule("ultimate", 1.2, 1.0, "wind"),
    CombinationRule("ultimate", 0.9, 0.0, "wind"),
    CombinationRule("ultimate", 1.2, 1.0, "earthquake", vertical=1.0),
    CombinationRule("ultimate", 0.9, 0.0, "earthquake", vertical=-1.0),
    CombinationRule("service", 1.0, 1.0),
    CombinationRule("service", 1.0, 0.5, "wind", _TEN_YEAR_WIND_FACTOR),
)
_SWAY_LIMIT = Limit(1 / 400, "ASCE 7 commentary CC.2.2")

FAMILIES = tuple(
    CodeFamily(
        name=name,
        wind=name,
        earthquake=name,
        live_loads=_LIVE_LOADS_PA,
        live_clause="ASCE 7 table 4.3-1",
        mass_share=lambda use: 0.25 if use == "storage" else 0.0,  # 12.7.2
        rules=lambda use: _RULES,
        rules_clause="ASCE 7 2.3, with 0.42 W as the ten-year wind for sway",
        cracking={"ultimate": aci318.ULTIMATE, "service": aci318.SERVICE, "earthquake": aci318.ULTIMATE},
        inclination=lambda building: _NOTIONAL_LOAD_SHARE,
        inclination_clause="ASCE 7 1.4.2",
        notional=True,
        limits={"top_sway": _SWAY_LIMIT, "storey_drift": _SWAY_LIMIT, "stability_index": aci318.STABILITY_INDEX},
    )
    for name in ("ASCE 7-16", "ASCE 7-22")
)
