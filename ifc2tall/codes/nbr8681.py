"""ABNT NBR 8681, combinations of actions, with the factors of NBR 6118; and the Brazilian family of standards."""

from ifc2tall.codes.nbr6118 import stability
from ifc2tall.codes.standards import CodeFamily, CombinationRule

# The combination, frequent and quasi-permanent factors ψ0, ψ1 and ψ2 of the live load, by use (NBR 6118 table 11.2).
_PSI = {
    "residential": (0.5, 0.4, 0.3),
    "office": (0.7, 0.6, 0.4),
    "retail": (0.7, 0.6, 0.4),
    "assembly": (0.7, 0.6, 0.4),
    "storage": (0.8, 0.7, 0.6),
    "parking": (0.8, 0.7, 0.6),
}
_WIND_PSI0 = 0.6
_WIND_PSI1 = 0.3
# Live loads by use (NBR 6120 table 10).
_LIVE_LOADS_PA = {
    "residential": 1.5e3,
    "office": 2.5e3,
    "retail": 4e3,
    "assembly": 5e3,
    "storage": 7.5e3,
    "parking": 3e3,
}


def rules(use: str) -> tuple[CombinationRule, ...]:
    """Return the normal and exceptional ultimate combinations (5.1.3), and the frequent service ones (5.1.5).

    Each gives the factors on the permanent load, the live load and the lateral action.
    """
    psi0, psi1, psi2 = _PSI[use]
    return (
        CombinationRule("ultimate", 1.4, 1.4),
        CombinationRule("ultimate", 1.4, 1.4, "imperfection"),
        CombinationRule("ultimate", 1.4, 1.4 * psi0, "wind", 1.4),
        CombinationRule("ultimate", 1.4, 1.4, "wind", 1.4 * _WIND_PSI0),
        CombinationRule("ultimate", 1.0, 0.0, "wind", 1.4),
        CombinationRule("ultimate", 1.2, psi2, "earthquake"),
        CombinationRule("ultimate", 1.0, 0.0, "earthquake"),
        CombinationRule("service", 1.0, psi1),
        CombinationRule("service", 1.0, psi2, "wind", _WIND_PSI1),
    )


STANDARDS = (
    CodeFamily(
        name="NBR",
        wind="NBR 6123:2023",
        earthquake="table",
        live_loads=_LIVE_LOADS_PA,
        live_clause="NBR 6120 table 10",
        mass_share=lambda use: _PSI[use][2],
        rules=rules,
        rules_clause="NBR 8681 5.1 and NBR 6118 11.8",
        cracking={"ultimate": stability.ULTIMATE, "service": stability.SERVICE, "earthquake": stability.ULTIMATE},
        inclination=stability.inclination,
        inclination_clause="NBR 6118 11.3.3.4.1",
        stability=("gamma_z", "alpha", "stability_index"),
        limits={"top_sway": stability.TOP_SWAY, "storey_drift": stability.STOREY_DRIFT, "gamma_z": stability.GAMMA_Z},
    ),
)
