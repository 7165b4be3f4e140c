"""The result of a response-spectrum load case, and the superposition of first-order results."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, is_dataclass
from typing import Any

from ifc2tall.common.geometry import Floats
from ifc2tall.model.results.bar_results import BarResults, BarTables


@dataclass(frozen=True, slots=True, eq=False)
class Spectrum:
    """The response to one spectrum case. Every figure is unsigned, and is combined over the modes by CQC on its own."""

    case: str
    periods: Floats  # (modes,)
    accelerations: Floats  # (modes,), with any scaling to a least base shear
    mass_shares: Floats  # (modes,), in the case's direction
    floors: Floats  # (floors, 3): ux, uy, rz
    drifts: Floats  # (floors, 3)
    shears: Floats  # (floors, 2)
    base: Floats  # (3,): fx, fy, fz


def superpose(parts: Sequence[tuple[float, Any]]) -> Any:
    """Return the factored sum of first-order results of one type, given as pairs of factor and result.

    A result is a number, an array, or a dataclass or tuple of such, like a Response. Those are summed field by field.
    """
    factors, results = zip(*parts, strict=True)

    def factored_sum(values: Sequence[Any]) -> Any:
        return superpose(list(zip(factors, values, strict=True)))

    first = results[0]
    if is_dataclass(first):
        sums = []
        for field in fields(first):
            values = [_tabled(getattr(result, field.name)) for result in results]
            sums.append(factored_sum(values))
        return type(results[0])(*sums)
    if isinstance(first, tuple):
        return tuple(factored_sum(values) for values in zip(*results, strict=True))
    return sum(factor * result for factor, result in parts)


def _tabled(part: Any) -> Any:
    """Return the solver's compact bar forces as plain tables, which can be added, and anything else as it is."""
    return BarTables(part.bar_forces, part.bar_extremes) if isinstance(part, BarResults) else part
