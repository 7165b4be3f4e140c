"""The units that an IFC file declares, checked and sized by pint."""

import math
from typing import Any

from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Notes
from ifc2tall.common.units import registry
from ifc2tall.read.ifc.parse.entities import MALFORMED, Entity, descend, instances, members, place, unwrapped

_POWERS = {"SQUARE_METRE": 2, "CUBIC_METRE": 3}
_CHECKED = {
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


def declared_units(file: Any, name: str, notes: Notes) -> dict[str, float]:
    """The size in SI of each unit of the project, by unit type."""
    sizes: dict[str, float] = {}
    for unit in _assigned(file):
        kind = unit.UnitType
        if kind in sizes or kind == "USERDEFINED":
            continue
        quantity = _measured(unit, name)
        fits = quantity is not None and (kind not in _CHECKED or quantity.is_compatible_with(_CHECKED[kind]))
        if not fits and kind == "LENGTHUNIT":
            raise InputError(f"{name}: the length unit, {place(unit)}, is not a length. Export the model again.")
        if not fits and kind in _CHECKED:
            message = f"The file's {kind}, {place(unit)}, is not a unit of that kind. Check the values given in it."
            notes.warn("unit-dimension", message)
        if quantity is not None:
            sizes[kind] = _in_si(quantity)
    return sizes


def unit_size(unit: Entity, name: str) -> float | None:
    """The size in SI of a unit that a single value carries, if it has one."""
    quantity = _measured(unit, name)
    return None if quantity is None else _in_si(quantity)


def _in_si(quantity: Any) -> float:
    """pint's root unit of mass is the gram."""
    return float(f"{quantity.to_root_units().magnitude / 1000 ** quantity.dimensionality['[mass]']:.15g}")


def _assigned(file: Any) -> list[Entity]:
    of_projects = [found for project in instances(file, "IfcProject") for found in members(project.UnitsInContext)]
    assignments = of_projects or instances(file, "IfcUnitAssignment")
    units = [unit for found in assignments[:1] if found.is_a("IfcUnitAssignment") for unit in members(found.Units)]
    return [unit for unit in units if unit.is_a("IfcNamedUnit") or unit.is_a("IfcDerivedUnit")]


def _measured(unit: Entity, name: str) -> Any:
    from pint import PintError  # late, so that a file is being parsed while pint loads

    try:
        quantity = _quantity(unit, name, ())
    except (*MALFORMED, PintError):
        return None
    return quantity if 0 < quantity.magnitude < math.inf else None


def _quantity(unit: Entity, name: str, trail: tuple[int, ...]) -> Any:
    trail = descend(trail, unit, name)
    if unit.is_a("IfcSIUnit"):
        return _si_quantity(unit.Prefix or "", unit.Name)
    if unit.is_a("IfcDerivedUnit"):
        return math.prod(_quantity(part.Unit, name, trail) ** part.Exponent for part in unit.Elements)
    factor = unit.ConversionFactor
    return float(unwrapped(factor.ValueComponent)) * _quantity(factor.UnitComponent, name, trail)


def _si_quantity(prefix: str, word: str) -> Any:
    power = _POWERS.get(word, 1)
    # A prefix belongs to the metre, before the power. But no building is measured in µm² or nm³: these mean mm², mm³.
    if (prefix, power) in (("MICRO", 2), ("NANO", 3)):
        prefix = "MILLI"
    base = "metre" if power > 1 else "kelvin" if word == "DEGREE_CELSIUS" else word.lower()
    return registry().Quantity(1.0, prefix.lower() + base) ** power
