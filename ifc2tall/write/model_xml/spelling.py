"""How values and elements are spelled in an XML model."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import TypeAlias

import shapely
from shapely import Polygon

from ifc2tall.common.geometry import Region
from ifc2tall.model.building import Springs

Attributes: TypeAlias = dict[str, str | None]

_UNITS = {"GPa": 1e9, "MPa": 1e6}  # any other that starts with k is 1000
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"} | {c: f"&#{ord(c)};" for c in "\t\n\r"}
)
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def tag(name: str, attributes: Attributes, children: Iterable[str] = ()) -> list[str]:
    """The lines of an element. Attributes that are empty are left out."""
    head = " ".join([name, *(f'{key}="{escaped(value)}"' for key, value in attributes.items() if value)])
    if inner := [f"  {line}" for line in children]:
        return [f"<{head}>", *inner, f"</{name}>"]
    return [f"<{head}/>"]


def escaped(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", text).translate(_ESCAPES)


def number(value: float) -> str:
    """Twelve digits hide the noise of arithmetic, and keep all that the results depend on."""
    return f"{value + 0.0:.12g}"


def factor(value: float, default: float = 1.0) -> str | None:
    return None if math.isclose(value, default, rel_tol=1e-10) else number(value)


def quantity(value: float, unit: str) -> str:
    return f"{number(value / _UNITS.get(unit, 1e3 if unit[0] == 'k' else 1.0))} {unit}"


def quantities(keys: Sequence[str], values: Sequence[float], units: Sequence[str]) -> Attributes:
    """Those that are not zero, or else the first."""
    given: Attributes = {k: quantity(v, unit) for k, v, unit in zip(keys, values, units, strict=True) if v}
    return given or {keys[0]: "0"}


def lengths(*values: float) -> str:
    return f"{' '.join(_length(value) for value in values)} m"


def _length(value: float) -> str:
    """Whole micrometres are written as such. Other lengths keep every digit, or ties in the takedown would tip."""
    short = round(value, 6)
    return repr(float(short if abs(short - value) < 1e-12 else value) + 0.0).removesuffix(".0")


def words(names: Iterable[str]) -> str:
    return " ".join("_".join(name.split()) for name in names)


def restraints(springs: Springs) -> Attributes:
    units = ("kN/m",) * 3 + ("kN*m/rad",) * 3
    return {
        key: None if math.isinf(spring) else quantity(spring, unit) if spring else "free"
        for key, spring, unit in zip(("ux", "uy", "uz", "rx", "ry", "rz"), springs, units, strict=True)
    }


def with_outline(name: str, attributes: Attributes, region: Region | None) -> list[str]:
    """An element with its outline, its holes and its further parts."""
    if not (parts := [part for part in shapely.get_parts(region) if isinstance(part, Polygon) and part.area > 1e-12]):
        return tag(name, attributes)
    others = [line for part in parts[1:] for line in with_outline("part", {}, part)]
    rings = [ring for ring in parts[0].interiors if Polygon(ring).area > 1e-12]
    holes = [line for ring in rings for line in tag("hole", {"outline": _ring(ring)})]
    return tag(name, attributes | {"outline": _ring(parts[0].exterior)}, holes + others)


def _ring(ring: shapely.LinearRing) -> str:
    return "; ".join(f"{_length(x)} {_length(y)}" for x, y in shapely.get_coordinates(ring)[:-1].tolist()) + " m"


def unique_ids(names: Iterable[str], fallback: str) -> list[str]:
    """Ids made of names, with a number added where two would be the same."""
    ids: dict[str, None] = {}
    counts: dict[str, int] = {}
    for name in names:
        stem = candidate = re.sub(r"[^\w.+-]+", "_", name).strip("_")[:40] or fallback
        while candidate in ids:
            counts[stem] = counts.get(stem, 1) + 1
            candidate = f"{stem}_{counts[stem]}"
        ids[candidate] = None
    return list(ids)
