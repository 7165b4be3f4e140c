"""Find what stands on the ground beside the building: pergolas and canopies, garden walls and paths.

Site works neither weigh on the building nor stiffen it.
"""

from collections.abc import Sequence

import numpy as np
import shapely

from ifc2tall.common.notes import Fate
from ifc2tall.idealize.contact_graph import Solid
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import neighbours, plan_pairs, touching
from ifc2tall.idealize.geometry.pairs import connected_groups
from ifc2tall.idealize.ledger import Ledger
from ifc2tall.idealize.levels.founding import Founding
from ifc2tall.idealize.levels.ground import Ground
from ifc2tall.idealize.levels.outlines import is_broad, is_upright, shared_area
from ifc2tall.idealize.levels.terrain import HEADROOM_M, STEP_M
from ifc2tall.idealize.parts import Footing, LinearPart, LoadOnlyPart, Parts, SlabPart, Wall
from ifc2tall.idealize.tolerances import JOINT_TOLERANCE_M, LEVEL_TOLERANCE_M, MODELLING_ERROR_M

MAX_CLEAT_GAP_M = 0.53  # a beam that stops this short of a column or wall still rests on it
MAX_FENCE_HEIGHT_M = 2.73  # with the part that is in the ground
MAX_SHELTER_AREA_M2 = 103.0  # a larger roof is a building's
MAX_SHELTER_WEIGHT_SHARE = 0.37  # of the heaviest structure's weight
MAX_SHELTER_HEIGHT_M = 6.13  # of its highest slab or beam
MIN_WALLED_SHARE = 0.57  # of the edge of a broad roof, for it to be a building's
MAX_SLAT_GAP_M = 2.03  # beams this close make a roof

EAVES_M = 0.53  # a wall this far outside a floor or roof is still under it
MIN_SHELTER_HEIGHT_M = 0.67  # what starts lower over the foot of a wall is beside it, or is the floor at its foot
MAX_SHELTERED_SHARE = 0.43  # of the length of a garden wall
MAX_GARDEN_WALL_HEIGHT_M = 4.9
MAX_WING_LENGTH_TO_HEIGHT = 1.53  # a shorter wall that reaches a floor with its end is a wing wall of the building

MIN_CLEARANCE_M = 0.83  # what only weighs and is nearer to the building than this is fixed to it
MAX_FITTING_REACH_M = 3.1  # what only weighs and is this near to a site work belongs to it

SITE_WORK_REASON = "a site work, which stands on the ground beside the building"


def find_free_standing(solids: list[Solid], found: Founding, snap: float) -> list[Solid]:
    """Return the parts of the slight, one-storey structures that stand on the ground clear of the building.

    Args:
        solids: All that is off the ground or stands on it, with the roofs that only weigh.
        found: What stands on the ground.
        snap: The gap within which solids touch, in m.
    """
    large_slabs = [solid.footprint for solid in solids if isinstance(solid, SlabPart)]
    large_slabs = [outline for outline in large_slabs if outline.area > MAX_SHELTER_AREA_M2]
    feet = [foot.footprint for foot in found.feet.values()]
    if len(set(plan_pairs(feet, large_slabs[:1], snap)[:, 0].tolist())) == len(feet):
        return []  # which is quick, and usual
    solids = _without_fences(solids, found, snap)
    if not solids:
        return []
    groups = connected_groups(solids, _links(solids, snap))
    weights = [sum(solid.weight for solid in group) for group in groups]
    limit = MAX_SHELTER_WEIGHT_SHARE * max(weights)
    highest = max(solid.top for solid in groups[weights.index(max(weights))])
    shelters = []
    building: list[Solid] = []
    for group, weight in zip(groups, weights, strict=True):
        is_founded = any(solid in found.feet for solid in group)
        if is_founded and weight < limit and _is_shelter(group, highest):
            shelters.append(group)
        else:
            building += group
    roofs = shapely.STRtree([solid.footprint for solid in building if not is_upright(solid)])
    clear = [group for group in shelters if not any(_is_near(roofs, solid.footprint, snap) for solid in group)]
    return [solid for group in clear for solid in group]


