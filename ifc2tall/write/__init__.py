"""The writers: results as JSON, CSV, IFC and an HTML report, and the model as XML or an OpenSeesPy script.

Each writer returns bytes. `write_atomically` puts a set of them on the disk.
"""

from ifc2tall.write.files import write_atomically
from ifc2tall.write.ifc.output import add_results, results_ifc, results_ifc_chunks
from ifc2tall.write.json.document import results_dict, results_json

__all__ = ["add_results", "results_dict", "results_ifc", "results_ifc_chunks", "results_json", "write_atomically"]
