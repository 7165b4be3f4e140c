"""Materials in all the forms that IFC has for them, with their stored mechanical properties in SI."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from ifc2tall.common.notes import Notes
from ifc2tall.common.units import GRAVITY
from ifc2tall.model.source.ifc_file import IfcSource
from ifc2tall.model.source.physical import Body, Layer, StoredMaterial
from ifc2tall.read.ifc.geometry.measures import thickness_of
from ifc2tall.read.ifc.parse.entities import Entity, attributes, descend, instances, members, text_of, unwrapped
from ifc2tall.read.ifc.parse.units import unit_size

# Whole names only: "Elastic Modulus strong axis" is a section's modulus. The first name that a material has counts.
_NAMES = {
    "modulus": ("youngmodulus", "youngsmodulus", "modulusofelasticity", "youngmodulusx", "youngsmodulusx"),
    "poisson": ("poissonratio", "poissonsratio", "poissonratiox", "poissonsratiox"),
    "density": ("massdensity", "density"),
    "strength": ("compressivestrength", "concretecompression", "yieldstress", "minimumyieldstress"),
    "expansion": ("thermalexpansioncoefficient",),
}
_USUAL = {"modulus": (5e8, 2.5e11), "strength": (1e6, 2.5e9), "density": (5.0, 12e3)}
_HOLDERS = {  # the attribute that leads on towards the materials
    "IfcMaterialLayerSetUsage": "ForLayerSet",
    "IfcMaterialLayerSet": "MaterialLayers",
    "IfcMaterialProfileSetUsage": "ForProfileSet",
    "IfcMaterialProfileSetUsageTapering": "ForProfileSet",
    "IfcMaterialProfileSet": "MaterialProfiles",
    "IfcMaterialProfile": "Material",
    "IfcMaterialProfileWithOffsets": "Material",
    "IfcMaterialConstituentSet": "MaterialConstituents",
    "IfcMaterialList": "Materials",
}


class StoredMaterials:
    def __init__(self, source: IfcSource, notes: Notes) -> None:
        self.source = source
        self.notes = notes
        self._layers: dict[int, tuple[Layer, ...]] = {}
        self._values: dict[int, dict[str, tuple[Any, Entity | None]]] = defaultdict(dict)
        for properties in instances(source.file, "IfcMaterialProperties"):
            for material in members(properties.Material):
                for name, value, unit in _stated(properties):
                    if value:  # programs write zero for what they do not know
                        self._values[material.id()].setdefault(re.sub("[^a-z]", "", name.lower()), (value, unit))

    def layers(self, definition: Entity | None, trail: tuple[int, ...] = ()) -> tuple[Layer, ...]:
        """Of anything that IfcRelAssociatesMaterial may point to."""
        if definition is None:
            return ()
        if definition.id() not in self._layers:
            self._layers[definition.id()] = self._read(definition, descend(trail, definition, self.source.name))
        return self._layers[definition.id()]

    def layers_of(self, element: Entity, definition: Entity | None, bodies: tuple[Body, ...]) -> tuple[Layer, ...]:
        """Of a wall or slab. Constituents are its layers if their widths or fractions are given."""
        if definition is None or definition.is_a() != "IfcMaterialConstituentSet" or len(self.layers(definition)) < 2:
            return self.layers(definition)
        parts = [one for one in members(definition.MaterialConstituents) if self.layers(one)]
        widths, metres = _layer_widths(element), self.source.units.get("LENGTHUNIT", 1.0)
        fractions = [_number(one.Fraction) or 0.0 for one in parts]
        if all(one.Name in widths for one in parts):
            sizes = [widths[one.Name] * metres for one in parts]
        elif bodies and all(fractions):
            sizes = [fraction / sum(fractions) * thickness_of(bodies) for fraction in fractions]
        else:
            return self.layers(definition)
        return tuple(Layer(self.layers(one)[0].material, size) for one, size in zip(parts, sizes, strict=True))

    def _read(self, definition: Entity, trail: tuple[int, ...]) -> tuple[Layer, ...]:
        kind, given = definition.is_a(), attributes(definition)
        if kind == "IfcMaterial":
            return (Layer(self._material(definition)),)
        inner = members(given.get(_HOLDERS.get(kind, "Material")))
        found = tuple(layer for one in inner for layer in self.layers(one, trail))
        if "LayerThickness" in given:
            thickness = _number(given["LayerThickness"])
            unnamed = StoredMaterial("Air" if given["IsVentilated"] is True else text_of(given.get("Name")))
            size = thickness * self.source.units.get("LENGTHUNIT", 1.0) if thickness is not None else None
            return (Layer(found[0].material if found else unnamed, size),)
        return found if "LayerSet" in kind else tuple(dict.fromkeys(found))

    def _material(self, material: Entity) -> StoredMaterial:
        name, values = text_of(material.Name), self._values[material.id()]
        category = text_of(attributes(material).get("Category")) or text_of(values.get("category", ("",))[0])
        modulus, poisson, density, strength, expansion = (self._property(name, values, key) for key in _NAMES)
        return StoredMaterial(name, category, modulus, poisson, density and density * GRAVITY, strength, expansion)

    def _property(self, material: str, values: dict[str, tuple[Any, Entity | None]], key: str) -> float | None:
        value, unit = next((values[name] for name in _NAMES[key] if _number(values.get(name, (0,))[0])), (None, None))
        if value is None or key in ("poisson", "expansion"):
            return _number(value)
        size = None if unit is None else unit_size(unit, self.source.name)
        declared, implied = self._units(key)
        if size := size or declared:
            return float(value * size)
        # With no unit declared, values are in SI. Some programs mean the units of force and length instead.
        least, most = _USUAL[key]
        if implied and not least <= value <= most and least <= value * implied <= most:
            self.notes.assume(
                f'The file gives no unit for the {key} of "{material}": {value:g} is read in the file\'s units of '
                f"{'mass' if key == 'density' else 'force'} and length."
            )
            return float(value * implied)
        return float(value)

    def _units(self, key: str) -> tuple[float | None, float | None]:
        """The declared unit of a property, and the one that other declared units imply."""
        units = self.source.units
        length = units.get("LENGTHUNIT", 1.0)
        if key == "density":
            return units.get("MASSDENSITYUNIT"), units.get("MASSUNIT", 0.0) / length**3
        own = units.get("MODULUSOFELASTICITYUNIT") if key == "modulus" else None
        return own or units.get("PRESSUREUNIT"), units.get("FORCEUNIT", 0.0) / length**2


def _stated(properties: Entity) -> Iterator[tuple[str, Any, Entity | None]]:
    """Name, value and unit. IFC4 lists properties; IFC2X3 has attributes, or an extended list."""
    given = attributes(properties)
    for single in members(given.get("Properties") or given.get("ExtendedProperties")):
        if single.is_a("IfcPropertySingleValue"):
            yield text_of(single.Name), unwrapped(single.NominalValue), single.Unit
    yield from ((name, value, None) for name, value in given.items() if _number(value))


def _layer_widths(element: Entity) -> dict[str, float]:
    """IFC4's reference view gives each layer as a complex quantity, named as its constituent."""
    definitions = [one for relation in element.IsDefinedBy for one in members(relation.RelatingPropertyDefinition)]
    return {
        layer.Name: width
        for definition in definitions
        if definition.is_a("IfcElementQuantity")
        for layer in members(definition.Quantities)
        if layer.is_a("IfcPhysicalComplexQuantity")
        for quantity in members(layer.HasQuantities)
        if quantity.is_a("IfcQuantityLength") and (width := _number(quantity.LengthValue)) is not None
    }


def _number(value: Any) -> float | None:
    is_number = isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)
    return float(value) if is_number else None
