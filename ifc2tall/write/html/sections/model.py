"""The section on the model: what it is made of, its 3D view, and its materials."""

import numpy as np
from markupsafe import Markup

from ifc2tall.common.wording import list_names, pluralize
from ifc2tall.write.counts import counts_by_noun
from ifc2tall.write.html.assets import template
from ifc2tall.write.html.contents import ReportContents
from ifc2tall.write.html.markup import fragment, tag
from ifc2tall.write.html.sections.parts import TEXT, folding_table, section

_SHAPE_GROUP_LABELS = {"mode": "Vibration", "buckling": "Buckling", "combination": "Deformed under"}
_MATERIAL_COLUMNS = {
    "Material": TEXT,
    "Kind": TEXT,
    "Modulus": "stress",
    "Poisson's ratio": "number",
    "Unit weight": "unit_weight",
    "Strength": "stress",
    "Members": "count",
}


def model_section(report: ReportContents) -> Markup:
    """Return the section "Model"."""
    return section("model", "Model", tag("p", _describe_model(report)), _viewer(report), _materials_table(report))


def _describe_model(report: ReportContents) -> str:
    """Return a sentence or two on the building's parts and on the members as which they were solved."""
    building = report.building
    parts = _list_counts(counts_by_noun(report.common.counts))
    members = _list_counts({"bar": len(building.bars), "wall panel": len(building.panels)})
    text = f"{parts}, solved" if parts else "Solved"
    text += f" as {members} on {pluralize(len(building.supports), 'support')}."
    if boxed := report.solids["meshes"]["boxed"]:
        text += f" The physical model shows its {pluralize(boxed, 'finest solid')} as boxes."
    return text


def _list_counts(counts: dict[str, int]) -> str:
    """Return a list such as "4 frame panels and 1 core". What there is none of is left out."""
    phrases = [pluralize(count, noun) for noun, count in counts.items() if count]
    return list_names(phrases, len(counts))


def _viewer(report: ReportContents) -> Markup:
    """Return the 3D view's place and its controls.

    Two lists choose the range of storeys that is shown. The value of the lowest storey is the level on which it
    stands, and that of the highest is its own level. Both are infinite at the ends, so that nothing is cut off there.
    """
    name_by_level: dict[float, str] = {}
    for floor in sorted(report.building.floors, key=lambda floor: floor.elevation):
        name_by_level.setdefault(floor.elevation, floor.name)
    names = list(name_by_level.values()) or [""]
    inner_levels = [str(level) for level in name_by_level][:-1]
    bottoms = ["-Infinity", *inner_levels]
    tops = [*inner_levels, "Infinity"]

    lowest_options = []
    highest_options = []
    for name, bottom, top in zip(names, bottoms, tops, strict=True):
        lowest_options.append(tag("option", name, value=bottom))
        highest_options.append(tag("option", name, value=top, selected=top == "Infinity"))
    return template("viewer").format(
        utilization=tag("option", "utilization") if report.analysis.design else "",
        shapes=_shape_options(report),
        hidden=" hidden" if len(names) < 2 else "",
        lowest=fragment(lowest_options),
        highest=fragment(highest_options),
    )


def _shape_options(report: ReportContents) -> Markup:
    """Return the options of the list of deformed shapes, in their groups."""
    groups = []
    for group, label in _SHAPE_GROUP_LABELS.items():
        options = []
        for index, shape in enumerate(report.shapes):
            if shape["group"] == group:
                options.append(tag("option", shape["name"], value=index))
        if options:
            groups.append(tag("optgroup", options, label=label))
    return fragment(groups)


def _materials_table(report: ReportContents) -> Markup:
    """Return each material's properties, and the number of members that are made of it."""
    member_counts = np.bincount(report.members.material_of).tolist()
    rows = []
    for material, count in zip(report.members.materials, member_counts, strict=True):
        properties = material.modulus, material.poisson, material.unit_weight, material.strength
        rows.append((material.name, material.kind, *properties, count))
    return folding_table(report, "Materials of the members", _MATERIAL_COLUMNS, rows)
