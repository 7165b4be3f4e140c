"""Write the load cases with their actions, and the combinations with their factors."""

import math

import numpy as np

from ifc2tall.common.geometry import XY, Floats, Ints
from ifc2tall.model.building import Section
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.load_arrays import LineLoads, LoadCaseArrays, PointLoads
from ifc2tall.write.catalogue import group_by_key
from ifc2tall.write.ifc.columns import Field, Texts
from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.step import aggregate, real
from ifc2tall.write.ifc.structure import StructuralItems
from ifc2tall.write.ifc.texts import Attribute, interleave, set_of, to_texts
from ifc2tall.write.ifc.topology import TopologyWriter
from ifc2tall.write.ifc.units import FileUnits
from ifc2tall.write.rounding import round_array, round_number

_SINGLE_FORCE = "IFCSTRUCTURALLOADSINGLEFORCE"
_LOAD_GROUP = "IFCSTRUCTURALLOADGROUP"
_NO_SHAPE = "$,$"  # ObjectPlacement and Representation of an action on the whole of its item

# A load group's ActionType and ActionSource, by the kind of its case.
_UNCLASSIFIED = ".NOTDEFINED.,.NOTDEFINED."
_ACTION_TYPES = {
    "permanent": ".PERMANENT_G.,.DEAD_LOAD_G.",
    "variable": ".VARIABLE_Q.,.LIVE_LOAD_Q.",
    "wind": ".VARIABLE_Q.,.WIND_W.",
    "earthquake": ".EXTRAORDINARY_A.,.EARTHQUAKE_E.",
    "imperfection": ".NOTDEFINED.,.SYSTEM_IMPERFECTION.",
}
_CASE_NOTE = "The actions are the whole load case, with any self-weight and floor load. Add nothing to them."
_SPECTRUM_NOTE = "A response spectrum. The actions give its storey shears; the results are combined from the modes."


