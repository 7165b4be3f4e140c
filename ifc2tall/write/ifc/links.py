"""Link the analysis model to the project, and its members to the physical elements from which they were made."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain

from ifc2tall.model.building import Building
from ifc2tall.write.ifc.host import HostFile, reference
from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.step import aggregate
from ifc2tall.write.ifc.structure import StructuralItems
from ifc2tall.write.ifc.texts import to_strings
from ifc2tall.write.members import all_members


def link_to_elements(building: Building, items: StructuralItems, host: HostFile, records: Records) -> None:
    """Write an IfcRelAssignsToProduct for each element, with the bars, wall panels and floors that came from it."""
    references = to_strings(items.bars) + to_strings(items.panels)
    source_guids = [member.guids for member in all_members(building)]
    member_links = zip(references, source_guids, strict=True)
    floor_links = _floor_links(building, to_strings(items.floors), host)

    members_of_element: dict[str, dict[str, None]] = defaultdict(dict)  # each inner dict is an ordered set
    for member, guids in chain(member_links, floor_links):
        for guid in guids:
            for element in host.elements(guid):
                members_of_element[element][member] = None
    attributes = [f"{aggregate(members)},$,{element}" for element, members in members_of_element.items()]
    records.add_rooted_all("IFCRELASSIGNSTOPRODUCT", records.next_guids(len(attributes)), attributes)


def link_to_project(model: str, host: HostFile, records: Records) -> None:
    """Relate the analysis model to the project and its buildings, in the way of the file's schema."""
    if host.project is not None and not records.ifc2x3:
        records.add_rooted("IFCRELDECLARES", f"{reference(host.project)},({model})")
    if records.schema == "IFC4X3":
        for building in host.buildings:
            records.add_rooted("IFCRELREFERENCEDINSPATIALSTRUCTURE", f"({model}),{building}")
    elif host.buildings:
        records.add_rooted("IFCRELSERVICESBUILDINGS", f"{model},{aggregate(host.buildings)}")


def _floor_links(building: Building, floors: list[str], host: HostFile) -> Iterator[tuple[str, Iterable[str]]]:
    """Yield the reference of a rigid floor with the GlobalIds of a slab in it, for each such slab.

    A building that was read from earlier results has no slabs. Each floor then comes with the GlobalId of the earlier
    membrane of its name.
    """
    for slab in building.slabs:
        if slab.floor is not None:
            yield floors[slab.floor], slab.guids

    membranes = host.earlier_floors()
    if not membranes:
        return
    guids_read = {element.guid for element in building.elements}
    for floor_reference, floor in zip(floors, building.floors, strict=True):
        matches = (guid for guid, name in membranes.items() if guid in guids_read and name == floor.name)
        guid = next(matches, None)
        if guid:
            del membranes[guid]  # two towers may have floors of one name
            yield floor_reference, [guid]
