"""The load cases with their actions, and the combinations."""

import math
from collections.abc import Iterator

import numpy as np

from ifc2tall.common.geometry import XY, Floats, Ints
from ifc2tall.model.building import Building, Section
from ifc2tall.model.load_arrays import LineLoads, LoadCaseArrays, PointLoads
from ifc2tall.write.catalogue import members_by
from ifc2tall.write.ifc.columns import Attribute, Part, Texts, merged, set_of, texts
from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.step import listed, real
from ifc2tall.write.ifc.structure import Items
from ifc2tall.write.ifc.topology import TopologyWriter
from ifc2tall.write.ifc.units import FileUnits
from ifc2tall.write.placing import bar_ends
from ifc2tall.write.rounding import round_array, round_number

_FORCE = "IFCSTRUCTURALLOADSINGLEFORCE"
_UNCLASSED = ".NOTDEFINED.,.NOTDEFINED."
_ACTIONS = {
    "permanent": ".PERMANENT_G.,.DEAD_LOAD_G.",
    "variable": ".VARIABLE_Q.,.LIVE_LOAD_Q.",
    "wind": ".VARIABLE_Q.,.WIND_W.",
    "earthquake": ".EXTRAORDINARY_A.,.EARTHQUAKE_E.",
    "imperfection": ".NOTDEFINED.,.SYSTEM_IMPERFECTION.",
}
_COMPLETE = "The actions are the whole load case, with any self-weight and floor load. Add nothing to them."
_SPECTRUM = "A response spectrum. The actions give its storey shears; the results are combined from the modes."


