"""Decodes and parses an XML model, and validates it against its schema."""

import re
from typing import Any

from lxml import etree

from ifc2tall.common.errors import InputError
from ifc2tall.read import limits
from ifc2tall.read.files import check_size
from ifc2tall.read.model_xml.node import XmlNode
from ifc2tall.read.model_xml.schema import ModelSchema
from ifc2tall.read.text import decode_text

VERSION = "1"  # of the format

_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*\?>")
_DECLARED_ENCODING = re.compile(rb"<\?xml\s[^>]*encoding\s*=\s*[\"']([\w.-]{1,40})")
_DOCTYPE = re.compile(r"(?:\s|<\?.*?\?>|<!--.*?-->)*+(<!DOCTYPE)", re.DOTALL)


def parse_and_validate(data: bytes, name: str) -> XmlNode:
    """Return the root of a model that its schema accepts. No DTD, entity or other file is ever read.

    Raises:
        InputError: If the file is too large, not well-formed, of another version, or invalid.
    """
    check_size(len(data), name, limits.MAX_XML_BYTES)
    text = _decode(data)
    root = XmlNode(_parse(text, name), name, text)
    if root.tag != "building":
        raise root.error('the root must be a plain <building version="1">, with no xmlns')
    version = root.word("version", VERSION)
    if version != VERSION:
        is_newer = version.isdigit() and version != "0"
        remedy = "upgrade ifc2tall to read this file" if is_newer else "write that"
        raise root.error(f'this ifc2tall reads version="{VERSION}"; {remedy}', "version")
    for element in root.element.iter():
        if element.text and element.text.isspace():  # the schema would refuse it in an empty element
            element.text = None
    ModelSchema().validate(root)
    return root


def _decode(data: bytes) -> str:
    """Return a file's text with every line in its place, but without the declaration of its former encoding."""
    declared = _DECLARED_ENCODING.search(data[:400])
    text = decode_text(data, declared[1].decode() if declared else "")
    text = re.sub(r"\r+\n?", "\n", text)
    text = _DECLARATION.sub(lambda match: "\n" * match[0].count("\n"), text)
    return text.rstrip("\0\x1a \n")


def _parse(text: str, name: str) -> Any:
    """Parse a text and return lxml's root element."""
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
        lines = text.split("\n")
        excerpt = lines[line - 1].strip()[:120] if line <= len(lines) else ""
        reason = re.sub(r", line \d+, column \d+$", "", error.msg).strip()[:200]
        remedy = _syntax_remedy(reason, excerpt)
        raise InputError(f"{name}, line {line}: not well-formed XML ({reason}):\n  {excerpt}\n{remedy}") from None


def _syntax_remedy(reason: str, line: str) -> str:
    """Return the remedy for a syntax error, from the parser's reason and the text of the line."""
    if re.search("=[“”„‘’]", line):
        return 'Use straight quotes ("), not curly ones.'
    if "\xa0" in line:
        return "It holds a no-break space, as pasted text often does. Type the spaces again."
    if "ntity" in reason:  # "entity" or "Entity"
        return "Write & as &amp;, and other characters as they are."
    if "mismatch" in reason:
        return "End each element with /> or with its closing tag."
    if "Premature" in reason:
        return "The file must end with </building>. Check that it is not cut short."
    return 'Write each element as <name attribute="value"/>, with each attribute once.'
