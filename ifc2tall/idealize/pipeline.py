"""The order in which the rules of idealization apply."""

from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Fate, Notes
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.assemble.assembly import floors_by_joint, named_floors, record_sills, used_joints, wall_panels
from ifc2tall.idealize.assemble.cores import with_cores
from ifc2tall.idealize.assemble.dead_loads import DeadLoadAssigner
from ifc2tall.idealize.assemble.diaphragms import Diaphragm, find_diaphragms
from ifc2tall.idealize.assemble.flanges import flanged_sections
from ifc2tall.idealize.assemble.frames import with_frames
from ifc2tall.idealize.assemble.load_path import UNCONNECTED, keep_connected
from ifc2tall.idealize.assemble.members import Numbering, bars_of
from ifc2tall.idealize.assemble.warnings import raise_doubts, warn_of_movement_joints, warn_of_ramps
from ifc2tall.idealize.classify.below_ground import drop_buried
from ifc2tall.idealize.classify.elements import sort_elements
from ifc2tall.idealize.classify.load_bearing import keep_bearing
from ifc2tall.idealize.connect.beams import connect_beams
from ifc2tall.idealize.connect.columns import connect_columns
from ifc2tall.idealize.connect.loose_ends import connect_loose_ends
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.connect.slab_strips import add_strips
from ifc2tall.idealize.connect.stations import Stations
from ifc2tall.idealize.connect.supports import SupportCandidates, find_supports
from ifc2tall.idealize.connect.wall_stacking import stack_walls
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.levels.decks import Deck, bare_decks, find_decks, pick_floors, without_landings
from ifc2tall.idealize.levels.ground import Ground, find_ground
from ifc2tall.idealize.parts import Context, LinearPart, Parts
from ifc2tall.idealize.repair.built_up import lay_planks, weld_plates
from ifc2tall.idealize.repair.close_gaps import join_through_columns, raise_columns
from ifc2tall.idealize.repair.duplicates import drop_duplicates
from ifc2tall.idealize.repair.merge_pieces import merge_pieces
from ifc2tall.idealize.walls.junctions import join_piers
from ifc2tall.idealize.walls.piers import cut_walls
from ifc2tall.job import Job
from ifc2tall.model.building import Bar, Building, Role, Section, Support
from ifc2tall.model.source.physical import PhysicalModel


def idealize(model: PhysicalModel, job: Job, notes: Notes) -> Building:
    """Raises InputError if the model holds no building structure."""
    context = Context(job, notes)
    parts = _bearing_parts(model, context)
    pick_floors(decks := find_decks(parts, context))
    decks = sorted([*decks, *bare_decks(decks, parts)], key=lambda deck: deck.level)
    ground, decks = find_ground(decks, parts, context)
    decks = without_landings(decks, parts)
    _require(any(deck.is_floor for deck in decks), model, "no slab or beams make a floor above the base")
    skeleton, feet = _connect(parts, decks, ground, context)
    floors = find_diaphragms(decks, skeleton, feet.supports)
    on_floors = [joint for floor in floors for joint in floor.joints]
    stations = keep_connected(parts, skeleton, feet.supports, on_floors, context)
    floors = _standing_floors(floors, parts, stations, skeleton, context)
    _require(bool(floors), model, "no column or wall leads from a floor down to the base")
    number, sections = Numbering(), _flanged(decks, skeleton, context)
    bars = bars_of(parts.sticks, stations, sections, ground.base, feet.supports, skeleton, number)
    building = with_frames(with_cores(_assemble(model, parts, bars, floors, ground, skeleton, feet, number, context)))
    _state_rules(building, context)
    raise_doubts(building, notes)
    warn_of_ramps(building, parts, notes)
    warn_of_movement_joints(decks, notes)
    return building


def _require(holds: bool, model: PhysicalModel, lack: str) -> None:
    if not holds:
        contents = f" It holds {model.contents}." if model.contents else ""
        raise InputError(
            f"{model.name}: no building structure was found: {lack}.{contents} Export the structural model with its "
            "columns, beams, walls and slabs, or check model.exclude and model.include in the job."
        )


def _bearing_parts(model: PhysicalModel, context: Context) -> Parts:
    parts, included = sort_elements(model.elements, context)
    weld_plates(parts, context)
    lay_planks(parts, context)
    drop_duplicates(parts, context)
    merge_pieces(parts, context)
    keep_bearing(parts, included, context)
    drop_buried(parts, included, context)
    raise_columns(parts, context)
    join_through_columns(parts, context.snap)
    _require(bool(parts.columns or parts.walls), model, "it has no column and no bearing wall")
    return parts


