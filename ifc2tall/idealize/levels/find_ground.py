"""Find the ground from below, and take what lies in it, on it or beside the building out of the structure."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ifc2tall.common.notes import Fate, Guess
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.contact_graph import ContactGraph, Solid
from ifc2tall.idealize.geometry.contact import height_ranges
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.levels.anchors import find_anchors
from ifc2tall.idealize.levels.foundations import describe_foundations
from ifc2tall.idealize.levels.founding import Founding, find_founding
from ifc2tall.idealize.levels.ground import Ground
from ifc2tall.idealize.levels.outlines import is_broad, is_upright
from ifc2tall.idealize.levels.piles import find_piles
from ifc2tall.idealize.levels.site_works import (
    SITE_WORK_REASON,
    divide_lying,
    find_free_standing,
    find_garden_walls,
    remove_site_fittings,
)
from ifc2tall.idealize.levels.substructure import lift_suspended, sink_low_uprights
from ifc2tall.idealize.levels.terrain import HEADROOM_M, STEP_M
from ifc2tall.idealize.parts import (
    Context,
    Footing,
    LinearPart,
    LoadOnlyPart,
    Parts,
    SlabPart,
    Wall,
    elements_of,
    part_guids,
)
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M
from ifc2tall.model.building import Foundation
from ifc2tall.model.source.physical import Element

MIN_STRAY_DEPTH_M = 3.07  # of the empty space over a stray
MAX_STRAY_SHARE = 0.047  # of the weight


@dataclass(eq=False)
class Substructure:
    """The ground, the building's foundations, and the beams that tie the columns just over them."""

    ground: Ground
    foundations: list[Foundation]
    tie_beams: set[LinearPart]


def find_ground(parts: Parts, graph: ContactGraph, included: set[Element], context: Context) -> Substructure | None:
    """Find the ground, and remove the foundations and site works from the parts.

    Args:
        parts: They are changed in place. Afterwards `footings` and `site_works` hold what is on the ground.
        graph: The contacts of all solids, also of those that bear nothing, which show the ground as well.
        included: The elements that the job declares to be structure. They are neither piles nor site works.
        context: Receives the fates, the assumptions and the guesses.

    Returns:
        None if no column or wall is left.
    """
    base_level = context.job.model.base_level
    piles = find_piles(graph, included, context)
    solids = _remove(piles, "a pile under the base", graph.solids, parts, context)
    anchors = [anchor for anchor in find_anchors(solids) if included.isdisjoint(anchor.elements)]
    solids = _remove(anchors, "an anchor under the foot of a column", solids, parts, context)
    solids = _remove(_find_strays(solids), "it lies far under the building, apart from it", solids, parts, context)
    if base_level is not None:
        buried = [solid for solid in solids if solid.top < base_level + context.snap and not isinstance(solid, Footing)]
        solids = _remove(buried, "under the job's base level", solids, parts, context)
    if not (parts.columns or parts.walls):
        return None

    found = find_founding(solids, graph, base_level)
    has_storey = any(not is_upright(solid) and solid not in found.lying for solid in solids)
    tie_beams = lift_suspended(found, graph, has_storey)
    sink_low_uprights(found, graph)
    _reinstate_footings(found, parts)
    solids = _remove(list(found.lying), "it rests on the ground", solids, parts, context)
    site_works = _find_site_works(solids, found, parts, included, context)
    solids = _remove(site_works, SITE_WORK_REASON, solids, parts, context)

    structure: set[LinearPart | Wall] = {*parts.frame_members, *parts.walls}
    levels = [foot.level for part, foot in found.feet.items() if part in structure]
    if not levels:  # only what bears nothing stands on the ground
        levels = [part.bottom for part in structure if is_upright(part)]
    if not levels:
        return None
    foundations, paths = divide_lying(list(found.lying), parts)
    standing_beside = [solid for solid in site_works if solid in found.feet]
    parts.footings = [_as_footing(solid) for solid in foundations]
    parts.site_works = [_as_footing(solid) for solid in paths + standing_beside]
    feet = [found.feet[solid] for solid in solids if isinstance(solid, LinearPart | Wall) and solid in found.feet]
    patches = [Footing(foot.footprint, foot.level, foot.level) for foot in feet]
    ground = Ground(min(levels), parts.footings + patches, context.snap)
    tie_beams.update(beam for beam in parts.beams if beam.top < ground.base + HEADROOM_M)
    remove_site_fittings(site_works, ground, parts, context.ledger)
    _report(found, structure, ground, graph, context)
    return Substructure(ground, describe_foundations(foundations, piles), tie_beams)


