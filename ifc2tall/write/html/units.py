"""Numbers in the reader's units."""

import math
import re
from typing import NamedTuple

_INCH, _FOOT, _POUND = 0.0254, 0.3048, 0.45359237
_KIP = 1000 * _POUND * 9.80665


class Unit(NamedTuple):
    symbol: str
    size: float  # in SI
    decimals: int | None = None  # None: at least three significant digits


# In SI and in US customary units.
_UNITS = {
    "number": (Unit("", 1), Unit("", 1)),
    "count": (Unit("", 1, 0), Unit("", 1, 0)),
    "factor": (Unit("", 1, 3), Unit("", 1, 3)),
    "percent": (Unit("%", 0.01, 1), Unit("%", 0.01, 1)),
    "drift": (Unit("%", 0.01), Unit("%", 0.01)),
    "period": (Unit("s", 1), Unit("s", 1)),
    "twist": (Unit("mrad", 1e-3), Unit("mrad", 1e-3)),
    "length": (Unit("m", 1, 2), Unit("ft", _FOOT, 2)),
    "size": (Unit("mm", 1e-3, 0), Unit("in", _INCH, 2)),
    "sway": (Unit("mm", 1e-3), Unit("in", _INCH)),
    "acceleration": (Unit("m/s²", 1), Unit("ft/s²", _FOOT)),
    "speed": (Unit("m/s", 1), Unit("mph", 0.44704)),
    "area": (Unit("m²", 1), Unit("ft²", _FOOT**2)),
    "section_area": (Unit("cm²", 1e-4), Unit("in²", _INCH**2)),
    "volume": (Unit("m³", 1), Unit("yd³", 27 * _FOOT**3)),
    "inertia": (Unit("m⁴", 1), Unit("ft⁴", _FOOT**4)),
    "section_inertia": (Unit("cm⁴", 1e-8), Unit("in⁴", _INCH**4)),
    "warping": (Unit("m⁶", 1), Unit("ft⁶", _FOOT**6)),
    "mass": (Unit("kg", 1), Unit("lb", _POUND)),
    "force": (Unit("kN", 1e3), Unit("kip", _KIP)),
    "line_load": (Unit("kN/m", 1e3), Unit("kip/ft", _KIP / _FOOT)),
    "moment": (Unit("kN·m", 1e3), Unit("kip·ft", _KIP * _FOOT)),
    "bimoment": (Unit("kN·m²", 1e3), Unit("kip·ft²", _KIP * _FOOT**2)),
    "bending_stiffness": (Unit("GN·m²", 1e9), Unit("10⁶ kip·ft²", 1e6 * _KIP * _FOOT**2)),
    "shear_stiffness": (Unit("MN", 1e6), Unit("10³ kip", 1e3 * _KIP)),
    "pressure": (Unit("kPa", 1e3), Unit("psf", _KIP / 1000 / _FOOT**2)),
    "stress": (Unit("MPa", 1e6), Unit("ksi", _KIP / _INCH**2)),
    "unit_weight": (Unit("kN/m³", 1e3), Unit("pcf", _KIP / 1000 / _FOOT**3)),
}

# The SI units that messages are written in, with their kind and size.
_SPELLINGS = {
    spelling: (kind, si.size)
    for kind, (si, us) in _UNITS.items()
    if si != us and kind != "size"
    for spelling in (si.symbol, si.symbol.replace("·", " "), si.symbol.replace("²", "^2").replace("³", "^3"))
} | {"GPa": ("stress", 1e9), "Pa": ("pressure", 1), "cm": ("sway", 0.01)}
_SYMBOLS = "|".join(map(re.escape, sorted(_SPELLINGS, key=lambda symbol: (-len(symbol), symbol))))
# What stands in quotes is a name or a line of the job, and is left alone.
_IN_WORDS = rf'"[^"]*"|(?<![\w.,])([-+]?\d+(?:,\d{{3}})*(?:\.\d+)?(?:e[-+]?\d+)?) ({_SYMBOLS})(?![\w/^·])'


class DisplayUnits:
    """Writes SI values of each kind of quantity in the system "SI" or "US"."""

    def __init__(self, system: str) -> None:
        self.customary = system == "US"
        self.table = {kind: pair[self.customary] for kind, pair in _UNITS.items()}

    def symbol(self, kind: str) -> str:
        return self.table[kind].symbol

    def figure(self, value: float | None, kind: str = "number") -> str:
        """Without the unit, for a table. `figure` in scripts/units.js is its twin."""
        if value is None or not math.isfinite(value):
            return "–"
        _, size, decimals = self.table[kind]
        scaled = value / size
        if decimals is None:
            decimals = 0 if abs(scaled) < 5e-5 else min(max(2 - math.floor(math.log10(abs(scaled)) + 1e-6), 0), 4)
        return f"{scaled:z,.{decimals}f}".replace("-", "−")

    def quantity(self, value: float | None, kind: str) -> str:
        return f"{self.figure(value, kind)}\N{NO-BREAK SPACE}{self.symbol(kind)}".rstrip()

    def words(self, message: str) -> str:
        """A message, with the US customary value after each of its SI quantities where those are the reader's units."""
        return re.sub(_IN_WORDS, self._with_equivalent, message) if self.customary else message

    def _with_equivalent(self, match: re.Match[str]) -> str:
        if match[1] is None:
            return match[0]
        kind, size = _SPELLINGS[match[2]]
        return f"{match[0]} [{self.quantity(float(match[1].replace(',', '')) * size, kind)}]"
