"""Reads quantities as engineers type them, checks their units with pint, and returns them as floats in SI."""

import math
import re
import threading
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any, cast

if TYPE_CHECKING:
    import pint

GRAVITY = 9.81  # m/s², between weight and mass

# pint's full list takes half a second to load, and reads some of our symbols as other units.
_DEFINITIONS = """
atto- = 1e-18; femto- = 1e-15; pico- = 1e-12; nano- = 1e-9; micro- = 1e-6 = μ-; milli- = 1e-3 = m-; centi- = 1e-2 = c-
deci- = 1e-1 = d-; deca- = 1e1 = da-; hecto- = 1e2 = h-; kilo- = 1e3 = k-; mega- = 1e6 = M-; giga- = 1e9 = G-
tera- = 1e12; peta- = 1e15; exa- = 1e18
meter = [length] = m = metre; gram = [mass] = g; second = [time] = s; kelvin = [temperature] = K; radian = [] = rad
degree = 0.017453292519943295 * radian = deg; minute = 60 * second = min; hour = 3600 * second = h
hertz = 1 / second = Hz; liter = decimeter ** 3 = l = litre; tonne = 1000 * kilogram = t
newton = kilogram * meter / second ** 2 = N; pascal = newton / meter ** 2 = Pa; bar = 1e5 * pascal
joule = newton * meter = J; watt = joule / second = W
kilogram_force = 9.80665 * newton = kgf; tonne_force = 1000 * kilogram_force = tf = tonf
inch = 0.0254 * meter = in = inches; foot = 12 * inch = ft = feet; yard = 3 * foot = yd; mile = 5280 * foot = mi
pound = 0.45359237 * kilogram = lb; pound_force = 0.45359237 * kilogram_force = lbf; kip = 1000 * pound_force
psi = pound_force / inch ** 2; ksi = 1000 * psi; psf = pound_force / foot ** 2; ksf = 1000 * psf
plf = pound_force / foot; klf = 1000 * plf; pcf = pound_force / foot ** 3; kcf = 1000 * pcf; mph = mile / hour
celsius_step = kelvin = degC; fahrenheit_step = kelvin / 1.8 = degF
"""
# Spellings whose meaning is beyond doubt in a building: nobody means millipascals.
_SPELLINGS = {name.lower(): name for name in ("kN", "kPa", "MPa", "GPa", "kgf", "tf", "psf", "psi", "ksi", "pcf")}
_MOMENTS = {"nm": "N*m", "knm": "kN*m", "tfm": "tf*m", "kgfm": "kgf*m"}

_UNSIGNED = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
_QUANTITY = re.compile(rf"([-+]?{_UNSIGNED}(?:[eE][-+]?[0-9]+)?) ?(.*)")
_FEET_AND_INCHES = re.compile(rf"([-+]?)([0-9]+) ?(?:ft|feet|')[ -]*({_UNSIGNED}) ?(?:in|inch|inches|\"|'')")
_FACTOR = re.compile(r" ?([*/·⋅.-]?) ?([A-Za-zμ_]+)(?:(?:\^|\*\*)?(-?[1-9]))?")
_SIGNS = str.maketrans({"−": "-", "’": "'", "′": "'", "”": '"', "″": '"', "°": "deg", "º": "deg"})
_MARKS = {"'": "ft", '"': "in"}
_NUMBERS_AND_UNIT = re.compile(
    rf"((?:[-+]?{_UNSIGNED}(?:[eE][-+]?[0-9]+)?(?: |(?![-+.0-9])))++)((?:[^ ]| (?![-+.0-9]))*) ?"
)
_FEET_THEN_INCHES = re.compile(r"(?:ft|feet|')[ -]*[0-9.]+ ?(?:in|\"|'')")
_PER_UNIT = re.compile(r" 1 ?/")  # as in "1e-5 1/K"
_COMMA = "a comma may mark decimals or thousands; write decimals with a point, and no thousands mark"
_MAX_CHARACTERS = 80
_PER_THREAD = threading.local()  # a registry fills its caches as it is used, so threads cannot share one


@dataclass(frozen=True, slots=True)
class Dimension:
    """A kind of quantity: its name in messages, its unit in SI, and an example of how to write one."""

    name: str
    unit: str  # in SI
    example: str


LENGTH = Dimension("a length", "m", "3.5 m")
FORCE = Dimension("a force", "N", "60 kN")
MOMENT = Dimension("a moment", "N*m", "100 kN*m")
PRESSURE = Dimension("a force per area", "Pa", "3 kPa")
STRESS = Dimension("a stress", "Pa", "30 GPa")
UNIT_WEIGHT = Dimension("a force per volume", "N/m**3", "25 kN/m^3")
AREA = Dimension("an area", "m**2", "0.12 m^2")
INERTIA = Dimension("a second moment of area", "m**4", "0.0036 m^4")
ANGLE = Dimension("an angle", "rad", "30 deg")
SPEED = Dimension("a speed", "m/s", "35 m/s")
TIME = Dimension("a time", "s", "1.5 s")
LINE_FORCE = Dimension("a force per length", "N/m", "20 kN/m")
TURNING_STIFFNESS = Dimension("a moment per angle", "N*m/rad", "10000 kN*m/rad")
TEMPERATURE_CHANGE = Dimension("a change of temperature", "K", "20 K")
TEMPERATURE_GRADIENT = Dimension("a change of temperature per length", "K/m", "20 K/m")
EXPANSION = Dimension("a strain per degree", "1/K", "1e-5 /K")


