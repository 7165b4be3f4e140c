"""Files to solids. With `write`, the only code that knows IFC or XML.

Only what opens a file is imported here, so that its parse can begin before the readers are loaded.
"""

from ifc2tall.read.files import sniff
from ifc2tall.read.ifc.parse.open import open_ifc

__all__ = ["open_ifc", "sniff"]
