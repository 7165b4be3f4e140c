"""Gives values in the file's own units, and declares those that it lacks without changing what its values mean."""

import math
from collections.abc import Container, Mapping

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.write.ifc.host import Host, reference
from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.step import listed, real
from ifc2tall.write.rounding import round_array, round_or_none

_PIECE = 2048  # rows
_NAMED = {
    "LENGTHUNIT": "$,.METRE.",
    "AREAUNIT": "$,.SQUARE_METRE.",
    "PLANEANGLEUNIT": "$,.RADIAN.",
    "FORCEUNIT": "$,.NEWTON.",
    "PRESSUREUNIT": "$,.PASCAL.",
    "MASSUNIT": ".KILO.,.GRAM.",
    "TIMEUNIT": "$,.SECOND.",
}
# Programs that leave these out mean them to follow from the units that they do declare.
_IMPLIED = {
    "TORQUEUNIT": {"FORCEUNIT": 1, "LENGTHUNIT": 1},
    "WARPINGMOMENTUNIT": {"FORCEUNIT": 1, "LENGTHUNIT": 2},
    "LINEARFORCEUNIT": {"FORCEUNIT": 1, "LENGTHUNIT": -1},
    "LINEARSTIFFNESSUNIT": {"FORCEUNIT": 1, "LENGTHUNIT": -1},
    "ROTATIONALSTIFFNESSUNIT": {"FORCEUNIT": 1, "LENGTHUNIT": 1, "PLANEANGLEUNIT": -1},
    "MODULUSOFELASTICITYUNIT": {"PRESSUREUNIT": 1, "LENGTHUNIT": 0},  # IFC forbids a lone factor of power one
}
# Left out, these are in SI.
_DERIVED = {
    "MASSDENSITYUNIT": {"MASSUNIT": 1, "LENGTHUNIT": -3},
    "MOMENTOFINERTIAUNIT": {"LENGTHUNIT": 4},
    "WARPINGCONSTANTUNIT": {"LENGTHUNIT": 6},
}


class FileUnits:
    """The size in SI of each unit that we write in."""

    def __init__(self, declared: Mapping[str, float]) -> None:
        self._sizes = dict.fromkeys((*_NAMED, *_DERIVED, "THERMODYNAMICTEMPERATUREUNIT"), 1.0) | dict(declared)
        for unit_type, powers in _IMPLIED.items():
            self._sizes.setdefault(unit_type, math.prod(self[base] ** power for base, power in powers.items()))
        # A later run reads the units that we declare, and must not find them a last bit larger.
        self._sizes = {unit_type: float(f"{size:.13e}") for unit_type, size in self._sizes.items()}
        self._plain: dict[tuple[float, str], str] = {}

    def __getitem__(self, unit_type: str) -> float:
        return self._sizes[unit_type]

    def plain(self, value: float, unit_type: str) -> str:
        """A lone value is slow to round, and most come again."""
        key = value, unit_type
        return self._plain.get(key) or self._plain.setdefault(key, real(round_or_none(value / self[unit_type])))

    def typed(self, value: float, unit_type: str) -> str | None:
        """A property's value, or None if it is infinite."""
        plain = self.plain(value, unit_type)
        return None if plain == "$" else f"IFC{unit_type.removesuffix('UNIT')}MEASURE({plain})"

    def table(self, values: Floats, *unit_types: str) -> Floats:
        """Rounded, in one unit or in one for each column. It is done in pieces, to need little fresh memory."""
        table, sizes = np.array(values, dtype=float, order="C"), np.array([self[unit_type] for unit_type in unit_types])
        for start in range(0, len(table), _PIECE):
            table[start : start + _PIECE] = round_array(table[start : start + _PIECE] / sizes)
        return table

    def forces(self, table: Floats) -> Floats:
        """Rows of three forces and three moments."""
        return self.table(table, *["FORCEUNIT"] * 3, *["TORQUEUNIT"] * 3)

    def displacements(self, table: Floats) -> Floats:
        """Rows of three displacements and three rotations."""
        return self.table(table, *["LENGTHUNIT"] * 3, *["PLANEANGLEUNIT"] * 3)


def missing_units(host: Host, units: FileUnits, records: Records) -> list[str]:
    """Write the units that we use and the file does not declare."""
    assigned = (host.unit_assignment.Units or ()) if host.unit_assignment is not None else ()
    declared = {getattr(unit, "UnitType", ""): reference(unit) for unit in reversed(assigned)}

    def in_si(unit_type: str) -> str:
        return records.shared("IFCSIUNIT", f"*,.{unit_type}.,{_NAMED[unit_type]}")

    def new(unit_type: str) -> str:
        if unit_type in _NAMED:
            return in_si(unit_type)
        bases = declared if unit_type in _IMPLIED else {}
        elements = listed(
            records.shared("IFCDERIVEDUNITELEMENT", f"{bases.get(base) or in_si(base)},{power}")
            for base, power in (_IMPLIED | _DERIVED)[unit_type].items()
        )
        unnamed = "$,$" if records.schema == "IFC4X3" else "$"
        return records.add("IFCDERIVEDUNIT", f"{elements},.{unit_type}.,{unnamed}")

    settled = declared.keys() | _open_questions(host, units, declared)
    return [new(unit_type) for unit_type in (*_NAMED, *_IMPLIED, *_DERIVED) if unit_type not in settled]


def _open_questions(host: Host, units: FileUnits, declared: Container[str]) -> set[str]:
    """The units that a reader of this file has to guess from its values. To declare one would be to answer for it.

    Our own values in them are in SI, which is every reader's first guess.
    """
    questions = {"LENGTHUNIT"}
    if host.entities("IfcTrimmedCurve"):
        questions.add("PLANEANGLEUNIT")
    if host.entities("IfcMaterialProperties"):
        length = units["LENGTHUNIT"]
        if "FORCEUNIT" in declared and "PRESSUREUNIT" not in declared and units["FORCEUNIT"] != length**2:
            questions |= {"PRESSUREUNIT", "MODULUSOFELASTICITYUNIT"}
        if "MASSUNIT" in declared and units["MASSUNIT"] != length**3:
            questions.add("MASSDENSITYUNIT")
    return questions
