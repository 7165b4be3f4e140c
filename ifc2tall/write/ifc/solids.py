"""An IFC4 file of simple solids for a building that came without any, so that a viewer can show its results."""

import hashlib
import re
from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import TypeVar

import ifcopenshell.guid

from ifc2tall.common.notes import ElementFate, Fate
from ifc2tall.model.building import COLUMNS, Bar, Building, Role, Slab, WallPanel
from ifc2tall.model.source.ifc_file import DRAWN
from ifc2tall.write.ifc.extrusions import Extrusions
from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.step import label, listed, real

Part = TypeVar("Part", Bar, WallPanel, Slab)

_GUID = re.compile(r"[0-9A-Za-z_$]{22}")  # some exporters overflow the first digit; their ids are kept all the same
_CLASSES = dict.fromkeys(COLUMNS, "IfcColumn") | {
    Role.BEAM: "IfcBeam",
    Role.COUPLING_BEAM: "IfcBeam",
    Role.BRACE: "IfcMember",
    Role.WALL: "IfcWall",
    Role.CORE: "IfcWall",
}
_HEADER = f"""ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('{DRAWN}'),'2;1');
FILE_NAME('','1970-01-01T00:00:00',(''),(''),'ifc2tall','ifc2tall','');
FILE_SCHEMA(('IFC4'));
ENDSEC;
DATA;"""


@dataclass(eq=False)
class _Element:
    ifc_class: str
    name: str
    material: str
    level: float
    solids: list[str] = field(default_factory=list)


def with_guids(building: Building) -> Building:
    """Each part that is drawn gets a GlobalId, unless it has one, and each GlobalId an entry in `elements`.

    A new id follows from the part's place, so it outlasts edits elsewhere in the model.
    """
    elements = {element.guid: element for element in building.elements}
    added: list[ElementFate] = []

    def known(part: Part, place: object) -> Part:
        if (ifc_class := _class_of(part)) is None:
            return part
        if not (guid := _guid_of(part)):
            guid = _new_guid(f"{ifc_class}{building.origin}{place}")
            while guid in elements:
                guid = _new_guid(guid)
            part = replace(part, guids=(*part.guids, guid))
        if guid not in elements:
            reason = "a slab: it weighs, and takes floor loads" if isinstance(part, Slab) else None
            name = "Slab" if isinstance(part, Slab) else part.name
            elements[guid] = ElementFate(guid, ifc_class, name, Fate.LOAD if reason else Fate.STRUCTURE, reason)
            added.append(elements[guid])
        return part

    at = [joint.at for joint in building.joints]
    return replace(
        building,
        panels=tuple(known(panel, (at[panel.bottom[0]], at[panel.top[1]])) for panel in building.panels),
        slabs=tuple(known(slab, (slab.elevation, slab.outline.bounds)) for slab in building.slabs),
        bars=tuple(known(bar, (at[bar.start], at[bar.end])) for bar in building.bars),
        elements=(*building.elements, *added),
    )


def solids_ifc(building: Building) -> bytes:
    """One element for each GlobalId, with a solid for each of its parts. The building has been through `with_guids`."""
    seed = " ".join(element.guid for element in building.elements)
    records = Records("IFC4", 1, _new_guid(f"solids {seed}")[:15])
    shapes = Extrusions(building, records)
    context, placement, storeys = _spatial_structure(building, records, shapes)
    in_place = shapes.axes((0.0, 0.0, 0.0))
    levels, contained, made_of = list(storeys), defaultdict(list), defaultdict(list)
    for guid, element in _elements(building, shapes).items():
        body = records.add("IFCSHAPEREPRESENTATION", f"{context},'Body','SweptSolid',{listed(element.solids)}")
        shape = records.add("IFCPRODUCTDEFINITIONSHAPE", f"$,$,({body})")
        place = records.add("IFCLOCALPLACEMENT", f"{placement},{in_place}")
        product = records.add(element.ifc_class.upper(), f"'{guid}',$,{label(element.name)},$,$,{place},{shape},$,$")
        contained[levels[max(bisect_right(levels, element.level + 0.01) - 1, 0)]].append(product)
        made_of[element.material].append(product)
    for level, products in contained.items():
        records.rooted("IFCRELCONTAINEDINSPATIALSTRUCTURE", f"{listed(products)},{storeys[level]}")
    for name, products in made_of.items():
        material = records.add("IFCMATERIAL", f"{label(name or 'unnamed')},$,$")
        records.rooted("IFCRELASSOCIATESMATERIAL", f"{listed(products)},{material}")
    return b"".join([_HEADER.encode(), *records.chunks(), b"\nENDSEC;\nEND-ISO-10303-21;\n"])


