"""The job that a run uses: the user's, with the model's settings for the keys that it leaves out."""

from dataclasses import replace
from typing import Any

from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names
from ifc2tall.job import Job, Table
from ifc2tall.model.building import Material
from ifc2tall.model.xml_settings import built_in_keys
from ifc2tall.read.model_xml.node import Node

_KINDS = ("concrete", "steel", "masonry", "timber")


def with_settings(root: Node, job: Job, notes: Notes) -> Job:
    tables, used, settings = {}, [], _stated(root)
    if job.code and not job.combinations and settings.pop("stiffness"):
        notes.warn(
            "unused-stiffness",
            "The XML model's <stiffness> is not used, since a code's combinations have factors of their own. To "
            "change those, give the job [stiffness.ultimate], [stiffness.service] or [stiffness.earthquake].",
        )
    for name, stated in settings.items():
        table: Table = getattr(job, name)
        if values := {key: value for key, value in stated.items() if key not in table.model_fields_set}:
            tables[name] = table.model_copy(update=values)
            used += [f"{name}.{key} = {str(value).lower()}" for key, value in values.items()]
    if used:
        notes.assume(f"The XML model sets {list_names(used, 20)}. A job's keys overrule them.")
    return job.model_copy(update=tables)


def _stated(root: Node) -> dict[str, dict[str, Any]]:
    stated: dict[str, dict[str, Any]] = {"model": {}, "analysis": {}, "stiffness": {}}
    if node := root.only("settings"):
        stated["model"] = {key: node.word(key) for key in ("walls", "wall_edges", "frames") if key in node}
        stated["model"] |= {key: node.flag(key) for key in ("rigid_joints", "shear_deformation") if key in node}
        values = {
            "p_delta": node.flag("p_delta"),
            "member_curvature": "auto" if node.word("member_curvature") == "auto" else node.flag("member_curvature"),
            "modes": node.whole("modes", 0, 1000),
        }
        stated["analysis"] = {key: value for key, value in values.items() if key in node}
    if node := root.only("stiffness"):
        keys = [key for key in ("beams", "columns", "walls") if key in node]
        stated["stiffness"] = {key: node.number(key, 1.0, (1e-6, 1e6)) for key in keys}
    return stated


def with_job_materials(root: Node, materials: dict[str, Material], job: Job, notes: Notes) -> dict[str, Material]:
    """Applies the job's materials by name, and warns of its keys that act on IFC files only.

    What `convert` has built into the model is not applied again, so that an edit of the model takes effect.
    """
    record = root.only("idealization")
    applied = {node.text("key"): node.text("value") for node in record.children("applied")} if record else {}
    pending = {key for key, value in built_in_keys(job).items() if applied.get(key) != value}
    changed = dict(materials)
    for name, spec in job.materials.items():
        values = {key: value for key, value in spec if f"materials.{name}.{key}" in pending}
        for key, material in materials.items() if name not in _KINDS else ():
            if name.casefold() in (key.casefold(), material.name.casefold()):
                changed[key] = replace(changed[key], **values)
                pending -= {f"materials.{name}.{field}" for field in values}
    if pending:
        notes.warn(
            "unused-job-key",
            f"The job's {list_names(sorted(pending), 6)} had no effect: an XML model states its own members, joints, "
            "supports and materials. Edit the model, or convert the IFC file again with this job.",
        )
    return changed
