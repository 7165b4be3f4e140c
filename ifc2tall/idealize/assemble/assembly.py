"""The last steps to a Building, which physical and analysis models share."""

from collections.abc import Sequence

from ifc2tall.common.notes import Fate
from ifc2tall.idealize.assemble.diaphragms import Diaphragm, floor_names
from ifc2tall.idealize.assemble.members import Numbering, panel_of
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.ledger import Ledger
from ifc2tall.idealize.parts import Wall
from ifc2tall.model.building import Floor, Joint, WallPanel
from ifc2tall.model.source.physical import StoreyLabel


def wall_panels(skeleton: Skeleton, number: Numbering, ledger: Ledger) -> tuple[WallPanel, ...]:
    """Their elements are recorded as structure."""
    ledger.record((element for panel in skeleton.panels for element in panel.pier.elements), Fate.STRUCTURE)
    return tuple(panel_of(panel, number) for panel in skeleton.panels)


def record_sills(walls: Sequence[Wall], ledger: Ledger) -> None:
    """The walls that have no fate once members and weights have theirs."""
    sills = [wall.element for wall in walls if wall.element not in ledger]
    ledger.record(sills, Fate.LOAD, "a sill or other low piece, weighed with the wall that it is in line with")


def floors_by_joint(floors: Sequence[Diaphragm]) -> dict[int, int]:
    return {joint: n for n, floor in enumerate(floors) for joint in floor.joints}


def named_floors(floors: Sequence[Diaphragm], storeys: Sequence[StoreyLabel]) -> tuple[Floor, ...]:
    names = floor_names([floor.level for floor in floors], storeys)
    return tuple(Floor(name, floor.level, floor.outline) for name, floor in zip(names, floors, strict=True))


def used_joints(skeleton: Skeleton, number: Numbering, floor_of: dict[int, int]) -> tuple[Joint, ...]:
    return tuple(Joint(skeleton.places[joint], floor_of.get(joint)) for joint in number.numbers)