def _remove(gone: Sequence[Solid], reason: str, solids: list[Solid], parts: Parts, context: Context) -> list[Solid]:
    """Remove solids from the parts, whether they bear or only weigh, and return the solids that are left."""
    if not gone:
        return solids
    removed = set(gone)
    parts.drop([solid for solid in gone if not isinstance(solid, Footing)])
    parts.load_only_slabs = [(slab, why) for slab, why in parts.load_only_slabs if slab not in removed]
    lines = [solid for solid in gone if isinstance(solid, LinearPart | Wall)]
    places = {(elements_of(line), line.bottom, line.shape.start[:2]) for line in lines}
    parts.load_only = [load for load in parts.load_only if (load.elements, load.bottom, load.start) not in places]
    context.ledger.record([element for solid in gone for element in elements_of(solid)], Fate.IGNORED, reason)
    return [solid for solid in solids if solid not in removed]


def _as_footing(solid: Solid) -> Footing:
    """Return the outline, elevations and elements of a solid on the ground."""
    return Footing(solid.footprint, solid.bottom, solid.top, elements_of(solid))


def _find_strays(solids: list[Solid]) -> list[Solid]:
    """Return the little that lies under a range of heights in which there is nothing at all."""
    solids = [solid for solid in solids if not isinstance(solid, Footing)]
    spans = height_ranges(solids).reshape(-1, 2)
    order = np.argsort(spans[:, 0], kind="stable")
    gaps = spans[order[1:], 0] - np.maximum.accumulate(spans[order[:-1], 1])
    voids = np.flatnonzero(gaps > MIN_STRAY_DEPTH_M)
    if not len(voids):
        return []
    weights = np.cumsum([solids[index].weight for index in order])
    slight = voids[weights[voids] < MAX_STRAY_SHARE * weights[-1]]
    return [solids[index] for index in order[: slight.max(initial=-1) + 1]]


def _reinstate_footings(found: Founding, parts: Parts) -> None:
    """Make slabs, or else weights, of what the file calls foundations but is off the ground."""
    for footing in parts.footings:
        if footing in found.lying:
            continue
        parts.slabs += footing.slabs
        if not footing.slabs:
            centroid = footing.footprint.centroid
            centre = centroid.x, centroid.y
            reason = "classed as a foundation, but off the ground"
            parts.load_only.append(
                LoadOnlyPart(footing.elements, centre, centre, footing.bottom, footing.top, footing.weight, reason)
            )


def _find_site_works(
    solids: list[Solid], found: Founding, parts: Parts, included: set[Element], context: Context
) -> list[Solid]:
    """Return the free-standing structures and the garden walls, other than those that the job includes."""
    known = set(solids)
    solids = [*solids, *(slab for slab, _ in parts.load_only_slabs if slab not in known and slab not in found.lying)]
    site_works: list[Solid] = []
    while True:  # a pergola may touch the building only through a garden wall
        shelters = find_free_standing(_without(solids, site_works), found, context.snap)
        if included.isdisjoint(element for solid in shelters for element in elements_of(solid)):
            site_works += shelters
        walls = find_garden_walls(_without(solids, site_works), found)
        walls = [wall for wall in walls if wall.element not in included]
        if not walls:
            break
        site_works += walls
    if names := guids(element for solid in site_works for element in elements_of(solid)):
        context.notes.assume(
            f"Site works on the ground beside the building are left out: {pluralize(len(names), 'element')} "
            "(model.include keeps them)."
        )
    return site_works


def _without(solids: list[Solid], others: list[Solid]) -> list[Solid]:
    """Return the solids that are not among the others."""
    excluded = set(others)
    return [solid for solid in solids if solid not in excluded]


def _report(
    found: Founding, structure: set[LinearPart | Wall], ground: Ground, graph: ContactGraph, context: Context
) -> None:
    """Tell the user of slabs on grade over the feet, and of feet for which the model shows no foundation."""
    notes = context.notes
    for slab in found.lying:
        if isinstance(slab, SlabPart) and is_broad(slab):
            passing = [contact.other for contact in graph.contacts(slab) if contact.other in structure]
            if any(other.bottom < slab.top - LEVEL_TOLERANCE_M for other in passing):
                notes.assume(
                    f"The slab at {slab.top:.2f} m lies on the ground and does not hold the columns and walls that "
                    "pass through it (model.base_level fixes them there)."
                )
    feet = [part for part in found.feet if part in structure]
    if high := [part for part in feet if part in found.bare and part.bottom > ground.base + STEP_M]:
        names = part_guids(high)
        message = (
            f"Taken as founded above the base, up to {max(part.bottom for part in high):.2f} m, for having nothing "
            f"below: {pluralize(len(names), 'element')}. If the ground does not hold them there, set model.base_level."
        )
        notes.warn("guessed-supports", message, names, doubt=not found.unfounded.isdisjoint(high))
    if guessed := [part for part in feet if part in found.guessed]:
        names = part_guids(guessed)
        level = max(part.bottom for part in guessed)
        guess = Guess(
            code="ground-level",
            taken=f"The ground is taken to reach {level:.2f} m under {pluralize(len(names), 'element')}",
            otherwise=f"it is no higher than {ground.base:.2f} m",
            alternative={"model": {"base_level": f"{ground.base:.4f} m"}},
            remedy="Set model.base_level to the level of the ground, or model the foundations under them.",
            share=len(guessed) / len(feet),
            elements=names,
        )
        notes.guesses.append(guess)
