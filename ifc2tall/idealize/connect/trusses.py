"""Keep the depth of shallow trusses, such as open-web joists, which would otherwise be flattened into their floor."""

from collections import Counter, defaultdict

from ifc2tall.idealize.connect.member_boxes import MemberBoxes
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import touching
from ifc2tall.idealize.levels.decks import Deck
from ifc2tall.idealize.parts import LinearPart
from ifc2tall.idealize.tolerances import MAX_CONTACT_GAP_M, PARALLEL_SINE
from ifc2tall.model.building import Role

MIN_WEB_COUNT = 2  # between two beams, for them to be the chords of a truss
MIN_CLEAR_DEPTH_M = 0.057  # between the chords


def with_bottom_chords(decks: list[Deck], members: list[LinearPart]) -> list[Deck]:
    """Move the bottom chords of trusses within a deck to decks of their own, and return all decks, lowest first.

    A top chord lies at its deck's level, like any beam. The bottom chord lies the truss's real depth below that.
    """
    depths = _truss_depths(decks, [member for member in members if member.role is Role.BRACE])
    chord_decks: list[Deck] = []
    for deck in decks if depths else ():
        chords = sorted((beam for beam in deck.beams if beam in depths), key=depths.__getitem__)
        deck.beams = [beam for beam in deck.beams if beam not in depths]
        lower_decks: list[Deck] = []
        for chord in chords:
            level = round(deck.level - depths[chord], 6)
            if not lower_decks or lower_decks[-1].level - level > MAX_CONTACT_GAP_M:
                lower_decks.append(Deck(level, slabs=[], beams=[], is_floor=False))
            lower_decks[-1].beams.append(chord)
            chord.level = lower_decks[-1].level
        chord_decks += lower_decks
    return sorted(decks + chord_decks, key=lambda deck: deck.level)


def _truss_depths(decks: list[Deck], braces: list[LinearPart]) -> dict[LinearPart, float]:
    """Return, for each beam that hangs by diagonals from another of its deck, the distance between their axes."""
    if not braces:
        return {}
    deck_of = {beam: deck for deck in decks for beam in deck.beams}
    beams = list(deck_of)
    beams_at: dict[LinearPart, list[LinearPart]] = defaultdict(list)
    for i, j in touching(braces, beams, MAX_CONTACT_GAP_M).tolist():
        beams_at[braces[i]].append(beams[j])

    boxes = MemberBoxes()
    web_counts: Counter[tuple[LinearPart, LinearPart]] = Counter()
    for brace, near in beams_at.items():
        pairs = [(a, b) for a in near for b in near if deck_of[a] is deck_of[b] and _lies_under(a, b)]
        for lower, upper in pairs:
            foot_gap = boxes[brace].gap_at(0.0, boxes[lower])
            head_gap = boxes[brace].gap_at(brace.length, boxes[upper])
            web_counts[lower, upper] += max(foot_gap, head_gap) <= MAX_CONTACT_GAP_M
    return {
        lower: (upper.top + upper.bottom - lower.top - lower.bottom) / 2
        for (lower, upper), count in web_counts.items()
        if count >= MIN_WEB_COUNT
    }


def _lies_under(lower: LinearPart, upper: LinearPart) -> bool:
    """Return whether one beam runs along another, and clear below it."""
    is_parallel = plan.sine_between(lower.heading, upper.heading) < PARALLEL_SINE
    return is_parallel and upper.bottom - lower.top > MIN_CLEAR_DEPTH_M
