"""Wraps an element of an XML model, to read its attributes as checked SI values and to make errors with its line."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, TypeAlias, TypeVar

from ifc2tall.common import units
from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import XY, XYZ
from ifc2tall.common.units import Dimension
from ifc2tall.read.text import suggestion

T = TypeVar("T")
Bounds: TypeAlias = tuple[float, float]  # the least and the greatest value allowed

# Bounds far outside real use, which catch a mistake of sign or of unit.
ANY_VALUE = (-1e18, 1e18)
NOT_NEGATIVE = (0.0, 1e18)
SIZE_RANGE_M = (1e-5, 1e4)  # of a side, a thickness or a height
COORDINATE_RANGE_M = (-1e5, 1e5)
FACTOR_RANGE = (0.0, 1e6)

_UNBOUNDED = (-math.inf, math.inf)
_MAX_LIBXML2_LINE = 2**16 - 1
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
# Matches a start tag in group 1. It also matches comments and the like, so that tags within them are passed over.
_START_TAG = re.compile(r"<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|(<[^/])", re.DOTALL)
_RANGE = re.compile(r"([0-9]{1,9}|top)(?:-([0-9]{1,9}|top))?")


@dataclass(frozen=True, slots=True)
class XmlNode:
    """An element of an XML model. Its methods raise InputError for a value that is malformed or out of bounds."""

    element: Any  # lxml's
    file: str  # what messages call the file
    source: str = field(default="", compare=False, repr=False)  # the file's text

    @property
    def tag(self) -> str:
        """The element's name."""
        return str(self.element.tag)

    @property
    def line(self) -> int:
        """The line of the start tag. libxml2 only estimates lines past 65,535, so those are counted here."""
        line = int(self.element.sourceline or 0)
        if line < _MAX_LIBXML2_LINE:
            return line
        all_elements = self.element.getroottree().iter()
        index = next(n for n, other in enumerate(all_elements) if other is self.element)
        tag_starts = (match.start() for match in _START_TAG.finditer(self.source) if match[1])
        start = next(islice(tag_starts, index, None))
        return self.source.count("\n", 0, start) + 1

    @property
    def label(self) -> str:
        """The element as messages show it: its tag, with its id or name if it has one."""
        for key in ("id", "name"):
            if key in self:
                return f'<{self.tag[:60]} {key}="{self.text(key)[:60]}">'
        return f"<{self.tag[:60]}>"

    @property
    def default_name(self) -> str:
        """The name of a member that has no id: its first point and its last, as in "A1-C1"."""
        points = []
        for key in ("through", "from", "to", "bottom"):
            points += self.words(key)
        return "-".join(points[:1] + points[-1:])

    def __contains__(self, attribute: str) -> bool:
        return self.element.get(attribute) is not None

    def wrap(self, element: Any) -> "XmlNode":
        """Wrap another element of the same file."""
        return XmlNode(element, self.file, self.source)

    def children(self, *tags: str) -> Iterator["XmlNode"]:
        """Return the children with any of these tags, or all children, in the file's order."""
        return map(self.wrap, self.element.iterchildren(*tags))

    def single_child(self, tag: str) -> "XmlNode | None":
        """Return the child with this tag, or None if there is none. A second one is an error."""
        children = list(self.children(tag)) if len(self.element) else []
        if len(children) > 1:
            raise children[1].error(f"there is one in line {children[0].line} already; merge the two")
        return children[0] if children else None

    def error(self, remedy: str, attribute: str = "") -> InputError:
        """Return an error that names the file, the line, this element, and any attribute with its value."""
        message = f"{self.file}, line {self.line}: {self.label}: "
        value = self.text(attribute) if attribute else ""
        if len(value) > 70:
            value = value[:67] + "..."
        if value:
            message += f'{attribute}="{value}": '
        ending = "" if remedy.endswith((".", "?")) else "."
        return InputError(message + remedy + ending)

    def text(self, attribute: str, default: str = "") -> str:
        """Return an attribute as it is written."""
        return str(self.element.get(attribute, default))

    def word(self, attribute: str, default: str = "") -> str:
        """Return an attribute without surrounding spaces."""
        return self.text(attribute, default).strip()

    def words(self, attribute: str) -> list[str]:
        """Return an attribute split at spaces."""
        return self.text(attribute).split()

    def flag(self, attribute: str, default: bool = False) -> bool:
        """Return a boolean attribute."""
        if attribute not in self:
            return default
        return self.word(attribute) in ("true", "1")

    def integer(self, attribute: str, default: int, maximum: int) -> int:
        """Return a whole number. The schema has checked its form and its lower bound."""
        number = self.number(attribute, default, _UNBOUNDED)
        if number > maximum:
            raise self.error(f"the limit is {maximum:,}; write a smaller number", attribute)
        return int(number)

    def numbers(self, attribute: str, bounds: Bounds = ANY_VALUE) -> list[float]:
        """Return a list of numbers without units."""
        words = self.words(attribute)
        if not all(map(_NUMBER.fullmatch, words)):
            raise self.error("write plain numbers, with a point for decimals and no unit", attribute)
        values = [float(word) for word in words]
        self._check_bounds(attribute, values, bounds, "")
        return values

    def number(self, attribute: str, default: float, bounds: Bounds = ANY_VALUE) -> float:
        """Return one number without a unit."""
        if attribute not in self:
            return default
        values = self.numbers(attribute, bounds)
        if len(values) != 1:
            raise self.error("write one number", attribute)
        return values[0]

    def percentage(self, attribute: str) -> float:
        """Return a percentage, such as "37.5 %", as a fraction of 1."""
        number = self.word(attribute).removesuffix("%").strip()
        if not _NUMBER.fullmatch(number):
            raise self.error('write one number with a point for decimals, such as "37.5 %"', attribute)
        return float(number) / 100

    def quantities(self, attribute: str, dimension: Dimension, bounds: Bounds = ANY_VALUE) -> list[float]:
        """Return a list of values with units, such as "0 4.5 9 m", in SI."""
        try:
            values = units.all_to_si(self.text(attribute), dimension)
        except ValueError as error:
            raise self.error(str(error), attribute) from None
        self._check_bounds(attribute, values, bounds, dimension.unit)
        return values

    def quantity(self, attribute: str, dimension: Dimension, bounds: Bounds = ANY_VALUE, default: float = 0.0) -> float:
        """Return one value with a unit, in SI."""
        if attribute not in self:
            return default
        values = self.quantities(attribute, dimension, _UNBOUNDED)
        if len(values) != 1:
            remedy = f'write one value, such as "{dimension.example}", with no space within the number'
            raise self.error(remedy, attribute)
        self._check_bounds(attribute, values, bounds, dimension.unit)
        return values[0]

    def end_values(self, attribute: str, dimension: Dimension, bounds: Bounds = ANY_VALUE) -> XY:
        """Return the values at a start and an end, in SI. One value stands for both, and the default is zero."""
        if attribute not in self:
            return 0.0, 0.0
        values = self.quantities(attribute, dimension, bounds)
        if len(values) not in (1, 2):
            raise self.error("write one value or two", attribute)
        return values[0], values[-1]

    def xy(self, attribute: str, bounds: Bounds = COORDINATE_RANGE_M) -> XY:
        """Return a point in plan (m)."""
        values = self.quantities(attribute, units.LENGTH, bounds)
        if len(values) != 2:
            raise self.error('write x and y, as "5 7.5 m"', attribute)
        x, y = values
        return x, y

    def xyz(self, attribute: str) -> XYZ:
        """Return a point or a vector in space (m)."""
        values = self.quantities(attribute, units.LENGTH, COORDINATE_RANGE_M)
        if len(values) != 3:
            raise self.error('write x, y and z, as "5 7.5 3 m"', attribute)
        x, y, z = values
        return x, y, z

    def selection(self, attribute: str, count: int) -> list[int]:
        """Return the storeys or bays in a text such as "1 3 5-top", sorted and counted from 1. The default is all."""
        if attribute not in self:
            return list(range(1, count + 1))
        text = " ".join(self.words(attribute))
        text = re.sub(r" ?[-–] ?", "-", text)
        selected: set[int] = set()
        for word in dict.fromkeys(text.split(" ")):
            match = _RANGE.fullmatch(word)
            if not match:
                raise self.error('write numbers and ranges, such as "1-14", "top" or "1 3 5-top"', attribute)
            ends = (match[1], match[2] or match[1])
            first, last = (count if end == "top" else int(end) for end in ends)
            if not 1 <= first <= last <= count:
                remedy = f"there are {count} {attribute}; count them from 1, and put the lower first"
                raise self.error(remedy, attribute)
            selected.update(range(first, last + 1))
        return sorted(selected)

    def look_up(self, attribute: str, name: str, known: Mapping[str, T], kind: str) -> T:
        """Return what a name in this attribute refers to. `kind` is what the error calls such a thing."""
        if name not in known:
            remedy = suggestion(name, known) or "State it, or correct the name."
            raise self.error(f'there is no {kind} "{name[:60]}". {remedy}', attribute)
        return known[name]

    def register(self, known: dict[str, T], value: T, name: str | None = None) -> None:
        """Store a value under a name that must be new. The default name is this element's id."""
        if name is None:
            name = self.word("id")
        if name in known:
            raise self.error(f'the name "{name[:60]}" is taken; give each its own')
        known[name] = value

    def _check_bounds(self, attribute: str, values: list[float], bounds: Bounds, unit: str) -> None:
        """Raise an error if any value is out of bounds."""
        low, high = bounds
        if not values or low <= min(values) <= max(values) <= high:
            return
        limit = f"at least {low:g}" if min(values) < low else f"at most {high:g}"
        limit = f"{limit} {unit.replace('**', '^')}".rstrip()
        remedy = f"it must be {limit}; check its sign and its size"
        if bounds is COORDINATE_RANGE_M:
            remedy += ", or measure from an origin stated in <building>"
        raise self.error(remedy, attribute)
