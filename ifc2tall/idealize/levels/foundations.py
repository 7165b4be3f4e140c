"""Describe the building's foundations: the kind of each, and the supports that stand on it."""

from collections.abc import Sequence
from dataclasses import replace

import shapely

from ifc2tall.idealize.contact_graph import Solid
from ifc2tall.idealize.geometry.contact import plan_pairs, touching
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.levels.founding import MIN_PAD_DEPTH_M, MIN_PAD_WIDTH_M
from ifc2tall.idealize.levels.outlines import MAX_STRIP_WIDTH_M, is_broad, least_width, mean_width
from ifc2tall.idealize.levels.terrain import HEADROOM_M
from ifc2tall.idealize.parts import Footing, LinearPart, SlabPart, Wall, elements_of
from ifc2tall.idealize.tolerances import JOINT_TOLERANCE_M, LEVEL_TOLERANCE_M, MODELLING_ERROR_M
from ifc2tall.model.building import Building, Foundation

MIN_PILE_LENGTH_TO_WIDTH = 3.3
MIN_STRIP_LENGTH_TO_WIDTH = 6.43  # with the mean width, by which a square has 4
MIN_RAFT_DEPTH_M = 0.33


def describe_foundations(solids: list[Solid], piles: Sequence[Solid]) -> list[Foundation]:
    """Return the foundations that these solids on the ground and these piles are, with no supports yet."""
    narrow = [solid for solid in solids if _is_pile(solid)]
    wide = [solid for solid in solids if not _is_pile(solid)]
    pairs = touching(narrow, wide, MODELLING_ERROR_M, JOINT_TOLERANCE_M).tolist()
    pedestals = {narrow[i] for i, j in pairs if wide[j].bottom < narrow[i].bottom}
    piles = [*piles, *(solid for solid in narrow if solid not in pedestals)]
    others = [solid for solid in solids if solid in pedestals or not _is_pile(solid)]
    on_piles = {others[i] for i, _ in touching(others, piles, MODELLING_ERROR_M, JOINT_TOLERANCE_M).tolist()}
    kinds = [(solid, _kind(solid, solid in on_piles)) for solid in others]
    kinds += [(pile, "pile") for pile in piles]
    return [
        Foundation(kind, solid.footprint, solid.bottom, solid.top, guids=guids(elements_of(solid)))
        for solid, kind in kinds
    ]


def _is_pile(solid: Solid) -> bool:
    """Return whether a solid is a footing that is much deeper than it is wide."""
    if not isinstance(solid, Footing):
        return False
    width = 2 * shapely.minimum_bounding_radius(solid.footprint)
    is_declared = any(element.ifc_class == "IfcPile" for element in solid.elements)
    return is_declared or bool(solid.top - solid.bottom > MIN_PILE_LENGTH_TO_WIDTH * width)


def _kind(solid: Solid, is_on_piles: bool) -> str:
    """Return the kind of a foundation that is no pile, by its shape."""
    depth = solid.top - solid.bottom
    width = mean_width(solid.footprint)
    is_long = width < MAX_STRIP_WIDTH_M and solid.footprint.area > MIN_STRIP_LENGTH_TO_WIDTH * width**2
    if is_broad(solid):
        return "raft" if depth > MIN_RAFT_DEPTH_M else "slab_on_grade"
    if isinstance(solid, SlabPart) and depth < MIN_PAD_DEPTH_M:
        return "slab_on_grade"
    if isinstance(solid, LinearPart | Wall) and least_width(solid) < MIN_PAD_WIDTH_M:
        return "ground_beam"
    if not is_long:
        return "cap" if is_on_piles else "pad"
    is_on_edge = isinstance(solid, LinearPart | Wall) and depth > width
    return "ground_beam" if is_on_edge or is_on_piles else "strip"


def with_foundations(building: Building, foundations: list[Foundation], snap: float) -> Building:
    """Return the building with its foundations, each of which has the indices of the supports that stand on it.

    A support is on one foundation only: the nearest in height, and of those a pad or strip before a slab or beam.
    """
    points = [building.joints[support.joint].at for support in building.supports]
    places = [shapely.Point(point[:2]) for point in points]
    outlines = [foundation.outline for foundation in foundations]
    best: dict[int, tuple[tuple[float, ...], int]] = {}
    for support, index in plan_pairs(places, outlines, snap + JOINT_TOLERANCE_M).tolist():
        foundation = foundations[index]
        z = points[support][2]
        if foundation.bottom - LEVEL_TOLERANCE_M < z < foundation.top + HEADROOM_M:
            is_beside = not foundation.outline.dwithin(places[support], MODELLING_ERROR_M)
            is_secondary = foundation.kind in ("slab_on_grade", "ground_beam", "pile")
            rank = (
                is_beside,
                is_secondary,
                abs(z - foundation.top),
                foundation.outline.centroid.distance(places[support]),
            )
            best[support] = min((rank, index), best.get(support, (rank, index)))
    standing: list[list[int]] = [[] for _ in foundations]
    for support, (_, index) in best.items():
        standing[index].append(support)
    loaded = [replace(each, supports=tuple(on_it)) for each, on_it in zip(foundations, standing, strict=True)]
    return replace(building, foundations=tuple(loaded))
