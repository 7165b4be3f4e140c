"""A material's properties, from the job, the file, a grade in its name and our defaults.

Make one `Materials(job, notes)` for a run. Call `resolve` for each element, and `warn_of_unused` at the end.
"""

import difflib
import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import folded
from ifc2tall.idealize.materials.grades import MPA, Grade, concrete_of_strength, grade_in, grade_in_label
from ifc2tall.idealize.materials.kinds import BY_KIND, CONCRETE, Substance, substance_in_label, substance_named
from ifc2tall.job import Job, MaterialSpec
from ifc2tall.model.building import Material
from ifc2tall.model.source.physical import Layer, StoredMaterial

SKIN = 0.06  # a layer thinner than this does not bear in place of a much thicker one of unknown material
_NO_MATERIAL = StoredMaterial("")
_NO_ENTRY = MaterialSpec()
_PLAUSIBLE = {
    "modulus": {"concrete": (8e9, 60e9), "steel": (150e9, 230e9), "masonry": (0.3e9, 35e9), "timber": (2e9, 25e9)},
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
_WORDS = {"modulus": "modulus", "poisson": "Poisson's ratio", "unit_weight": "unit weight", "strength": "strength"}


@dataclass(frozen=True, slots=True)
class _Identity:
    substance: Substance
    basis: str = ""  # why it is taken to be that, unless the material says so itself
    grade: Grade | None = None
    grade_from_label: bool = False


class Materials:
    def __init__(self, job: Job, notes: Notes) -> None:
        self._notes = notes
        self._by_kind = {key: spec for key, spec in job.materials.items() if key in BY_KIND}
        self._by_name = {key: spec for key, spec in job.materials.items() if key not in BY_KIND}
        self._by_folded_name = {folded(key): key for key in self._by_name}
        self._seen: set[str] = set()
        self._asked: dict[tuple[StoredMaterial | None, tuple[str, ...], str], Material] = {}
        self._made: dict[tuple[StoredMaterial, _Identity], Material] = {}

    def resolve(self, stored: StoredMaterial | None, labels: tuple[str, ...], fallback_kind: str) -> Material:
        """Each property comes from the first that has it: the job's entry by name, the file's properties,
        a grade in the name, category or labels, the job's entry by kind, our default.
        """
        material = self._asked.get((stored, labels, fallback_kind))
        if material is None:
            own = stored or _NO_MATERIAL
            self._seen.add(own.name)
            identity = _graded(own, labels, self._identify(own, labels, fallback_kind))
            if (own, identity) not in self._made:
                self._made[own, identity] = self._make(own, identity)
            material = self._asked[stored, labels, fallback_kind] = self._made[own, identity]
        return material

    def is_recognised(self, stored: StoredMaterial | None) -> bool:
        """Whether its name, its properties or the job's entry for it tell its kind."""
        return stored is not None and (
            _substance_of(stored) is not None or self._entry(stored.name).modulus is not None
        )

    def warn_of_unused(self, layers: Iterable[Layer] = ()) -> None:
        """Warn of the job's entries by name that match no material resolved so far, nor that of any of `layers`."""
        names = sorted((self._seen | {layer.material.name for layer in layers}) - {""})
        used = {self._key(name) for name in names}
        for key in self._by_name:
            if key not in used:
                near = difflib.get_close_matches(key, names, n=1)
                hint = f'Did you mean "{near[0]}"?' if near else "`ifc2tall init MODEL` lists the model's materials."
                message = (
                    f"materials.{_quoted(key)} in the job matches no material of the model and is not used. {hint}"
                )
                self._notes.warn("unused-material", message)

    def _key(self, name: str) -> str | None:
        return name if name in self._by_name else self._by_folded_name.get(folded(name))

    def _entry(self, name: str) -> MaterialSpec:
        key = self._key(name)
        return _NO_ENTRY if key is None else self._by_name[key]

    def _identify(self, stored: StoredMaterial, labels: tuple[str, ...], fallback_kind: str) -> _Identity:
        substance, entry = _substance_of(stored), self._entry(stored.name)
        if entry.modulus is not None and (substance is None or substance.kind == "other"):
            by_stiffness = _substance_by_properties(entry.modulus, entry.unit_weight or CONCRETE.unit_weight)
            # A low modulus from the job is more often cracked concrete than masonry.
            found = by_stiffness if by_stiffness and by_stiffness.kind != "masonry" else CONCRETE
            weight = substance.unit_weight if substance else found.unit_weight
            return _Identity(replace(found, unit_weight=weight), "from the job's modulus")
        if substance:
            return _Identity(substance)
        for label in labels:
            grade = grade_in(label, None, loose=False)
            found_in_label = substance_in_label(label) or (grade and BY_KIND[grade.kind])
            # The caller falls back on steel for sections too thin to be concrete or masonry.
            if found_in_label and (fallback_kind != "steel" or found_in_label.kind in ("steel", "timber")):
                return _Identity(found_in_label, "from the elements' names or descriptions")
        return _Identity(BY_KIND[fallback_kind], "for want of anything that tells")

    def _make(self, stored: StoredMaterial, identity: _Identity) -> Material:
        substance, grade, kind = identity.substance, identity.grade, identity.substance.kind
        name = stored.name or substance.name
        name += f" ({grade.name})" if grade and identity.grade_from_label else ""
        strength = self._entry(stored.name).strength or self._stored(stored, "strength", substance)
        strength = strength or (grade.strength if grade else None) or self._by_kind.get(kind, _NO_ENTRY).strength
        values, assumed = {}, []
        for key in ("modulus", "poisson", "unit_weight"):
            value = getattr(self._entry(stored.name), key)
            value = self._stored(stored, key, substance) if value is None else value
            if value is None:
                value, source = self._unstated(key, identity, strength, stored.name)
                if source and (kind != "other" or key == "unit_weight"):
                    assumed.append(f"{_WORDS[key]} {_shown(key, value)} ({source})")
            values[key] = value
        if assumed or identity.basis:
            self._notes.assume(_assumption(stored.name, identity, assumed))
        usual = 1.2e-5 if kind == "steel" else 1e-5
        expansion = stored.expansion if stored.expansion and 1e-6 < stored.expansion < 1e-4 else usual
        return Material(name, kind, strength=strength, expansion=expansion, **values)

    def _stored(self, stored: StoredMaterial, key: str, substance: Substance) -> float | None:
        """The file's value, if it is plausible."""
        value: float | None = getattr(stored, key)
        bounds = _PLAUSIBLE[key].get(substance.kind)
        if value is None or bounds is None or substance.hollow:
            return None
        if bounds[0] <= value <= bounds[1]:
            return value
        remedy = f" Set {_job_key(stored.name, substance.kind)}.{key} to settle it."
        self._notes.warn(
            "implausible-material",
            f'The file gives "{stored.name}" a {_WORDS[key]} of {_shown(key, value)}, which is implausible for '
            f"{substance.name} ({_shown(key, bounds[0])} to {_shown(key, bounds[1])}) and is not used.{remedy}",
        )
        return None

    def _unstated(self, key: str, identity: _Identity, strength: float | None, name: str) -> tuple[float, str]:
        """A value that neither the file nor the job's entry by name gives, and its source unless that is the job."""
        substance, grade = identity.substance, identity.grade
        given: float | None = getattr(self._by_kind.get(substance.kind, _NO_ENTRY), key)
        if key == "modulus" and not grade and given is None and strength and substance.kind == "concrete":
            grade = concrete_of_strength(strength / MPA, f"{strength / MPA:.3g} MPa", name)
        if key == "modulus" and grade:
            lightness = substance.modulus / BY_KIND[substance.kind].modulus
            return grade.modulus * lightness, f"{grade.standard}, for the grade {grade.name}"
        return (getattr(substance, key), "default") if given is None else (given, "")


def bearing_layer(layers: tuple[Layer, ...]) -> Layer | None:
    """The layer that bears: of a structural kind first, then of an unknown one, and among equals the thickest."""
    if len(layers) < 2:
        return layers[0] if layers else None
    substances = [_substance_of(layer.material) for layer in layers]
    unknown = max((layer.thickness or 0.0 for layer, s in zip(layers, substances, strict=True) if not s), default=0.0)

    def rank(pair: tuple[Layer, Substance | None]) -> tuple[int, float, bool]:
        layer, substance = pair
        thickness = layer.thickness or 0.0
        if substance and substance.kind == "other":
            return 0, thickness, False
        is_skin = thickness < min(SKIN, unknown / 2)
        return 2 if substance and not is_skin else 1, thickness, bool(substance and substance.kind == "concrete")

    return max(zip(layers, substances, strict=True), key=rank)[0]


@lru_cache(maxsize=4096)
def _substance_of(stored: StoredMaterial) -> Substance | None:
    by_properties = _substance_by_properties(stored.modulus, stored.unit_weight)
    if named := substance_named(stored.name):
        return named
    # C30 is a grade of timber too, which only its modulus or category can show.
    hinted = substance_named(stored.category) or by_properties
    if hinted and hinted.kind == "timber" and grade_in(stored.name, "timber", loose=True):
        return hinted
    grade = grade_in(stored.name, None, loose=True) or grade_in(stored.category, None, loose=True)
    return BY_KIND[grade.kind] if grade and not (hinted and hinted.kind == grade.kind) else hinted


def _substance_by_properties(modulus: float | None, unit_weight: float | None) -> Substance | None:
    if modulus is None or not 0.3e9 <= modulus <= 230e9 or 60e9 < modulus < 150e9:
        return None
    if modulus >= 150e9:
        return BY_KIND["steel"]
    is_light = 7e9 <= modulus < 17e9 if unit_weight is None else unit_weight < 10e3 and 2e9 <= modulus <= 25e9
    return BY_KIND["timber" if is_light else "concrete" if modulus >= 17e9 else "masonry"]


def _graded(stored: StoredMaterial, labels: tuple[str, ...], identity: _Identity) -> _Identity:
    kind = identity.substance.kind
    if kind in ("masonry", "other"):
        return identity
    for text in (stored.name, stored.category):
        if grade := grade_in(text, kind, loose=True, context=stored.name):
            return replace(identity, grade=grade)
    for label in labels:
        if grade := grade_in_label(label, kind, stored.name):
            return replace(identity, grade=grade, grade_from_label=True)
    return identity


def _assumption(name: str, identity: _Identity, assumed: list[str]) -> str:
    substance = identity.substance
    subject = f'Material "{name}" is' if name else "Elements with no material are"
    text = f"{subject} taken as {substance.name}" + (f", {identity.basis}" if identity.basis else "")
    text += ", which bears no load" if substance.kind == "other" else ""
    text += f": {', '.join(assumed)}." if assumed else "."
    keys = [_job_key(name, substance.kind)]
    if name and substance.kind in BY_KIND and not identity.grade:
        keys.append(f"materials.{substance.kind}")
    if not name and identity.grade:
        return f"{text} The job's {keys[0]} sets all but the modulus."
    return f"{text} The job's {' or '.join(keys)} sets other values."


def _job_key(name: str, kind: str) -> str:
    """A material named as a kind is reached by a capital."""
    return f"materials.{_quoted(name.title() if name in BY_KIND else name) if name else kind}"


def _quoted(name: str) -> str:
    return json.dumps(name, ensure_ascii=False)


def _shown(key: str, value: float) -> str:
    size, unit = {"modulus": (1e9, " GPa"), "unit_weight": (1e3, " kN/m³"), "strength": (MPA, " MPa")}.get(key, (1, ""))
    return f"{float(f'{value / size:.3g}'):g}{unit}"
