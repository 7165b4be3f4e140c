"""Builds the solver's structure and load cases from a building, with the job's choices of stiffness."""

import math
from collections.abc import Sequence
from dataclasses import fields, replace

import numpy as np

import tallsolver
from ifc2tall.analysis.arrays.plane_frames import bar_planes, out_of_plane_panels
from ifc2tall.analysis.cores import Cores
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.job import Job
from ifc2tall.model.building import Role, WallPanel
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.load_arrays import LoadCaseArrays
from ifc2tall.model.stiffness_factors import StiffnessFactors


def plain_stiffness(job: Job) -> StiffnessFactors:
    """Return the factors directly under [stiffness], which hold for the combinations that are not a code's."""
    spec = job.stiffness
    return StiffnessFactors(spec.beams, spec.columns, spec.walls, slabs=spec.beams)


def solver_structure(
    arrays: BuildingArrays, centres: Floats, cores: Cores, job: Job, stiffness: StiffnessFactors
) -> tallsolver.Structure:
    """Return the building as the solver's structure, with its floor nodes at `centres` (floors, 2)."""
    building = arrays.building
    springs = np.array([support.springs for support in building.supports], dtype=float)
    # A core bends by stretching its flanges, so cracking must soften walls vertically as well.
    wall_factors = _cracking_factors(building.panels, stiffness)
    cracked_cores = []
    for bar, storey in zip(cores.bars, cores.vlasov, strict=True):
        factor = float(wall_factors[storey.panels[0]])
        cracked_cores.append(replace(bar, modulus=bar.modulus * factor))
    return tallsolver.Structure(
        joints=arrays.points,
        supports=tallsolver.Supports(arrays.supports, springs),
        bars=_bars(arrays, job, stiffness),
        panels=_select_panels(wall_panels(arrays, job, stiffness), cores.panels),
        cores=tuple(cracked_cores),
        floors=np.column_stack([centres, arrays.elevations]),
        joint_floors=arrays.joint_floors,
    )


def solver_case(case: LoadCaseArrays, arrays: BuildingArrays, cores: Cores) -> tallsolver.LoadCase:
    """Return a load case for the solver, with changes of temperature turned into initial strains."""
    lines, points = case.on_bars, case.at_points
    loads = tallsolver.LoadCase(
        on_floors=case.on_floors,
        on_joints=case.on_joints,
        line_loads=tallsolver.LineLoads(lines.bars, lines.stretches, lines.forces),
        point_loads=tallsolver.PointLoads(points.bars, points.at, points.forces),
        settlements=case.settlements,
    )
    if len(case.bar_heating):
        expansion = arrays.bars.per_bar(lambda bar: bar.material.expansion)
        loads = replace(loads, bar_strains=case.bar_heating * expansion[:, None])
    if len(case.panel_heating):
        strains = case.panel_heating * [panel.material.expansion for panel in arrays.building.panels]
        core_strains = strains[[storey.panels[0] for storey in cores.vlasov]]
        loads = replace(loads, panel_strains=strains[cores.panels], core_strains=core_strains)
    return loads


def wall_panels(arrays: BuildingArrays, job: Job, stiffness: StiffnessFactors | None = None) -> tallsolver.WallPanels:
    """Return all the building's wall panels in the solver's form, those of Vlasov cores too.

    Args:
        stiffness: The factors for cracking, which scale the modulus. By default those directly under [stiffness].
    """
    panels = arrays.building.panels
    cracking = _cracking_factors(panels, stiffness or plain_stiffness(job))
    shear_factors = np.array([panel.shear_factor for panel in panels], dtype=float)
    return tallsolver.WallPanels(
        corners=arrays.panel_joints.reshape(-1, 4),
        thickness=np.array([panel.thickness for panel in panels]),
        modulus=cracking * [panel.material.modulus for panel in panels],
        shear_modulus=np.array([panel.material.shear_modulus for panel in panels]),
        shear_factor=np.where(job.model.shear_deformation, shear_factors, math.inf),
        out_of_plane=out_of_plane_panels(arrays) | (job.model.frames == "space"),
        on_edges=arrays.edge_joints,
        continuous=np.full(len(panels), job.model.wall_edges == "continuous"),
        clear_share=np.array([panel.clear_height_share for panel in panels]),
    )


def _cracking_factors(panels: Sequence[WallPanel], stiffness: StiffnessFactors) -> Floats:
    """Return the factor on each panel's stiffness."""
    return np.array([stiffness.for_member(panel) for panel in panels], dtype=float)


def _bars(arrays: BuildingArrays, job: Job, stiffness: StiffnessFactors) -> tallsolver.Bars:
    """Return the bars in the solver's form. Cracking reduces their bending stiffness only."""
    bars = arrays.bars
    infinite = np.full((len(arrays.bar_joints), 2), math.inf)
    shear_area_y = bars.per_bar(lambda bar: bar.section.shear_area_y)
    shear_area_z = bars.per_bar(lambda bar: bar.section.shear_area_z)
    return tallsolver.Bars(
        joints=arrays.bar_joints,
        z_axis=bars.z_axes,
        modulus=bars.per_bar(lambda bar: bar.material.modulus),
        shear_modulus=bars.per_bar(lambda bar: bar.material.shear_modulus),
        area=bars.per_bar(lambda bar: bar.section.area),
        inertia_y=bars.per_bar(lambda bar: stiffness.for_member(bar) * bar.section.inertia_y),
        inertia_z=bars.per_bar(lambda bar: stiffness.for_member(bar) * bar.section.inertia_z),
        torsion_constant=bars.per_bar(lambda bar: bar.section.torsion_constant),
        shear_areas=np.column_stack([shear_area_y, shear_area_z]) if job.model.shear_deformation else infinite,
        offsets=arrays.bar_offsets,
        rigid_ends=bars.rigid_ends * job.model.rigid_joints,
        springs=bars.springs,
        axial_length=bars.axial_lengths,
        bows=~bars.has_role(Role.BRACE),
        planes=bar_planes(arrays) if job.model.frames == "plane" else infinite,
    )


def _select_panels(panels: tallsolver.WallPanels, selected: Ints) -> tallsolver.WallPanels:
    """Return the `selected` panels, whose numbers ascend, with the joints on their edges renumbered to match."""
    on_edges = panels.on_edges[np.isin(panels.on_edges[:, 0], selected)]
    on_edges[:, 0] = np.searchsorted(selected, on_edges[:, 0])
    names = [field.name for field in fields(panels) if field.name != "on_edges"]
    columns = {name: getattr(panels, name)[selected] for name in names}
    return tallsolver.WallPanels(**columns, on_edges=on_edges)
