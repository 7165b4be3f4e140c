"""Assemble the joined parts into a Building, and record what each member has become, for placing its loads."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import cast

import shapely

from ifc2tall.common.notes import ElementFate, Fate
from ifc2tall.common.wording import list_names
from ifc2tall.idealize.analytical.bars import BarBuilder, skew_support_link
from ifc2tall.idealize.analytical.classify import ClassifiedMembers
from ifc2tall.idealize.analytical.supports import JointSupports
from ifc2tall.idealize.assemble.assembly import floors_by_joint, named_floors, record_sills, used_joints, wall_panels
from ifc2tall.idealize.assemble.diaphragms import FLOOR_MARGIN_M, Diaphragm
from ifc2tall.idealize.assemble.members import JointNumbering
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.ledger import Ledger, guids
from ifc2tall.idealize.parts import Context, SlabPart
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M
from ifc2tall.model.building import RIGID, Bar, Building, DeadWeight, Slab, Springs, Support
from ifc2tall.model.source.analytical import AnalyticalModel

_DIAPHRAGM_DOFS = (0, 1, 5)  # ux, uy and rz, which a rigid floor governs
# N/m or N·m/rad. A rigid support would take its joint out of the floor, while a very stiff one holds the floor.
_MAX_FLOOR_SUPPORT_STIFFNESS = 1e14


@dataclass(eq=False)
class LoadTargets:
    """The parts of the Building that take the loads, by the index of a member or connection in the analysis model."""

    bars: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))  # of each curve member
    slabs: dict[int, int] = field(default_factory=dict)  # of each surface member that is one
    joints: dict[int, int] = field(default_factory=dict)  # of the nodes whose position alone would not tell
    floors: dict[int, int] = field(default_factory=dict)  # of the nodes that only stand for a floor
    excluded: set[int] = field(default_factory=set)  # the members that the job leaves out, with their loads


def assemble_building(
    model: AnalyticalModel,
    members: ClassifiedMembers,
    floors: list[Diaphragm],
    supports: JointSupports,
    skeleton: Skeleton,
    context: Context,
) -> tuple[Building, LoadTargets]:
    """Return the Building without its loads, and the parts that will take them."""
    numbering = JointNumbering()
    targets = LoadTargets(excluded=members.excluded)
    ledger = context.ledger
    floor_of_joint = floors_by_joint(floors)

    builder = BarBuilder(members, supports.joints, floor_of_joint, skeleton, context)
    bars: list[Bar] = []
    for run in members.runs:
        first_bar = len(bars)
        bars += builder.bars_of_run(run, numbering)
        if run.member is not None:
            targets.bars[run.member] += range(first_bar, len(bars))
        ledger.record(run.part.elements, Fate.STRUCTURE)
    panels = wall_panels(skeleton, numbering, ledger)
    aligned_supports = _aligned_supports(supports, floor_of_joint, numbering)
    skew_supports, links = _skew_supports(supports, skeleton, numbering, context)
    slabs = _slabs(members, floors, targets, context)
    dead_weights = _dead_weights(members, floors, context)
    record_sills(members.parts.walls, ledger)
    building_floors = named_floors(floors, model.storeys)
    if not model.is_plane:
        _warn_of_supported_floors(supports, floor_of_joint, [floor.name for floor in building_floors], context)

    building = Building(
        name=model.name,
        origin=model.origin,
        floors=building_floors,
        joints=used_joints(skeleton, numbering, floor_of_joint),
        bars=(*bars, *links),
        panels=panels,
        supports=(*aligned_supports, *skew_supports),
        slabs=tuple(slabs),
        dead_weights=tuple(dead_weights),
        elements=_element_fates(model, ledger),
    )
    return building, targets


def _element_fates(model: AnalyticalModel, ledger: Ledger) -> tuple[ElementFate, ...]:
    """Return what has become of each member. A subdivided member fares as the best of its parts."""
    elements = []
    for member in model.members:
        elements += [*member.wholes, member.element]
        if member.wholes:
            (entry,) = ledger.entries([member.element])
            ledger.record(member.wholes, entry.fate, entry.reason)
    return ledger.entries(dict.fromkeys(elements))


def _aligned_supports(
    supports: JointSupports, floor_of_joint: dict[int, int], numbering: JointNumbering
) -> list[Support]:
    """Return the supports that act along the global axes, at the joints that members use."""
    aligned = []
    for joint, springs in supports.aligned.items():
        if joint not in numbering.numbers:
            continue
        stiffnesses = list(springs)
        if joint in floor_of_joint:
            for dof in _DIAPHRAGM_DOFS:
                stiffnesses[dof] = min(stiffnesses[dof], _MAX_FLOOR_SUPPORT_STIFFNESS)
        aligned.append(Support(numbering(joint), cast(Springs, tuple(stiffnesses))))
    return aligned


def _skew_supports(
    supports: JointSupports, skeleton: Skeleton, numbering: JointNumbering, context: Context
) -> tuple[list[Support], list[Bar]]:
    """Model each skew support as a new fixed joint and a link from it. Return those supports and links."""
    fixed = []
    links = []
    for joint, springs, axes in supports.skew:
        if joint in numbering.numbers:
            ground = numbering(skeleton.add_joint(skeleton.coordinates[joint]))
            fixed.append(Support(ground, RIGID))
            links.append(skew_support_link(ground, numbering(joint), springs, axes))
            context.notes.assume("A support that lies askew to the world's axes holds its joint through a stiff link.")
    return fixed, links


def _warn_of_supported_floors(
    supports: JointSupports, floor_of_joint: dict[int, int], floor_names: list[str], context: Context
) -> None:
    """Warn of supports that hold a rigid floor in plan. In some programs, such a joint leaves its diaphragm."""
    held = [joint for joint, _, _ in supports.skew]
    for joint, springs in supports.aligned.items():
        if any(springs[dof] for dof in _DIAPHRAGM_DOFS):
            held.append(joint)
    floors = sorted({floor_of_joint[joint] for joint in held if joint in floor_of_joint})
    if floors:
        quoted = list_names([f'"{floor_names[floor]}"' for floor in floors])
        context.notes.warn(
            "support-on-floor",
            f"Supports lie on the rigid floor {quoted}. Each holds the whole floor in the directions that it "
            "restrains, and takes lateral load from the base. If that is not meant, free them in plan.",
        )


def _slabs(members: ClassifiedMembers, floors: list[Diaphragm], targets: LoadTargets, context: Context) -> list[Slab]:
    """Return the slabs, whether they are part of a rigid floor or only load, and enter them in the targets."""
    floor_of_part = {part: number for number, floor in enumerate(floors) for part in floor.slabs}
    load_only_reasons: dict[SlabPart, str] = dict(members.parts.load_only_slabs)
    slabs: list[Slab] = []
    for part, member in members.slab_members.items():
        floor = floor_of_part.get(part)
        if floor is not None:
            context.ledger.record([part.element], Fate.STRUCTURE)
        else:
            reason = load_only_reasons.get(part, "no column or wall rises to it")
            context.ledger.record([part.element], Fate.LOAD, reason)
            if not part.shape.slope:
                floor = _lowest_floor_touched(part.footprint, part.bottom, part.top, floors)
        slab = Slab(
            outline=part.footprint,
            elevation=(part.bottom + part.top) / 2 if floor is None else floors[floor].level,
            thickness=part.thickness,
            material=part.material,
            weight=part.weight,
            floor=floor,
            guids=(part.element.guid,),
        )
        targets.slabs[member] = len(slabs)
        slabs.append(slab)
    return slabs


def _dead_weights(members: ClassifiedMembers, floors: list[Diaphragm], context: Context) -> list[DeadWeight]:
    """Return the weights of the bars and walls that count as load only."""
    weights = []
    for part in members.parts.load_only:
        context.ledger.record(part.elements, Fate.LOAD, part.reason)
        if not part.weight:
            continue
        ends = shapely.MultiPoint([part.start, part.end])
        floor = _lowest_floor_touched(ends, part.bottom, part.top, floors)
        elevation = part.bottom if floor is None else floors[floor].level
        weights.append(DeadWeight(part.start, part.end, elevation, part.weight, floor, guids(part.elements)))
    return weights


def _lowest_floor_touched(shape: shapely.Geometry, bottom: float, top: float, floors: list[Diaphragm]) -> int | None:
    """Return the number of the lowest floor that a shape in plan touches between two elevations, if any."""
    for number, floor in enumerate(floors):
        if bottom - LEVEL_TOLERANCE_M < floor.level < top + LEVEL_TOLERANCE_M and floor.outline.dwithin(
            shape, FLOOR_MARGIN_M
        ):
            return number
    return None
