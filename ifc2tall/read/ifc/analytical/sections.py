"""Read the profiles of curve members.

IFC2X3 assigns a profile through its properties, and IFC4 through a material profile set.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from shapely import Polygon
from shapely.affinity import affine_transform

from ifc2tall.model.source.analytical import MemberProfile
from ifc2tall.model.source.physical import StoredMaterial
from ifc2tall.read.ifc.analytical.context import ReadingContext, finite_number
from ifc2tall.read.ifc.geometry.curves import CurveReader
from ifc2tall.read.ifc.geometry.profiles import ProfileReader
from ifc2tall.read.ifc.materials import StoredMaterialReader
from ifc2tall.read.ifc.parse.entities import (
    Entity,
    NeedsKernelError,
    ShapeError,
    attributes,
    entities_in,
    instances,
    text_of,
)
from ifc2tall.read.ifc.parse.units import unit_size

_PROPERTIES = {  # for each IFC name, the field of a Section and the kind of unit
    "CrossSectionArea": ("area", "AREAUNIT"),
    "MomentOfInertiaY": ("inertia_y", "MOMENTOFINERTIAUNIT"),
    "MomentOfInertiaZ": ("inertia_z", "MOMENTOFINERTIAUNIT"),
    "TorsionalConstantX": ("torsion_constant", "MOMENTOFINERTIAUNIT"),
    "ShearDeformationAreaY": ("shear_area_y", "AREAUNIT"),
    "ShearDeformationAreaZ": ("shear_area_z", "AREAUNIT"),
}


@dataclass(frozen=True, slots=True)
class ProfileUsage:
    """A member's profile, and how that lies on the member."""

    profile: MemberProfile | None = None
    end_profile: MemberProfile | None = None  # of a member that tapers
    cardinal_point: int | None = None  # the point of the profile that lies on the member's path, if one is named
    orientation: Any = None  # IFC2X3's: an IfcDirection for local z, or an angle


