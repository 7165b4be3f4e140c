"""Compare the finished Building with the solids that it was made from. No rule of the idealization is used here.

`solids` and `members` tabulate the two sides. Each of the other modules makes one comparison, and records its figures.
"""

from ifc2tall.common.notes import Notes
from ifc2tall.idealize.audit.heights import audit_height, audit_wind_height
from ifc2tall.idealize.audit.materials import audit_materials
from ifc2tall.idealize.audit.members import tabulate_members
from ifc2tall.idealize.audit.places import audit_joint_shifts, audit_panel_turns
from ifc2tall.idealize.audit.solids import tabulate_solids
from ifc2tall.idealize.audit.storeys import audit_storeys
from ifc2tall.idealize.audit.supports import audit_feet, audit_voids
from ifc2tall.idealize.audit.weights import audit_weight
from ifc2tall.job import Job
from ifc2tall.model.building import Building
from ifc2tall.model.source.physical import PhysicalModel

__all__ = ["audit_building"]


def audit_building(model: PhysicalModel, building: Building, job: Job, notes: Notes) -> None:
    """Compare a building with its solids. Add the findings to the notes, with a warning for each that fails."""
    solids = tabulate_solids(model, building, job)
    members = tabulate_members(building, solids)
    audit_feet(solids, members, notes)
    audit_voids(solids, members, job, notes)
    audit_height(solids, members, notes)
    audit_wind_height(solids, members, notes)
    audit_storeys(solids, members, notes)
    audit_weight(solids, members, notes)
    audit_materials(solids, members, job, notes)
    audit_joint_shifts(solids, members, job, notes)
    audit_panel_turns(solids, members, notes)
