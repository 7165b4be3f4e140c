"""The results file's `audit` and `transfers`."""

from ifc2tall.common.notes import AuditFinding
from ifc2tall.model.building import Building
from ifc2tall.model.results.audit import Transfer
from ifc2tall.write.json.entries import Entry
from ifc2tall.write.rounding import round_number, to_world


def finding_entry(finding: AuditFinding) -> Entry:
    """Return one figure of the audit beside its limit, with the GlobalIds of the elements at fault."""
    return {
        "name": finding.name,
        "value": round_number(round(finding.value, 9)),  # what is smaller is round-off
        "limit": round_number(finding.limit),
        "passed": finding.passed,
        "elements": list(finding.elements),
    }


def transfer_entry(transfer: Transfer, building: Building) -> Entry:
    """Return a column or wall that stands on a beam or slab, with its greatest load."""
    return {
        "guids": list(transfer.guids),
        "storey": transfer.storey,
        "at": to_world(building, transfer.at).tolist(),
        "load": round_number(transfer.load),
    }
