"""Puts the rows of a table of storey forces on the floors."""

import numpy as np

from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import Floats
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import fold_name, list_names
from ifc2tall.job.loading import StoreyTable
from ifc2tall.job.storey_table import StoreyRow
from ifc2tall.model.building_arrays import BuildingArrays

_MAX_LEVEL_GAP_M = 0.5  # between a row's level and its floor
_EQUALLY_NEAR_M = 0.01  # floors whose distances from a level differ by less are told apart by name


def table_forces(table: StoreyTable, arrays: BuildingArrays, notes: Notes) -> Floats:
    """Return (floors, 3): fx and fy in world axes, and mz about the table's own axis.

    Raises:
        InputError: A row fits no floor or several, or two rows fit one floor.
    """
    if not table.rows:
        raise InputError(f"{table.file}: its rows were not read. Give the job as a file or as a mapping.")
    floors = arrays.building.floors
    forces = np.zeros((len(floors), 3))
    lines: dict[int, int] = {}  # by floor, its line in the file
    for row in table.rows:
        if (floor := _match_floor(row, table.file, arrays)) is None:
            notes.assume(f"Line {row.line} of {table.file} is at the base, so its force goes straight to the ground.")
        elif lines.setdefault(floor, row.line) != row.line:
            raise InputError(
                f'{table.file}: lines {lines[floor]} and {row.line} are both for storey "{floors[floor].name}". '
                "Give each floor one line."
            )
        else:
            forces[floor] = np.multiply(row.force, table.shares)
    if missing := [floor.name for number, floor in enumerate(floors) if number not in lines]:
        notes.warn(
            "storeys-without-force", f"{table.file} has no line for {list_names(missing)}, where no force then acts."
        )
    cos = np.cos(table.direction)
    sin = np.sin(table.direction)
    to_world = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
    return np.asarray(forces @ to_world)


def _match_floor(row: StoreyRow, file: str, arrays: BuildingArrays) -> int | None:
    """Return the floor of a row, or None for the base.

    A level counts before a name, since a report seldom has the model's names.
    """
    floors = arrays.building.floors
    named = []
    if row.storey:
        named = [number for number, floor in enumerate(floors) if fold_name(floor.name) == fold_name(row.storey)]
    level = row.elevation
    if level is None and row.height is not None:
        level = arrays.base + row.height
    if level is None:
        matches, what = named, f'"{row.storey}"'
    else:
        gaps = np.abs(arrays.elevations - level)
        max_gap = min(gaps.min(initial=np.inf) + _EQUALLY_NEAR_M, _MAX_LEVEL_GAP_M)
        near = np.flatnonzero(gaps <= max_gap).tolist()
        if named and not set(named) & set(near):
            raise InputError(
                f'{file}: line {row.line} puts "{row.storey}" at {level:+.2f} m, but the model has it at '
                f"{floors[named[0]].elevation:+.2f} m. Correct the levels, or delete their column."
            )
        if not near and abs(level - arrays.base) <= _MAX_LEVEL_GAP_M:
            return None
        matches = [number for number in near if number in named] or near
        what = f"at {level:+.2f} m"
    if len(matches) == 1:
        return matches[0]
    raise InputError(
        f"{file}: line {row.line}: the model has {len(matches) or 'no'} floors {what} above its base. "
        f"`ifc2tall init MODEL` lists the names and levels, such as "
        f"{list_names([f'{floor.name} at {floor.elevation:+.2f} m' for floor in floors], 2) or 'none'}."
    )
