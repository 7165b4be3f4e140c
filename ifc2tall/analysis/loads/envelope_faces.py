"""The faces of a building with an envelope: its storeys, and what the blocks add to them, with what holds each.

Shapes are drawn in elevation, as the wind sees them: across the wind, and up. What hides behind another part of its
own tower counts once. One tower does not shelter another.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from ifc2tall.analysis.loads.storey_faces import GROUND, TOUCHING_M, StoreyFace, floor_level
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building_arrays import BuildingArrays

_BESIDE_M = 1.03  # in plan: a block leans on a floor that is at most this much further from it than the nearest
_AT_FLOOR_M = 0.507  # in height: a block that ends this near to a floor or a joint reaches it
_MIN_AREA_M2 = 1e-6
_GRID_M = 1e-9  # overlays are rounded to this, which keeps them valid where edges nearly coincide


@dataclass(frozen=True, slots=True)
class Face:
    """An area that takes wind. It spans from a floor to another or to some joints, or else stands on its floor."""

    under: int  # the floor at its foot, or GROUND
    over: int | None  # the floor at its head
    joints: tuple[int, ...]  # those that hold its head, if no floor does
    area: float
    middle: float  # of its area, across the wind
    level: float  # the elevation of its centroid
    width: float  # across the wind, with the rest of its storey


class _Span(NamedTuple):
    """What holds a shape."""

    under: int
    over: int | None = None
    is_framed: bool = False  # whether joints above the floor hold it

    @property
    def host(self) -> int:
        """The floor that tells to which tower it belongs."""
        return self.under if self.over is None else self.over


@dataclass(eq=False)
class _Shapes:
    """The shapes in elevation that have one span, and the joints that hold them."""

    shapes: list[BaseGeometry] = field(default_factory=list)
    joints: set[int] = field(default_factory=set)


def envelope_faces(arrays: BuildingArrays, storeys: list[StoreyFace], across: Floats, ground: float) -> list[Face]:
    """Return the faces above the `ground`, seen at right angles to the unit vector `across`."""
    added = _block_shapes(arrays, storeys, across, ground)
    # Where shapes hide each other, the one that is held best takes the wind.
    shapes = _storey_shapes(arrays, storeys, ground)
    for span in sorted(added, key=lambda span: (span.over is None, not span.is_framed, span.host, span.under)):
        shapes.append((span, shapely.union_all(added[span].shapes, grid_size=_GRID_M)))

    plans = shapely.convex_hull(np.array([floor.outline for floor in arrays.building.floors], dtype=object))
    tree = shapely.STRtree(plans)
    placed: list[tuple[_Span, BaseGeometry]] = []
    neighbours = shapely.STRtree([shape for _, shape in shapes])
    for number, (span, shape) in enumerate(shapes):
        tower = {GROUND, *range(len(plans))}
        if span.host != GROUND:
            tower = {GROUND, span.host, *tree.query(plans[span.host], "dwithin", TOUCHING_M).tolist()}
        earlier = [shapes[other] for other in np.sort(neighbours.query(shape)) if other < number]
        hiding = [other for held, other in earlier if held.host in tower and not other.touches(shape)]
        if hiding:
            hidden = shapely.union_all(hiding, grid_size=_GRID_M)
            shape = _areas_of(shapely.difference(shape, hidden, grid_size=_GRID_M))
        if shape.area > _MIN_AREA_M2:
            placed.append((span, shape))
    return _measure(placed, added)


def _storey_shapes(
    arrays: BuildingArrays, storeys: list[StoreyFace], ground: float
) -> list[tuple[_Span, BaseGeometry]]:
    """Return the rectangles of the storeys that lie above the ground, each with its span."""
    shapes: list[tuple[_Span, BaseGeometry]] = []
    for storey in storeys:
        bottom = max(floor_level(arrays, storey.under), ground)
        top = floor_level(arrays, storey.over)
        if top > bottom:
            span = _Span(storey.under, storey.over)
            shapes += [(span, shapely.box(left, bottom, right, top)) for left, right in storey.stretches]
    return shapes


def _areas_of(shape: BaseGeometry) -> BaseGeometry:
    """Return a shape without the lines and points that overlays leave."""
    return shapely.MultiPolygon([part for part in shapely.get_parts(shape) if part.area > 0])


def _measure(placed: list[tuple[_Span, BaseGeometry]], added: dict[_Span, _Shapes]) -> list[Face]:
    """Return a face for each shape. All that reach up to one floor have the width of that whole storey."""
    edges: dict[tuple[int, bool], list[float]] = defaultdict(list)
    for span, shape in placed:
        edges[span.host, span.over is None] += shape.bounds[::2]
    faces = []
    for span, shape in placed:
        joints = tuple(sorted(added[span].joints)) if span.is_framed else ()
        width = float(np.ptp(edges[span.host, span.over is None]))
        centroid = shape.centroid
        faces.append(Face(span.under, span.over, joints, shape.area, centroid.x, centroid.y, width))
    return faces


def _block_shapes(
    arrays: BuildingArrays, storeys: list[StoreyFace], across: Floats, ground: float
) -> dict[_Span, _Shapes]:
    """Cut the blocks' outlines in elevation at the floors, and gather the pieces by what holds them."""
    envelope = arrays.building.envelope
    assert envelope is not None
    floor_under = {storey.over: storey.under for storey in reversed(storeys)}
    outlines = np.array([floor.outline for floor in arrays.building.floors], dtype=object)
    free_joints = np.flatnonzero(arrays.free_joints)
    free_in_plan = shapely.STRtree(np.asarray(shapely.points(arrays.points[free_joints, :2])))
    gathered: dict[_Span, _Shapes] = defaultdict(_Shapes)
    for block in envelope.blocks:
        corners = np.array(block)
        shape = shapely.LineString(np.column_stack([corners[:, :2] @ across, corners[:, 2]])).convex_hull
        left, bottom, right, top = shape.bounds
        if shape.area < _MIN_AREA_M2 or top <= ground:
            continue
        footprint = shapely.LineString(corners[:, :2]).convex_hull
        floors = _floors_beside(footprint, outlines)
        for span, low, high in _spans(arrays, floors, floor_under, max(bottom, ground), top):
            piece = shape.intersection(shapely.box(left - 1, low, right + 1, high))
            if piece.area < _MIN_AREA_M2:
                continue
            joints: list[int] = []
            if span.over is None:
                near = free_joints[free_in_plan.query(footprint, "dwithin", _BESIDE_M)]
                joints = _upper_joints(arrays, near, floor_level(arrays, span.under), top)
            if joints or span.host != GROUND:
                shapes = gathered[span._replace(is_framed=bool(joints))]
                shapes.shapes.append(piece)
                shapes.joints.update(joints)
    return gathered


