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

_STEP = 0.5  # m between sites
_SMALL_BAYS = 5.93  # m; where a quarter of the bearers are shorter, the step is halved
_ROUND_UP = 0.4713  # no round span falls on this threshold, where round-off would decide the number of sites
_POINT = 0.0101  # m; a shorter bearer is a point, and sites that are closer than a tenth of it are one
_COMPASS = np.array([(1.0, 0.1), (-0.1, 1.0), (-1.0, -0.1), (0.1, -1.0)])


@dataclass(frozen=True, slots=True, eq=False)
class Stretches:
    """The stretches of all bearers, in order along each. Places are shares of a bearer's length."""

    bearers: Ints
    starts: Floats
    ends: Floats


@dataclass(frozen=True, slots=True, eq=False)
class Tributary:
    """The pieces into which the cells cut the regions."""

    stretches: Stretches
    stretch: Ints  # (pieces,)
    region: Ints
    share: Floats  # of the region's area; those of one region add up to 1
    centroid: Floats  # along the bearer, as a share of its length
    reach: Floats  # (regions,): the greatest distance from a point of the region to its bearer, in m

    def gather(self, weights: Floats) -> tuple[Floats, Floats]:
        """Each stretch's part of the regions' weights, and its moment about the bearer's start."""
        forces, count = weights[self.region] * self.share, len(self.stretches.bearers)
        return (
            np.bincount(self.stretch, forces, count).astype(float),
            np.bincount(self.stretch, forces * self.centroid, count).astype(float),
        )


def divide(lines: Floats, regions: Sequence[Region]) -> Tributary:
    """Share out valid regions, each with some area, among the bearers' `lines` (n, 2, 2)."""
    spans = lines[:, 1] - lines[:, 0]
    lengths = np.linalg.norm(spans, axis=1)
    stretches, places = _cut(lengths)
    sites = lines[stretches.bearers, 0] + places[:, None] * spans[stretches.bearers]
    distinct = _distinct(sites)
    shapes = np.array(regions, dtype=object)
    region, cell, pieces = _overlay(shapes, _cells(sites[distinct], shapes))

    stretch = distinct[cell]
    bearer = stretches.bearers[stretch]
    areas = shapely.area(pieces)
    arms = shapely.get_coordinates(shapely.centroid(pieces)) - lines[bearer, 0]
    along = np.sum(arms * spans[bearer], axis=1) / np.maximum(lengths[bearer], _POINT) ** 2
    corners, piece = shapely.get_coordinates(pieces, return_index=True)
    reach = np.zeros(len(regions))
    np.maximum.at(reach, region[piece], np.linalg.norm(corners - sites[stretch[piece]], axis=1))
    return Tributary(stretches, stretch, region, areas / np.bincount(region, areas)[region], along, reach)


def _cut(lengths: Floats) -> tuple[Stretches, Floats]:
    """The stretches and the place of each one's site. The two in the middle take up what is left of the length."""
    spacing = _STEP / 2 if np.mean(lengths < _SMALL_BAYS) > 0.25 else _STEP
    halves = np.maximum(1, np.floor(lengths / (2 * spacing) + _ROUND_UP)).astype(np.int64)
    counts = np.where(lengths < _POINT, 1, 2 * halves)
    bearers = np.repeat(np.arange(len(lengths)), counts)
    number = np.arange(len(bearers)) - (np.cumsum(counts) - counts)[bearers]
    half, count = halves[bearers], counts[bearers]
    step = np.minimum(spacing / np.maximum(lengths, _POINT), 0.5)[bearers]

    def boundary(k: Ints) -> Floats:
        return np.select([k == count, k < half, k == half], [1.0, k * step, 0.5], 1 - (count - k) * step)

    places = np.where(number < half, (number + 0.5) * step, 1 - (count - number - 0.5) * step)
    return Stretches(bearers, boundary(number), boundary(number + 1)), places


def _distinct(sites: Floats) -> Ints:
    points = np.asarray(shapely.points(sites))
    one, other = shapely.STRtree(points).query(points, "dwithin", _POINT / 10)
    return np.setdiff1d(np.arange(len(sites)), one[other < one])


def _cells(sites: Floats, regions: np.ndarray) -> np.ndarray:
    """Four far sites close the outer cells, which rows of sites in a straight line would leave ill-defined."""
    extent = np.concatenate([sites, shapely.bounds(regions).reshape(-1, 2)])
    far = extent.mean(axis=0) + 4 * (np.linalg.norm(np.ptp(extent, axis=0)) + 1) * _COMPASS
    diagram = shapely.voronoi_polygons(shapely.multipoints(np.concatenate([sites, far])), ordered=True)
    # Where four cells meet, round-off can tie a tiny knot in an outline.
    return np.asarray(shapely.convex_hull(shapely.get_parts(diagram)[: len(sites)]))


def _overlay(regions: np.ndarray, cells: np.ndarray) -> tuple[Ints, Ints, np.ndarray]:
    """Each piece's region, cell and outline. Most cells lie wholly inside a slab and need no cutting."""
    shapely.prepare(regions)
    region, cell = shapely.STRtree(cells).query(regions, "intersects")
    pieces = cells[cell]
    cut = ~shapely.contains_properly(regions[region], pieces)
    pieces[cut] = shapely.intersection(regions[region[cut]], pieces[cut])
    some = shapely.area(pieces) > 0
    return region[some], cell[some], pieces[some]
