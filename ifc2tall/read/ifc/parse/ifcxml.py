"""Converts ifcXML (ISO 10303-28) to STEP text, guided by the attribute types of the schema.

IFC2X3 writes every value as an element. IFC4 writes simple values as XML attributes, lets an attribute's element
be the entity itself, and nests relationships in the objects that they relate. One set of rules reads both.

In this module a *node* is an XML element.
"""

import math
import re
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import count, groupby
from typing import Any

from lxml import etree

from ifc2tall.common.errors import InputError
from ifc2tall.common.step_escapes import quote_string
from ifc2tall.read import limits
from ifc2tall.read.files import check_size
from ifc2tall.read.ifc.parse.schema import SchemaClass, SchemaType, find_class, find_type

_XSI = "{http://www.w3.org/2001/XMLSchema-instance}"
_LOGICALS = {"true": ".T.", "1": ".T.", "false": ".F.", "0": ".F.", "unknown": ".U."}
_ENTITY_KINDS = ("entity", "select")  # the kinds of type whose value may be an entity
_HEADER = """ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('{}'));
ENDSEC;
DATA;
"""
_FOOTER = "ENDSEC;\nEND-ISO-10303-21;\n"


@dataclass(slots=True)
class _Instance:
    """An entity that is being converted."""

    ifc_class: SchemaClass
    values: list[str]  # the STEP text of each attribute
    implied: dict[str, list[str]] = field(default_factory=dict)  # by attribute: the references implied by nesting


def parse_xml(data: bytes, name: str) -> Any:
    """Parse an ifcXML file and return its root. Raise InputError if it is too large, malformed or has a DOCTYPE."""
    check_size(len(data), name, limits.MAX_XML_BYTES)
    head = data[: 1 << 16].replace(b"\0", b"")  # without the zero bytes of UTF-16
    if b"<!DOCTYPE" in head:
        raise InputError(f"{name} has a document type declaration, which ifcXML has no use for. Remove it.")
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, load_dtd=False, huge_tree=True, remove_comments=True, remove_pis=True
    )
    try:
        return etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        raise InputError(f"{name} is damaged or cut short: {error.msg}. Copy or export it again.") from error


def stated_schema(root: Any) -> str:
    """Return the schema that the namespaces or attributes of the outermost nodes name, or that the root implies."""
    containers = [child for child in root[:3] if _tag(child) == "uos"]
    words = []
    for node in (root, *containers):
        words += node.nsmap.values()
        words += node.attrib.values()
    if version := re.search(r"IFC(\d)(?:[X_](\d))?", " ".join(words), re.IGNORECASE):
        major, minor = version.groups()
        return f"IFC{major}X{minor}" if minor else f"IFC{major}"
    return "IFC4" if _tag(root).lower() == "ifcxml" else "IFC2X3"


def convert_to_step(root: Any, schema: str, name: str) -> str:
    """Return an ifcXML document as STEP text.

    An id such as "i42" becomes #42, so that an entity named in a message can be found in the XML.
    """
    statements = _StepConverter(root, schema, name).statements()
    return _HEADER.format(schema) + "".join(statements) + _FOOTER


