"""What an XML model takes over from the run that made it: keys of the job, and the elements of the IFC file."""

from ifc2tall.job import Job, ModelSpec
from ifc2tall.model.building import Building

# The keys of [model] that act on any Building. An XML model may state them as its own settings.
SETTINGS = ("walls", "wall_edges", "frames", "rigid_joints", "shear_deformation")


def built_in_keys(job: Job) -> dict[str, str]:
    """The keys that act while an IFC file is idealized and are not at their defaults, with their values as text."""
    defaults = ModelSpec()
    keys = {
        f"model.{key}": value for key, value in job.model if key not in SETTINGS and value != getattr(defaults, key)
    }
    for name, spec in job.materials.items():
        keys |= {f"materials.{name}.{key}": value for key, value in spec if value is not None}
    return {key: ascii(value).strip("'") for key, value in keys.items()}


def stated_settings(used: Job, given: Job) -> dict[str, dict[str, object]]:
    """By XML element: the keys of [model] that were set, and what else came from an XML model and not from the job."""
    found: dict[str, dict[str, object]] = {"settings": {}, "stiffness": {}}
    for table, element in (("model", "settings"), ("analysis", "settings"), ("stiffness", "stiffness")):
        values = getattr(used, table)
        keys = values.model_fields_set
        keys = keys & set(SETTINGS) if table == "model" else keys - getattr(given, table).model_fields_set
        found[element] |= {key: value for key, value in values if key in keys}
    return found


def building_guids(building: Building) -> set[str]:
    """Of the elements that some part stands for."""
    kinds = building.bars, building.panels, building.slabs, building.dead_weights
    return {guid for parts in kinds for part in parts for guid in part.guids}
