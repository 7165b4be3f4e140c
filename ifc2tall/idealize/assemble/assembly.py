"""Make a Building's wall panels, floors and joints. Physical models and analysis models share these last steps."""

from collections.abc import Sequence

from ifc2tall.common.notes import Fate
from ifc2tall.idealize.assemble.diaphragms import Diaphragm, floor_names
from ifc2tall.idealize.assemble.members import JointNumbering, make_wall_panel
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.ledger import Ledger
from ifc2tall.idealize.parts import Wall
from ifc2tall.model.building import Floor, Joint, WallPanel
from ifc2tall.model.source.physical import StoreyLabel


def wall_panels(skeleton: Skeleton, numbering: JointNumbering, ledger: Ledger) -> tuple[WallPanel, ...]:
    """Return the skeleton's panels as the building's wall panels, and record their elements as structure."""
    elements = [element for panel in skeleton.panels for element in panel.pier.elements]
    ledger.record(elements, Fate.STRUCTURE)
    return tuple(make_wall_panel(panel, numbering) for panel in skeleton.panels)


def record_sills(walls: Sequence[Wall], ledger: Ledger) -> None:
    """Record as load the walls that have no fate yet. Call it last: only sills and the like are then left."""
    sills = [wall.element for wall in walls if wall.element not in ledger]
    ledger.record(sills, Fate.LOAD, "a sill or a sliver, weighed with the wall beside it")


def floors_by_joint(floors: Sequence[Diaphragm]) -> dict[int, int]:
    """Return the index of the floor of each skeleton joint that is on one."""
    return {joint: index for index, floor in enumerate(floors) for joint in floor.joints}


def named_floors(floors: Sequence[Diaphragm], storeys: Sequence[StoreyLabel]) -> tuple[Floor, ...]:
    """Return the diaphragms as the building's floors, named after the file's storeys."""
    names = floor_names([floor.level for floor in floors], storeys)
    return tuple(Floor(name, floor.level, floor.outline) for name, floor in zip(names, floors, strict=True))


def used_joints(skeleton: Skeleton, numbering: JointNumbering, floor_of: dict[int, int]) -> tuple[Joint, ...]:
    """Return the building's joints: those of the skeleton that have been numbered, in that order."""
    return tuple(Joint(skeleton.coordinates[joint], floor_of.get(joint)) for joint in numbering.numbers)
