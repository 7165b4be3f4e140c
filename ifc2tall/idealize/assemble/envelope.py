"""Find the outer envelope of the building, on which the wind acts, and the level of the ground around it.

The floors' outlines already give each storey a face. The envelope holds what reaches beyond those, as convex blocks:
cladding, parapets, walls and screens on roofs, gables, roofs, and framing that rises above the floors.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifc2tall.common.geometry import XYZ, Floats
from ifc2tall.common.notes import Fate
from ifc2tall.idealize.assemble.ground_level import shown_ground_level
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.pairs import connected_groups
from ifc2tall.idealize.parts import Parts
from ifc2tall.idealize.shapes import wall_shapes
from ifc2tall.idealize.shapes.kinds import WallShape
from ifc2tall.idealize.shapes.matter import element_solids
from ifc2tall.model.building import Building, Envelope, Floor
from ifc2tall.model.source.physical import Element, Mesh, PhysicalModel

OPEN_FITTINGS = ("IfcStair", "IfcRamp", "IfcRailing")  # the wind blows through these

FLUSH_M = 0.023  # what sticks out of a storey by less is part of its face
TOUCHING_M = 0.053
MIN_BREADTH_M = 0.103  # a solid that is thinner in two directions is a rod, a rail or a cable
MIN_WALL_LENGTH_M = 1.03  # in plan: what is shorter, with all that stands side by side with it, is a post or a mast
AT_FLOOR_M = 0.507  # in height: what is this near to a floor's level is on that floor
BESIDE_FLOOR_M = 1.03  # in plan: what is this near to a floor's outline is in its storey
MAX_DISTANCE_M = 3.07  # in plan: what is further from the structure is no part of this building
MAX_VOID_M = 6.1  # in height: nor is what floats further above the rest
MAX_FRAME_SPACING_M = 12.3  # frames above the floors that are nearer to each other carry one roof
_DECIMALS = 6  # of the corners, in m


@dataclass(frozen=True, eq=False)
class _Block:
    """The convex solid between some corners."""

    corners: Floats  # (n, 3)
    is_roof: bool = False  # whether it covers a space, which is then taken as enclosed
    is_on_ground: bool = False  # whether the ground carries it, and not the structure

    @cached_property
    def footprint(self) -> BaseGeometry:
        """Its outline in plan, which is a line or a point if it has no thickness."""
        return _hull_in_plan(self.corners)

    @cached_property
    def bottom(self) -> float:
        """The elevation of its lowest point."""
        return float(self.corners[:, 2].min())

    @cached_property
    def top(self) -> float:
        """The elevation of its highest point."""
        return float(self.corners[:, 2].max())


def with_envelope(building: Building, parts: Parts, model: PhysicalModel | None = None) -> Building:
    """Return the building with its envelope. The `model` adds the claddings and proxies that are in no part."""
    floors = building.floors
    framing = _framing_blocks(building)
    skin = [*_wall_blocks(parts, floors), *_upstand_blocks(parts), *_load_only_blocks(parts, building)]
    skin += _weightless_blocks(model, building) if model else []
    skin = _attached(skin, framing, floors)
    skin = [skin[index] for index in _outside_storeys([(b.footprint, b.bottom, b.top) for b in skin], floors)]
    skin = _without_posts(skin)
    spaces = [space for block in skin if block.is_roof and (space := _space_under(block, floors))]
    blocks = dict.fromkeys(_rounded_corners(block) for block in (*framing, *skin, *spaces))
    return replace(building, envelope=Envelope(tuple(blocks), shown_ground_level(building, parts)))


def _outside_storeys(extents: list[tuple[BaseGeometry, float, float]], floors: tuple[Floor, ...]) -> list[int]:
    """Return which of these solids, each a footprint with its bottom and top, are not hidden in the storeys' faces.

    One is hidden if each floor that it passes, and the floor over it, covers it.
    """
    footprints = np.array([footprint for footprint, _, _ in extents], dtype=object)
    bottoms = np.array([bottom for _, bottom, _ in extents])
    tops = np.array([top for _, _, top in extents])
    is_hidden = np.zeros(len(extents), dtype=bool)
    is_undecided = np.ones(len(extents), dtype=bool)
    for floor in floors:
        under = np.flatnonzero(is_undecided & (bottoms < floor.elevation - FLUSH_M))
        if not len(under):
            continue
        cover = floor.outline.convex_hull.buffer(FLUSH_M, join_style="mitre")
        shapely.prepare(cover)
        is_covered = shapely.covers(cover, footprints[under])
        hidden = under[is_covered & (tops[under] < floor.elevation + FLUSH_M)]
        uncovered = under[~is_covered]
        protruding = uncovered[shapely.dwithin(cover, footprints[uncovered], MAX_DISTANCE_M)]
        is_hidden[hidden] = True
        is_undecided[hidden] = False
        is_undecided[protruding] = False
    return list(np.flatnonzero(~is_hidden).tolist())


def _wall_blocks(parts: Parts, floors: tuple[Floor, ...]) -> list[_Block]:
    """Return the bearing walls that reach beyond the storeys."""
    extents: list[tuple[BaseGeometry, float, float]] = [(wall.footprint, wall.bottom, wall.top) for wall in parts.walls]
    return [_Block(_wall_corners(parts.walls[index].shape)) for index in _outside_storeys(extents, floors)]


def _upstand_blocks(parts: Parts) -> list[_Block]:
    """Return the beams that rise above their floor, as one does that is also a parapet."""
    upstands = [beam for beam in parts.frame_members if beam.level is not None and beam.top > beam.level + TOUCHING_M]
    return [_Block(_prism_corners(beam.footprint, beam.bottom, beam.top)) for beam in upstands]


def _load_only_blocks(parts: Parts, building: Building) -> list[_Block]:
    """Return the solids of the elements that only weigh, or that stand on the ground against the building."""
    # Measuring is slow, so what is known to lie well inside a storey is passed over.
    slabs = [slab for slab, _ in parts.load_only_slabs]
    lines = [part for part in parts.load_only if part.start != part.end]
    extents: list[tuple[BaseGeometry, float, float]] = [(slab.footprint, slab.bottom, slab.top) for slab in slabs]
    extents += [(plan.band(line.start, line.end, BESIDE_FLOOR_M), line.bottom, line.top) for line in lines]
    owners = [*((slab.element,) for slab in slabs), *(line.elements for line in lines)]
    elements = [element for index in _outside_storeys(extents, building.floors) for element in owners[index]]
    elements += [element for part in parts.load_only if part.start == part.end for element in part.elements]
    on_ground = {entry.guid for entry in building.elements if entry.fate is Fate.IGNORED}
    blocks = []
    for element in dict.fromkeys(elements):
        if not element.part_of.startswith(OPEN_FITTINGS) and not element.ifc_class.startswith(OPEN_FITTINGS):
            blocks += [replace(block, is_on_ground=element.guid in on_ground) for block in _element_blocks(element)]
    return blocks


def _weightless_blocks(model: PhysicalModel, building: Building) -> list[_Block]:
    """Return the solids of the claddings, and of the proxies on the highest roof that are left out of the structure.

    A proxy can be anything, a tree or a room included. On the roof it is plant, a screen or a roof, and takes wind.
    """
    blocks = [block for element in model.claddings for block in _element_blocks(element)]
    used = {entry.guid for entry in building.elements if entry.fate is not Fate.IGNORED}
    roof_level = building.floors[-1].elevation
    for element in model.elements:
        if element.family != "proxy" or not element.bodies or element.left_out or element.guid in used:
            continue
        if _lowest_level(element) > roof_level - AT_FLOOR_M and not element.part_of.startswith(OPEN_FITTINGS):
            blocks += _element_blocks(element)
    return blocks


def _lowest_level(element: Element) -> float:
    """Return the elevation of an element's lowest point, without the cost of measuring its solids."""
    levels = []
    for body in element.bodies:
        if isinstance(body, Mesh):
            levels.append(body.vertices[:, 2].min())
        else:
            rises = shapely.get_coordinates(body.profile.exterior) @ [body.x_axis[2], body.y_axis[2]]
            levels.append(body.origin[2] + rises.min() + min(body.sweep[2], 0.0))
    return float(min(levels))


