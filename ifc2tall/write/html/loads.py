"""The plots of the load cases' forces on the floors."""

import numpy as np

from ifc2tall.model.results.analysis import Analysis
from ifc2tall.write.html.charts import Elevation, chart, curve, greatest
from ifc2tall.write.html.packing import Data


def load_charts(analysis: Analysis, elevation: Elevation) -> list[Data]:
    charts = []
    for title, kind, values in (
        ("Lateral force on each floor", "force", [np.hypot(*case.on_floors[:, :2].T) for case in analysis.cases]),
        ("Torque on each floor", "moment", [case.on_floors[:, 2] for case in analysis.cases]),
    ):
        sizes = [np.abs(of_case).max(initial=0.0) for of_case in values]
        if shown := [k for k in greatest(sizes) if sizes[k] > max(1.0, 0.01 * max(sizes))]:
            curves = [curve(analysis.cases[k].name, elevation.in_storeys(values[k])) for k in shown]
            charts.append(chart(title, kind, elevation.storey_levels, curves))
    weights = np.array([storey.weight for storey in analysis.storeys])
    if weights.any():
        curves = [curve("Of the cases that make up the mass", elevation.in_storeys(weights))]
        charts.append(chart("Weight of each floor", "force", elevation.storey_levels, curves))
    return charts
