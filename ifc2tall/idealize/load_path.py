"""Only what reaches a support is structure. The rest is named, and its weight is still carried."""

from collections import Counter
from collections.abc import Collection
from itertools import pairwise

from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.links import labels
from ifc2tall.idealize.parts import Context, Parts, Stick
from ifc2tall.idealize.skeleton import Skeleton
from ifc2tall.idealize.walls.piers import Pier
from ifc2tall.model.notes import Fate
from ifc2tall.model.solids import Element
from ifc2tall.model.wording import counted

UNCONNECTED = "nothing joins it to the supports"
DOUBTFUL = 0.1  # of the members' weight
LONGEST_CANTILEVER, CANTILEVER_SLENDERNESS = 6.0, 15.0  # in m, and in depths


def keep_connected(
    parts: Parts, skeleton: Skeleton, supported: Collection[int], on_floors: Collection[int], context: Context
) -> None:
    grounded = _grounded(parts.sticks, skeleton, supported)
    total = sum(stick.weight for stick in parts.sticks) + sum(panel.pier.weight for panel in skeleton.panels)
    sticks = [stick for stick in parts.sticks if grounded.isdisjoint(stick.stations)]
    piers = [panel.pier for panel in skeleton.panels if panel.top.corners[0] not in grounded]
    skeleton.panels = [panel for panel in skeleton.panels if panel.top.corners[0] in grounded]
    strays = [stick for stick in sticks if stick.elements[0].family == "proxy"]
    parts.drop(strays)  # furniture and site objects come as proxies too
    context.ledger.record(
        (e for stick in strays for e in stick.elements), Fate.IGNORED, "a proxy that touches no member"
    )
    sticks = [stick for stick in sticks if stick.elements[0].family != "proxy"]
    parts.demote(sticks, UNCONNECTED)
    parts.burdens += [pier.as_burden(UNCONNECTED) for pier in piers]
    lost: list[Stick | Pier] = [*sticks, *piers]
    elements = [element for part in lost if part.weight > 0 for element in part.elements]
    _report(elements, sum(part.weight for part in lost) / (total or 1.0), context)
    bearings = {*supported, *(n for panel in skeleton.panels for n in (*panel.bottom.joints, *panel.top.joints))}
    _drop_overhangs(parts, bearings)
    _trim_free_ends(parts, bearings.union(on_floors))


def _grounded(sticks: list[Stick], skeleton: Skeleton, supported: Collection[int]) -> set[int]:
    """A rigid floor carries no weight, so it is no link here."""
    chains = [list(stick.stations) for stick in sticks]
    chains += [[*panel.bottom.joints, *panel.top.joints] for panel in skeleton.panels]
    numbers = labels(len(skeleton.places), [link for chain in chains for link in pairwise(chain)])
    standing = {numbers[joint] for joint in supported}
    return {joint for joint, number in enumerate(numbers) if number in standing}


def _drop_overhangs(parts: Parts, bearings: set[int]) -> None:
    """A beam that is held at one point and could never cantilever from it must lie on something unmodelled."""
    users = Counter(joint for stick in parts.sticks for joint in stick.stations)

    def overhangs(beam: Stick) -> bool:
        held = [at for joint, at in beam.stations.items() if users[joint] > 1 or joint in bearings]
        longest = max(LONGEST_CANTILEVER, CANTILEVER_SLENDERNESS * beam.shape.section.depth)
        return len(held) == 1 and max(held[0], beam.length - held[0]) > longest

    beams = [stick for stick in parts.sticks if stick.is_level and overhangs(stick)]
    parts.demote(beams, "held at one point only, and too slender to be a cantilever")


def _trim_free_ends(parts: Parts, anchored: set[int]) -> None:
    """Posts and stubs that end in the air stiffen nothing, and would only add modes of their own."""
    users = Counter(joint for stick in parts.sticks for joint in stick.stations)
    trimmed = True
    while trimmed:
        trimmed = False
        for stick in parts.sticks:
            free = [joint for joint in stick.stations if users[joint] == 1 and joint not in anchored]
            for joint in list(stick.stations) if len(stick.stations) - len(free) < 2 else free:
                del stick.stations[joint]
                users[joint] -= 1
                trimmed = True
    parts.demote([stick for stick in parts.sticks if not stick.stations], "a stub or post that joins no two members")


def _report(lost: list[Element], share: float, context: Context) -> None:
    if not lost:
        return
    message = (
        f"Not joined to the rest, and so counted as weight only: {counted(len(guids(lost)), 'element')}, {share:.1%} "
        f"of the members' weight, such as {lost[0].name} ({lost[0].guid}). Close the gaps, or raise model.snap."
    )
    context.notes.warn("unconnected", message, guids(lost), doubt=share > DOUBTFUL)
