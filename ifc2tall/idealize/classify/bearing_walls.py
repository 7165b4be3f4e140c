"""Decide which walls bear, from their thickness, material and flags, and from what else carries their floors.

The walls that are suspected of bearing nothing are tried in three rounds, the weakest first: thin walls, walls that
the file denies, and walls of infill materials. A suspect becomes load only if its floors are carried without it, by
the columns and walls that are still taken to bear.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from ifc2tall.idealize.classify.carrying import MAX_OVERHANG_M, spared_by
from ifc2tall.idealize.classify.enclosures import find_enclosure
from ifc2tall.idealize.classify.facing_leaves import facing_leaves
from ifc2tall.idealize.classify.floors import Floor, Floors, Upright
from ifc2tall.idealize.classify.wall_flags import read_denials, stacks
from ifc2tall.idealize.contact_graph import Contact, ContactGraph, Relation
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.parts import LinearPart, Parts, SlabPart, Wall
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M
from ifc2tall.model.building import Role
from ifc2tall.model.source.physical import Element

PARTITION_REASON = "a thin partition"
INFILL_REASON = "infill: the frame carries the floor above"

MIN_WALL_THICKNESS_M = 0.073  # a thinner wall bears nothing, unless it is of steel
MIN_UNFLAGGED_THICKNESS_M = 0.133  # a thinner wall is suspect, unless the file says that it bears

# A floor that cannot spare this share of its suspects' length stands on them, and so they all bear.
MIN_SPARED_SHARE = 0.47
MIN_INFILL_SHARE = 0.72

MIN_FRAME_COLUMNS = 3  # a floor on fewer has no frame, and is not taken to overhang its concrete walls by much
MAX_FRAMELESS_OVERHANG_M = 0.613
MAX_POST_RISE_M = 1.13  # a column that starts further above the walls' feet, and on no column or slab, is a post

MAX_HEAD_JOINT_M = 0.0317  # between a wall and a soffit that it is built against
MIN_SHARE_UNDER = 0.23  # of that wall's footprint
MIN_SHARE_BESIDE = 0.32  # of a wall's height, along which a column must stand to bound its bay

# Confined masonry looks like a frame with infill, but its columns are slight.
MAX_TIE_AREA_M2 = 0.0413  # of a column that may well be only a tie, or a stud
MIN_STUD_SHARE = 0.57  # of such a column that lies within walls
MAX_SLIGHT_AREA_M2 = 0.0713  # of a column that is a tie if the building would crush it
MIN_SLIGHT_SHARE = 0.78  # of the columns
MAX_FLUSH_AREA_M2 = 0.0933  # of a column that may be a tie if it is flush with its wall
MAX_TIE_PROJECTION_M = 0.0633  # by which such a column may be wider than the wall is thick
MAX_RING_BEAM_DEPTH_M = 0.317  # a deeper beam is that of a frame
MAX_FRAME_STRESS_PA = 9e6  # the mean under self-weight alone, to which no frame of slight columns is designed
CUT_HEIGHT_M = 1.47  # above the lowest infill's foot, at which that stress is taken


@dataclass
class WallVerdicts:
    """What was decided, for the user to be told.

    Attributes:
        loads: The walls that only weigh, each with the reason.
        unsettled: The walls, bearing or not, of which neither the file nor the geometry is sure.
        is_confined: Whether walls were kept because their columns are too slight to be a frame.
    """

    loads: dict[Wall, str] = field(default_factory=dict)
    unsettled: set[Wall] = field(default_factory=set)
    is_confined: bool = False


@dataclass
class _Trial:
    """The outcome of one round.

    Attributes:
        spared: The suspects whose floors stand without them and most other suspects.
        spared_alone: Those over which the floors are carried, though they stand on the suspects elsewhere.
        needed_alone: Those that a floor needs, though it spares most others.
        frameless: Those under a floor that has no frame.
        contested: Those that bear for closing a ring, though the columns in or round it may be a frame.
    """

    spared: list[Wall] = field(default_factory=list)
    spared_alone: list[Wall] = field(default_factory=list)
    needed_alone: list[Wall] = field(default_factory=list)
    frameless: set[Wall] = field(default_factory=set)
    contested: set[Wall] = field(default_factory=set)


def judge_walls(parts: Parts, graph: ContactGraph, floors: Floors, included: set[Element]) -> WallVerdicts:
    """Decide which walls only weigh. Those that the job includes always bear."""
    judge = _WallJudge(parts, graph, floors, included)
    judge.find_partitions()
    judge.hear_denials()
    judge.find_infill()
    judge.find_facing_leaves()
    judge.doubt_spare_walls()
    return judge.verdicts


@dataclass
class _WallJudge:
    """Holds the rounds. Each sees the verdicts of those before it."""

    parts: Parts
    graph: ContactGraph
    floors: Floors
    included: set[Element]
    verdicts: WallVerdicts = field(default_factory=WallVerdicts)
    slips: set[Wall] = field(default_factory=set)  # denied by mistake, and so as good as affirmed

    def find_partitions(self) -> None:
        """Demote the walls that are too thin to bear, and the thin ones that no floor needs."""
        walls = [wall for wall in self._undecided() if wall.material.kind != "steel"]
        self._demote([wall for wall in walls if wall.thickness < MIN_WALL_THICKNESS_M], PARTITION_REASON)
        thin = [wall for wall in walls if MIN_WALL_THICKNESS_M <= wall.thickness < MIN_UNFLAGGED_THICKNESS_M]
        trial = self._try_weak([wall for wall in thin if not wall.element.load_bearing])
        self._demote(trial.spared, PARTITION_REASON)
        self.verdicts.unsettled.update(trial.needed_alone)

    def hear_denials(self) -> None:
        """Demote the walls whose flags credibly deny that they bear, if no floor needs them."""
        undecided = self._undecided()
        denials = read_denials(self._standing())
        self.slips = denials.slips
        trial = self._try_weak([wall for wall in undecided if wall in denials.believed])
        for wall in trial.spared:
            if wall.element.load_bearing is False:
                self._demote([wall], "the file says that it bears no load")
            else:
                self._demote([wall], "cladding: it stands over a wall that bears no load, and no floor needs it")
        # Concrete that is built against its floors stiffens them, whatever it was meant for.
        stiff = [
            wall for wall in trial.spared if _is_named_concrete(wall) and self._is_under(wall, SlabPart, LinearPart)
        ]
        outvoted = [wall for wall in undecided if wall in denials.disputed and wall not in denials.believed]
        disputed = [wall for wall in trial.spared if wall in denials.disputed]
        self.verdicts.unsettled.update(stiff, outvoted, disputed, trial.needed_alone)

    def find_infill(self) -> None:
        """Demote the walls of infill materials whose floors are carried by a frame or by concrete walls."""
        are_columns_denied = _are_mostly_denied(self.parts.columns)
        suspects = [wall for wall in self._undecided() if _may_be_infill(wall, self._flag(wall), are_columns_denied)]
        trial = self._try_infill(suspects)
        in_bays = [wall for wall in trial.spared_alone if self._fills_a_bay(wall)]
        in_bays = [wall for wall in in_bays if not wall.element.load_bearing or self._is_under(wall, LinearPart)]
        infill = self._without_load_paths(trial.spared + in_bays, suspects)
        self.verdicts.unsettled.update(trial.contested)
        if not infill:
            return
        level = min(wall.bottom for wall in infill) + CUT_HEIGHT_M
        columns = [column for column in self.parts.columns if column.bottom < level < column.top]
        if self._would_crush(columns, level, set(suspects)):
            self.verdicts.is_confined = True
            return
        self._demote(infill, INFILL_REASON)

        may_be_ties = _are_mostly_slight(columns, MAX_TIE_AREA_M2)
        for wall in infill:
            if wall.element.load_bearing is False or not self.floors.over(wall):
                continue
            is_affirmed_outside_frame = wall.element.load_bearing and not self._is_in_a_frame(wall)
            may_be_confined = may_be_ties or self._is_flush_with_ties(wall)
            if (
                may_be_confined
                or is_affirmed_outside_frame
                or wall in trial.frameless
                or wall.material.kind == "timber"
            ):
                self.verdicts.unsettled.add(wall)
        self.verdicts.unsettled.update(wall for wall in in_bays if wall.element.load_bearing is not False)

    def _without_load_paths(self, infill: list[Wall], suspects: list[Wall]) -> list[Wall]:
        """Return the infill without the walls under a bearing wall of their stack, where no frame would take it."""
        infill_set = set(infill)
        if len(infill_set) in (0, len(suspects)):
            return infill
        for stack in stacks(suspects):
            bearing = [wall for wall in stack if wall not in infill_set and self.floors.over(wall)]
            highest_foot = max((wall.bottom for wall in bearing), default=-math.inf)
            for wall in sorted(infill_set.intersection(stack), key=lambda wall: -wall.top):
                if wall.top < highest_foot + LEVEL_TOLERANCE_M:
                    if wall.element.load_bearing is False or self._is_spared_by_columns(wall):
                        break
                    infill_set.remove(wall)
        return [wall for wall in infill if wall in infill_set]

    def _is_spared_by_columns(self, wall: Wall) -> bool:
        """Return whether columns alone carry the floors over a wall."""
        for floor in self.floors.over(wall):
            columns = [upright for upright in floor.uprights if isinstance(upright, LinearPart)]
            if not spared_by(floor, [wall], columns, MAX_OVERHANG_M, self.graph).uprights:
                return False
        return True

    def find_facing_leaves(self) -> None:
        """Demote the weaker leaves of cavity walls."""
        leaves = facing_leaves(self._standing(), lambda wall: self._is_under(wall, SlabPart), self.graph)
        leaves = [wall for wall in leaves if wall.element not in self.included]
        self._demote(leaves, "a facing leaf beside a stronger wall")

    def doubt_spare_walls(self) -> None:
        """Mark as unsettled the walls that the floors can spare, if neither their flag nor their material vouches.

        Those are walls of unknown material, and steel plates outside the bays of the frame, which may be cladding.
        """
        suspects = []
        for wall in self._undecided():
            may_be_cladding = wall.material.kind == "steel" and not self._fills_a_bay(wall)
            if not self._flag(wall) and (may_be_cladding or not wall.known_material):
                suspects.append(wall)
        trial = self._try_infill(suspects)
        self.verdicts.unsettled.update(wall for wall in trial.spared if self.floors.over(wall))

    def _flag(self, wall: Wall) -> bool | None:
        """Return a wall's LoadBearing flag, corrected by its stack."""
        return True if wall in self.slips else wall.element.load_bearing

    def _standing(self) -> list[Wall]:
        """Return the walls that are still taken to bear."""
        return [wall for wall in self.parts.walls if wall not in self.verdicts.loads]

    def _undecided(self) -> list[Wall]:
        """Return the standing walls that the job does not declare to be structure."""
        return [wall for wall in self._standing() if wall.element not in self.included]

    def _demote(self, walls: Iterable[Wall], reason: str) -> None:
        """Record that these walls only weigh."""
        for wall in walls:
            self.verdicts.loads[wall] = reason
            self.verdicts.unsettled.discard(wall)

    def _try_weak(self, suspects: list[Wall]) -> _Trial:
        """Try walls that are thin or denied. One that reaches no floor is spared, unless a bearing wall is on it."""
        trial = self._try(suspects, self.floors.over, MIN_SPARED_SHARE, MAX_OVERHANG_M)
        suspect_set = set(suspects)
        for wall in suspects:
            if not self.floors.over(wall) and not self._carries_a_wall(wall, suspect_set):
                trial.spared.append(wall)
        return trial

    def _try_infill(self, suspects: list[Wall]) -> _Trial:
        """Try walls that may be infill. One that reaches no floor shares the fate of those under its own floor."""

        def floors_of(wall: Wall) -> list[Floor]:
            return self.floors.over(wall) or self.floors.under(wall)

        trial = self._try(suspects, floors_of, MIN_INFILL_SHARE, MAX_FRAMELESS_OVERHANG_M)
        suspect_set = set(suspects)
        for wall in suspects:
            if not floors_of(wall) and self._fills_a_bay(wall) and not self._carries_a_wall(wall, suspect_set):
                trial.spared.append(wall)
        return trial

    def _try(
        self,
        suspects: list[Wall],
        floors_of: Callable[[Wall], list[Floor]],
        min_share: float,
        frameless_overhang: float,
    ) -> _Trial:
        """Ask each floor which of its suspects it can spare. A wall is spared if all of its floors agree.

        Args:
            suspects: The walls to try. Those without a floor are in no list of the outcome.
            floors_of: Gives the floors that have a say on a wall.
            min_share: The share of its suspects' length that a floor must spare, not to stand on them.
            frameless_overhang: How far a floor without a frame may overhang its walls, in m.
        """
        suspects_at: dict[Floor, list[Wall]] = defaultdict(list)
        for wall in suspects:
            for floor in floors_of(wall):
                suspects_at[floor].append(wall)
        trial = _Trial()
        suspect_set = set(suspects)
        needed: set[Wall] = set()
        under_walled_floor: set[Wall] = set()
        for floor, walls in suspects_at.items():
            supports = self._supports(floor, walls, suspect_set)
            has_frame = sum(isinstance(support, LinearPart) for support in supports) >= MIN_FRAME_COLUMNS
            spared = spared_by(floor, walls, supports, MAX_OVERHANG_M if has_frame else frameless_overhang, self.graph)
            if has_frame and frameless_overhang < MAX_OVERHANG_M and spared.share >= min_share:
                built_up = [wall for wall in walls if self._is_built_to_floor(wall)]
                if enclosure := find_enclosure(floor, built_up, supports):
                    has_frame = False
                    spared = spared_by(floor, walls, enclosure.supports, frameless_overhang, self.graph)
                    if not enclosure.is_sure:
                        trial.contested.update(built_up)
            needed.update(wall for wall in walls if wall not in spared.uprights)
            if spared.share < min_share:
                under_walled_floor.update(walls)
            if not has_frame:
                trial.frameless.update(walls)

        for wall in dict.fromkeys(wall for walls in suspects_at.values() for wall in walls):
            if wall not in needed:
                (trial.spared_alone if wall in under_walled_floor else trial.spared).append(wall)
            elif wall not in under_walled_floor:
                trial.needed_alone.append(wall)
        return trial

    def _supports(self, floor: Floor, walls: list[Wall], suspects: set[Wall]) -> list[Upright]:
        """Return the columns and walls that could carry a floor if the suspects were gone."""
        highest_foot = max(wall.bottom for wall in walls) + MAX_POST_RISE_M
        supports: list[Upright] = []
        for upright in floor.uprights:
            if isinstance(upright, Wall):
                if upright not in suspects and upright not in self.verdicts.loads:
                    supports.append(upright)
            elif (upright.bottom < highest_foot or self._is_spliced(upright)) and not self._is_stud(upright, suspects):
                supports.append(upright)
        return supports

    def _is_spliced(self, column: LinearPart) -> bool:
        """Return whether a column stands on another column or on a slab."""
        below = [contact.other for contact in self.graph.contacts(column, Relation.RESTS_ON)]
        return any(isinstance(other, SlabPart) or _is_column(other) for other in below)

    def _is_stud(self, column: LinearPart, suspects: set[Wall]) -> bool:
        """Return whether a column is only a part of a suspect wall: a stud or a tie within it, or a pilaster."""
        if self._is_pilaster(column):
            return any(contact.other in suspects for contact in self.graph.contacts(column))
        if not _is_tie(column):
            return False
        contacts = [contact for contact in self.graph.contacts(column) if contact.other in suspects]
        shared_volume = sum(contact.area * max(contact.top - contact.bottom, 0.0) for contact in contacts)
        return shared_volume > MIN_STUD_SHARE * column.footprint.area * (column.top - column.bottom)

    def _is_pilaster(self, column: LinearPart) -> bool:
        """Return whether a column is of masonry, and is built into a masonry wall that may bear as well as it."""
        if column.material.kind != "masonry":
            return False
        is_denied = column.elements[0].load_bearing is False
        for contact in self.graph.contacts(column):
            wall = contact.other
            if not isinstance(wall, Wall) or wall.material.kind != "masonry" or not _is_beside(contact, wall):
                continue
            if wall.thickness > MIN_UNFLAGGED_THICKNESS_M and (is_denied or self._flag(wall) is not False):
                return True
        return False

    def _is_built_to_floor(self, wall: Wall) -> bool:
        """Return whether a wall is built up against a slab or a ring beam, with no frame beam along its head."""
        area_under_frame = 0.0
        for contact in self.graph.contacts(wall):
            beam = contact.other
            if not isinstance(beam, LinearPart) or _is_column(beam) or beam.top < wall.top - MAX_HEAD_JOINT_M:
                continue
            if beam.material.kind == "steel" or beam.shape.section.depth > MAX_RING_BEAM_DEPTH_M:
                area_under_frame += contact.area
        return area_under_frame < MIN_SHARE_UNDER * wall.footprint.area and self._is_under(wall, SlabPart, LinearPart)

    def _is_flush_with_ties(self, wall: Wall) -> bool:
        """Return whether a wall looks confined: its columns are slight and flush with it, and it has no frame beam."""
        contacts = [contact for contact in self.graph.contacts(wall) if _is_beside(contact, wall)]
        columns = [each.other for each in contacts if isinstance(each.other, LinearPart) and _is_column(each.other)]
        if not _are_mostly_slight(columns, MAX_FLUSH_AREA_M2):
            return False
        widest = max(min(column.shape.section.width, column.shape.section.depth) for column in columns)
        return widest < wall.thickness + MAX_TIE_PROJECTION_M and self._is_built_to_floor(wall)

    def _carries_a_wall(self, wall: Wall, suspects: set[Wall]) -> bool:
        """Return whether a wall that bears, and is no suspect, rests on this one."""
        above = [contact.other for contact in self.graph.contacts(wall, Relation.CARRIES)]
        return any(
            isinstance(each, Wall) and each not in suspects and each not in self.verdicts.loads for each in above
        )

    def _is_under(self, wall: Wall, *kinds: type) -> bool:
        """Return whether a wall is built up against the soffit of a part of these kinds, along much of its length."""
        shared_area = 0.0
        for contact in self.graph.contacts(wall):
            is_overhead = isinstance(contact.other, kinds) and contact.other.top > wall.top - MAX_HEAD_JOINT_M
            if is_overhead and not _is_column(contact.other) and contact.clearance < MAX_HEAD_JOINT_M:
                shared_area += contact.area
        return shared_area > MIN_SHARE_UNDER * wall.footprint.area

    def _fills_a_bay(self, wall: Wall) -> bool:
        """Return whether a wall has a column, other than a tie or a pilaster, at each of its ends."""
        stations = []
        for contact in self.graph.contacts(wall):
            column = contact.other
            if not isinstance(column, LinearPart) or not _is_column(column) or not _is_beside(contact, wall):
                continue
            if not _is_tie(column) and not self._is_pilaster(column):
                stations.append(plan.along(wall.shape.start, wall.heading, column.shape.start))
        return bool(stations) and max(stations) - min(stations) > MIN_INFILL_SHARE * wall.length

    def _is_in_a_frame(self, wall: Wall) -> bool:
        """Return whether a wall fills a bay, or is under a floor that has beams."""
        return any(floor.beams for floor in self.floors.over(wall)) or self._fills_a_bay(wall)

    def _would_crush(self, columns: list[LinearPart], level: float, suspects: set[Wall]) -> bool:
        """Return whether the columns at a level are slight, and could not carry all above it without the suspects."""
        if not _are_mostly_slight(columns, MAX_SLIGHT_AREA_M2):
            return False
        walls = [wall for wall in self._standing() if wall.bottom < level < wall.top and wall not in suspects]
        area = sum(column.shape.section.area for column in columns)
        area += sum(wall.length * wall.thickness for wall in walls)
        every: list[LinearPart | Wall | SlabPart] = [*self.parts.frame_members, *self.parts.walls, *self.parts.slabs]
        return sum(part.weight for part in every if part.bottom > level) > MAX_FRAME_STRESS_PA * area


