"""What the writer needs to know of the input: the entities to which the analysis model refers."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from ifc2tall.write.ifc.records import MARK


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
        self._products = {
            product.get_argument(0): (f"#{number}",)
            for ifc_class in ("IfcElement", "IfcStructuralMember")
            for number, product in self._numbered(ifc_class).items()
        }

    def entities(self, ifc_class: str, *, subtypes: bool = True) -> list[Any]:
        return list(self._numbered(ifc_class, subtypes).values())

    def elements(self, guid: str) -> Sequence[str]:
        """That with this GlobalId, or if it is a member of our earlier results, those to which that was linked."""
        return self._products.get(guid) or self._earlier_links.get(guid, ())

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
        return sorted((entity for entity in found if entity.id() in self._gone), key=lambda entity: entity.id())

    def _numbered(self, ifc_class: str, subtypes: bool = True) -> dict[int, Any]:
        found = {entity.id(): entity for entity in self._file.by_type(ifc_class, subtypes)}
        return {number: found[number] for number in sorted(found) if number not in self._gone}


def reference(entity: Any) -> str:
    return f"#{entity.id()}"
