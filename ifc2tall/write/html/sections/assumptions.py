"""The section on assumptions: the defaults and repairs, the job's settings, and the elements that are no structure."""

import json
from collections import Counter, defaultdict

from markupsafe import Markup

from ifc2tall.common.notes import Fate
from ifc2tall.common.wording import pluralize
from ifc2tall.write.html.contents import ReportContents
from ifc2tall.write.html.markup import tag
from ifc2tall.write.html.sections.parts import TEXT, element_list, folding_table, section, show_button

_LENGTH_SETTINGS = ("base_level", "snap")


def assumptions_section(report: ReportContents) -> Markup:
    """Return the section "Assumptions and repairs"."""
    items = [tag("li", report.units.with_equivalents(assumption)) for assumption in report.analysis.assumptions]
    return section(
        "assumptions",
        "Assumptions and repairs",
        tag("ol", items),
        _settings_paragraph(report),
        _element_counts_paragraph(report),
        _non_structural_table(report),
    )


def _settings_paragraph(report: ReportContents) -> Markup | None:
    """Return what the job says of the model and its solution, if anything. Defaults stand among the assumptions."""
    tables = report.job.model_dump(include={"model", "stiffness", "analysis"}, exclude_unset=True)
    settings = []
    for table, values in tables.items():
        for key, value in values.items():
            if key in _LENGTH_SETTINGS:
                text = report.units.quantity(value, "length")
            else:
                text = json.dumps(value, ensure_ascii=False)
            settings.append(tag("code", f"{table}.{key}\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}{text}"))
    if not settings:
        return None
    return tag("p", "Set in the job: ", Markup("; ").join(settings), ".")


def _element_counts_paragraph(report: ReportContents) -> Markup | None:
    """Return how many elements were taken as structure, as load, or not at all."""
    fates = Counter(element.fate for element in report.building.elements)
    if not fates:
        return None
    return tag(
        "p",
        f"The file has {pluralize(fates.total(), 'element')}: {fates[Fate.STRUCTURE]:,} taken as structure, "
        f"{fates[Fate.LOAD]:,} as load only, and {fates[Fate.IGNORED]:,} ignored.",
    )


def _non_structural_table(report: ReportContents) -> Markup | None:
    """Return the elements that give no stiffness, grouped by their fate and its reason, the commonest first."""
    groups = defaultdict(list)
    for element in report.building.elements:
        if element.fate is not Fate.STRUCTURE:
            groups[element.fate, element.reason or ""].append(element.guid)
    if not groups:
        return None
    rows = []
    for (fate, reason), guids in sorted(groups.items(), key=lambda group: -len(group[1])):
        taken_as = "load only" if fate is Fate.LOAD else fate.value
        reason_text = report.units.with_equivalents(reason)
        button = show_button(report.link_to_elements(reason_text, guids))
        rows.append((taken_as, reason_text, element_list(report, guids), button))
    columns = {"Taken as": TEXT, "Reason": TEXT, "Elements": TEXT, "": "number"}
    return folding_table(report, "Elements that give no stiffness", columns, rows)
