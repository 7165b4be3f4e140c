"""Reads the physical model of an IFC file: its building elements, with their solids, materials and labels."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from operator import itemgetter
from typing import Any

import numpy as np

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import XY
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import pluralize
from ifc2tall.model.source.ifc_file import IfcSource
from ifc2tall.model.source.physical import Body, Element, Mesh, PhysicalModel, Prism
from ifc2tall.read import limits
from ifc2tall.read.ifc.elements import LEFT_OUT_BY_STATUS, NO_GEOMETRY, ElementReader
from ifc2tall.read.ifc.geometry.measures import encloses
from ifc2tall.read.ifc.parse.entities import (
    FAMILIES,
    GENERAL_FAMILIES,
    MALFORMED_DATA_ERRORS,
    Entity,
    ShapeError,
    entities_in,
    id_of,
    instances,
    text_of,
    unsorted_instances,
)
from ifc2tall.read.ifc.parse.schema import is_subclass
from ifc2tall.read.ifc.projects import ProjectUnits
from ifc2tall.read.ifc.property_sets import DEMOLISHED, TEMPORARY
from ifc2tall.read.ifc.relations import Relations
from ifc2tall.read.ifc.storeys import storey_labels
from ifc2tall.read.ifc.unread import count_unread

MAX_ORIGIN_DISTANCE_M = (
    1000.0  # m. A structure this close to the world's origin keeps it; one further off gets a local origin
)

# Why an element has no bodies, where a whole and its parts are both in the file.
_REPLACED_BY_PARTS = "its parts are read in its place"
_REPLACED_BY_WHOLE = "it lies within the whole that it is a part of, which is read in its place"

_UPRIGHT_FAMILIES = ("column", "wall")
_OUTER_COVERINGS = ("CLADDING", "ROOFING")
_PROGRESS_INTERVAL = 50  # elements
_BACKGROUND_CLASSES = ("IfcSite", "IfcBuilding", "IfcBuildingStorey", "IfcOpeningElement", "IfcDistributionPort")
_CLASSES_IN_SUMMARY = 4


def read_physical(source: IfcSource, notes: Notes, progress: Callable[[int, int], None] | None = None) -> PhysicalModel:
    """Read every column, beam, member, wall, slab, plate, foundation and proxy, in the order of their ids.

    Args:
        source: The open file.
        notes: Receives the assumptions, the warnings and the count of what is not read.
        progress: Called now and then with the number of elements read and their total.

    Returns:
        The elements, in metres from the model's origin. One whose geometry is faulty has no bodies, and says why.

    Raises:
        InputError: If the file exceeds a limit of size or nesting, or has a cycle of references.
    """
    products = _find_products(source)
    if products and "LENGTHUNIT" not in source.units:
        message = "The file declares no unit of length, so metres are assumed. Check the building's height."
        notes.warn("no-length-unit", message, doubt=True)

    projects = ProjectUnits(source)
    systems = [projects.system_of(product) for _, product, _ in products]
    readers = []
    for system, units in enumerate(projects.systems):
        product_ids = [product[0] for product, own in zip(products, systems, strict=True) if own == system]
        readers.append(ElementReader(replace(source, units=units), product_ids, notes))
    elements: dict[int, Element] = {}
    for done, (product_id, product, family) in enumerate(products):
        if progress and done % _PROGRESS_INTERVAL == 0:
            progress(done, len(products))
        elements[product_id] = readers[systems[done]].read(product, product_id, family)
    relations = readers[0].relations
    count_unread(source.file, _ids_read(elements, relations), relations, notes)
    class_counts = Counter([element.ifc_class for element in elements.values()])
    contents = _summarize_contents(source.file, class_counts)
    _drop_empty_roofs(elements)
    if progress:
        progress(len(products), len(products))

    _avoid_double_counting(elements, source.file, relations)
    _warn_of_faulty_features(readers, notes)
    _warn_of_matching_by_order(readers, notes)
    _warn_of_status(list(elements.values()), notes)
    _warn_of_repeated_guids(elements, notes)

    origin = _local_origin(list(elements.values()))
    claddings = []
    for product in _find_claddings(source, relations):
        claddings += _read_cladding(product, readers[projects.system_of(product)])
    if any(origin):
        for element in (*elements.values(), *claddings):
            element.bodies = tuple(_shift_body(body, origin) for body in element.bodies)
            element.openings = tuple(_shift_prism(opening, origin) for opening in element.openings)
    placements = [reader.bodies.placements for reader in readers]
    storeys = storey_labels(source.file, placements[0], lambda storey: placements[projects.system_of(storey)])
    return PhysicalModel(source.name, origin, tuple(elements.values()), storeys, contents, tuple(claddings))


def _find_products(source: IfcSource) -> list[tuple[int, Entity, str]]:
    """Return the id, entity and family of each building element, in the order of their ids."""
    products = []
    for ifc_class, family in FAMILIES.items():
        for product in unsorted_instances(source.file, ifc_class):
            products.append((id_of(product), product, family))
    for ifc_class, family in GENERAL_FAMILIES.items():
        for product in unsorted_instances(source.file, ifc_class, subtypes=False):
            products.append((id_of(product), product, family))
    for assembly in unsorted_instances(source.file, "IfcElementAssembly"):
        if _is_drawn_as_one(assembly):
            products.append((id_of(assembly), assembly, "proxy"))
    if len(products) > limits.MAX_ELEMENTS:
        raise InputError(
            f"{source.name} has {len(products):,} building elements, and the limit is {limits.MAX_ELEMENTS:,}. "
            "Export the structure of one building alone."
        )
    return sorted(products, key=itemgetter(0))


def _find_claddings(source: IfcSource, relations: Relations) -> list[Entity]:
    """Return the curtain walls that are drawn as one body, and the coverings of facades and roofs."""
    products = list(instances(source.file, "IfcCurtainWall"))
    for covering in instances(source.file, "IfcCovering"):
        owners = (covering, relations.type_of(covering))
        if any(getattr(owner, "PredefinedType", None) in _OUTER_COVERINGS for owner in owners):
            products.append(covering)
    return [product for product in products if not relations.status(relations.own_sources(product.id()))]


def _read_cladding(product: Entity, reader: ElementReader) -> list[Element]:
    """Return a cladding with its solids alone, or nothing if it has none that can be read."""
    try:
        bodies = reader.bodies.read_shape(product, (), keep_openings=False).bodies
    except (ShapeError, *MALFORMED_DATA_ERRORS):
        return []
    return [Element(text_of(product.GlobalId), product.is_a(), "plate", "", bodies)] if bodies else []


def _is_drawn_as_one(assembly: Entity) -> bool:
    """Return whether an assembly has a shape of its own, or layers, and no elements among its parts."""
    parts = [part for relation in assembly.IsDecomposedBy for part in entities_in(relation.RelatedObjects)]
    if not all(part.is_a("IfcBuildingElementPart") for part in parts):
        return False
    return bool(parts) or assembly.Representation is not None


def _ids_read(elements: dict[int, Element], relations: Relations) -> set[int]:
    """Return the ids of the elements, of their layers and projections, and of the assemblies that only group others."""
    ids = set(elements)
    for part_id, whole in relations.wholes.items():
        if part_id in elements and whole.is_a("IfcElementAssembly"):
            ids.add(whole.id())
    for whole_id in relations.parts.keys() & elements.keys():
        ids.update(part.id() for part in relations.parts[whole_id] if part.is_a("IfcBuildingElementPart"))
    for host_id in relations.projections.keys() & elements.keys():
        ids.update(map(id_of, relations.projections[host_id]))
    return ids


def _warn_of_faulty_features(readers: list[ElementReader], notes: Notes) -> None:
    """Warn of the elements that were read without one of their openings, projections or representations."""
    if uncut := [guid for reader in readers for guid in reader.guids_with_uncut_openings]:
        message = "Some openings have faulty geometry and were not cut out, which leaves their elements too stiff."
        notes.warn("opening-not-cut", message, uncut)
    if incomplete := [guid for reader in readers for guid in reader.guids_with_lost_solids]:
        message = "Some elements are read without a projection or a Body representation whose geometry is faulty."
        notes.warn("solid-not-read", message, incomplete)


def _warn_of_matching_by_order(readers: list[ElementReader], notes: Notes) -> None:
    """Warn of the elements whose solids were given their materials in the order of the file, which IFC leaves free."""
    if guids := [guid for reader in readers for guid in reader.solid_materials.guids_matched_by_order]:
        message = (
            f"Nothing says which solid is of which material in {pluralize(len(guids), 'element')}, such as {guids[0]}, "
            "so they are matched in the order of the file. Check their thickness and material in the results."
        )
        notes.warn("materials-by-order", message, guids)


def _warn_of_status(elements: list[Element], notes: Notes) -> None:
    """Warn of the demolished and temporary elements. If the file holds no others, they are the structure."""
    reasons = (LEFT_OUT_BY_STATUS[DEMOLISHED], LEFT_OUT_BY_STATUS[TEMPORARY])
    marked = [element for element in elements if element.left_out in reasons and element.bodies]
    if not marked:
        return
    count = pluralize(len(marked), "element")
    if any(element.bodies and not element.left_out and element.family in _UPRIGHT_FAMILIES for element in elements):
        message = (
            f"Left out, since the file marks them as temporary or to be demolished: {count}, such as "
            f"{marked[0].guid}. To count them, list them under model.include."
        )
    else:
        message = f"Kept, though marked as temporary or to be demolished, as no other column or wall stands: {count}."
        for element in marked:
            element.left_out = None
    notes.warn("demolished-or-temporary", message, [element.guid for element in marked])


def _drop_empty_roofs(elements: dict[int, Element]) -> None:
    """Remove each IfcRoof that has no geometry: it only groups other elements."""
    empty_roofs = [
        product_id
        for product_id, element in elements.items()
        if element.fault == NO_GEOMETRY and element.ifc_class == "IfcRoof"
    ]
    for product_id in empty_roofs:
        del elements[product_id]


def _avoid_double_counting(elements: dict[int, Element], file: Any, relations: Relations) -> None:
    """Leave the solids to either a whole or its parts.

    A whole without geometry is marked as replaced by its parts. A part that lies within its whole loses its bodies.
    """
    part_ids = [part_id for part_id in relations.wholes if part_id in elements and elements[part_id].bodies]
    for part_id in part_ids:
        for whole_entity in relations.wholes_of(file.by_id(part_id)):
            whole = elements.get(whole_entity.id())
            if whole is None:
                continue
            part = elements[part_id]
            if whole.fault == NO_GEOMETRY:
                elements[whole_entity.id()] = replace(whole, fault=_REPLACED_BY_PARTS, left_out=_REPLACED_BY_PARTS)
            elif whole.bodies and part.bodies and encloses(whole.bodies, part.bodies):
                reason = _REPLACED_BY_WHOLE
                elements[part_id] = replace(
                    part, bodies=(), openings=(), body_materials=(), fault=reason, left_out=reason
                )


def _warn_of_repeated_guids(elements: dict[int, Element], notes: Notes) -> None:
    """Warn if elements share a GlobalId."""
    counts = Counter([element.guid for element in elements.values()])
    repeated = [guid for guid, count in counts.items() if count > 1]
    if repeated:
        message = "Some elements share a GlobalId. All are read, but the job and the results cannot tell them apart."
        notes.warn("repeated-guid", message, repeated)


def _local_origin(elements: list[Element]) -> XY:
    """Return the origin in plan: the world's if it is near, or else the structure's middle, rounded to 10 m.

    The middle is the median, so that a stray element does not move it. Proxies count only if there is nothing else.
    """
    with_bodies = [element for element in elements if element.bodies]
    if not with_bodies:
        return 0.0, 0.0
    without_proxies = [element for element in with_bodies if element.family != "proxy"]
    first_bodies = [element.bodies[0] for element in without_proxies or with_bodies]
    points = [body.origin if isinstance(body, Prism) else body.vertices[0] for body in first_bodies]
    x, y, _ = np.median(float_rows(points, 3), axis=0)
    if max(abs(x), abs(y)) <= MAX_ORIGIN_DISTANCE_M:
        return 0.0, 0.0
    return round(float(x), -1) + 0.0, round(float(y), -1) + 0.0  # adding zero turns -0.0 into 0.0


def _shift_body(body: Body, origin: XY) -> Body:
    """Return a solid in coordinates that are measured from a point in plan."""
    if isinstance(body, Prism):
        return _shift_prism(body, origin)
    return Mesh(body.vertices - (*origin, 0.0), body.triangles)


def _shift_prism(prism: Prism, origin: XY) -> Prism:
    """Return a prism in coordinates that are measured from a point in plan."""
    x, y, z = prism.origin
    shifted = (x - origin[0], y - origin[1], z)
    return Prism(prism.profile, shifted, prism.x_axis, prism.y_axis, prism.sweep, prism.profile_name)


def _summarize_contents(file: Any, element_counts: Counter[str]) -> str:
    """Name the file's commonest classes of product, as in "120 IfcBeam, 80 IfcColumn and 12 IfcSlab".

    The spatial tree, openings and ports count only if there is nothing else.
    """
    other_counts: Counter[str] = Counter()
    for ifc_class in file.types():
        if ifc_class not in element_counts and is_subclass(file.schema_identifier, ifc_class, "IfcProduct"):
            other_counts[ifc_class] = len(file.by_type(ifc_class, False))  # without subtypes
    counts = element_counts + other_counts
    ranked = sorted(counts, key=lambda ifc_class: (-counts[ifc_class], ifc_class))
    ranked = [ifc_class for ifc_class in ranked if ifc_class not in _BACKGROUND_CLASSES] or ranked

    phrases = [f"{counts[ifc_class]:,} {ifc_class}" for ifc_class in ranked[:_CLASSES_IN_SUMMARY]]
    remainder = sum(counts[ifc_class] for ifc_class in ranked[_CLASSES_IN_SUMMARY:])
    if remainder:
        phrases.append(f"{remainder:,} more")
    if not phrases:
        return "no products at all"
    if len(phrases) == 1:
        return phrases[0]
    return f"{', '.join(phrases[:-1])} and {phrases[-1]}"
