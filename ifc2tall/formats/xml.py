"""Reads an XML model into an idealized building, and writes one from it.

An XML model does not state its cores, and need not state its frames. They are found as those of an IFC model are.
"""

from collections import Counter
from dataclasses import replace

from ifc2tall.common.notes import Notes
from ifc2tall.idealize.assemble.cores import with_cores
from ifc2tall.idealize.assemble.frames import with_frames
from ifc2tall.job import Job
from ifc2tall.model.building import Building
from ifc2tall.model.run import IdealizedModel
from ifc2tall.model.xml_settings import built_in_keys, stated_settings
from ifc2tall.read import open_ifc
from ifc2tall.read.model_xml import read_model_xml
from ifc2tall.write.ifc.solids import assign_guids, solids_ifc
from ifc2tall.write.model_xml import model_xml


def from_xml(data: bytes, name: str, job: Job, notes: Notes) -> IdealizedModel:
    """Read an XML model. It gets an IFC file of simple solids, to which its results can be added."""
    xml_model = read_model_xml(data, name, job, notes)
    building = with_cores(xml_model.building)
    building = _name_cores_after_walls(building, xml_model.wall_ids)
    if not building.frames:
        building = with_frames(building)
    building = assign_guids(building)
    source = open_ifc(solids_ifc(building), name, Notes())
    return IdealizedModel(building, xml_model.job, source, physical=None)


def to_xml(model: IdealizedModel, user_job: Job, notes: Notes) -> bytes:
    """Return the XML model of an idealized building.

    Frames are left out where reading would find the same ones again, so that they follow the engineer's edits.
    """
    building = model.building
    states_frames = with_frames(building).frames != building.frames
    settings = stated_settings(model.job, user_job)
    return model_xml(building, settings, built_in_keys(user_job), notes, states_frames)


def _name_cores_after_walls(building: Building, wall_ids: dict[int, str]) -> Building:
    """Give each core the XML id that most of its panels have, unless another core has taken it."""
    panel_counts: Counter[tuple[str, str]] = Counter()
    for core in building.cores:
        panel_counts.update((core.name, wall_ids[panel]) for panel in core.panels if panel in wall_ids)
    new_names: dict[str, str] = {}
    for (core_name, wall_id), _ in panel_counts.most_common():
        if wall_id not in new_names.values():
            new_names.setdefault(core_name, wall_id)
    cores = [replace(core, name=new_names.get(core.name, core.name)) for core in building.cores]
    return replace(building, cores=tuple(cores))
