"""Plot the load cases' lateral forces and torques on the floors, and the floors' weights."""

import numpy as np

from ifc2tall.model.results.analysis import Analysis
from ifc2tall.write.html.charts import HeightAxis, chart, curve, largest_curves
from ifc2tall.write.html.packing import Data

# A case is not plotted if its load is negligible, in itself or beside the largest.
_MIN_LOAD_SI = 1.0  # N or N·m
_MIN_SHARE_OF_LARGEST = 0.01


def load_charts(analysis: Analysis, axis: HeightAxis) -> list[Data]:
    """Return those of the three plots that have anything to show."""
    cases = analysis.cases
    forces = [np.hypot(case.on_floors[:, 0], case.on_floors[:, 1]) for case in cases]
    torques = [case.on_floors[:, 2] for case in cases]
    charts = []
    for title, kind, loads_by_case in (
        ("Lateral force on each floor", "force", forces),
        ("Torque on each floor", "moment", torques),
    ):
        sizes = [np.abs(loads).max(initial=0.0) for loads in loads_by_case]
        threshold = max(_MIN_LOAD_SI, _MIN_SHARE_OF_LARGEST * max(sizes, default=0.0))
        curves = []
        for index in largest_curves(sizes):
            if sizes[index] > threshold:
                curves.append(curve(cases[index].name, axis.in_storeys(loads_by_case[index])))
        if curves:
            charts.append(chart(title, kind, axis.storey_levels, curves))

    weights = np.array([storey.weight for storey in analysis.storeys])
    if weights.any():
        curves = [curve("Of the cases that make up the mass", axis.in_storeys(weights))]
        charts.append(chart("Weight of each floor", "force", axis.storey_levels, curves))
    return charts
