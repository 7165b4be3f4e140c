"""The section on the audit: its findings, the transfers, and what the file holds that was not read."""

from markupsafe import Markup

from ifc2tall.common.notes import AuditFinding
from ifc2tall.common.wording import list_names
from ifc2tall.model.results.audit import FIGURES, Transfer, warning_code
from ifc2tall.write.html.contents import ReportContents
from ifc2tall.write.html.markup import fragment, tag
from ifc2tall.write.html.sections.parts import (
    TEXT,
    Row,
    badge,
    folding_table,
    format_point,
    section,
    show_button,
    table,
    with_remark,
)

_FINDING_COLUMNS = {"Finding": TEXT, "Value": "number", "Limit": "number", "Result": TEXT, "Elements": TEXT}
_KIND_BY_UNIT = {
    "count": "count",
    "share": "percent",
    "ratio": "number",
    "m": "length",
    "rad": "angle",
    "lean": "drift",
}
_INTRODUCTION = (
    "The audit compares the model with the file's solids, where there are any, and screens the solution under "
    "self-weight alone. It finds gross faults, and is no check of strength."
)


def audit_section(report: ReportContents) -> Markup | None:
    """Return the section "Audit", or None if it has nothing to show. The findings that failed come first."""
    analysis = report.analysis
    if not (analysis.audit or analysis.transfers or analysis.unread):
        return None
    findings = sorted(analysis.audit, key=lambda finding: finding.passed)
    rows = [_finding_row(report, finding) for finding in findings]
    findings_table = tag("div", table(report, _FINDING_COLUMNS, rows), class_="wide") if rows else None
    return section("audit", "Audit", tag("p", _INTRODUCTION), findings_table, _transfers(report), _unread(report))


def _finding_row(report: ReportContents, finding: AuditFinding) -> Row:
    """Return a finding's row of the table, with a button that leads to the elements at fault."""
    figure = FIGURES[finding.name]
    kind = _KIND_BY_UNIT[figure.unit]
    code = warning_code(finding.name)
    if finding.passed:
        result = badge("passes", "passed")
    elif any(notice.doubt and notice.code == code for notice in report.analysis.warnings):
        result = badge("doubt", "failed")
    else:
        result = badge("warning", "incomplete")
    elements = Markup()
    if finding.elements:
        button = show_button(report.link_to_elements(figure.title, finding.elements))
        elements = fragment(f"{len(finding.elements):,} ", button)
    limit = f"≤\N{NO-BREAK SPACE}{report.units.quantity(finding.limit, kind)}"
    return figure.title, report.units.quantity(finding.value, kind), limit, result, elements


def _transfers(report: ReportContents) -> Markup:
    """Return the table of the columns and walls that stand on a beam or slab."""
    transfers = report.analysis.transfers
    if not transfers:
        return tag("p", "There are no transfers: no column or wall stands on a beam or slab.")
    columns = {
        "Column or wall": TEXT,
        "Floor": TEXT,
        "x; y": "length",
        "Level": "length",
        "Load": "force",
        "": TEXT,
    }
    rows = [_transfer_row(report, transfer) for transfer in transfers]
    note = "Each stands on a beam or slab. The load is the greatest at its foot in any combination."
    return folding_table(report, f"Transfers ({len(rows):,})", columns, rows, note)


def _transfer_row(report: ReportContents, transfer: Transfer) -> Row:
    """Return a transfer's row of the table."""
    names = [report.elements[guid].name for guid in transfer.guids if guid in report.elements]
    title = list_names([name for name in names if name]) or "Unnamed"
    button = show_button(report.link_to_elements(f"Transfer: {title}", transfer.guids)) if transfer.guids else ""
    label = with_remark(title, list_names(transfer.guids))
    return label, transfer.storey, format_point(report, transfer.at), transfer.at[2], transfer.load, button


def _unread(report: ReportContents) -> Markup | None:
    """Return the table of the products that have a body and were not read, if there are any."""
    counts = sorted(report.analysis.unread.items(), key=lambda entry: (-entry[1], entry[0]))
    if not counts:
        return None
    note = "These have a body in the file, but give the model neither stiffness nor weight."
    return folding_table(report, "Not read", {"Class": TEXT, "Number": "count"}, counts, note)
