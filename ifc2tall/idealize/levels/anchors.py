"""Find the anchor bolts and starter bars that the file gives as members. They are part of the foundation."""

import shapely

from ifc2tall.idealize.contact_graph import Solid
from ifc2tall.idealize.geometry.contact import touching
from ifc2tall.idealize.parts import LinearPart
from ifc2tall.idealize.tolerances import MODELLING_ERROR_M
from ifc2tall.model.building import Role

MAX_ANCHOR_WIDTH_M = 0.067
MAX_ANCHOR_DEPTH_M = 1.53  # under the foot of its column
MAX_ANCHOR_UPSTAND_M = 1.07  # over that foot, as a starter bar's lap
ANCHOR_REACH_M = 0.47  # in plan, from the face of the column
MIN_COLUMN_LENGTH_M = 1.27


def find_anchors(solids: list[Solid]) -> list[LinearPart]:
    """Return the short, thin steel bars that go down from the foot of a column that has no member under it."""
    bars = [solid for solid in solids if isinstance(solid, LinearPart)]
    rods = [bar for bar in bars if _is_rod(bar)]
    if not rods:
        return []
    members = [bar for bar in bars if bar.length > MIN_COLUMN_LENGTH_M and not _is_rod(bar)]
    columns = [member for member in members if member.role is Role.COLUMN]
    pairs = touching(columns, members, MODELLING_ERROR_M, MAX_ANCHOR_DEPTH_M).tolist()
    carried = {i for i, j in pairs if members[j].top < columns[i].bottom + MODELLING_ERROR_M}
    columns = [column for index, column in enumerate(columns) if index not in carried]
    pairs = touching(rods, columns, ANCHOR_REACH_M, MAX_ANCHOR_DEPTH_M).tolist()
    anchors = {i for i, j in pairs if _is_under_foot(rods[i], columns[j])}
    return [rods[index] for index in sorted(anchors)]


def _is_rod(bar: LinearPart) -> bool:
    """Return whether a bar is of steel, and as thin and short as an anchor or a piece of its hook."""
    section = bar.shape.section
    is_thin = min(section.width, section.depth) < MAX_ANCHOR_WIDTH_M
    return is_thin and bar.material.kind == "steel" and bar.length < MAX_ANCHOR_DEPTH_M + MAX_ANCHOR_UPSTAND_M


def _is_under_foot(rod: LinearPart, column: LinearPart) -> bool:
    """Return whether a rod starts under the foot of a column, and stays close to that foot."""
    depth = column.bottom - rod.bottom
    if not MODELLING_ERROR_M < depth < MAX_ANCHOR_DEPTH_M or rod.top > column.bottom + MAX_ANCHOR_UPSTAND_M:
        return False
    ends = shapely.points([rod.shape.start[:2], rod.shape.end[:2]])
    return bool(shapely.dwithin(ends, column.footprint, ANCHOR_REACH_M).all())
