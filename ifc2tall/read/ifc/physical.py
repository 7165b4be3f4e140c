"""The building elements of an IFC file, with their solids, materials and labels."""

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
from ifc2tall.model.source.ifc_file import IfcSource
from ifc2tall.model.source.physical import Body, Element, Mesh, PhysicalModel, Prism
from ifc2tall.read import limits
from ifc2tall.read.ifc.elements import NO_GEOMETRY, Elements
from ifc2tall.read.ifc.geometry.measures import encloses
from ifc2tall.read.ifc.parse.entities import FAMILIES, Entity, number_of, of_class
from ifc2tall.read.ifc.parse.schema import is_subclass
from ifc2tall.read.ifc.relations import Relations
from ifc2tall.read.ifc.storeys import storey_labels

NEAR = 1000.0  # a structure this close to the world's origin keeps it
IN_PARTS = "its parts are read in its place"
IN_WHOLE = "it lies within the whole that it is a part of, which is read in its place"


def read_physical(source: IfcSource, notes: Notes, progress: Callable[[int, int], None] | None = None) -> PhysicalModel:
    """Every column, beam, member, wall, slab, foundation and proxy, in the file's order.

    `progress` is called now and then with the number of elements read and their total.
    """
    products = _products(source)
    if products and "LENGTHUNIT" not in source.units:
        message = "The file declares no unit of length, so metres are assumed. Check the building's height."
        notes.warn("no-length-unit", message, doubt=True)
    reader = Elements(source, [number for number, _, _ in products], notes)
    elements: dict[int, Element] = {}
    for done, (number, product, family) in enumerate(products):
        if progress and done % 50 == 0:
            progress(done, len(products))
        elements[number] = reader.element(product, number, family)
    contents = _contents(source.file, Counter([element.ifc_class for element in elements.values()]))
    for number in [
        number for number, one in elements.items() if one.fault == NO_GEOMETRY and one.ifc_class == "IfcRoof"
    ]:
        del elements[number]
    if progress:
        progress(len(products), len(products))
    _count_once(elements, source.file, reader.relations)
    if reader.uncut:
        message = "Some openings have faulty geometry and were not cut out, which leaves their elements too stiff."
        notes.warn("opening-not-cut", message, reader.uncut)
    if repeated := [guid for guid, count in Counter([one.guid for one in elements.values()]).items() if count > 1]:
        message = "Some elements share a GlobalId. All are read, but the job and the results cannot tell them apart."
        notes.warn("repeated-guid", message, repeated)
    origin = _origin(list(elements.values()))
    if any(origin):
        for element in elements.values():
            _shift(element, *origin)
    storeys = storey_labels(source.file, reader.bodies.placements)
    return PhysicalModel(source.name, origin, tuple(elements.values()), storeys, contents)


def _products(source: IfcSource) -> list[tuple[int, Entity, str]]:
    """Each with its number and its family."""
    found = [(number_of(one), one, family) for name, family in FAMILIES.items() for one in of_class(source.file, name)]
    if len(found) > limits.MOST_ELEMENTS:
        raise InputError(
            f"{source.name} has {len(found):,} building elements, and the limit is {limits.MOST_ELEMENTS:,}. "
            "Export the structure of one building alone."
        )
    return sorted(found, key=itemgetter(0))


def _count_once(elements: dict[int, Element], file: Any, relations: Relations) -> None:
    """Of a whole and its parts, only one may hold the same matter."""
    for number in [number for number in relations.wholes if number in elements and elements[number].bodies]:
        for whole in relations.wholes_of(file.by_id(number)):
            outer, part = elements.get(whole.id()), elements[number]
            if outer and outer.fault == NO_GEOMETRY:
                elements[whole.id()] = replace(outer, fault=IN_PARTS)
            elif outer and outer.bodies and part.bodies and encloses(outer.bodies, part.bodies):
                elements[number] = replace(part, bodies=(), openings=(), fault=IN_WHOLE)


def _origin(elements: list[Element]) -> XY:
    """A round point near the middle of the structure. The median keeps a stray element from moving it."""
    solid = [element for element in elements if element.bodies]
    firsts = [element.bodies[0] for element in [e for e in solid if e.family != "proxy"] or solid]
    if not firsts:
        return 0.0, 0.0
    places = [body.origin if isinstance(body, Prism) else body.vertices[0] for body in firsts]
    x, y, _ = np.median(float_rows(places, 3), axis=0)
    return (0.0, 0.0) if max(abs(x), abs(y)) <= NEAR else (round(float(x), -1) + 0.0, round(float(y), -1) + 0.0)


def _shift(element: Element, x: float, y: float) -> None:
    """To be measured from this point."""

    def prism(old: Prism) -> Prism:
        origin = old.origin[0] - x, old.origin[1] - y, old.origin[2]
        return Prism(old.profile, origin, old.x_axis, old.y_axis, old.sweep, old.profile_name)

    def moved(body: Body) -> Body:
        return prism(body) if isinstance(body, Prism) else Mesh(body.vertices - (x, y, 0.0), body.triangles)

    element.bodies, element.openings = tuple(map(moved, element.bodies)), tuple(map(prism, element.openings))


def _contents(file: Any, read: Counter[str]) -> str:
    """The commonest classes of product. The spatial tree and openings count only where there is nothing else."""
    others = [
        name for name in file.types() if name not in read and is_subclass(file.schema_identifier, name, "IfcProduct")
    ]
    counts = read + Counter({name: len(file.by_type(name, False)) for name in others})
    frame = ("IfcSite", "IfcBuilding", "IfcBuildingStorey", "IfcOpeningElement", "IfcDistributionPort")
    ranked = sorted(counts, key=lambda name: (-counts[name], name))
    ranked = [name for name in ranked if name not in frame] or ranked
    words = [f"{counts[name]:,} {name}" for name in ranked[:4]]
    if rest := sum(counts[name] for name in ranked[4:]):
        words.append(f"{rest:,} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]])) or "no products at all"
