"""The defaults and repairs, the job's settings, and the elements that are no structure."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator

from markupsafe import Markup

from ifc2tall.common.notes import Fate
from ifc2tall.common.wording import pluralize
from ifc2tall.write.html.contents import Contents
from ifc2tall.write.html.markup import tag
from ifc2tall.write.html.sections.parts import TEXT, Row, element_list, folded_table, section, show

_LENGTHS = ("base_level", "snap")


def assumptions_section(report: Contents) -> Markup:
    items = [tag("li", report.units.words(assumption)) for assumption in report.analysis.assumptions]
    settings = Markup("; ").join(_settings(report))
    columns = {"Taken as": TEXT, "Reason": TEXT, "Elements": TEXT, "": "number"}
    left_out = list(_left_out(report))
    return section(
        "assumptions",
        "Assumptions and repairs",
        tag("ol", items),
        settings and tag("p", "Set in the job: ", settings, "."),
        tag("p", _fates(report)) if report.building.elements else None,
        folded_table(report, "Elements that give no stiffness", columns, left_out) if left_out else None,
    )


def _settings(report: Contents) -> Iterator[Markup]:
    """What the user has said of the model and its solution. Defaults stand among the assumptions."""
    for table, keys in report.job.model_dump(include={"model", "stiffness", "analysis"}, exclude_unset=True).items():
        for key, value in keys.items():
            words = report.units.quantity(value, "length") if key in _LENGTHS else json.dumps(value, ensure_ascii=False)
            yield tag("code", f"{table}.{key}\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}{words}")


def _fates(report: Contents) -> str:
    fates = Counter([element.fate for element in report.building.elements])
    return (
        f"The file has {pluralize(fates.total(), 'element')}: {fates[Fate.STRUCTURE]:,} taken as structure, "
        f"{fates[Fate.LOAD]:,} as load only, and {fates[Fate.IGNORED]:,} ignored."
    )


def _left_out(report: Contents) -> Iterator[Row]:
    """By their fate and its reason, the commonest first."""
    groups = defaultdict(list)
    for element in report.building.elements:
        if element.fate is not Fate.STRUCTURE:
            groups[element.fate, element.reason or ""].append(element.guid)
    for (fate, reason), guids in sorted(groups.items(), key=lambda group: -len(group[1])):
        words = report.units.words(reason)
        taken_as = "load only" if fate is Fate.LOAD else fate.value
        yield taken_as, words, element_list(report, guids), show(report.link_to_elements(words, guids))