def _is_column(solid: object) -> bool:
    """Return whether a solid is a column."""
    return isinstance(solid, LinearPart) and solid.role is Role.COLUMN


def _is_beside(contact: Contact, wall: Wall) -> bool:
    """Return whether a contact runs along much of a wall's height."""
    return contact.top - contact.bottom > MIN_SHARE_BESIDE * (wall.top - wall.bottom)


def _is_tie(column: LinearPart) -> bool:
    """Return whether a column is so slight that it may only confine a wall."""
    return column.material.kind != "steel" and column.shape.section.area < MAX_TIE_AREA_M2


def _is_named_concrete(wall: Wall) -> bool:
    """Return whether the file or the job says that a wall is of concrete."""
    return wall.known_material and wall.material.kind == "concrete"


def _may_be_infill(wall: Wall, flag: bool | None, are_columns_denied: bool) -> bool:
    """Return whether a wall is of masonry, of timber and not affirmed, or of unknown material and denied.

    Where the file denies the columns too, its denials mean nothing.
    """
    if wall.material.kind == "masonry":
        return True
    if wall.material.kind == "timber":
        return not flag
    return not wall.known_material and flag is False and not are_columns_denied


def _are_mostly_denied(columns: list[LinearPart]) -> bool:
    """Return whether most of the columns are flagged as non-bearing."""
    return 2 * sum(column.pieces[0].element.load_bearing is False for column in columns) > len(columns)


def _are_mostly_slight(columns: list[LinearPart], max_area: float) -> bool:
    """Return whether nearly all of the columns are of concrete, and under this area in section."""
    slight = [column for column in columns if column.material.kind == "concrete"]
    slight = [column for column in slight if column.shape.section.area < max_area]
    return len(slight) > MIN_SLIGHT_SHARE * len(columns)
