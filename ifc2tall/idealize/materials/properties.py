"""Resolve each material's properties from the job, the file, a grade in its name, and the defaults.

Make one `Materials(job, notes)` for a run. Call `resolve` for each element, and `warn_of_unused` at the end.
"""

import difflib
import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import fold_name
from ifc2tall.idealize.materials.grades import GPA, MPA, Grade, concrete_of_strength, find_grade, find_grade_in_label
from ifc2tall.idealize.materials.kinds import (
    BY_KIND,
    CONCRETE,
    MASONRY,
    STEEL,
    TIMBER,
    Substance,
    substance_from_label,
    substance_from_name,
)
from ifc2tall.job import Job, MaterialSpec
from ifc2tall.model.building import Material
from ifc2tall.model.source.physical import Layer, StoredMaterial

MAX_SKIN_THICKNESS_M = 0.06  # a thinner layer does not bear in place of a much thicker one of unknown material

# A value in the file outside these ranges, in SI units, is a slip or in the wrong unit.
_PLAUSIBLE = {
    "modulus": {
        "concrete": (8e9, 60e9),
        "steel": (150e9, 230e9),
        "masonry": (0.3e9, 35e9),
        "timber": (2e9, 25e9),
    },
    "unit_weight": {
        "concrete": (10e3, 40e3),
        "steel": (68e3, 87e3),
        "masonry": (3e3, 30e3),
        "timber": (2.5e3, 13e3),
        "other": (0.0, 120e3),
    },
    "poisson": dict.fromkeys(BY_KIND, (0.0, 0.499)),
    "strength": {"concrete": (8e6, 200e6), "steel": (150e6, 2000e6)},
}
PLAUSIBLE_EXPANSION_PER_K = (1e-6, 1e-4)
STEEL_EXPANSION_PER_K = 1.2e-5
DEFAULT_EXPANSION_PER_K = 1e-5

# Where the plausible ranges overlap, these tell the kinds apart.
MIN_CONCRETE_MODULUS_PA = 17e9
MIN_TIMBER_MODULUS_PA = 7e9  # if the weight is unknown
MAX_TIMBER_UNIT_WEIGHT_N_M3 = 10e3

_NO_MATERIAL = StoredMaterial("")
_NO_ENTRY = MaterialSpec()
_PROPERTY_NAMES = {
    "modulus": "modulus",
    "poisson": "Poisson's ratio",
    "unit_weight": "unit weight",
    "strength": "strength",
}
_DISPLAY_UNITS = {"modulus": (GPA, " GPa"), "unit_weight": (1e3, " kN/m³"), "strength": (MPA, " MPa")}


@dataclass(frozen=True, slots=True)
class _Identity:
    """What a material is taken to be."""

    substance: Substance
    basis: str = ""  # why it is taken to be that, unless the material says so itself
    grade: Grade | None = None
    grade_from_label: bool = False  # whether the element names the grade, and not the material


