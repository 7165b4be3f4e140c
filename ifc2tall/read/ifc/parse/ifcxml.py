"""ifcXML (ISO 10303-28) turned into STEP text, led by the schema.

IFC2X3 writes every value as an element. IFC4 writes simple values as XML attributes, lets an attribute's element
be the entity itself, and nests relationships in the objects that they relate. One set of rules reads both.
"""

import math
import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, groupby
from typing import Any

from lxml import etree

from ifc2tall.common.errors import InputError
from ifc2tall.common.step_escapes import quoted
from ifc2tall.read import limits
from ifc2tall.read.files import check_size
from ifc2tall.read.ifc.parse.schema import Class, Type, class_named, type_named

_XSI = "{http://www.w3.org/2001/XMLSchema-instance}"
_LOGICALS = {"true": ".T.", "1": ".T.", "false": ".F.", "0": ".F.", "unknown": ".U."}
_HEADER = """ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('{}'));
ENDSEC;
DATA;
"""


@dataclass(slots=True)
class _Instance:
    ifc_class: Class
    values: list[str]
    added: dict[str, list[str]] = field(default_factory=dict)  # references implied by nesting


def parsed_xml(data: bytes, name: str) -> Any:
    check_size(len(data), name, limits.MOST_XML_BYTES)
    if b"<!DOCTYPE" in data[: 1 << 16].replace(b"\0", b""):
        raise InputError(f"{name} has a document type declaration, which ifcXML has no use for. Remove it.")
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, load_dtd=False, huge_tree=True, remove_comments=True, remove_pis=True
    )
    try:
        return etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        raise InputError(f"{name} is damaged or cut short: {error.msg}. Copy or export it again.") from error


def stated_schema(root: Any) -> str:
    """From the namespaces and the attributes of the outermost elements."""
    outer = [root, *(child for child in root[:3] if _tag(child) == "uos")]
    words = " ".join(text for node in outer for text in (*node.nsmap.values(), *node.attrib.values()))
    if found := re.search(r"IFC(\d)(?:[X_](\d))?", words, re.IGNORECASE):
        return f"IFC{found[1]}" + (f"X{found[2]}" if found[2] else "")
    return "IFC4" if _tag(root).lower() == "ifcxml" else "IFC2X3"


def xml_as_step(root: Any, schema: str, name: str) -> str:
    """An id such as "i42" becomes #42, so that a place named in a message can be found in the XML."""
    return _HEADER.format(schema) + "".join(_Converter(root, schema, name).lines()) + "ENDSEC;\nEND-ISO-10303-21;\n"


