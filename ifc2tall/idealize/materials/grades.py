"""Strength grades in names, and the modulus that each grade's own standard gives."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ifc2tall.idealize.materials.kinds import substance_named

MPA = 1e6
PSI = 6894.757293168


@dataclass(frozen=True, slots=True)
class Grade:
    name: str
    kind: str
    strength: float | None  # fck on cylinders, or fy
    modulus: float
    standard: str  # of the modulus


def _pattern(body: str) -> str:
    """Not within a longer word or number. Underscores and Chinese characters do part words.

    It is compiled when it is first used, since a model needs few of them.
    """
    return rf"(?i)(?<![a-z0-9])(?:{body})(?![0-9]|[.,][0-9]|[a-z]|\s?[x×*]\s?[0-9])"


_NUMBER = r"(\d{1,5}(?:[.,]\d{1,3})?)"
_PAIR = _pattern(r"L?C[ -]?(\d{1,3})\s?[/_-]\s?(\d{2,3})")
_STRESS = _pattern(rf"(?:f'?ck?\s?[=:]?\s?)?{_NUMBER}[ _]?(mpa|n/mm2|psi|ksi|kgf?/cm2)")
_FCK = _pattern(rf"(fck|f'?c)\s?[=:_-]?\s?{_NUMBER}")
_CLASS = _pattern(r"(C|HA|HP|H|M|B|В|N)[ _-]?(\d{2,3})")
_EN_STEEL = _pattern(r"[SС][ _-]?(235|245|255|275|345|355|420|450|460|690)(?:J[R0-2]|K2|[NMQ]L?|[HW]){0,2}")
_OTHER_STEEL = _pattern(r"Q[ -]?(235|345|355|390|420|460)[A-E]?|(?:steel|grade)[ _]\d\d-(275|355)")
_ASTM = _pattern(r"A[ -]?(36|53|500|572|588|913|992)")
_TIMBER = _pattern(r"(GL|C)[ -]?(\d\d)([hc]?)")
_MARK = _pattern(r"[A-ZВ]{1,2}[ _-]?\d{2,3}")

_CUBES = dict(
    zip(
        (8, 12, 16, 20, 25, 28, 30, 32, 35, 40, 45, 50, 55, 60, 70, 80, 90, 100),
        (10, 15, 20, 25, 30, 35, 37, 40, 45, 50, 55, 60, 67, 75, 85, 95, 105, 115),
        strict=True,
    )
)
_B_CLASSES = ((10, 15, 20, 25, 30, 35, 40, 45, 50, 60, 100), (19, 24, 27.5, 30, 32.5, 34.5, 36, 37, 38, 39.5, 43))
_ASTM_YIELD = {"36": 250, "53": 240, "500": 315, "572": 345, "588": 345, "913": 345, "992": 345}
_SOFTWOOD = {14: 7, 16: 8, 18: 9, 20: 9.5, 22: 10, 24: 11, 27: 11.5, 30: 12, 35: 13, 40: 14}
_GLULAM = {20: 8.4, 22: 10.5, 24: 11.5, 26: 12.1, 28: 12.6, 30: 13.6, 32: 14.2}
_COMBINED_GLULAM = {20: 10.4, 22: 10.4, 24: 11, 26: 12, 28: 12.5, 30: 13, 32: 13.5}


@lru_cache(maxsize=4096)
def grade_in(text: str, kind: str | None, *, loose: bool, context: str = "") -> Grade | None:
    """The grade of a material of the given kind, or of any kind.

    Only where `loose` is a bare class such as C30 a grade; elsewhere it may be the mark of a column.
    The `context` is more text about the material, whose language tells the standard.
    """
    text = unicodedata.normalize("NFKC", text).replace("’", "'")
    concrete = _concrete(text, f"{text} {context}", loose, kind == "concrete") if kind in (None, "concrete") else None
    steel = _steel(text, loose, kind == "steel") if kind in (None, "steel") else None
    timber = _timber(text, loose) if kind in (None, "timber") else None
    return concrete or steel or timber


@lru_cache(maxsize=4096)
def grade_in_label(label: str, kind: str, context: str) -> Grade | None:
    """In an element's type name or description, where a bare class counts only right after the material's own word.

    "Concrete C30" has a grade, and "Concrete column C30" may have only a mark.
    """
    if grade := grade_in(label, kind, loose=False, context=context):
        return grade
    for found in re.finditer(_MARK, label):
        before = re.findall(r"[^\W\d_]+", label[: found.start()])
        named = substance_named(before[-1]) if before else None
        if named and named.kind == kind and (grade := grade_in(found[0], kind, loose=True, context=label + context)):
            return grade
    return None


def concrete_of_strength(fck: float, name: str, context: str = "") -> Grade:
    """For fck in MPa. NBR 6118's secant modulus where the words are Brazilian, else EN 1992's."""
    if re.search("concreto", context, re.IGNORECASE):
        initial = 5600 * math.sqrt(fck) if fck <= 50 else 21500 * (fck / 10 + 1.25) ** (1 / 3)
        return Grade(name, "concrete", fck * MPA, min(1, 0.8 + 0.2 * fck / 80) * initial * MPA, "NBR 6118")
    return Grade(name, "concrete", fck * MPA, 22000 * ((fck + 8) / 10) ** 0.3 * MPA, "EN 1992-1-1")


def _concrete(text: str, context: str, loose: bool, known: bool) -> Grade | None:
    for pair in re.finditer(_PAIR, text):
        if _CUBES.get(int(pair[1])) == int(pair[2]):
            return concrete_of_strength(int(pair[1]), f"C{pair[1]}/{pair[2]}")
    stated = _stress(text) if known or loose else None
    if stated is None and (named := re.search(_FCK, text)):
        value = float(named[2].replace(",", "."))
        stated = named[0], value * (PSI / MPA if value >= 2000 else 0.0980665 if value >= 140 else 1.0)
    if stated and 10 <= stated[1] <= 120:
        name, fck = stated
        if re.search(r"[pk]si|kgf?/|f'?c(?!k)", name, re.IGNORECASE):
            return Grade(name, "concrete", fck * MPA, 4700 * math.sqrt(fck) * MPA, "ACI 318")
        return concrete_of_strength(fck, name, context)
    classes = (_concrete_class(found[1].upper(), int(found[2]), context, known) for found in re.finditer(_CLASS, text))
    return next(filter(None, classes), None) if loose else None


def _concrete_class(letters: str, number: int, context: str, known: bool) -> Grade | None:
    name = f"{letters}{number}"
    # C24 and its like are timber, and a letter other than C is a grade only on what is known to be concrete.
    if number % 5 or not 15 <= number <= 100 or not (known or letters in ("C", "HA")):
        return None
    if letters == "C" and re.search("[\u4e00-\u9fff]", context):
        return Grade(name, "concrete", 0.8 * number * MPA, 1e5 / (2.2 + 34.7 / number) * MPA, "GB 50010")
    if letters == "M":
        return Grade(name, "concrete", 0.8 * number * MPA, 5000 * math.sqrt(number) * MPA, "IS 456")
    if letters in ("B", "В"):
        return Grade(name, "concrete", 0.8 * number * MPA, float(np.interp(number, *_B_CLASSES)) * 1e9, "SP 63.13330")
    if letters in ("HA", "HP"):
        return Grade(f"{letters}-{number}", "concrete", number * MPA, 8500 * (number + 8) ** (1 / 3) * MPA, "EHE-08")
    return concrete_of_strength(number, name, context)


def _stress(text: str) -> tuple[str, float] | None:
    """As it is written, and in MPa."""
    found = re.search(_STRESS, text)
    if found is None:
        return None
    unit = found[2].lower()
    number = float(found[1].replace(",", "" if unit == "psi" else "."))
    sizes = {"mpa": 1.0, "n/mm2": 1.0, "psi": PSI / MPA, "ksi": 1000 * PSI / MPA}
    return found[0], number * sizes.get(unit, 0.0980665)


def _steel(text: str, loose: bool, known: bool) -> Grade | None:
    if found := re.search(_EN_STEEL, text):
        return Grade(f"S{found[1]}", "steel", int(found[1]) * MPA, 210e9, "EN 1993-1-1")
    if found := re.search(_OTHER_STEEL, text):
        modulus, standard = (206e9, "GB 50017") if found[1] else (210e9, "EN 1993-1-1")
        return Grade(found[0], "steel", int(found[1] or found[2]) * MPA, modulus, standard)
    if (loose or "ASTM" in text.upper()) and (found := re.search(_ASTM, text)):
        return Grade(f"A{found[1]}", "steel", _ASTM_YIELD[found[1]] * MPA, 200e9, "AISC 360")
    if known and (stated := _stress(text)) and 180 <= stated[1] <= 1000:
        modulus, standard = (200e9, "AISC 360") if "si" in stated[0].lower() else (210e9, "EN 1993-1-1")
        return Grade(stated[0], "steel", stated[1] * MPA, modulus, standard)
    return None


def _timber(text: str, loose: bool) -> Grade | None:
    for found in re.finditer(_TIMBER, text):
        glued, number, layup = found[1].upper() == "GL", int(found[2]), found[3].lower()
        table = _SOFTWOOD if not glued else _COMBINED_GLULAM if layup == "c" else _GLULAM
        if number in table and (loose or (glued and layup)):
            name = f"{found[1].upper()}{number}{layup}"
            return Grade(name, "timber", None, table[number] * 1e9, "EN 14080" if glued else "EN 338")
    return None