class Materials:
    """Resolves the file's materials for one run, and notes each assumption that it makes."""

    def __init__(self, job: Job, notes: Notes) -> None:
        self._notes = notes
        self._by_kind = {key: spec for key, spec in job.materials.items() if key in BY_KIND}
        self._by_name = {key: spec for key, spec in job.materials.items() if key not in BY_KIND}
        self._keys_by_folded_name = {fold_name(key): key for key in self._by_name}
        self._seen_names: set[str] = set()
        self._by_request: dict[tuple[StoredMaterial | None, tuple[str, ...], str], Material] = {}
        self._by_identity: dict[tuple[StoredMaterial, _Identity], Material] = {}

    def resolve(self, stored: StoredMaterial | None, labels: tuple[str, ...], fallback_kind: str) -> Material:
        """Return the material of an element.

        Each property comes from the first source that has it: the job's entry by name, the file's properties, a grade
        in the name, category or labels, the job's entry by kind, and the default.

        Args:
            stored: The material as the file gives it, if it does.
            labels: The element's type name and description, which may name a material or a grade.
            fallback_kind: The kind to take if nothing tells.
        """
        request = stored, labels, fallback_kind
        material = self._by_request.get(request)
        if material is None:
            stored = stored or _NO_MATERIAL
            self._seen_names.add(stored.name)
            identity = self._identify(stored, labels, fallback_kind)
            identity = _add_grade(stored, labels, identity)
            if (stored, identity) not in self._by_identity:
                self._by_identity[stored, identity] = self._make_material(stored, identity)
            material = self._by_identity[stored, identity]
            self._by_request[request] = material
        return material

    def is_recognised(self, stored: StoredMaterial | None) -> bool:
        """Return whether a material's name, its properties or the job's entry for it tell its kind."""
        if stored is None:
            return False
        return _substance_of(stored) is not None or self._job_entry(stored.name).modulus is not None

    def warn_of_unused(self, layers: Iterable[Layer] = ()) -> None:
        """Warn of the job's entries by name that match no material resolved so far, nor that of any of `layers`."""
        layer_names = {layer.material.name for layer in layers}
        names = sorted((self._seen_names | layer_names) - {""})
        used_keys = {self._matching_key(name) for name in names}
        for key in self._by_name:
            if key in used_keys:
                continue
            similar = difflib.get_close_matches(key, names, n=1)
            hint = f'Did you mean "{similar[0]}"?' if similar else "`ifc2tall init MODEL` lists the model's materials."
            message = f"materials.{_quote(key)} in the job matches no material of the model and is not used. {hint}"
            self._notes.warn("unused-material", message)

    def _matching_key(self, name: str) -> str | None:
        """Return the key of the job's entry for a material's name: an exact match, or else one of the folded names."""
        if name in self._by_name:
            return name
        return self._keys_by_folded_name.get(fold_name(name))

    def _job_entry(self, name: str) -> MaterialSpec:
        """Return the job's entry for a material's name, or an empty one."""
        key = self._matching_key(name)
        return _NO_ENTRY if key is None else self._by_name[key]

    def _identify(self, stored: StoredMaterial, labels: tuple[str, ...], fallback_kind: str) -> _Identity:
        """Decide what a material is: by the job's modulus, the material itself, the labels or the fallback."""
        substance = _substance_of(stored)
        entry = self._job_entry(stored.name)
        if entry.modulus is not None and (substance is None or substance.kind == "other"):
            structural = _substance_from_properties(entry.modulus, entry.unit_weight or CONCRETE.unit_weight)
            # A low modulus from the job is more often cracked concrete than masonry.
            if structural is None or structural.kind == "masonry":
                structural = CONCRETE
            if substance:
                structural = replace(structural, unit_weight=substance.unit_weight)
            return _Identity(structural, "from the job's modulus")
        if substance:
            return _Identity(substance)
        for label in labels:
            substance = substance_from_label(label)
            if substance is None and (grade := find_grade(label, None, bare_classes=False)):
                substance = BY_KIND[grade.kind]
            # The caller falls back on steel for sections too thin to be concrete or masonry.
            if substance and (fallback_kind != "steel" or substance.kind in ("steel", "timber")):
                return _Identity(substance, "from the elements' names or descriptions")
        return _Identity(BY_KIND[fallback_kind], "for want of anything that tells")

    def _make_material(self, stored: StoredMaterial, identity: _Identity) -> Material:
        """Gather the properties of an identified material, and note those that had to be assumed."""
        substance = identity.substance
        kind = substance.kind
        name = stored.name or substance.name
        if identity.grade and identity.grade_from_label:
            name += f" ({identity.grade.name})"
        strength = self._strength(stored, identity)

        values = {}
        assumed = []
        for key in ("modulus", "poisson", "unit_weight"):
            value = getattr(self._job_entry(stored.name), key)
            if value is None:
                value = self._value_in_file(stored, key, substance)
            if value is None:
                value, source = self._default_value(key, identity, strength, stored.name)
                matters = kind != "other" or key == "unit_weight"
                if source and matters:
                    assumed.append(f"{_PROPERTY_NAMES[key]} {_format_value(key, value)} ({source})")
            values[key] = value
        if assumed or identity.basis:
            self._notes.assume(_describe_assumption(stored.name, identity, assumed))
        return Material(name, kind, strength=strength, expansion=_thermal_expansion(stored, kind), **values)

    def _strength(self, stored: StoredMaterial, identity: _Identity) -> float | None:
        """Return the strength in Pa from the job's entry by name, the file, the grade or the job's entry by kind."""
        strength = self._job_entry(stored.name).strength
        if not strength:
            strength = self._value_in_file(stored, "strength", identity.substance)
        if not strength and identity.grade:
            strength = identity.grade.strength
        return strength or self._by_kind.get(identity.substance.kind, _NO_ENTRY).strength

    def _value_in_file(self, stored: StoredMaterial, key: str, substance: Substance) -> float | None:
        """Return the file's value of a property if it is plausible. Warn of one that is not."""
        value: float | None = getattr(stored, key)
        bounds = _PLAUSIBLE[key].get(substance.kind)
        if value is None or bounds is None or substance.hollow:
            return None
        least, most = bounds
        if least <= value <= most:
            return value
        message = (
            f'The file gives "{stored.name}" a {_PROPERTY_NAMES[key]} of {_format_value(key, value)}, '
            f"which is implausible for {substance.name} "
            f"({_format_value(key, least)} to {_format_value(key, most)}) and is not used. "
            f"Set {_job_key(stored.name, substance.kind)}.{key} to settle it."
        )
        self._notes.warn("implausible-material", message)
        return None

    def _default_value(self, key: str, identity: _Identity, strength: float | None, name: str) -> tuple[float, str]:
        """Return a value that neither the file nor the job's entry by name gives, and its source in words.

        The source is empty if the value comes from the job's entry by kind.
        """
        substance = identity.substance
        job_value: float | None = getattr(self._by_kind.get(substance.kind, _NO_ENTRY), key)
        if key == "modulus":
            grade = identity.grade
            if not grade and job_value is None and strength and substance.kind == "concrete":
                fck = strength / MPA
                grade = concrete_of_strength(fck, f"{fck:.3g} MPa", name)
            if grade:
                lightweight_factor = substance.modulus / BY_KIND[substance.kind].modulus
                return grade.modulus * lightweight_factor, f"{grade.standard}, for the grade {grade.name}"
        if job_value is not None:
            return job_value, ""
        return getattr(substance, key), "default"


