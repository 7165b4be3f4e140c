"""Ties the analysis model to the project, and its members to the elements from which they were made."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain

from ifc2tall.model.building import Building
from ifc2tall.write.ifc.columns import strings
from ifc2tall.write.ifc.host import Host, reference
from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.step import listed
from ifc2tall.write.ifc.structure import Items


def link_to_elements(building: Building, items: Items, host: Host, records: Records) -> None:
    sources = [part.guids for parts in (building.bars, building.panels) for part in parts]
    links = zip(strings(items.bars) + strings(items.panels), sources, strict=True)
    members_of: dict[str, dict[str, None]] = defaultdict(dict)
    for member, guids in chain(links, _floor_links(building, strings(items.floors), host)):
        for guid in guids:
            for element in host.elements(guid):
                members_of[element][member] = None
    related = [f"({','.join(members)}),$,{element}" for element, members in members_of.items()]
    records.rooted_all("IFCRELASSIGNSTOPRODUCT", records.guids(len(related)), related)


def link_to_project(model: str, host: Host, records: Records) -> None:
    if host.project is not None and not records.ifc2x3:
        records.rooted("IFCRELDECLARES", f"{reference(host.project)},({model})")
    if records.schema == "IFC4X3":
        for building in host.buildings:
            records.rooted("IFCRELREFERENCEDINSPATIALSTRUCTURE", f"({model}),{building}")
    elif host.buildings:
        records.rooted("IFCRELSERVICESBUILDINGS", f"{model},{listed(host.buildings)}")


def _floor_links(building: Building, floors: list[str], host: Host) -> Iterator[tuple[str, Iterable[str]]]:
    """A building that was read from our earlier results has no slabs. Its floors are the membranes of their names."""
    yield from ((floors[slab.floor], slab.guids) for slab in building.slabs if slab.floor is not None)
    if membranes := host.earlier_floors():
        read = {element.guid for element in building.elements}
        for member, floor in zip(floors, building.floors, strict=True):
            guid = next((guid for guid, name in membranes.items() if guid in read and name == floor.name), None)
            if guid:
                del membranes[guid]  # two towers may have floors of one name
                yield member, [guid]
