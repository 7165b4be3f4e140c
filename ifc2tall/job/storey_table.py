"""Forces on the storeys, as a table gives them."""

from dataclasses import dataclass

from ifc2tall.common.geometry import XYZ


@dataclass(frozen=True, slots=True)
class StoreyRow:
    """It names its floor in at least one of three ways."""

    line: int  # in the file
    storey: str | None
    elevation: float | None
    height: float | None  # above the lowest support
    force: XYZ  # fx, fy, mz
