"""Find the bars that are no members of the structure: foils, boards, loose plates, fins and ornaments."""

from collections import Counter, defaultdict

from ifc2tall.idealize.classify.by_shape import LOOSE_PLATE_REASON
from ifc2tall.idealize.classify.carrying import spared_by
from ifc2tall.idealize.classify.floors import Floor, Floors
from ifc2tall.idealize.contact_graph import Contact, ContactGraph, Relation
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import touching
from ifc2tall.idealize.parts import LinearPart, Parts, SlabPart, Wall
from ifc2tall.idealize.repair.overlaps import MAX_SHEET_THICKNESS_M, mean_thickness
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M
from ifc2tall.model.building import Role
from ifc2tall.model.source.physical import Element

# The least overall dimension of the section of a column or beam, in m. Flat steel braces may be thinner.
MIN_SECTION_SIZE_M = {"concrete": 0.067, "masonry": 0.067, "timber": 0.027, "steel": 0.0053}
MIN_BEAM_DEPTH_M = 0.027  # a shallower one is a strip, if it is also flat
MIN_STRIP_WIDTH_TO_DEPTH = 2.3
MIN_SHEET_WIDTH_M = 0.443  # of profiled sheeting: cold-formed purlins are narrower

MAX_BOARD_THICKNESS_M = 0.133  # of one side of a casing that is drawn as a column of its own
MAX_CASING_GAP_M = 0.263  # between that side and the column in the casing
MIN_CASING_SIDES = 3
MIN_CASED_SHARE = 0.78  # of a column's footprint, that lies between the sides

MIN_SHARE_UNDER_SLAB = 0.17  # of a member's footprint, for it to carry the slab
MIN_SHARE_ENCLOSED = 0.37  # of a column's perimeter, for it to carry a slab that is cut round it
ENCLOSING_GAP_M = 0.0543  # between that slab and the column
MAX_FIN_DISTANCE_M = 1.57  # of a fin's centre from what the columns span


def demote_trim(parts: Parts, graph: ContactGraph, included: set[Element]) -> None:
    """Turn into load the bars that are too thin to be members, the sides of casings, and loose steel plates."""
    trim = []
    plates = []
    for member in parts.frame_members:
        element = member.pieces[0].element
        if element.family == "plate" and member.material.kind == "steel" and len(member.pieces) == 1:
            plates.append(member)
        elif _is_too_thin(member):
            trim.append(member)
    sides = _find_casing_sides(parts.columns)
    trim = [member for member in trim if member not in sides]
    for members, reason in (
        (trim, "too thin to be a member"),
        (list(sides), "a side of a casing round a column"),
        (plates, LOOSE_PLATE_REASON),
    ):
        gone = [member for member in members if member.elements[0] not in included]
        graph.remove(gone)
        parts.demote(gone, reason)


def _find_casing_sides(columns: list[LinearPart]) -> dict[LinearPart, None]:
    """Return, as an ordered set, the upright boards of which three or more stand round another column."""
    boards = [column for column in columns if _is_board(column)]
    if len(boards) < MIN_CASING_SIDES:
        return {}
    cores = [column for column in columns if not _is_board(column)]
    boards_at: dict[LinearPart, list[LinearPart]] = defaultdict(list)
    for i, j in touching(boards, cores, MAX_CASING_GAP_M, -LEVEL_TOLERANCE_M).tolist():
        boards_at[cores[j]].append(boards[i])
    sides: dict[LinearPart, None] = {}
    for core, near in boards_at.items():
        cased_area = plan.hull(board.footprint for board in near).intersection(core.footprint).area
        if len(near) >= MIN_CASING_SIDES and cased_area > MIN_CASED_SHARE * core.footprint.area:
            sides.update(dict.fromkeys(near))
    return sides


def _is_board(column: LinearPart) -> bool:
    """Return whether a column is thin and flat in section, and not of steel."""
    thickness, width = sorted((column.shape.section.width, column.shape.section.depth))
    is_flat = thickness < min(MAX_BOARD_THICKNESS_M, width / MIN_STRIP_WIDTH_TO_DEPTH)
    return is_flat and column.material.kind != "steel"


def _is_too_thin(member: LinearPart) -> bool:
    """Return whether a bar is a foil, a board, a strip or a length of profiled sheeting."""
    section = member.shape.section
    kind = member.material.kind
    if member.role is Role.BRACE and kind == "steel":
        return False
    if member.is_level and section.depth < min(MIN_BEAM_DEPTH_M, section.width / MIN_STRIP_WIDTH_TO_DEPTH):
        return True
    is_broad_steel = kind == "steel" and section.width > MIN_SHEET_WIDTH_M
    if is_broad_steel and member.is_level and mean_thickness(member) < MAX_SHEET_THICKNESS_M:
        return True
    return min(section.width, section.depth) < MIN_SECTION_SIZE_M.get(kind, 0.0)


