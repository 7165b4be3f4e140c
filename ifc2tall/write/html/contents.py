"""Gather what the page holds: the figures that its sections share, and the data for its scripts."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ifc2tall.common.notes import ElementFate
from ifc2tall.model.building import Core, Floor
from ifc2tall.model.results.analysis import Storey
from ifc2tall.model.run import Run
from ifc2tall.write.common import SharedTables
from ifc2tall.write.html.charts import HeightAxis
from ifc2tall.write.html.checks import check_charts
from ifc2tall.write.html.choice import ranked_sways, shown_combinations
from ifc2tall.write.html.design import design_data
from ifc2tall.write.html.forces import ForceCharts
from ifc2tall.write.html.loads import load_charts
from ifc2tall.write.html.model import model_data, region_rings
from ifc2tall.write.html.packing import Data, pack_data
from ifc2tall.write.html.plans import distinct_plans
from ifc2tall.write.html.shapes import shapes_data
from ifc2tall.write.html.solids import solids_data
from ifc2tall.write.html.sway import SwayCharts
from ifc2tall.write.html.units import DisplayUnits

_FLOOR_OUTLINE_TOLERANCE_M = 0.01  # finer detail does not show in a plan


class ReportContents:
    """One run's results as the report needs them. Each section is given this, as `report`.

    Attributes:
        height: From the lowest support to the highest joint, in m.
        top_sway_check: That check, or None.
        sways: Each combination's sway in m, by name, largest first.
        swaying_most: The first of those combinations.
        shown_combinations: Those whose plots and deformed shapes the page holds.
        shapes, plans, solids: The deformed shapes, the distinct floor plans, and the physical model.
    """

    def __init__(self, run: Run, common: SharedTables) -> None:
        analysis = run.analysis
        self.job = run.job
        self.analysis = analysis
        self.building = analysis.building
        self.common = common
        self.members = common.members
        self.units = DisplayUnits(run.job.report.units)

        self._joint_levels = analysis.arrays.points[:, 2]
        self.height = float(self._joint_levels.max() - analysis.arrays.base)
        self.top_sway_check = next((check for check in analysis.checks if check.name == "top_sway"), None)
        self.sways = ranked_sways(analysis)
        ranked_names = list(self.sways)
        self.swaying_most = next(c for c in analysis.combinations if c.name == ranked_names[0])
        self.shown_combinations = shown_combinations(analysis, ranked_names)

        self.shapes = shapes_data(analysis, self.shown_combinations, self.units)
        self.plans = distinct_plans(self.building, self.members)
        self.solids = solids_data(self.building, self.members, run.physical)
        self._links: list[Data] = []

    @cached_property
    def elements(self) -> dict[str, ElementFate]:
        """What became of each element of the input, by GlobalId."""
        return {element.guid: element for element in self.building.elements}

    @cached_property
    def charts(self) -> dict[str, list[list[Data]]]:
        """The plots, by the id of their place in the page: one set of them, or a set for each shown combination.

        Places without any plot are left out.
        """
        analysis = self.analysis
        axis = HeightAxis(analysis)
        sway = SwayCharts(analysis, self.members, axis, self.units)
        forces = ForceCharts(analysis, self.members, axis, self.units)
        combinations = self.shown_combinations
        charts = {
            "load-charts": [load_charts(analysis, axis)],
            "sway-charts": [sway.charts(combination) for combination in combinations] if analysis.storeys else [],
            "force-charts": [forces.charts(combination) for combination in combinations],
            "check-charts": [check_charts(analysis.checks, axis, self.units)],
        }
        return {place: sets for place, sets in charts.items() if any(sets)}

    def link_to_elements(self, title: str, guids: Sequence[str]) -> int:
        """Register some elements to be shown in the 3D view, and return the number by which a button leads to them."""
        self._links.append({"title": title, "guids": guids})
        return len(self._links) - 1

    def link_to_members(self, title: str, bars: Sequence[int], panels: Sequence[int] = ()) -> int:
        """Register some bars and wall panels likewise, and return the link's number."""
        bar_count = len(self.building.bars)
        members = [*bars, *(bar_count + panel for panel in panels)]
        self._links.append({"title": title, "members": np.array(members, dtype=int)})
        return len(self._links) - 1

    def script_data(self) -> bytes:
        """Return the JSON that the scripts read. Call it last, when the sections have registered their links."""
        analysis = self.analysis
        floors = zip(self.building.floors, analysis.storeys, strict=True)
        envelope, governing = self.common.envelope
        combination_names = [combination.name for combination in analysis.combinations]
        data = {
            "format": "ifc2tall-report",
            "version": 1,
            "units": {kind: tuple(unit) for kind, unit in self.units.table.items()},
            "levelRange": (self._joint_levels.min(), self._joint_levels.max()),
            "model": model_data(self.building, self.members),
            "solids": self.solids,
            "floors": [_floor_data(floor, storey) for floor, storey in floors],
            "plans": [{"floors": plan.floors, "members": plan.members} for plan in self.plans],
            "cores": [_core_data(core) for core in self.building.cores],
            "forces": {"values": envelope, "governing": governing, "combinations": combination_names},
            "shapes": self.shapes,
            "charts": self.charts,
            "design": design_data(analysis.design, self.units) if analysis.design else None,
            "links": self._links,
        }
        return pack_data(data)


def _floor_data(floor: Floor, storey: Storey) -> Data:
    """Return a floor's level and outline, and its centres of mass and rigidity."""
    return {
        "elevation": floor.elevation,
        "rings": region_rings(floor.outline, _FLOOR_OUTLINE_TOLERANCE_M),
        "centre": storey.centre,
        "rigidityCentre": storey.rigidity_centre,
    }


def _core_data(core: Core) -> Data:
    """Return what the drawing of a core's section needs."""
    section = core.section
    return {
        "corners": section.corners,
        "walls": section.walls,
        "sectorial": section.sectorial,
        "centroid": section.centroid,
        "shearCentre": section.shear_centre,
    }
