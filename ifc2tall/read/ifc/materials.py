"""Reads IFC material definitions as lists of layers, with the mechanical properties that the file stores, in SI.

A definition may be a single material, a list, or a set of layers, profiles or constituents.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, TypeAlias

from ifc2tall.common.notes import Notes
from ifc2tall.common.units import GRAVITY
from ifc2tall.model.source.ifc_file import IfcSource
from ifc2tall.model.source.physical import Body, Layer, StoredMaterial
from ifc2tall.read.ifc.geometry.measures import thickness_of
from ifc2tall.read.ifc.parse.entities import Entity, attributes, descend, entities_in, instances, text_of, unwrap
from ifc2tall.read.ifc.parse.units import unit_size
from ifc2tall.read.ifc.property_sets import GRADE_NAMES, letters_of

# A material's properties, by name in lower-case letters only: the value, and its own unit if it has one.
_PropertyValues: TypeAlias = dict[str, tuple[Any, Entity | None]]

# Only whole names match: "Elastic Modulus strong axis" is a section modulus. The first name that a material has counts.
_PROPERTY_NAMES = {
    "modulus": ("youngmodulus", "youngsmodulus", "modulusofelasticity", "youngmodulusx", "youngsmodulusx"),
    "poisson": ("poissonratio", "poissonsratio", "poissonratiox", "poissonsratiox"),
    "density": ("massdensity", "density"),
    "strength": ("compressivestrength", "concretecompression", "yieldstress", "minimumyieldstress"),
    "expansion": ("thermalexpansioncoefficient",),
}
# The ranges of building materials, in Pa and kg/m³. They decide in which unit a value without one is meant.
_PLAUSIBLE_RANGES = {"modulus": (5e8, 2.5e11), "strength": (1e6, 2.5e9), "density": (5.0, 12e3)}
_CHILD_ATTRIBUTES = {  # the attribute that leads on towards the materials; for other classes it is "Material"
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


class StoredMaterialReader:
    """Reads the material definitions of one file, each once."""

    def __init__(self, source: IfcSource, notes: Notes) -> None:
        self.source = source
        self.notes = notes
        self._metres_per_unit = source.units.get("LENGTHUNIT", 1.0)
        self._layers_by_definition: dict[int, tuple[Layer, ...]] = {}
        self._values_by_material: dict[int, _PropertyValues] = defaultdict(dict)
        for properties in instances(source.file, "IfcMaterialProperties"):
            for material in entities_in(properties.Material):
                values = self._values_by_material[material.id()]
                for name, value, unit in _stated_properties(properties):
                    if value:  # programs write zero for what they do not know
                        values.setdefault(letters_of(name), (value, unit))

    def layers(self, definition: Entity | None, trail: tuple[int, ...] = ()) -> tuple[Layer, ...]:
        """Return the layers of anything that IfcRelAssociatesMaterial may point to.

        Only those of a layer set have thicknesses. `trail` guards the recursion against cycles.
        """
        if definition is None:
            return ()
        definition_id = definition.id()
        if definition_id not in self._layers_by_definition:
            trail = descend(trail, definition, self.source.name)
            self._layers_by_definition[definition_id] = self._read_layers(definition, trail)
        return self._layers_by_definition[definition_id]

    def layers_by_width(self, element: Entity, definition: Entity | None) -> tuple[Layer, ...]:
        """Return the constituents of a wall or slab as layers if its quantities give all their widths, or else none."""
        constituents = self._constituents(definition)
        widths = _layer_widths(element) if constituents else {}
        if not all(part.Name in widths for part in constituents):
            return ()
        return tuple(
            replace(self.layers(part)[0], thickness=widths[part.Name] * self._metres_per_unit) for part in constituents
        )

    def layers_by_fraction(self, definition: Entity | None, bodies: tuple[Body, ...]) -> tuple[Layer, ...]:
        """Return the constituents of a wall or slab as layers if all have fractions, or else none."""
        constituents = self._constituents(definition)
        fractions = [_finite_number(part.Fraction) or 0.0 for part in constituents]
        if not bodies or not fractions or not all(fractions):
            return ()
        thickness_per_fraction = thickness_of(bodies) / sum(fractions)
        return tuple(
            replace(self.layers(part)[0], thickness=round(fraction * thickness_per_fraction, 9))
            for part, fraction in zip(constituents, fractions, strict=True)
        )

    def _constituents(self, definition: Entity | None) -> list[Entity]:
        """Return the constituents that have a material, if the definition is a set of them."""
        if definition is None or definition.is_a() != "IfcMaterialConstituentSet":
            return []
        return [part for part in entities_in(definition.MaterialConstituents) if self.layers(part)]

    def _read_layers(self, definition: Entity, trail: tuple[int, ...]) -> tuple[Layer, ...]:
        """Read a definition's layers from its children. Only a layer set keeps repeated ones."""
        ifc_class = definition.is_a()
        if ifc_class == "IfcMaterial":
            return (Layer(self._read_material(definition)),)
        values = attributes(definition)
        child_attribute = _CHILD_ATTRIBUTES.get(ifc_class, "Material")
        layers: list[Layer] = []
        for child in entities_in(values.get(child_attribute)):
            layers += self.layers(child, trail)

        if "LayerThickness" in values:  # an IfcMaterialLayer, whose material may be unset
            thickness = _finite_number(values["LayerThickness"])
            if thickness is not None:
                thickness *= self._metres_per_unit
            name = "Air" if values["IsVentilated"] is True else text_of(values.get("Name"))
            material = layers[0].material if layers else StoredMaterial(name)
            function = f"{text_of(values.get('Category'))} {name}".strip()
            return (Layer(material, thickness, function),)
        if ifc_class == "IfcMaterialConstituent":
            return tuple(replace(layer, function=text_of(values["Category"])) for layer in layers)
        if "LayerSet" in ifc_class:
            return tuple(layers)
        return tuple({layer.material: layer for layer in layers}.values())

    def _read_material(self, material: Entity) -> StoredMaterial:
        """Read an IfcMaterial with its properties."""
        name = text_of(material.Name)
        values = self._values_by_material[material.id()]
        category = text_of(attributes(material).get("Category"))
        if not category and "category" in values:
            category = text_of(values["category"][0])
        properties = {key: self._property_in_si(name, values, key) for key in _PROPERTY_NAMES}
        density = properties["density"]
        grades = [text_of(values[key][0]) for key in GRADE_NAMES if key in values]
        return StoredMaterial(
            name=name,
            category=category,
            modulus=properties["modulus"],
            poisson=properties["poisson"],
            unit_weight=None if density is None else density * GRAVITY,
            strength=properties["strength"],
            expansion=properties["expansion"],
            grade=next(filter(None, grades), ""),
        )

    def _property_in_si(self, material_name: str, values: _PropertyValues, key: str) -> float | None:
        """Return one property of a material in SI, or None if the file does not give it."""
        for name in _PROPERTY_NAMES[key]:
            value, unit = values.get(name, (None, None))
            if _finite_number(value):
                break
        else:
            return None
        if key in ("poisson", "expansion"):
            return float(value)

        own_unit = None if unit is None else unit_size(unit, self.source.name)
        declared_unit, implied_unit = self._project_units(key)
        if scale := own_unit or declared_unit:
            return float(value * scale)
        # With no unit declared, values are in SI. Some programs mean the units of force and length instead.
        low, high = _PLAUSIBLE_RANGES[key]
        is_plausible_in_si = low <= value <= high
        if implied_unit and not is_plausible_in_si and low <= value * implied_unit <= high:
            self.notes.assume(
                f'The file gives no unit for the {key} of "{material_name}": {value:g} is read in the file\'s units of '
                f"{'mass' if key == 'density' else 'force'} and length."
            )
            return float(value * implied_unit)
        return float(value)

    def _project_units(self, key: str) -> tuple[float | None, float]:
        """Return the sizes in SI of a property's declared unit, and of the one that other units imply (0 if none)."""
        units = self.source.units
        if key == "density":
            return units.get("MASSDENSITYUNIT"), units.get("MASSUNIT", 0.0) / self._metres_per_unit**3
        declared = units.get("PRESSUREUNIT")
        if key == "modulus":
            declared = units.get("MODULUSOFELASTICITYUNIT") or declared
        return declared, units.get("FORCEUNIT", 0.0) / self._metres_per_unit**2