def _without_fences(solids: list[Solid], found: Founding, snap: float) -> list[Solid]:
    """Return the solids other than low walls on the ground with nothing at their heads, which join no structures."""
    walls = [solid for solid in solids if isinstance(solid, Wall) and solid in found.feet]
    walls = [wall for wall in walls if wall.top - wall.bottom < MAX_FENCE_HEIGHT_M]
    raised = [solid for solid in solids if solid not in found.feet]
    pairs = touching(walls, raised, snap, LEVEL_TOLERANCE_M).tolist()
    at_heads = [(walls[i], raised[j]) for i, j in pairs if raised[j].bottom > walls[i].bottom + STEP_M]
    fences = set(walls).difference(wall for wall, other in at_heads if shared_area(other, wall) > 0)
    return [solid for solid in solids if solid not in fences]


def _links(solids: list[Solid], snap: float) -> list[tuple[int, int]]:
    """Return the pairs of solids that touch, or of which one is a beam or brace that ends just short of the other."""
    links = []
    near = neighbours(solids, max(MAX_CLEAT_GAP_M, snap), LEVEL_TOLERANCE_M)
    footprints = np.fromiter((solid.footprint for solid in solids), object)
    is_touching = shapely.dwithin(footprints[near[:, 0]], footprints[near[:, 1]], snap)
    for (i, j), touches in zip(near.tolist(), is_touching.tolist(), strict=True):
        if touches or _points_at(solids[i], solids[j]) or _points_at(solids[j], solids[i]):
            links.append((i, j))
    return links


def _points_at(member: Solid, other: Solid) -> bool:
    """Return whether a solid is a bar whose axis in plan, a little longer, would meet another solid."""
    if not isinstance(member, LinearPart):
        return False
    start, end = member.shape.start, member.shape.end
    heading = plan.direction(start, end)
    axis = shapely.LineString([plan.step(start, heading, -MAX_CLEAT_GAP_M), plan.step(end, heading, MAX_CLEAT_GAP_M)])
    return axis.intersects(other.footprint)


def _is_shelter(group: list[Solid], building_top: float) -> bool:
    """Return whether a structure is low, has at most one level of slabs and a small roof, and is no house."""
    foot = min(solid.bottom for solid in group)
    if any(solid.top > foot + MAX_SHELTER_HEIGHT_M for solid in group if not is_upright(solid)):
        return False
    slabs = [solid for solid in group if isinstance(solid, SlabPart)]
    if any(slab.bottom > building_top + HEADROOM_M for slab in slabs) or _is_house(slabs, group):
        return False
    if slabs and max(slab.bottom for slab in slabs) - min(slab.top for slab in slabs) > HEADROOM_M:
        return False
    spanning = [solid.footprint for solid in group if not isinstance(solid, Wall)]
    roof = shapely.union_all(shapely.buffer(spanning, MAX_SLAT_GAP_M / 2)).buffer(-MAX_SLAT_GAP_M / 2)
    return roof.area < MAX_SHELTER_AREA_M2


def _is_house(slabs: list[SlabPart], group: list[Solid]) -> bool:
    """Return whether a structure has a broad slab, and walls enough to close most of its sides."""
    wall_length = sum(solid.length for solid in group if isinstance(solid, Wall))
    return any(is_broad(slab) and wall_length > MIN_WALLED_SHARE * slab.footprint.length for slab in slabs)


def find_garden_walls(solids: list[Solid], found: Founding) -> list[Wall]:
    """Return the walls on the ground that have nothing over most of their length, though they touch the building."""
    walls = [solid for solid in solids if isinstance(solid, Wall) and solid in found.feet]
    walls = [wall for wall in walls if wall.top - wall.bottom < MAX_GARDEN_WALL_HEIGHT_M]
    if not walls:
        return []
    highest = max(wall.top for wall in walls)
    overhead = [solid for solid in solids if solid not in found.feet and solid.bottom < highest + 2 * HEADROOM_M]
    if not overhead:  # the model has no roof, and so cannot tell
        return []
    bars = [solid for solid in overhead if isinstance(solid, LinearPart)]
    has_slabs = any(isinstance(solid, SlabPart) for solid in overhead)
    open_roof = shapely.Polygon() if has_slabs else plan.hull(bar.footprint for bar in bars)
    over: dict[Wall, list[Solid]] = {wall: [] for wall in walls}
    for i, j in touching(walls, overhead, EAVES_M, 2 * HEADROOM_M).tolist():
        if overhead[j].bottom > walls[i].bottom + MIN_SHELTER_HEIGHT_M:
            over[walls[i]].append(overhead[j])
    return [wall for wall in walls if _is_garden_wall(wall, over[wall], open_roof)]


