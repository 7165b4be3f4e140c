"""Write a building as an XML model, for an engineer to correct and run."""

from ifc2tall.write.model_xml.document import model_xml

__all__ = ["model_xml"]
