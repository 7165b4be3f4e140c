"""The order in which an analysis model becomes a Building."""

from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.analytical.assembly import Places, assemble
from ifc2tall.idealize.analytical.cases import with_loading
from ifc2tall.idealize.analytical.floors import find_floors
from ifc2tall.idealize.analytical.joining import chains, join_runs
from ifc2tall.idealize.analytical.levels import raise_walls, slab_decks
from ifc2tall.idealize.analytical.oddities import note_oddities
from ifc2tall.idealize.analytical.own import as_written
from ifc2tall.idealize.analytical.runs import MemberRun
from ifc2tall.idealize.analytical.sorting import LOAD_ONLY, Sorted, named, sort_members
from ifc2tall.idealize.analytical.supports import Holds, find_holds, free_feet, held_places
from ifc2tall.idealize.assemble.cores import with_cores
from ifc2tall.idealize.assemble.frames import with_frames
from ifc2tall.idealize.assemble.load_path import DOUBTFUL, UNCONNECTED
from ifc2tall.idealize.assemble.members import space_stations
from ifc2tall.idealize.assemble.warnings import raise_doubts
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.connect.slab_strips import add_strips
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.levels.decks import Deck
from ifc2tall.idealize.parts import LEVEL_TOLERANCE, Context, Parts
from ifc2tall.job import Job
from ifc2tall.model.building import Building
from ifc2tall.model.source.analytical import AnalyticalModel, CurveMember


def idealize_analytical(model: AnalyticalModel, job: Job, notes: Notes) -> Building:
    """Raises InputError if the model holds no structure that can be analysed."""
    context = Context(job, notes)
    found = sort_members(model, context)
    _require_structure(model, found)
    building, places = as_written(model, found, context) if model.is_own else _built(model, found, context)
    building = with_frames(with_cores(building))
    if not model.is_own or job.cases or job.loads:
        raise_doubts(building, notes)
    if not model.is_own:
        note_oddities(building, model, notes)
    return with_loading(building, model, places, context)


def _require_structure(model: AnalyticalModel, found: Sorted) -> None:
    wanted = [member.element for n, member in enumerate(model.members) if n not in found.gone]
    faulty = [element for element in wanted if element.fault]
    if 2 * len(faulty) > len(wanted):
        raise InputError(
            f"{model.name}: {len(faulty):,} of the analysis model's {pluralize(len(wanted), 'member')} cannot be used: "
            f"{named(faulty)}. Of the first, {(faulty[0].fault or '').removeprefix('it cannot be read: ')}. "
            "Export the model again with its geometry and sections."
        )
    if not found.runs and not found.parts.walls:
        raise _no_structure(model, "it has no column, beam or wall")


def _no_structure(model: AnalyticalModel, lack: str) -> InputError:
    curves = sum(isinstance(member, CurveMember) for member in model.members)
    return InputError(
        f"{model.name}: no building structure was found in the analysis model: {lack}. It holds "
        f"{pluralize(curves, 'curve member')} and {pluralize(len(model.members) - curves, 'surface member')}. Slabs and "
        "shells alone cannot be analysed. Check model.exclude, model.load_only and model.view in the job."
    )


def _built(model: AnalyticalModel, found: Sorted, context: Context) -> tuple[Building, Places]:
    base = min([*(run.stick.bottom for run in found.runs), *(wall.bottom for wall in found.parts.walls)])
    if context.job.model.base_level is not None:
        base = max(base, context.job.model.base_level)
    decks = slab_decks(found, base, context)
    held = held_places(model, found, context.snap)
    skeleton = raise_walls(model, found, decks, base, context)
    if not found.runs and not skeleton.panels:
        raise _no_structure(model, "none of its walls stands from one level to another")
    joints = join_runs(found.runs, [place for _, place in held], decks, skeleton, context)
    holds = find_holds(model, dict(zip((one for one, _ in held), joints, strict=True)), found, skeleton, context)
    _add_strips(found, decks, holds, skeleton, context)
    _keep_supported(found, holds, skeleton, context)
    if not found.runs and not skeleton.panels:
        raise _no_structure(model, "none of its members reaches a support")
    floors = find_floors(decks, [run.stick for run in found.runs], skeleton, context)
    if floors:
        context.notes.assume("Floors are rigid in their plane. Slabs lend no flange to the beams of an analysis model.")
    return assemble(model, found, floors, holds, skeleton, context)


def _add_strips(found: Sorted, decks: list[Deck], holds: Holds, skeleton: Skeleton, context: Context) -> None:
    sticks, strips = [run.stick for run in found.runs], Parts()
    borne = holds.joints.union(*(stick.stations for stick in sticks if stick.is_level))
    unheld = {joint: elements for joint, elements in free_feet(sticks, skeleton).items() if joint not in borne}
    add_strips(strips, decks, unheld, skeleton, context)
    found.runs += map(MemberRun.of, strips.sticks)
    on_strips = {joint for strip in strips.sticks for joint in strip.stations}
    lowest = min(skeleton.places[joint][2] for joint in holds.joints)
    low = (joint for joint in unheld if joint not in on_strips and skeleton.places[joint][2] < lowest + LEVEL_TOLERANCE)
    if hanging := [element for joint in low for element in unheld[joint]]:
        message = f"The file has no support under {named(hanging)}, so nothing holds the lower end. If it should"
        context.notes.warn("no-support", f"{message}, set model.base_level.", guids(hanging), doubt=True)


def _keep_supported(found: Sorted, holds: Holds, skeleton: Skeleton, context: Context) -> None:
    """What has no way to a support is named, and its weight is still carried."""
    parts, sticks = found.parts, [run.stick for run in found.runs]
    total = sum(stick.weight for stick in sticks) + sum(panel.pier.weight for panel in skeleton.panels)
    for stick in sticks:
        space_stations(stick)
    chain = chains(sticks, skeleton)
    standing = {chain[joint] for joint in holds.joints}
    parts.demote([stick for stick in sticks if len(stick.stations) < 2], "both its ends are at one joint")
    lost = [stick for stick in sticks if len(stick.stations) > 1 and chain[stick.joints[0]] not in standing]
    parts.demote(lost, UNCONNECTED)
    found.runs = [run for run in found.runs if len(run.stick.stations) > 1 and chain[run.stick.joints[0]] in standing]
    parts.burdens += [p.pier.as_burden(UNCONNECTED) for p in skeleton.panels if chain[p.top.corners[0]] not in standing]
    skeleton.panels = [panel for panel in skeleton.panels if chain[panel.top.corners[0]] in standing]
    for reason in dict.fromkeys(one.reason for one in parts.burdens if one.weight and one.reason != LOAD_ONLY):
        burdens = [one for one in parts.burdens if one.reason == reason and one.weight]
        elements = [element for one in burdens for element in one.elements]
        share = sum(one.weight for one in burdens) / (total or 1.0)
        message = f"Counted as weight only, {share:.1%} of the members' weight: {named(elements)} ({reason})."
        code, remedy = (
            ("unconnected", " Close the gaps, or raise model.snap.") if reason == UNCONNECTED else ("weight-only", "")
        )
        context.notes.warn(code, message + remedy, guids(elements), doubt=share > DOUBTFUL)