def _is_garden_wall(wall: Wall, over: Sequence[Solid], open_roof: shapely.Polygon) -> bool:
    """Return whether a wall is mostly in the open, carries nothing, and is no short wing of a storey."""
    axis = shapely.LineString([wall.shape.start, wall.shape.end])
    reach = EAVES_M + wall.shape.thickness / 2
    footprints = [open_roof, *(solid.footprint for solid in over)]
    if any(footprint.covers(axis) for footprint in footprints):
        return False
    cover = shapely.union_all(shapely.buffer(footprints, reach))
    if axis.intersection(cover).length > MAX_SHELTERED_SHARE * wall.length:
        return False
    is_short = wall.length < MAX_WING_LENGTH_TO_HEIGHT * (wall.top - wall.bottom)
    for solid in over:
        is_at_head = solid.bottom - LEVEL_TOLERANCE_M < wall.top < solid.top + STEP_M
        rests_on = isinstance(solid, LinearPart) and shared_area(solid, wall) > 0
        if is_at_head and (is_short or rests_on):
            return False
    return True


def divide_lying(lying: list[Solid], parts: Parts) -> tuple[list[Solid], list[Solid]]:
    """Return, of what lies on the ground, the building's foundations, and the paths and low walls beside it.

    The footings of site works are in neither list.
    """
    if not lying:
        return [], []
    building: list[Solid] = [*parts.frame_members, *parts.walls, *parts.slabs]
    tree = shapely.STRtree([solid.footprint for solid in building])
    foundations = []
    others = []
    for solid in lying:
        over = [building[index] for index in tree.query(solid.footprint)]
        feet = [part for part in over if part.bottom < solid.top + HEADROOM_M and is_upright(part)]
        carries = any(shared_area(part, solid) > 0 for part in feet)
        is_sheltered = _is_near(tree, solid.footprint.centroid, EAVES_M)
        if carries or is_sheltered:
            foundations.append(solid)
        else:
            others.append(solid)
    pairs = touching(others, foundations, MODELLING_ERROR_M, JOINT_TOLERANCE_M).tolist()
    under = {others[i] for i, j in pairs if others[i].bottom < foundations[j].bottom - LEVEL_TOLERANCE_M}
    foundations += [solid for solid in others if solid in under]
    return foundations, [solid for solid in others if solid not in under and not isinstance(solid, Footing)]


def remove_site_fittings(site_works: list[Solid], ground: Ground, parts: Parts, ledger: Ledger) -> None:
    """Remove what only weighs and is clear of the building, if it stands on the ground or belongs to what does."""
    footprints: dict[LoadOnlyPart | SlabPart, shapely.Geometry] = {}
    footprints.update((load, shapely.MultiPoint([load.start, load.end]).convex_hull) for load in parts.load_only)
    footprints.update((slab, slab.footprint) for slab, _ in parts.load_only_slabs)
    if not footprints:
        return
    structure: list[Solid] = [*parts.frame_members, *parts.walls, *parts.slabs]
    building = shapely.STRtree([part.footprint for part in structure])
    clear = [part for part, shape in footprints.items() if not _is_near(building, shape, MIN_CLEARANCE_M)]
    fittings = set()
    for part in clear:
        level = ground.level_near(footprints[part])
        if part.bottom < level + STEP_M and part.top < level + MAX_GARDEN_WALL_HEIGHT_M:
            fittings.add(part)

    bearers = [(solid.footprint, solid.top) for solid in site_works] + [(footprints[p], p.top) for p in fittings]
    tree = shapely.STRtree([footprint for footprint, _ in bearers])
    for part in clear:
        tops = [bearers[index][1] for index in tree.query(footprints[part], "dwithin", MAX_FITTING_REACH_M)]
        if any(part.bottom < top + LEVEL_TOLERANCE_M for top in tops):
            fittings.add(part)

    parts.load_only = [load for load in parts.load_only if load not in fittings]
    parts.load_only_slabs = [(slab, reason) for slab, reason in parts.load_only_slabs if slab not in fittings]
    for part in fittings:
        elements = part.elements if isinstance(part, LoadOnlyPart) else [part.element]
        ledger.record(elements, Fate.IGNORED, SITE_WORK_REASON)


def _is_near(tree: shapely.STRtree, shape: shapely.Geometry, reach: float) -> bool:
    """Return whether any shape of a search tree is within reach of this one."""
    return len(tree.query(shape, "dwithin", reach)) > 0
