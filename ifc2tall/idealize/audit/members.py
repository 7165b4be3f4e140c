"""The building's bars and wall panels as one table, each linked to the solids that it names."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely

from ifc2tall.common.arrays import int_rows
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.idealize.audit.solids import Mask, Shapes, Solids
from ifc2tall.model.building import COLUMNS, Bar, Building, Material, Role, WallPanel, bar_joints, joint_coordinates

_MIN_UPRIGHT_SINE = 0.69  # of the slope of a bar that counts as a column, whatever its role


@dataclass(frozen=True, slots=True, eq=False)
class Members:
    """The bars and then the panels of a building, one in each row.

    Attributes:
        ends: (members, 2): a bar's joints, or a panel's bottom corners.
        links: (links, 2): a member, and a solid that it names. Slab strips have none, as they stand for no solid.
        is_modelled: (solids,): whether a member names the solid.
    """

    building: Building
    parts: list[Bar | WallPanel]
    points: Floats  # (joints, 3)
    ends: Ints
    top_corners: Ints  # (panels, 2)
    bottoms: Floats
    tops: Floats
    volumes: Floats
    materials: list[Material]
    material_numbers: Ints
    is_column: Mask
    is_upright: Mask  # a panel, a column or a steep brace
    links: Ints
    is_modelled: Mask

    @property
    def bar_count(self) -> int:
        """The number of bars, which is also the row of the first panel."""
        return len(self.building.bars)

    @property
    def support_points(self) -> Floats:
        """The places of the supports, shape (supports, 3)."""
        return self.points[[support.joint for support in self.building.supports]]

    def plan_lines(self, rows: Ints) -> Shapes:
        """Return some members in plan, as lines. That of a plumb column has next to no length."""
        ends = self.points[self.ends[rows], :2]
        ends[:, 1, 0] += 1e-6  # GEOS does not find a line without length
        return np.asarray(shapely.linestrings(ends), dtype=object)

    def guids(self, rows: Iterable[int]) -> list[str]:
        """Return the GUIDs that some members name."""
        return [guid for row in rows for guid in self.parts[row].guids]


def tabulate_members(building: Building, solids: Solids) -> Members:
    """Tabulate the bars and panels of a building."""
    bars, panels = building.bars, building.panels
    parts: list[Bar | WallPanel] = [*bars, *panels]
    points = joint_coordinates(building)
    ends = np.concatenate([bar_joints(building), int_rows([panel.bottom for panel in panels], 2)])
    top_corners = int_rows([panel.top for panel in panels], 2)
    bottoms = points[ends, 2].min(axis=1)
    tops = points[np.concatenate([ends[: len(bars)], top_corners]), 2].max(axis=1)

    role_numbers = {role: number for number, role in enumerate(Role)}
    roles = np.array([role_numbers[part.role] for part in parts], dtype=np.int64)
    is_column = np.isin(roles, [role_numbers[role] for role in COLUMNS])
    lengths = np.linalg.norm(points[ends[:, 1]] - points[ends[:, 0]], axis=1)
    is_upright = is_column | (tops - bottoms > _MIN_UPRIGHT_SINE * lengths)
    is_upright[len(bars) :] = True

    identities = np.array([id(part.material) for part in parts], dtype=np.int64)
    _, firsts, material_numbers = np.unique(identities, return_index=True, return_inverse=True)
    links = link_to_solids([part.guids for part in parts], solids)
    links = links[roles[links[:, 0]] != role_numbers[Role.SLAB_STRIP]]
    return Members(
        building=building,
        parts=parts,
        points=points,
        ends=ends,
        top_corners=top_corners,
        bottoms=bottoms,
        tops=tops,
        volumes=np.array([part.volume for part in parts], dtype=float),
        materials=[parts[first].material for first in firsts],
        material_numbers=material_numbers,
        is_column=is_column,
        is_upright=is_upright,
        links=links,
        is_modelled=np.bincount(links[:, 1], minlength=len(solids.elements)) > 0,
    )


def link_to_solids(guid_lists: list[tuple[str, ...]], solids: Solids) -> Ints:
    """Return a row for each GUID in the lists that has a solid: the number of its list, and the row of the solid."""
    row_of = solids.rows.get
    rows = np.array([row_of(guid, -1) for guids in guid_lists for guid in guids], dtype=np.int64)
    owners = np.repeat(np.arange(len(guid_lists)), list(map(len, guid_lists)))
    return np.column_stack([owners, rows])[rows >= 0]