def find_ornaments(members: list[LinearPart], graph: ContactGraph, included: set[Element]) -> list[LinearPart]:
    """Return the members that the file credibly denies, and that carry nothing.

    A denial is credible where most members of its class are affirmed, and none of the same section and material is.
    """
    denied = [member for member in members if member.pieces[0].element.load_bearing is False]
    if not denied:
        return []
    affirmed = [member for member in members if member.pieces[0].element.load_bearing]
    ayes = Counter(member.elements[0].family for member in affirmed)
    noes = Counter(member.elements[0].family for member in denied)
    affirmed_types = {_type_of(member) for member in affirmed}
    suspects = []
    for member in denied:
        element = member.elements[0]
        witnesses = ayes[element.family] if element.family in ("column", "beam") else len(affirmed)
        if witnesses > noes[element.family] and element not in included:
            suspects.append(member)

    ornaments = set(suspects)
    waiting = list(suspects)
    while waiting:
        member = waiting.pop()
        is_slip = _type_of(member) in affirmed_types and not _stands_apart(member, ornaments, graph)
        if member in ornaments and (is_slip or _carries(member, ornaments, graph)):
            ornaments.remove(member)
            waiting += [other for other in graph.near(member) if isinstance(other, LinearPart) and other in ornaments]
    return [member for member in suspects if member in ornaments]


def _type_of(member: LinearPart) -> tuple[object, ...]:
    """Return what like members have in common: the role, the material and the section's dimensions."""
    section = member.shape.section
    return member.role, member.material.kind, *sorted([round(section.width, 3), round(section.depth, 3)])


def _stands_apart(member: LinearPart, ornaments: set[LinearPart], graph: ContactGraph) -> bool:
    """Return whether a member touches no other member or wall that bears."""
    return not any(isinstance(other, LinearPart | Wall) and other not in ornaments for other in graph.near(member))


def _carries(member: LinearPart, ornaments: set[LinearPart], graph: ContactGraph) -> bool:
    """Return whether a member carries a slab, or a member that is no ornament."""
    for contact in graph.contacts(member):
        other = contact.other
        if isinstance(other, SlabPart):
            if contact.clearance < graph.reach and _carries_slab(member, contact):
                return True
        elif isinstance(other, LinearPart) and other not in ornaments:
            rests_on_it = contact.relation is Relation.CARRIES and contact.clearance < ENCLOSING_GAP_M
            if rests_on_it or (member.role is Role.COLUMN and _ends_at(other, member)):
                return True
    return False


def _ends_at(beam: LinearPart, column: LinearPart) -> bool:
    """Return whether a beam that touches a column ends there, above the column's foot."""
    distance = beam.distance_to(column.shape.end)
    is_at_an_end = min(distance, beam.length - distance) < column.radius
    return beam.is_level and is_at_an_end and beam.bottom > column.bottom + ENCLOSING_GAP_M


def _carries_slab(member: LinearPart, contact: Contact) -> bool:
    """Return whether a slab lies on a member or encloses it, and does not merely pass its side or its foot."""
    slab = contact.other
    if member.role is Role.BRACE or slab.top < member.bottom + ENCLOSING_GAP_M:
        return False
    if contact.area > MIN_SHARE_UNDER_SLAB * member.footprint.area:
        return True
    perimeter = member.footprint.buffer(ENCLOSING_GAP_M, join_style="mitre").exterior
    return bool(perimeter.intersection(slab.footprint).length > MIN_SHARE_ENCLOSED * perimeter.length)


def find_fins(parts: Parts, graph: ContactGraph, floors: Floors, included: set[Element]) -> list[LinearPart]:
    """Return the uprights that only pass the edges of floors which stand without them.

    What the file calls a column, gives a material and does not deny is no fin. Nor is one with the section of a column.
    """
    columns = parts.columns
    suspects = [column for column in columns if _may_be_fin(column, included) and _only_passes_slabs(column, graph)]
    if not suspects:
        return []
    column_types = {_type_of(column) for column in set(columns).difference(suspects)}
    suspects = [suspect for suspect in suspects if _type_of(suspect) not in column_types]
    suspects_at: dict[Floor, list[LinearPart]] = {}
    for suspect in suspects:
        for floor in floors.over(suspect):
            suspects_at.setdefault(floor, []).append(suspect)
    fins = set(suspects)
    needed: set[LinearPart] = set()
    for floor, passing in suspects_at.items():
        supports = [upright for upright in floor.uprights if upright not in fins]
        spared = spared_by(floor, passing, supports, MAX_FIN_DISTANCE_M, graph)
        needed.update(suspect for suspect in passing if suspect not in spared.uprights)
    return [suspect for suspect in suspects if suspect not in needed and floors.over(suspect)]


def _may_be_fin(column: LinearPart, included: set[Element]) -> bool:
    """Return whether the file leaves room for doubt that an upright is a column."""
    element = column.pieces[0].element
    is_plain_column = element.family == "column" and element.layers and element.load_bearing is not False
    return not is_plain_column and element not in included


def _only_passes_slabs(column: LinearPart, graph: ContactGraph) -> bool:
    """Return whether a column has no beam or brace ending at it, and carries no slab."""
    for other in graph.near(column):
        if isinstance(other, LinearPart) and (other.role is Role.BRACE or _ends_at(other, column)):
            return False
    contacts = graph.contacts(column)
    return not any(isinstance(contact.other, SlabPart) and _carries_slab(column, contact) for contact in contacts)
