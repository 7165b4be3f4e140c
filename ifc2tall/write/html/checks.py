"""Word the code checks in the reader's units, and plot them over the height."""

from collections.abc import Sequence

import numpy as np

from ifc2tall.model.results.checks import Check
from ifc2tall.write.html.charts import HeightAxis, chart, curve, with_limit
from ifc2tall.write.html.packing import Data
from ifc2tall.write.html.units import DisplayUnits

_KIND_BY_UNIT = {"m": "sway", "N": "force", "1/": "drift", "": "number"}


def format_check_value(check: Check, value: float, units: DisplayUnits) -> str:
    """Return a check's value or its limit as text, in the reader's unit if it is a length or a force."""
    if check.unit in ("m", "N"):
        return units.quantity(value, _KIND_BY_UNIT[check.unit])
    return check.format_value(value)


def check_heading(check: Check) -> str:
    """Return a check's title with a capital. A Greek letter keeps its case."""
    initial = check.title[0]
    return initial.upper() + check.title[1:] if initial.isascii() else check.title


def limit_line(check: Check, units: DisplayUnits) -> tuple[str, float]:
    """Return the caption and the value of the line that marks a check's limit in a plot."""
    caption = "At least" if check.at_least else "Limit"
    return f"{caption} {format_check_value(check, check.limit, units)}", check.limit


def check_charts(checks: Sequence[Check], axis: HeightAxis, units: DisplayUnits) -> list[Data]:
    """Return a plot of each check that has values storey by storey."""
    charts = []
    for check in checks:
        by_storey = np.array(check.by_storey, dtype=float)
        if not np.isfinite(by_storey).any():
            continue
        if check.name == "top_sway":
            levels = axis.floor_levels
            values = axis.at_floors(by_storey)
        else:
            levels = axis.storey_levels
            values = axis.in_storeys(by_storey)
        curves = [curve("Worst of its combinations", values)]
        plot = chart(check_heading(check), _KIND_BY_UNIT[check.unit], levels, curves)
        charts.append(with_limit(plot, limit_line(check, units)))
    return charts