def _new_guid(seed: str) -> str:
    return str(ifcopenshell.guid.compress(hashlib.sha256(seed.encode(errors="replace")).hexdigest()[:32]))


def _guid_of(part: Bar | WallPanel | Slab) -> str:
    return next(filter(_GUID.fullmatch, part.guids), "")


def _class_of(part: Bar | WallPanel | Slab) -> str | None:
    """None for a slab strip, which is seen in its slab."""
    return "IfcSlab" if isinstance(part, Slab) else _CLASSES.get(part.role)


def _elements(building: Building, shapes: Extrusions) -> dict[str, _Element]:
    """Walls come before bars, so that a lintel is a solid of the wall that it was cut from."""
    names = {element.guid: element.name for element in building.elements}
    elements: dict[str, _Element] = {}
    for part, level, solid in shapes.of_parts():
        if (ifc_class := _class_of(part)) and (guid := _guid_of(part)):
            elements.setdefault(guid, _Element(ifc_class, names[guid], part.material.name, level)).solids.append(solid)
    return elements


def _spatial_structure(building: Building, records: Records, shapes: Extrusions) -> tuple[str, str, dict[float, str]]:
    """The context of the bodies, the building's placement, and the storeys by level, lowest first."""
    world, name = shapes.axes((0.0, 0.0, 0.0)), "Building"
    model = records.add("IFCGEOMETRICREPRESENTATIONCONTEXT", f"$,'Model',3,1.E-05,{world},$")
    context = records.add("IFCGEOMETRICREPRESENTATIONSUBCONTEXT", f"'Body','Model',*,*,*,*,{model},$,.MODEL_VIEW.,$")
    kinds = {"LENGTH": "METRE", "AREA": "SQUARE_METRE", "VOLUME": "CUBIC_METRE", "PLANEANGLE": "RADIAN"}
    units = listed(records.add("IFCSIUNIT", f"*,.{kind}UNIT.,$,.{unit}.") for kind, unit in kinds.items())
    project = records.rooted("IFCPROJECT", f"$,$,$,({model}),{records.add('IFCUNITASSIGNMENT', units)}", name)
    ground = records.add("IFCLOCALPLACEMENT", f"$,{shapes.axes((*building.origin, 0.0))}")
    site = records.rooted("IFCSITE", f"$,{ground},$,$,.ELEMENT.,$,$,$,$,$", "Site")
    placement = records.add("IFCLOCALPLACEMENT", f"{ground},{world}")
    whole = records.rooted("IFCBUILDING", f"$,{placement},$,$,.ELEMENT.,$,$,$", name)
    names = {min(joint.at[2] for joint in building.joints): "Base"} | {f.elevation: f.name for f in building.floors}
    storeys = {}
    for level in sorted(names):
        place = records.add("IFCLOCALPLACEMENT", f"{placement},{shapes.axes((0.0, 0.0, level))}")
        storeys[level] = records.rooted("IFCBUILDINGSTOREY", f"$,{place},$,$,.ELEMENT.,{real(level)}", names[level])
    for parent, children in ((project, [site]), (site, [whole]), (whole, list(storeys.values()))):
        records.rooted("IFCRELAGGREGATES", f"{parent},{listed(children)}")
    return context, placement, storeys
