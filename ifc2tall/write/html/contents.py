"""Gathers what the page holds: what its sections share, and the data for its scripts."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ifc2tall.common.notes import ElementFate
from ifc2tall.model.building import Core
from ifc2tall.model.run import Run
from ifc2tall.write.common import Common
from ifc2tall.write.html.charts import Elevation
from ifc2tall.write.html.checks import check_charts
from ifc2tall.write.html.choice import ranked_sways, shown_combinations
from ifc2tall.write.html.design import design_data
from ifc2tall.write.html.forces import ForceCharts
from ifc2tall.write.html.loads import load_charts
from ifc2tall.write.html.model import model_data, rings_of
from ifc2tall.write.html.packing import Data, packed
from ifc2tall.write.html.plans import distinct_plans
from ifc2tall.write.html.shapes import shapes_data
from ifc2tall.write.html.solids import solids_data
from ifc2tall.write.html.sway import SwayCharts
from ifc2tall.write.html.units import DisplayUnits


class Contents:
    """The sections know this as `report`."""

    def __init__(self, run: Run, common: Common) -> None:
        self.job, self.common, self.members = run.job, common, common.members
        self.analysis = analysis = run.analysis
        self.building = building = analysis.building
        self.units = DisplayUnits(run.job.report.units)
        self.levels = self.members.geometry.points[:, 2]
        self.height = float(self.levels.max() - self.levels[self.members.geometry.supports].min())
        self.top_sway = next((check for check in analysis.checks if check.name == "top_sway"), None)
        self.sways = ranked_sways(analysis)
        ranked = list(self.sways)
        self.swaying = next(combination for combination in analysis.combinations if combination.name == ranked[0])
        self.combinations = shown_combinations(analysis, ranked)
        self.shapes = shapes_data(analysis, self.combinations, self.units)
        self.plans = distinct_plans(building, self.members)
        self.solids = solids_data(building, self.members, run.physical)
        self._links: list[Data] = []

    @cached_property
    def elements(self) -> dict[str, ElementFate]:
        return {element.guid: element for element in self.building.elements}

    @cached_property
    def charts(self) -> dict[str, list[list[Data]]]:
        """By their place in the page: one set of charts, or a set for each combination. Empty places are left out."""
        analysis, elevation = self.analysis, Elevation(self.analysis)
        parts = analysis, self.members, elevation, self.units
        charts = {
            "load-charts": [load_charts(analysis, elevation)],
            "sway-charts": list(map(SwayCharts(*parts).of, self.combinations)) if analysis.storeys else [],
            "force-charts": list(map(ForceCharts(*parts).of, self.combinations)),
            "check-charts": [check_charts(analysis.checks, elevation, self.units)],
        }
        return {place: sets for place, sets in charts.items() if any(sets)}

    def link_to_elements(self, title: str, guids: Sequence[str]) -> int:
        """The number by which a button leads to some elements in the 3D view."""
        self._links.append({"title": title, "guids": guids})
        return len(self._links) - 1

    def link_to_members(self, title: str, bars: Sequence[int], panels: Sequence[int] = ()) -> int:
        numbers = [*bars, *(len(self.building.bars) + panel for panel in panels)]
        self._links.append({"title": title, "members": np.array(numbers, dtype=int)})
        return len(self._links) - 1

    def data(self) -> bytes:
        """For the scripts. It comes last, when the sections have made their links."""
        analysis = self.analysis
        return packed(
            {
                "format": "ifc2tall-report",
                "version": 1,
                "units": {kind: tuple(unit) for kind, unit in self.units.table.items()},
                "levelRange": (self.levels.min(), self.levels.max()),
                "model": model_data(self.building, self.members),
                "solids": self.solids,
                "floors": self._floors(),
                "plans": [{"floors": plan.floors, "members": plan.members} for plan in self.plans],
                "cores": list(map(_core, self.building.cores)),
                "forces": self._forces(),
                "shapes": self.shapes,
                "charts": self.charts,
                "design": analysis.design and design_data(analysis.design, self.units),
                "links": self._links,
            }
        )

    def _floors(self) -> list[Data]:
        return [
            {
                "elevation": floor.elevation,
                "rings": rings_of(floor.outline, 0.01),
                "centre": storey.centre,
                "rigidityCentre": storey.rigidity_centre,
            }
            for floor, storey in zip(self.building.floors, self.analysis.storeys, strict=True)
        ]

    def _forces(self) -> Data:
        values, governing = self.common.envelope
        names = [combination.name for combination in self.analysis.combinations]
        return {"values": values, "governing": governing, "combinations": names}


def _core(core: Core) -> Data:
    section = core.section
    return {
        "corners": section.corners,
        "walls": section.walls,
        "sectorial": section.sectorial,
        "centroid": section.centroid,
        "shearCentre": section.shear_centre,
    }
