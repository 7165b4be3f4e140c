"""Plot one combination's sway, storey drift and twist over the height."""

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.results.analysis import Analysis, Combination, Response
from ifc2tall.write.html.charts import HeightAxis, chart, curve, with_limit
from ifc2tall.write.html.checks import limit_line
from ifc2tall.write.html.packing import Data
from ifc2tall.write.html.units import DisplayUnits
from ifc2tall.write.members import MemberArrays


class SwayCharts:
    """Makes the plots of displacements for any combination of one analysis."""

    def __init__(self, analysis: Analysis, members: MemberArrays, axis: HeightAxis, units: DisplayUnits) -> None:
        self._checks = {check.name: check for check in analysis.checks}
        self._floor_of_joint = members.floor_of_joint
        self._axis = axis
        self._units = units

    def charts(self, combination: Combination) -> list[Data]:
        """Return the three plots, with a curve for each order. Sway and drift also show each floor's worst point."""
        axis = self._axis
        responses = _plotted_responses(combination)
        sways = []
        drifts = []
        twists = []
        for name, response, style in responses:
            sways.append(curve(name, axis.at_floors(_horizontal_size(response.floors)), style))
            drifts.append(curve(name, self._drift_ratios(response.drifts), style))
            twists.append(curve(name, axis.at_floors(response.floors[:, 2]), style))

        _, highest_order, _ = responses[-1]
        name = "Worst point, second order" if combination.second_order else "Worst point"
        sways.append(curve(name, axis.at_floors(self._worst_sways(highest_order))))
        drifts.append(curve(name, self._drift_ratios(highest_order.worst_drifts)))

        sway_chart = chart("Sway", "sway", axis.floor_levels, sways, "of the centre of mass")
        drift_chart = chart("Storey drift", "drift", axis.storey_levels, drifts, "over the storey's height")
        return [
            with_limit(sway_chart, self._limit("top_sway", combination)),
            with_limit(drift_chart, self._limit("storey_drift", combination)),
            chart("Twist", "twist", axis.floor_levels, twists, "anticlockwise from above"),
        ]

    def _worst_sways(self, response: Response) -> Floats:
        """Return the largest sway of any joint on each floor, (floors,)."""
        worst = np.zeros(len(response.floors) + 1)  # the last takes the joints that are on no floor
        np.maximum.at(worst, self._floor_of_joint, _horizontal_size(response.joints))
        return worst[:-1]

    def _drift_ratios(self, drifts: Floats) -> Floats:
        """Return the curve of the drifts over the storeys' heights."""
        heights = self._axis.storey_heights
        ratios = _horizontal_size(drifts) / np.where(heights > 0, heights, np.nan)
        return self._axis.in_storeys(ratios)

    def _limit(self, check_name: str, combination: Combination) -> tuple[str, float] | None:
        """Return the line for a check's limit, if that check applies to the combination."""
        check = self._checks.get(check_name)
        if check and combination.name in check.combinations:
            return limit_line(check, self._units)
        return None


def _plotted_responses(combination: Combination) -> list[tuple[str, Response, str]]:
    """Return the name, the response and the style of each curve, with the highest order last."""
    if combination.spectral:
        return [("Response spectrum alone", combination.spectral, "")]
    if combination.second_order is None:
        return [("First order", combination.first_order, "")]
    return [("First order", combination.first_order, "dashed"), ("Second order", combination.second_order, "")]


def _horizontal_size(displacements: Floats) -> Floats:
    """Return the length in plan of each row, whose first two columns are ux and uy."""
    return np.hypot(displacements[:, 0], displacements[:, 1])