def _element_blocks(element: Element) -> list[_Block]:
    """Return a block for each straight leg of a wall, or for each solid of another element that is no rod."""
    element = replace(element, openings=())  # they count as glazed, and are slow to measure
    if element.family == "wall" and (legs := wall_shapes(element)):
        return [_Block(_wall_corners(leg)) for leg in legs]
    matter = element_solids(element)
    if matter.bulk.size[1] < MIN_BREADTH_M:
        return []
    blocks = []
    for solid in matter.solids or [matter.whole]:
        if np.median(solid.box.sizes) > MIN_BREADTH_M:
            is_broad = _sides_in_plan(solid.points).min() > MIN_WALL_LENGTH_M
            blocks.append(_Block(solid.points, is_roof=is_broad or element.family == "slab"))
    return blocks


def _wall_corners(wall: WallShape) -> Floats:
    """Return (n, 3): the corners of both faces of a wall. Its openings count as glazed."""
    distances, elevations = shapely.get_coordinates(wall.face.convex_hull).T
    heading = plan.direction(wall.start, wall.end)
    centre_line = np.column_stack([wall.start + np.outer(distances, heading), elevations])
    to_face = np.array([-heading[1], heading[0], 0.0]) * wall.thickness / 2
    return np.concatenate([centre_line - to_face, centre_line + to_face])


