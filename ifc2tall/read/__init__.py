"""The readers of input files: IFC models, XML models and job files.

This package and `write` hold the only code that knows IFC or XML. Only the functions that open a file are imported
here, so that parsing can start in the background before the other readers are loaded.
"""

from ifc2tall.read.files import detect_format
from ifc2tall.read.ifc.parse.open import open_ifc

__all__ = ["detect_format", "open_ifc"]
