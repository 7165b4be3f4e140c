"""A model that ifc2tall wrote is idealized already: each node is a joint, and each member a bar, panel or floor."""

from collections.abc import Iterable

import numpy as np

from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import ZERO, Floats
from ifc2tall.common.notes import Fate
from ifc2tall.idealize.analytical.assembly import Places
from ifc2tall.idealize.analytical.runs import MemberRun
from ifc2tall.idealize.analytical.sorting import Sorted
from ifc2tall.idealize.analytical.surfaces import region_of
from ifc2tall.idealize.assemble.members import Numbering
from ifc2tall.idealize.parts import Context, Wall
from ifc2tall.model.building import Bar, Building, Floor, Joint, Role, Support, WallPanel
from ifc2tall.model.source.analytical import AnalyticalModel, Member, SurfaceMember
from ifc2tall.model.source.analytical_geometry import xyz

_ROLES = {role.value: role for role in Role}


def as_written(model: AnalyticalModel, found: Sorted, context: Context) -> tuple[Building, Places]:
    number, places, ledger = Numbering(), Places(gone=found.gone), context.ledger
    nodes = np.array([connection.points[0] for connection in model.connections]).reshape(-1, 3)
    bars = [_bar(run, model, nodes, number) for run in found.runs]
    places.bars.update((run.member, [n]) for n, run in enumerate(found.runs) if run.member is not None)
    walls = {wall.element: wall for wall in found.parts.walls}
    upright = [one for one in model.members if isinstance(one, SurfaceMember) and one.element in walls]
    panels = [_panel(member, walls[member.element], _joints(member, 4, model), nodes, number) for member in upright]
    ledger.record([*walls, *(element for run in found.runs for element in run.stick.elements)], Fate.STRUCTURE)
    floors, floor_of = _floors(model, number, places, context)
    places.joints = dict(number.numbers)
    rest = [member.element for member in model.members if member.element not in ledger]
    ledger.record(rest, Fate.IGNORED, "its weight is among the loads already")
    context.notes.assume("The analysis model is one that ifc2tall wrote. The weight of its slabs is among its loads.")
    held = [(n, one.springs) for n, one in enumerate(model.connections) if one.springs and n in number.numbers]
    building = Building(
        model.name,
        model.origin,
        floors,
        tuple(Joint(xyz(nodes[n]), floor_of.get(n)) for n in number.numbers),
        tuple(bars),
        tuple(panels),
        tuple(Support(number(n), springs) for n, springs in held),
        elements=ledger.entries(member.element for member in model.members),
    )
    return building, places


def _bar(run: MemberRun, model: AnalyticalModel, nodes: Floats, number: Numbering) -> Bar:
    member, stick = model.members[run.member or 0], run.stick
    start, end = _joints(member, 2, model)[:2]
    arms = np.array([stick.shape.start, stick.shape.end]) - nodes[[start, end]]
    first, last = (xyz(arm) if np.abs(arm).max() > 1e-7 else ZERO for arm in arms)
    role = _ROLES.get(member.role, run.role)
    return Bar(
        role,
        number(start),
        number(end),
        stick.shape.section,
        stick.material,
        stick.shape.z_axis,
        0.0 if role is Role.SLAB_STRIP else stick.shape.volume,
        (member.element.guid,),
        stick.name,
        (first, last),
        (member.attachments[0].rigid_length, member.attachments[1].rigid_length),
        (member.attachments[0].springs, member.attachments[1].springs),
    )


def _panel(member: SurfaceMember, wall: Wall, joints: list[int], nodes: Floats, number: Numbering) -> WallPanel:
    """Its joints are its corners, round the outline from the foot of one side, and then those on its edges."""
    foot, head, other_head, other_foot, *others = joints
    middle = (nodes[foot, 2] + nodes[head, 2]) / 2
    return WallPanel(
        Role.WALL,
        (number(foot), number(other_foot)),
        (number(head), number(other_head)),
        wall.thickness,
        wall.material,
        wall.shape.volume,
        (wall.element.guid,),
        wall.element.name,
        tuple(number(n) for n in others if nodes[n, 2] < middle),
        tuple(number(n) for n in others if nodes[n, 2] >= middle),
        clear_share=member.clear_share,
    )


def _joints(member: Member, least: int, model: AnalyticalModel) -> list[int]:
    if len(member.attachments) < least:
        raise InputError(
            f"{model.name}: the member {member.element.guid} of the analysis model that ifc2tall wrote has lost a "
            "node. Run the file that it was made from."
        )
    return [attachment.connection for attachment in member.attachments]


def _floors(
    model: AnalyticalModel, number: Numbering, places: Places, context: Context
) -> tuple[tuple[Floor, ...], dict[int, int]]:
    floors, floor_of = [], dict[int, int]()
    for index, member in enumerate(_membranes(model.members)):
        floors.append(Floor(member.element.name, float(member.loops[0][0, 2]), region_of(member.loops)))
        context.ledger.record([member.element], Fate.STRUCTURE)
        for node in _joints(member, 1, model):
            (floor_of if node in number.numbers else places.floors)[node] = index
    return tuple(floors), floor_of


def _membranes(members: Iterable[Member]) -> list[SurfaceMember]:
    found = [one for one in members if isinstance(one, SurfaceMember) and one.role == "rigid_floor" and one.loops]
    return sorted(found, key=lambda one: float(one.loops[0][0, 2]))
