"""From the bytes of an XML model to a tree that its schema accepts."""

import re
from functools import cache
from typing import Any

from lxml import etree

from ifc2tall.common.errors import InputError
from ifc2tall.read import limits
from ifc2tall.read.files import check_size
from ifc2tall.read.model_xml.node import Node
from ifc2tall.read.text import decode_text, suggestion
from ifc2tall.resources import resource_dir

VERSION = "1"

_MOST_TOLD = 8  # faults
_XS = {"xs": "http://www.w3.org/2001/XMLSchema"}
_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*\?>")
_ENCODING = re.compile(rb"<\?xml\s[^>]*encoding\s*=\s*[\"']([\w.-]{1,40})")
_DOCTYPE = re.compile(r"(?:\s|<\?.*?\?>|<!--.*?-->)*+(<!DOCTYPE)", re.DOTALL)
_WHERE = re.compile(r"Element '([^']*)'(?:, attribute '([^']*)')?: (.*)", re.DOTALL)
_VALUES = {
    "xs:boolean": "Write true or false",
    "xs:positiveInteger": "Write a whole number from 1 up",
    "xs:nonNegativeInteger": "Write a whole number",
    "id": "Write one name, without spaces",
    "ids": "Write one or more names, with spaces between them",
}


def checked_root(data: bytes, name: str) -> Node:
    """Raises InputError. No DTD, entity or other file is ever read."""
    check_size(len(data), name, limits.MAX_XML_BYTES)
    root = _parsed(text := _text(data), name)
    node = Node(root, name, text)
    if root.tag != "building":
        raise node.fault('the root must be a plain <building version="1">, with no xmlns')
    if (version := root.get("version", VERSION).strip()) != VERSION:
        remedy = "upgrade ifc2tall to read this file" if version.isdigit() and version != "0" else "write that"
        raise node.fault(f'this ifc2tall reads version="{VERSION}"; {remedy}', "version")
    for element in root.iter():
        if element.text and element.text.isspace():
            element.text = None
    schema = etree.XMLSchema(_xsd())
    if not schema.validate(root):
        errors: list[Any] = list(schema.error_log)  # type: ignore[call-overload]
        faults = [_located(error, node) for error in errors[:_MOST_TOLD]]
        if len(errors) == 1:
            raise InputError(f"{name}, {faults[0]}")
        first = f"; the first {_MOST_TOLD}" if len(errors) > _MOST_TOLD else ""
        raise InputError("\n  ".join([f"{name} has {len(errors):,} faults{first}:", *faults]))
    return node


def _text(data: bytes) -> str:
    """Without the declaration, whose encoding no longer holds, but with every line in its place."""
    declared = _ENCODING.search(data[:400])
    text = re.sub(r"\r+\n?", "\n", decode_text(data, declared[1].decode() if declared else ""))
    return _DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), text).rstrip("\0\x1a \n")


def _parsed(text: str, name: str) -> Any:
    if doctype := _DOCTYPE.match(text):
        line = text.count("\n", 0, doctype.start(1)) + 1
        raise InputError(f"{name}, line {line}: <!DOCTYPE>: DTDs and entities are not read. Delete it.")
    parser = etree.XMLParser(
        resolve_entities=False, load_dtd=False, no_network=True, remove_comments=True, remove_pis=True, encoding="utf-8"
    )
    try:
        return etree.fromstring(text.encode(errors="replace"), parser)
    except etree.XMLSyntaxError as error:
        line = error.lineno or 1
        shown = "".join(text.split("\n")[line - 1 : line]).strip()[:120]
        reason = re.sub(r", line \d+, column \d+$", "", error.msg).strip()[:200]
        remedy = _syntax_remedy(reason, shown)
        raise InputError(f"{name}, line {line}: not well-formed XML ({reason}):\n  {shown}\n{remedy}") from None


