"""What the writer needs to know of the input: the entities to which the analysis model refers."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import repeat
from typing import Any

from ifcopenshell import entity_instance

from ifc2tall.model.source.ifc_file import MARK

# They are called for every product, and an entity is slow to look its methods up.
_number: Callable[[Any], int] = entity_instance.id
_argument: Callable[[Any, int], Any] = entity_instance.get_argument


class Host:
    """The input file without the entities that are `gone`. References are STEP text, such as "#7"."""

    def __init__(self, file: Any, gone: set[int]) -> None:
        self._file, self._gone = file, gone
        projects = self.entities("IfcProject")
        self.project: Any = next(iter(projects), None)
        assignments = [project.UnitsInContext for project in projects] + self.entities("IfcUnitAssignment")
        self.unit_assignment = next((found for found in assignments if found is not None), None)
        contexts = self.entities("IfcGeometricRepresentationContext", subtypes=False)
        contexts.sort(key=lambda context: context.ContextType != "Model")
        self.context = next((reference(context) for context in contexts if context.CoordinateSpaceDimension == 3), None)
        self.buildings = list(map(reference, self.entities("IfcBuilding")))
        products = self.entities("IfcElement") + self.entities("IfcStructuralMember")
        self._products = dict(zip(map(_argument, products, repeat(0)), map(_number, products), strict=True))

    def entities(self, ifc_class: str, *, subtypes: bool = True) -> list[Any]:
        """In the order of their numbers."""
        found = sorted(self._file.by_type(ifc_class, subtypes), key=_number)
        return [entity for entity in found if entity.id() not in self._gone] if self._gone else found

    def elements(self, guid: str) -> Sequence[str]:
        """That with this GlobalId, or if it is a member of our earlier results, those to which that was linked."""
        return (f"#{self._products[guid]}",) if guid in self._products else self._earlier_links.get(guid, ())

    def earlier_floors(self) -> dict[str, str]:
        """The names of the rigid floors in our earlier results, by GlobalId."""
        surfaces = self._earlier("IfcStructuralSurfaceMember")
        return {one.GlobalId: one.Name for one in surfaces if one.ObjectType == f"{MARK}rigid_floor"}

    @cached_property
    def _earlier_links(self) -> dict[str, list[str]]:
        links = defaultdict(list)
        for relation in self._earlier("IfcRelAssignsToProduct"):
            if (element := relation.RelatingProduct) is not None and element.id() not in self._gone:
                for member in relation.RelatedObjects or ():
                    links[member.get_argument(0)].append(reference(element))
        return links

    def _earlier(self, ifc_class: str) -> list[Any]:
        found = self._file.by_type(ifc_class) if self._gone else ()
        return sorted((entity for entity in found if entity.id() in self._gone), key=_number)


def reference(entity: Any) -> str:
    return f"#{entity.id()}"
