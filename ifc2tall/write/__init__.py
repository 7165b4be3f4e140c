"""Results to JSON and IFC, and files to disk."""

from ifc2tall.write.files import write_whole
from ifc2tall.write.ifc.output import add_results, results_ifc, results_ifc_chunks
from ifc2tall.write.json.document import results_dict, results_json

__all__ = ["add_results", "results_dict", "results_ifc", "results_ifc_chunks", "results_json", "write_whole"]
