"""Files to solids. With `write`, the only code that knows IFC or XML.

Only what opens a file is imported here, so that its parse can begin before the readers are loaded.
"""

from ifc2tall.read.opening import open_ifc
from ifc2tall.read.unpacking import sniff

__all__ = ["open_ifc", "sniff"]