def _stated_properties(properties: Entity) -> Iterator[tuple[str, Any, Entity | None]]:
    """Yield the name, value and unit of each property in an IfcMaterialProperties.

    IFC4 lists the properties. IFC2X3 has them as attributes, or in an extended list.
    """
    values = attributes(properties)
    for listed in entities_in(values.get("Properties") or values.get("ExtendedProperties")):
        if listed.is_a("IfcPropertySingleValue"):
            yield text_of(listed.Name), unwrap(listed.NominalValue), listed.Unit
    for name, value in values.items():
        if _finite_number(value):
            yield name, value, None


def _layer_widths(element: Entity) -> dict[str, float]:
    """Return the width of each of an element's layers by name, in the file's unit.

    IFC4's reference view gives each layer as a complex quantity, named as its constituent.
    """
    quantities: list[Entity] = []
    for relation in element.IsDefinedBy:
        for definition in entities_in(relation.RelatingPropertyDefinition):
            if definition.is_a("IfcElementQuantity"):
                quantities += entities_in(definition.Quantities)
    widths = {}
    for layer in quantities:
        if not layer.is_a("IfcPhysicalComplexQuantity"):
            continue
        for quantity in entities_in(layer.HasQuantities):
            width = _finite_number(quantity.LengthValue) if quantity.is_a("IfcQuantityLength") else None
            if width is not None:
                widths[layer.Name] = width
    return widths


def _finite_number(value: Any) -> float | None:
    """Return a value as a float, or None if it is not a finite number."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return None
    return float(value) if math.isfinite(value) else None
