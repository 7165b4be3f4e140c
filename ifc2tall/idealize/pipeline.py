"""Apply the rules of idealization in order, from a physical model to a Building."""

from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Fate, Notes
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.assemble.assembly import floors_by_joint, named_floors, record_sills, used_joints, wall_panels
from ifc2tall.idealize.assemble.cores import with_cores
from ifc2tall.idealize.assemble.dead_loads import DeadLoadAssigner
from ifc2tall.idealize.assemble.diaphragms import Diaphragm, find_diaphragms
from ifc2tall.idealize.assemble.envelope import with_envelope
from ifc2tall.idealize.assemble.flanges import flanged_sections
from ifc2tall.idealize.assemble.frames import with_frames
from ifc2tall.idealize.assemble.load_path import UNCONNECTED_REASON, keep_connected
from ifc2tall.idealize.assemble.members import JointNumbering, make_bars
from ifc2tall.idealize.assemble.warnings import warn_of_doubts, warn_of_movement_joints, warn_of_ramps
from ifc2tall.idealize.classify.load_bearing import keep_bearing
from ifc2tall.idealize.connect.beams import connect_beams
from ifc2tall.idealize.connect.columns import connect_columns
from ifc2tall.idealize.connect.loose_ends import connect_loose_ends
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.connect.slab_strips import add_strips
from ifc2tall.idealize.connect.stations import Stations
from ifc2tall.idealize.connect.supports import Feet, find_supports
from ifc2tall.idealize.connect.trusses import with_bottom_chords
from ifc2tall.idealize.connect.wall_stacking import stack_walls
from ifc2tall.idealize.find_parts import find_parts
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.levels.decks import Deck, align_levels, drop_landings, find_bare_decks, find_decks, pick_floors
from ifc2tall.idealize.levels.find_ground import Substructure, find_ground
from ifc2tall.idealize.levels.foundations import with_foundations
from ifc2tall.idealize.levels.ground import Ground
from ifc2tall.idealize.materials.guesses import guess_materials
from ifc2tall.idealize.parts import Context, LinearPart, Parts, SlabPart
from ifc2tall.idealize.repair.close_gaps import extend_short_columns, extend_walls_into_columns
from ifc2tall.idealize.walls.junctions import join_piers
from ifc2tall.idealize.walls.piers import cut_walls
from ifc2tall.job import Job
from ifc2tall.model.building import Bar, Building, Role, Section, Support
from ifc2tall.model.source.physical import PhysicalModel

DOUBTFUL_FLOATING_SHARE = 0.05  # of the slabs' weight: with more unsupported, the result may not be the building's


def idealize(model: PhysicalModel, job: Job, notes: Notes) -> Building:
    """Turn the solids of a physical model into a Building.

    Args:
        model: The elements read from the file.
        job: Its `model` and `materials` tables steer the rules.
        notes: Receives the assumptions and warnings.

    Raises:
        InputError: If the model holds no building structure.
    """
    context = Context(job, notes)
    parts, substructure = _find_structure(model, context)
    ground = substructure.ground
    decks = _find_levels(parts, substructure, context)
    has_floor = any(deck.is_floor for deck in decks)
    _require(has_floor, model, "no slab or beams make a floor above the base")

    skeleton, feet = _connect(parts, decks, ground, context)
    floors = find_diaphragms(decks, skeleton, feet.supports)
    floor_joints = [joint for floor in floors for joint in floor.joints]
    stations = keep_connected(parts, skeleton, feet.supports, floor_joints, context)
    floors = _drop_floating_floors(floors, parts, stations, skeleton, context)
    _require(bool(floors), model, "no column or wall leads from a floor down to the base")

    numbering = JointNumbering()
    sections = _find_flanged_sections(decks, skeleton, context)
    bars = make_bars(parts.frame_members, stations, sections, ground.base, feet.supports, skeleton, numbering)
    building = _assemble(model, parts, bars, floors, ground, skeleton, feet, numbering, context)
    building = with_foundations(building, substructure.foundations, context.snap)
    building = with_cores(building)
    building = with_frames(building)
    building = with_envelope(building, parts, model)

    _note_assumptions(building, context)
    warn_of_doubts(building, notes)
    warn_of_ramps(building, parts, notes)
    warn_of_movement_joints(decks, notes)
    return building


def _require(condition: bool, model: PhysicalModel, problem: str) -> None:
    """Raise an InputError that names the problem, unless the condition holds."""
    if not condition:
        raise _no_structure(model, problem)


def _no_structure(model: PhysicalModel, problem: str) -> InputError:
    """Return the error for a model that holds no building structure."""
    contents = f" It holds {model.contents}." if model.contents else ""
    return InputError(
        f"{model.name}: no building structure was found: {problem}.{contents} Export the structural model with its "
        "columns, beams, walls and slabs, or check model.exclude and model.include in the job."
    )


def _find_structure(model: PhysicalModel, context: Context) -> tuple[Parts, Substructure]:
    """Classify and repair the elements, and return the parts of the building and what it stands on."""
    parts, graph, included = find_parts(model, context)
    keep_bearing(parts, graph, included, context)
    substructure = find_ground(parts, graph, included, context)
    if substructure is None:
        raise _no_structure(model, "it has no column and no bearing wall")
    extend_short_columns(parts, context)
    extend_walls_into_columns(parts, context.snap)
    guess_materials(parts, context)
    return parts, substructure


