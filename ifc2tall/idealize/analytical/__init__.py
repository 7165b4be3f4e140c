"""Turn the structural analysis model of an IFC file into a Building. `pipeline` gives the order of the steps."""

from ifc2tall.idealize.analytical.pipeline import idealize_analytical

__all__ = ["idealize_analytical"]
