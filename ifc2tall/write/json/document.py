"""Assemble the JSON results file, which holds plain numbers in SI units and world coordinates."""

from ifc2tall.common.notes import ElementFate, Notice
from ifc2tall.model.results.analysis import Analysis
from ifc2tall.write.common import SharedTables
from ifc2tall.write.json.audit import finding_entry, transfer_entry
from ifc2tall.write.json.bracing import advice_entry
from ifc2tall.write.json.checks import case_entries, check_entry, verdict_entry
from ifc2tall.write.json.continuum import continuum_entry
from ifc2tall.write.json.design import design_entries
from ifc2tall.write.json.entries import Entry
from ifc2tall.write.json.layout import dump_json, parse_json
from ifc2tall.write.json.members import member_entries
from ifc2tall.write.json.model import model_entry
from ifc2tall.write.json.responses import ResponseEntries

FORMAT = "ifc2tall-results"
VERSION = 1


def results_chunks(common: SharedTables, full: bool) -> list[bytes]:
    """Return the results file in chunks. With `full` it has member forces and joint displacements throughout."""
    return dump_json(_document(common, full))


def results_json(analysis: Analysis, full: bool = False) -> bytes:
    """Return the results file in one piece. See `results_chunks`."""
    return b"".join(results_chunks(SharedTables(analysis), full))


def results_dict(analysis: Analysis, full: bool = False) -> Entry:
    """Return what `results_json` writes, as plain dicts, lists, strings and numbers."""
    return parse_json(results_json(analysis, full))


def _document(common: SharedTables, full: bool) -> Entry:
    """Return the file's top-level object. The long tables come last, as iterators that are run as they are written."""
    analysis = common.analysis
    building = analysis.building
    responses = ResponseEntries(analysis, full)
    document: Entry = {
        "format": FORMAT,
        "version": VERSION,
        "verdict": verdict_entry(analysis),
        "warnings": [_warning_entry(warning) for warning in analysis.warnings],
        "assumptions": list(analysis.assumptions),
        "audit": [finding_entry(finding) for finding in analysis.audit],
        "transfers": [transfer_entry(transfer, building) for transfer in analysis.transfers],
        "unread": dict(sorted(analysis.unread.items())),
        "model": model_entry(common),
        "modes": [responses.mode(mode) for mode in analysis.modes],
        "continuum": continuum_entry(analysis.continuum) if analysis.continuum else None,
        "checks": [check_entry(check) for check in analysis.checks],
        "advice": advice_entry(analysis.advice, building) if analysis.advice else None,
        "cases": case_entries(analysis),
        "combinations": {combination.name: responses.combination(combination) for combination in analysis.combinations},
    }
    if analysis.design:
        document["design"] = design_entries(analysis.design, building)
    document["members"] = member_entries(common, full)
    document["elements"] = map(_element_entry, building.elements)
    return document


def _warning_entry(notice: Notice) -> Entry:
    """Return a warning, with the GlobalIds of the elements that it concerns."""
    return {"code": notice.code, "doubt": notice.doubt, "message": notice.message, "elements": list(notice.elements)}


def _element_entry(element: ElementFate) -> Entry:
    """Return what became of one element of the input."""
    entry = {"guid": element.guid, "class": element.ifc_class, "name": element.name, "fate": element.fate}
    if element.reason is not None:
        entry["reason"] = element.reason
    return entry
