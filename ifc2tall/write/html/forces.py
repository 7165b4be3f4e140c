"""The plots of one combination's storey shear and overturning moment, coupling-beam shear and bimoment."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.common.wording import pluralize
from ifc2tall.model.building import Role
from ifc2tall.model.results.analysis import FORCE_NAMES, Analysis, Combination, Response
from ifc2tall.model.results.bracing import CORE_FORCE_NAMES
from ifc2tall.write.html.charts import Elevation, chart, curve, greatest
from ifc2tall.write.html.packing import Data
from ifc2tall.write.html.units import DisplayUnits
from ifc2tall.write.members import ROLES, MemberArrays

_SAME_LINE = 0.5  # m in plan between coupling beams that lie over each other
_NOISE = 1e-6  # of the forces at the base


class ForceCharts:
    def __init__(self, analysis: Analysis, members: MemberArrays, elevation: Elevation, units: DisplayUnits) -> None:
        self.analysis, self.elevation = analysis, elevation
        self.lintels = np.flatnonzero(members.roles == ROLES.index(Role.COUPLING_BEAM))
        self.lintel_levels = members.geometry.points[members.geometry.bar_joints[self.lintels, 0], 2].round(2)
        middles = members.geometry.bar_ends[self.lintels, :, :2].mean(axis=1)
        self.lines = {_place(middles[line[0]] + analysis.building.origin, units): line for line in _lines(middles)}

    def of(self, combination: Combination) -> list[Data]:
        response = combination.spectral or combination.second_order or combination.first_order
        order = "second order" if combination.second_order else "first order"
        note = "response spectrum alone" if combination.spectral else order
        found = (*self._shares(response, bool(combination.spectral)), *self._lintels(response), *self._cores(response))
        return [plot | {"note": ", ".join(filter(None, (plot["note"], note)))} for plot in found]

    def _shares(self, response: Response, unsigned: bool) -> Iterator[Data]:
        shares, elevation = response.shares, self.elevation
        if not shares.size:
            return
        totals = shares[..., :2].sum(axis=1)
        load = totals[np.argmax(np.hypot(*totals.T))]
        if np.hypot(*load) <= _NOISE * np.abs(response.reactions[:, :3]).sum():
            return
        x, y = np.eye(2)[np.argmax(load)] if unsigned else load / np.hypot(*load)
        shears, moments = shares[..., :2] @ (x, y), shares[..., 3:] @ (y if unsigned else -y, x)
        sizes = np.abs(shears).max(axis=0)
        chosen = [k for k in greatest(sizes) if sizes[k] > 0.005 * sizes.max()]
        parts = [(self.analysis.bracings[k].name, "", [k]) for k in chosen]
        others = [k for k in range(len(sizes)) if k not in chosen]
        if not unsigned:  # the peaks of a spectrum do not add up
            if np.abs(shears[:, others]).sum(axis=1).max() > 0.005 * sizes.max():
                parts.append((pluralize(len(others), "other"), "rest", others))
            parts.append(("Total", "total", chosen + others))
        of_shear, of_moment = [], []
        for name, style, bracings in parts:
            shear, moment = shears[:, bracings].sum(axis=1), moments[:, bracings].sum(axis=1)
            of_shear.append(curve(name, elevation.in_storeys(shear), style))
            at_tops = None if unsigned else moment - shear * elevation.heights
            of_moment.append(curve(name, elevation.in_storeys(moment, at_tops), style))
        yield chart("Storey shear", "force", elevation.storey_levels, of_shear, _along(x, y))
        yield chart("Overturning moment", "moment", elevation.storey_levels, of_moment, _along(x, y))

    def _lintels(self, response: Response) -> Iterator[Data]:
        if not self.lines:
            return
        shears = np.abs(response.bar_forces[self.lintels, :, FORCE_NAMES.index("vz")]).max(axis=1)
        lines, curves = list(self.lines.items()), []
        for number in greatest([shears[line].max() for _, line in lines]):
            name, line = lines[number]
            levels, level_of = np.unique(self.lintel_levels[line], return_inverse=True)
            values = np.zeros(len(levels))
            np.maximum.at(values, level_of, shears[line])
            curves.append(curve(name, values) | {"levels": levels})
        yield chart("Coupling-beam shear", "force", None, curves, _of_all(len(curves), len(lines)))

    def _cores(self, response: Response) -> Iterator[Data]:
        ranges: dict[str, list[Floats]] = defaultdict(list)
        of_cores = zip(self.analysis.building.cores, self.analysis.core_storeys, response.cores, strict=False)
        for core, storeys, found in sorted(of_cores, key=lambda entry: entry[0].bottom):
            levels = [level for storey in storeys for level in (storey.bottom, storey.top)]
            ranges[core.name].append(np.array([levels, found.forces[..., CORE_FORCE_NAMES.index("bimoment")].ravel()]))
        cores = [(name, np.hstack(parts)) for name, parts in ranges.items()]
        chosen = [cores[k] for k in greatest([np.abs(values).max(initial=0.0) for _, (_, values) in cores])]
        if curves := [curve(name, values) | {"levels": levels} for name, (levels, values) in chosen]:
            yield chart("Bimoment", "bimoment", None, curves, _of_all(len(curves), len(cores)))


def _lines(middles: Floats) -> list[Ints]:
    """Groups the beams that lie over each other."""
    left, lines = np.arange(len(middles)), []
    while len(left):
        near = np.hypot(*(middles[left] - middles[left[0]]).T) < _SAME_LINE
        lines.append(left[near])
        left = left[~near]
    return lines


def _place(point: Floats, units: DisplayUnits) -> str:
    return f"At x = {units.figure(point[0], 'length')}, y = {units.quantity(point[1], 'length')}"


def _along(x: float, y: float) -> str:
    degrees = round(math.degrees(math.atan2(y, x))) % 360
    return {0: "along x", 90: "along y", 180: "along −x", 270: "along −y"}.get(degrees, f"at {degrees}° from x")


def _of_all(shown: int, found: int) -> str:
    return f"the {shown} greatest of {found}" if shown < found else ""
