"""Compare the modulus and unit weight of each member with what the file says of its material."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names, pluralize
from ifc2tall.idealize.audit.members import Members, link_to_solids
from ifc2tall.idealize.audit.solids import Mask, Solids
from ifc2tall.job import Job
from ifc2tall.model.building import Material
from ifc2tall.model.results.audit import record_failure, record_pass
from ifc2tall.model.source.physical import Layer, StoredMaterial

MAX_FAULTY_SHARE = 0.0
DOUBTFUL_SHARE = 0.021  # of the members' volume
STATED_TOLERANCE = 0.021  # on a value that the file states
GRADE_TOLERANCE = 0.153  # on the modulus of a concrete's grade, about which the standards differ

Range = tuple[float, float]


@dataclass(frozen=True, slots=True)
class _Bounds:
    """The moduli in Pa and the unit weights in N/m³ that a material may have."""

    modulus: Range
    unit_weight: Range


_ANYTHING = _Bounds((0.0, math.inf), (0.0, math.inf))
_CONCRETE = _Bounds((17e9, 60e9), (19e3, 40e3))
# Only words that leave no doubt. A name with words of two rows, or one that _MIXED matches, says nothing.
_BOUNDS_BY_WORDS = {
    r"concrete|b[eé]ton|hormig[oó]n|concreto|calcestruzzo": _CONCRETE,
    r"\b(steel|stahl|staal|acier|acero|aço|acciaio)\b": _Bounds((150e9, 230e9), (68e3, 87e3)),
    r"\b(timber|wood|glulam|holz|hout|bois|madera)\b": _Bounds((2e9, 25e9), (2.5e3, 13e3)),
    r"masonry|brick|mauerwerk|ziegel|metselwerk|kalkzandsteen|kalksandstein": _Bounds((0.3e9, 17e9), (5.7e3, 26e3)),
    r"\bwool\b|insulation|dämmung|isolatie|polystyrene": _Bounds((0.0, 0.3e9), (0.0, 3e3)),
}
_MIXED = re.compile(
    r"block|blo[cqk]|unit|cmu|stei?e?n|light|leicht|licht|l[eé]ger|aerated|cell?ul|cellen|poren|gas|foam|hollow|hohl|"
    r"betonsta|rebar|deck|stud|sandwich|composite|fib[er]|form|\blc ?\d|\blw",
    re.IGNORECASE,
)
_CONCRETE_GRADE = re.compile(r"\bC ?(\d\d)/\d{2,3}\b")


def audit_materials(solids: Solids, members: Members, job: Job, notes: Notes) -> None:
    """Find the members and slabs whose material fits no layer of their element. What the job sets is no fault."""
    slabs = members.building.slabs
    slab_links = link_to_solids([slab.guids for slab in slabs], solids)
    slab_links = slab_links[solids.is_structure[slab_links[:, 1]]]
    materials = [*members.materials, *(slab.material for slab in slabs)]
    numbers = np.concatenate([members.material_numbers[members.links[:, 0]], slab_links[:, 0] + len(members.materials)])
    owners = np.concatenate([members.links[:, 0], slab_links[:, 0] + len(members.parts)])
    rows = np.concatenate([members.links[:, 1], slab_links[:, 1]])

    # Each pair of a material and a build-up is judged once.
    identities = np.array([id(element.layers) for element in solids.elements], dtype=np.int64)
    _, build_ups = np.unique(identities, return_inverse=True)
    _, firsts, pairs = np.unique(build_ups[rows] * len(materials) + numbers, return_index=True, return_inverse=True)
    fits = [_fits(materials[numbers[first]], solids.elements[rows[first]].layers, job) for first in firsts]
    # A member that is merged from several elements need fit only one.
    is_faulty = np.bincount(owners, np.array(fits, dtype=float)[pairs])[owners] == 0
    is_faulty |= _are_odd(rows, np.array([each.modulus for each in materials])[numbers], owners, solids)
    faulty = np.unique(rows[is_faulty])
    if not len(faulty):
        record_pass(notes, "material_error", 0.0, MAX_FAULTY_SHARE)
        return

    share = solids.volumes[faulty].sum() / max(solids.volumes[np.unique(rows)].sum(), 1e-9)
    first = np.flatnonzero(is_faulty)[0]
    taken = materials[numbers[first]]
    names = [f'"{layer.material.name}"' for layer in solids.elements[rows[first]].layers]
    message = (
        f"The material of {pluralize(len(faulty), 'element')} is not what the file says. For example, "
        f"{list_names(names)} has a modulus of {taken.modulus / 1e9:.3g} GPa and a unit weight of "
        f"{taken.unit_weight / 1e3:.3g} kN/m³ in the model. Give its values under [materials]."
    )
    is_upright = members.is_upright[owners[is_faulty & (owners < len(members.parts))]].any()
    is_doubtful = is_upright or share > DOUBTFUL_SHARE
    record_failure(notes, "material_error", share, MAX_FAULTY_SHARE, message, solids.guids(faulty), doubt=is_doubtful)


def _are_odd(rows: Ints, moduli: Floats, owners: Ints, solids: Solids) -> Mask:
    """Return for each link of a member to a solid whether its modulus is not that of most solids described alike.

    The arguments give the solid, the modulus and the member of each link.
    """
    is_odd = np.zeros(len(rows), dtype=bool)
    if not len(rows) or moduli.min() == moduli.max():
        return is_odd
    groups = defaultdict(list)
    for link in np.flatnonzero(np.bincount(owners)[owners] == 1).tolist():
        element = solids.elements[rows[link]]
        if len(element.layers) == 1:
            groups[element.layers[0].material, element.labels].append(link)
    for (stored, _), links in groups.items():
        if _stated_bounds(stored) is not _ANYTHING:
            usual = np.sort(moduli[links])[len(links) // 2]
            is_odd[links] = np.abs(moduli[links] - usual) > GRADE_TOLERANCE * usual
    return is_odd


def _fits(material: Material, layers: tuple[Layer, ...], job: Job) -> bool:
    """Return whether a member's material is what the job, or one of its element's layers, says."""
    specs = job.materials.values()
    has_job_modulus = any(spec.modulus == material.modulus for spec in specs)
    has_job_weight = any(spec.unit_weight == material.unit_weight for spec in specs)
    has_job_strength = material.strength is not None and any(spec.strength == material.strength for spec in specs)
    for layer in layers:
        bounds = _stated_bounds(layer.material)
        fits_modulus = has_job_modulus or has_job_strength or _is_within(material.modulus, bounds.modulus)
        if fits_modulus and (has_job_weight or has_job_modulus or _is_within(material.unit_weight, bounds.unit_weight)):
            return True
    return not layers


@lru_cache(maxsize=1024)
def _stated_bounds(stored: StoredMaterial) -> _Bounds:
    """Return the bounds that a material's name sets, narrowed by its grade and by the values that fit that name."""
    named = [bounds for words, bounds in _BOUNDS_BY_WORDS.items() if re.search(words, stored.name, re.IGNORECASE)]
    grade = _CONCRETE_GRADE.search(stored.name)
    if grade and not named:
        named = [_CONCRETE]
    if len(named) != 1 or _MIXED.search(stored.name):
        return _bounds_of_unnamed(stored)
    modulus, unit_weight = named[0].modulus, named[0].unit_weight
    if stored.modulus is not None and _is_within(stored.modulus, modulus):
        modulus = _about(stored.modulus, STATED_TOLERANCE)
    elif stored.modulus is not None:  # the name and the value disagree, and either may be right
        modulus = min(modulus[0], stored.modulus), max(modulus[1], stored.modulus)
    elif grade and named[0] is _CONCRETE:
        mean_strength_mpa = int(grade[1]) + 8
        modulus = _about(22e9 * (mean_strength_mpa / 10) ** 0.3, GRADE_TOLERANCE)  # EN 1992-1-1, table 3.1
    if stored.unit_weight is not None and _is_within(stored.unit_weight, unit_weight):
        unit_weight = _about(stored.unit_weight, STATED_TOLERANCE)
    elif stored.unit_weight is not None:
        unit_weight = min(unit_weight[0], stored.unit_weight), max(unit_weight[1], stored.unit_weight)
    return _Bounds(modulus, unit_weight)


def _bounds_of_unnamed(stored: StoredMaterial) -> _Bounds:
    """Return the bounds of a material whose name tells nothing: its stated values, if they fit a known kind."""
    modulus, unit_weight = stored.modulus, stored.unit_weight
    if modulus is None or unit_weight is None or _MIXED.search(stored.name):
        return _ANYTHING
    for bounds in _BOUNDS_BY_WORDS.values():
        if bounds.modulus[0] and _is_within(modulus, bounds.modulus) and _is_within(unit_weight, bounds.unit_weight):
            return _Bounds(_about(modulus, STATED_TOLERANCE), _about(unit_weight, STATED_TOLERANCE))
    return _ANYTHING


def _about(value: float, tolerance: float) -> Range:
    """Return the range within a share of a value."""
    return value * (1 - tolerance), value * (1 + tolerance)


def _is_within(value: float, bounds: Range) -> bool:
    """Return whether a value lies in a range, or on its ends."""
    return bounds[0] <= value <= bounds[1]
