"""Format SI values in the reader's units, which are SI or US customary."""

import math
import re
from typing import NamedTuple

_INCH = 0.0254  # m
_FOOT = 0.3048  # m
_POUND = 0.45359237  # kg
_KIP = 1000 * _POUND * 9.80665  # N


class DisplayUnit(NamedTuple):
    """A unit in which one kind of quantity is shown."""

    symbol: str
    size: float  # in SI
    decimals: int | None = None  # None: at least three significant digits


# For each kind of quantity, its unit in SI and its US customary unit.
_UNITS = {
    "number": (DisplayUnit("", 1), DisplayUnit("", 1)),
    "count": (DisplayUnit("", 1, 0), DisplayUnit("", 1, 0)),
    "factor": (DisplayUnit("", 1, 3), DisplayUnit("", 1, 3)),
    "percent": (DisplayUnit("%", 0.01, 1), DisplayUnit("%", 0.01, 1)),
    "drift": (DisplayUnit("%", 0.01), DisplayUnit("%", 0.01)),
    "period": (DisplayUnit("s", 1), DisplayUnit("s", 1)),
    "angle": (DisplayUnit("°", math.pi / 180, 1), DisplayUnit("°", math.pi / 180, 1)),
    "twist": (DisplayUnit("mrad", 1e-3), DisplayUnit("mrad", 1e-3)),
    "length": (DisplayUnit("m", 1, 2), DisplayUnit("ft", _FOOT, 2)),
    "size": (DisplayUnit("mm", 1e-3, 0), DisplayUnit("in", _INCH, 2)),
    "sway": (DisplayUnit("mm", 1e-3), DisplayUnit("in", _INCH)),
    "acceleration": (DisplayUnit("m/s²", 1), DisplayUnit("ft/s²", _FOOT)),
    "speed": (DisplayUnit("m/s", 1), DisplayUnit("mph", 0.44704)),
    "area": (DisplayUnit("m²", 1), DisplayUnit("ft²", _FOOT**2)),
    "section_area": (DisplayUnit("cm²", 1e-4), DisplayUnit("in²", _INCH**2)),
    "volume": (DisplayUnit("m³", 1), DisplayUnit("yd³", 27 * _FOOT**3)),
    "inertia": (DisplayUnit("m⁴", 1), DisplayUnit("ft⁴", _FOOT**4)),
    "section_inertia": (DisplayUnit("cm⁴", 1e-8), DisplayUnit("in⁴", _INCH**4)),
    "warping": (DisplayUnit("m⁶", 1), DisplayUnit("ft⁶", _FOOT**6)),
    "mass": (DisplayUnit("kg", 1), DisplayUnit("lb", _POUND)),
    "force": (DisplayUnit("kN", 1e3), DisplayUnit("kip", _KIP)),
    "line_load": (DisplayUnit("kN/m", 1e3), DisplayUnit("kip/ft", _KIP / _FOOT)),
    "moment": (DisplayUnit("kN·m", 1e3), DisplayUnit("kip·ft", _KIP * _FOOT)),
    "bimoment": (DisplayUnit("kN·m²", 1e3), DisplayUnit("kip·ft²", _KIP * _FOOT**2)),
    "bending_stiffness": (DisplayUnit("GN·m²", 1e9), DisplayUnit("10⁶ kip·ft²", 1e6 * _KIP * _FOOT**2)),
    "shear_stiffness": (DisplayUnit("MN", 1e6), DisplayUnit("10³ kip", 1e3 * _KIP)),
    "pressure": (DisplayUnit("kPa", 1e3), DisplayUnit("psf", _KIP / 1000 / _FOOT**2)),
    "stress": (DisplayUnit("MPa", 1e6), DisplayUnit("ksi", _KIP / _INCH**2)),
    "unit_weight": (DisplayUnit("kN/m³", 1e3), DisplayUnit("pcf", _KIP / 1000 / _FOOT**3)),
}


def _message_units() -> dict[str, tuple[str, float]]:
    """Return each spelling of an SI unit that a message may hold, with its kind of quantity and its size."""
    spellings = {}
    for kind, (si, customary) in _UNITS.items():
        if si == customary or kind == "size":  # "mm" in a message is converted as a sway is
            continue
        with_space = si.symbol.replace("·", " ")
        with_caret = si.symbol.replace("²", "^2").replace("³", "^3")
        for spelling in (si.symbol, with_space, with_caret):
            spellings[spelling] = kind, si.size
    return spellings | {"GPa": ("stress", 1e9), "Pa": ("pressure", 1), "cm": ("sway", 0.01)}


_MESSAGE_UNITS = _message_units()
_LONGEST_FIRST = sorted(_MESSAGE_UNITS, key=lambda symbol: (-len(symbol), symbol))
_SYMBOL = "|".join(map(re.escape, _LONGEST_FIRST))
_NUMBER = r"[-+]?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?"
# What stands in quotes is a name or a line of the job. It is matched only so that it is left alone.
_QUOTATION_OR_QUANTITY = rf'"[^"]*"|(?<![\w.,])({_NUMBER}) ({_SYMBOL})(?![\w/^·])'


class DisplayUnits:
    """Writes SI values in the system "SI" or "US". A `kind` names a quantity, such as "force" or "sway"."""

    def __init__(self, system: str) -> None:
        self.customary = system == "US"
        self.table = {kind: us if self.customary else si for kind, (si, us) in _UNITS.items()}

    def symbol(self, kind: str) -> str:
        """Return the symbol of the unit of a kind of quantity."""
        return self.table[kind].symbol

    def figure(self, value: float | None, kind: str = "number") -> str:
        """Return a value without its unit, or a dash if it has none. `formatNumber` in scripts/units.js must agree."""
        if value is None or not math.isfinite(value):
            return "–"
        unit = self.table[kind]
        scaled = value / unit.size
        decimals = _decimals_for_three_digits(scaled) if unit.decimals is None else unit.decimals
        return f"{scaled:z,.{decimals}f}".replace("-", "−")

    def quantity(self, value: float | None, kind: str) -> str:
        """Return a value with its unit."""
        return f"{self.figure(value, kind)}\N{NO-BREAK SPACE}{self.symbol(kind)}".rstrip()

    def with_equivalents(self, message: str) -> str:
        """Return a message with the US customary value after each SI quantity, if those are the reader's units."""
        if not self.customary:
            return message
        return re.sub(_QUOTATION_OR_QUANTITY, self._add_equivalent, message)

    def _add_equivalent(self, match: re.Match[str]) -> str:
        """Return a quantity in a message followed by its equivalent in brackets, or a quotation as it is."""
        number, symbol = match.groups()
        if number is None:
            return match[0]
        kind, size = _MESSAGE_UNITS[symbol]
        value = float(number.replace(",", "")) * size
        return f"{match[0]} [{self.quantity(value, kind)}]"


def _decimals_for_three_digits(value: float) -> int:
    """Return the decimals that show three significant digits: at most four, and none if those would all be zero."""
    if abs(value) < 5e-5:
        return 0
    exponent = math.floor(math.log10(abs(value)) + 1e-6)
    return min(max(2 - exponent, 0), 4)
