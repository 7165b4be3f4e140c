"""The file's solids as a table: their volume, extent and box, with their class and their fate."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
import shapely
from numpy.typing import NDArray

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.geometry import Floats, Ints, Region
from ifc2tall.common.notes import Fate, Notes
from ifc2tall.idealize.classify.selection import select_elements
from ifc2tall.idealize.parts import Context
from ifc2tall.idealize.shapes.forms import translation_key
from ifc2tall.idealize.shapes.matter import element_solids
from ifc2tall.idealize.shapes.regions import union
from ifc2tall.idealize.shapes.solid import PLAN
from ifc2tall.job import Job
from ifc2tall.model.building import Building
from ifc2tall.model.source.physical import Element, PhysicalModel

Mask: TypeAlias = NDArray[np.bool_]
Shapes: TypeAlias = NDArray[np.object_]  # of shapely geometries

MAX_STRAIGHT_WALL_M = 0.807  # across the box of a wall: a wider one is bent or curved
_FAMILIES = ("column", "beam", "member", "wall", "slab", "plate", "foundation", "proxy")
_FAMILY_NUMBERS = {family: number for number, family in enumerate(_FAMILIES)}


@dataclass(frozen=True, slots=True, eq=False)
class Form:
    """The measures that the translated copies of a solid share. Positions are from the point that places a copy."""

    volume: float
    bottom: float
    top: float
    hull: shapely.Polygon  # in plan
    centre: Floats  # (3,): of its tightest box
    axes: Floats  # (3, 3): of that box, as rows, the longest first
    sizes: Floats  # (3,): along those axes


@dataclass(frozen=True, slots=True, eq=False)
class Solids:
    """The elements that have a body, one in each row. Lengths are in m."""

    elements: list[Element]
    rows: dict[str, int]  # by GUID, for those that no other element shares
    forms: list[Form]
    form_numbers: Ints
    origins: Floats  # (solids, 3): the points that place the forms
    families: Ints
    is_structure: Mask  # by its fate
    is_load: Mask
    is_set_aside: Mask  # by the job (excluded, taken as load, under its base level) or by the file (demolished)
    volumes: Floats
    bottoms: Floats
    tops: Floats
    plan_areas: Floats  # of the convex hull
    centres: Floats  # (solids, 3)
    sizes: Floats  # (solids, 3): the greatest first
    form_axes: Floats  # (forms, 3, 3)
    _outlines: dict[int, Region] = field(default_factory=dict)

    def of_family(self, *families: str) -> Mask:
        """Return whether each solid is of one of these families."""
        return np.isin(self.families, [_FAMILY_NUMBERS[family] for family in families])

    def axes(self, rows: Ints) -> Floats:
        """Return the axes of the boxes of some solids, shape (rows, 3, 3), the longest first."""
        return self.form_axes[self.form_numbers[rows]]

    def hulls(self, rows: Ints) -> Shapes:
        """Return the convex hulls in plan of some solids."""
        hulls = np.array([self.forms[form].hull for form in self.form_numbers[rows]], dtype=object)
        corners, owners = shapely.get_coordinates(hulls, return_index=True)
        return np.asarray(shapely.set_coordinates(hulls, corners + self.origins[rows][owners, :2]))

    def outline(self, row: int) -> Region:
        """Return the true outline in plan of one solid, with its notches and without regard to its openings."""
        if row not in self._outlines:
            self._outlines[row] = union([solid.projection(PLAN) for solid in element_solids(self.elements[row]).solids])
        return self._outlines[row]

    def guids(self, rows: Iterable[int]) -> list[str]:
        """Return the GUIDs of some solids."""
        return [self.elements[row].guid for row in rows]


def tabulate_solids(model: PhysicalModel, building: Building, job: Job) -> Solids:
    """Measure the elements, each form once. Proxies that the building does not list are furniture, and are left out."""
    fate_by_guid = {entry.guid: entry.fate for entry in building.elements}
    elements = [element for element in model.elements if element.bodies and element.guid in fate_by_guid]
    forms, form_numbers, origins = _measure_forms(elements)
    fates = [fate_by_guid[element.guid] for element in elements]
    structure, load = Fate.STRUCTURE, Fate.LOAD

    tops = np.array([form.top for form in forms])[form_numbers] + origins[:, 2]
    is_set_aside = _named_by_job(elements, job)
    is_structure = np.array([fate is structure for fate in fates], dtype=bool)
    is_set_aside |= np.array([element.left_out is not None for element in elements], dtype=bool) & ~is_structure
    if job.model.base_level is not None:
        is_set_aside |= tops < job.model.base_level + job.model.snap
    return Solids(
        elements=elements,
        rows=_rows_by_guid(elements),
        forms=forms,
        form_numbers=form_numbers,
        origins=origins,
        families=np.array([_FAMILY_NUMBERS.get(element.family, -1) for element in elements], dtype=np.int64),
        is_structure=is_structure,
        is_load=np.array([fate is load for fate in fates], dtype=bool),
        is_set_aside=is_set_aside,
        volumes=np.array([form.volume for form in forms])[form_numbers],
        bottoms=np.array([form.bottom for form in forms])[form_numbers] + origins[:, 2],
        tops=tops,
        plan_areas=np.array([form.hull.area for form in forms])[form_numbers],
        centres=np.reshape([form.centre for form in forms], (-1, 3))[form_numbers] + origins,
        sizes=np.reshape([form.sizes for form in forms], (-1, 3))[form_numbers],
        form_axes=np.reshape([form.axes for form in forms], (-1, 3, 3)),
    )


def _rows_by_guid(elements: list[Element]) -> dict[str, int]:
    """Return the row of each GUID. One that several elements share tells nothing, and is left out."""
    rows = {element.guid: row for row, element in enumerate(elements)}
    if len(rows) < len(elements):
        shared = {element.guid for row, element in enumerate(elements) if rows[element.guid] != row}
        rows = {guid: row for guid, row in rows.items() if guid not in shared}
    return rows


def _named_by_job(elements: list[Element], job: Job) -> Mask:
    """Return whether the job excludes each element or takes it as load."""
    context = Context(job, Notes())  # the idealization has already warned of entries that match nothing
    named = select_elements("exclude", elements, context) | select_elements("load_only", elements, context)
    if not named:
        return np.zeros(len(elements), dtype=bool)
    named -= select_elements("include", elements, context)
    return np.array([element in named for element in elements], dtype=bool)


def _measure_forms(elements: list[Element]) -> tuple[list[Form], Ints, Floats]:
    """Return the distinct forms, the number of each element's form, and the point that places it."""
    forms: list[Form] = []
    number_by_key: dict[Hashable, int] = {}
    numbers = []
    origins = []
    for element in elements:
        key, origin = translation_key(element)
        number = number_by_key.setdefault(key, len(forms))
        if number == len(forms):
            forms.append(_measure_form(element, np.array(origin)))
        numbers.append(number)
        origins.append(origin)
    return forms, np.array(numbers, dtype=np.int64), np.nan_to_num(float_rows(origins, 3), posinf=0.0, neginf=0.0)


def _measure_form(element: Element, origin: Floats) -> Form:
    """Measure one element. One without a finite volume gets an empty form."""
    matter = element_solids(element)
    bulk = matter.bulk
    if not (0 < bulk.volume < math.inf and np.isfinite(origin).all()):
        return Form(0.0, 0.0, 0.0, shapely.Polygon(), np.zeros(3), np.eye(3), np.zeros(3))
    if block := matter.block:
        axes, sizes, centre = np.array(block.axes), np.array(block.sizes), np.array(block.centre)
        if block.profile:  # whose centroid need not be the middle of its box
            centre += np.reshape(block.profile.outline.bounds, (2, 2)).mean(axis=0) @ axes[:2]
    else:
        axes, sizes = matter.whole.box
        along_axes = matter.whole.points @ axes.T
        centre = (along_axes.min(axis=0) + along_axes.max(axis=0)) / 2 @ axes
    order = np.argsort(-sizes, kind="stable")
    hull = shapely.transform(bulk.hull, lambda corners: corners - origin[:2])
    level = origin[2]
    return Form(bulk.volume, bulk.bottom - level, bulk.top - level, hull, centre - origin, axes[order], sizes[order])
