"""Reads a file's IfcStructuralAnalysisModel, if that is the view to analyse."""

from ifc2tall.read.ifc.analytical.view import read_analytical

__all__ = ["read_analytical"]
