"""How elements and values are written in an XML model. Values are given in SI, and written with their units."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

import shapely
from shapely import Polygon

from ifc2tall.common.geometry import Region
from ifc2tall.model.building import Springs

Attributes: TypeAlias = dict[str, str | None]  # one that is None or empty is left out

DOF_NAMES = ("ux", "uy", "uz", "rx", "ry", "rz")

_SPRING_UNITS = ("kN/m",) * 3 + ("kN*m/rad",) * 3
_PREFIX_SIZES = {"G": 1e9, "M": 1e6, "k": 1e3}
_MAX_ID_LENGTH = 40
_MIN_AREA_M2 = 1e-12  # a smaller polygon or hole is round-off
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}
)
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def element(name: str, attributes: Mapping[str, str | None], children: Iterable[str] = ()) -> list[str]:
    """Return the lines of an element, with the lines of its children indented."""
    head = _name_and_attributes(name, attributes)
    inner = [f"  {line}" for line in children]
    if inner:
        return [f"<{head}>", *inner, f"</{name}>"]
    return [f"<{head}/>"]


def text_element(name: str, attributes: Mapping[str, str | None], text: str) -> str:
    """Return the one line of an element that holds text."""
    return f"<{_name_and_attributes(name, attributes)}>{_escape(text)}</{name}>"


def element_with_outline(name: str, attributes: Attributes, region: Region | None) -> list[str]:
    """Return the lines of an element with a region: its first polygon as `outline`, its holes, and its other parts."""
    polygons = [part for part in shapely.get_parts(region) if isinstance(part, Polygon) and part.area > _MIN_AREA_M2]
    if not polygons:
        return element(name, attributes)
    first, *others = polygons
    children = []
    for ring in first.interiors:
        if Polygon(ring).area > _MIN_AREA_M2:
            children += element("hole", {"outline": _ring(ring)})
    for polygon in others:
        children += element_with_outline("part", {}, polygon)
    return element(name, attributes | {"outline": _ring(first.exterior)}, children)


def number(value: float) -> str:
    """Return a number to twelve digits, which hide round-off and keep all that the results depend on."""
    return f"{value + 0.0:.12g}"


def factor(value: float, default: float = 1.0) -> str | None:
    """Return a factor, or None if it has its default value and so need not be written."""
    return None if math.isclose(value, default, rel_tol=1e-10) else number(value)


def quantity(value: float, unit: str) -> str:
    """Return an SI value in a unit that is SI but for the prefix with which it starts, such as "kN/m^3"."""
    size = _PREFIX_SIZES.get(unit[0], 1.0)
    return f"{number(value / size)} {unit}"


def quantities(keys: Sequence[str], values: Sequence[float], units: Sequence[str]) -> Attributes:
    """Return an attribute for each value that is not zero. If all are zero, return the first."""
    attributes: Attributes = {}
    for key, value, unit in zip(keys, values, units, strict=True):
        if value:
            attributes[key] = quantity(value, unit)
    return attributes or {keys[0]: "0"}


def lengths(*values: float) -> str:
    """Return one or more lengths with their unit, such as "0 4.5 3 m"."""
    return f"{' '.join(_length(value) for value in values)} m"


def points(corners: Iterable[Sequence[float]]) -> str:
    """Return points in plan or in space, such as "0 0; 4 0; 4 3 m"."""
    return "; ".join(" ".join(map(_length, corner)) for corner in corners) + " m"


def name_list(names: Iterable[str]) -> str:
    """Return names with spaces between them. Any space within a name becomes an underscore."""
    return " ".join("_".join(name.split()) for name in names)


def restraints(springs: Springs) -> Attributes:
    """Return an attribute for each degree of freedom that is not rigid: its stiffness, or "free"."""
    attributes: Attributes = {}
    for key, stiffness, unit in zip(DOF_NAMES, springs, _SPRING_UNITS, strict=True):
        if not math.isinf(stiffness):
            attributes[key] = quantity(stiffness, unit) if stiffness else "free"
    return attributes


def unique_ids(names: Iterable[str], fallback: str) -> list[str]:
    """Return an id made from each name, or from `fallback` if that leaves nothing. Repeats get _2, _3 and so on."""
    ids: dict[str, None] = {}  # an ordered set
    last_suffix: dict[str, int] = {}
    for name in names:
        stem = re.sub(r"[^\w.+-]+", "_", name).strip("_")[:_MAX_ID_LENGTH] or fallback
        candidate = stem
        while candidate in ids:
            last_suffix[stem] = last_suffix.get(stem, 1) + 1
            candidate = f"{stem}_{last_suffix[stem]}"
        ids[candidate] = None
    return list(ids)


def _name_and_attributes(name: str, attributes: Mapping[str, str | None]) -> str:
    """Return what stands inside an opening tag."""
    pairs = [f'{key}="{_escape(value)}"' for key, value in attributes.items() if value]
    return " ".join([name, *pairs])


def _escape(text: str) -> str:
    """Escape text for XML, and replace the characters that XML cannot hold at all."""
    return _NOT_IN_XML.sub("\ufffd", text).translate(_ESCAPES)


def _length(value: float) -> str:
    """Return a length in m, without its unit.

    Whole micrometres are written as such. Other lengths keep every digit: where a load is equally near two members,
    rounding could send it to the other one.
    """
    micrometres = round(value, 6)
    if abs(micrometres - value) < 1e-12:
        value = micrometres
    return repr(float(value) + 0.0).removesuffix(".0")


def _ring(ring: shapely.LinearRing) -> str:
    """Return the corners of a ring, such as "0 0; 4 0; 4 3 m"."""
    return points(shapely.get_coordinates(ring)[:-1].tolist())
