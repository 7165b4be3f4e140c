"""Plot one combination's storey shear and overturning moment by bracing, its coupling-beam shear and its bimoment."""

import math
from collections import defaultdict

import numpy as np

from ifc2tall.common.geometry import XY, Floats, Ints
from ifc2tall.common.wording import pluralize
from ifc2tall.model.building import Role
from ifc2tall.model.results.analysis import FORCE_NAMES, Analysis, Combination, Response
from ifc2tall.model.results.bracing import CORE_FORCE_NAMES
from ifc2tall.write.html.charts import HeightAxis, chart, curve, largest_curves
from ifc2tall.write.html.packing import Data
from ifc2tall.write.html.units import DisplayUnits
from ifc2tall.write.members import ROLES, MemberArrays

_SAME_BEAM_LINE_M = 0.5  # coupling beams whose middles are this close in plan lie over each other
_MIN_SHEAR_TO_REACTIONS = 1e-6  # a smaller storey shear is round-off: the combination has no lateral load
_MIN_SHARE_OF_LARGEST = 0.005  # a curve of less shear could not be told from the axis
_VERTICAL_SHEAR = FORCE_NAMES.index("vz")
_BIMOMENT = CORE_FORCE_NAMES.index("bimoment")
_DIRECTION_NAMES = {0: "along x", 90: "along y", 180: "along −x", 270: "along −y"}


class ForceCharts:
    """Makes the plots of forces for any combination of one analysis."""

    def __init__(self, analysis: Analysis, members: MemberArrays, axis: HeightAxis, units: DisplayUnits) -> None:
        geometry = analysis.arrays
        self._analysis = analysis
        self._axis = axis
        self._coupling_beams = np.flatnonzero(members.roles == ROLES.index(Role.COUPLING_BEAM))
        start_joints = geometry.bar_joints[self._coupling_beams, 0]
        self._beam_levels = geometry.points[start_joints, 2].round(2)

        middles = geometry.bar_ends[self._coupling_beams, :, :2].mean(axis=1)
        self._beam_lines = {}  # the coupling beams that lie over each other, by the name of their place
        for line in _vertical_lines(middles):
            place = middles[line[0]] + analysis.building.origin
            self._beam_lines[_name_place(place, units)] = line

    def charts(self, combination: Combination) -> list[Data]:
        """Return the plots of a combination in its highest order, or of its response spectrum alone if it has one."""
        if combination.spectral:
            response = combination.spectral
            note = "response spectrum alone"
        else:
            response = combination.second_order or combination.first_order
            note = "second order" if combination.second_order else "first order"
        plots = [
            *self._storey_force_charts(response, unsigned=combination.spectral is not None),
            *self._coupling_beam_charts(response),
            *self._bimoment_charts(response),
        ]
        for plot in plots:
            plot["note"] = f"{plot['note']}, {note}" if plot["note"] else note
        return plots

    def _storey_force_charts(self, response: Response, *, unsigned: bool) -> list[Data]:
        """Plot each bracing's shear and overturning moment in the direction of the load, if there is a lateral load."""
        direction = _load_direction(response, unsigned=unsigned)
        if direction is None:
            return []
        x, y = direction
        moment_axis = (y, x) if unsigned else (-y, x)
        shears = response.shares[..., :2] @ (x, y)  # (floors, bracings)
        moments = response.shares[..., 3:] @ moment_axis

        axis = self._axis
        shear_curves = []
        moment_curves = []
        for name, style, bracings in self._bracing_groups(shears, unsigned=unsigned):
            shear = shears[:, bracings].sum(axis=1)
            bottom_moment = moments[:, bracings].sum(axis=1)
            top_moment = None if unsigned else bottom_moment - shear * axis.storey_heights
            shear_curves.append(curve(name, axis.in_storeys(shear), style))
            moment_curves.append(curve(name, axis.in_storeys(bottom_moment, top_moment), style))
        note = _name_direction(x, y)
        return [
            chart("Storey shear", "force", axis.storey_levels, shear_curves, note),
            chart("Overturning moment", "moment", axis.storey_levels, moment_curves, note),
        ]

    def _bracing_groups(self, shears: Floats, *, unsigned: bool) -> list[tuple[str, str, list[int]]]:
        """Return the name, style and bracings of each curve: the largest singly, the others together, and the total."""
        sizes = np.abs(shears).max(axis=0)
        threshold = _MIN_SHARE_OF_LARGEST * sizes.max()
        largest = [index for index in largest_curves(sizes) if sizes[index] > threshold]
        groups = [(self._analysis.bracings[index].name, "", [index]) for index in largest]
        if unsigned:  # the peaks of a spectrum do not add up
            return groups
        others = [index for index in range(len(sizes)) if index not in largest]
        if np.abs(shears[:, others]).sum(axis=1).max() > threshold:
            groups.append((pluralize(len(others), "other"), "rest", others))
        groups.append(("Total", "total", largest + others))
        return groups

    def _coupling_beam_charts(self, response: Response) -> list[Data]:
        """Plot the greatest shear at each level of each line of coupling beams, if there are any."""
        if not self._beam_lines:
            return []
        shears = np.abs(response.bar_forces[self._coupling_beams, :, _VERTICAL_SHEAR]).max(axis=1)
        lines = list(self._beam_lines.items())
        sizes = [shears[beams].max() for _, beams in lines]
        curves = []
        for index in largest_curves(sizes):
            name, beams = lines[index]
            levels, level_of_beam = np.unique(self._beam_levels[beams], return_inverse=True)
            values = np.zeros(len(levels))
            np.maximum.at(values, level_of_beam, shears[beams])
            curves.append(curve(name, values) | {"levels": levels})
        return [chart("Coupling-beam shear", "force", None, curves, _selection_note(len(curves), len(lines)))]

    def _bimoment_charts(self, response: Response) -> list[Data]:
        """Plot the bimoment over the height of each core, if there are any. Ranges of one name make one curve."""
        analysis = self._analysis
        ranges = zip(analysis.building.cores, analysis.core_storeys, response.cores, strict=False)
        levels: dict[str, list[float]] = defaultdict(list)
        bimoments: dict[str, list[float]] = defaultdict(list)
        for core, storeys, results in sorted(ranges, key=lambda entry: entry[0].bottom):
            for storey in storeys:
                levels[core.name] += [storey.bottom, storey.top]
            bimoments[core.name] += results.forces[..., _BIMOMENT].ravel().tolist()
        if not bimoments:
            return []
        names = list(bimoments)
        sizes = [np.abs(bimoments[name]).max(initial=0.0) for name in names]
        curves = []
        for index in largest_curves(sizes):
            name = names[index]
            core_curve = curve(name, np.array(bimoments[name]))
            core_curve["levels"] = np.array(levels[name], dtype=float)
            curves.append(core_curve)
        return [chart("Bimoment", "bimoment", None, curves, _selection_note(len(curves), len(names)))]


