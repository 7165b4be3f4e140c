"""The results file: plain numbers in SI and world coordinates."""

from collections.abc import Sequence

from ifc2tall.common.geometry import Floats
from ifc2tall.common.notes import ElementFate, Notice
from ifc2tall.model.building import Building, Core
from ifc2tall.model.results.analysis import WORLD_FORCES, Analysis, Combination, Mode, Response, Shape
from ifc2tall.model.results.bracing import CoreStorey
from ifc2tall.write.common import Common
from ifc2tall.write.figures import figure, in_world, optional, rounded
from ifc2tall.write.json.bracing import advice_entry, bracing_tables, storey_tables
from ifc2tall.write.json.checks import case_entries, check_entry, verdict_entry
from ifc2tall.write.json.continuum import continuum_entry
from ifc2tall.write.json.design import design_entry
from ifc2tall.write.json.entries import Entry, named, placed, rows
from ifc2tall.write.json.layout import dump_json, parsed
from ifc2tall.write.json.members import catalogue_tables, member_entries

FORMAT = "ifc2tall-results"
VERSION = 1

_FLOOR_MOVES = ("ux", "uy", "rz")
_JOINT_MOVES = ("ux", "uy", "uz", "rx", "ry", "rz")
_GROUPS = ("beams", "columns", "walls", "slabs")


def results_chunks(common: Common, full: bool) -> list[bytes]:
    """The results file. With `full` it has member forces and joint displacements for every combination."""
    return dump_json(_document(common, full))


def results_json(analysis: Analysis, full: bool = False) -> bytes:
    return b"".join(results_chunks(Common(analysis), full))


def results_dict(analysis: Analysis, full: bool = False) -> Entry:
    """What `results_json` writes, as plain dicts, lists, strings and numbers."""
    return parsed(results_json(analysis, full))


def _document(common: Common, full: bool) -> Entry:
    """The long tables come last."""
    analysis, building = common.analysis, common.analysis.building
    joints = in_world(building, common.members.points)
    supports = joints[common.members.supports]
    every_joint = joints if full else None
    return {
        "format": FORMAT,
        "version": VERSION,
        "verdict": verdict_entry(analysis),
        "warnings": list(map(_warning, analysis.warnings)),
        "assumptions": list(analysis.assumptions),
        "model": _model(common) | catalogue_tables(common.members),
        "modes": [_mode(mode, every_joint) for mode in analysis.modes],
        "continuum": continuum_entry(analysis.continuum) if analysis.continuum else None,
        "checks": list(map(check_entry, analysis.checks)),
        "advice": advice_entry(analysis.advice, building) if analysis.advice else None,
        "cases": case_entries(analysis),
        "combinations": {c.name: _combination(analysis, c, supports, every_joint) for c in analysis.combinations},
        **({"design": design_entry(analysis.design, analysis)} if analysis.design else {}),
        "members": member_entries(common, full),
        "elements": map(_element, building.elements),
    }


def _model(common: Common) -> Entry:
    analysis, building = common.analysis, common.analysis.building
    return {
        "counts": common.counts,
        "storeys": [
            {
                "name": floor.name,
                "elevation": _level(floor.elevation),
                "centre": in_world(building, storey.centre).tolist(),
                "weight": figure(storey.weight),
                "below": storey.below,
                "height": _level(storey.height),
                "rigidity_centre": storey.rigidity_centre and in_world(building, storey.rigidity_centre).tolist(),
            }
            for floor, storey in zip(building.floors, analysis.storeys, strict=True)
        ],
        "cores": [_core(building, *core) for core in zip(building.cores, analysis.core_storeys, strict=True)],
        "bracings": [{"name": bracing.name, "kind": bracing.kind} for bracing in analysis.bracings],
        "frame_panels": [
            {"name": f.name, "start": in_world(building, f.start).tolist(), "end": in_world(building, f.end).tolist()}
            for f in building.frames
        ],
    }


