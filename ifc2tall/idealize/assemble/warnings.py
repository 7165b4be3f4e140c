"""Signs that the idealization, though it stands, is not the building."""

from itertools import groupby

import numpy as np
import shapely

from ifc2tall.common.arrays import int_rows
from ifc2tall.common.geometry import Floats, Ints, Region
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names, pluralize
from ifc2tall.idealize.geometry.contact import plan_pairs
from ifc2tall.idealize.geometry.pairs import groups, matches
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.levels.decks import Deck
from ifc2tall.idealize.parts import SLOPING, LinearPart, Parts, SlabPart, Wall
from ifc2tall.idealize.walls.curves import warn_of_curved_walls
from ifc2tall.model.building import Building, Role, bar_joints, joint_places

HAIRLINE = 0.012  # a narrower gap is a fault of drawing
FAR = 10.0  # no slab spans further than this from its nearest beam, column or wall


def raise_doubts(building: Building, notes: Notes) -> None:
    _unsupported_slabs(building, notes)
    warn_of_curved_walls(building, notes)
    bare = sorted(set(range(len(building.floors))) - {slab.floor for slab in building.slabs})
    if bare:
        names = list_names([building.floors[number].name for number in bare])
        message = (
            f"The model has no slab on {pluralize(len(bare), 'floor')} ({names}). Such a floor is taken as rigid in its "
            "plane, and no slab's weight is counted: add that to the floor_load of a load case."
        )
        notes.warn("no-slab", message)


def warn_of_ramps(building: Building, parts: Parts, notes: Notes) -> None:
    """Sloping concrete slabs under the top floor tie the floors together, which is left out."""
    top = building.floors[-1].elevation
    ramps = [
        plate
        for plate, reason in parts.coverings
        if reason == SLOPING
        and plate.material.kind == "concrete"
        and plate.footprint.area > 20.0
        and plate.top < top + 0.5
    ]
    if sum(plate.bottom < top - 2.0 for plate in ramps):
        share = sum(plate.weight for plate in ramps) / (sum(slab.weight for slab in building.slabs) or 1.0)
        message = (
            f"Ramps and other sloping slabs only weigh: {pluralize(len(ramps), 'slab')}. They neither brace the floors "
            "that they join nor hold the columns beside them. To count that, add sloping beams to the model."
        )
        notes.warn("ramps-as-load", message, guids(plate.element for plate in ramps), doubt=share > 0.25)


def warn_of_movement_joints(decks: list[Deck], notes: Notes) -> None:
    """Blocks that a joint parts sway on their own, but so narrow a gap is bridged like any other."""
    parted = [deck for deck in decks if deck.is_floor and len(deck.plates) > 1 and _is_parted(deck)]
    if parted:
        message = (
            f"A gap runs right through the floor at {list_names([f'{deck.level:+.2f} m' for deck in parted])}, and its sides "
            "are taken as one. If it is a movement joint, analyse each block with the others under model.exclude."
        )
        notes.warn("movement-joint", message, guids(plate.element for deck in parted for plate in deck.plates))


def _is_parted(deck: Deck) -> bool:
    """Whether it has two large parts that no slab, beam or wall joins."""
    members: list[SlabPart | LinearPart | Wall] = [*deck.members, *deck.walls]
    footprints = [member.footprint for member in members]
    blocks = groups(members, plan_pairs(footprints, footprints, HAIRLINE))
    areas = [sum(member.footprint.area for member in block if isinstance(member, SlabPart)) for block in blocks]
    return sum(area > max(40.0, 0.15 * sum(areas)) for area in areas) > 1


def _unsupported_slabs(building: Building, notes: Notes) -> None:
    """Much slab far from any support means that what carries it is missing, or was taken for a partition."""
    ends, floors = _bearers(building)
    far: list[str] = []
    verdicts: dict[tuple[bytes, bytes], bool] = {}  # typical floors are judged once
    for number, slabs in groupby(building.slabs, key=lambda slab: slab.floor):
        large = [slab for slab in slabs if slab.outline.area > FAR**2]
        if large and len(here := ends[floors == (-1 if number is None else number)]):
            layout = np.sort(here.reshape(-1, 4).view("V32"), axis=0).tobytes()
            for slab in large:
                if (key := (layout, slab.outline.wkb)) not in verdicts:
                    verdicts[key] = _reaches_far(slab.outline, here)
                far += slab.guids if verdicts[key] else ()
    if far:
        message = (
            f"Much of {pluralize(len(far), 'slab')} lies over {FAR:g} m from any beam, column or wall. If walls that "
            "were taken as load carry it, list them under model.include."
        )
        notes.warn("unsupported-slab", message, far, doubt=True)


def _bearers(building: Building) -> tuple[Floats, Ints]:
    """The ends in plan (n, 2, 2) of all that may carry a slab, and the floor at which each does, or -1."""
    places, strip = joint_places(building), Role.SLAB_STRIP
    bars = bar_joints(building)[np.array([bar.role is not strip for bar in building.bars], dtype=bool)]
    joints = np.concatenate([bars, int_rows([panel.top[::-1] for panel in building.panels], 2)])
    floors = np.array([-1 if joint.floor is None else joint.floor for joint in building.joints], dtype=np.int64)
    # A floor may lie on the ground beside its basement.
    feet = places[[support.joint for support in building.supports]]
    foot, floor = matches(feet[:, 2].round(3), np.round([floor.elevation for floor in building.floors], 3))
    pads = feet[foot, None, :2] + [(0.0, 0.0), (0.01, 0.0)]
    return np.concatenate([places[joints, :2], pads]), np.concatenate([floors[joints[:, 1]], floor])


def _reaches_far(outline: Region, ends: Floats) -> bool:
    left, bottom, right, top = outline.bounds
    x, y = (axis.ravel() for axis in np.meshgrid(np.linspace(left, right, 9)[1:-1], np.linspace(bottom, top, 9)[1:-1]))
    inside = shapely.contains_xy(outline, x, y)
    bearers = shapely.multilinestrings(np.asarray(shapely.linestrings(ends)))
    shapely.prepare(bearers)
    return bool(inside.any() and np.mean(~shapely.dwithin(bearers, shapely.points(x[inside], y[inside]), FAR)) > 0.1)
