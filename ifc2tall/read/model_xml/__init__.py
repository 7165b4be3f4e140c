"""Reads the project's own XML model, which schemas/model.xsd describes."""

from ifc2tall.read.model_xml.reader import read_model_xml

__all__ = ["read_model_xml"]
