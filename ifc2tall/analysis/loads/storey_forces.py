"""Puts the rows of a table of storey forces on the floors."""

import numpy as np

from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import Floats
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import folded, list_names
from ifc2tall.job.loading import StoreyTable
from ifc2tall.job.storey_table import StoreyRow
from ifc2tall.model.building_arrays import BuildingArrays

_NEAR = 0.5  # m between a row's level and its floor


def table_forces(table: StoreyTable, layout: BuildingArrays, notes: Notes) -> Floats:
    """(floors, 3): fx and fy in world axes, and mz about the table's own axis."""
    if not table.rows:
        raise InputError(f"{table.file}: its rows were not read. Give the job as a file or as a mapping.")
    floors, forces = layout.building.floors, np.zeros((len(layout.elevations), 3))
    lines: dict[int, int] = {}
    for row in table.rows:
        if (floor := _floor(row, table.file, layout)) is None:
            notes.assume(f"Line {row.line} of {table.file} is at the base, so its force goes straight to the ground.")
        elif lines.setdefault(floor, row.line) != row.line:
            raise InputError(
                f'{table.file}: lines {lines[floor]} and {row.line} are both for storey "{floors[floor].name}". '
                "Give each floor one line."
            )
        else:
            forces[floor] = np.multiply(row.force, table.shares)
    if bare := [floor.name for number, floor in enumerate(floors) if number not in lines]:
        notes.warn(
            "storeys-without-force", f"{table.file} has no line for {list_names(bare)}, where no force then acts."
        )
    cos, sin = np.cos(table.direction), np.sin(table.direction)
    return np.asarray(forces @ [[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])


def _floor(row: StoreyRow, file: str, layout: BuildingArrays) -> int | None:
    """None for the base. A level counts before a name, since a report seldom has the model's names."""
    floors = layout.building.floors
    named = [number for number, floor in enumerate(floors) if folded(floor.name) == folded(row.storey or "\0")]
    level = row.elevation if row.height is None or row.elevation is not None else layout.base + row.height
    if level is None:
        found, what = named, f'"{row.storey}"'
    else:
        gaps = np.abs(layout.elevations - level)
        near = np.flatnonzero(gaps <= min(gaps.min(initial=np.inf) + 0.01, _NEAR)).tolist()
        if named and not set(named) & set(near):
            raise InputError(
                f'{file}: line {row.line} puts "{row.storey}" at {level:+.2f} m, but the model has it at '
                f"{floors[named[0]].elevation:+.2f} m. Correct the levels, or delete their column."
            )
        if not near and abs(level - layout.base) <= _NEAR:
            return None
        found, what = [number for number in near if number in named] or near, f"at {level:+.2f} m"
    if len(found) == 1:
        return found[0]
    raise InputError(
        f"{file}: line {row.line}: the model has {len(found) or 'no'} floors {what} above its base. "
        f"`ifc2tall init MODEL` lists the names and levels, such as "
        f"{list_names([f'{floor.name} at {floor.elevation:+.2f} m' for floor in floors], 2) or 'none'}."
    )
