"""One element of an XML model: its attributes as SI floats, and faults that name its line."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, TypeVar

from ifc2tall.common import units
from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import XY, XYZ
from ifc2tall.common.units import Dimension
from ifc2tall.read.text import suggestion

Thing = TypeVar("Thing")

# Bounds far outside real use, which catch a slip of sign or of unit.
ANY = (-1e18, 1e18)
NOT_NEGATIVE = (0.0, 1e18)
SIZE = (1e-5, 1e4)  # m: a side, a thickness or a height
PLACE = (-1e5, 1e5)  # m: a coordinate
FACTOR = (0.0, 1e6)

_ENDLESS = (-math.inf, math.inf)
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_MARKUP = re.compile(r"<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|(<[^/])", re.DOTALL)
_RUN = re.compile(r"([0-9]{1,9}|top)(?:-([0-9]{1,9}|top))?")


@dataclass(frozen=True, slots=True)
class Node:
    element: Any
    file: str
    source: str = field(default="", compare=False, repr=False)  # the file's text

    @property
    def tag(self) -> str:
        return str(self.element.tag)

    @property
    def line(self) -> int:
        """libxml2 only estimates lines past 65,535, so those are counted here."""
        if (line := int(self.element.sourceline or 0)) < 2**16 - 1:
            return line
        number = next(n for n, other in enumerate(self.element.getroottree().iter()) if other is self.element)
        starts = (found.start() for found in _MARKUP.finditer(self.source) if found[1])
        return self.source.count("\n", 0, next(islice(starts, number, None))) + 1

    def of(self, element: Any) -> "Node":
        """Another element of the same file."""
        return Node(element, self.file, self.source)

    @property
    def label(self) -> str:
        key = next((key for key in ("id", "name") if key in self), None)
        return f'<{self.tag[:60]} {key}="{self.text(key)[:60]}">' if key else f"<{self.tag[:60]}>"

    @property
    def route(self) -> str:
        """The name of a member that has no id: its first point and its last."""
        points = [point for key in ("through", "from", "to", "bottom") for point in self.words(key)]
        return "-".join(points[:1] + points[-1:])

    def __contains__(self, attribute: str) -> bool:
        return self.element.get(attribute) is not None

    def children(self, *tags: str) -> Iterator["Node"]:
        return map(self.of, self.element.iterchildren(*tags))

    def only(self, tag: str) -> "Node | None":
        found = list(self.children(tag)) if len(self.element) else []
        if len(found) > 1:
            raise found[1].fault(f"there is one in line {found[0].line} already; merge the two")
        return found[0] if found else None

    def fault(self, remedy: str, attribute: str = "") -> InputError:
        value = self.text(attribute) if attribute else ""
        shown = f'{attribute}="{value if len(value) <= 70 else value[:67] + "..."}": ' if value else ""
        end = "" if remedy.endswith((".", "?")) else "."
        return InputError(f"{self.file}, line {self.line}: {self.label}: {shown}{remedy}{end}")

    def text(self, attribute: str, default: str = "") -> str:
        return str(self.element.get(attribute, default))

    def word(self, attribute: str, default: str = "") -> str:
        return self.text(attribute, default).strip()

    def words(self, attribute: str) -> list[str]:
        return self.text(attribute).split()

    def flag(self, attribute: str, default: bool = False) -> bool:
        return self.word(attribute) in ("true", "1") if attribute in self else default

    def whole(self, attribute: str, default: int, most: int) -> int:
        number = self.number(attribute, default, _ENDLESS)
        if number > most:
            raise self.fault(f"the limit is {most:,}; write a smaller number", attribute)
        return int(number)

    def numbers(self, attribute: str, bounds: XY = ANY) -> list[float]:
        if not all(map(_NUMBER.fullmatch, words := self.words(attribute))):
            raise self.fault("write plain numbers, with a point for decimals and no unit", attribute)
        return self._bounded(attribute, [float(word) for word in words], bounds, "")

    def number(self, attribute: str, default: float, bounds: XY = ANY) -> float:
        if attribute not in self:
            return default
        return self._counted(attribute, self.numbers(attribute, bounds), (1,), "one number")[0]

    def percentage(self, attribute: str) -> float:
        """As a share of 1."""
        if not _NUMBER.fullmatch(number := self.word(attribute).removesuffix("%").strip()):
            raise self.fault('write one number with a point for decimals, such as "37.5 %"', attribute)
        return float(number) / 100

    def sizes(self, attribute: str, dimension: Dimension, bounds: XY = ANY) -> list[float]:
        try:
            sizes = units.all_to_si(self.text(attribute), dimension)
        except ValueError as error:
            raise self.fault(str(error), attribute) from None
        return self._bounded(attribute, sizes, bounds, dimension.unit)

    def size(self, attribute: str, dimension: Dimension, bounds: XY = ANY, default: float = 0.0) -> float:
        if attribute not in self:
            return default
        wanted = f'one value, such as "{dimension.example}", with no space within the number'
        sizes = self._counted(attribute, self.sizes(attribute, dimension, _ENDLESS), (1,), wanted)
        return self._bounded(attribute, sizes, bounds, dimension.unit)[0]

    def pair(self, attribute: str, dimension: Dimension, bounds: XY = ANY) -> XY:
        """Values at a start and an end, of which one may stand for both."""
        if attribute not in self:
            return 0.0, 0.0
        sizes = self._counted(attribute, self.sizes(attribute, dimension, bounds), (1, 2), "one value or two")
        return sizes[0], sizes[-1]

    def xy(self, attribute: str, bounds: XY = PLACE) -> XY:
        x, y = self._counted(attribute, self.sizes(attribute, units.LENGTH, bounds), (2,), 'x and y, as "5 7.5 m"')
        return x, y

    def xyz(self, attribute: str) -> XYZ:
        sizes = self.sizes(attribute, units.LENGTH, PLACE)
        x, y, z = self._counted(attribute, sizes, (3,), 'x, y and z, as "5 7.5 3 m"')
        return x, y, z

    def selection(self, attribute: str, count: int) -> list[int]:
        """The storeys or bays in a text such as "1 3 5-top", counted from 1. All of them by default."""
        if attribute not in self:
            return list(range(1, count + 1))
        chosen: set[int] = set()
        for word in set(re.sub(r" ?[-–] ?", "-", " ".join(self.words(attribute))).split(" ")):
            if not (run := _RUN.fullmatch(word)):
                raise self.fault('write numbers and ranges, such as "1-14", "top" or "1 3 5-top"', attribute)
            first, last = (count if end == "top" else int(end) for end in (run[1], run[2] or run[1]))
            if not 1 <= first <= last <= count:
                raise self.fault(
                    f"there are {count} {attribute}; count them from 1, and put the lower first", attribute
                )
            chosen.update(range(first, last + 1))
        return sorted(chosen)

    def named(self, attribute: str, name: str, known: Mapping[str, Thing], kind: str) -> Thing:
        """What a name in this attribute refers to."""
        if name not in known:
            remedy = suggestion(name, known) or "State it, or correct the name."
            raise self.fault(f'there is no {kind} "{name[:60]}". {remedy}', attribute)
        return known[name]

    def enter(self, known: dict[str, Thing], thing: Thing, name: str | None = None) -> None:
        """File a thing under its name, by default this element's id."""
        name = self.word("id") if name is None else name
        if name in known:
            raise self.fault(f'the name "{name[:60]}" is taken; give each its own')
        known[name] = thing

    def _counted(self, attribute: str, values: list[float], counts: tuple[int, ...], wanted: str) -> list[float]:
        if len(values) not in counts:
            raise self.fault(f"write {wanted}", attribute)
        return values

    def _bounded(self, attribute: str, values: list[float], bounds: XY, unit: str) -> list[float]:
        if values and not bounds[0] <= min(values) <= max(values) <= bounds[1]:
            limit = f"at least {bounds[0]:g}" if min(values) < bounds[0] else f"at most {bounds[1]:g}"
            far = ", or measure from an origin stated in <building>" if bounds is PLACE else ""
            limit = f"{limit} {unit.replace('**', '^')}".rstrip()
            raise self.fault(f"it must be {limit}; check its sign and its size{far}", attribute)
        return values
