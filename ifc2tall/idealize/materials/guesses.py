"""Report the bearing elements whose material nothing tells, with the next most likely kind by their geometry."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias, TypeVar

from ifc2tall.common.notes import Guess, Notes
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.materials.buildups import is_boarded
from ifc2tall.idealize.materials.properties import Materials, bearing_layer, unknown_key
from ifc2tall.idealize.parts import Context, LinearPart, Parts, SlabPart, Wall
from ifc2tall.model.building import Role, Section
from ifc2tall.model.source.physical import Element

# Sections.
MAX_STEEL_THICKNESS_M = 0.035  # twice the area over the perimeter: no concrete section is this thin on average
MIN_SOLID_FILL_RATIO = 0.97  # of its bounding rectangle, for a solid rectangular section
MIN_TIMBER_WIDTH_M = 0.033  # a thinner rectangle is a flat bar of steel
MIN_CONCRETE_WIDTH_M = 0.087  # a thinner rectangle is a stud, a joist or a rafter
MIN_CERTAIN_CONCRETE_WIDTH_M = 0.183  # a thinner one may be of either

# Walls.
MAX_MASONRY_HEIGHT_M = 25.3  # about eight storeys: taller bearing walls are concrete
MIN_FRAME_COLUMN_SHARE = 0.11  # of the walls' volume: with so many concrete columns, the walls are a frame's cores

MIN_GUESSED_SHARE = 0.021  # of the volume of the members, the walls or the slabs: less cannot matter
MIN_ROOF_SHARE = 0.11  # of the structure's volume: the material of a smaller roof cannot matter
MIN_ROOF_SLOPE_RAD = 0.21  # steeper than a ramp
_NOUNS = ((LinearPart, "member"), (Wall, "wall"), (SlabPart, "slab"))

Part: TypeAlias = LinearPart | Wall | SlabPart
T = TypeVar("T", bound=Part)


def likely_kind(section: Section) -> str:
    """Return the kind of material that a bar of this section most likely has."""
    outline = section.outline
    if outline is None:
        return "concrete"
    if _is_solid_rectangle(section) and MIN_TIMBER_WIDTH_M < _width(section) < MIN_CONCRETE_WIDTH_M:
        return "timber"
    mean_thickness = 2 * outline.area / outline.length
    return "steel" if mean_thickness < MAX_STEEL_THICKNESS_M else "concrete"


def guess_materials(parts: Parts, context: Context) -> None:
    """Record a guess for the bearing parts that are taken as concrete and may well be timber or masonry.

    Also warn of the bearing parts whose build-up the model only approximates.
    """
    materials = Materials(context.job, Notes())  # its assumptions are on record already
    members = _guessed(parts.frame_members, materials)
    walls = _guessed(parts.walls, materials)
    slabs = _guessed(parts.slabs, materials)

    slim_members = [member for member in members if _may_be_timber(member.shape.section)]
    timber_members = members if _volume(slim_members) > _volume(members) / 2 else []
    walls_may_be_other = bool(walls) and not _must_be_concrete(walls, parts, [] if timber_members else members)
    boarded_walls = [wall for wall in walls if is_boarded(wall.element)]
    is_timber_building = _timber_share(parts, timber_members) > 0.5
    walls_are_framed = is_timber_building or _volume(boarded_walls) > _volume(walls) / 2
    timber_walls = walls if walls_may_be_other and walls_are_framed else []
    masonry_walls = walls if walls_may_be_other and not walls_are_framed else []
    timber_slabs = slabs if is_timber_building or timber_walls else []
    if timber_slabs or not slabs:  # one key of the job sets the kind of all unknown slabs
        timber_slabs = [*timber_slabs, *_heavy_pitched_roofs(parts, materials)]

    _record_guess([*timber_members, *timber_walls, *timber_slabs], "timber", parts, context.notes)
    _record_guess(masonry_walls, "masonry", parts, context.notes)
    _warn_of_framing(parts.walls, materials, context.notes)
    every_part: list[Part] = [*parts.frame_members, *parts.walls, *parts.slabs]
    warn_of_lost_materials(map(_element, every_part), context.notes)


def warn_of_lost_materials(elements: Iterable[Element], notes: Notes) -> None:
    """Warn of the elements that are taken to be all of one material, though the file lists several."""
    mixed = [element for element in elements if len(element.layers) > 1 and element.layers[0].thickness is None]
    mixed = [element for element in mixed if not any(layer.thickness for layer in element.layers)]
    if not mixed:
        return
    lost_names = set()
    for element in mixed:
        bearing = bearing_layer(element.layers)
        lost_names |= {layer.material.name for layer in element.layers if layer is not bearing}
    names = ", ".join(f'"{name}"' for name in sorted(lost_names))
    message = (
        f"Taken to be all of the bearing material, since it is not known where {names} lies: "
        f"{pluralize(len(guids(mixed)), 'element')}, such as {mixed[0].guid}. Check their stiffness and weight, or "
        "export them with layers, or with one solid for each material."
    )
    notes.warn("several-materials", message, guids(mixed))


def _element(part: Part) -> Element:
    """Return the element of a part, or the first of a member's."""
    return part.pieces[0].element if isinstance(part, LinearPart) else part.element


