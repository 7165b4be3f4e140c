"""Signs that the idealization, though it stands, is not the building."""

import numpy as np
import shapely

from ifc2tall.idealize.contact import plan_pairs
from ifc2tall.idealize.decks import Deck
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.links import groups
from ifc2tall.idealize.parts import SLOPING, Parts, Plate, Stick, Wall
from ifc2tall.idealize.walls.curves import warn_of_curved_walls
from ifc2tall.model.building import Building, Role
from ifc2tall.model.geometry import Region
from ifc2tall.model.notes import Notes
from ifc2tall.model.wording import counted, some

HAIRLINE = 0.012  # a narrower gap is a fault of drawing
FAR = 10.0  # no slab spans further than this from its nearest beam, column or wall


def raise_doubts(building: Building, notes: Notes) -> None:
    _unsupported_slabs(building, notes)
    warn_of_curved_walls(building, notes)
    bare = sorted(set(range(len(building.floors))) - {slab.floor for slab in building.slabs})
    if bare:
        names = some([building.floors[number].name for number in bare])
        message = (
            f"The model has no slab on {counted(len(bare), 'floor')} ({names}). Such a floor is taken as rigid in its "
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
            f"Ramps and other sloping slabs only weigh: {counted(len(ramps), 'slab')}. They neither brace the floors "
            "that they join nor hold the columns beside them. To count that, add sloping beams to the model."
        )
        notes.warn("ramps-as-load", message, guids(plate.element for plate in ramps), doubt=share > 0.25)


def warn_of_movement_joints(decks: list[Deck], notes: Notes) -> None:
    """Blocks that a joint parts sway on their own, but so narrow a gap is bridged like any other."""
    parted = [deck for deck in decks if deck.is_floor and len(deck.plates) > 1 and _is_parted(deck)]
    if parted:
        message = (
            f"A gap runs right through the floor at {some([f'{deck.level:+.2f} m' for deck in parted])}, and its sides "
            "are taken as one. If it is a movement joint, analyse each block with the others under model.exclude."
        )
        notes.warn("movement-joint", message, guids(plate.element for deck in parted for plate in deck.plates))


def _is_parted(deck: Deck) -> bool:
    """Whether it has two large parts that no slab, beam or wall joins."""
    members: list[Plate | Stick | Wall] = [*deck.members, *deck.walls]
    footprints = [member.footprint for member in members]
    blocks = groups(members, plan_pairs(footprints, footprints, HAIRLINE))
    areas = [sum(member.footprint.area for member in block if isinstance(member, Plate)) for block in blocks]
    return sum(area > max(40.0, 0.15 * sum(areas)) for area in areas) > 1


def _unsupported_slabs(building: Building, notes: Notes) -> None:
    """Much slab far from any support means that what carries it is missing, or was taken for a partition."""
    lines: dict[int | None, list[list[tuple[float, ...]]]] = {}
    at = [joint.at[:2] for joint in building.joints]
    levels: dict[float, list[int]] = {}
    for number, floor in enumerate(building.floors):
        levels.setdefault(round(floor.elevation, 3), []).append(number)
    for bar in building.bars:
        if bar.role is not Role.SLAB_STRIP:
            lines.setdefault(building.joints[bar.end].floor, []).append([at[bar.start], at[bar.end]])
    for panel in building.panels:
        lines.setdefault(building.joints[panel.top[0]].floor, []).append([at[joint] for joint in panel.top])
    for support in building.supports:  # a floor may lie on the ground beside its basement
        x, y, z = building.joints[support.joint].at
        for number in levels.get(round(z, 3), ()):
            lines.setdefault(number, []).append([(x, y), (x + 0.01, y)])
    supports = {floor: shapely.multilinestrings(shapely.linestrings(found)) for floor, found in lines.items()}
    shapely.prepare(np.fromiter(supports.values(), object))
    far: list[str] = []
    for slab in building.slabs:
        if slab.outline.area > FAR**2 and slab.floor in supports:
            points = _grid(slab.outline)
            if len(points) and np.mean(~shapely.dwithin(supports[slab.floor], points, FAR)) > 0.1:
                far += slab.guids
    if far:
        message = (
            f"Much of {counted(len(far), 'slab')} lies over {FAR:g} m from any beam, column or wall. If walls that "
            "were taken as load carry it, list them under model.include."
        )
        notes.warn("unsupported-slab", message, far, doubt=True)


def _grid(outline: Region) -> np.ndarray:
    left, bottom, right, top = outline.bounds
    x, y = (axis.ravel() for axis in np.meshgrid(np.linspace(left, right, 9)[1:-1], np.linspace(bottom, top, 9)[1:-1]))
    inside = shapely.contains_xy(outline, x, y)
    return np.asarray(shapely.points(x[inside], y[inside]))
