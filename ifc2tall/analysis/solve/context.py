"""What an analysis knows of its building before any stiffness is chosen, and shares among all its steps."""

from collections.abc import Sequence
from dataclasses import dataclass

import tallsolver
from ifc2tall.analysis.arrays.plane_frames import note_plane_frames
from ifc2tall.analysis.cores import CoreForces, Cores, find_cores, note_rigid_cells
from ifc2tall.analysis.storeys import ShearShares, StoreyDrifts, StoreyTree, find_bracings, find_storey_tree
from ifc2tall.analysis.storeys.checked_storeys import checked_storeys
from ifc2tall.analysis.storeys.corners import floor_corners
from ifc2tall.analysis.storeys.joint_floors import JointFloorMap
from ifc2tall.common.geometry import Floats
from ifc2tall.common.notes import Notes
from ifc2tall.job import Job
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.floor_motion import FloorMotion
from ifc2tall.model.load_arrays import LoadCaseArrays
from ifc2tall.model.results.analysis import Response
from ifc2tall.model.results.bracing import Bracing


@dataclass(frozen=True, slots=True, eq=False)
class AnalysisContext:
    """The building, the job, and all that follows from them but depends on neither stiffness nor combinations."""

    arrays: BuildingArrays
    job: Job
    centres: Floats  # (floors, 2), m: the centres of mass, at which the floors' forces and displacements are given
    corners: Floats  # (floors, corners, 2), m: the convex hull of each floor
    cores: Cores
    tree: StoreyTree  # which floor stands on which
    checked_tree: StoreyTree  # the same for the checks, in which a mezzanine does not divide its storey
    bracings: tuple[Bracing, ...]  # the frames, cores and walls that share the storey shear
    joint_floor_map: JointFloorMap
    core_forces: CoreForces
    drifts: StoreyDrifts
    shares: ShearShares

    @property
    def corner_arms(self) -> Floats:
        """(floors, corners, 2), m: from each floor's centre to its corners."""
        return self.corners - self.centres[:, None]

    def floor_motion(self, at_centres: Floats) -> FloorMotion:
        """Return the motion of the floors, from (floors, 3): ux, uy and rz at their centres."""
        return FloorMotion(self.centres, at_centres)

    def response(self, solved: tallsolver.Response) -> Response:
        """Return the solver's response in the building's terms, with drifts, shares of shear and core forces."""
        panel_forces, cores = self.core_forces.compute(solved.panel_forces, solved.core_forces)
        drifts, worst_drifts = self.drifts.compute(self.floor_motion(solved.floors))
        return Response(
            floors=solved.floors,
            joints=solved.joints,
            reactions=solved.reactions,
            bars=solved,
            panel_forces=panel_forces,
            residual=solved.residual,
            drifts=drifts,
            worst_drifts=worst_drifts,
            shares=self.shares.compute(solved.bar_forces, panel_forces),
            cores=cores,
        )


def build_context(
    arrays: BuildingArrays, job: Job, centres: Floats, cases: Sequence[LoadCaseArrays], notes: Notes
) -> AnalysisContext:
    """Find the building's cores, storeys and bracings.

    Args:
        centres: (floors, 2), m: the centres of mass.
        cases: Only their heating of walls matters, since a core that is heated unequally cannot be one bar.
    """
    cores = find_cores(arrays, cases, job.model.walls == "vlasov", notes)
    note_rigid_cells(arrays, cores, job.model.shear_deformation, notes)
    if job.model.frames == "plane":
        note_plane_frames(arrays, notes)
    tree = find_storey_tree(arrays)
    bracings = find_bracings(arrays, tree)
    return AnalysisContext(
        arrays=arrays,
        job=job,
        centres=centres,
        corners=floor_corners(arrays, centres),
        cores=cores,
        tree=tree,
        checked_tree=checked_storeys(arrays, tree),
        bracings=bracings,
        joint_floor_map=JointFloorMap(arrays, centres),
        core_forces=CoreForces(arrays, cores),
        drifts=StoreyDrifts(arrays, tree, centres),
        shares=ShearShares(arrays, tree, bracings, centres),
    )
