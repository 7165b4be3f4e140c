"""Works out which keys of the job an exported XML model must record, so that it gives the same results when run."""

from ifc2tall.job import Job, ModelSpec, Table
from ifc2tall.model.building import Building

# The keys of [model] that act on any Building. An XML model may state them as its own settings.
SETTINGS = ("walls", "wall_edges", "frames", "rigid_joints", "shear_deformation")


def built_in_keys(job: Job) -> dict[str, str]:
    """Return the job's keys that shaped the idealization and are not at their defaults, with their values as text.

    They act while an IFC file is idealized, so an XML model made from it has them built in.
    """
    defaults = ModelSpec()
    keys = {}
    for key, value in job.model:
        if key not in SETTINGS and value != getattr(defaults, key):
            keys[f"model.{key}"] = value
    for name, material in job.materials.items():
        for key, value in material:
            if value is not None:
                keys[f"materials.{name}.{key}"] = value
    return {key: ascii(value).strip("'") for key, value in keys.items()}


def stated_settings(effective_job: Job, user_job: Job) -> dict[str, dict[str, object]]:
    """Return the attributes of the XML elements <settings> and <stiffness>.

    They are the `SETTINGS` that were set, and the keys of [analysis] and [stiffness] that came from an XML model and
    not from the user's job.
    """
    model_keys = effective_job.model.model_fields_set & set(SETTINGS)
    analysis_keys = effective_job.analysis.model_fields_set - user_job.analysis.model_fields_set
    stiffness_keys = effective_job.stiffness.model_fields_set - user_job.stiffness.model_fields_set
    return {
        "settings": _values(effective_job.model, model_keys) | _values(effective_job.analysis, analysis_keys),
        "stiffness": _values(effective_job.stiffness, stiffness_keys),
    }


def _values(table: Table, keys: set[str]) -> dict[str, object]:
    """Return these keys of a table with their values, in the table's order."""
    return {key: value for key, value in table if key in keys}


def building_guids(building: Building) -> set[str]:
    """Return the GUIDs of the IFC elements that some part of the building stands for."""
    kinds = building.bars, building.panels, building.slabs, building.dead_weights
    return {guid for parts in kinds for part in parts for guid in part.guids}