class _StepConverter:
    """Converts the entities of one document. Nested entities are queued, so their depth needs no recursion."""

    def __init__(self, root: Any, schema: str, name: str) -> None:
        self.root = root
        self.schema = schema
        self.name = name
        xml_id_by_step_id = {}
        for xml_id in dict.fromkeys(root.xpath("//@id | //@ref | //@href", smart_strings=False)):
            if digits := re.fullmatch(r"\D*([1-9][0-9]{0,7})", xml_id):
                xml_id_by_step_id[int(digits[1])] = xml_id
        self.step_ids = {xml_id: step_id for step_id, xml_id in xml_id_by_step_id.items()}
        self.unused_ids = count(max(xml_id_by_step_id, default=0) + 1)
        self.queue: deque[tuple[int, Any, SchemaClass]] = deque()  # the id, node and class of entities to convert
        self.implied_references: list[tuple[int, str, int]] = []  # from an entity, in an attribute, to an entity

    def statements(self) -> Iterator[str]:
        """Yield the STEP statement of each entity, in the order of their ids."""
        containers = [child for child in self.root if _tag(child) == "uos"]
        for container in (self.root, *containers):
            for node in container:
                self._register_entity(node, "")
        instances: dict[int, _Instance] = {}
        while self.queue:
            step_id, node, ifc_class = self.queue.popleft()
            if step_id not in instances or len(node):  # some programs repeat an entity in place of a reference
                instances[step_id] = self._convert_entity(step_id, node, ifc_class)
        for step_id, attribute, target_id in self.implied_references:
            if step_id in instances:
                instances[step_id].implied.setdefault(attribute, []).append(f"#{target_id}")
        for step_id, instance in sorted(instances.items()):
            values = ",".join(_add_implied_references(instance))
            yield f"#{step_id}={instance.ifc_class.name.upper()}({values});\n"

    def _step_id(self, xml_id: str | None) -> int:
        """Return the STEP id for an XML id, or a new one for a node without an id."""
        if xml_id is None:
            return next(self.unused_ids)
        if xml_id not in self.step_ids:
            self.step_ids[xml_id] = next(self.unused_ids)
        return self.step_ids[xml_id]

    def _register_entity(self, node: Any, declared_class: str) -> int | None:
        """Return the id of the entity that a node defines or refers to, if any, and queue a definition.

        The class is the node's xsi:type. Without one it is the node's tag, or else the class that the schema declares.
        """
        if reference := node.get("ref") or node.get("href"):
            return self._step_id(reference.removeprefix("#"))
        xsi_type = node.get(f"{_XSI}type", "").rpartition(":")[2]
        class_name = xsi_type or _tag(node)
        ifc_class = find_class(self.schema, class_name)
        if ifc_class is None and not xsi_type:
            ifc_class = find_class(self.schema, declared_class)
        if ifc_class is None:
            # An entity of a class that the schema lacks is left as a broken reference, to be assessed as damage.
            return self._step_id(node.get("id")) if class_name.startswith("Ifc") else None
        if _is_nil(node) and len(node.attrib) == 1:
            return None
        step_id = self._step_id(node.get("id"))
        self.queue.append((step_id, node, ifc_class))
        return step_id

    def _convert_entity(self, step_id: int, node: Any, ifc_class: SchemaClass) -> _Instance:
        """Convert the attributes of an entity, which are its node's XML attributes and children."""
        values = list(ifc_class.unset)
        for key, text in node.attrib.items():
            if key in ifc_class.attributes:
                position, value_type = ifc_class.attributes[key]
                values[position] = self._convert_text(text, value_type, node)
        for child in node:
            key = _tag(child)
            if key in ifc_class.attributes:
                position, value_type = ifc_class.attributes[key]
                values[position] = self._convert_attribute(child, value_type)
            elif key in ifc_class.inverses:
                declared_class, attribute = ifc_class.inverses[key]
                for nested in _value_nodes(child):
                    nested_id = self._register_entity(nested, declared_class)
                    if nested_id is not None:
                        self.implied_references.append((nested_id, attribute, step_id))
        return _Instance(ifc_class, values)

    def _convert_attribute(self, node: Any, value_type: SchemaType) -> str:
        """Return the STEP value of the node that stands for an attribute."""
        if value_type.kind in _ENTITY_KINDS:
            value_nodes = _value_nodes(node)
            return self._convert_typed_node(value_nodes[0], value_type) if value_nodes else "$"
        if not len(node):
            return "$" if _is_nil(node) else self._convert_text(node.text or "", value_type, node)
        if value_type.element is None:
            return self._convert_attribute(node[0], value_type)
        return self._convert_list(node, value_type.element)

    def _convert_list(self, node: Any, member_type: SchemaType) -> str:
        """Return the STEP value of a list, or of a list of lists, whose members are a node's children."""
        children = sorted(node, key=_list_position)
        inner_type = member_type.element
        if inner_type is None or all(map(_holds_list, children)):
            return _step_list(self._convert_typed_node(child, member_type) for child in children)

        # A list of lists that is written flat. The children's positions or the array's size give the rows.
        if len(_list_position(children[0])) > 1:
            rows = [list(row) for _, row in groupby(children, key=lambda child: _list_position(child)[0])]
        else:
            stated_width = _numeric_attribute(node, "arraySize").rpartition(" ")[2]
            rows = _split_rows(children, int(stated_width or 0) or member_type.size)
        converted_rows = []
        for row in rows:
            converted_rows.append(_step_list(self._convert_typed_node(child, inner_type) for child in row))
        return _step_list(converted_rows)

    def _convert_typed_node(self, node: Any, value_type: SchemaType) -> str:
        """Return the STEP value of a node that is named after its type: a plain value, a typed one or a reference."""
        if value_type.kind not in _ENTITY_KINDS:
            return self._convert_attribute(node, value_type)
        type_name = _tag(node).removesuffix("-wrapper")
        defined_type = find_type(self.schema, type_name)
        if defined_type and defined_type.kind not in _ENTITY_KINDS:
            value = self._convert_attribute(node, defined_type)
            return value if value == "$" else f"{type_name.upper()}({value})"
        step_id = self._register_entity(node, value_type.name)
        return "$" if step_id is None else f"#{step_id}"

    def _convert_text(self, text: str, value_type: SchemaType, node: Any) -> str:
        """Return the STEP value of a text, in which spaces part the members of a list. `node` is for messages."""
        if value_type.kind == "string":
            return quote_string(text)
        words = text.split()
        if not words:
            return "$"
        if member_type := value_type.element:
            if member_type.element:
                words = [" ".join(row) for row in _split_rows(words, member_type.size)]
            return _step_list(self._convert_text(word, member_type, node) for word in words)
        try:
            return _step_literal(text.strip(), value_type.kind)
        except (KeyError, ValueError):
            remedy = "Numbers need a decimal point, not a comma" if "," in text else "Export the model again"
            fault = f"{text.strip()[:40]!r} in <{_tag(node)}> is not a valid {value_type.kind}"
            raise InputError(f"{self.name}, line {node.sourceline}: {fault}. {remedy}.") from None