def bearing_layer(layers: tuple[Layer, ...]) -> Layer | None:
    """Return the layer of a wall or slab that bears the load, or None if it has no layers.

    A structural material comes first, then an unknown one. Among equals it is the thickest, and then one of concrete.
    """
    if len(layers) < 2:
        return layers[0] if layers else None
    unknown = [layer for layer in layers if _substance_of(layer.material) is None]
    thickest_unknown = max((layer.thickness or 0.0 for layer in unknown), default=0.0)
    skin_thickness = min(MAX_SKIN_THICKNESS_M, thickest_unknown / 2)

    def rank(layer: Layer) -> tuple[int, float, bool]:
        """Rank a layer by its material, its thickness and whether it is concrete."""
        substance = _substance_of(layer.material)
        thickness = layer.thickness or 0.0
        if substance is None:
            return 1, thickness, False
        if substance.kind == "other":
            return 0, thickness, False
        priority = 1 if thickness < skin_thickness else 2
        return priority, thickness, substance.kind == "concrete"

    return max(layers, key=rank)


@lru_cache(maxsize=4096)
def _substance_of(stored: StoredMaterial) -> Substance | None:
    """Return what the file's material is by its name, a grade, its category or its properties, if any tells."""
    if substance := substance_from_name(stored.name):
        return substance
    hint = substance_from_name(stored.category) or _substance_from_properties(stored.modulus, stored.unit_weight)
    # C30 is a grade of timber too, which only its modulus or category can show.
    if hint and hint.kind == "timber" and find_grade(stored.name, "timber", bare_classes=True):
        return hint
    grade = find_grade(stored.name, None, bare_classes=True) or find_grade(stored.category, None, bare_classes=True)
    if grade is None or (hint and hint.kind == grade.kind):
        return hint
    return BY_KIND[grade.kind]


