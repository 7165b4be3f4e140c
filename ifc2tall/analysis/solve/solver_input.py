"""The solver's input for a building, with the job's choices of stiffness."""

import math
from collections.abc import Sequence
from dataclasses import fields, replace

import numpy as np

import tallsolver
from ifc2tall.analysis.arrays.plane_frames import bar_planes, plates
from ifc2tall.analysis.cores import Cores
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.job import Job
from ifc2tall.model.building import Role, WallPanel
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.load_arrays import LoadCaseArrays
from ifc2tall.model.stiffness_factors import StiffnessFactors


def plain_stiffness(job: Job) -> StiffnessFactors:
    """For the combinations that are not a code's."""
    given = job.stiffness
    return StiffnessFactors(given.beams, given.columns, given.walls, slabs=given.beams)


def solver_structure(
    layout: BuildingArrays, centres: Floats, cores: Cores, job: Job, stiffness: StiffnessFactors
) -> tallsolver.Structure:
    building = layout.building
    # A core bends by stretching its flanges, so cracking must soften walls vertically as well.
    of_walls = _cracking(building.panels, stiffness)
    return tallsolver.Structure(
        joints=layout.points,
        supports=tallsolver.Supports(layout.supports, np.array([s.springs for s in building.supports], dtype=float)),
        bars=_bars(layout, job, stiffness),
        panels=_only(wall_panels(layout, job, stiffness), cores.panels),
        cores=tuple(
            replace(bar, modulus=bar.modulus * float(of_walls[storey.panels[0]]))
            for bar, storey in zip(cores.bars, cores.vlasov, strict=True)
        ),
        floors=np.column_stack([centres, layout.elevations]),
        joint_floors=layout.joint_floors,
    )


def solver_case(case: LoadCaseArrays, layout: BuildingArrays, cores: Cores) -> tallsolver.LoadCase:
    lines, points = case.on_bars, case.at_points
    loads = tallsolver.LoadCase(
        on_floors=case.on_floors,
        on_joints=case.on_joints,
        line_loads=tallsolver.LineLoads(lines.bars, lines.stretches, lines.forces),
        point_loads=tallsolver.PointLoads(points.bars, points.at, points.forces),
        settlements=case.settlements,
    )
    if len(case.bar_heating):
        expansion = layout.bars.each(lambda bar: bar.material.expansion)
        loads = replace(loads, bar_strains=case.bar_heating * expansion[:, None])
    if len(case.panel_heating):
        strains = case.panel_heating * [panel.material.expansion for panel in layout.building.panels]
        of_cores = strains[[storey.panels[0] for storey in cores.vlasov]]
        loads = replace(loads, panel_strains=strains[cores.panels], core_strains=of_cores)
    return loads


def wall_panels(layout: BuildingArrays, job: Job, stiffness: StiffnessFactors | None = None) -> tallsolver.WallPanels:
    """All the building's panels, those of Vlasov cores too."""
    panels = layout.building.panels
    shear_factors = np.array([panel.shear_factor for panel in panels], dtype=float)
    return tallsolver.WallPanels(
        corners=layout.panel_joints.reshape(-1, 4),
        thickness=np.array([panel.thickness for panel in panels]),
        modulus=_cracking(panels, stiffness or plain_stiffness(job)) * [panel.material.modulus for panel in panels],
        shear_modulus=np.array([panel.material.shear_modulus for panel in panels]),
        shear_factor=np.where(job.model.shear_deformation, shear_factors, math.inf),
        out_of_plane=plates(layout) | (job.model.frames == "space"),
        on_edges=layout.edge_joints,
        continuous=np.full(len(panels), job.model.wall_edges == "continuous"),
        clear_share=np.array([panel.clear_share for panel in panels]),
    )


def _cracking(panels: Sequence[WallPanel], stiffness: StiffnessFactors) -> Floats:
    return np.array(list(map(stiffness.of, panels)), dtype=float)


def _bars(layout: BuildingArrays, job: Job, stiffness: StiffnessFactors) -> tallsolver.Bars:
    bars, each, infinite = layout.bars, layout.bars.each, np.full((len(layout.bar_joints), 2), math.inf)
    shear_areas = each(lambda bar: bar.section.shear_area_y), each(lambda bar: bar.section.shear_area_z)
    return tallsolver.Bars(
        joints=layout.bar_joints,
        z_axis=bars.z_axes,
        modulus=each(lambda bar: bar.material.modulus),
        shear_modulus=each(lambda bar: bar.material.shear_modulus),
        area=each(lambda bar: bar.section.area),
        inertia_y=each(lambda bar: stiffness.of(bar) * bar.section.inertia_y),
        inertia_z=each(lambda bar: stiffness.of(bar) * bar.section.inertia_z),
        torsion_constant=each(lambda bar: bar.section.torsion_constant),
        shear_areas=np.column_stack(shear_areas) if job.model.shear_deformation else infinite,
        offsets=layout.bar_offsets,
        rigid_ends=bars.rigid_ends * job.model.rigid_joints,
        springs=bars.springs,
        axial_length=bars.axial_lengths,
        bows=~bars.are(Role.BRACE),
        planes=bar_planes(layout) if job.model.frames == "plane" else infinite,
    )


def _only(panels: tallsolver.WallPanels, kept: Ints) -> tallsolver.WallPanels:
    riders = panels.on_edges[np.isin(panels.on_edges[:, 0], kept)]
    riders[:, 0] = np.searchsorted(kept, riders[:, 0])
    columns = {field.name: getattr(panels, field.name)[kept] for field in fields(panels) if field.name != "on_edges"}
    return tallsolver.WallPanels(**columns, on_edges=riders)
