"""The forces on the cores' whole sections, with the bimoment."""

from functools import cached_property

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.building import CoreSection
from ifc2tall.model.results.analysis import Analysis, Response
from ifc2tall.write.ifc.columns import Texts, texts
from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.step import label
from ifc2tall.write.ifc.structure import Items
from ifc2tall.write.ifc.topology import TopologyWriter
from ifc2tall.write.ifc.units import FileUnits

_ENDS = ("bottom", "top")


class CoreWriter:
    """IFC has no member for a core. A storey's results stand on the shear centre, and belong to its first panel."""

    def __init__(
        self, analysis: Analysis, items: Items, records: Records, topology: TopologyWriter, units: FileUnits
    ) -> None:
        self._cores = list(zip(analysis.building.cores, analysis.core_storeys, strict=True))
        self._items, self._records, self._topology, self._units = items, records, topology, units

    def results(self, response: Response) -> Texts:
        if not self._cores:
            return texts([])
        records, units = self._records, self._units
        of_cores = zip(self._cores, response.cores, strict=True)
        forces = np.concatenate([_about_shear_centre(core.section, own.forces) for (core, _), own in of_cores])
        bimoments = units.table(forces[:, 8], "WARPINGMOMENTUNIT")
        loads = records.add_all("IFCSTRUCTURALLOADSINGLEFORCEWARPING", "$", units.forces(forces[:, :6]), bimoments)
        panels = self._items.panels[[storey.panels[0] for _, storeys in self._cores for storey in storeys]].repeat(2)
        titles = [f"{label(core.name)},'{end}'" for core, storeys in self._cores for end in _ENDS * len(storeys)]
        attributes = *self._topology.placed("Vertex", self._vertices), loads, ".GLOBAL_COORDS."
        return records.activities(panels, "IFCSTRUCTURALPOINTREACTION", "core_forces", *attributes, titles=titles)

    @cached_property
    def _vertices(self) -> Texts:
        places = [
            (*core.section.shear_centre, level)
            for core, storeys in self._cores
            for storey in storeys
            for level in (storey.bottom, storey.top)
        ]
        return self._topology.vertices(np.array(places))


def _about_shear_centre(section: CoreSection, about_centroid: Floats) -> Floats:
    forces = about_centroid.reshape(-1, 9)
    x, y = np.subtract(section.centroid, section.shear_centre)
    return np.asarray(forces + np.outer(forces[:, 2], (0, 0, 0, y, -x, 0, 0, 0, 0)))