class _Converter:
    def __init__(self, root: Any, schema: str, name: str) -> None:
        self.root, self.schema, self.name = root, schema, name
        labels = dict.fromkeys(root.xpath("//@id | //@ref | //@href", smart_strings=False))
        wanted = {int(found[1]): label for label in labels if (found := re.fullmatch(r"\D*([1-9][0-9]{0,7})", label))}
        self.numbers = {label: number for number, label in wanted.items()}
        self.fresh = count(max(wanted, default=0) + 1)
        self.waiting: deque[tuple[int, Any, Class]] = deque()
        self.links: list[tuple[int, str, int]] = []

    def lines(self) -> Iterator[str]:
        for holder in (self.root, *(child for child in self.root if _tag(child) == "uos")):
            for node in holder:
                self._entity(node, "")
        instances: dict[int, _Instance] = {}
        while self.waiting:
            number, node, ifc_class = self.waiting.popleft()
            if number not in instances or len(node):  # some programs repeat an entity in place of a reference
                instances[number] = self._instance(number, node, ifc_class)
        for number, attribute, target in self.links:
            if number in instances:
                instances[number].added.setdefault(attribute, []).append(f"#{target}")
        for number, instance in sorted(instances.items()):
            yield f"#{number}={instance.ifc_class.name.upper()}({','.join(_completed(instance))});\n"

    def _number(self, label: str | None) -> int:
        if label is None:
            return next(self.fresh)
        if label not in self.numbers:
            self.numbers[label] = next(self.fresh)
        return self.numbers[label]

    def _entity(self, node: Any, declared: str) -> int | None:
        """The number of the entity that a node is or refers to."""
        if reference := node.get("ref") or node.get("href"):
            return self._number(reference.removeprefix("#"))
        stated = node.get(f"{_XSI}type", "").rpartition(":")[2]
        ifc_class = class_named(self.schema, stated or _tag(node)) or (
            None if stated else class_named(self.schema, declared)
        )
        if ifc_class is None:
            # One of a class that the schema lacks is left dangling, to be judged with other damage.
            return self._number(node.get("id")) if (stated or _tag(node)).startswith("Ifc") else None
        if node.get(f"{_XSI}nil") == "true" and len(node.attrib) == 1:
            return None
        self.waiting.append((number := self._number(node.get("id")), node, ifc_class))
        return number

    def _instance(self, number: int, node: Any, ifc_class: Class) -> _Instance:
        values = list(ifc_class.unset)
        for key, given in (*node.attrib.items(), *((_tag(child), child) for child in node)):
            if key in ifc_class.attributes:
                position, kind = ifc_class.attributes[key]
                values[position] = self._text(given, kind, node) if isinstance(given, str) else self._value(given, kind)
            elif key in ifc_class.inverses and not isinstance(given, str):
                declared, attribute = ifc_class.inverses[key]
                others = (self._entity(one, declared) for one in _held(given))
                self.links += [(other, attribute, number) for other in others if other is not None]
        return _Instance(ifc_class, values)

    def _value(self, node: Any, kind: Type) -> str:
        """Of an attribute's own element."""
        if kind.kind in ("entity", "select"):
            return next((self._member(one, kind) for one in _held(node)), "$")
        if not len(node):
            return "$" if node.get(f"{_XSI}nil") == "true" else self._text(node.text or "", kind, node)
        if kind.element is None:
            return self._value(node[0], kind)
        children = sorted(node, key=_position)
        inner = kind.element.element
        if inner is None or all(len(child) or len((child.text or "").split()) > 1 for child in children):
            return _listed(self._member(child, kind.element) for child in children)
        # A list of lists whose members all stand side by side.
        if len(_position(children[0])) > 1:
            rows = [list(row) for _, row in groupby(children, key=lambda child: _position(child)[0])]
        else:
            rows = _rows(children, int(_attribute(node, "arraySize").rpartition(" ")[2] or 0) or kind.element.size)
        return _listed(_listed(self._member(child, inner) for child in row) for row in rows)

    def _member(self, node: Any, kind: Type) -> str:
        """Of an element that is named after its type."""
        if kind.kind not in ("entity", "select"):
            return self._value(node, kind)
        name = _tag(node).removesuffix("-wrapper")
        defined = type_named(self.schema, name)
        if defined and defined.kind not in ("entity", "select"):
            value = self._value(node, defined)
            return value if value == "$" else f"{name.upper()}({value})"
        number = self._entity(node, kind.name)
        return "$" if number is None else f"#{number}"

    def _text(self, text: str, kind: Type, node: Any) -> str:
        if kind.kind == "string":
            return quoted(text)
        words = text.split()
        if not words:
            return "$"
        if kind.element and kind.element.element:
            rows = _rows(words, kind.element.size)
            return _listed(self._text(" ".join(row), kind.element, node) for row in rows)
        if kind.element:
            return _listed(self._text(word, kind.element, node) for word in words)
        try:
            return _literal(text.strip(), kind.kind)
        except (KeyError, ValueError):
            remedy = "Numbers need a decimal point, not a comma" if "," in text else "Export the model again"
            fault = f"{text.strip()[:40]!r} in <{_tag(node)}> is not a valid {kind.kind}"
            raise InputError(f"{self.name}, line {node.sourceline}: {fault}. {remedy}.") from None


def _literal(word: str, kind: str) -> str:
    if kind in ("real", "number"):
        mantissa, _, exponent = repr(number := float(word)).upper().partition("E")
        literal = mantissa + ("" if "." in mantissa else ".") + (f"E{exponent}" if exponent else "")
        return literal if math.isfinite(number) else "NAN"
    if kind == "integer":
        return str(int(word))
    if kind in ("boolean", "logical"):
        return _LOGICALS[word.lower()]
    if not re.fullmatch(r"\w+", word, re.ASCII):
        raise ValueError(word)
    return {"enumeration": f".{word.upper()}.", "binary": f'"0{word.upper()}"'}[kind]


def _completed(instance: _Instance) -> list[str]:
    values = instance.values
    for attribute, references in instance.added.items():
        if attribute in instance.ifc_class.attributes:
            position, kind = instance.ifc_class.attributes[attribute]
            if kind.element:
                values[position] = _listed(iter(dict.fromkeys(re.findall(r"#\d+", values[position]) + references)))
            elif values[position] == "$":
                values[position] = references[0]
    return values


def _held(node: Any) -> list[Any]:
    """The entities or typed values in an attribute's element, or else the element itself if it is the entity."""
    if len(node) and _tag(node[0]).startswith("Ifc"):
        return list(node)
    return [node] if len(node) or any(not key.endswith(("cType", "itemType")) for key in node.attrib) else []


def _listed(values: Iterator[str]) -> str:
    return f"({','.join(values)})"


def _rows(values: list[Any], width: int) -> list[list[Any]]:
    return [values[start : start + width] for start in range(0, len(values), width)] if width else [values]


def _tag(node: Any) -> str:
    return str(node.tag).rpartition("}")[2]


def _attribute(node: Any, name: str) -> str:
    """In any namespace. Only numbers are wanted, so anything else counts as absent."""
    value = next((text for key, text in node.attrib.items() if key.rpartition("}")[2] == name), "")
    return value.strip() if re.fullmatch(r"[0-9 ]{1,30}", value) else ""


def _position(node: Any) -> tuple[int, ...]:
    return tuple(map(int, _attribute(node, "pos").split()))
