"""Resolve each material's properties from the job, the file, a grade in its name, and the defaults.

Make one `Materials(job, notes)` for a run. Ask it for the material and the weight of each element, and call
`warn_of_unused` and `warn_of_sheets` at the end.
"""

import difflib
import json
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import fold_name, pluralize
from ifc2tall.idealize.materials import buildups
from ifc2tall.idealize.materials.grades import GPA, MPA, Grade, concrete_of_strength, find_grade, find_grade_in_label
from ifc2tall.idealize.materials.kinds import covering_from_name, substance_from_label
from ifc2tall.idealize.materials.recognition import (
    PLAUSIBLE,
    substance_from_properties,
    substance_from_weight,
    substance_of,
)
from ifc2tall.idealize.materials.substances import BY_KIND, CONCRETE, FILL, TIMBER, TIMBER_FRAMING, Substance
from ifc2tall.job import Job, MaterialSpec
from ifc2tall.model.building import Material
from ifc2tall.model.source.physical import PLANAR_FAMILIES, Element, Layer, StoredMaterial

PLAUSIBLE_EXPANSION_PER_K = (1e-6, 1e-4)
STEEL_EXPANSION_PER_K = 1.2e-5
DEFAULT_EXPANSION_PER_K = 1e-5

# The job's tables for materials whose kind nothing tells.
UNKNOWN_WALLS = "unknown_walls"
UNKNOWN_SLABS = "unknown_slabs"
UNKNOWN_MEMBERS = "unknown_members"
_UNKNOWN_KEYS = (UNKNOWN_WALLS, UNKNOWN_SLABS, UNKNOWN_MEMBERS)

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
    is_guess: bool = False  # whether neither the file nor the job tells its kind
    unknown_key: str = ""  # the job's table that applies, if the file does not tell its kind


