"""Write the forces on each core's whole section, with the bimoment, at the bottom and top of each storey."""

from functools import cached_property

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.building import CoreSection
from ifc2tall.model.results.analysis import Analysis, Response
from ifc2tall.model.results.bracing import CORE_FORCE_NAMES
from ifc2tall.write.ifc.columns import Texts
from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.step import label
from ifc2tall.write.ifc.structure import StructuralItems
from ifc2tall.write.ifc.texts import to_texts
from ifc2tall.write.ifc.topology import TopologyWriter
from ifc2tall.write.ifc.units import FileUnits

_BIMOMENT = CORE_FORCE_NAMES.index("bimoment")


class CoreWriter:
    """Writes the cores' results.

    IFC has no member for a core. So a storey's results stand on the shear centre, and belong to its first wall panel.
    """

    def __init__(
        self, analysis: Analysis, items: StructuralItems, records: Records, topology: TopologyWriter, units: FileUnits
    ) -> None:
        self._cores = analysis.building.cores
        self._records = records
        self._topology = topology
        self._units = units
        # These have a row for the bottom and the top of each storey of each core.
        self._titles = []
        self._points = []
        panels = []
        for core, storeys in zip(self._cores, analysis.core_storeys, strict=True):
            for storey in storeys:
                for end, level in (("bottom", storey.bottom), ("top", storey.top)):
                    self._titles.append(f"{label(core.name)},'{end}'")
                    self._points.append((*core.section.shear_centre, level))
                    panels.append(storey.panels[0])
        self._panels = items.panels[panels]

    def write_forces(self, response: Response) -> Texts:
        """Write the section forces of one response in world axes, and return the references of the results."""
        if not self._cores:
            return to_texts([])
        forces_by_core = []
        for core, results in zip(self._cores, response.cores, strict=True):
            forces_by_core.append(_about_shear_centre(core.section, results.forces))
        table = np.concatenate(forces_by_core)
        bimoments = self._units.table(table[:, _BIMOMENT], "WARPINGMOMENTUNIT")
        forces = self._units.forces(table[:, :6])
        loads = self._records.add_all("IFCSTRUCTURALLOADSINGLEFORCEWARPING", "$", forces, bimoments)
        placements, shapes = self._topology.place_products("Vertex", self._vertices)
        attributes = placements, shapes, loads, ".GLOBAL_COORDS."
        return self._records.add_activities(
            self._panels, "IFCSTRUCTURALPOINTREACTION", "core_forces", *attributes, titles=self._titles
        )

    @cached_property
    def _vertices(self) -> Texts:
        """The vertices at which the results stand, written on first use."""
        return self._topology.vertices(np.array(self._points))


def _about_shear_centre(section: CoreSection, about_centroid: Floats) -> Floats:
    """Return a core's forces, (2·storeys, 9), with the axial force's moments about the shear centre added."""
    forces = about_centroid.reshape(-1, len(CORE_FORCE_NAMES))
    arm_x, arm_y = np.subtract(section.centroid, section.shear_centre)
    axial_forces = forces[:, 2]
    moments_of_unit_force = (0, 0, 0, arm_y, -arm_x, 0, 0, 0, 0)
    return np.asarray(forces + np.outer(axial_forces, moments_of_unit_force))
