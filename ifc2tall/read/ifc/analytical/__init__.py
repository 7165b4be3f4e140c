"""Read a file's IfcStructuralAnalysisModel, if that is the view to analyse.

`view` and `choice` decide what is read, and `reading` gives the order of the steps. Attributes are mostly taken by
position, with `get_argument`, which is several times faster than by name. A comment then gives the IFC name.
"""

from ifc2tall.read.ifc.analytical.view import read_analytical

__all__ = ["read_analytical"]
