"""Writes a building as an IFC file, with the same bytes each time."""

import uuid
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.guid

from .description import Building, Material, Rectangle
from .dialects import Dialect
from .shapes import Entity, Shapes
from .solids import Solid, solids

GRAVITY = 9.80665  # m/s²
AUTHOR = "ifc2tall samples"
PREDEFINED_TYPES = {"IfcSlab": "FLOOR", "IfcMember": "BRACE"}


def write_ifc(building: Building, dialect: Dialect, path: Path) -> None:
    """Write a building to `path` as an IFC file in the given dialect."""
    path.write_text(_Export(building, dialect).text(), encoding="ascii", newline="\n")


class _Export:
    """The IFC file of one building, while it is being built."""

    def __init__(self, building: Building, dialect: Dialect) -> None:
        """Start an empty file in the dialect's schema. Only IFC2X3 requires an owner history."""
        self.building = building
        self.dialect = dialect
        self.file = ifcopenshell.file(schema=dialect.schema)
        self.shapes = Shapes(self.file, dialect)
        self.counts: Counter[str] = Counter()
        self.history = self._owner_history() if dialect.schema == "IFC2X3" else None

    def text(self) -> str:
        """Create all the entities, and return the file as STEP text."""
        storeys = self._storeys()
        elements = []
        for solid in solids(self.building, self.dialect):
            element = self._element(solid, storeys[solid.level])
            elements.append((solid, element))
        for level, storey in storeys.items():
            contents = [element for solid, element in elements if solid.level == level]
            if contents:
                self._rooted_entity(
                    "IfcRelContainedInSpatialStructure", RelatedElements=contents, RelatingStructure=storey
                )
        if self.dialect.data != "none":
            self._add_materials_and_properties(elements)
        header = self.file.header.file_name
        header.name = f"{self.building.name}.ifc"
        header.time_stamp = "2000-01-01T00:00:00"
        header.preprocessor_version = "IfcOpenShell"
        header.originating_system = AUTHOR
        return str(self.file.to_string())  # type: ignore[no-untyped-call]

    def _rooted_entity(self, kind: str, **values: Any) -> Entity:
        """Create an IfcRoot entity, with a GUID that depends only on the building, the class and a count."""
        self.counts[kind] += 1
        seed = uuid.uuid5(uuid.NAMESPACE_OID, f"{self.building.name}/{kind}/{self.counts[kind]}")
        return self.file.create_entity(kind, ifcopenshell.guid.compress(seed.hex), self.history, **values)

    def _owner_history(self) -> Entity:
        """Create an IfcOwnerHistory with a fixed date."""
        new = self.file.create_entity
        organization = new("IfcOrganization", Name=AUTHOR)
        user = new("IfcPersonAndOrganization", new("IfcPerson", FamilyName=AUTHOR), organization)
        application = new("IfcApplication", organization, "1", AUTHOR, AUTHOR)
        return new("IfcOwnerHistory", user, application, ChangeAction="NOCHANGE", CreationDate=0)

    def _units(self) -> Entity:
        """Create the IfcUnitAssignment, with units of density and modulus if the materials have properties."""
        new = self.file.create_entity
        length = new("IfcSIUnit", UnitType="LENGTHUNIT", Prefix={0.001: "MILLI"}.get(self.dialect.unit), Name="METRE")
        if self.dialect.unit == 0.3048:
            factor = new("IfcMeasureWithUnit", new("IfcLengthMeasure", 0.3048), length)
            dimensions = new("IfcDimensionalExponents", 1, 0, 0, 0, 0, 0, 0)
            length = new("IfcConversionBasedUnit", dimensions, "LENGTHUNIT", "foot", factor)
        units = [length, new("IfcSIUnit", UnitType="PLANEANGLEUNIT", Name="RADIAN")]
        if self.dialect.data == "properties":
            metre = new("IfcSIUnit", UnitType="LENGTHUNIT", Name="METRE")
            kilogram = new("IfcSIUnit", UnitType="MASSUNIT", Prefix="KILO", Name="GRAM")
            newton = new("IfcSIUnit", UnitType="FORCEUNIT", Name="NEWTON")
            density = [new("IfcDerivedUnitElement", kilogram, 1), new("IfcDerivedUnitElement", metre, -3)]
            modulus = [new("IfcDerivedUnitElement", newton, 1), new("IfcDerivedUnitElement", metre, -2)]
            units += [kilogram, newton, new("IfcDerivedUnit", density, "MASSDENSITYUNIT")]
            units += [new("IfcDerivedUnit", modulus, "MODULUSOFELASTICITYUNIT")]
        return new("IfcUnitAssignment", units)

    def _storeys(self) -> dict[float, Entity]:
        """Create the project, site, building and storeys, and return the storeys by level."""
        shapes = self.shapes
        levels = self.building.levels
        project = self._rooted_entity(
            "IfcProject", Name=self.building.name, RepresentationContexts=[shapes.context], UnitsInContext=self._units()
        )
        world = shapes.axes((*self.dialect.origin, 0.0), across=(*self.dialect.turned(1, 0), 0.0))
        site = self._spatial_element("IfcSite", "Site", None, world)
        building = self._spatial_element("IfcBuilding", self.building.name, site, shapes.axes())
        names = {level: f"Level {number}" for number, level in enumerate(levels)}
        if self.dialect.clutter:
            names |= {levels[2] - 0.6: "Ceiling 2", levels[-1] + 1.1: "Top of parapet"}
        storeys = {}
        for level, name in names.items():
            axes = shapes.axes((0, 0, level))
            elevation = shapes.length(level)
            storeys[level] = self._spatial_element("IfcBuildingStorey", name, building, axes, Elevation=elevation)
        for whole, parts in ((project, [site]), (site, [building]), (building, list(storeys.values()))):
            self._rooted_entity("IfcRelAggregates", RelatingObject=whole, RelatedObjects=parts)
        return storeys

    def _spatial_element(self, kind: str, name: str, parent: Entity | None, axes: Entity, **values: Any) -> Entity:
        """Create a site, building or storey, placed by `axes` within its parent."""
        placement = self.shapes.placement(parent.ObjectPlacement if parent else None, axes)
        return self._rooted_entity(kind, Name=name, ObjectPlacement=placement, CompositionType="ELEMENT", **values)

    def _product(self, solid: Solid, parent: Entity, axes: Entity) -> Entity:
        """Create a numbered product with the solid's shape, placed by `axes` within its parent."""
        return self._rooted_entity(
            solid.kind,
            Name=f"{solid.kind.removeprefix('Ifc')} {self.counts[solid.kind] + 1}",
            ObjectPlacement=self.shapes.placement(parent.ObjectPlacement, axes),
            Representation=self.shapes.shape(solid),
        )

    def _element(self, solid: Solid, storey: Entity) -> Entity:
        """Create a building element with its openings. A mesh has these cut out already."""
        x, y, z = solid.origin
        element = self._product(solid, storey, self.shapes.axes((x, y, z - solid.level), solid.axis, solid.across))
        if self.dialect.body == "triangles":
            return element
        if hasattr(element, "PredefinedType"):
            element.PredefinedType = PREDEFINED_TYPES.get(solid.kind)
        for opening in solid.openings:
            assert isinstance(solid.profile, Rectangle)
            profile = Rectangle(opening.width, solid.profile.depth + 0.2)
            void = replace(solid, kind="IfcOpeningElement", profile=profile, length=opening.height)
            from_wall_centre = opening.offset + (opening.width - solid.profile.width) / 2
            axes = self.shapes.axes((from_wall_centre, 0, opening.sill))
            hole = self._product(void, element, axes)
            self._rooted_entity("IfcRelVoidsElement", RelatingBuildingElement=element, RelatedOpeningElement=hole)
        return element

    def _add_materials_and_properties(self, elements: list[tuple[Solid, Entity]]) -> None:
        """Give each element its material and its LoadBearing property."""
        by_material: dict[Material, list[Entity]] = defaultdict(list)
        by_class_and_bearing: dict[tuple[str, bool], list[Entity]] = defaultdict(list)
        for solid, element in elements:
            by_material[solid.material].append(element)
            by_class_and_bearing[solid.kind, solid.load_bearing].append(element)
        for material, group in by_material.items():
            self._rooted_entity(
                "IfcRelAssociatesMaterial", RelatedObjects=group, RelatingMaterial=self._material(material)
            )
        for (kind, bearing), group in by_class_and_bearing.items():
            properties = [self._property("LoadBearing", "IfcBoolean", bearing)]
            common = self._rooted_entity("IfcPropertySet", Name=f"Pset_{kind[3:]}Common", HasProperties=properties)
            self._rooted_entity("IfcRelDefinesByProperties", RelatedObjects=group, RelatingPropertyDefinition=common)

    def _material(self, material: Material) -> Entity:
        """Create an IfcMaterial, with its mechanical properties if the dialect gives them."""
        entity = self.file.create_entity("IfcMaterial", material.name)
        if self.dialect.data == "properties":
            mechanical = [
                self._property("YoungModulus", "IfcModulusOfElasticityMeasure", material.modulus),
                self._property("PoissonRatio", "IfcPositiveRatioMeasure", material.poisson),
            ]
            common = [self._property("MassDensity", "IfcMassDensityMeasure", round(material.unit_weight / GRAVITY, 3))]
            self.file.create_entity("IfcMaterialProperties", "Pset_MaterialMechanical", None, mechanical, entity)
            self.file.create_entity("IfcMaterialProperties", "Pset_MaterialCommon", None, common, entity)
        return entity

    def _property(self, name: str, measure: str, value: float) -> Entity:
        """Create an IfcPropertySingleValue whose value has the IFC type `measure`."""
        return self.file.create_entity("IfcPropertySingleValue", name, None, self.file.create_entity(measure, value))
