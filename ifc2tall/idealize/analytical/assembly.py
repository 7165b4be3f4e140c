"""Puts the joined parts together as a Building, and remembers what each member has become."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import cast

import shapely

from ifc2tall.common.notes import ElementFate, Fate
from ifc2tall.common.wording import list_names
from ifc2tall.idealize.analytical.bars import BarMaker, support_link
from ifc2tall.idealize.analytical.sorting import Sorted
from ifc2tall.idealize.analytical.supports import Holds
from ifc2tall.idealize.assemble.assembly import floors_by_joint, named_floors, record_sills, used_joints, wall_panels
from ifc2tall.idealize.assemble.diaphragms import MARGIN, Diaphragm
from ifc2tall.idealize.assemble.members import Numbering
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.ledger import Ledger, guids
from ifc2tall.idealize.parts import LEVEL_TOLERANCE, Context, SlabPart
from ifc2tall.model.building import RIGID, Bar, Building, DeadWeight, Slab, Springs, Support
from ifc2tall.model.source.analytical import AnalyticalModel

STIFF = 1e14  # N/m: a support that holds a floor in plan. A rigid one would take its joint out of the floor instead


@dataclass(eq=False)
class Places:
    """What takes the loads, by the index of a member or connection in the analysis model."""

    bars: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))
    slabs: dict[int, int] = field(default_factory=dict)
    joints: dict[int, int] = field(default_factory=dict)  # of those nodes whose place alone would not tell
    floors: dict[int, int] = field(default_factory=dict)  # of nodes that only stand for a floor
    gone: set[int] = field(default_factory=set)


def assemble(
    model: AnalyticalModel, found: Sorted, floors: list[Diaphragm], holds: Holds, skeleton: Skeleton, context: Context
) -> tuple[Building, Places]:
    number, places, ledger = Numbering(), Places(gone=found.gone), context.ledger
    floor_of = floors_by_joint(floors)
    maker = BarMaker(found, holds.joints, floor_of, skeleton, context)
    bars: list[Bar] = []
    for run in found.runs:
        made = maker.bars(run, number)
        if run.member is not None:
            places.bars[run.member] += range(len(bars), len(bars) + len(made))
        bars += made
        ledger.record(run.stick.elements, Fate.STRUCTURE)
    panels = wall_panels(skeleton, number, ledger)
    supports = _supports(holds, floor_of, bars, skeleton, number, context)
    slabs = _slabs(found, floors, places, context)
    weights = _dead_weights(found, floors, context)
    record_sills(found.parts.walls, ledger)
    named = named_floors(floors, model.storeys)
    if not model.is_plane:
        _warn_of_held_floors(holds, floor_of, [floor.name for floor in named], context)
    building = Building(
        model.name,
        model.origin,
        named,
        used_joints(skeleton, number, floor_of),
        tuple(bars),
        panels,
        tuple(supports),
        tuple(slabs),
        tuple(weights),
        elements=_fates(model, ledger),
    )
    return building, places


def _fates(model: AnalyticalModel, ledger: Ledger) -> tuple[ElementFate, ...]:
    """A subdivided member fares as the best of its parts."""
    for member in (member for member in model.members if member.wholes):
        (own,) = ledger.entries([member.element])
        ledger.record(member.wholes, own.fate, own.reason)
    return ledger.entries(dict.fromkeys(one for member in model.members for one in (*member.wholes, member.element)))


def _supports(
    holds: Holds, floor_of: dict[int, int], bars: list[Bar], skeleton: Skeleton, number: Numbering, context: Context
) -> list[Support]:
    """Adds the links of those that lie askew to the bars."""
    supports = []
    for joint, springs in holds.plain.items():
        if joint in floor_of:
            in_plan = (min(value, STIFF) if n in (0, 1, 5) else value for n, value in enumerate(springs))
            springs = cast(Springs, tuple(in_plan))
        supports += [Support(number(joint), springs)] if joint in number.numbers else []
    for joint, springs, axes in holds.askew:
        if joint in number.numbers:
            supports.append(Support(number(skeleton.add_joint(skeleton.places[joint])), RIGID))
            bars.append(support_link(supports[-1].joint, number(joint), springs, axes))
            context.notes.assume("A support that lies askew to the world's axes holds its joint through a stiff link.")
    return supports


def _warn_of_held_floors(holds: Holds, floor_of: dict[int, int], names: list[str], context: Context) -> None:
    """Programs differ here: in some, a restrained joint leaves its diaphragm."""
    held = [joint for joint, springs in holds.plain.items() if any(springs[n] for n in (0, 1, 5))]
    held += [joint for joint, _, _ in holds.askew]
    if floors := sorted({floor_of[joint] for joint in held if joint in floor_of}):
        quoted = list_names([f'"{names[floor]}"' for floor in floors])
        context.notes.warn(
            "support-on-floor",
            f"Supports lie on the rigid floor {quoted}. Each holds the whole floor in the directions that it "
            "restrains, and takes lateral load from the base. If that is not meant, free them in plan.",
        )


def _slabs(found: Sorted, floors: list[Diaphragm], places: Places, context: Context) -> list[Slab]:
    on_floors = {plate: n for n, floor in enumerate(floors) for plate in floor.plates}
    reasons: dict[SlabPart, str] = dict(found.parts.coverings)
    slabs: list[Slab] = []
    for plate, member in found.plates.items():
        floor = on_floors.get(plate)
        if floor is None:
            context.ledger.record([plate.element], Fate.LOAD, reasons.get(plate, "no column or wall rises to it"))
            floor = _floor_at(plate.footprint, plate.bottom, plate.top, floors) if not plate.shape.slope else None
        else:
            context.ledger.record([plate.element], Fate.STRUCTURE)
        level = (plate.bottom + plate.top) / 2 if floor is None else floors[floor].level
        places.slabs[member] = len(slabs)
        slabs.append(
            Slab(plate.footprint, level, plate.thickness, plate.material, plate.weight, floor, (plate.element.guid,))
        )
    return slabs


def _dead_weights(found: Sorted, floors: list[Diaphragm], context: Context) -> list[DeadWeight]:
    weights = []
    for one in found.parts.burdens:
        context.ledger.record(one.elements, Fate.LOAD, one.reason)
        floor = _floor_at(shapely.MultiPoint([one.start, one.end]), one.bottom, one.top, floors)
        level = one.bottom if floor is None else floors[floor].level
        weights += [DeadWeight(one.start, one.end, level, one.weight, floor, guids(one.elements))] if one.weight else []
    return weights


def _floor_at(shape: shapely.Geometry, bottom: float, top: float, floors: list[Diaphragm]) -> int | None:
    """The lowest floor that something reaches."""
    reached = (n for n, floor in enumerate(floors) if bottom - LEVEL_TOLERANCE < floor.level < top + LEVEL_TOLERANCE)
    return next((n for n in reached if floors[n].outline.dwithin(shape, MARGIN)), None)
