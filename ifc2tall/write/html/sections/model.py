"""What the model is made of, its 3D view, and its materials."""

from collections.abc import Iterator

import numpy as np
from markupsafe import Markup

from ifc2tall.common.wording import list_names, pluralize
from ifc2tall.write.counts import parts_of
from ifc2tall.write.html.assets import template
from ifc2tall.write.html.contents import Contents
from ifc2tall.write.html.markup import joined, tag
from ifc2tall.write.html.sections.parts import TEXT, folded_table, section

_SHAPES = {"mode": "Vibration", "buckling": "Buckling", "combination": "Deformed under"}


def model_section(report: Contents) -> Markup:
    return section("model", "Model", tag("p", _in_words(report)), _viewer(report), _materials(report))


def _in_words(report: Contents) -> Iterator[str]:
    building, parts = report.building, _listed(parts_of(report.common.counts))
    members = _listed({"bar": len(building.bars), "wall panel": len(building.panels)})
    yield f"{parts}, solved" if parts else "Solved"
    yield f" as {members} on {pluralize(len(building.supports), 'support')}."
    if boxed := report.solids["meshes"]["boxed"]:
        yield f" The physical model shows its {pluralize(boxed, 'finest solid')} as boxes."


def _listed(things: dict[str, int]) -> str:
    """Such as "4 frame panels and 1 core". What there is none of is left out."""
    return list_names([pluralize(number, noun) for noun, number in things.items() if number], len(things))


def _viewer(report: Contents) -> Markup:
    """A storey is chosen as the lowest by the level on which it stands, and as the highest by its own."""
    names: dict[float, str] = {}
    for floor in sorted(report.building.floors, key=lambda floor: floor.elevation):
        names.setdefault(floor.elevation, floor.name)
    between = [str(level) for level in names][:-1]
    storeys = list(zip(["-Infinity", *between], [*between, "Infinity"], names.values() or [""], strict=True))
    return template("viewer").format(
        utilization=tag("option", "utilization") if report.analysis.design else "",
        shapes=joined(_shape_options(report)),
        hidden=" hidden" if len(storeys) < 2 else "",
        lowest=joined(tag("option", name, value=foot) for foot, _, name in storeys),
        highest=joined(tag("option", name, value=top, selected=top == "Infinity") for _, top, name in storeys),
    )


def _shape_options(report: Contents) -> Iterator[Markup]:
    for group, label in _SHAPES.items():
        if shapes := [(number, shape) for number, shape in enumerate(report.shapes) if shape["group"] == group]:
            yield tag("optgroup", [tag("option", shape["name"], value=number) for number, shape in shapes], label=label)


def _materials(report: Contents) -> Markup:
    columns = {
        "Material": TEXT,
        "Kind": TEXT,
        "Modulus": "stress",
        "Poisson's ratio": "number",
        "Unit weight": "unit_weight",
        "Strength": "stress",
        "Members": "count",
    }
    used = zip(report.members.materials, np.bincount(report.members.material_of).tolist(), strict=True)
    rows = [(m.name, m.kind, m.modulus, m.poisson, m.unit_weight, m.strength, uses) for m, uses in used]
    return folded_table(report, "Materials of the members", columns, rows)