def registry() -> "pint.UnitRegistry[float]":
    """Return this thread's pint registry, with the units of structural engineering. `t` and `tf` are metric."""
    if not hasattr(_PER_THREAD, "registry"):
        import pint

        lines = [line.strip() for line in re.split("[;\n]", _DEFINITIONS.strip())]
        _PER_THREAD.registry = pint.UnitRegistry(lines)
    return cast("pint.UnitRegistry[float]", _PER_THREAD.registry)


def to_si(value: object, dimension: Dimension) -> float:
    """Return the size in SI of a text such as "3 kN/m2", or of a quantity from any pint registry.

    Raises:
        ValueError: With the fault and its remedy.
    """
    remedy = _remedy(dimension)
    quantity: Any = _parse(value, remedy) if isinstance(value, str) else value
    if not hasattr(quantity, "is_compatible_with"):
        raise ValueError(f"it has no unit; {remedy}")
    if not quantity.is_compatible_with(dimension.unit):
        if quantity.is_compatible_with(f"({dimension.unit})*s**2/m"):
            raise ValueError(f"kg, t and lb are masses, whose weights are kgf, tf and lbf; {remedy}")
        raise ValueError(f"it is not {dimension.name}; {remedy}")
    try:
        size = float(quantity.m_as(dimension.unit))
    except (TypeError, AttributeError):
        raise ValueError(f"it is not one number with a unit; {remedy}") from None
    if not math.isfinite(size):
        raise ValueError(f"it is not finite; {remedy}")
    return size


def all_to_si(text: str, dimension: Dimension) -> list[float]:
    """Return the sizes in SI of a list such as "0 4.5 9 m" or "12 ft 6 in; 3 m".

    A unit holds for the bare numbers before it. Zeros need no unit.

    Raises:
        ValueError: With the fault and its remedy.
    """
    if "," in text:
        raise ValueError(f"{_COMMA}; part the values of a list with spaces")
    sizes: list[float] = []
    bare: list[float] = []
    for part in filter(None, map(_tidied, text.split(";"))):
        if _FEET_THEN_INCHES.search(part):
            if any(bare) or not _FEET_AND_INCHES.fullmatch(part):
                raise ValueError('beside feet and inches, write each value whole, as in "12 ft 6 in; 20 ft"')
            sizes += [*bare, to_si(part, dimension)]
            bare = []
            continue
        for numbers, unit in _runs(part, dimension):
            bare += numbers
            if unit:
                size = _size_of(unit, dimension)
                sizes += [number * size for number in bare]
                bare = []
    if any(bare):
        raise ValueError(f"it has no unit; {_remedy(dimension)}")
    if not all(map(math.isfinite, sizes)):
        raise ValueError(f"it is not finite; {_remedy(dimension)}")
    return sizes + bare


def _runs(text: str, dimension: Dimension) -> Iterator[tuple[list[float], str]]:
    """Yield each run of numbers in a list, with the unit that follows it, if any."""
    place = 0
    while place < len(text):
        if not (match := _NUMBERS_AND_UNIT.match(text, place)):
            raise ValueError(f"it does not start with a number; {_remedy(dimension)}")
        yield [float(number) for number in match[1].split()], match[2]
        place = match.end()


@lru_cache(maxsize=256)
def _size_of(unit: str, dimension: Dimension) -> float:
    """Return the size of one unit in SI."""
    return to_si(f"1 {unit}", dimension)


def _remedy(dimension: Dimension) -> str:
    """Return the advice that ends each message about a quantity of this kind."""
    return f'write {dimension.name} with its unit, such as "{dimension.example}"'


def _tidied(text: str) -> str:
    """Return the text with plain signs for typographic ones, and single spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_SIGNS)).translate(_SIGNS)
    return _PER_UNIT.sub(" /", " ".join(text.split()))


def _parse(text: str, remedy: str) -> Any:
    """Return the quantity in a text of one number and one unit.

    pint never sees the text itself, since it would do any arithmetic in it.
    """
    text = _tidied(text)
    if "," in text:
        raise ValueError(_COMMA)
    if len(text) > _MAX_CHARACTERS:
        raise ValueError(f"it does not start with a number; {remedy}")
    if match := _FEET_AND_INCHES.fullmatch(text):
        sign, feet, inches = match.groups()
        total_inches = 12 * float(feet) + float(inches)
        return registry().Quantity(-total_inches if sign == "-" else total_inches, "inch")
    match = _QUANTITY.fullmatch(text)
    if not match:
        raise ValueError(f"it does not start with a number; {remedy}")
    number, unit = match.groups()
    if not unit:
        raise ValueError(f"it has no unit; {remedy}")
    unit = _MARKS.get(unit) or _MOMENTS.get(unit.lower(), unit)
    return registry().Quantity(float(number), _unit(unit, remedy))


def _unit(text: str, remedy: str) -> Any:
    """Return the pint unit that a text such as "kN/m2" spells, read factor by factor."""
    units = registry()
    product = units.Unit("")
    position = 0
    while position < len(text):
        match = _FACTOR.match(text, position)
        if not match or (position == 0 and match[1] not in ("", "/")):
            raise ValueError(f"it is not one number and one unit; {remedy}")
        operator, name, power = match.groups()
        name = _SPELLINGS.get(name.lower(), name)
        if not units.parse_unit_name(name):
            raise ValueError(f'"{name}" is not a known unit; {remedy}')
        exponent = int(power or 1)
        if operator == "/":
            exponent = -exponent
        product *= units.Unit(name) ** exponent
        position = match.end()
    return product