class MemberProfileReader:
    """Reads each profile once, so that the members that have it share one object.

    Attributes:
        curves: The reader of the outlines' curves, which also knows the file's unit of angle.
    """

    def __init__(self, context: ReadingContext, materials: StoredMaterialReader) -> None:
        file = context.source.file
        self.curves = CurveReader(context.topology.placements, context.source.units.get("PLANEANGLEUNIT"))
        self._context = context
        self._materials = materials
        self._composites: dict[int, MemberProfile] = {}  # by the id of the profile set
        self._outlines = ProfileReader(self.curves)
        self._profiles: dict[tuple[int, ...], MemberProfile] = {}
        self._properties_by_profile_id: dict[int, list[Entity]] = defaultdict(list)
        for properties in instances(file, "IfcProfileProperties"):
            for definition in entities_in(properties.ProfileDefinition):
                self._properties_by_profile_id[definition.id()].append(properties)
        self._relation_by_member_id = {}
        for relation in instances(file, "IfcRelAssociatesProfileProperties"):
            for member in entities_in(relation.RelatedObjects):
                self._relation_by_member_id[member.id()] = relation

    def usage(self, sources: list[int], material: Entity | None) -> ProfileUsage:
        """Return a member's profile.

        Args:
            sources: The entity numbers of the member and of the objects that it inherits from, in that order.
            material: What is associated with the member as its material.
        """
        for source in sources:
            relation = self._relation_by_member_id.get(source)
            if relation:
                properties = relation.RelatingProfileProperties
                profile = self._profile(entities_in(properties.ProfileDefinition), [properties])
                return ProfileUsage(profile, orientation=relation.ProfileOrientation)
        if material is None or not material.is_a("IfcMaterialProfileSetUsage"):
            return ProfileUsage(self._profile_of_material(material))
        end_profile = None
        if material.is_a("IfcMaterialProfileSetUsageTapering"):
            end_profile = self._profile_of_material(material.ForProfileEndSet)
        profile = self._profile_of_material(material.get_argument(0))  # ForProfileSet
        cardinal_point = finite_number(material.get_argument(1))  # CardinalPoint
        return ProfileUsage(profile, end_profile, int(cardinal_point) if cardinal_point else None)

    def _profile_of_material(self, material: Entity | None) -> MemberProfile | None:
        """Return the profile of an IfcMaterialProfile or of a set of them. Any other material has none."""
        if material is None or material.is_a() not in ("IfcMaterialProfileSet", "IfcMaterialProfile"):
            return None
        is_set = material.is_a("IfcMaterialProfileSet")
        material_profiles = entities_in(material.get_argument(2)) if is_set else (material,)  # MaterialProfiles
        definitions: tuple[Entity, ...] = ()
        for material_profile in material_profiles:
            definitions += entities_in(material_profile.get_argument(3))  # Profile
        # The stated properties of one part are not those of a composite.
        properties = self._properties_by_profile_id[definitions[0].id()] if len(definitions) == 1 else []
        profile = self._profile(definitions, properties)
        if profile is None or len(self._materials.layers(material)) < 2:
            return profile
        if material.id() not in self._composites:
            self._composites[material.id()] = replace(profile, part_materials=self._part_materials(material_profiles))
        return self._composites[material.id()]

    def _part_materials(self, material_profiles: tuple[Entity, ...]) -> tuple[StoredMaterial, ...]:
        """Return the material of each outline of some IfcMaterialProfiles."""
        materials: list[StoredMaterial] = []
        for material_profile in material_profiles:
            layers = self._materials.layers(material_profile)
            for definition in entities_in(material_profile.get_argument(3)):  # Profile
                materials += [layers[0].material if layers else StoredMaterial("")] * len(self._polygons(definition))
        return tuple(materials)

    def _profile(self, definitions: tuple[Entity, ...], property_sets: list[Entity]) -> MemberProfile | None:
        """Return the profile made of IfcProfileDefs and IfcProfileProperties, or None if there is neither."""
        key = tuple(entity.id() for entity in (*definitions, *property_sets))
        if key and key not in self._profiles:
            names = [text_of(definition.get_argument(1)) for definition in definitions]  # ProfileName
            names += [text_of(attributes(properties).get("ProfileName")) for properties in property_sets]
            parts = tuple(polygon for definition in definitions for polygon in self._polygons(definition))
            stated: dict[str, float] = {}
            for properties in property_sets:
                stated.update(self._stated_properties(properties))
            self._profiles[key] = MemberProfile(next(filter(None, names), ""), parts, stated)
        return self._profiles.get(key)

    def _polygons(self, definition: Entity) -> list[Polygon]:
        """Return the placed outlines of an IfcProfileDef in metres, or none if they cannot be read."""
        try:
            areas = self._outlines.polygons(definition)
        except (ShapeError, NeedsKernelError):  # its stated properties may still do
            return []
        polygons = []
        for area, matrix in areas:
            rotation = matrix[:2, :2]
            translation = matrix[:2, 3]
            polygons.append(affine_transform(area, [*rotation.flat, *translation]))
        return polygons

    def _stated_properties(self, properties: Entity) -> Iterator[tuple[str, float]]:
        """Yield each positive section property in SI, by its field in a Section. Programs write zero for unknown."""
        by_name = attributes(properties)
        # IFC4 has a list of properties, each with an optional unit. IFC2X3 has attributes.
        entries = [
            (single_value.Name, single_value.NominalValue, single_value.Unit)
            for single_value in entities_in(by_name.get("Properties"))
            if single_value.is_a("IfcPropertySingleValue")
        ]
        entries += [(name, value, None) for name, value in by_name.items()]
        for name, value, unit in entries:
            if name not in _PROPERTIES:
                continue
            number = finite_number(value) or 0.0
            if number > 0:
                field, unit_kind = _PROPERTIES[name]
                stated_unit = None if unit is None else unit_size(unit, self._context.source.name)
                yield field, number * (stated_unit or self._context.unit(unit_kind))
