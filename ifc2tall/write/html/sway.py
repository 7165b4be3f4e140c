"""The plots of one combination's sway, drift and twist."""

from collections.abc import Callable

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.results.analysis import Analysis, Combination, Response
from ifc2tall.model.results.checks import Check
from ifc2tall.write.html.charts import Elevation, chart, curve, with_limit
from ifc2tall.write.html.checks import limit_line
from ifc2tall.write.html.packing import Data
from ifc2tall.write.html.units import DisplayUnits
from ifc2tall.write.members import MemberArrays


class SwayCharts:
    def __init__(self, analysis: Analysis, members: MemberArrays, elevation: Elevation, units: DisplayUnits) -> None:
        self.checks: dict[str, Check] = {check.name: check for check in analysis.checks}
        self.floor_of, self.elevation, self.units = members.floor_of_joint, elevation, units

    def of(self, combination: Combination) -> list[Data]:
        elevation = self.elevation
        last = combination.spectral or combination.second_order or combination.first_order

        def orders(values: Callable[[Response], Floats]) -> list[Data]:
            if combination.spectral:
                return [curve("Response spectrum alone", values(combination.spectral))]
            if combination.second_order is None:
                return [curve("First order", values(combination.first_order))]
            first = curve("First order", values(combination.first_order), "dashed")
            return [first, curve("Second order", values(combination.second_order))]

        worst = "Worst point, second order" if combination.second_order else "Worst point"
        sways = orders(lambda response: elevation.at_floors(_sizes(response.floors)))
        sways.append(curve(worst, elevation.at_floors(self._worst_sways(last))))
        drifts = orders(lambda response: self._ratios(response.drifts))
        drifts.append(curve(worst, self._ratios(last.worst_drifts)))
        twists = orders(lambda response: elevation.at_floors(response.floors[:, 2]))
        sway = chart("Sway", "sway", elevation.floor_levels, sways, "of the centre of mass")
        drift = chart("Storey drift", "drift", elevation.storey_levels, drifts, "over the storey's height")
        return [
            with_limit(sway, self._limit("top_sway", combination)),
            with_limit(drift, self._limit("storey_drift", combination)),
            chart("Twist", "twist", elevation.floor_levels, twists, "anticlockwise from above"),
        ]

    def _worst_sways(self, response: Response) -> Floats:
        worst = np.zeros(len(response.floors) + 1)  # the last takes the joints that are on no floor
        np.maximum.at(worst, self.floor_of, _sizes(response.joints))
        return worst[:-1]

    def _ratios(self, drifts: Floats) -> Floats:
        heights = self.elevation.heights
        return self.elevation.in_storeys(_sizes(drifts) / np.where(heights > 0, heights, np.nan))

    def _limit(self, name: str, combination: Combination) -> tuple[str, float] | None:
        check = self.checks.get(name)
        return limit_line(check, self.units) if check and combination.name in check.combinations else None


def _sizes(moves: Floats) -> Floats:
    return np.hypot(moves[:, 0], moves[:, 1])
