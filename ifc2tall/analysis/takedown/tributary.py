"""Tributary areas: every point of a region belongs to the nearest bearer.

Each bearer is cut into short stretches with a site in each, and the sites' Voronoi cells divide the plan. Sites are
counted off from both ends of a bearer, so that those of two beams mirror each other about the line that halves their
corner. That line is then a cell boundary, which gives the classic triangles and trapezoids.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ifc2tall.common.geometry import Floats, Ints, Region

_SITE_SPACING_M = 0.5
_SMALL_BAY_M = 5.93
_MAX_SMALL_BAY_SHARE = 0.25  # where more of the bearers are shorter than a small bay, the spacing is halved
_ROUND_UP = 0.4713  # no round span falls on this threshold, where round-off would decide the number of sites
_MIN_BEARER_LENGTH_M = 0.0101  # a shorter bearer is a point, and sites that are closer than a tenth of it are one
_COMPASS = np.array([(1.0, 0.1), (-0.1, 1.0), (-1.0, -0.1), (0.1, -1.0)])  # directions to the four far sites


@dataclass(frozen=True, slots=True, eq=False)
class Stretches:
    """The short stretches into which all bearers are cut, in order along each."""

    bearers: Ints  # (stretches,)
    starts: Floats  # (stretches,): as shares of the bearer's length
    ends: Floats


@dataclass(frozen=True, slots=True, eq=False)
class Tributary:
    """The pieces into which the Voronoi cells cut the regions, each with the stretch that carries it."""

    stretches: Stretches
    stretch: Ints  # (pieces,): the stretch that carries it
    region: Ints  # (pieces,): the region of which it is part
    share: Floats  # (pieces,): of the region's area; those of one region add up to 1
    centroid: Floats  # (pieces,): along the bearer, as a share of its length
    reach: Floats  # (regions,): the greatest distance from a point of the region to its bearer, in m

    def gather(self, weights: Floats) -> tuple[Floats, Floats]:
        """Return each stretch's part of the regions' `weights`, and its moment about the bearer's start."""
        forces = weights[self.region] * self.share
        count = len(self.stretches.bearers)
        return (
            np.bincount(self.stretch, forces, count).astype(float),
            np.bincount(self.stretch, forces * self.centroid, count).astype(float),
        )


def tributary_areas(lines: Floats, regions: Sequence[Region]) -> Tributary:
    """Share out valid regions, each with some area, among the bearers' `lines` (n, 2, 2)."""
    spans = lines[:, 1] - lines[:, 0]
    lengths = np.linalg.norm(spans, axis=1)
    stretches, positions = _cut_bearers(lengths)
    sites = lines[stretches.bearers, 0] + positions[:, None] * spans[stretches.bearers]
    distinct = _distinct_sites(sites)
    shapes = np.array(regions, dtype=object)
    region, cell, pieces = _overlay(shapes, _voronoi_cells(sites[distinct], shapes))

    stretch = distinct[cell]
    bearer = stretches.bearers[stretch]
    areas = shapely.area(pieces)
    arms = shapely.get_coordinates(shapely.centroid(pieces)) - lines[bearer, 0]
    squared_lengths = np.maximum(lengths[bearer], _MIN_BEARER_LENGTH_M) ** 2
    along = np.sum(arms * spans[bearer], axis=1) / squared_lengths
    corners, piece = shapely.get_coordinates(pieces, return_index=True)
    reach = np.zeros(len(regions))
    distances = np.linalg.norm(corners - sites[stretch[piece]], axis=1)
    np.maximum.at(reach, region[piece], distances)
    shares = areas / np.bincount(region, areas)[region]
    return Tributary(stretches, stretch, region, share=shares, centroid=along, reach=reach)


def _cut_bearers(lengths: Floats) -> tuple[Stretches, Floats]:
    """Return the stretches and the position of each one's site. The middle two take up what is left of a bearer."""
    has_small_bays = np.mean(lengths < _SMALL_BAY_M) > _MAX_SMALL_BAY_SHARE
    spacing = _SITE_SPACING_M / 2 if has_small_bays else _SITE_SPACING_M
    halves = np.maximum(1, np.floor(lengths / (2 * spacing) + _ROUND_UP)).astype(np.int64)
    counts = np.where(lengths < _MIN_BEARER_LENGTH_M, 1, 2 * halves)
    bearers = np.repeat(np.arange(len(lengths)), counts)
    number = np.arange(len(bearers)) - (np.cumsum(counts) - counts)[bearers]
    half, count = halves[bearers], counts[bearers]
    step = np.minimum(spacing / np.maximum(lengths, _MIN_BEARER_LENGTH_M), 0.5)[bearers]

    def boundary(k: Ints) -> Floats:
        """Return where stretch k begins, counted off from the nearer end of its bearer."""
        from_end = 1 - (count - k) * step
        return np.select([k == count, k < half, k == half], [1.0, k * step, 0.5], from_end)

    from_start = (number + 0.5) * step
    from_end = 1 - (count - number - 0.5) * step
    positions = np.where(number < half, from_start, from_end)
    return Stretches(bearers, boundary(number), boundary(number + 1)), positions


def _distinct_sites(sites: Floats) -> Ints:
    """Return the indices of the sites that coincide with no earlier one."""
    points = np.asarray(shapely.points(sites))
    site, other = shapely.STRtree(points).query(points, "dwithin", _MIN_BEARER_LENGTH_M / 10)
    return np.setdiff1d(np.arange(len(sites)), site[other < site])


def _voronoi_cells(sites: Floats, regions: np.ndarray) -> np.ndarray:
    """Return the Voronoi cell of each site.

    Four far sites close the outer cells, which rows of sites in a straight line would leave ill-defined.
    """
    extent = np.concatenate([sites, shapely.bounds(regions).reshape(-1, 2)])
    diagonal = np.linalg.norm(np.ptp(extent, axis=0))
    far = extent.mean(axis=0) + 4 * (diagonal + 1) * _COMPASS
    diagram = shapely.voronoi_polygons(shapely.multipoints(np.concatenate([sites, far])), ordered=True)
    # Where four cells meet, round-off can tie a tiny knot in an outline.
    return np.asarray(shapely.convex_hull(shapely.get_parts(diagram)[: len(sites)]))


def _overlay(regions: np.ndarray, cells: np.ndarray) -> tuple[Ints, Ints, np.ndarray]:
    """Cut the regions by the cells, and return each piece's region, cell and outline.

    Most cells lie wholly inside a slab and need no cutting.
    """
    shapely.prepare(regions)
    region, cell = shapely.STRtree(cells).query(regions, "intersects")
    pieces = cells[cell]
    cut = ~shapely.contains_properly(regions[region], pieces)
    pieces[cut] = shapely.intersection(regions[region[cut]], pieces[cut])
    has_area = shapely.area(pieces) > 0
    return region[has_area], cell[has_area], pieces[has_area]
