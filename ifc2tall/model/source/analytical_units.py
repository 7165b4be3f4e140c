"""What the values of an analysis model mean where the file declares no unit for them.

The reader and the writer of results share this, so that a results file means what its input meant.
"""

from collections.abc import Mapping

DIMENSIONS = {  # the exponents of force and of length. An angle in a unit is always in radians
    "LENGTHUNIT": (0, 1),
    "AREAUNIT": (0, 2),
    "MOMENTOFINERTIAUNIT": (0, 4),
    "WARPINGCONSTANTUNIT": (0, 6),
    "FORCEUNIT": (1, 0),
    "TORQUEUNIT": (1, 1),
    "WARPINGMOMENTUNIT": (1, 2),
    "LINEARFORCEUNIT": (1, -1),
    "LINEARMOMENTUNIT": (1, 0),
    "PLANARFORCEUNIT": (1, -2),
    "LINEARSTIFFNESSUNIT": (1, -1),
    "ROTATIONALSTIFFNESSUNIT": (1, 1),
    "MODULUSOFLINEARSUBGRADEREACTIONUNIT": (1, -2),
    "MODULUSOFROTATIONALSUBGRADEREACTIONUNIT": (1, 0),
    "MODULUSOFSUBGRADEREACTIONUNIT": (1, -3),
}
UNITS_WITH_FORCE = frozenset(kind for kind, (force_exponent, _) in DIMENSIONS.items() if force_exponent)


def size_of_unit(kind: str, declared: Mapping[str, float]) -> float:
    """Return the size in SI of a kind of unit, such as "TORQUEUNIT", given the sizes of those that a file declares.

    One that is not declared follows from those of force and length. Without a unit of force, all that holds a force
    is in newtons and metres.
    """
    if kind in declared or kind not in DIMENSIONS:
        return declared.get(kind, 1.0)
    if kind in UNITS_WITH_FORCE and "FORCEUNIT" not in declared:
        return 1.0
    force_exponent, length_exponent = DIMENSIONS[kind]
    return declared.get("FORCEUNIT", 1.0) ** force_exponent * declared.get("LENGTHUNIT", 1.0) ** length_exponent
