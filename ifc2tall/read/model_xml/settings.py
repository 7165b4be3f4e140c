"""Combines the user's job with the settings and materials of an XML model. The job's keys prevail."""

from dataclasses import replace
from typing import Any

from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names
from ifc2tall.job import Job, Table
from ifc2tall.model.building import Material
from ifc2tall.model.xml_settings import built_in_keys
from ifc2tall.read.model_xml.node import XmlNode

_MATERIAL_KINDS = ("concrete", "steel", "masonry", "timber")  # in a job, these are defaults for IFC files only
_MAX_MODES = 1000
_STIFFNESS_FACTOR_RANGE = (1e-6, 1e6)


def merge_settings(root: XmlNode, job: Job, notes: Notes) -> Job:
    """Return the job with the model's <settings> and <stiffness> for the keys that it leaves out."""
    settings = _read_settings(root)
    uses_code_combinations = job.code and not job.combinations
    if uses_code_combinations and settings["stiffness"]:
        del settings["stiffness"]
        notes.warn(
            "unused-stiffness",
            "The XML model's <stiffness> is not used, since a code's combinations have factors of their own. To "
            "change those, give the job [stiffness.ultimate], [stiffness.service] or [stiffness.earthquake].",
        )
    updated_tables = {}
    descriptions = []
    for table_name, stated in settings.items():
        table: Table = getattr(job, table_name)
        values = {key: value for key, value in stated.items() if key not in table.model_fields_set}
        if values:
            updated_tables[table_name] = table.model_copy(update=values)
            descriptions += [f"{table_name}.{key} = {str(value).lower()}" for key, value in values.items()]
    if descriptions:
        notes.assume(f"The XML model sets {list_names(descriptions, 20)}. A job's keys overrule them.")
    return job.model_copy(update=updated_tables)


def _read_settings(root: XmlNode) -> dict[str, dict[str, Any]]:
    """Return the settings that the model states, by the job's table and key."""
    model: dict[str, Any] = {}
    analysis: dict[str, Any] = {}
    if node := root.single_child("settings"):
        for key in ("walls", "wall_edges", "frames"):
            if key in node:
                model[key] = node.word(key)
        for key in ("rigid_joints", "shear_deformation"):
            if key in node:
                model[key] = node.flag(key)
        if "p_delta" in node:
            analysis["p_delta"] = node.flag("p_delta")
        if "member_curvature" in node:
            is_auto = node.word("member_curvature") == "auto"
            analysis["member_curvature"] = "auto" if is_auto else node.flag("member_curvature")
        if "modes" in node:
            analysis["modes"] = node.integer("modes", 0, _MAX_MODES)
    stiffness = {}
    if node := root.single_child("stiffness"):
        for key in ("beams", "columns", "walls"):
            if key in node:
                stiffness[key] = node.number(key, 1.0, _STIFFNESS_FACTOR_RANGE)
    return {"model": model, "analysis": analysis, "stiffness": stiffness}


def apply_job_materials(root: XmlNode, materials: dict[str, Material], job: Job, notes: Notes) -> dict[str, Material]:
    """Return the model's materials with the job's values for those that it names by id or name.

    Also warn of the job's keys that act on IFC files only. What `convert` has built into the model is not applied
    again, so that an edit of the model takes effect.
    """
    already_applied = {}
    if record := root.single_child("idealization"):
        already_applied = {node.text("key"): node.text("value") for node in record.children("applied")}
    unused_keys = {key for key, value in built_in_keys(job).items() if already_applied.get(key) != value}

    updated = dict(materials)
    for name, spec in job.materials.items():
        if name in _MATERIAL_KINDS:
            continue
        values = {key: value for key, value in spec if f"materials.{name}.{key}" in unused_keys}
        for material_id, material in materials.items():
            if name.casefold() in (material_id.casefold(), material.name.casefold()):
                updated[material_id] = replace(updated[material_id], **values)
                unused_keys -= {f"materials.{name}.{key}" for key in values}
    if unused_keys:
        notes.warn(
            "unused-job-key",
            f"The job's {list_names(sorted(unused_keys), 6)} had no effect: an XML model states its own members, "
            "joints, supports and materials. Edit the model, or convert the IFC file again with this job.",
        )
    return updated