class LoadWriter:
    """Writes load groups, and the actions that they put on the structural items."""

    def __init__(
        self,
        geometry: BuildingArrays,
        items: StructuralItems,
        records: Records,
        topology: TopologyWriter,
        units: FileUnits,
    ) -> None:
        self._geometry = geometry
        self._items = items
        self._records = records
        self._topology = topology
        self._units = units
        # The attributes of an action from GlobalOrLocal on, which differ between the schemas.
        self._in_world_axes = ".GLOBAL_COORDS.,.F.,$" if records.ifc2x3 else ".GLOBAL_COORDS.,$"
        self._per_length = f"{self._in_world_axes},.TRUE_LENGTH."
        self._uniform_per_length = self._per_length if records.ifc2x3 else f"{self._per_length},.CONST."

    def write_case(self, case: LoadCaseArrays, *, is_spectrum: bool) -> str:
        """Write a load case with all its actions, and return the reference of its group."""
        floor_loads = np.zeros((len(case.on_floors), 6))
        floor_loads[:, [0, 1, 5]] = case.on_floors  # fx, fy and mz
        actions_by_kind = [
            self._write_connection_loads(self._items.floor_centres, floor_loads),
            self._write_connection_loads(self._items.joints, case.on_joints),
            self._write_line_loads(case.on_bars),
            self._write_span_point_loads(case.at_points),
            self._write_settlements(case.settlements),
            self._write_bar_temperatures(case.bar_heating),
            self._write_panel_temperatures(case.panel_heating),
        ]
        actions = np.concatenate(actions_by_kind)
        attributes = f".LOAD_CASE.,{_ACTION_TYPES.get(case.kind, _UNCLASSIFIED)},1.0,$"
        if self._records.ifc2x3:
            entity = _LOAD_GROUP
            if not len(actions):  # no group may be empty
                no_force = to_texts(["$,$,$,$,$,$"])
                actions = self._write_point_actions(self._items.joints[:1], _SINGLE_FORCE, no_force, _NO_SHAPE)
        else:
            entity = "IFCSTRUCTURALLOADCASE"
            attributes += ",(0.0,0.0,0.0)"  # SelfWeightCoefficients
        note = _SPECTRUM_NOTE if is_spectrum else _CASE_NOTE
        group = self._records.add_marked(entity, "load_case", attributes, case.name, note)
        self._records.assign_to_group(group, set_of(actions))
        return group

    def write_combination(
        self, name: str, factors: dict[str, float], case_groups: dict[str, str], description: str
    ) -> str:
        """Write a combination, and return its reference. `factors` and `case_groups` are by the name of the case."""
        records = self._records
        attributes = f".LOAD_COMBINATION.,{_UNCLASSIFIED},1.0,$"
        combination = records.add_marked(_LOAD_GROUP, "combination", attributes, name, description)
        factor_texts = [real(round_number(factor)) for factor in factors.values()]
        cases_by_factor = group_by_key(factor_texts, [case_groups[case] for case in factors])
        if not records.ifc2x3:
            for factor, cases in cases_by_factor.items():
                records.add_rooted("IFCRELASSIGNSTOGROUPBYFACTOR", f"{aggregate(cases)},$,{combination},{factor}")
            return combination

        # IFC2X3 has no assignment by factor, so each factor is the coefficient of a group in between.
        subgroups = []
        for factor in cases_by_factor:
            attributes = f".LOAD_COMBINATION_GROUP.,{_UNCLASSIFIED},{factor},$"
            subgroups.append(records.add_marked(_LOAD_GROUP, "factor", attributes))
        records.assign_to_group(combination, aggregate(subgroups))
        for subgroup, cases in zip(subgroups, cases_by_factor.values(), strict=True):
            records.assign_to_group(subgroup, aggregate(cases))
        return combination

    def _write_point_actions(self, items: Texts, load_class: str, values: Field, *shape: Field) -> Texts:
        """Write a point action on each item. `shape` is its ObjectPlacement and Representation."""
        loads = self._records.add_shared_all(load_class, "$", values)
        attributes = *shape, loads, self._in_world_axes
        return self._records.add_activities(items, "IFCSTRUCTURALPOINTACTION", "action", *attributes)

    def _write_connection_loads(self, connections: Texts, loads: Floats) -> Texts:
        """Write those of the forces and moments on point connections, (connections, 6), that are not zero."""
        loaded = np.flatnonzero(loads.any(axis=1))
        forces = self._units.forces(loads[loaded])
        return self._write_point_actions(connections[loaded], _SINGLE_FORCE, forces, _NO_SHAPE)

    def _write_span_point_loads(self, loads: PointLoads) -> Texts:
        """Write the point loads along bars, each at a vertex of its own."""
        vertices = self._vertices_on_bars(loads.bars, loads.at)
        placements, shapes = self._topology.place_products("Vertex", vertices)
        forces = self._units.forces(loads.forces)
        return self._write_point_actions(self._items.bars[loads.bars], _SINGLE_FORCE, forces, placements, shapes)

    def _write_settlements(self, settlements: Floats) -> Texts:
        """Write those of the supports' imposed displacements, (supports, 6), that are not zero."""
        moved = np.flatnonzero(settlements.any(axis=1))
        values = self._units.displacements(settlements[moved])
        supports = self._items.supports[moved]
        return self._write_point_actions(supports, "IFCSTRUCTURALLOADSINGLEDISPLACEMENT", values, _NO_SHAPE)

    def _write_bar_temperatures(self, heating: Floats) -> Texts:
        """Write each bar's change of temperature and its gradients along y and z, (bars, 3).

        IFC gives a gradient as the difference between the section's faces.
        """
        changes = heating.copy()
        for bar in np.flatnonzero(changes[:, 1:].any(axis=1)):
            changes[bar, 1:] *= _section_sizes(self._geometry.building.bars[bar].section)
        return self._write_temperatures(self._items.bars, changes, "IFCSTRUCTURALLINEARACTION")

    def _write_panel_temperatures(self, heating: Floats) -> Texts:
        """Write each wall panel's uniform change of temperature, (panels,)."""
        changes = np.outer(heating, (1.0, 0.0, 0.0))
        return self._write_temperatures(self._items.panels, changes, "IFCSTRUCTURALPLANARACTION")

    def _write_temperatures(self, members: Texts, changes: Floats, action_class: str) -> Texts:
        """Write those of the members' temperature loads, (members, 3), that are not zero."""
        heated = np.flatnonzero(changes.any(axis=1))
        values = self._units.table(changes[heated], "THERMODYNAMICTEMPERATUREUNIT")
        loads = self._records.add_shared_all("IFCSTRUCTURALLOADTEMPERATURE", "$", values)
        in_local_axes = self._uniform_per_length.replace("GLOBAL", "LOCAL")
        return self._records.add_activities(members[heated], action_class, "action", _NO_SHAPE, loads, in_local_axes)

    def _write_line_loads(self, loads: LineLoads) -> Texts:
        """Write the line loads on bars. One that is constant along its whole bar takes a simpler form."""
        records = self._records
        bars = self._items.bars[loads.bars]
        forces = self._units.table(loads.forces.reshape(-1, 3), "LINEARFORCEUNIT")
        end_loads = records.add_shared_all("IFCSTRUCTURALLOADLINEARFORCE", "$", forces, "$,$,$").reshape(-1, 2)
        guids = records.next_guids(2 * len(bars)).reshape(-1, 2)

        covers_bar = (loads.stretches == (0.0, 1.0)).all(axis=1)
        is_constant = (loads.forces[:, 0] == loads.forces[:, 1]).all(axis=1)
        uniform = covers_bar & is_constant
        uniform_actions = records.add_activities(
            bars[uniform],
            "IFCSTRUCTURALLINEARACTION",
            "action",
            _NO_SHAPE,
            end_loads[uniform, 0],
            self._uniform_per_length,
            guids=guids[uniform],
        )

        varying = ~uniform
        describe = self._varying_loads_ifc2x3 if records.ifc2x3 else self._varying_loads
        entity, attributes = describe(loads.bars[varying], loads.stretches[varying], end_loads[varying])
        varying_actions = records.add_activities(bars[varying], entity, "action", *attributes, guids=guids[varying])
        return interleave(uniform, uniform_actions, varying_actions)

    def _varying_loads(self, bars: Ints, stretches: Floats, end_loads: Texts) -> tuple[str, list[Attribute]]:
        """Return the class and the attributes of linearly varying loads: two values, at distances along the bar."""
        starts, ends = round_array(stretches * self._items.bar_lengths[bars, None]).T
        locations = (starts,), (ends,)
        configurations = self._records.add_shared_all("IFCSTRUCTURALLOADCONFIGURATION", "$", (end_loads,), locations)
        return "IFCSTRUCTURALCURVEACTION", [_NO_SHAPE, configurations, self._per_length, ".LINEAR."]

    def _varying_loads_ifc2x3(self, bars: Ints, stretches: Floats, end_loads: Texts) -> tuple[str, list[Attribute]]:
        """Return the same for IFC2X3, which gives such a load an edge of its own, and a vertex for each value."""
        topology = self._topology
        vertices = self._vertices_on_bars(bars.repeat(2), stretches.ravel())
        edges = topology.edges(vertices[::2], vertices[1::2])
        placements, shapes = topology.place_products("Edge", edges)
        locations = topology.representations("Vertex", vertices).reshape(-1, 2)
        aspects = self._records.add_all("IFCSHAPEASPECT", (locations,), "$,$,.F.", shapes)
        first, last = end_loads.T
        return "IFCSTRUCTURALLINEARACTIONVARYING", [placements, shapes, first, self._per_length, aspects, (last,)]

    def _vertices_on_bars(self, bars: Ints, fractions: Floats) -> Texts:
        """Add a vertex on each of these bars, at a fraction of its length."""
        starts = self._geometry.bar_ends[bars, 0]
        ends = self._geometry.bar_ends[bars, 1]
        return self._topology.vertices(starts + fractions[:, None] * (ends - starts))


def _section_sizes(section: Section) -> XY:
    """Return a section's size along y and z. One that is known by its properties alone is taken as a rectangle."""
    if section.width or section.depth or not section.area:
        return section.width, section.depth
    width = math.sqrt(12 * section.inertia_z / section.area)
    depth = math.sqrt(12 * section.inertia_y / section.area)
    return width, depth
