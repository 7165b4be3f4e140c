"""Reads an XML model step by step: its settings and properties, its structure, and its loads."""

from dataclasses import dataclass, replace

from ifc2tall.common.notes import Notes
from ifc2tall.job import Job
from ifc2tall.model.building import Building
from ifc2tall.read.model_xml.assembly import assemble_building, number_floors
from ifc2tall.read.model_xml.document import parse_and_validate
from ifc2tall.read.model_xml.draft import Draft
from ifc2tall.read.model_xml.envelope import read_envelope
from ifc2tall.read.model_xml.foundations import read_foundations
from ifc2tall.read.model_xml.grid import read_grid
from ifc2tall.read.model_xml.idealization_record import read_element_fates, repeat_notes
from ifc2tall.read.model_xml.individual_parts import add_individual_parts, add_supports
from ifc2tall.read.model_xml.loads import read_loads
from ifc2tall.read.model_xml.plans import PlanReader
from ifc2tall.read.model_xml.properties import read_properties
from ifc2tall.read.model_xml.settings import apply_job_materials, merge_settings
from ifc2tall.read.model_xml.warnings import warn_of_missing_loads, warn_of_structure


@dataclass(frozen=True, slots=True, eq=False)
class StatedModel:
    """What an XML model states."""

    building: Building  # without cores, and without frames unless the model states them
    job: Job  # with the model's settings
    wall_ids: dict[int, str]  # by panel index: the id of the plan's <wall> or <core>, where that has one


def read_model_xml(data: bytes, name: str, job: Job, notes: Notes) -> StatedModel:
    """Read an XML model.

    Args:
        data: The bytes of the file.
        name: What messages call the file.
        job: The user's job, whose keys overrule the model's settings.
        notes: Receives the assumptions and warnings.

    Raises:
        InputError: With the line, the element and the remedy.
    """
    root = parse_and_validate(data, name)
    repeat_notes(root, notes)
    job = merge_settings(root, job, notes)
    properties = read_properties(root)
    materials = apply_job_materials(root, properties.materials, job, notes)

    draft = Draft(read_grid(root), replace(properties, materials=materials), job.model.rigid_joints)
    plans = PlanReader(root, draft)
    add_individual_parts(root, draft)
    plans.add_members(notes)
    if not draft.bars and not draft.panels:
        raise root.error("it holds no structure; add a <plan> with columns or walls, or <bar>s between <joint>s")
    add_supports(root, draft)
    warn_of_structure(draft, notes)
    floor_indices = number_floors(draft)
    building = assemble_building(root, draft, floor_indices)
    building = replace(building, foundations=read_foundations(root, draft), envelope=read_envelope(root, building))

    loads = read_loads(root, draft, floor_indices, notes)
    if not (job.cases or job.loads or root.single_child("idealization")):
        warn_of_missing_loads(loads, notes)
    building = replace(building, elements=read_element_fates(root, building), loading=loads)
    return StatedModel(building, job, draft.wall_ids)