class LoadWriter:
    def __init__(
        self, building: Building, items: Items, records: Records, topology: TopologyWriter, units: FileUnits
    ) -> None:
        self._building, self._items = building, items
        self._records, self._topology, self._units = records, topology, units
        self._global = ".GLOBAL_COORDS.,.F.,$" if records.ifc2x3 else ".GLOBAL_COORDS.,$"
        self._per_length = f"{self._global},.TRUE_LENGTH."
        self._constant = "" if records.ifc2x3 else ",.CONST."

    def case(self, case: LoadCaseArrays, *, spectrum: bool) -> str:
        on_floors = np.zeros((len(case.on_floors), 6))
        on_floors[:, [0, 1, 5]] = case.on_floors
        by_kind = [
            self._point_actions(self._items.centres, on_floors),
            self._point_actions(self._items.joints, case.on_joints),
            self._line_actions(case.on_bars),
            self._span_actions(case.at_points),
            self._settlements(case.settlements),
            *self._heatings(case),
        ]
        actions = np.concatenate(by_kind)
        attributes = f".LOAD_CASE.,{_ACTIONS.get(case.kind, _UNCLASSED)},1.0,$"
        if self._records.ifc2x3:
            entity = "IFCSTRUCTURALLOADGROUP"
            if not len(actions):  # no group may be empty
                actions = self._at_points(self._items.joints[:1], _FORCE, texts(["$,$,$,$,$,$"]), "$,$")
        else:
            entity, attributes = "IFCSTRUCTURALLOADCASE", f"{attributes},(0.0,0.0,0.0)"
        group = self._records.marked(entity, "load_case", attributes, case.name, _SPECTRUM if spectrum else _COMPLETE)
        self._records.group(group, set_of(actions))
        return group

    def combination(self, name: str, by_case: dict[str, float], cases: dict[str, str], description: str) -> str:
        records, entity = self._records, "IFCSTRUCTURALLOADGROUP"
        attributes = f".LOAD_COMBINATION.,{_UNCLASSED},1.0,$"
        group = records.marked(entity, "combination", attributes, name, description)
        factors = [real(round_number(factor)) for factor in by_case.values()]
        by_factor = members_by(factors, [cases[case] for case in by_case])
        if records.ifc2x3:
            parts = [
                records.marked(entity, "factor", f".LOAD_COMBINATION_GROUP.,{_UNCLASSED},{f},$") for f in by_factor
            ]
            records.group(group, listed(parts))
            for part, factored in zip(parts, by_factor.values(), strict=True):
                records.group(part, listed(factored))
        else:
            for factor, factored in by_factor.items():
                records.rooted("IFCRELASSIGNSTOGROUPBYFACTOR", f"{listed(factored)},$,{group},{factor}")
        return group

    def _at_points(self, items: Texts, entity: str, values: Part, *placed: Part) -> Texts:
        loads = self._records.shared_all(entity, "$", values)
        return self._records.activities(items, "IFCSTRUCTURALPOINTACTION", "action", *placed, loads, self._global)

    def _point_actions(self, connections: Texts, loads: Floats) -> Texts:
        loaded = np.flatnonzero(loads.any(axis=1))
        return self._at_points(connections[loaded], _FORCE, self._units.forces(loads[loaded]), "$,$")

    def _span_actions(self, loads: PointLoads) -> Texts:
        placed = self._topology.placed("Vertex", self._vertices(loads.bars, loads.at))
        return self._at_points(self._items.bars[loads.bars], _FORCE, self._units.forces(loads.forces), *placed)

    def _settlements(self, moves: Floats) -> Texts:
        moved = np.flatnonzero(moves.any(axis=1))
        values = self._units.displacements(moves[moved])
        return self._at_points(self._items.supports[moved], "IFCSTRUCTURALLOADSINGLEDISPLACEMENT", values, "$,$")

    def _heatings(self, case: LoadCaseArrays) -> Iterator[Texts]:
        """IFC gives a gradient as the difference between a section's faces."""
        records, units = self._records, self._units
        of_bars = case.bar_heating.copy()
        for bar in np.flatnonzero(of_bars[:, 1:].any(axis=1)):
            of_bars[bar, 1:] *= _breadths(self._building.bars[bar].section)
        of_panels = np.outer(case.panel_heating, (1.0, 0.0, 0.0))
        local = self._per_length.replace("GLOBAL", "LOCAL") + self._constant
        for members, changes, entity in (
            (self._items.bars, of_bars, "IFCSTRUCTURALLINEARACTION"),
            (self._items.panels, of_panels, "IFCSTRUCTURALPLANARACTION"),
        ):
            heated = np.flatnonzero(changes.any(axis=1))
            values = units.table(changes[heated], "THERMODYNAMICTEMPERATUREUNIT")
            loads = records.shared_all("IFCSTRUCTURALLOADTEMPERATURE", "$", values)
            yield records.activities(members[heated], entity, "action", "$,$", loads, local)

    def _line_actions(self, loads: LineLoads) -> Texts:
        records, bars = self._records, self._items.bars[loads.bars]
        forces = self._units.table(loads.forces.reshape(-1, 3), "LINEARFORCEUNIT")
        values = records.shared_all("IFCSTRUCTURALLOADLINEARFORCE", "$", forces, "$,$,$").reshape(-1, 2)
        even = (loads.stretches == (0.0, 1.0)).all(axis=1) & (loads.forces[:, 0] == loads.forces[:, 1]).all(axis=1)
        guids = records.guids(2 * len(bars)).reshape(-1, 2)
        whole = "$,$", values[even, 0], self._per_length + self._constant
        evenly = records.activities(bars[even], "IFCSTRUCTURALLINEARACTION", "action", *whole, guids=guids[even])
        entity, *varying = self._varying(loads.bars[~even], loads.stretches[~even], values[~even])
        unevenly = records.activities(bars[~even], entity, "action", *varying, guids=guids[~even])
        return merged(even, evenly, unevenly)

    def _varying(self, bars: Ints, stretches: Floats, values: Texts) -> tuple[str, *tuple[Attribute, ...]]:
        """The class and the attributes. IFC2X3 gives such a load an edge of its own, and a vertex for each value."""
        records, topology = self._records, self._topology
        if not records.ifc2x3:
            start, end = round_array(stretches * self._items.bar_lengths[bars, None]).T
            samples = records.shared_all("IFCSTRUCTURALLOADCONFIGURATION", "$", (values,), ((start,), (end,)))
            return "IFCSTRUCTURALCURVEACTION", "$,$", samples, self._per_length, ".LINEAR."
        ends = self._vertices(bars.repeat(2), stretches.ravel())
        placements, shapes = topology.placed("Edge", topology.edges(ends[::2], ends[1::2]))
        at_ends = topology.representations("Vertex", ends).reshape(-1, 2)
        aspects = records.add_all("IFCSHAPEASPECT", (at_ends,), "$,$,.F.", shapes)
        first, last = values.T
        return "IFCSTRUCTURALLINEARACTIONVARYING", placements, shapes, first, self._per_length, aspects, (last,)

    def _vertices(self, bars: Ints, shares: Floats) -> Texts:
        """At a share of the length of each bar."""
        ends = bar_ends(self._building)[bars]
        return self._topology.vertices(ends[:, 0] + shares[:, None] * (ends[:, 1] - ends[:, 0]))


def _breadths(section: Section) -> XY:
    """Along y and z. A section that is known by its properties alone is taken as a rectangle."""
    if section.width or section.depth or not section.area:
        return section.width, section.depth
    return math.sqrt(12 * section.inertia_z / section.area), math.sqrt(12 * section.inertia_y / section.area)