class Materials:
    """Resolves the file's materials for one run, and notes each assumption that it makes."""

    def __init__(self, job: Job, notes: Notes) -> None:
        self._notes = notes
        self._by_kind = {key: spec for key, spec in job.materials.items() if key in BY_KIND}
        self._by_name = {key: spec for key, spec in job.materials.items() if key not in (*BY_KIND, *_UNKNOWN_KEYS)}
        self._for_unknown = {key: spec for key, spec in job.materials.items() if key in _UNKNOWN_KEYS}
        self._keys_by_folded_name = {fold_name(key): key for key in self._by_name}
        self._seen_names: set[str] = set()
        self._identities: dict[tuple[StoredMaterial, tuple[str, ...], str, str], _Identity] = {}
        self._by_identity: dict[tuple[StoredMaterial, _Identity], Material] = {}

    def of(self, element: Element, fallback_kind: str = "concrete") -> Material:
        """Return the material of an element's bearing layer, which is of `fallback_kind` if nothing tells.

        A sheet of metal that is drawn as a thick wall bears no load. As a slab it stays a floor.
        """
        layer = self._bearing_layer(element)
        stored = buildups.core_material(element, layer)
        material = self._material(stored, self._identity(stored, element.labels, fallback_kind, element.family))
        if material.kind == "steel" and element.family != "slab" and self._is_cladding(element, layer):
            return replace(material, kind="other")
        return material

    def resolve(self, stored: StoredMaterial | None, labels: tuple[str, ...], fallback_kind: str) -> Material:
        """Return the material of a member, taken as solid.

        Each property comes from the first source that has it: the job's entry by name, the file's properties, a grade,
        the job's entry by kind, and the default.

        Args:
            stored: The material as the file gives it, if it does.
            labels: The element's type name and description, which may name a material or a grade.
            fallback_kind: The kind to take if nothing tells.
        """
        stored = stored or _NO_MATERIAL
        return self._material(stored, self._identity(stored, labels, fallback_kind, family="member"))

    def mean_unit_weight(self, element: Element) -> float:
        """Return an element's weight over the volume of its solids, in N/m³. Sheets drawn thick weigh as sheets."""
        bearing = self._bearing_layer(element)
        layers = [layer for layer in element.layers if layer.thickness]
        if len(layers) < 2:
            return self._sheet_unit_weight(element, bearing) or self.of(element).unit_weight
        unit_weights = []
        for layer in layers:
            material = self.of(element) if layer is bearing else self._other_layer(element, layer, bearing)
            unit_weights.append(self._sheet_unit_weight(element, layer) or material.unit_weight)
        return float(np.average(unit_weights, weights=buildups.volume_shares(element, layers)))

    def bearing_share(self, element: Element) -> float:
        """Return the part of a wall's or slab's thickness that bears. A sheet counts as solid metal of its weight."""
        bearing = self._bearing_layer(element)
        share = buildups.core_share(element.layers, bearing)
        if sheet_unit_weight := self._sheet_unit_weight(element, bearing):
            share *= sheet_unit_weight / self.of(element).unit_weight
        return share

    def is_known(self, element: Element) -> bool:
        """Return whether the file's material, or the job, tells the kind of an element's bearing layer."""
        layer = self._bearing_layer(element)
        return layer is not None and self.is_recognised(buildups.material_of(layer))

    def is_guessed(self, element: Element) -> bool:
        """Return whether nothing at all tells the kind of an element's bearing layer: not even its labels or weight."""
        return self._core_identity(element).is_guess

    def is_framing(self, element: Element) -> bool:
        """Return whether a wall's or slab's bearing layer is of timber studs or joists."""
        return self._core_identity(element).substance is TIMBER_FRAMING

    def is_recognised(self, stored: StoredMaterial | None) -> bool:
        """Return whether a material's name, its properties, its grade or the job's entry for it tell its kind."""
        if stored is None:
            return False
        entry = self._job_entry(stored.name)
        return bool(substance_of(stored) or entry.kind or entry.modulus or _stated_grade(stored, None))

    def warn_of_sheets(self, elements: Iterable[Element]) -> None:
        """Warn of the elements whose metal or glass is drawn too thick to be solid."""
        guids_by_name: dict[str, list[str]] = {}
        for element in elements:
            if element.family not in PLANAR_FAMILIES or not element.bodies:
                continue
            bearing = self._bearing_layer(element)
            sized: list[Layer | None] = [layer for layer in element.layers if layer.thickness]
            for layer in sized or [bearing]:
                if self._sheet_unit_weight(element, layer):
                    name = layer.material.name if layer else ""
                    guids_by_name.setdefault(name, []).append(element.guid)
        if guids_by_name:
            names = sorted(guids_by_name)
            listed = ", ".join(_quote(name or "steel") for name in names)
            guids = list(dict.fromkeys(guid for name in names for guid in guids_by_name[name]))
            message = (
                f"Too thick to be solid {listed}, and so taken as sheeting "
                f"or a sandwich of {buildups.METAL_SHEET_WEIGHT_PA / 1e3:g} kPa, as glazing of "
                f"{buildups.GLAZING_WEIGHT_PA / 1e3:g} kPa, or as a covered timber roof of "
                f"{buildups.COVERED_ROOF_WEIGHT_PA / 1e3:g} kPa: {pluralize(len(guids), 'element')}, "
                f"such as {guids[0]}. To weigh the whole volume, set {_job_key(names[0], 'steel')}.unit_weight."
            )
            self._notes.warn("sheet-not-solid", message, guids)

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
        for key, spec in self._by_kind.items():
            if spec.kind not in (None, key):
                message = (
                    f"materials.{key}.kind in the job is not used. Set the kind in the table of a material's name, or "
                    f"in materials.{UNKNOWN_WALLS}, .{UNKNOWN_SLABS} or .{UNKNOWN_MEMBERS}."
                )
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

    def _substance(self, stored: StoredMaterial) -> Substance | None:
        """Return what a material is by the job's entry for its name, or else by the file."""
        return _as_kind(substance_of(stored), self._job_entry(stored.name).kind)

    def _bearing_layer(self, element: Element) -> Layer | None:
        """Return the layer of an element that bears the load, with the kinds that the job sets."""
        return buildups.choose_bearing_layer(element.layers, self._substance)

    def _core_identity(self, element: Element) -> _Identity:
        """Return what the bearing layer of an element is, with concrete as the fallback."""
        stored = buildups.core_material(element, self._bearing_layer(element))
        return self._identity(stored, element.labels, "concrete", element.family)

    def _other_layer(self, element: Element, layer: Layer, bearing: Layer | None) -> Material:
        """Return the material of a layer that does not bear. Its thickness and place stand in for an unknown name."""
        stored = replace(buildups.material_of(layer), grade="")
        self._seen_names.add(stored.name)
        if self.is_recognised(stored):
            return self._material(stored, self._identity(stored, (), "concrete", element.family))
        substance = buildups.substance_by_place(element, layer, bearing, self.of(element).kind)
        return self._material(stored, _Identity(substance, "from its thickness and its place among the layers"))

    def _sheet_unit_weight(self, element: Element, layer: Layer | None) -> float | None:
        """Return the mean unit weight (N/m³) of a layer of metal or glass, if it is too thick to be solid."""
        if element.family not in PLANAR_FAMILIES:
            return None
        stored = buildups.material_of(layer) if layer else _NO_MATERIAL
        substance = self._substance(stored)
        if substance is None and layer is self._bearing_layer(element):
            substance = self._core_identity(element).substance
        entry = self._job_entry(stored.name) if stored.name else self._by_kind.get("steel", _NO_ENTRY)
        if substance is None or entry.unit_weight is not None:
            return None
        return buildups.sheet_unit_weight(element, layer, substance)

    def _is_cladding(self, element: Element, layer: Layer | None) -> bool:
        """Return whether an element's bearing layer of steel is only a sheet, or the skin of a sandwich."""
        return buildups.is_skin(element, layer) or self._sheet_unit_weight(element, layer) is not None

    def _identity(self, stored: StoredMaterial, labels: tuple[str, ...], fallback_kind: str, family: str) -> _Identity:
        """Return what a material is in an element of this family, with its grade. Each request is answered once."""
        request = stored, labels, fallback_kind, family
        identity = self._identities.get(request)
        if identity is None:
            self._seen_names.add(stored.name)
            identity = self._identify(stored, labels, fallback_kind) or self._identify_unknown(
                stored, fallback_kind, family
            )
            if identity.substance is TIMBER_FRAMING and family not in PLANAR_FAMILIES:  # one stud or joist is solid
                identity = replace(identity, substance=TIMBER)
            identity = _add_grade(stored, labels, identity)
            self._identities[request] = identity
        return identity

    def _identify(self, stored: StoredMaterial, labels: tuple[str, ...], fallback_kind: str) -> _Identity | None:
        """Decide what a material is: by the job's entry, the material itself, a stated grade or the labels."""
        substance = self._substance(stored)
        entry = self._job_entry(stored.name)
        if entry.kind is None and entry.modulus is not None and (substance is None or substance.kind == "other"):
            structural = substance_from_properties(entry.modulus, entry.unit_weight or CONCRETE.unit_weight)
            # A low modulus from the job is more often cracked concrete than masonry.
            if structural is None or structural.kind == "masonry":
                structural = CONCRETE
            if substance:
                structural = replace(structural, unit_weight=substance.unit_weight)
            return _Identity(structural, "from the job's modulus")
        if substance:
            return _Identity(substance)
        if stated := _stated_grade(stored, None):
            return _Identity(BY_KIND[stated.kind], "from the elements' grade")
        for label in labels:
            substance = substance_from_label(label)
            if substance is None and (grade := find_grade(label, None, bare_classes=False)):
                substance = BY_KIND[grade.kind]
            # The caller falls back on steel for sections too thin to be concrete or masonry.
            if substance and (fallback_kind != "steel" or substance.kind in ("steel", "timber")):
                return _Identity(substance, "from the elements' names or descriptions")
        return None

    def _identify_unknown(self, stored: StoredMaterial, fallback_kind: str, family: str) -> _Identity:
        """Decide what a material is that the file does not name: by the job, by its weight, or by the fallback."""
        if fallback_kind == "steel":
            return _Identity(BY_KIND[fallback_kind], "for want of anything that tells", is_guess=True)
        if family in ("slab", "plate") and (substance := covering_from_name(stored.name)):
            return _Identity(substance)
        key = unknown_key(family)
        if substance := _as_kind(None, self._for_unknown.get(key, _NO_ENTRY).kind):
            return _Identity(substance, f"as the job's materials.{key} says", unknown_key=key)
        if substance := substance_from_weight(stored.unit_weight):
            return _Identity(substance, "from its weight", unknown_key=key)
        return _Identity(BY_KIND[fallback_kind], "for want of anything that tells", is_guess=True, unknown_key=key)

    def _material(self, stored: StoredMaterial, identity: _Identity) -> Material:
        """Return the one Material of a stored material and its identity."""
        material = self._by_identity.get((stored, identity))
        if material is None:
            material = self._make_material(stored, identity)
            self._by_identity[stored, identity] = material
        return material

    def _job_value(self, name: str, identity: _Identity, key: str) -> float | None:
        """Return a property from the job's entry for a material's name, or else from its table for unknown ones."""
        value: float | None = getattr(self._job_entry(name), key)
        if value is None:
            value = getattr(self._for_unknown.get(identity.unknown_key, _NO_ENTRY), key)
        return value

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
            value = self._job_value(stored.name, identity, key)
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
        strength = self._job_value(stored.name, identity, "strength")
        if not strength:
            strength = self._value_in_file(stored, "strength", identity.substance)
        if not strength and identity.grade:
            strength = identity.grade.strength
        return strength or self._by_kind.get(identity.substance.kind, _NO_ENTRY).strength

    def _value_in_file(self, stored: StoredMaterial, key: str, substance: Substance) -> float | None:
        """Return the file's value of a property if it is plausible. Warn of one that is not."""
        value: float | None = getattr(stored, key)
        bounds = PLAUSIBLE[key].get(substance.kind)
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
        if job_value is not None and not substance.hollow:
            return job_value, ""
        return getattr(substance, key), "default"


