"""Write an IFC4 file of simple solids for a building that came without any, so that a viewer can show its results."""

import hashlib
import re
from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import TypeVar

import ifcopenshell.guid

from ifc2tall.common.geometry import ZERO
from ifc2tall.common.notes import ElementFate, Fate
from ifc2tall.model.building import Bar, Building, Role, Slab, WallPanel
from ifc2tall.model.building_arrays import building_arrays
from ifc2tall.model.source.ifc_file import DRAWN
from ifc2tall.write.ifc.extrusions import ExtrusionWriter
from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.step import aggregate, label, real

Part = TypeVar("Part", Bar, WallPanel, Slab)

_SAME_LEVEL_M = 0.01  # an element that starts this little below a storey still belongs to it
_GUID = re.compile(r"[0-9A-Za-z_$]{22}")  # some exporters overflow the first digit; their ids are kept all the same
_CLASS_BY_ROLE = {
    Role.COLUMN: "IfcColumn",
    Role.INDIVIDUAL_COLUMN: "IfcColumn",
    Role.BEAM: "IfcBeam",
    Role.COUPLING_BEAM: "IfcBeam",
    Role.BRACE: "IfcMember",
    Role.WALL: "IfcWall",
    Role.CORE: "IfcWall",
}
_SI_UNITS = {"LENGTHUNIT": "METRE", "AREAUNIT": "SQUARE_METRE", "VOLUMEUNIT": "CUBIC_METRE", "PLANEANGLEUNIT": "RADIAN"}
_HEADER = f"""ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('{DRAWN}'),'2;1');
FILE_NAME('','1970-01-01T00:00:00',(''),(''),'ifc2tall','ifc2tall','');
FILE_SCHEMA(('IFC4'));
ENDSEC;
DATA;"""
_FOOTER = b"\nENDSEC;\nEND-ISO-10303-21;\n"


@dataclass(eq=False)
class _DrawnElement:
    """A physical element that is to be written. It takes its class, material and level from its first part."""

    ifc_class: str
    name: str
    material: str  # the name
    level: float  # the lowest of that part, in m
    solids: list[str] = field(default_factory=list)  # references


def assign_guids(building: Building) -> Building:
    """Return the building with a GlobalId on each part that is drawn, and an entry in `elements` for each of those.

    A new id follows from the part's place, so it outlasts edits elsewhere in the model.
    """
    known_guids = {element.guid for element in building.elements}
    new_elements: list[ElementFate] = []

    def identify(part: Part, place: object) -> Part:
        ifc_class = _ifc_class(part)
        if ifc_class is None:
            return part
        guid = _first_guid(part)
        if not guid:
            guid = _hash_to_guid(f"{ifc_class}{building.origin}{place}")
            while guid in known_guids:
                guid = _hash_to_guid(guid)
            part = replace(part, guids=(*part.guids, guid))
        if guid not in known_guids:
            known_guids.add(guid)
            new_elements.append(_element_fate(part, guid, ifc_class))
        return part

    points = [joint.at for joint in building.joints]
    panels = []
    for panel in building.panels:
        diagonal = points[panel.bottom[0]], points[panel.top[1]]
        panels.append(identify(panel, diagonal))
    slabs = [identify(slab, (slab.elevation, slab.outline.bounds)) for slab in building.slabs]
    bars = [identify(bar, (points[bar.start], points[bar.end])) for bar in building.bars]
    elements = (*building.elements, *new_elements)
    return replace(building, panels=tuple(panels), slabs=tuple(slabs), bars=tuple(bars), elements=elements)


def solids_ifc(building: Building) -> bytes:
    """Return an IFC4 file with an element for each GlobalId, and a solid for each of its parts.

    The building must have its GlobalIds from `assign_guids`.
    """
    all_guids = " ".join(element.guid for element in building.elements)
    records = Records("IFC4", first_id=1, guid_prefix=_hash_to_guid(f"solids {all_guids}")[:15])
    extrusions = ExtrusionWriter(building_arrays(building), records)
    project, context = _write_project(records, extrusions)
    building_placement, storeys = _write_spatial_structure(building, project, records, extrusions)

    origin = extrusions.axes_at(ZERO)
    levels = list(storeys)
    products_by_level = defaultdict(list)
    products_by_material = defaultdict(list)
    for guid, element in _write_solids(building, extrusions).items():
        body = records.add("IFCSHAPEREPRESENTATION", f"{context},'Body','SweptSolid',{aggregate(element.solids)}")
        shape = records.add("IFCPRODUCTDEFINITIONSHAPE", f"$,$,({body})")
        placement = records.add("IFCLOCALPLACEMENT", f"{building_placement},{origin}")
        attributes = f"'{guid}',$,{label(element.name)},$,$,{placement},{shape},$,$"
        product = records.add(element.ifc_class.upper(), attributes)
        storey_index = max(bisect_right(levels, element.level + _SAME_LEVEL_M) - 1, 0)
        products_by_level[levels[storey_index]].append(product)
        products_by_material[element.material].append(product)

    for level, products in products_by_level.items():
        records.add_rooted("IFCRELCONTAINEDINSPATIALSTRUCTURE", f"{aggregate(products)},{storeys[level]}")
    for name, products in products_by_material.items():
        material = records.add("IFCMATERIAL", f"{label(name or 'unnamed')},$,$")
        records.add_rooted("IFCRELASSOCIATESMATERIAL", f"{aggregate(products)},{material}")
    return b"".join([_HEADER.encode(), *records.chunks(), _FOOTER])


