"""Read back an analysis model that ifc2tall wrote.

It is idealized already: each node is a joint, and each member is a bar, a wall panel or a rigid floor.
"""

import numpy as np

from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import ZERO, Floats
from ifc2tall.common.notes import Fate
from ifc2tall.idealize.analytical.assembly import LoadTargets
from ifc2tall.idealize.analytical.classify import ClassifiedMembers
from ifc2tall.idealize.analytical.runs import MemberRun
from ifc2tall.idealize.analytical.surfaces import region_of_loops
from ifc2tall.idealize.assemble.members import JointNumbering
from ifc2tall.idealize.parts import Context, Wall
from ifc2tall.model.building import Bar, Building, Floor, Joint, Role, Support, WallPanel
from ifc2tall.model.source.analytical import AnalyticalModel, Member, SurfaceMember
from ifc2tall.model.source.analytical_geometry import xyz

_ROLES = {role.value: role for role in Role}


def reimport_building(
    model: AnalyticalModel, members: ClassifiedMembers, context: Context
) -> tuple[Building, LoadTargets]:
    """Return the Building without its loads, and the parts that will take them.

    Raises:
        InputError: A member has lost one of its nodes.
    """
    numbering = JointNumbering()
    targets = LoadTargets(excluded=members.excluded)
    ledger = context.ledger
    positions = np.array([connection.points[0] for connection in model.connections]).reshape(-1, 3)

    bars: list[Bar] = []
    for run in members.runs:
        if run.member is not None:
            targets.bars[run.member] = [len(bars)]
        bars.append(_bar(run, model, positions, numbering))
    walls = {wall.element: wall for wall in members.parts.walls}
    panels = []
    for member in model.members:
        if isinstance(member, SurfaceMember) and member.element in walls:
            panels.append(_panel(member, walls[member.element], model, positions, numbering))
    bar_elements = [element for run in members.runs for element in run.part.elements]
    ledger.record([*walls, *bar_elements], Fate.STRUCTURE)
    floors, floor_of_node = _rigid_floors(model, numbering, targets, context)
    targets.joints = dict(numbering.numbers)

    remaining = [member.element for member in model.members if member.element not in ledger]
    ledger.record(remaining, Fate.IGNORED, "its weight is among the loads already")
    context.notes.assume("The analysis model is one that ifc2tall wrote. The weight of its slabs is among its loads.")
    supports = []
    for node, connection in enumerate(model.connections):
        if connection.springs and node in numbering.numbers:
            supports.append(Support(numbering(node), connection.springs))
    building = Building(
        name=model.name,
        origin=model.origin,
        floors=floors,
        joints=tuple(Joint(xyz(positions[node]), floor_of_node.get(node)) for node in numbering.numbers),
        bars=tuple(bars),
        panels=tuple(panels),
        supports=tuple(supports),
        elements=ledger.entries(member.element for member in model.members),
        envelope=model.envelope,
    )
    return building, targets


def _bar(run: MemberRun, model: AnalyticalModel, positions: Floats, numbering: JointNumbering) -> Bar:
    """Return the bar of a curve member, with rigid offsets from its first two nodes to the ends of its path."""
    member = model.members[run.member or 0]
    shape = run.part.shape
    start, end = _nodes(member, 2, model)[:2]
    at_start, at_end = member.attachments[:2]
    offsets = np.array([shape.start, shape.end]) - positions[[start, end]]
    start_offset, end_offset = (xyz(offset) if np.abs(offset).max() > 1e-7 else ZERO for offset in offsets)
    role = _ROLES.get(member.role, run.role)
    return Bar(
        role=role,
        start=numbering(start),
        end=numbering(end),
        section=shape.section,
        material=run.part.material,
        z_axis=shape.z_axis,
        volume=0.0 if role is Role.SLAB_STRIP else shape.volume,
        guids=(member.element.guid,),
        name=run.part.name,
        offsets=(start_offset, end_offset),
        rigid_ends=(at_start.rigid_length, at_end.rigid_length),
        springs=(at_start.springs, at_end.springs),
    )


def _panel(
    member: SurfaceMember, wall: Wall, model: AnalyticalModel, positions: Floats, numbering: JointNumbering
) -> WallPanel:
    """Return the panel of a surface member, whose nodes are its corners in order and then those on its edges."""
    first_bottom, first_top, second_top, second_bottom, *on_edges = _nodes(member, 4, model)
    middle = (positions[first_bottom, 2] + positions[first_top, 2]) / 2
    return WallPanel(
        role=Role.WALL,
        bottom=(numbering(first_bottom), numbering(second_bottom)),
        top=(numbering(first_top), numbering(second_top)),
        thickness=wall.thickness,
        material=wall.material,
        volume=wall.shape.volume,
        guids=(wall.element.guid,),
        name=wall.element.name,
        on_bottom=tuple(numbering(node) for node in on_edges if positions[node, 2] < middle),
        on_top=tuple(numbering(node) for node in on_edges if positions[node, 2] >= middle),
        clear_height_share=member.clear_share,
    )


def _nodes(member: Member, min_count: int, model: AnalyticalModel) -> list[int]:
    """Return the indices of a member's nodes, or raise InputError if it has too few."""
    if len(member.attachments) < min_count:
        raise InputError(
            f"{model.name}: the member {member.element.guid} of the analysis model that ifc2tall wrote has lost a "
            "node. Run the file that it was made from."
        )
    return [attachment.connection for attachment in member.attachments]


def _rigid_floors(
    model: AnalyticalModel, numbering: JointNumbering, targets: LoadTargets, context: Context
) -> tuple[tuple[Floor, ...], dict[int, int]]:
    """Return the floors, lowest first, and the floor of each node that is a joint.

    A floor's other nodes only carry its loads, and are entered in the targets.
    """
    surfaces = [member for member in model.members if isinstance(member, SurfaceMember)]
    diaphragms = [member for member in surfaces if member.role == "rigid_floor" and member.loops]
    floors = []
    floor_of_node = {}
    for number, member in enumerate(sorted(diaphragms, key=_elevation)):
        floors.append(Floor(member.element.name, _elevation(member), region_of_loops(member.loops)))
        context.ledger.record([member.element], Fate.STRUCTURE)
        for node in _nodes(member, 1, model):
            if node in numbering.numbers:
                floor_of_node[node] = number
            else:
                targets.floors[node] = number
    return tuple(floors), floor_of_node


def _elevation(member: SurfaceMember) -> float:
    """Return the elevation of a level surface member."""
    return float(member.loops[0][0, 2])