def _guessed(candidates: Sequence[T], materials: Materials) -> list[T]:
    """Return the parts that are concrete for want of anything that tells, unless they are too few to matter."""
    answers: dict[tuple[int, tuple[str, ...], str], bool] = {}
    guessed = []
    for part in candidates:
        element = _element(part)
        key = id(element.layers), element.labels, element.family
        if key not in answers:
            answers[key] = materials.is_guessed(element)
        if answers[key] and part.material.kind == "concrete":
            guessed.append(part)
    return guessed if guessed and _volume(guessed) > MIN_GUESSED_SHARE * _volume(candidates) else []


def _heavy_pitched_roofs(parts: Parts, materials: Materials) -> list[SlabPart]:
    """Return the sloping slabs that only weigh and are concrete for want of anything that tells, if they matter."""
    roofs = _guessed([slab for slab, _ in parts.load_only_slabs if slab.shape.slope > MIN_ROOF_SLOPE_RAD], materials)
    if not roofs:
        return []
    structure: list[Part] = [*parts.frame_members, *parts.walls, *parts.slabs]
    return roofs if _volume(roofs) > MIN_ROOF_SHARE * _volume(structure) else []


def _volume(parts: Iterable[Part]) -> float:
    """Return the volume of some parts (m³)."""
    return sum(part.shape.volume for part in parts)


def _width(section: Section) -> float:
    """Return the lesser overall size of a section (m)."""
    return min(section.width, section.depth)


def _is_solid_rectangle(section: Section) -> bool:
    """Return whether a section fills its bounding rectangle."""
    return section.area > MIN_SOLID_FILL_RATIO * section.width * section.depth


def _may_be_timber(section: Section) -> bool:
    """Return whether a section is as slim as sawn or glued timber usually is."""
    return _is_solid_rectangle(section) and _width(section) < MIN_CERTAIN_CONCRETE_WIDTH_M


def _must_be_concrete(walls: list[Wall], parts: Parts, unnamed_members: list[LinearPart]) -> bool:
    """Return whether unnamed walls are too tall for masonry, or are the shear walls of a concrete frame.

    In a frame whose concrete is named, unnamed walls are that only if they are flagged as bearing.
    """
    height = max(wall.top for wall in walls) - min(wall.bottom for wall in walls)
    are_flagged = all(wall.element.load_bearing for wall in walls)
    members = parts.frame_members if are_flagged else unnamed_members
    columns = [member for member in members if member.role is Role.COLUMN and member.material.kind == "concrete"]
    return height > MAX_MASONRY_HEIGHT_M or _volume(columns) > MIN_FRAME_COLUMN_SHARE * _volume(walls)


def _timber_share(parts: Parts, timber_members: list[LinearPart]) -> float:
    """Return the part of the members' and walls' volume that is timber, or is suspected to be."""
    members_and_walls: list[Part] = [*parts.frame_members, *parts.walls]
    timber = [part for part in members_and_walls if part.material.kind == "timber"]
    if not timber and not timber_members:
        return 0.0
    return _volume([*timber, *timber_members]) / _volume(members_and_walls)


def _record_guess(guessed: Sequence[Part], other_kind: str, parts: Parts, notes: Notes) -> None:
    """Record that these parts are taken as concrete, and may be of another kind."""
    if not guessed:
        return
    elements = [_element(part) for part in guessed]
    keys = sorted({unknown_key(element.family) for element in elements})
    counts = []
    for part_class, noun in _NOUNS:
        if count := len({_element(part) for part in guessed if isinstance(part, part_class)}):
            counts.append(pluralize(count, noun))
    settings = " and ".join(f"materials.{key}.kind" for key in keys)
    uprights: list[Part] = [*parts.frame_members, *parts.walls]
    guess = Guess(
        code="unknown-material",
        taken=f"The unknown material of {' and '.join(counts)} is taken as concrete",
        otherwise=f"it is {other_kind}",
        alternative={"materials": {key: {"kind": other_kind} for key in keys}},
        remedy=f'Set {settings} to "concrete", "{other_kind}" or another kind, or name the materials in the model.',
        share=min(_volume(guessed) / (_volume(uprights) or 1.0), 1.0),
        elements=guids(elements),
    )
    notes.guesses.append(guess)


def _warn_of_framing(walls: list[Wall], materials: Materials, notes: Notes) -> None:
    """Warn of bearing walls of timber studs, whose stiffness depends on sheathing and nails that no model shows."""
    framed = [wall.element for wall in walls if wall.material.kind == "timber" and materials.is_framing(wall.element)]
    if framed:
        message = (
            f"Timber framing is taken as a uniform panel in {pluralize(len(guids(framed)), 'bearing wall')}. The slip "
            "of nails and anchors is not modelled, so the real sway may be several times as large. The modulus in the "
            "job's table for that material sets the stiffness."
        )
        notes.warn("timber-framing", message, guids(framed))