def _prism_corners(footprint: BaseGeometry, bottom: float, top: float) -> Floats:
    """Return (n, 3): the corners of an upright prism."""
    outline = shapely.get_coordinates(footprint.convex_hull)
    return np.concatenate([np.insert(outline, 2, level, axis=1) for level in (bottom, top)])


def _attached(skin: list[_Block], framing: list[_Block], floors: tuple[Floor, ...]) -> list[_Block]:
    """Return the blocks that belong to the structure, and not to something that stands near it or floats over it.

    What stands on the ground must follow the edge of a floor all along, as cladding does and a garden wall does not.
    """
    if not skin:
        return []
    structure = shapely.union_all([*(floor.outline for floor in floors), *(block.footprint for block in framing)])
    surroundings = structure.buffer(BESIDE_FLOOR_M)
    shapely.prepare([structure, surroundings])
    top = max([*(floor.elevation for floor in floors), *(block.top for block in framing)])
    attached = []
    for block in sorted(skin, key=lambda block: block.bottom):
        if block.is_on_ground:
            is_near = surroundings.covers(block.footprint)
        else:
            is_near = structure.dwithin(block.footprint, MAX_DISTANCE_M)
        if is_near and block.bottom < top + MAX_VOID_M:
            attached.append(block)
            top = max(top, block.top)
    return attached


def _without_posts(blocks: list[_Block]) -> list[_Block]:
    """Return the blocks that are as long as a wall, alone or side by side with others as cladding panels are."""
    is_short = [_length_in_plan(block.corners) < MIN_WALL_LENGTH_M for block in blocks]
    short = [block for block, flag in zip(blocks, is_short, strict=True) if flag]
    kept = [block for block, flag in zip(blocks, is_short, strict=True) if not flag]
    if not short:
        return kept
    footprints = [block.footprint for block in short]
    first, second = shapely.STRtree(footprints).query(footprints, "dwithin", TOUCHING_M)
    bottoms = np.array([block.bottom for block in short])
    tops = np.array([block.top for block in short])
    shared_height = np.minimum(tops[first], tops[second]) - np.maximum(bottoms[first], bottoms[second])
    greater_height = np.maximum((tops - bottoms)[first], (tops - bottoms)[second])
    links = np.column_stack([first, second])[shared_height > 0.47 * greater_height]
    for row in connected_groups(short, links):
        if _length_in_plan(np.concatenate([block.corners for block in row])) > MIN_WALL_LENGTH_M:
            kept += row
    return kept


def _hull_in_plan(corners: Floats) -> BaseGeometry:
    """Return the convex hull in plan of two or more points."""
    return shapely.LineString(corners[:, :2]).convex_hull


def _length_in_plan(corners: Floats) -> float:
    """Return the length of some points in plan."""
    return float(_sides_in_plan(corners).max())


def _sides_in_plan(corners: Floats) -> Floats:
    """Return the sides of the smallest rectangle around some points in plan. One is zero if they lie in a line."""
    rectangle = shapely.get_coordinates(shapely.oriented_envelope(_hull_in_plan(corners)))
    sides = np.linalg.norm(np.diff(rectangle, axis=0), axis=1)
    return np.asarray(sides if len(sides) > 1 else np.append(sides, 0.0))


