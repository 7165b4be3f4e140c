"""The ways in and out for an XML model. It does not state its cores, which are found as those of an IFC model are."""

from collections import Counter
from dataclasses import replace

from ifc2tall.common.notes import Notes
from ifc2tall.idealize.assemble.cores import with_cores
from ifc2tall.idealize.assemble.frames import with_frames
from ifc2tall.job import Job
from ifc2tall.model.building import Building
from ifc2tall.model.run import Idealized
from ifc2tall.model.xml_settings import built_in_keys, stated_settings
from ifc2tall.read import open_ifc
from ifc2tall.read.model_xml import read_model_xml
from ifc2tall.write.ifc.solids import solids_ifc, with_guids
from ifc2tall.write.model_xml import model_xml


def from_xml(data: bytes, name: str, job: Job, notes: Notes) -> Idealized:
    stated = read_model_xml(data, name, job, notes)
    building = _with_core_names(with_cores(stated.building), stated.wall_ids)
    building = with_guids(building if building.frames else with_frames(building))
    return Idealized(building, stated.job, open_ifc(solids_ifc(building), name, Notes()), None)


def to_xml(found: Idealized, given: Job, notes: Notes) -> bytes:
    """Frames are left to be found again where they can be, so that they follow the engineer's edits."""
    building = found.building
    states_frames = with_frames(building).frames != building.frames
    return model_xml(building, stated_settings(found.job, given), built_in_keys(given), notes, states_frames)


def _with_core_names(building: Building, wall_ids: dict[int, str]) -> Building:
    """A core takes the id that most of its panels have, unless another core has it."""
    votes = Counter((core.name, wall_ids[n]) for core in building.cores for n in core.panels if n in wall_ids)
    names: dict[str, str] = {}
    for (found, stated), _ in votes.most_common():
        if stated not in names.values():
            names.setdefault(found, stated)
    return replace(
        building, cores=tuple(replace(core, name=names.get(core.name, core.name)) for core in building.cores)
    )
