"""The steps by which an analysis model becomes a Building.

The members are classified, the walls are cut into panels at the floors, and the bars are joined to them and to each
other. Then come the supports, the rigid floors and the loads. A model that ifc2tall wrote is idealized already, and
is read back as it stands.
"""

from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.analytical.assembly import LoadTargets, assemble_building
from ifc2tall.idealize.analytical.classify import ClassifiedMembers, classify_members, element_names, fault_reason
from ifc2tall.idealize.analytical.copies import with_loads_on_originals
from ifc2tall.idealize.analytical.floors import find_rigid_floors
from ifc2tall.idealize.analytical.joining import join_runs
from ifc2tall.idealize.analytical.levels import build_wall_panels, find_slab_decks
from ifc2tall.idealize.analytical.load_cases import add_model_loads
from ifc2tall.idealize.analytical.load_path import add_slab_strips, demote_unsupported
from ifc2tall.idealize.analytical.plausibility import check_plausibility
from ifc2tall.idealize.analytical.reimport import reimport_building
from ifc2tall.idealize.analytical.supports import find_supports, support_points
from ifc2tall.idealize.assemble.cores import with_cores
from ifc2tall.idealize.assemble.frames import with_frames
from ifc2tall.idealize.assemble.warnings import warn_of_doubts
from ifc2tall.idealize.parts import Context
from ifc2tall.job import Job
from ifc2tall.model.building import Building
from ifc2tall.model.source.analytical import AnalyticalModel, CurveMember


def idealize_analytical(model: AnalyticalModel, job: Job, notes: Notes) -> Building:
    """Turn an analysis model into a Building, with the file's loads unless the job has its own.

    Args:
        model: The analysis model, in SI units about a local origin.
        job: Its `model` table selects members, and sets the base level and the snap distance.
        notes: Receives the assumptions and warnings.

    Raises:
        InputError: The model holds no structure that can be analysed.
    """
    context = Context(job, notes)
    members = classify_members(model, context)
    _require_structure(model, members)
    if model.is_own:
        building, targets = reimport_building(model, members, context)
    else:
        building, targets = _build_structure(model, members, context)
    building = with_frames(with_cores(building))
    if not model.is_own or job.cases or job.loads:
        warn_of_doubts(building, notes)
    if not model.is_own:
        check_plausibility(building, model, notes)
    return add_model_loads(building, with_loads_on_originals(model, members.originals), targets, context)


def _require_structure(model: AnalyticalModel, members: ClassifiedMembers) -> None:
    """Raise InputError if most members are unreadable, or if none is a column, a beam or a wall."""
    wanted = [member.element for number, member in enumerate(model.members) if number not in members.excluded]
    faulty = [element for element in wanted if element.fault]
    if 2 * len(faulty) > len(wanted):
        raise InputError(
            f"{model.name}: {len(faulty):,} of the analysis model's {pluralize(len(wanted), 'member')} cannot be used: "
            f"{element_names(faulty)}. Of the first, {fault_reason(faulty[0])}. "
            "Export the model again with its geometry and sections."
        )
    if not members.runs and not members.parts.walls:
        raise _no_structure_error(model, "it has no column, beam or wall")


def _no_structure_error(model: AnalyticalModel, reason: str) -> InputError:
    """Return the error for a model without a building structure."""
    curve_count = sum(isinstance(member, CurveMember) for member in model.members)
    curves = pluralize(curve_count, "curve member")
    surfaces = pluralize(len(model.members) - curve_count, "surface member")
    return InputError(
        f"{model.name}: no building structure was found in the analysis model: {reason}. It holds "
        f"{curves} and {surfaces}. Slabs and "
        "shells alone cannot be analysed. Check model.exclude, model.load_only and model.view in the job."
    )


def _build_structure(
    model: AnalyticalModel, members: ClassifiedMembers, context: Context
) -> tuple[Building, LoadTargets]:
    """Join and support the members of a model that another program wrote, and find its rigid floors."""
    bottoms = [part.bottom for part in members.linear_parts]
    bottoms += [wall.bottom for wall in members.parts.walls]
    base = min(bottoms)
    if context.job.model.base_level is not None:
        base = max(base, context.job.model.base_level)
    decks = find_slab_decks(members, base, context)
    held_points = support_points(model, members, context.snap)
    skeleton = build_wall_panels(model, members, decks, base, context)
    if not members.runs and not skeleton.panels:
        raise _no_structure_error(model, "none of its walls stands from one level to another")

    held_joints = join_runs(members, [point for _, point in held_points], decks, skeleton, context)
    joint_of_support = {connection: joint for (connection, _), joint in zip(held_points, held_joints, strict=True)}
    supports = find_supports(model, joint_of_support, members, skeleton, context)
    add_slab_strips(members, decks, supports, skeleton, context)
    demote_unsupported(members, supports, skeleton, context)
    if not members.runs and not skeleton.panels:
        raise _no_structure_error(model, "none of its members reaches a support")

    floors = find_rigid_floors(decks, members.linear_parts, skeleton, context)
    if floors:
        context.notes.assume("Floors are rigid in their plane. Slabs lend no flange to the beams of an analysis model.")
    return assemble_building(model, members, floors, supports, skeleton, context)
