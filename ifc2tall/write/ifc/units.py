"""Convert SI values to an IFC file's own units, and declare those that it lacks without changing what its values mean.

A unit is known by its IFC unit type, such as "FORCEUNIT".
"""

import math
from collections.abc import Collection, Mapping

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.source.analytical_units import UNITS_WITH_FORCE, size_of_unit
from ifc2tall.write.ifc.host import HostFile, reference
from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.step import aggregate, real
from ifc2tall.write.rounding import round_array, round_or_none

_ROWS_PER_BATCH = 2048  # a table is rounded in batches, to need little fresh memory

# The Prefix and Name of each IfcSIUnit.
_NAMED_UNITS = {
    "LENGTHUNIT": "$,.METRE.",
    "AREAUNIT": "$,.SQUARE_METRE.",
    "PLANEANGLEUNIT": "$,.RADIAN.",
    "FORCEUNIT": "$,.NEWTON.",
    "PRESSUREUNIT": "$,.PASCAL.",
    "MASSUNIT": ".KILO.,.GRAM.",
    "TIMEUNIT": "$,.SECOND.",
}
# Derived units, as powers of named ones. Programs that leave these out mean them to follow from the declared units.
_IMPLIED_UNITS = {
    "TORQUEUNIT": {"FORCEUNIT": 1, "LENGTHUNIT": 1},
    "WARPINGMOMENTUNIT": {"FORCEUNIT": 1, "LENGTHUNIT": 2},
    "LINEARFORCEUNIT": {"FORCEUNIT": 1, "LENGTHUNIT": -1},
    "LINEARSTIFFNESSUNIT": {"FORCEUNIT": 1, "LENGTHUNIT": -1},
    "ROTATIONALSTIFFNESSUNIT": {"FORCEUNIT": 1, "LENGTHUNIT": 1, "PLANEANGLEUNIT": -1},  # per radian
    "MODULUSOFELASTICITYUNIT": {"PRESSUREUNIT": 1, "LENGTHUNIT": 0},  # IFC forbids a lone factor of power one
}
# Derived units that are in SI when they are left out.
_SI_DERIVED_UNITS = {
    "MASSDENSITYUNIT": {"MASSUNIT": 1, "LENGTHUNIT": -3},
    "MOMENTOFINERTIAUNIT": {"LENGTHUNIT": 4},
    "WARPINGCONSTANTUNIT": {"LENGTHUNIT": 6},
}


class FileUnits:
    """The units in which values are written to one file. `units["FORCEUNIT"]` is the size of that unit in SI."""

    def __init__(self, declared: Mapping[str, float], undeclared: Collection[str] = ()) -> None:
        """`declared` gives the size in SI of each unit that the file has. It must not get the `undeclared`."""
        self.undeclared = undeclared
        sizes = dict.fromkeys((*_NAMED_UNITS, *_SI_DERIVED_UNITS, "THERMODYNAMICTEMPERATUREUNIT"), 1.0)
        sizes.update({unit_type: size_of_unit(unit_type, declared) for unit_type in undeclared})
        sizes.update(declared)
        for unit_type, powers in _IMPLIED_UNITS.items():
            implied_size = math.prod(sizes[base] ** power for base, power in powers.items() if base != "PLANEANGLEUNIT")
            sizes.setdefault(unit_type, implied_size)
        # A later run reads the units that this one declares, and must not find them a last bit larger.
        self._sizes = {unit_type: float(f"{size:.13e}") for unit_type, size in sizes.items()}
        self._reals: dict[tuple[float, str], str] = {}  # a lone value is slow to round, and most come again

    def __getitem__(self, unit_type: str) -> float:
        return self._sizes[unit_type]

    def real(self, value: float, unit_type: str) -> str:
        """Return an SI value as a STEP real in the file's unit, or unset if it is infinite."""
        key = value, unit_type
        if key not in self._reals:
            self._reals[key] = real(round_or_none(value / self[unit_type]))
        return self._reals[key]

    def measure(self, value: float, unit_type: str) -> str | None:
        """Return an SI value as a property's typed value, such as "IFCFORCEMEASURE(1.5)", or None if it is infinite."""
        text = self.real(value, unit_type)
        if text == "$":
            return None
        return f"IFC{unit_type.removesuffix('UNIT')}MEASURE({text})"

    def table(self, values: Floats, *unit_types: str) -> Floats:
        """Convert and round an array of SI values, with one unit for all or one for each column."""
        table = np.array(values, dtype=float, order="C")
        sizes = np.array([self[unit_type] for unit_type in unit_types])
        for start in range(0, len(table), _ROWS_PER_BATCH):
            rows = slice(start, start + _ROWS_PER_BATCH)
            table[rows] = round_array(table[rows] / sizes)
        return table

    def forces(self, table: Floats) -> Floats:
        """Convert and round rows of three forces and three moments."""
        unit_types = ["FORCEUNIT"] * 3 + ["TORQUEUNIT"] * 3
        return self.table(table, *unit_types)

    def displacements(self, table: Floats) -> Floats:
        """Convert and round rows of three displacements and three rotations."""
        unit_types = ["LENGTHUNIT"] * 3 + ["PLANEANGLEUNIT"] * 3
        return self.table(table, *unit_types)


