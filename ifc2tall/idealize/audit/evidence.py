"""Tell which of the columns and walls that the model leaves out would strike a checker as bearing ones.

Partitions and infill are rightly left out, so only strong evidence counts here.
"""

import numpy as np
import shapely

from ifc2tall.common.geometry import Ints
from ifc2tall.idealize.audit.members import Members
from ifc2tall.idealize.audit.solids import Mask, Solids

MIN_WALL_THICKNESS_M = 0.137  # a thinner wall is a partition
MIN_BOARD_WIDTH_TO_THICKNESS = 2.3  # a "column" that is this flat and as thin as a partition is a board
MAX_CANTILEVER_M = 4.07  # beyond the outline of the columns and walls under a floor
STACK_GAP_M = 0.607  # between two walls over each other, for the slab
MIN_STACKED_SHARE = 0.47  # of a wall's plan, that lies in the plan of the one over or under it
MIN_LIKE_THICKNESS_SHARE = 0.77
FRAMED_M = 0.507  # from a wall to the axis of a column that may frame it
_STRUCTURAL_WHOLES = ("", "IfcElementAssembly", "IfcWall", "IfcColumn")


def look_bearing(rows: Ints, standing: Ints, solids: Solids, members: Members) -> Mask:
    """Return whether each of some columns and walls of one storey looks like a bearing one.

    A column does unless it is a board or flagged otherwise, and so does a thick wall of concrete. Any thick wall does
    if it is one of a stack of bearing walls, or if nothing else is near enough to carry the floor.

    Args:
        rows: The solids.
        standing: The columns and panels that the model has in that storey.
    """
    elements = [solids.elements[row] for row in rows]
    is_free = np.array([element.part_of in _STRUCTURAL_WHOLES for element in elements], dtype=bool)
    is_unflagged = np.array([element.load_bearing is not False for element in elements], dtype=bool)
    widths, thicknesses = solids.sizes[rows, 1:].T
    is_board = thicknesses < np.minimum(MIN_WALL_THICKNESS_M, widths / MIN_BOARD_WIDTH_TO_THICKNESS)
    looks_bearing = is_free & is_unflagged & solids.of_family("column")[rows] & ~is_board
    is_wall = is_free & solids.of_family("wall")[rows] & (thicknesses > MIN_WALL_THICKNESS_M)
    walls = rows[is_wall]
    if len(walls):
        is_concrete = _are_concrete(walls, solids, members) & is_unflagged[is_wall]
        is_stacked = _are_stacked(walls, standing, solids, members)
        looks_bearing[is_wall] = is_concrete | is_stacked | _are_alone(walls, standing, solids, members)
    return np.asarray(looks_bearing)


def _are_concrete(walls: Ints, solids: Solids, members: Members) -> Mask:
    """Return whether each wall has a thick layer of a material that some member or slab has as concrete."""
    materials = [*members.materials, *(slab.material for slab in members.building.slabs)]
    names = {material.name for material in materials if material.kind == "concrete"}
    is_concrete = []
    for row in walls:
        cores = [layer for layer in solids.elements[row].layers if (layer.thickness or 1.0) > MIN_WALL_THICKNESS_M]
        is_concrete.append(any(layer.material.name in names for layer in cores))
    return np.array(is_concrete, dtype=bool)


def _are_stacked(walls: Ints, standing: Ints, solids: Solids, members: Members) -> Mask:
    """Return whether the model has the like of each wall straight over or under it, and no column that frames it."""
    modelled = np.flatnonzero(solids.of_family("wall") & members.is_modelled)
    bottom, top = solids.bottoms[walls].min(), solids.tops[walls].max()
    modelled = modelled[(solids.bottoms[modelled] < top + STACK_GAP_M) & (solids.tops[modelled] > bottom - STACK_GAP_M)]
    hulls, modelled_hulls = solids.hulls(walls), solids.hulls(modelled)
    columns = shapely.STRtree(members.plan_lines(standing[members.is_column[standing]]))
    is_framed = np.bincount(columns.query(hulls, "dwithin", FRAMED_M)[0], minlength=len(walls)) > 1

    is_stacked = np.zeros(len(walls), dtype=bool)
    for index, found in shapely.STRtree(modelled_hulls).query(hulls, "intersects").T.tolist():
        wall, other = walls[index], modelled[found]
        gaps = solids.bottoms[other] - solids.tops[wall], solids.bottoms[wall] - solids.tops[other]
        if is_framed[index] or abs(max(gaps)) > STACK_GAP_M or not _are_alike(wall, other, solids):
            continue
        is_stacked[index] |= (hulls[index] & modelled_hulls[found]).area > MIN_STACKED_SHARE * hulls[index].area
    return is_stacked


def _are_alike(wall: int, other: int, solids: Solids) -> bool:
    """Return whether a wall has the materials and the flag of another, and is about as thick or thicker."""
    first, second = solids.elements[wall], solids.elements[other]
    has_same_materials = {layer.material for layer in first.layers} == {layer.material for layer in second.layers}
    is_as_thick = solids.sizes[wall, 2] > MIN_LIKE_THICKNESS_SHARE * solids.sizes[other, 2]
    return has_same_materials and first.load_bearing == second.load_bearing and is_as_thick


def _are_alone(walls: Ints, standing: Ints, solids: Solids, members: Members) -> Mask:
    """Return whether each wall's middle lies further outside the standing members than a floor can cantilever."""
    outline = shapely.MultiPoint(members.points[members.ends[standing].ravel(), :2].tolist()).convex_hull
    return ~np.asarray(shapely.dwithin(outline, shapely.points(solids.centres[walls, :2]), MAX_CANTILEVER_M))
