"""Read strength grades such as C30/37, S355 or GL24h from names, and give the modulus of each grade's own standard."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ifc2tall.idealize.materials.kinds import substance_from_name

MPA = 1e6  # in Pa
GPA = 1e9  # in Pa
PSI = 6894.757293168  # in Pa
MPA_PER_KGF_CM2 = 0.0980665
_MPA_PER_UNIT = {"mpa": 1.0, "n/mm2": 1.0, "psi": PSI / MPA, "ksi": 1000 * PSI / MPA}

CYLINDER_TO_CUBE_STRENGTH = 0.8

# A number outside these ranges is not a strength of that material.
CONCRETE_STRENGTHS_MPA = (10, 120)
CONCRETE_CLASSES_MPA = (15, 100)
STEEL_STRENGTHS_MPA = (180, 1000)

# A concrete strength with no unit is in the unit that its size suggests.
MIN_STRENGTH_IN_PSI = 2000
MIN_STRENGTH_IN_KGF_CM2 = 140


@dataclass(frozen=True, slots=True)
class Grade:
    """A strength grade of concrete, steel or timber."""

    name: str
    kind: str
    strength: float | None  # fck on cylinders, or fy, in Pa; None for timber
    modulus: float  # Young's modulus, in Pa
    standard: str  # the standard that gives the modulus


def _standalone(body: str) -> str:
    """Return a pattern that matches `body` in any case, but not within a longer word, number or size such as 30x60.

    Underscores and Chinese characters do part words. The pattern is left uncompiled, since a model needs few of them.
    """
    return rf"(?i)(?<![a-z0-9])(?:{body})(?![0-9]|[.,][0-9]|[a-z]|\s?[x×*]\s?[0-9])"


_NUMBER = r"(\d{1,5}(?:[.,]\d{1,3})?)"
_CYLINDER_AND_CUBE = _standalone(r"L?C[ -]?(\d{1,3})\s?[/_-]\s?(\d{2,3})")  # C30/37
_STRESS = _standalone(rf"(?:f'?ck?\s?[=:]?\s?)?{_NUMBER}[ _]?(mpa|n/mm2|psi|ksi|kgf?/cm2)")  # 4000 psi
_FCK = _standalone(rf"(fck|f'?c)\s?[=:_-]?\s?{_NUMBER}")  # fck=30
_CONCRETE_CLASS = _standalone(r"(C|HA|HP|H|M|B|В|N)[ _-]?(\d{2,3})")  # C30, HA-25
_EN_STEEL = _standalone(r"[SС][ _-]?(235|245|255|275|345|355|420|450|460|690)(?:J[R0-2]|K2|[NMQ]L?|[HW]){0,2}")
_OTHER_STEEL = _standalone(r"Q[ -]?(235|345|355|390|420|460)[A-E]?|(?:steel|grade)[ _]\d\d-(275|355)")
_ASTM_STEEL = _standalone(r"A[ -]?(36|53|500|572|588|913|992)")
_TIMBER_CLASS = _standalone(r"(GL|C)[ -]?(\d\d)([hc]?)")  # C24, GL28h
_CLASS_OR_MARK = _standalone(r"[A-ZВ]{1,2}[ _-]?\d{2,3}")  # a class, or the mark of a member
_CHINESE_CHARACTER = "[\u4e00-\u9fff]"

# The cylinder and cube strengths of the European classes, in MPa.
_CUBE_STRENGTHS = dict(
    zip(
        (8, 12, 16, 20, 25, 28, 30, 32, 35, 40, 45, 50, 55, 60, 70, 80, 90, 100),
        (10, 15, 20, 25, 30, 35, 37, 40, 45, 50, 55, 60, 67, 75, 85, 95, 105, 115),
        strict=True,
    )
)
# The B classes of SP 63.13330, and their moduli.
_B_CLASSES = (10, 15, 20, 25, 30, 35, 40, 45, 50, 60, 100)
_B_MODULI_GPA = (19, 24, 27.5, 30, 32.5, 34.5, 36, 37, 38, 39.5, 43)
_ASTM_YIELD_MPA = {"36": 250, "53": 240, "500": 315, "572": 345, "588": 345, "913": 345, "992": 345}
# The mean modulus along the grain, by the number of the class.
_SOFTWOOD_GPA = {14: 7, 16: 8, 18: 9, 20: 9.5, 22: 10, 24: 11, 27: 11.5, 30: 12, 35: 13, 40: 14}
_GLULAM_GPA = {20: 8.4, 22: 10.5, 24: 11.5, 26: 12.1, 28: 12.6, 30: 13.6, 32: 14.2}
_COMBINED_GLULAM_GPA = {20: 10.4, 22: 10.4, 24: 11, 26: 12, 28: 12.5, 30: 13, 32: 13.5}


@lru_cache(maxsize=4096)
def find_grade(text: str, kind: str | None, *, bare_classes: bool, context: str = "") -> Grade | None:
    """Return the grade that a text names, if any.

    Args:
        text: A name, category or description.
        kind: The kind of material whose grades are sought, or None for any kind.
        bare_classes: Whether a bare class such as C30 counts. Outside a material's name it may be a column's mark.
        context: More text about the material, whose language tells the standard.
    """
    text = unicodedata.normalize("NFKC", text).replace("’", "'")
    grade = None
    if kind in (None, "concrete"):
        grade = _concrete_grade(text, f"{text} {context}", bare_classes, is_concrete=kind == "concrete")
    if grade is None and kind in (None, "steel"):
        grade = _steel_grade(text, bare_classes, is_steel=kind == "steel")
    if grade is None and kind in (None, "timber"):
        grade = _timber_grade(text, bare_classes)
    return grade


@lru_cache(maxsize=4096)
def find_grade_in_label(label: str, kind: str, context: str) -> Grade | None:
    """Return the grade that an element's type name or description names, if any.

    A bare class counts only right after the word for the material: "Concrete C30" has a grade, but in
    "Concrete column C30" it may be a mark.
    """
    if grade := find_grade(label, kind, bare_classes=False, context=context):
        return grade
    for match in re.finditer(_CLASS_OR_MARK, label):
        words_before = re.findall(r"[^\W\d_]+", label[: match.start()])
        substance = substance_from_name(words_before[-1]) if words_before else None
        if substance is None or substance.kind != kind:
            continue
        if grade := find_grade(match[0], kind, bare_classes=True, context=label + context):
            return grade
    return None


def concrete_of_strength(fck: float, name: str, context: str = "") -> Grade:
    """Return the grade of a concrete whose characteristic cylinder strength is `fck`, in MPa.

    The modulus is the secant modulus of NBR 6118 (8.2.8) if the context is in Brazilian words, and otherwise that of
    EN 1992-1-1 (Table 3.1).
    """
    if re.search("concreto", context, re.IGNORECASE):
        high_strength_modulus = 21500 * (fck / 10 + 1.25) ** (1 / 3)
        initial_modulus = 5600 * math.sqrt(fck) if fck <= 50 else high_strength_modulus
        secant_factor = min(1, 0.8 + 0.2 * fck / 80)
        return _concrete(name, fck, secant_factor * initial_modulus, "NBR 6118")
    mean_strength = fck + 8
    return _concrete(name, fck, 22000 * (mean_strength / 10) ** 0.3, "EN 1992-1-1")


def _concrete(name: str, fck: float, modulus: float, standard: str) -> Grade:
    """Return a grade of concrete from its strength and modulus in MPa."""
    return Grade(name, "concrete", fck * MPA, modulus * MPA, standard)


def _concrete_grade(text: str, context: str, bare_classes: bool, is_concrete: bool) -> Grade | None:
    """Return the grade of concrete in a text: a class such as C30/37, else a strength, else a bare class."""
    for match in re.finditer(_CYLINDER_AND_CUBE, text):
        cylinder = int(match[1])
        if _CUBE_STRENGTHS.get(cylinder) == int(match[2]):
            return concrete_of_strength(cylinder, f"C{match[1]}/{match[2]}")

    strength = _find_stress(text) if is_concrete or bare_classes else None
    if strength is None:
        strength = _find_fck(text)
    if strength is not None:
        name, fck = strength
        least, most = CONCRETE_STRENGTHS_MPA
        if least <= fck <= most:
            is_american = re.search(r"[pk]si|kgf?/|f'?c(?!k)", name, re.IGNORECASE)
            if is_american:
                return _concrete(name, fck, 4700 * math.sqrt(fck), "ACI 318")
            return concrete_of_strength(fck, name, context)

    if bare_classes:
        for match in re.finditer(_CONCRETE_CLASS, text):
            if grade := _concrete_class(match[1].upper(), int(match[2]), context, is_concrete):
                return grade
    return None


def _concrete_class(letters: str, number: int, context: str, is_concrete: bool) -> Grade | None:
    """Return the grade that a bare class such as C30, M25 or HA-25 stands for, if it is one of concrete."""
    least, most = CONCRETE_CLASSES_MPA
    if number % 5 or not least <= number <= most:  # C24 and its like are timber
        return None
    if not is_concrete and letters not in ("C", "HA"):  # other letters are too common to tell the material
        return None
    name = f"{letters}{number}"
    fck_from_cubes = CYLINDER_TO_CUBE_STRENGTH * number
    if letters == "C" and re.search(_CHINESE_CHARACTER, context):
        return _concrete(name, fck_from_cubes, 1e5 / (2.2 + 34.7 / number), "GB 50010")
    if letters == "M":
        return _concrete(name, fck_from_cubes, 5000 * math.sqrt(number), "IS 456")
    if letters in ("B", "В"):  # Latin or Cyrillic
        modulus = float(np.interp(number, _B_CLASSES, _B_MODULI_GPA)) * GPA
        return Grade(name, "concrete", fck_from_cubes * MPA, modulus, "SP 63.13330")
    if letters in ("HA", "HP"):
        return _concrete(f"{letters}-{number}", number, 8500 * (number + 8) ** (1 / 3), "EHE-08")
    return concrete_of_strength(number, name, context)


def _find_stress(text: str) -> tuple[str, float] | None:
    """Return the first stress with a unit in a text, as it is written and in MPa."""
    match = re.search(_STRESS, text)
    if match is None:
        return None
    unit = match[2].lower()
    comma_means = "" if unit == "psi" else "."  # it parts the thousands in "4,000 psi"
    number = float(match[1].replace(",", comma_means))
    return match[0], number * _MPA_PER_UNIT.get(unit, MPA_PER_KGF_CM2)


def _find_fck(text: str) -> tuple[str, float] | None:
    """Return the first strength such as "fck=30" in a text, as it is written and in MPa. Its size tells its unit."""
    match = re.search(_FCK, text)
    if match is None:
        return None
    number = float(match[2].replace(",", "."))
    if number >= MIN_STRENGTH_IN_PSI:
        return match[0], number * _MPA_PER_UNIT["psi"]
    if number >= MIN_STRENGTH_IN_KGF_CM2:
        return match[0], number * MPA_PER_KGF_CM2
    return match[0], number


def _steel_grade(text: str, bare_classes: bool, is_steel: bool) -> Grade | None:
    """Return the grade of steel in a text: a European, Chinese, British or ASTM name, or else a yield stress."""
    if match := re.search(_EN_STEEL, text):
        return _steel(f"S{match[1]}", int(match[1]), "EN 1993-1-1")
    if match := re.search(_OTHER_STEEL, text):
        if match[1]:
            return _steel(match[0], int(match[1]), "GB 50017")
        return _steel(match[0], int(match[2]), "EN 1993-1-1")
    match = re.search(_ASTM_STEEL, text) if bare_classes or "ASTM" in text.upper() else None
    if match:
        return _steel(f"A{match[1]}", _ASTM_YIELD_MPA[match[1]], "AISC 360")
    stress = _find_stress(text) if is_steel else None
    if stress is not None:
        name, fy = stress
        least, most = STEEL_STRENGTHS_MPA
        if least <= fy <= most:
            is_american = "si" in name.lower()  # psi or ksi
            return _steel(name, fy, "AISC 360" if is_american else "EN 1993-1-1")
    return None


def _steel(name: str, fy: float, standard: str) -> Grade:
    """Return a grade of steel from its yield stress in MPa, with the modulus of this standard."""
    moduli = {"EN 1993-1-1": 210e9, "GB 50017": 206e9, "AISC 360": 200e9}
    return Grade(name, "steel", fy * MPA, moduli[standard], standard)


def _timber_grade(text: str, bare_classes: bool) -> Grade | None:
    """Return the class of softwood or glulam in a text. Only glulam with its lay-up, such as GL24h, is never a mark."""
    for match in re.finditer(_TIMBER_CLASS, text):
        letters = match[1].upper()
        number = int(match[2])
        layup = match[3].lower()  # homogeneous or combined
        is_glulam = letters == "GL"
        if not is_glulam:
            moduli = _SOFTWOOD_GPA
        elif layup == "c":
            moduli = _COMBINED_GLULAM_GPA
        else:
            moduli = _GLULAM_GPA
        if number in moduli and (bare_classes or (is_glulam and layup)):
            standard = "EN 14080" if is_glulam else "EN 338"
            return Grade(f"{letters}{number}{layup}", "timber", None, moduli[number] * GPA, standard)
    return None