def bearing_layer(layers: tuple[Layer, ...]) -> Layer | None:
    """Return the layer that bears the load by what the file says, or None if there are no layers."""
    return buildups.choose_bearing_layer(layers, substance_of)


def unknown_key(family: str) -> str:
    """Return the job's table for the unknown materials of a family of elements."""
    if family == "slab":
        return UNKNOWN_SLABS
    return UNKNOWN_WALLS if family in PLANAR_FAMILIES else UNKNOWN_MEMBERS


def _as_kind(substance: Substance | None, kind: str | None) -> Substance | None:
    """Return a substance of the kind that the job sets, if it sets one. That of the file stays if it agrees."""
    if kind is None or (substance and substance.kind == kind):
        return substance
    if kind == "other":
        return replace(substance, kind=kind) if substance else FILL
    return BY_KIND[kind]


def _stated_grade(stored: StoredMaterial, kind: str | None) -> Grade | None:
    """Return the grade of this kind, or of any, that a property such as StrengthClass gives."""
    text = stored.grade
    if kind == "concrete" and text.replace("/", "").isdecimal():  # "30" or "30/37"
        text = f"C{text}"
    return find_grade(text, kind, bare_classes=True, context=stored.name) if text else None


def _add_grade(stored: StoredMaterial, labels: tuple[str, ...], identity: _Identity) -> _Identity:
    """Return the identity with the grade from a property, the material's name or category, or the element's labels."""
    kind = identity.substance.kind
    if kind in ("masonry", "other"):
        return identity
    stated = _stated_grade(stored, kind)
    named = find_grade(stored.name, kind, bare_classes=True, context=stored.name)
    named = named or find_grade(stored.category, kind, bare_classes=True, context=stored.name)
    if stated and stated != named:
        return replace(identity, grade=stated, grade_from_label=True)
    if named:
        return replace(identity, grade=named)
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
    if identity.is_guess and identity.unknown_key:
        return f"{text}. The job's {keys} sets other values, and materials.{identity.unknown_key}.kind another kind."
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
