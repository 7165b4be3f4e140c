"""Decide where a model stands if its file gives no support at all."""

from collections import defaultdict

from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.analytical.classify import ClassifiedMembers
from ifc2tall.idealize.analytical.connectivity import free_bases, joints_upwards, member_joints, wall_top_joints
from ifc2tall.idealize.analytical.extents import UprightExtent, point_extents
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.geometry.contact import touching
from ifc2tall.idealize.geometry.pairs import connected_groups
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.parts import Context, LinearPart, SlabPart
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M

_MAX_OVERHANG_M = 4.07  # a base this near to a floor or a beam at or under its level belongs to the storeys above that


def guess_supported_joints(members: ClassifiedMembers, skeleton: Skeleton, context: Context) -> list[int]:
    """Return the joints to fix, and warn of them.

    They are the lowest bases of columns and walls, those on a slab that nothing carries, such as a pad, and those with
    no floor or beam under them. Only the last are doubtful, since they may be meant to hang.
    """
    joints = sorted(member_joints(members.linear_parts, skeleton))
    bases = free_bases(members.linear_parts, skeleton)
    candidates = list(bases) or joints
    lowest = min(skeleton.coordinates[joint][2] for joint in candidates)
    fixed = [joint for joint in candidates if skeleton.coordinates[joint][2] <= lowest + LEVEL_TOLERANCE_M]
    message = f"The analysis model has no supports, so it is fixed where it is lowest, at {lowest:.2f} m"

    higher = sorted(bases.keys() - fixed)
    floors, pads = _floors_and_pads(members, skeleton, context.snap)
    extents = point_extents([skeleton.coordinates[joint] for joint in higher])
    on_pads = {higher[base] for base, _ in touching(extents, pads, context.snap, LEVEL_TOLERANCE_M).tolist()}
    if on_pads:
        message += f", and at {pluralize(len(on_pads), 'base')} on slabs that nothing carries"
    context.notes.warn("guessed-supports", f"{message} (model.supports, model.base_level).")

    highest_base = max(skeleton.coordinates[joint][2] for joint in candidates)
    beams = [part for part in members.linear_parts if part.is_level and part.bottom > lowest + LEVEL_TOLERANCE_M]
    carriers: list[SlabPart | LinearPart] = [*floors, *beams]
    over_floors = [UprightExtent(part.footprint, part.bottom, max(part.top, highest_base)) for part in carriers]
    upstairs = {higher[base] for base, _ in touching(extents, over_floors, _MAX_OVERHANG_M, context.snap).tolist()}
    in_the_open = [joint for joint in higher if joint not in on_pads and joint not in upstairs]
    if in_the_open:
        highest = max(skeleton.coordinates[joint][2] for joint in in_the_open)
        message = (
            f"Also fixed, for having nothing below: {pluralize(len(in_the_open), 'base')} of columns and walls, up to "
            f"{highest:.2f} m. If the ground does not hold them there, give the analysis model its supports."
        )
        elements = [element for joint in in_the_open for element in bases[joint]]
        context.notes.warn("guessed-supports", message, guids(elements), doubt=True)
    return [*fixed, *sorted(on_pads), *in_the_open]


def _floors_and_pads(
    members: ClassifiedMembers, skeleton: Skeleton, snap: float
) -> tuple[list[SlabPart], list[SlabPart]]:
    """Return the level slabs to which a column or wall rises, with all that adjoin those, and then the others."""
    slabs = [slab for slab in members.slab_members if not slab.shape.slope]
    heads = wall_top_joints(skeleton)
    for part in members.linear_parts:
        if not part.is_level:
            heads.update(joints_upwards(part)[1:])
    head_extents = point_extents([skeleton.coordinates[joint] for joint in heads])
    carried = {slabs[slab] for _, slab in touching(head_extents, slabs, snap).tolist()}
    by_kind: dict[bool, list[SlabPart]] = defaultdict(list)
    for group in connected_groups(slabs, touching(slabs, slabs, snap)):
        by_kind[carried.isdisjoint(group)] += group
    return by_kind[False], by_kind[True]
