"""The checks in the reader's units, and their plots over the height."""

from collections.abc import Sequence

import numpy as np

from ifc2tall.model.results.checks import Check
from ifc2tall.write.html.charts import Elevation, chart, curve, with_limit
from ifc2tall.write.html.packing import Data
from ifc2tall.write.html.units import DisplayUnits

_KINDS = {"m": "sway", "N": "force", "1/": "drift", "": "number"}


def shown(check: Check, value: float, units: DisplayUnits) -> str:
    return units.quantity(value, _KINDS[check.unit]) if check.unit in ("m", "N") else check.shown(value)


def heading(check: Check) -> str:
    """Greek letters keep their case."""
    return check.title[0].upper() + check.title[1:] if check.title[0].isascii() else check.title


def limit_line(check: Check, units: DisplayUnits) -> tuple[str, float]:
    return f"{'At least' if check.at_least else 'Limit'} {shown(check, check.limit, units)}", check.limit


def check_charts(checks: Sequence[Check], elevation: Elevation, units: DisplayUnits) -> list[Data]:
    charts = []
    for check in checks:
        values = np.array(check.by_storey, dtype=float)
        if np.isfinite(values).any():
            if check.name == "top_sway":
                levels, values = elevation.floor_levels, elevation.at_floors(values)
            else:
                levels, values = elevation.storey_levels, elevation.in_storeys(values)
            plot = chart(heading(check), _KINDS[check.unit], levels, [curve("Worst of its combinations", values)])
            charts.append(with_limit(plot, limit_line(check, units)))
    return charts
