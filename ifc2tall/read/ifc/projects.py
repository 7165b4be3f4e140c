"""Tells in which units each product is drawn, where a merged file holds several projects."""

from typing import Any

from ifc2tall.common.notes import Notes
from ifc2tall.model.source.ifc_file import IfcSource
from ifc2tall.read import limits
from ifc2tall.read.ifc.parse.entities import MALFORMED_DATA_ERRORS, Entity, entities_in, instances
from ifc2tall.read.ifc.parse.units import declared_units


class ProjectUnits:
    """The units of the projects of one file.

    Attributes:
        systems: The distinct sets of units, in SI by unit type. The first is the file's own.
    """

    def __init__(self, source: IfcSource) -> None:
        self.systems = [dict(source.units)]
        self._system_by_id: dict[int, int] = {}  # of each project and of its representation contexts
        projects = instances(source.file, "IfcProject")
        for project in projects if len(projects) > 1 else ():
            units = {**source.units, **declared_units(source.file, source.name, Notes(), project)}
            if units not in self.systems:
                self.systems.append(units)
            for entity in (project, *entities_in(project.RepresentationContexts)):
                self._system_by_id.setdefault(entity.id(), self.systems.index(units))

    def system_of(self, product: Entity) -> int:
        """Return the index of a product's units: by the context of its shape, or else by the spatial tree."""
        if len(self.systems) == 1:
            return 0
        try:
            candidates = [*_contexts(product), *_ancestors(product)]
        except MALFORMED_DATA_ERRORS:
            return 0
        return next((self._system_by_id[one.id()] for one in candidates if one.id() in self._system_by_id), 0)


def _contexts(product: Entity) -> list[Entity]:
    """Return the main representation contexts of a product's shape, or else of the shapes of its parts."""
    parts = [part for relation in product.IsDecomposedBy for part in entities_in(relation.RelatedObjects)]
    contexts: list[Entity] = []
    for owner in (product, *parts):
        for shape in entities_in(owner.Representation):
            for representation in entities_in(shape.Representations):
                for context in entities_in(representation.ContextOfItems):
                    is_subcontext = context.is_a("IfcGeometricRepresentationSubContext")
                    contexts += entities_in(context.ParentContext) if is_subcontext else (context,)
    return contexts


def _ancestors(product: Any) -> list[Entity]:
    """Return the wholes and spatial elements above a product, up to its project."""
    ancestors: list[Entity] = []
    while len(ancestors) < limits.MAX_NESTING:
        parents = [relation.RelatingObject for relation in product.Decomposes]
        if product.is_a("IfcElement"):
            parents += [relation.RelatingStructure for relation in product.ContainedInStructure]
        if not parents:
            break
        product = parents[0]
        ancestors.append(product)
    return ancestors
