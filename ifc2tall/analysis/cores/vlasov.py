"""Cuts each core into storeys, and makes a thin-walled (Vlasov) bar of each that can be one, if the job asks."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

import tallsolver
from ifc2tall.analysis.takedown.bearers import SAME_LEVEL_M
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names
from ifc2tall.model.building import Core, CoreSection
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.load_arrays import LoadCaseArrays
from ifc2tall.model.results.bracing import CoreStorey

_MAX_CORNER_OFFSET_TO_THICKNESS = 0.5  # a joint that lies further from its corner of the section is outside the wall


@dataclass(frozen=True, slots=True, eq=False)
class Cores:
    """The storeys of the building's cores, and which walls the solver gets as Vlasov bars and which as panels."""

    storeys: tuple[tuple[CoreStorey, ...], ...]  # of each Core, lowest first
    bars: tuple[tallsolver.Core, ...]  # uncracked, for the Vlasov storeys in that order
    panels: Ints  # the wall panels that are solved as such

    @property
    def vlasov(self) -> list[CoreStorey]:
        """The storeys that are solved as Vlasov bars, in the order of `bars`."""
        return [storey for storeys in self.storeys for storey in storeys if storey.vlasov]


def find_cores(arrays: BuildingArrays, cases: Sequence[LoadCaseArrays], vlasov: bool, notes: Notes) -> Cores:
    """Cut the cores into storeys, and choose the model for each.

    Args:
        cases: The load cases, whose heating of walls may rule out a bar.
        vlasov: Whether to make bars. A storey that cannot be one stays wall panels, with a warning.
    """
    building = arrays.building
    core_storeys = []
    bars = []
    stays_panel = np.ones(len(building.panels), dtype=bool)
    for core in building.cores:
        storeys = _core_storeys(arrays, core)
        refused = defaultdict(list)
        for number, storey in enumerate(storeys if vlasov else ()):
            reason = _why_not_a_bar(arrays, core.section, storey, cases)
            if reason:
                refused[reason].append(storey)
            else:
                bars.append(_vlasov_bar(arrays, core.section, storey))
                storeys[number] = replace(storey, vlasov=True)
                stays_panel[list(storey.panels)] = False
        for reason, refused_storeys in refused.items():
            levels = [f"{storey.top:+.2f} m" for storey in refused_storeys]
            panels = [building.panels[panel] for storey in refused_storeys for panel in storey.panels]
            notes.warn(
                "core-as-panels",
                f"{core.name} is solved as wall panels, not as a Vlasov bar, in the storeys under "
                f"{list_names(levels)}, because {reason}.",
                (guid for panel in panels for guid in panel.guids),
            )
        core_storeys.append(tuple(storeys))
    if bars:
        notes.assume(
            'Cores are thin-walled bars (walls = "vlasov"). These have no shear deformation, so they are stiffer than '
            "wall panels, most of all in twist and in the lowest storeys. Plane walls remain wall panels."
        )
    return Cores(tuple(core_storeys), tuple(bars), np.flatnonzero(stays_panel))


def note_rigid_cells(arrays: BuildingArrays, cores: Cores, shear_deformation: bool, notes: Notes) -> None:
    """Warn of closed cells of wall panels without shear deformation. A cell twists by shear alone, so they lock."""
    closed = [
        core.name
        for core, storeys in zip(arrays.building.cores, cores.storeys, strict=True)
        if _cell_count(core.section) and not all(storey.vlasov for storey in storeys)
    ]
    if closed and not shear_deformation:
        names = list_names(list(dict.fromkeys(closed)))
        notes.warn(
            "rigid-cell",
            f"Without shear deformation the closed cells of {names} hardly twist, so the "
            'building is too stiff in twist. Set [model] shear_deformation = true, or walls = "vlasov".',
        )


def _cell_count(section: CoreSection) -> int:
    """Return the number of closed cells in a connected section: its walls, less its corners, plus one."""
    return max(len(section.walls) - len(section.corners) + 1, 0)


