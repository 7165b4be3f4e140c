"""Turn into load the members and walls that do not bear, and tell the user what was overruled or guessed."""

from ifc2tall.common.notes import Guess, Notes
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.classify.bearing_members import find_fins, find_ornaments
from ifc2tall.idealize.classify.bearing_walls import INFILL_REASON, PARTITION_REASON, WallVerdicts, judge_walls
from ifc2tall.idealize.classify.floors import Floors
from ifc2tall.idealize.contact_graph import ContactGraph
from ifc2tall.idealize.parts import Context, Parts, Wall, part_guids
from ifc2tall.model.source.physical import Element

_REMEDY = "List the walls that bear under model.include, and the others under model.load_only."


def keep_bearing(parts: Parts, graph: ContactGraph, included: set[Element], context: Context) -> None:
    """Demote to load the ornaments, fins, partitions, infill and cladding. What the job includes always bears."""
    parts.demote(find_ornaments(parts.frame_members, graph, included), "the file says that it bears no load")
    floors = Floors(parts, graph)
    if fins := find_fins(parts, graph, floors, included):
        parts.demote(fins, "a fin that only passes the edges of the floors")
        floors = Floors(parts, graph)
    if not parts.walls:
        return

    verdicts = judge_walls(parts, graph, floors, included)
    _guess(verdicts, parts, context.notes)
    _tell(verdicts, [wall for wall in parts.walls if wall.element not in included], context.notes)
    loads = [wall for wall in parts.walls if wall in verdicts.loads]
    parts.drop(loads)
    for wall in loads:
        parts.add_as_load([wall], verdicts.loads[wall])


def _guess(verdicts: WallVerdicts, parts: Parts, notes: Notes) -> None:
    """Record one guess for the unsettled walls that are taken as load, and one for those that are taken to bear."""
    unsettled = [wall for wall in parts.walls if wall in verdicts.unsettled]
    total_weight = sum(wall.weight for wall in parts.walls) + sum(column.weight for column in parts.columns)
    loads = [wall for wall in unsettled if wall in verdicts.loads]
    bearing = [wall for wall in unsettled if wall not in verdicts.loads]
    for walls, code, taken, otherwise, key in (
        (loads, "walls-may-bear", "Walls that the floors can spare only weigh", "they bear load", "include"),
        (bearing, "walls-may-not-bear", "Walls that may be infill bear load", "they only weigh", "load_only"),
    ):
        if wall_guids := part_guids(walls):
            guess = Guess(
                code=code,
                taken=f"{taken} ({pluralize(len(wall_guids), 'wall')})",
                otherwise=otherwise,
                alternative={"model": {key: wall_guids}},
                remedy=_REMEDY,
                share=sum(wall.weight for wall in walls) / (total_weight or 1.0),
                elements=wall_guids,
            )
            notes.guesses.append(guess)


def _tell(verdicts: WallVerdicts, walls: list[Wall], notes: Notes) -> None:
    """Tell what the geometry has settled: as a warning where the file says otherwise, and else as an assumption."""
    settled = [wall for wall in walls if wall not in verdicts.unsettled]
    loads = [wall for wall in settled if wall in verdicts.loads]
    bearing = [wall for wall in settled if wall not in verdicts.loads]
    if verdicts.is_confined:
        notes.assume("The walls bear load: their slender columns could not carry the floors (model.load_only).")
    if infill := part_guids([wall for wall in loads if verdicts.loads[wall] == INFILL_REASON]):
        notes.assume(f"Infill in frames only weighs: {pluralize(len(infill), 'wall')} (model.include).")
    affirmed = [wall for wall in loads if wall.element.load_bearing and verdicts.loads[wall] != PARTITION_REASON]
    if overruled := part_guids(affirmed):
        message = (
            "Flagged as load-bearing, but taken as infill or cladding that only weighs: "
            f"{pluralize(len(overruled), 'wall')}. To count their stiffness, list them under model.include."
        )
        notes.warn("walls-as-load", message, overruled)
    if overruled := part_guids([wall for wall in bearing if wall.element.load_bearing is False]):
        message = (
            "Flagged as not load-bearing, but taken as structure for being of concrete or needed by the floors: "
            f"{pluralize(len(overruled), 'wall')}. To count only their weight, list them under model.load_only."
        )
        notes.warn("walls-as-structure", message, overruled)
    if unflagged := part_guids([wall for wall in bearing if wall.element.load_bearing is None]):
        notes.assume(
            "Walls with no LoadBearing flag are taken as structure for their thickness and material: "
            f"{pluralize(len(unflagged), 'wall')} (model.load_only overrules this)."
        )
