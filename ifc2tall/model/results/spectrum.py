"""The response to one load case that is a spectrum. Every figure is unsigned, and combined by CQC on its own."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, is_dataclass
from typing import Any

from ifc2tall.common.geometry import Floats
from ifc2tall.model.results.bar_results import BarResults, BarTables


@dataclass(frozen=True, slots=True, eq=False)
class Spectrum:
    case: str
    periods: Floats  # (modes,)
    accelerations: Floats  # (modes,), with any scaling to a least base shear
    mass_shares: Floats  # (modes,), in the case's direction
    floors: Floats  # (floors, 3): ux, uy, rz
    drifts: Floats  # (floors, 3)
    shears: Floats  # (floors, 2)
    base: Floats  # (3,): fx, fy, fz


def added(parts: Sequence[tuple[float, Any]]) -> Any:
    """The sum of first-order results of one type, such as Responses, each with its factor."""
    factors, values = zip(*parts, strict=True)
    if is_dataclass(first := values[0]):
        columns = ([_tabled(getattr(value, field.name)) for value in values] for field in fields(first))
        return type(values[0])(*(added(list(zip(factors, column, strict=True))) for column in columns))
    if isinstance(first, tuple):
        return tuple(added(list(zip(factors, column, strict=True))) for column in zip(*values, strict=True))
    return sum(factor * value for factor, value in parts)


def _tabled(part: Any) -> Any:
    return BarTables(part.bar_forces, part.bar_extremes) if isinstance(part, BarResults) else part
