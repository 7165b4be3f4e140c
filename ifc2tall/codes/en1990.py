"""EN 1990, combinations of actions, with the recommended values; and the European family of standards."""

from ifc2tall.codes import en1992_1_1, en1998_1
from ifc2tall.codes.standards import CodeFamily, CombinationRule

# The combination factor ψ0 and the quasi-permanent factor ψ2 of the live load, by use (table A1.1).
_PSI = {
    "residential": (0.7, 0.3),
    "office": (0.7, 0.3),
    "retail": (0.7, 0.6),
    "assembly": (0.7, 0.6),
    "storage": (1.0, 0.8),
    "parking": (0.7, 0.6),
}
_WIND_PSI0 = 0.6
# Imposed loads by use (EN 1991-1-1 6.3).
_LIVE_LOADS_PA = {"residential": 2e3, "office": 3e3, "retail": 5e3, "assembly": 5e3, "storage": 7.5e3, "parking": 2.5e3}


def rules(use: str) -> tuple[CombinationRule, ...]:
    """Return the fundamental, seismic and characteristic combinations (expressions 6.10, 6.12b and 6.14b).

    Each gives the factors on the permanent load, the live load and the lateral action.
    """
    psi0, psi2 = _PSI[use]
    return (
        CombinationRule("ultimate", 1.35, 1.5),
        CombinationRule("ultimate", 1.35, 1.5, "imperfection"),
        CombinationRule("ultimate", 1.35, 1.5 * psi0, "wind", 1.5),
        CombinationRule("ultimate", 1.35, 1.5, "wind", 1.5 * _WIND_PSI0),
        CombinationRule("ultimate", 1.0, 0.0, "wind", 1.5),
        CombinationRule("ultimate", 1.0, psi2, "earthquake"),
        CombinationRule("service", 1.0, 1.0),
        CombinationRule("service", 1.0, psi0, "wind"),
    )


STANDARDS = (
    CodeFamily(
        name="EN",
        wind="EN 1991-1-4",
        earthquake="EN 1998-1",
        live_loads=_LIVE_LOADS_PA,
        live_clause="EN 1991-1-1 6.3",
        mass_share=lambda use: en1998_1.mass_share(use, _PSI[use][1]),
        rules=rules,
        rules_clause="EN 1990 6.10, 6.12b and 6.14b",
        cracking={"ultimate": en1992_1_1.ULTIMATE, "service": en1992_1_1.SERVICE, "earthquake": en1998_1.CRACKING},
        inclination=en1992_1_1.inclination,
        inclination_clause="EN 1992-1-1 5.2",
        limits={"critical_load_factor": en1992_1_1.CRITICAL_LOAD_FACTOR},
    ),
)
