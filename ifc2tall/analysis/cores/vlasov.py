"""Cuts each core into storeys, and makes a thin-walled bar of each that can be one."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

import tallsolver
from ifc2tall.analysis.takedown.bearers import SAME_LEVEL
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names
from ifc2tall.model.building import Core, CoreSection
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.load_arrays import LoadCaseArrays
from ifc2tall.model.results.bracing import CoreStorey

_OUT_OF_TRUE = 0.5  # of the greatest thickness: how far a joint may lie from its corner of the section


@dataclass(frozen=True, slots=True, eq=False)
class Cores:
    storeys: tuple[tuple[CoreStorey, ...], ...]  # of each Core, lowest first
    bars: tuple[tallsolver.Core, ...]  # uncracked, for the Vlasov storeys in that order
    panels: Ints  # the wall panels that are solved as such

    @property
    def vlasov(self) -> list[CoreStorey]:
        return [storey for storeys in self.storeys for storey in storeys if storey.vlasov]


def find_cores(layout: BuildingArrays, cases: Sequence[LoadCaseArrays], vlasov: bool, notes: Notes) -> Cores:
    """With `vlasov`, a storey that cannot be a thin-walled bar stays wall panels, with a warning."""
    building = layout.building
    found, bars, kept = [], [], np.ones(len(building.panels), dtype=bool)
    for core in building.cores:
        storeys, refused = _storeys(layout, core), defaultdict(list)
        for number, storey in enumerate(storeys if vlasov else ()):
            if obstacle := _obstacle(layout, core.section, storey, cases):
                refused[obstacle].append(storey)
            else:
                bars.append(_bar(layout, core.section, storey))
                storeys[number], kept[list(storey.panels)] = replace(storey, vlasov=True), False
        for obstacle, these in refused.items():
            notes.warn(
                "core-as-panels",
                f"{core.name} is solved as wall panels, not as a Vlasov bar, in the storeys under "
                f"{list_names([f'{storey.top:+.2f} m' for storey in these])}, because {obstacle}.",
                (guid for storey in these for panel in storey.panels for guid in building.panels[panel].guids),
            )
        found.append(tuple(storeys))
    if bars:
        notes.assume(
            'Cores are thin-walled bars (walls = "vlasov"). These have no shear deformation, so they are stiffer than '
            "wall panels, most of all in twist and in the lowest storeys. Plane walls remain wall panels."
        )
    return Cores(tuple(found), tuple(bars), np.flatnonzero(kept))


def note_rigid_cells(layout: BuildingArrays, cores: Cores, shear_deformation: bool, notes: Notes) -> None:
    """A closed cell twists by shear alone, so wall panels without shear deformation lock it."""
    closed = [
        core.name
        for core, storeys in zip(layout.building.cores, cores.storeys, strict=True)
        if _cells(core.section) and not all(storey.vlasov for storey in storeys)
    ]
    if closed and not shear_deformation:
        notes.warn(
            "rigid-cell",
            f"Without shear deformation the closed cells of {list_names(list(dict.fromkeys(closed)))} hardly twist, so the "
            'building is too stiff in twist. Set [model] shear_deformation = true, or walls = "vlasov".',
        )


def _cells(section: CoreSection) -> int:
    return max(len(section.walls) - len(section.corners) + 1, 0)


def _storeys(layout: BuildingArrays, core: Core) -> list[CoreStorey]:
    panels = list(dict.fromkeys(core.panels))
    spans = defaultdict(list)
    for panel, span in zip(panels, layout.points[layout.panel_joints[panels, :, 0], 2].round(3).tolist(), strict=True):
        spans[tuple(span)].append(panel)
    levels = (layout.points[layout.panel_joints[own[0], :, 0], 2].tolist() for own in spans.values())
    storeys = (CoreStorey(low, high, tuple(own)) for (low, high), own in zip(levels, spans.values(), strict=True))
    return sorted(storeys, key=lambda storey: storey.bottom)


def _obstacle(
    layout: BuildingArrays, section: CoreSection, storey: CoreStorey, cases: Sequence[LoadCaseArrays]
) -> str | None:
    numbers = list(storey.panels)
    materials = [layout.building.panels[number].material for number in numbers]
    if len({(material.modulus, material.poisson) for material in materials}) > 1:
        return "its walls differ in modulus"
    for case in cases:
        if len(case.panel_heating) and np.ptp(case.panel_heating[numbers] * [m.expansion for m in materials]) > 0:
            return f"load case {case.name} heats its walls unequally"
    if np.ptp(layout.points[layout.panel_joints[numbers], 2], axis=(0, 2)).max() > SAME_LEVEL:
        return "its walls do not end at one level"
    allowed = _OUT_OF_TRUE * max(thickness for _, _, thickness in section.walls)
    if any(_gaps(layout, section, _edge_joints(layout, storey, edge)).min(axis=1).max() > allowed for edge in (0, 1)):
        return "its walls lean, or do not reach every corner of the section"
    return None


def _bar(layout: BuildingArrays, section: CoreSection, storey: CoreStorey) -> tallsolver.Core:
    """Lintels and beams end on the joints of its edges, all of which follow the section as it warps."""
    corners, others = [], []
    for edge in (0, 1):
        joints = _edge_joints(layout, storey, edge)
        corners.append(tuple(joints[_gaps(layout, section, joints).argmin(axis=1)].tolist()))
        others.append(tuple(np.setdiff1d(joints, corners[-1]).tolist()))
    material = layout.building.panels[storey.panels[0]].material
    return tallsolver.Core(
        section=_solver_section(section),
        bottom=corners[0],
        top=corners[1],
        walls=section.walls,
        modulus=material.modulus,
        shear_modulus=material.shear_modulus,
        on_bottom=others[0],
        on_top=others[1],
    )


def _solver_section(section: CoreSection) -> tallsolver.ThinWalledSection:
    return tallsolver.ThinWalledSection(
        area=section.area,
        centroid=section.centroid,
        principal_angle=section.principal_angle,
        inertias=section.inertias,
        shear_centre=section.shear_centre,
        sectorial=section.sectorial,
        torsion_constant=section.torsion_constant,
        warping_constant=section.warping_constant,
        cells=_cells(section),
    )


def _edge_joints(layout: BuildingArrays, storey: CoreStorey, edge: int) -> Ints:
    """The panels' corners come first, so that they win a tie."""
    panels = [layout.building.panels[number] for number in storey.panels]
    riders = [joint for panel in panels for joint in (panel.on_bottom, panel.on_top)[edge]]
    return np.array([*layout.panel_joints[list(storey.panels), edge].ravel(), *riders])


def _gaps(layout: BuildingArrays, section: CoreSection, joints: Ints) -> Floats:
    """(corners, joints), in plan."""
    return np.asarray(np.linalg.norm(np.array(section.corners)[:, None] - layout.points[joints, :2], axis=2))