def _floors_beside(footprint: BaseGeometry, outlines: NDArray[np.object_]) -> list[int]:
    """Return the floors that a block can lean on or stand on, by their place in plan alone, lowest first."""
    distances = np.nan_to_num(shapely.distance(outlines, footprint), nan=np.inf)
    return list(np.flatnonzero(distances < distances.min(initial=np.inf) + _BESIDE_M).tolist())


def _spans(
    arrays: BuildingArrays, floors: list[int], floor_under: dict[int, int], bottom: float, top: float
) -> Iterator[tuple[_Span, float, float]]:
    """Divide a block's height among the `floors` beside it. Yield each span, with the levels between which it holds."""
    previous = GROUND
    for floor in floors:
        level = floor_level(arrays, floor)
        if level > top + _AT_FLOOR_M and previous != GROUND:
            break
        low = max(floor_level(arrays, previous), bottom)
        if level > low:
            # Under an overhang, the floor below is set back from the block, and yet holds its storey.
            under = floor_under[floor]
            if not floor_level(arrays, previous) < floor_level(arrays, under) < low + _AT_FLOOR_M:
                under = previous
            yield _Span(under, floor), low, level
        previous = floor
    low = max(floor_level(arrays, previous), bottom)
    if top > low:
        yield _Span(previous), low, top


def _upper_joints(arrays: BuildingArrays, near: Ints, bottom: float, top: float) -> list[int]:
    """Return those of the `near` joints that hold the head of a block: they lie in the upper half of its height."""
    levels = arrays.points[near, 2]
    is_upper = (levels > bottom + 0.493 * (top - bottom)) & (levels < top + _AT_FLOOR_M)
    return list(near[is_upper].tolist())