def _syntax_remedy(reason: str, line: str) -> str:
    if re.search("=[“”„‘’]", line):
        return 'Use straight quotes ("), not curly ones.'
    if "\xa0" in line:
        return "It holds a no-break space, as pasted text often does. Type the spaces again."
    if "ntity" in reason:
        return "Write & as &amp;, and other characters as they are."
    if "mismatch" in reason:
        return "End each element with /> or with its closing tag."
    if "Premature" in reason:
        return "The file must end with </building>. Check that it is not cut short."
    return 'Write each element as <name attribute="value"/>, with each attribute once.'


@cache
def _xsd() -> Any:
    return etree.fromstring((resource_dir("schemas") / "model.xsd").read_bytes())


def _located(error: Any, root: Node) -> str:
    where = _WHERE.match(error.message)
    found = root.element.getroottree().xpath(error.path) if error.path and ":" not in error.path else []
    if not where or not found:
        return f"line {error.line}: {error.message[:200]} `ifc2tall schema model` prints what is allowed."
    node = root.of(found[0])
    return f"line {node.line}: {_explained(node, where[2], where[3])}"


def _explained(node: Node, attribute: str | None, complaint: str) -> str:
    """libxml2's complaint in the user's terms, with what the schema would take instead."""
    element, label = node.element, node.label
    if "not expected" in complaint:
        return f"{label}: {_misplaced(element)}"
    if "Element content is not allowed" in complaint or "content type is a simple" in complaint:
        return f"{label} holds no other elements. End it with />."
    if "Character content" in complaint:
        return f"{label} holds loose text. Put values in attributes, and remarks between <!-- and -->."
    attributes = _attributes(_type_of(element))
    if missing := re.search(r"'(\w+)' is required", complaint):
        return f'{label}: {missing[1]}="..." is missing. Add it. {_allowed(attributes[missing[1]])}'.rstrip()
    if attribute and attribute not in attributes:
        remedy = suggestion(attribute, attributes) or f"It takes {', '.join(attributes) or 'none'}."
        return f"{label}: {attribute[:60]} is not one of its attributes. {remedy}"
    remedy = _allowed(attributes[attribute]) if attribute else complaint[:200]
    return f'{label}: {attribute}="{element.get(attribute or "", "")[:60]}" is not allowed. {remedy}'


def _misplaced(element: Any) -> str:
    parent = element.getparent()
    homes = _find("xs:complexType[.//xs:element[@name=$name]]/@name", name=element.tag)
    if homes := [tag for home in homes for tag in _find(".//xs:element[@type=$name]/@name", name=home)]:
        return f"it cannot stand in <{parent.tag}>. Put it in <{homes[0]}>."
    allowed = _find("xs:complexType[@name=$name]//xs:element/@name", name=_type_of(parent))
    remedy = suggestion(element.tag, allowed) or f"<{parent.tag}> holds {', '.join(allowed)}."
    return f"there is no such element. {remedy}"


def _find(path: str, **variables: str) -> list[Any]:
    return list(_xsd().xpath(path, namespaces=_XS, **variables))


def _type_of(element: Any) -> str:
    if (parent := element.getparent()) is None:
        return "building"
    path = "xs:complexType[@name=$name]//xs:element[@name=$tag]/@type"
    return "".join(_find(path, name=_type_of(parent), tag=element.tag))


def _attributes(name: str, kind: str = "complexType") -> dict[str, str]:
    """With their types."""
    found: dict[str, str] = {}
    for entry in _find(f"xs:{kind}[@name=$name]//*[self::xs:attribute or self::xs:attributeGroup]", name=name):
        group = entry.get("ref")
        found |= _attributes(group, "attributeGroup") if group else {entry.get("name"): entry.get("type")}
    return found


def _allowed(value_type: str) -> str:
    if choices := _find("xs:simpleType[@name=$name]//xs:enumeration/@value", name=value_type):
        return f"Write {' or '.join(choices)}."
    if value_type in _VALUES:
        return f"{_VALUES[value_type]}."
    return "".join(_find("xs:simpleType[@name=$name]//xs:documentation/text()", name=value_type)).strip()
