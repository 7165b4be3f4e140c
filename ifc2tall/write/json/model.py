"""The results file's `model`: the storeys, cores, bracings, frame panels, foundations, sections and materials."""

from collections.abc import Sequence

import shapely

from ifc2tall.model.building import Building, Core, Floor, Foundation, FramePanel
from ifc2tall.model.results.analysis import Storey
from ifc2tall.model.results.bracing import CoreStorey
from ifc2tall.write.common import SharedTables
from ifc2tall.write.json.entries import Entry
from ifc2tall.write.json.members import catalogue_tables
from ifc2tall.write.rounding import round_array, round_number, to_world


def model_entry(common: SharedTables) -> Entry:
    """Return the description of the idealized building."""
    analysis = common.analysis
    building = analysis.building
    floors = zip(building.floors, analysis.storeys, strict=True)
    cores = zip(building.cores, analysis.core_storeys, strict=True)
    return {
        "counts": common.counts,
        "storeys": [_storey_entry(building, floor, storey) for floor, storey in floors],
        "cores": [_core_entry(building, core, storeys) for core, storeys in cores],
        "bracings": [{"name": bracing.name, "kind": bracing.kind} for bracing in analysis.bracings],
        "frame_panels": [_frame_entry(building, frame) for frame in building.frames],
        "foundations": [_foundation_entry(building, foundation) for foundation in building.foundations],
        **catalogue_tables(common.members),
    }


def _storey_entry(building: Building, floor: Floor, storey: Storey) -> Entry:
    """Return a storey's level, height and weight, and its centres of mass and rigidity."""
    rigidity_centre = None
    if storey.rigidity_centre is not None:
        rigidity_centre = to_world(building, storey.rigidity_centre).tolist()
    return {
        "name": floor.name,
        "elevation": _round_length(floor.elevation),
        "centre": to_world(building, storey.centre).tolist(),
        "weight": round_number(storey.weight),
        "below": storey.below,
        "height": _round_length(storey.height),
        "rigidity_centre": rigidity_centre,
    }


def _core_entry(building: Building, core: Core, storeys: Sequence[CoreStorey]) -> Entry:
    """Return a core's thin-walled section, and how each of its storeys was modelled."""
    section = core.section
    walls = []
    for start, end, thickness in section.walls:
        walls.append({"corners": [int(start), int(end)], "thickness": round_number(thickness)})
    return {
        "name": core.name,
        "bottom": _round_length(core.bottom),
        "top": _round_length(core.top),
        "area": round_number(section.area),
        "centroid": to_world(building, section.centroid).tolist(),
        "shear_centre": to_world(building, section.shear_centre).tolist(),
        "torsion_constant": round_number(section.torsion_constant),
        "warping_constant": round_number(section.warping_constant),
        "principal_angle": round_number(section.principal_angle),
        "principal_inertias": round_array(section.inertias).tolist(),
        "corners": to_world(building, section.corners).tolist(),
        "sectorial_coordinates": round_array(section.sectorial).tolist(),
        "walls": walls,
        "storeys": [_core_storey_entry(storey) for storey in storeys],
    }


def _core_storey_entry(storey: CoreStorey) -> Entry:
    """Return the levels of one storey of a core, and whether it is a Vlasov element or wall panels."""
    return {
        "bottom": _round_length(storey.bottom),
        "top": _round_length(storey.top),
        "walls": "vlasov" if storey.vlasov else "panels",
    }


def _frame_entry(building: Building, frame: FramePanel) -> Entry:
    """Return a frame panel's name and its line in plan."""
    return {
        "name": frame.name,
        "start": to_world(building, frame.start).tolist(),
        "end": to_world(building, frame.end).tolist(),
    }


def _foundation_entry(building: Building, foundation: Foundation) -> Entry:
    """Return a foundation's kind, outline and levels, with the places of the supports that stand on it."""
    outline = []
    for polygon in shapely.get_parts(foundation.outline):
        if not polygon.is_empty:
            rings = [polygon.exterior, *polygon.interiors]
            outline.append([to_world(building, ring.coords[:-1]).tolist() for ring in rings])
    joints = [building.joints[building.supports[support].joint] for support in foundation.supports]
    return {
        "kind": foundation.kind,
        "guids": list(foundation.guids),
        "outline": outline,
        "bottom": _round_length(foundation.bottom),
        "top": _round_length(foundation.top),
        "supports": [to_world(building, joint.at).tolist() for joint in joints],
    }


def _round_length(length: float) -> float:
    """Round to a micrometre, as points are."""
    return round(float(length), 6) + 0.0
