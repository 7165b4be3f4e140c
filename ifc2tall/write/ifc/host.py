"""Look up the entities of the input file to which the analysis model refers: the project, units and elements."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from ifcopenshell import entity_instance

from ifc2tall.model.source.ifc_file import MARK

# These are called for every product, and an entity is slow to look its methods up.
_entity_number: Callable[[Any], int] = entity_instance.id
_attribute: Callable[[Any, int], Any] = entity_instance.get_argument
_GLOBAL_ID = 0  # the index of that attribute


class HostFile:
    """The IFC file that receives the results, as it will be once the results of any earlier run are removed.

    Attributes:
        project: The IfcProject, or None.
        unit_assignment: The IfcUnitAssignment, or None.
        context: The reference, such as "#7", of a three-dimensional representation context, or None.
        buildings: The references of the IfcBuildings.
    """

    def __init__(self, file: Any, removed: set[int]) -> None:
        """`file` is open in IfcOpenShell, and `removed` holds the entity numbers of the earlier results."""
        self._file = file
        self._removed = removed
        projects = self.entities("IfcProject")
        self.project: Any = projects[0] if projects else None
        assignments = [project.UnitsInContext for project in projects] + self.entities("IfcUnitAssignment")
        self.unit_assignment = next((assignment for assignment in assignments if assignment is not None), None)
        self.context = self._find_context()
        self.buildings = [reference(building) for building in self.entities("IfcBuilding")]
        products = self.entities("IfcElement") + self.entities("IfcStructuralMember")
        self._number_by_guid = {_attribute(product, _GLOBAL_ID): _entity_number(product) for product in products}

    def entities(self, ifc_class: str, *, subtypes: bool = True) -> list[Any]:
        """Return the entities of a class that stay in the file, in the order of their numbers."""
        entities = sorted(self._file.by_type(ifc_class, subtypes), key=_entity_number)
        if not self._removed:
            return entities
        return [entity for entity in entities if entity.id() not in self._removed]

    def elements(self, guid: str) -> Sequence[str]:
        """Return the reference of the element with this GlobalId, if there is one.

        For the GlobalId of a member of the earlier results, return those of the elements to which it was linked.
        """
        if guid in self._number_by_guid:
            return (f"#{self._number_by_guid[guid]}",)
        return self._earlier_links.get(guid, ())

    def has_profile_angles(self) -> bool:
        """Return whether any curve member is turned by an angle, which only IFC2X3 allows."""
        if self._file.schema != "IFC2X3":
            return False
        orientations = [relation.ProfileOrientation for relation in self.entities("IfcRelAssociatesProfileProperties")]
        return any(orientation is not None and not orientation.is_a("IfcDirection") for orientation in orientations)

    def earlier_floors(self) -> dict[str, str]:
        """Return the names of the rigid floors in the earlier results, by GlobalId."""
        surfaces = self._removed_entities("IfcStructuralSurfaceMember")
        return {surface.GlobalId: surface.Name for surface in surfaces if surface.ObjectType == f"{MARK}rigid_floor"}

    def _find_context(self) -> str | None:
        """Return the first three-dimensional representation context, preferring one of the type "Model"."""
        contexts = self.entities("IfcGeometricRepresentationContext", subtypes=False)
        contexts.sort(key=lambda context: context.ContextType != "Model")
        for context in contexts:
            if context.CoordinateSpaceDimension == 3:
                return reference(context)
        return None

    @cached_property
    def _earlier_links(self) -> dict[str, list[str]]:
        """The elements to which each member of the earlier results was linked, by the member's GlobalId."""
        links = defaultdict(list)
        for relation in self._removed_entities("IfcRelAssignsToProduct"):
            element = relation.RelatingProduct
            if element is None or element.id() in self._removed:
                continue
            for member in relation.RelatedObjects or ():
                links[member.get_argument(_GLOBAL_ID)].append(reference(element))
        return links

    def _removed_entities(self, ifc_class: str) -> list[Any]:
        """Return the entities of a class among the earlier results, in the order of their numbers."""
        if not self._removed:
            return []
        entities = [entity for entity in self._file.by_type(ifc_class) if entity.id() in self._removed]
        return sorted(entities, key=_entity_number)


def reference(entity: Any) -> str:
    """Return the STEP text that refers to an entity, such as "#7"."""
    return f"#{entity.id()}"