def _hash_to_guid(seed: str) -> str:
    """Return a GlobalId that is always the same for the same text."""
    digest = hashlib.sha256(seed.encode(errors="replace")).hexdigest()
    return str(ifcopenshell.guid.compress(digest[:32]))


def _first_guid(part: Bar | WallPanel | Slab) -> str:
    """Return the first of a part's ids that has the form of a GlobalId, or "" if none has."""
    return next(filter(_GUID.fullmatch, part.guids), "")


def _ifc_class(part: Bar | WallPanel | Slab) -> str | None:
    """Return the class of element as which a part is drawn, or None for a slab strip, which is seen in its slab."""
    return "IfcSlab" if isinstance(part, Slab) else _CLASS_BY_ROLE.get(part.role)


def _element_fate(part: Bar | WallPanel | Slab, guid: str, ifc_class: str) -> ElementFate:
    """Return the entry in `Building.elements` for the element of a part."""
    if isinstance(part, Slab):
        return ElementFate(guid, ifc_class, "Slab", Fate.LOAD, "a slab: it weighs, and takes floor loads")
    return ElementFate(guid, ifc_class, part.name, Fate.STRUCTURE)


def _write_solids(building: Building, extrusions: ExtrusionWriter) -> dict[str, _DrawnElement]:
    """Write the parts' solids, and return them gathered into elements by GlobalId.

    Walls come before bars, so that a lintel is a solid of the wall that it was cut from.
    """
    names = {element.guid: element.name for element in building.elements}
    elements: dict[str, _DrawnElement] = {}
    for part, level, solid in extrusions.write_parts():
        ifc_class = _ifc_class(part)
        guid = _first_guid(part)
        if not (ifc_class and guid):
            continue
        if guid not in elements:
            elements[guid] = _DrawnElement(ifc_class, names[guid], part.material.name, level)
        elements[guid].solids.append(solid)
    return elements


def _write_project(records: Records, extrusions: ExtrusionWriter) -> tuple[str, str]:
    """Write the project in SI units, and return it and the representation context of the bodies."""
    world_axes = extrusions.axes_at(ZERO)
    model = records.add("IFCGEOMETRICREPRESENTATIONCONTEXT", f"$,'Model',3,1.E-05,{world_axes},$")
    context = records.add("IFCGEOMETRICREPRESENTATIONSUBCONTEXT", f"'Body','Model',*,*,*,*,{model},$,.MODEL_VIEW.,$")
    units = [records.add("IFCSIUNIT", f"*,.{unit_type}.,$,.{name}.") for unit_type, name in _SI_UNITS.items()]
    assignment = records.add("IFCUNITASSIGNMENT", aggregate(units))
    project = records.add_rooted("IFCPROJECT", f"$,$,$,({model}),{assignment}", "Building")
    return project, context


def _write_spatial_structure(
    building: Building, project: str, records: Records, extrusions: ExtrusionWriter
) -> tuple[str, dict[float, str]]:
    """Write the building with its site and storeys. Return its placement, and the storeys by rising level."""
    site_axes = extrusions.axes_at((*building.origin, 0.0))
    site_placement = records.add("IFCLOCALPLACEMENT", f"$,{site_axes}")
    site = records.add_rooted("IFCSITE", f"$,{site_placement},$,$,.ELEMENT.,$,$,$,$,$", "Site")
    building_placement = records.add("IFCLOCALPLACEMENT", f"{site_placement},{extrusions.axes_at(ZERO)}")
    ifc_building = records.add_rooted("IFCBUILDING", f"$,{building_placement},$,$,.ELEMENT.,$,$,$", "Building")

    base_level = min(joint.at[2] for joint in building.joints)
    names = {base_level: "Base"}
    for floor in building.floors:
        names[floor.elevation] = floor.name
    storeys = {}
    for level in sorted(names):
        axes = extrusions.axes_at((0.0, 0.0, level))
        placement = records.add("IFCLOCALPLACEMENT", f"{building_placement},{axes}")
        attributes = f"$,{placement},$,$,.ELEMENT.,{real(level)}"
        storeys[level] = records.add_rooted("IFCBUILDINGSTOREY", attributes, names[level])

    records.add_rooted("IFCRELAGGREGATES", f"{project},({site})")
    records.add_rooted("IFCRELAGGREGATES", f"{site},({ifc_building})")
    records.add_rooted("IFCRELAGGREGATES", f"{ifc_building},{aggregate(storeys.values())}")
    return building_placement, storeys