def _find_levels(parts: Parts, substructure: Substructure, context: Context) -> list[Deck]:
    """Return the decks that are floors or have beams, from the lowest up."""
    decks = find_decks(parts, context)
    pick_floors(decks, substructure.tie_beams)
    decks += find_bare_decks(decks, parts)
    align_levels(decks)
    return drop_landings(decks, parts)


def _connect(parts: Parts, decks: list[Deck], ground: Ground, context: Context) -> tuple[Skeleton, Feet]:
    """Make the joints: of walls first, then of columns, beams and the remaining ends. Add supports and slab strips."""
    snap = context.snap
    skeleton = Skeleton()
    storeys = cut_walls(parts, decks, ground, context)
    wall_plans = [join_piers(piers, parts, snap) for piers in storeys]
    stack_walls(wall_plans, skeleton)
    decks = with_bottom_chords(decks, parts.frame_members)
    connect_columns(parts.columns, decks, skeleton, snap)
    connect_beams(decks, skeleton, snap)
    connect_loose_ends(parts.frame_members, decks, ground, skeleton, context)
    feet = find_supports(parts.frame_members, ground, skeleton, context)
    add_strips(parts, decks, feet.unheld, skeleton, context)
    return skeleton, feet


def _drop_floating_floors(
    floors: list[Diaphragm], parts: Parts, stations: Stations, skeleton: Skeleton, context: Context
) -> list[Diaphragm]:
    """Return the floors that a supported member or wall reaches. The slabs of the others become load."""
    member_joints = set(stations.joints.tolist())
    for panel in skeleton.panels:
        member_joints.update(panel.top.joints)
    standing = []
    floating: list[SlabPart] = []
    for floor in floors:
        if member_joints.isdisjoint(floor.joints):
            floating += floor.slabs
        else:
            standing.append(floor)
    if floating:
        parts.load_only_slabs += [(slab, UNCONNECTED_REASON) for slab in floating]
        total_weight = sum(slab.weight for slab in parts.slabs) or 1.0
        share = sum(slab.weight for slab in floating) / total_weight
        message = (
            "On no column or bearing wall, and so counted as weight on the nearest floor: "
            f"{pluralize(len(floating), 'slab')}, {share:.0%} of the slabs' weight. List what carries them under "
            "model.include, or raise model.snap."
        )
        slab_guids = guids(slab.element for slab in floating)
        context.notes.warn("floating-slab", message, slab_guids, doubt=share > DOUBTFUL_FLOATING_SHARE)
    return standing


def _assemble(
    model: PhysicalModel,
    parts: Parts,
    bars: list[Bar],
    floors: list[Diaphragm],
    ground: Ground,
    skeleton: Skeleton,
    feet: Feet,
    numbering: JointNumbering,
    context: Context,
) -> Building:
    """Assemble the Building from its bars, adding wall panels, supports, dead loads and the elements' fates."""
    ledger = context.ledger
    member_elements = [piece.element for member in parts.frame_members for piece in member.pieces]
    ledger.record(member_elements, Fate.STRUCTURE)
    panels = wall_panels(skeleton, numbering, ledger)

    assigner = DeadLoadAssigner(floors, ground, ledger)
    slabs = assigner.assign_floor_slabs()
    for slab, reason in parts.load_only_slabs:
        slabs += assigner.assign_covering(slab, reason)
    dead_weights = []
    for load in parts.load_only:
        dead_weights += assigner.assign_weight(load)
    record_sills(parts.walls, ledger)

    supports = []
    for joint, springs in feet.supports.items():
        if joint in numbering.numbers:
            supports.append(Support(numbering(joint), springs))
    return Building(
        name=model.name,
        origin=model.origin,
        floors=named_floors(floors, model.storeys),
        joints=used_joints(skeleton, numbering, floors_by_joint(floors)),
        bars=tuple(bars),
        panels=panels,
        supports=tuple(supports),
        slabs=tuple(slabs),
        dead_weights=tuple(dead_weights),
        elements=ledger.entries(model.elements),
    )


def _find_flanged_sections(decks: list[Deck], skeleton: Skeleton, context: Context) -> dict[LinearPart, Section]:
    """Return the T or L section of each concrete beam that takes a flange from its slab, if the job allows that."""
    if not context.job.model.slab_strips:
        return {}
    bearing_joints = set(skeleton.columns_at)
    for panel in skeleton.panels:
        bearing_joints.update(panel.top.joints)
    sections: dict[LinearPart, Section] = {}
    for deck in decks:
        sections.update(flanged_sections(deck, bearing_joints))
    if sections:
        context.notes.assume(
            "Concrete beams take a flange from the slab, 6% of their span wide on each side (model.slab_strips)."
        )
    return sections


def _note_assumptions(building: Building, context: Context) -> None:
    """Tell the user the general assumptions of the idealization that apply to this building."""
    notes = context.notes
    options = context.job.model
    notes.assume(
        f"Members are joined where their solids come within {options.snap:g} m (model.snap). Beams lie at the level "
        "of their floor, and floors are rigid in their plane."
    )
    notes.assume("Each element weighs as its own solid does, so matter that two solids share is weighed twice.")
    if options.rigid_joints and any(any(bar.rigid_ends) for bar in building.bars):
        notes.assume("Joints are rigid up to 0.3 of a member's depth from their faces (model.rigid_joints).")
    steel_roles = {bar.role for bar in building.bars if bar.material.kind == "steel"}
    if Role.BEAM in steel_roles or Role.BRACE in steel_roles:
        notes.assume(
            f"The ends of steel beams and braces are {options.steel_joints} (model.steel_joints, model.pinned)."
        )