def _core_storeys(arrays: BuildingArrays, core: Core) -> list[CoreStorey]:
    """Group a core's panels by their bottom and top levels, to the millimetre. The lowest storey comes first."""
    panels = list(dict.fromkeys(core.panels))
    levels = arrays.points[arrays.panel_joints[panels, :, 0], 2]
    by_levels = defaultdict(list)
    for panel, rounded in zip(panels, levels.round(3).tolist(), strict=True):
        by_levels[tuple(rounded)].append(panel)
    storeys = []
    for group in by_levels.values():
        bottom, top = arrays.points[arrays.panel_joints[group[0], :, 0], 2].tolist()
        storeys.append(CoreStorey(bottom, top, tuple(group)))
    return sorted(storeys, key=lambda storey: storey.bottom)


def _why_not_a_bar(
    arrays: BuildingArrays, section: CoreSection, storey: CoreStorey, cases: Sequence[LoadCaseArrays]
) -> str | None:
    """Return in words why a storey cannot be one prismatic thin-walled bar, or None if it can."""
    numbers = list(storey.panels)
    materials = [arrays.building.panels[number].material for number in numbers]
    if len({(material.modulus, material.poisson) for material in materials}) > 1:
        return "its walls differ in modulus"
    expansions = [material.expansion for material in materials]
    for case in cases:
        if len(case.panel_heating) and np.ptp(case.panel_heating[numbers] * expansions) > 0:
            return f"load case {case.name} heats its walls unequally"
    corner_levels = arrays.points[arrays.panel_joints[numbers], 2]
    if np.ptp(corner_levels, axis=(0, 2)).max() > SAME_LEVEL_M:
        return "its walls do not end at one level"
    allowed = _MAX_CORNER_OFFSET_TO_THICKNESS * max(thickness for _, _, thickness in section.walls)
    for edge in (0, 1):
        distances = _corner_distances(arrays, section, _edge_joints(arrays, storey, edge))
        if distances.min(axis=1).max() > allowed:
            return "its walls lean, or do not reach every corner of the section"
    return None


def _vlasov_bar(arrays: BuildingArrays, section: CoreSection, storey: CoreStorey) -> tallsolver.Core:
    """Return a storey as the solver's thin-walled bar, uncracked.

    Lintels and beams end on the joints of its edges, all of which follow the section as it warps.
    """
    corners, others = [], []
    for edge in (0, 1):
        joints = _edge_joints(arrays, storey, edge)
        nearest = _corner_distances(arrays, section, joints).argmin(axis=1)
        corners.append(tuple(joints[nearest].tolist()))
        others.append(tuple(np.setdiff1d(joints, corners[-1]).tolist()))
    material = arrays.building.panels[storey.panels[0]].material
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
    """Return a core's section in the solver's form."""
    return tallsolver.ThinWalledSection(
        area=section.area,
        centroid=section.centroid,
        principal_angle=section.principal_angle,
        inertias=section.inertias,
        shear_centre=section.shear_centre,
        sectorial=section.sectorial,
        torsion_constant=section.torsion_constant,
        warping_constant=section.warping_constant,
        cells=_cell_count(section),
    )


def _edge_joints(arrays: BuildingArrays, storey: CoreStorey, edge: int) -> Ints:
    """Return the joints on a storey's bottom (0) or top (1) edge. The panels' corners come first, to win a tie."""
    panels = [arrays.building.panels[number] for number in storey.panels]
    on_edge = [joint for panel in panels for joint in (panel.on_bottom, panel.on_top)[edge]]
    return np.array([*arrays.panel_joints[list(storey.panels), edge].ravel(), *on_edge])


def _corner_distances(arrays: BuildingArrays, section: CoreSection, joints: Ints) -> Floats:
    """Return (corners, joints): the distances in plan from the section's corners to some joints, in m."""
    offsets = np.array(section.corners)[:, None] - arrays.points[joints, :2]
    return np.asarray(np.linalg.norm(offsets, axis=2))