def _core(building: Building, core: Core, storeys: Sequence[CoreStorey]) -> Entry:
    section = core.section
    return {
        "name": core.name,
        "bottom": _level(core.bottom),
        "top": _level(core.top),
        "area": figure(section.area),
        "centroid": in_world(building, section.centroid).tolist(),
        "shear_centre": in_world(building, section.shear_centre).tolist(),
        "torsion_constant": figure(section.torsion_constant),
        "warping_constant": figure(section.warping_constant),
        "principal_angle": figure(section.principal_angle),
        "principal_inertias": rounded(section.inertias).tolist(),
        "corners": in_world(building, section.corners).tolist(),
        "sectorial_coordinates": rounded(section.sectorial).tolist(),
        "walls": [{"corners": [int(a), int(b)], "thickness": figure(thickness)} for a, b, thickness in section.walls],
        "storeys": [
            {"bottom": _level(s.bottom), "top": _level(s.top), "walls": "vlasov" if s.vlasov else "panels"}
            for s in storeys
        ],
    }


def _combination(analysis: Analysis, combination: Combination, supports: Floats, joints: Floats | None) -> Entry:
    def order(response: Response | None, last: bool) -> Entry | None:
        if response is None:
            return None
        entry = _response(response, supports) | _joints(response, joints)
        return entry | bracing_tables(analysis, response) if last or joints is not None else entry

    shape = combination.buckling
    return {
        "factors": named(list(combination.factors), list(combination.factors.values())),
        "limit_state": combination.limit_state,
        "stiffness": named(_GROUPS, [getattr(combination.stiffness, group) for group in _GROUPS]),
        "critical_load_factor": optional(combination.critical_load_factor),
        "buckling_shape": shape and {"storeys": rows(_FLOOR_MOVES, shape.floors)} | _joints(shape, joints),
        "gamma_z": optional(combination.gamma_z),
        "first_order": order(combination.first_order, last=combination.second_order is None),
        "second_order": order(combination.second_order, last=True),
        **_spectral(analysis, combination, supports, joints),
    }


def _spectral(analysis: Analysis, combination: Combination, supports: Floats, joints: Floats | None) -> Entry:
    """Sums of unsigned results mean nothing, so the base is the spectrum's own, and there are no storey forces."""
    if (response := combination.spectral) is None or combination.spectral_base is None:
        return {}
    entry = _response(response, supports) | {"base": named(WORLD_FORCES[:3], combination.spectral_base)}
    del entry["storey_forces"], entry["residual"]
    return {"spectral": entry | _joints(response, joints) | bracing_tables(analysis, response)}


def _response(response: Response, supports: Floats) -> Entry:
    return {
        "base": named(WORLD_FORCES[:3], response.reactions[:, :3].sum(axis=0)),
        "residual": figure(response.residual),
        "storeys": rows(_FLOOR_MOVES, response.floors),
        **storey_tables(response),
        "reactions": placed(supports, WORLD_FORCES, response.reactions),
    }


def _mode(mode: Mode, joints: Floats | None) -> Entry:
    return {
        "period": figure(mode.period),
        "participation": named(_FLOOR_MOVES, mode.participation),
        "shape": rows(_FLOOR_MOVES, mode.shape),
    } | _joints(mode, joints)


def _joints(moved: Response | Shape | Mode, points: Floats | None) -> Entry:
    return {} if points is None else {"joints": placed(points, _JOINT_MOVES, moved.joints)}


def _warning(notice: Notice) -> Entry:
    return {"code": notice.code, "doubt": notice.doubt, "message": notice.message, "elements": list(notice.elements)}


def _element(element: ElementFate) -> Entry:
    entry = {"guid": element.guid, "class": element.ifc_class, "name": element.name, "fate": element.fate}
    return entry if element.reason is None else entry | {"reason": element.reason}


def _level(elevation: float) -> float:
    return round(float(elevation), 6) + 0.0
