"""The result groups: displacements, reactions and member forces."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.building import Building
from ifc2tall.model.results.analysis import Analysis, Combination, Response
from ifc2tall.write.ifc.columns import Part, Texts, set_of, spelled
from ifc2tall.write.ifc.cores import CoreWriter
from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.structure import Items
from ifc2tall.write.ifc.topology import TopologyWriter
from ifc2tall.write.ifc.units import FileUnits
from ifc2tall.write.placing import bar_ends, panel_corners
from ifc2tall.write.rounding import round_array

_SIGNS = (
    "Reactions act on the structure. Member forces are in local axes, and are what the part towards the end "
    "exerts on the part towards the start: ForceX is positive in tension."
)
_FORCE, _DISPLACEMENT = "IFCSTRUCTURALLOADSINGLEFORCE", "IFCSTRUCTURALLOADSINGLEDISPLACEMENT"
_AT_POINT = "IFCSTRUCTURALPOINTREACTION"
_STATIONS = np.array([0.0, 0.5, 1.0])


def largest_sway(combinations: Sequence[Combination], building: Building) -> Combination | None:
    """The combination that moves a floor's centre furthest, in second order where there is one."""

    def sway(combination: Combination) -> float:
        response = combination.second_order or combination.first_order
        parts = filter(None, (response, combination.spectral))
        moves = np.sum([np.abs(part.floors if building.floors else part.joints) for part in parts], axis=0)
        return float(np.hypot(moves[:, 0], moves[:, 1]).max(initial=0.0))

    return max(combinations, key=sway, default=None)


class ResponseWriter:
    def __init__(
        self, analysis: Analysis, items: Items, records: Records, topology: TopologyWriter, units: FileUnits
    ) -> None:
        self._building, self._items = analysis.building, items
        self._cores = CoreWriter(analysis, items, records, topology, units)
        self._records, self._topology, self._units = records, topology, units

    def group(self, response: Response, name: str, load_group: str, *, second_order: bool, detailed: bool) -> str:
        """A result group. Only a `detailed` one has joint displacements and the forces of members and cores."""
        items, units = self._items, self._units
        on_floors = units.displacements(response.floors[:, [0, 1, 2, 2, 2, 2]])
        results = [
            self._at(items.centres, "floor_displacement", _DISPLACEMENT, on_floors[:, :2], "$,$,$", on_floors[:, 5]),
            self._at(items.supports, "reaction", _FORCE, units.forces(response.reactions)),
        ]
        if detailed:
            on_bars, on_panels = self._vertices if self._records.ifc2x3 else self._locations
            results += [
                self._at(items.joints, "displacement", _DISPLACEMENT, units.displacements(response.joints)),
                self._along(items.bars, response.bar_forces, on_bars, "IFCSTRUCTURALCURVEREACTION"),
                self._along(items.panels, response.panel_forces, on_panels, "IFCSTRUCTURALSURFACEREACTION"),
                self._cores.results(response),
            ]
        theory = f".SECOND_ORDER_THEORY.,{load_group},.F." if second_order else f".FIRST_ORDER_THEORY.,{load_group},.T."
        group = self._records.marked("IFCSTRUCTURALRESULTGROUP", "result_group", theory, name, _SIGNS)
        self._records.group(group, set_of(np.concatenate(results)))
        return group

    def _at(self, connections: Texts, kind: str, entity: str, *values: Part) -> Texts:
        loads = self._records.add_all(entity, "$", *values)
        return self._records.activities(connections, _AT_POINT, kind, "$,$", loads, ".GLOBAL_COORDS.")

    def _along(self, members: Texts, forces: Floats, places: Texts, entity: str) -> Texts:
        """Forces at stations: one result for a member, or in IFC2X3, which has only point results, one a station."""
        records, stations = self._records, forces.shape[1]
        values = records.add_all(_FORCE, "$", self._units.forces(forces).reshape(-1, 6))
        if records.ifc2x3:
            attributes = *self._topology.placed("Vertex", places), values, ".LOCAL_COORDS."
            return records.activities(members.repeat(stations), _AT_POINT, "member_forces", *attributes)
        samples = records.add_all("IFCSTRUCTURALLOADCONFIGURATION", "$", (values.reshape(-1, stations),), places)
        return records.activities(members, entity, "member_forces", "$,$", samples, ".LOCAL_COORDS.,.DISCRETE.")

    @cached_property
    def _locations(self) -> tuple[Texts, Texts]:
        """The stations of the bars and of the panels, in local coordinates."""
        corners = self._topology.coordinates(panel_corners(self._building))
        on_panels = corners.mean(axis=2) - corners[:, :1, 0]
        upwards, along = on_panels[..., 2], np.hypot(on_panels[..., 0], on_panels[..., 1])
        on_bars = self._items.bar_lengths[:, None] * _STATIONS
        return _listed(on_bars), _listed(np.stack([upwards, along], axis=-1))

    @cached_property
    def _vertices(self) -> tuple[Texts, Texts]:
        """The stations of the bars and of the panels, as vertices."""
        ends = bar_ends(self._building)
        on_bars = ends[:, :1] + _STATIONS[:, None] * (ends[:, 1:] - ends[:, :1])
        return self._topology.vertices(on_bars), self._topology.vertices(panel_corners(self._building).mean(axis=2))


def _listed(places: Floats) -> Texts:
    """For each member a list of its stations, each a list of coordinates."""
    return spelled(tuple((station,) for station in round_array(places).swapaxes(0, 1)))
