"""The order in which an XML model is read."""

from dataclasses import dataclass, replace

from ifc2tall.common.notes import Notes
from ifc2tall.job import Job
from ifc2tall.model.building import Building
from ifc2tall.read.model_xml.assembly import assemble, floor_numbers
from ifc2tall.read.model_xml.document import checked_root
from ifc2tall.read.model_xml.doubts import note_missing_loads, raise_doubts
from ifc2tall.read.model_xml.draft import Draft
from ifc2tall.read.model_xml.grid import read_grid
from ifc2tall.read.model_xml.loads import read_loading
from ifc2tall.read.model_xml.plans import Plans
from ifc2tall.read.model_xml.properties import read_properties
from ifc2tall.read.model_xml.record import read_elements, repeat_notes
from ifc2tall.read.model_xml.settings import with_job_materials, with_settings
from ifc2tall.read.model_xml.singles import add_singles, add_supports


@dataclass(frozen=True, slots=True, eq=False)
class StatedModel:
    building: Building  # without cores, and without frames unless the model states them
    job: Job  # with the model's settings
    wall_ids: dict[int, str]  # by panel, for those of a plan's wall or core that has an id


def read_model_xml(data: bytes, name: str, job: Job, notes: Notes) -> StatedModel:
    """Raises InputError with the line, the element and the remedy."""
    root = checked_root(data, name)
    repeat_notes(root, notes)
    job = with_settings(root, job, notes)
    properties = read_properties(root)
    properties = replace(properties, materials=with_job_materials(root, properties.materials, job, notes))
    draft = Draft(read_grid(root), properties, job.model.rigid_joints)
    plans = Plans(root, draft)
    add_singles(root, draft)
    plans.add(notes)
    if not draft.bars and not draft.panels:
        raise root.fault("it holds no structure; add a <plan> with columns or walls, or <bar>s between <joint>s")
    add_supports(root, draft)
    raise_doubts(draft, notes)
    floors = floor_numbers(draft)
    building = assemble(root, draft, floors)
    loading = read_loading(root, draft, floors, notes)
    if not (job.cases or job.loads or root.only("idealization")):
        note_missing_loads(loading, notes)
    building = replace(building, elements=read_elements(root, building), loading=loading)
    return StatedModel(building, job, draft.wall_ids)
