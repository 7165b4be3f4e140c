"""Reads the units that an IFC file declares, and uses pint to check their dimensions and convert them to SI."""

import math
from typing import Any

from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Notes
from ifc2tall.common.units import registry
from ifc2tall.read.ifc.parse.entities import (
    MALFORMED_DATA_ERRORS,
    Entity,
    descend,
    entities_in,
    entity_label,
    instances,
    unwrap,
)

_POWERS_OF_METRE = {"SQUARE_METRE": 2, "CUBIC_METRE": 3}
_SI_UNITS = {  # the unit types whose dimension is checked
    "LENGTHUNIT": "m",
    "PLANEANGLEUNIT": "rad",
    "MASSUNIT": "kg",
    "FORCEUNIT": "N",
    "PRESSUREUNIT": "Pa",
    "TORQUEUNIT": "N*m",
    "LINEARFORCEUNIT": "N/m",
    "PLANARFORCEUNIT": "Pa",
    "LINEARSTIFFNESSUNIT": "N/m",
    "ROTATIONALSTIFFNESSUNIT": "N*m",
    "MODULUSOFELASTICITYUNIT": "Pa",
    "MASSDENSITYUNIT": "kg/m**3",
}


def declared_units(file: Any, name: str, notes: Notes, project: Entity | None = None) -> dict[str, float]:
    """Return the size in SI of each unit of a project, by unit type: {"LENGTHUNIT": 0.001} for millimetres.

    By default it is the first project, and a warning names any other that has a different unit of length. The first
    unit of each type counts. A unit of the wrong dimension gives a warning.

    Raises:
        InputError: If the length unit is not a length.
    """
    sizes: dict[str, float] = {}
    for unit in _project_units(file, project):
        unit_type = unit.UnitType
        if unit_type in sizes or unit_type == "USERDEFINED":
            continue
        quantity = _valid_quantity(unit, name)
        if unit_type in _SI_UNITS and (quantity is None or not quantity.is_compatible_with(_SI_UNITS[unit_type])):
            if unit_type == "LENGTHUNIT":
                raise InputError(
                    f"{name}: the length unit, {entity_label(unit)}, is not a length. Export the model again."
                )
            notes.warn(
                "unit-dimension",
                f"The file's {unit_type}, {entity_label(unit)}, is not a unit of that kind. "
                "Check the values given in it.",
            )
        if quantity is not None:
            sizes[unit_type] = _size_in_si(quantity)
    if project is None:
        _warn_of_other_projects(file, name, sizes.get("LENGTHUNIT"), notes)
    return sizes


def _warn_of_other_projects(file: Any, name: str, metres: float | None, notes: Notes) -> None:
    """Warn if a further project of the file has another unit of length than this one (m)."""
    for project in instances(file, "IfcProject")[1:]:
        if declared_units(file, name, Notes(), project).get("LENGTHUNIT", metres) != metres:
            message = (
                f"The file holds several projects, and {entity_label(project)} has another unit of length than the "
                "first. Each solid is read in the units of its own project, but an analysis model in those of the "
                "first. Check that the parts fit together."
            )
            notes.warn("several-projects", message)
            return


def unit_size(unit: Entity, name: str) -> float | None:
    """Return the size in SI of the unit of a single value, or None if it is malformed. `name` is the file's."""
    quantity = _valid_quantity(unit, name)
    return None if quantity is None else _size_in_si(quantity)


def _size_in_si(quantity: Any) -> float:
    """Return the magnitude of a pint quantity in SI, rounded to 15 digits to remove round-off."""
    magnitude = quantity.to_root_units().magnitude
    mass_exponent = quantity.dimensionality["[mass]"]
    size = magnitude / 1000**mass_exponent  # pint's root unit of mass is the gram
    return float(f"{size:.15g}")


def _project_units(file: Any, project: Entity | None) -> list[Entity]:
    """Return the named and derived units of a project. By default they are those of the first that has any."""
    assignments: list[Entity] = []
    for candidate in instances(file, "IfcProject") if project is None else [project]:
        assignments += entities_in(candidate.UnitsInContext)
    if project is None and not assignments:
        assignments = instances(file, "IfcUnitAssignment")
    if not assignments or not assignments[0].is_a("IfcUnitAssignment"):
        return []
    units = entities_in(assignments[0].Units)
    return [unit for unit in units if unit.is_a("IfcNamedUnit") or unit.is_a("IfcDerivedUnit")]


def _valid_quantity(unit: Entity, name: str) -> Any:
    """Return a unit as a pint quantity, or None if it is malformed or its size is not positive and finite."""
    from pint import PintError  # imported late, so that a file can be parsed while pint loads

    try:
        quantity = _quantity(unit, name, ())
    except (*MALFORMED_DATA_ERRORS, PintError):
        return None
    return quantity if 0 < quantity.magnitude < math.inf else None


def _quantity(unit: Entity, name: str, trail: tuple[int, ...]) -> Any:
    """Return an SI, derived or conversion-based unit as a pint quantity."""
    trail = descend(trail, unit, name)
    if unit.is_a("IfcSIUnit"):
        return _si_quantity(unit.Prefix or "", unit.Name)
    if unit.is_a("IfcDerivedUnit"):
        return math.prod(_quantity(part.Unit, name, trail) ** part.Exponent for part in unit.Elements)
    conversion = unit.ConversionFactor
    factor = float(unwrap(conversion.ValueComponent))
    return factor * _quantity(conversion.UnitComponent, name, trail)


def _si_quantity(prefix: str, unit_name: str) -> Any:
    """Return an IfcSIUnit, such as "MILLI" and "METRE", as a pint quantity."""
    power = _POWERS_OF_METRE.get(unit_name, 1)
    # A prefix belongs to the metre, before the power. But no building is measured in µm² or nm³: these mean mm², mm³.
    if (prefix, power) in (("MICRO", 2), ("NANO", 3)):
        prefix = "MILLI"
    if power > 1:
        base = "metre"
    elif unit_name == "DEGREE_CELSIUS":
        base = "kelvin"
    else:
        base = unit_name.lower()
    return registry().Quantity(1.0, prefix.lower() + base) ** power