def _space_under(roof: _Block, floors: tuple[Floor, ...]) -> _Block | None:
    """Return the space between a roof and the floor that it covers, whose walls and gables the model may lack."""
    for floor in reversed(floors):
        if floor.elevation < roof.bottom + AT_FLOOR_M:
            covered = floor.outline.convex_hull.intersection(roof.footprint)
            if covered.area > roof.footprint.area / 3.1:
                return _Block(_prism_corners(covered, floor.elevation, max(roof.bottom, floor.elevation)))
    return None


def _framing_blocks(building: Building) -> list[_Block]:
    """Return a block around each piece of framing that no floor covers, as of a hall or a roof. It is taken as clad."""
    frames = [_Block(corners) for corners in _uncovered_frames(building)]
    if not frames:
        return []
    footprints = [frame.footprint for frame in frames]
    first, second = shapely.STRtree(footprints).query(footprints, "dwithin", MAX_FRAME_SPACING_M)
    extents = np.array([(frame.bottom, frame.top) for frame in frames])
    is_alike = (np.abs(extents[first] - extents[second]) < AT_FLOOR_M).all(axis=1)
    blocks = []
    for row in connected_groups(frames, np.column_stack([first, second])[is_alike]):
        corners = np.concatenate([frame.corners for frame in row])
        if _length_in_plan(corners) > MIN_WALL_LENGTH_M:
            blocks.append(_Block(corners, is_roof=True))
    return blocks


def _uncovered_frames(building: Building) -> list[Floats]:
    """Return the points (n, 3) of each connected set of bars that rises above the floors, without its masts."""
    uncovered = _uncovered_joints(building)
    if not uncovered:
        return []
    neighbours: dict[int, set[int]] = defaultdict(set)
    for bar in building.bars:
        if bar.start in uncovered or bar.end in uncovered:
            neighbours[bar.start].add(bar.end)
            neighbours[bar.end].add(bar.start)
    _cut_masts(neighbours, uncovered, building)

    joints = sorted(joint for joint in uncovered if neighbours[joint])
    numbers = {joint: number for number, joint in enumerate(joints)}
    links = [(numbers[joint], numbers[other]) for joint in joints for other in neighbours[joint] if other in numbers]
    frames = []
    for group in connected_groups(joints, links):
        reached = set(group).union(*(neighbours[joint] for joint in group))
        frames.append(np.array([building.joints[joint].at for joint in sorted(reached)]))
    return frames


def _uncovered_joints(building: Building) -> set[int]:
    """Return the joints that are on no floor and no support, and have no floor over them or at their level."""
    supported = {support.joint for support in building.supports}
    free = [number for number, joint in enumerate(building.joints) if joint.floor is None and number not in supported]
    if not free:
        return set()
    points = np.array([building.joints[joint].at for joint in free])
    in_plan = np.asarray(shapely.points(points[:, :2]))
    is_uncovered = np.ones(len(free), dtype=bool)
    for floor in building.floors:
        under = np.flatnonzero(is_uncovered & (points[:, 2] < floor.elevation + AT_FLOOR_M))
        is_uncovered[under] = ~shapely.dwithin(floor.outline.convex_hull, in_plan[under], BESIDE_FLOOR_M)
    return {free[index] for index in np.flatnonzero(is_uncovered)}


def _cut_masts(neighbours: dict[int, set[int]], uncovered: set[int], building: Building) -> None:
    """Take out of `neighbours` the upright bars that lead to nothing, from the top down."""
    for joint in sorted(uncovered, key=lambda joint: -building.joints[joint].at[2]):
        if len(neighbours[joint]) == 1:
            (other,) = neighbours[joint]
            tip = building.joints[joint].at
            foot = building.joints[other].at
            if tip[2] - foot[2] > 2.1 * plan.gap(tip, foot):
                neighbours[joint].clear()
                neighbours[other].discard(joint)


def _rounded_corners(block: _Block) -> tuple[XYZ, ...]:
    """Return a block's corners, each once. A roof's are repeated at its lowest level, which closes its gables."""
    corners = block.corners
    if block.is_roof:
        corners = np.concatenate([corners, _prism_corners(block.footprint, block.bottom, block.bottom)])
    corners = np.unique(corners.round(_DECIMALS) + 0.0, axis=0)
    return tuple((x, y, z) for x, y, z in corners.tolist())
