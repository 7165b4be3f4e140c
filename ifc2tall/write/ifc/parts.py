"""Describe the parts for which IFC has no entity, by groups and property sets: rigid floors, frame panels and cores."""

import numpy as np

from ifc2tall.model.building import Core
from ifc2tall.model.results.analysis import Analysis, Storey
from ifc2tall.write.catalogue import group_by_key
from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.step import real
from ifc2tall.write.ifc.structure import StructuralItems
from ifc2tall.write.ifc.texts import set_of, to_strings
from ifc2tall.write.ifc.topology import TopologyWriter
from ifc2tall.write.ifc.units import FileUnits


def describe_parts(
    analysis: Analysis, items: StructuralItems, records: Records, topology: TopologyWriter, units: FileUnits
) -> None:
    """Write the floors' properties, a group for each frame panel and core, and the wall panels' clear shares."""
    building = analysis.building
    floors = to_strings(items.floors)
    centres = to_strings(items.floor_centres)
    for floor, centre, storey in zip(floors, centres, analysis.storeys, strict=True):
        records.add_property_set([floor, centre], "ifc2tall_RigidFloor", _floor_properties(storey, topology, units))

    for frame in building.frames:
        group = records.add_marked("IFCGROUP", "frame_panel", name=frame.name)
        distinct_bars = list(dict.fromkeys(frame.bars))
        records.assign_to_group(group, set_of(items.bars[distinct_bars]))

    clear_shares = np.array([panel.clear_height_share for panel in building.panels], dtype=float)
    for share, panels in group_by_key(to_strings(clear_shares), to_strings(items.panels)).items():
        if share != "1.0":
            records.add_property_set(panels, "ifc2tall_WallPanel", {"ClearShare": f"IFCREAL({share})"})

    for core in building.cores:
        group = records.add_marked("IFCGROUP", "core_section", name=core.name)
        distinct_panels = list(dict.fromkeys(core.panels))
        records.assign_to_group(group, set_of(items.panels[distinct_panels]))
        records.add_property_set([group], "ifc2tall_CoreSection", _core_properties(core, topology, units))


def _floor_properties(storey: Storey, topology: TopologyWriter, units: FileUnits) -> dict[str, str | None]:
    """Return a rigid floor's weight and centre of rigidity, as typed values."""
    properties = {"RigidInPlane": "IFCBOOLEAN(.T.)", "Weight": units.measure(storey.weight, "FORCEUNIT")}
    if storey.rigidity_centre is not None:
        x, y = topology.coordinates(storey.rigidity_centre).tolist()
        properties["RigidityCentreX"] = _typed_coordinate(x)
        properties["RigidityCentreY"] = _typed_coordinate(y)
    return properties


def _core_properties(core: Core, topology: TopologyWriter, units: FileUnits) -> dict[str, str | None]:
    """Return the levels and the section constants of a core, as typed values."""
    section = core.section
    centroid, shear_centre = topology.coordinates([section.centroid, section.shear_centre]).tolist()
    return {
        "CentroidX": _typed_coordinate(centroid[0]),
        "CentroidY": _typed_coordinate(centroid[1]),
        "ShearCentreX": _typed_coordinate(shear_centre[0]),
        "ShearCentreY": _typed_coordinate(shear_centre[1]),
        "Bottom": units.measure(core.bottom, "LENGTHUNIT"),
        "Top": units.measure(core.top, "LENGTHUNIT"),
        "Area": units.measure(section.area, "AREAUNIT"),
        "PrincipalAngle": units.measure(section.principal_angle, "PLANEANGLEUNIT"),
        "GreatestInertia": units.measure(section.inertias[0], "MOMENTOFINERTIAUNIT"),
        "LeastInertia": units.measure(section.inertias[1], "MOMENTOFINERTIAUNIT"),
        "TorsionConstant": units.measure(section.torsion_constant, "MOMENTOFINERTIAUNIT"),
        "WarpingConstant": units.measure(section.warping_constant, "WARPINGCONSTANTUNIT"),
    }


def _typed_coordinate(coordinate: float) -> str:
    """Return a coordinate that is already in the file's unit as a typed value, with all its digits."""
    return f"IFCLENGTHMEASURE({real(coordinate)})"