def add_missing_units(host: HostFile, units: FileUnits, records: Records) -> list[str]:
    """Add the units that the results use and the file does not declare, and return their references."""
    declared = {}
    if host.unit_assignment is not None:
        for unit in reversed(host.unit_assignment.Units or ()):  # so that the first of a type holds
            declared[getattr(unit, "UnitType", "")] = reference(unit)
    bases = {unit_type: unit for unit_type, unit in declared.items() if unit_type != "PLANEANGLEUNIT"}

    added = []
    for unit_type in (*_NAMED_UNITS, *_IMPLIED_UNITS, *_SI_DERIVED_UNITS):
        if unit_type in declared or unit_type in units.undeclared:
            continue
        if unit_type in _NAMED_UNITS:
            added.append(_add_si_unit(records, unit_type))
        elif unit_type in _IMPLIED_UNITS:
            added.append(_add_derived_unit(records, unit_type, _IMPLIED_UNITS[unit_type], bases))
        else:
            added.append(_add_derived_unit(records, unit_type, _SI_DERIVED_UNITS[unit_type], bases={}))
    return added


def _add_si_unit(records: Records, unit_type: str) -> str:
    """Return the reference of a named SI unit, which is added the first time."""
    return records.add_shared("IFCSIUNIT", f"*,.{unit_type}.,{_NAMED_UNITS[unit_type]}")


def _add_derived_unit(records: Records, unit_type: str, powers: Mapping[str, int], bases: Mapping[str, str]) -> str:
    """Add a product of powers of named units. Those are the references in `bases`, or else the SI units."""
    elements = []
    for base, power in powers.items():
        base_unit = bases.get(base) or _add_si_unit(records, base)
        elements.append(records.add_shared("IFCDERIVEDUNITELEMENT", f"{base_unit},{power}"))
    no_names = "$,$" if records.schema == "IFC4X3" else "$"
    return records.add("IFCDERIVEDUNIT", f"{aggregate(elements)},.{unit_type}.,{no_names}")


def ambiguous_units(host: HostFile, declared: Mapping[str, float]) -> set[str]:
    """Return the units that the file does not declare, although it has values in them that a reader must interpret.

    To declare one could change what those values mean, or hide that their meaning is a guess. The results are written
    in the sizes that the reader takes for them.
    """
    length = declared.get("LENGTHUNIT", 1.0)
    ambiguous = {"LENGTHUNIT"}
    if host.entities("IfcTrimmedCurve") or host.entities("IfcRevolvedAreaSolid") or host.has_profile_angles():
        ambiguous.add("PLANEANGLEUNIT")
    if "FORCEUNIT" not in declared and (host.entities("IfcStructuralLoad") or host.entities("IfcBoundaryCondition")):
        ambiguous |= UNITS_WITH_FORCE
    if length != 1.0 and host.entities("IfcProfileProperties"):
        ambiguous |= {"AREAUNIT", "MOMENTOFINERTIAUNIT", "WARPINGCONSTANTUNIT"}
    if host.entities("IfcMaterialProperties"):
        if "PRESSUREUNIT" not in declared and declared.get("FORCEUNIT", length**2) != length**2:
            ambiguous |= {"PRESSUREUNIT", "MODULUSOFELASTICITYUNIT"}
        if declared.get("MASSUNIT", length**3) != length**3:
            ambiguous.add("MASSDENSITYUNIT")
    return ambiguous - declared.keys()
