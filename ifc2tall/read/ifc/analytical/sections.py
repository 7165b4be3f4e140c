"""The profiles of curve members, in the ways that IFC2X3 and IFC4 tie them to members."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from shapely import Polygon
from shapely.affinity import affine_transform

from ifc2tall.model.source.analytical import Profile
from ifc2tall.read.ifc.analytical.context import ReadingContext, number
from ifc2tall.read.ifc.geometry.curves import Curves
from ifc2tall.read.ifc.geometry.profiles import Profiles
from ifc2tall.read.ifc.parse.entities import (
    Entity,
    NeedsKernelError,
    ShapeError,
    attributes,
    instances,
    members,
    text_of,
)
from ifc2tall.read.ifc.parse.units import unit_size

_PROPERTIES = {
    "CrossSectionArea": ("area", "AREAUNIT"),
    "MomentOfInertiaY": ("inertia_y", "MOMENTOFINERTIAUNIT"),
    "MomentOfInertiaZ": ("inertia_z", "MOMENTOFINERTIAUNIT"),
    "TorsionalConstantX": ("torsion_constant", "MOMENTOFINERTIAUNIT"),
    "ShearDeformationAreaY": ("shear_area_y", "AREAUNIT"),
    "ShearDeformationAreaZ": ("shear_area_z", "AREAUNIT"),
}


@dataclass(frozen=True, slots=True)
class Usage:
    profile: Profile | None = None
    end_profile: Profile | None = None
    cardinal_point: int = 10
    orientation: Any = None  # IFC2X3's: a direction for local z, or an angle


class Sections:
    def __init__(self, context: ReadingContext) -> None:
        self._context, file = context, context.source.file
        self.curves = Curves(context.topology.placements, context.source.units.get("PLANEANGLEUNIT"))
        self._outlines = Profiles(self.curves)
        self._known: dict[tuple[int, ...], Profile] = {}
        self._properties: dict[int, list[Entity]] = defaultdict(list)
        for properties in instances(file, "IfcProfileProperties"):
            for profile in members(properties.ProfileDefinition):
                self._properties[profile.id()].append(properties)
        relations = instances(file, "IfcRelAssociatesProfileProperties")
        self._relations = {one.id(): relation for relation in relations for one in members(relation.RelatedObjects)}

    def usage(self, sources: list[int], material: Entity | None) -> Usage:
        """`sources` are the numbers of the member and of the objects that may speak for it."""
        if relation := next((self._relations[n] for n in sources if n in self._relations), None):
            properties = relation.RelatingProfileProperties
            profile = self._profile(members(properties.ProfileDefinition), [properties])
            return Usage(profile, orientation=relation.ProfileOrientation)
        if material is None or not material.is_a("IfcMaterialProfileSetUsage"):
            return Usage(self._of_set(material))
        tapers = material.is_a("IfcMaterialProfileSetUsageTapering")
        end = self._of_set(material.ForProfileEndSet) if tapers else None
        return Usage(self._of_set(material.get_argument(0)), end, int(number(material.get_argument(1)) or 10))

    def _of_set(self, holder: Entity | None) -> Profile | None:
        if holder is None or holder.is_a() not in ("IfcMaterialProfileSet", "IfcMaterialProfile"):
            return None
        parts = members(holder.get_argument(2)) if holder.is_a("IfcMaterialProfileSet") else (holder,)
        profiles = tuple(profile for part in parts for profile in members(part.get_argument(3)))
        return self._profile(profiles, self._properties[profiles[0].id()] if len(profiles) == 1 else [])

    def _profile(self, profiles: tuple[Entity, ...], properties: list[Entity]) -> Profile | None:
        key = tuple(one.id() for one in (*profiles, *properties))
        if key and key not in self._known:
            names = [one.get_argument(1) for one in profiles] + [attributes(p).get("ProfileName") for p in properties]
            parts = tuple(part for profile in profiles for part in self._parts(profile))
            stated = dict(pair for one in properties for pair in self._stated(one))
            self._known[key] = Profile(next(filter(None, map(text_of, names)), ""), parts, stated)
        return self._known.get(key)

    def _parts(self, profile: Entity) -> list[Polygon]:
        try:
            areas = self._outlines.areas(profile)
        except (ShapeError, NeedsKernelError):  # its stated properties may still do
            return []
        return [affine_transform(area, [*matrix[:2, :2].flat, *matrix[:2, 3]]) for area, matrix in areas]

    def _stated(self, properties: Entity) -> Iterator[tuple[str, float]]:
        """Programs write zero for what they do not know."""
        given = attributes(properties)
        singles = [one for one in members(given.get("Properties")) if one.is_a("IfcPropertySingleValue")]
        listed = [(one.Name, one.NominalValue, one.Unit) for one in singles]
        for name, value, unit in (*listed, *((name, value, None) for name, value in given.items())):
            if name in _PROPERTIES and (size := number(value) or 0.0) > 0:
                key, kind = _PROPERTIES[name]
                own = None if unit is None else unit_size(unit, self._context.source.name)
                yield key, size * (own or self._context.unit(kind))
