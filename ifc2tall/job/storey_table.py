"""A row of a CSV table of storey forces, such as a wind tunnel gives."""

from dataclasses import dataclass

from ifc2tall.common.geometry import XYZ


@dataclass(frozen=True, slots=True)
class StoreyRow:
    """The forces on one floor, in SI. The floor is named in at least one of three ways."""

    line: int  # in the file
    storey: str | None
    elevation: float | None
    height: float | None  # above the lowest support
    force: XYZ  # fx, fy, mz