def _step_literal(word: str, kind: str) -> str:
    """Return the STEP literal of a simple value. Raise KeyError or ValueError if it is not valid for its kind."""
    if kind in ("real", "number"):
        return _step_real(float(word))
    if kind == "integer":
        return str(int(word))
    if kind in ("boolean", "logical"):
        return _LOGICALS[word.lower()]
    if re.fullmatch(r"\w+", word, re.ASCII):
        if kind == "enumeration":
            return f".{word.upper()}."
        if kind == "binary":
            return f'"0{word.upper()}"'
    raise ValueError(word)


def _step_real(number: float) -> str:
    """Return a real as STEP writes it, always with a decimal point. "NAN" is later reported as a flaw."""
    if not math.isfinite(number):
        return "NAN"
    mantissa, _, exponent = repr(number).upper().partition("E")
    if "." not in mantissa:
        mantissa += "."
    return f"{mantissa}E{exponent}" if exponent else mantissa


def _add_implied_references(instance: _Instance) -> list[str]:
    """Complete an entity's values with the references that its nesting implies, and return them."""
    values = instance.values
    for attribute, implied in instance.implied.items():
        if attribute not in instance.ifc_class.attributes:
            continue
        position, value_type = instance.ifc_class.attributes[attribute]
        if value_type.element:
            stated = re.findall(r"#\d+", values[position])
            values[position] = _step_list(dict.fromkeys(stated + implied))
        elif values[position] == "$":
            values[position] = implied[0]
    return values


def _value_nodes(node: Any) -> list[Any]:
    """Return the entities or typed values in an attribute's node, or the node itself if it is the entity."""
    if len(node) and _tag(node[0]).startswith("Ifc"):
        return list(node)
    has_data = any(not key.endswith(("cType", "itemType")) for key in node.attrib)
    return [node] if len(node) or has_data else []


def _holds_list(node: Any) -> bool:
    """Return whether a node has children, or several words of text."""
    return len(node) > 0 or len((node.text or "").split()) > 1


def _is_nil(node: Any) -> bool:
    """Return whether a node is marked as having no content."""
    return bool(node.get(f"{_XSI}nil") == "true")


def _step_list(values: Iterable[str]) -> str:
    """Return STEP values as a STEP list."""
    return f"({','.join(values)})"


def _split_rows(values: list[Any], width: int) -> list[list[Any]]:
    """Split a flat list into rows of this width. A width of 0 gives one row."""
    if not width:
        return [values]
    return [values[start : start + width] for start in range(0, len(values), width)]


def _tag(node: Any) -> str:
    """Return a node's tag without its namespace."""
    return str(node.tag).rpartition("}")[2]


def _numeric_attribute(node: Any, name: str) -> str:
    """Return an XML attribute of any namespace that holds whole numbers, or "" if it is absent or holds other text."""
    for key, text in node.attrib.items():
        if key.rpartition("}")[2] == name:
            return str(text.strip()) if re.fullmatch(r"[0-9 ]{1,30}", text) else ""
    return ""


def _list_position(node: Any) -> tuple[int, ...]:
    """Return the indices of a list's member from its `pos` attribute, or () if it has none."""
    return tuple(map(int, _numeric_attribute(node, "pos").split()))
