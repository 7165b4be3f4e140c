"""Write the result groups: displacements, reactions and member forces."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.building import Building
from ifc2tall.model.results.analysis import Analysis, Combination, Response
from ifc2tall.write.ifc.columns import Field, Texts
from ifc2tall.write.ifc.cores import CoreWriter
from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.structure import StructuralItems
from ifc2tall.write.ifc.texts import join_attributes, set_of
from ifc2tall.write.ifc.topology import TopologyWriter
from ifc2tall.write.ifc.units import FileUnits
from ifc2tall.write.members import panel_corners
from ifc2tall.write.rounding import round_array

_SIGN_CONVENTION = (
    "Reactions act on the structure. Member forces are in local axes, and are what the part towards the end "
    "exerts on the part towards the start: ForceX is positive in tension."
)
_FORCE = "IFCSTRUCTURALLOADSINGLEFORCE"
_DISPLACEMENT = "IFCSTRUCTURALLOADSINGLEDISPLACEMENT"
_POINT_REACTION = "IFCSTRUCTURALPOINTREACTION"
_BAR_STATIONS = np.array([0.0, 0.5, 1.0])  # fractions of the length at which a bar's forces are given


def combination_of_largest_sway(combinations: Sequence[Combination], building: Building) -> Combination | None:
    """Return the combination that moves a floor's centre furthest, or a joint if there are no floors.

    The sway is of second order where there is one, with the peak of any response spectrum added.
    """

    def displacement_sizes(response: Response) -> Floats:
        return np.abs(response.floors if building.floors else response.joints)

    def sway(combination: Combination) -> float:
        sizes = displacement_sizes(combination.second_order or combination.first_order)
        if combination.spectral:
            sizes = sizes + displacement_sizes(combination.spectral)
        return float(np.hypot(sizes[:, 0], sizes[:, 1]).max(initial=0.0))

    return max(combinations, key=sway, default=None)


class ResponseWriter:
    """Writes each response as an IfcStructuralResultGroup. IFC calls every result a reaction."""

    def __init__(
        self, analysis: Analysis, items: StructuralItems, records: Records, topology: TopologyWriter, units: FileUnits
    ) -> None:
        self._geometry = analysis.arrays
        self._items = items
        self._cores = CoreWriter(analysis, items, records, topology, units)
        self._records = records
        self._topology = topology
        self._units = units

    def write_group(self, response: Response, name: str, load_group: str, *, second_order: bool, detailed: bool) -> str:
        """Write the floors' displacements and the reactions under a load group, and return the result group.

        A `detailed` group also has the joints' displacements and the forces of members and cores.
        """
        items = self._items
        floor_table = self._units.table(response.floors, "LENGTHUNIT", "LENGTHUNIT", "PLANEANGLEUNIT")
        floor_values = floor_table[:, :2], "$,$,$", floor_table[:, 2]  # ux and uy, three unset, and rz
        results = [
            self._write_at_points(items.floor_centres, "floor_displacement", _DISPLACEMENT, *floor_values),
            self._write_at_points(items.supports, "reaction", _FORCE, self._units.forces(response.reactions)),
        ]
        if detailed:
            results += self._write_details(response)
        if second_order:
            attributes = f".SECOND_ORDER_THEORY.,{load_group},.F."
        else:
            attributes = f".FIRST_ORDER_THEORY.,{load_group},.T."
        group = self._records.add_marked("IFCSTRUCTURALRESULTGROUP", "result_group", attributes, name, _SIGN_CONVENTION)
        self._records.assign_to_group(group, set_of(np.concatenate(results)))
        return group

    def _write_details(self, response: Response) -> list[Texts]:
        """Write the joints' displacements and the forces of the bars, wall panels and cores."""
        items = self._items
        bar_stations, panel_stations = self._station_vertices if self._records.ifc2x3 else self._station_locations
        displacements = self._units.displacements(response.joints)
        return [
            self._write_at_points(items.joints, "displacement", _DISPLACEMENT, displacements),
            self._write_at_stations(items.bars, response.bar_forces, bar_stations, "IFCSTRUCTURALCURVEREACTION"),
            self._write_at_stations(
                items.panels, response.panel_forces, panel_stations, "IFCSTRUCTURALSURFACEREACTION"
            ),
            self._cores.write_forces(response),
        ]

    def _write_at_points(self, connections: Texts, kind: str, load_class: str, *values: Field) -> Texts:
        """Write one result in world axes at each point connection."""
        loads = self._records.add_all(load_class, "$", *values)
        return self._records.add_activities(connections, _POINT_REACTION, kind, "$,$", loads, ".GLOBAL_COORDS.")

    def _write_at_stations(self, members: Texts, forces: Floats, stations: Texts, reaction_class: str) -> Texts:
        """Write section forces, (members, stations, 6), as one result for each member.

        IFC2X3 has only point results, so there each station has its own.
        """
        records = self._records
        station_count = forces.shape[1]
        loads = records.add_all(_FORCE, "$", self._units.forces(forces).reshape(-1, 6))
        if records.ifc2x3:
            placements, shapes = self._topology.place_products("Vertex", stations)
            attributes = [placements, shapes, loads, ".LOCAL_COORDS."]
            return records.add_activities(members.repeat(station_count), _POINT_REACTION, "member_forces", *attributes)
        loads_by_member = loads.reshape(-1, station_count)
        configurations = records.add_all("IFCSTRUCTURALLOADCONFIGURATION", "$", (loads_by_member,), stations)
        attributes = ["$,$", configurations, ".LOCAL_COORDS.,.DISCRETE."]
        return records.add_activities(members, reaction_class, "member_forces", *attributes)

    @cached_property
    def _station_locations(self) -> tuple[Texts, Texts]:
        """The stations of each bar and of each wall panel, as lists of the member's own coordinates."""
        on_bars = self._items.bar_lengths[:, None] * _BAR_STATIONS
        corners = self._topology.coordinates(panel_corners(self._geometry))
        to_edge_middles = corners.mean(axis=2) - corners[:, :1, 0]  # from the first corner
        upwards = to_edge_middles[..., 2]
        along = np.hypot(to_edge_middles[..., 0], to_edge_middles[..., 1])
        on_panels = np.stack([upwards, along], axis=-1)
        return _location_lists(on_bars), _location_lists(on_panels)

    @cached_property
    def _station_vertices(self) -> tuple[Texts, Texts]:
        """The stations of the bars and of the wall panels, as vertices that are written on first use."""
        starts = self._geometry.bar_ends[:, :1]
        ends = self._geometry.bar_ends[:, 1:]
        on_bars = starts + _BAR_STATIONS[:, None] * (ends - starts)
        on_panels = panel_corners(self._geometry).mean(axis=2)
        return self._topology.vertices(on_bars), self._topology.vertices(on_panels)


def _location_lists(locations: Floats) -> Texts:
    """Return for each member a STEP list of its stations, each of which is a list of coordinates."""
    by_station = round_array(locations).swapaxes(0, 1)
    return join_attributes(tuple((coordinates,) for coordinates in by_station))