def _connect(parts: Parts, decks: list[Deck], ground: Ground, context: Context) -> tuple[Skeleton, SupportCandidates]:
    skeleton, snap = Skeleton(), context.snap
    stack_walls([join_piers(piers, parts, snap) for piers in cut_walls(parts, decks, ground, context)], skeleton)
    connect_columns(parts.columns, decks, skeleton, snap)
    connect_beams(decks, skeleton, snap)
    connect_loose_ends(parts.sticks, decks, ground, skeleton, context)
    feet = find_supports(parts.sticks, ground, skeleton, context)
    add_strips(parts, decks, feet.unheld, skeleton, context)
    return skeleton, feet


def _standing_floors(
    floors: list[Diaphragm], parts: Parts, stations: Stations, skeleton: Skeleton, context: Context
) -> list[Diaphragm]:
    """The floors that members still reach once those with no way to the ground are gone."""
    used = set(stations.joints.tolist())
    used.update(joint for panel in skeleton.panels for joint in panel.top.joints)
    floating = [plate for floor in floors if used.isdisjoint(floor.joints) for plate in floor.plates]
    if floating:
        parts.coverings += [(plate, UNCONNECTED) for plate in floating]
        share = sum(plate.weight for plate in floating) / (sum(plate.weight for plate in parts.plates) or 1.0)
        message = (
            "On no column or bearing wall, and so counted as weight on the nearest floor: "
            f"{pluralize(len(floating), 'slab')}, {share:.0%} of the slabs' weight. List what carries them under "
            "model.include, or raise model.snap."
        )
        context.notes.warn("floating-slab", message, guids(plate.element for plate in floating), doubt=share > 0.05)
    return [floor for floor in floors if not used.isdisjoint(floor.joints)]


def _assemble(
    model: PhysicalModel,
    parts: Parts,
    bars: list[Bar],
    floors: list[Diaphragm],
    ground: Ground,
    skeleton: Skeleton,
    feet: SupportCandidates,
    number: Numbering,
    context: Context,
) -> Building:
    ledger = context.ledger
    ledger.record([piece.element for stick in parts.sticks for piece in stick.pieces], Fate.STRUCTURE)
    panels = wall_panels(skeleton, number, ledger)
    carriers = DeadLoadAssigner(floors, ground, ledger)
    slabs = carriers.floor_slabs() + [slab for covering in parts.coverings for slab in carriers.covering(*covering)]
    weights = [weight for burden in parts.burdens for weight in carriers.dead_weights(burden)]
    record_sills(parts.walls, ledger)
    return Building(
        model.name,
        model.origin,
        named_floors(floors, model.storeys),
        used_joints(skeleton, number, floors_by_joint(floors)),
        tuple(bars),
        panels,
        tuple(Support(number(joint), held) for joint, held in feet.supports.items() if joint in number.numbers),
        tuple(slabs),
        tuple(weights),
        elements=ledger.entries(model.elements),
    )


def _flanged(decks: list[Deck], skeleton: Skeleton, context: Context) -> dict[LinearPart, Section]:
    bearings = {*skeleton.seats, *(joint for panel in skeleton.panels for joint in panel.top.joints)}
    flanged = [flanged_sections(deck, bearings) for deck in decks if context.job.model.slab_strips]
    sections = {beam: section for found in flanged for beam, section in found.items()}
    if sections:
        context.notes.assume(
            "Concrete beams take a flange from the slab, 6% of their span wide on each side (model.slab_strips)."
        )
    return sections


def _state_rules(building: Building, context: Context) -> None:
    notes, options = context.notes, context.job.model
    notes.assume(
        f"Members are joined where their solids come within {options.snap:g} m (model.snap). Beams lie at the level "
        "of their floor, and floors are rigid in their plane."
    )
    notes.assume("Each element weighs as its own solid does, so matter that two solids share is weighed twice.")
    if options.rigid_joints and any(any(bar.rigid_ends) for bar in building.bars):
        notes.assume("Joints are rigid up to 0.3 of a member's depth from their faces (model.rigid_joints).")
    if any(bar.material.kind == "steel" and bar.role in (Role.BEAM, Role.BRACE) for bar in building.bars):
        notes.assume(
            f"The ends of steel beams and braces are {options.steel_joints} (model.steel_joints, model.pinned)."
        )
