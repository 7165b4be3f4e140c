"""Validates an XML model against schemas/model.xsd, and rewords libxml2's errors with what the schema would allow."""

import re
from typing import Any

from lxml import etree

from ifc2tall.common.errors import InputError
from ifc2tall.read.model_xml.node import XmlNode
from ifc2tall.read.text import suggestion
from ifc2tall.resources import resource_dir

_MAX_FAULTS_LISTED = 8
_NAMESPACES = {"xs": "http://www.w3.org/2001/XMLSchema"}
# A message of libxml2. The groups are the element, any attribute, and the complaint.
_VALIDATION_MESSAGE = re.compile(r"Element '([^']*)'(?:, attribute '([^']*)')?: (.*)", re.DOTALL)
_REMEDY_BY_TYPE = {
    "xs:boolean": "Write true or false",
    "xs:positiveInteger": "Write a whole number from 1 up",
    "xs:nonNegativeInteger": "Write a whole number",
    "id": "Write one name, without spaces",
    "ids": "Write one or more names, with spaces between them",
}


class ModelSchema:
    """The schema of XML models. Each model gets its own, so that threads share no tree and no error log."""

    def __init__(self) -> None:
        path = resource_dir("schemas") / "model.xsd"
        self._xsd = etree.fromstring(path.read_bytes(), etree.XMLParser())

    def validate(self, root: XmlNode) -> None:
        """Raise InputError, with the first few faults and their remedies, if a model is invalid."""
        validator = etree.XMLSchema(self._xsd)
        if validator.validate(root.element):
            return
        errors: list[Any] = list(validator.error_log)  # type: ignore[call-overload]
        faults = [self._describe_error(error, root) for error in errors[:_MAX_FAULTS_LISTED]]
        if len(errors) == 1:
            raise InputError(f"{root.file}, {faults[0]}")
        heading = f"{root.file} has {len(errors):,} faults"
        if len(errors) > _MAX_FAULTS_LISTED:
            heading += f"; the first {_MAX_FAULTS_LISTED}"
        raise InputError("\n  ".join([f"{heading}:", *faults]))

    def _describe_error(self, error: Any, root: XmlNode) -> str:
        """Return the line and the explanation of an entry in libxml2's error log."""
        message = _VALIDATION_MESSAGE.match(error.message)
        elements = []
        if error.path and ":" not in error.path:  # a path with a namespace prefix cannot be looked up
            elements = root.element.getroottree().xpath(error.path)
        if not message or not elements:
            return f"line {error.line}: {error.message[:200]} `ifc2tall schema model` prints what is allowed."
        node = root.wrap(elements[0])
        _, attribute, complaint = message.groups()
        return f"line {node.line}: {self._explain(node, attribute, complaint)}"

    def _explain(self, node: XmlNode, attribute: str | None, complaint: str) -> str:
        """Reword libxml2's complaint about an element, or about one of its attributes."""
        label = node.label
        if "not expected" in complaint:
            return f"{label}: {self._explain_unexpected(node.element)}"
        if "Element content is not allowed" in complaint or "content type is a simple" in complaint:
            return f"{label} holds no other elements. End it with />."
        if "Character content" in complaint:
            return f"{label} holds loose text. Put values in attributes, and remarks between <!-- and -->."
        types = self._attribute_types(self._element_type(node.element))
        if required := re.search(r"'(\w+)' is required", complaint):
            missing = required[1]
            return f'{label}: {missing}="..." is missing. Add it. {self._allowed_values(types[missing])}'.rstrip()
        if attribute and attribute not in types:
            remedy = suggestion(attribute, types) or f"It takes {', '.join(types) or 'none'}."
            return f"{label}: {attribute[:60]} is not one of its attributes. {remedy}"
        remedy = self._allowed_values(types[attribute]) if attribute else complaint[:200]
        value = node.text(attribute or "")
        return f'{label}: {attribute}="{value[:60]}" is not allowed. {remedy}'

    def _explain_unexpected(self, element: Any) -> str:
        """Say where a misplaced element belongs, or for an unknown one, what its parent may hold."""
        parent = element.getparent()
        for parent_type in self._query("xs:complexType[.//xs:element[@name=$name]]/@name", name=element.tag):
            if parent_tags := self._query(".//xs:element[@type=$name]/@name", name=parent_type):
                return f"it cannot stand in <{parent.tag}>. Put it in <{parent_tags[0]}>."
        allowed = self._query("xs:complexType[@name=$name]//xs:element/@name", name=self._element_type(parent))
        remedy = suggestion(element.tag, allowed) or f"<{parent.tag}> holds {', '.join(allowed)}."
        return f"there is no such element. {remedy}"

    def _element_type(self, element: Any) -> str:
        """Return the name of an element's complex type, which depends on its parent's."""
        parent = element.getparent()
        if parent is None:
            return "building"
        path = "xs:complexType[@name=$name]//xs:element[@name=$tag]/@type"
        return "".join(self._query(path, name=self._element_type(parent), tag=element.tag))

    def _attribute_types(self, name: str, declaration: str = "complexType") -> dict[str, str]:
        """Return the type of each attribute of a complex type or an attribute group."""
        types: dict[str, str] = {}
        path = f"xs:{declaration}[@name=$name]//*[self::xs:attribute or self::xs:attributeGroup]"
        for entry in self._query(path, name=name):
            if group := entry.get("ref"):
                types |= self._attribute_types(group, "attributeGroup")
            else:
                types[entry.get("name")] = entry.get("type")
        return types

    def _allowed_values(self, simple_type: str) -> str:
        """Return a sentence on how to write a value of a simple type."""
        if choices := self._query("xs:simpleType[@name=$name]//xs:enumeration/@value", name=simple_type):
            return f"Write {' or '.join(choices)}."
        if simple_type in _REMEDY_BY_TYPE:
            return f"{_REMEDY_BY_TYPE[simple_type]}."
        documentation = self._query("xs:simpleType[@name=$name]//xs:documentation/text()", name=simple_type)
        return "".join(documentation).strip()

    def _query(self, path: str, **variables: str) -> list[Any]:
        """Evaluate an XPath expression on the schema."""
        xsd: Any = self._xsd
        return list(xsd.xpath(path, namespaces=_NAMESPACES, **variables))