def _load_direction(response: Response, *, unsigned: bool) -> XY | None:
    """Return the direction in plan of the largest storey shear, or None if there is no lateral load.

    Unsigned results have no direction of their own, so they take the nearer axis.
    """
    if not response.shares.size:
        return None
    storey_shears = response.shares[..., :2].sum(axis=1)
    largest = storey_shears[np.argmax(np.hypot(*storey_shears.T))]
    size = np.hypot(*largest)
    if size <= _MIN_SHEAR_TO_REACTIONS * np.abs(response.reactions[:, :3]).sum():
        return None
    x, y = np.eye(2)[np.argmax(largest)] if unsigned else largest / size
    return x, y


def _vertical_lines(middles: Floats) -> list[Ints]:
    """Group the beams that lie over each other, given their middles in plan, (beams, 2)."""
    remaining = np.arange(len(middles))
    lines = []
    while len(remaining):
        offsets = middles[remaining] - middles[remaining[0]]
        is_near = np.hypot(*offsets.T) < _SAME_BEAM_LINE_M
        lines.append(remaining[is_near])
        remaining = remaining[~is_near]
    return lines


def _name_place(point: Floats, units: DisplayUnits) -> str:
    """Return the legend for a point in plan."""
    return f"At x = {units.figure(point[0], 'length')}, y = {units.quantity(point[1], 'length')}"


def _name_direction(x: float, y: float) -> str:
    """Return a direction in plan in words."""
    degrees = round(math.degrees(math.atan2(y, x))) % 360
    return _DIRECTION_NAMES.get(degrees, f"at {degrees}° from x")


def _selection_note(shown_count: int, total_count: int) -> str:
    """Return the note for a plot that leaves curves out, or "" if it shows them all."""
    return f"the {shown_count} greatest of {total_count}" if shown_count < total_count else ""