def _substance_from_properties(modulus: float | None, unit_weight: float | None) -> Substance | None:
    """Return the structural substance that a modulus (Pa) and a unit weight (N/m³) suggest, if any."""
    if modulus is None:
        return None
    moduli = _PLAUSIBLE["modulus"]
    if moduli["steel"][0] <= modulus <= moduli["steel"][1]:
        return STEEL
    if not moduli["masonry"][0] <= modulus <= moduli["concrete"][1]:
        return None
    if unit_weight is None:
        is_timber = MIN_TIMBER_MODULUS_PA <= modulus < MIN_CONCRETE_MODULUS_PA
    else:
        least, most = moduli["timber"]
        is_timber = unit_weight < MAX_TIMBER_UNIT_WEIGHT_N_M3 and least <= modulus <= most
    if is_timber:
        return TIMBER
    return CONCRETE if modulus >= MIN_CONCRETE_MODULUS_PA else MASONRY


def _add_grade(stored: StoredMaterial, labels: tuple[str, ...], identity: _Identity) -> _Identity:
    """Return the identity with the grade that the material's name or category, or else the element's labels, give."""
    kind = identity.substance.kind
    if kind in ("masonry", "other"):
        return identity
    for text in (stored.name, stored.category):
        if grade := find_grade(text, kind, bare_classes=True, context=stored.name):
            return replace(identity, grade=grade)
    for label in labels:
        if grade := find_grade_in_label(label, kind, stored.name):
            return replace(identity, grade=grade, grade_from_label=True)
    return identity


def _thermal_expansion(stored: StoredMaterial, kind: str) -> float:
    """Return the file's coefficient of thermal expansion, in 1/K, if it is plausible, and else the usual one."""
    least, most = PLAUSIBLE_EXPANSION_PER_K
    if stored.expansion and least < stored.expansion < most:
        return stored.expansion
    return STEEL_EXPANSION_PER_K if kind == "steel" else DEFAULT_EXPANSION_PER_K


def _describe_assumption(name: str, identity: _Identity, assumed: list[str]) -> str:
    """Return the note that says what a material is taken as, which values are assumed, and how to set others."""
    substance = identity.substance
    subject = f'Material "{name}" is' if name else "Elements with no material are"
    text = f"{subject} taken as {substance.name}"
    if identity.basis:
        text += f", {identity.basis}"
    if substance.kind == "other":
        text += ", which bears no load"
    if assumed:
        text += f": {', '.join(assumed)}"
    keys = _job_key(name, substance.kind)
    if not name and identity.grade:
        return f"{text}. The job's {keys} sets all but the modulus."
    if name and substance.kind in BY_KIND and not identity.grade:
        keys += f" or materials.{substance.kind}"
    return f"{text}. The job's {keys} sets other values."


def _job_key(name: str, kind: str) -> str:
    """Return the job's key for a material. One that is named like a kind, such as "steel", is reached by a capital."""
    if not name:
        return f"materials.{kind}"
    if name in BY_KIND:
        name = name.title()
    return f"materials.{_quote(name)}"


def _quote(name: str) -> str:
    """Return a name as a quoted TOML key."""
    return json.dumps(name, ensure_ascii=False)


def _format_value(key: str, value: float) -> str:
    """Return the value of a property to three digits, in its customary unit."""
    scale, unit = _DISPLAY_UNITS.get(key, (1, ""))
    rounded = float(f"{value / scale:.3g}")
    return f"{rounded:g}{unit}"
