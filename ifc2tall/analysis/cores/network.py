"""A core's thin-walled section as a network of straight strips, each of which lies in one wall panel."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building import CoreSection

_SAME_POINT_M = 0.005


@dataclass(frozen=True, slots=True, eq=False)
class StripNetwork:
    """The centre lines of a section's walls, cut at every corner and at every end of a panel."""

    points: Floats  # (points, 2), m: the section's corners, then any other ends of panels
    omega: Floats  # (points,), m²: the sectorial coordinate ω
    corners: Ints  # (corners,): the point that stands for each
    strips: Ints  # (strips, 2): points
    thickness: Floats  # (strips,), m
    panels: Ints  # (strips,): the panel in which each lies

    @property
    def spans(self) -> Floats:
        """(strips, 2), m: from each strip's start to its end."""
        return np.asarray(np.diff(self.points[self.strips], axis=1)[:, 0])

    @property
    def lengths(self) -> Floats:
        """(strips,), m."""
        return np.asarray(np.linalg.norm(self.spans, axis=1))

    @property
    def product_integrals(self) -> Floats:
        """(strips, 2, 2): the matrix that gives ∫f·g dA from the values of linear f and g at a strip's ends."""
        areas = self.lengths * self.thickness
        return np.asarray(areas[:, None, None] * np.array([[2, 1], [1, 2]]) / 6)

    def flow_torques(self, pole: tuple[float, float]) -> Floats:
        """Return the torque about a pole of a unit shear flow along each strip, which is twice the area swept."""
        return moments_about_z(self.points[self.strips[:, 0]] - pole, self.spans)

    def cell_torques(self, pole: tuple[float, float]) -> Floats:
        """Return the part of `flow_torques` that the change of ω does not explain. It is zero outside closed cells."""
        omega_changes = np.diff(self.omega[self.strips])[:, 0]
        return np.asarray(self.flow_torques(pole) - omega_changes)


def moments_about_z(arms: Floats, forces: Floats) -> Floats:
    """Return the cross products of arms and forces in plan, both (..., 2)."""
    return np.asarray(arms[..., 0] * forces[..., 1] - arms[..., 1] * forces[..., 0])


def strip_network(section: CoreSection, panel_ends: Floats) -> StripNetwork:
    """Cut a section's walls into strips, for the panels of one storey, whose ends in plan are (panels, 2, 2)."""
    corners = np.array(section.corners)
    walls = np.array([wall[:2] for wall in section.walls])
    points, omega = _network_points(section, walls, panel_ends)

    distances = np.linalg.norm(points[:, None] - points, axis=2)
    same_as = (distances <= _SAME_POINT_M).argmax(axis=1)
    distinct = np.unique(same_as)
    positions, gaps = _project(points[distinct], corners[walls])
    thicknesses: dict[tuple[int, int], float] = {}  # by strip
    for wall, (_, _, thickness) in enumerate(section.walls):
        on_wall = np.flatnonzero(gaps[:, wall] <= _SAME_POINT_M)
        in_order = on_wall[np.argsort(positions[on_wall, wall])]
        for a, b in pairwise(distinct[in_order].tolist()):
            thicknesses[min(a, b), max(a, b)] = thickness

    strips = np.array(list(thicknesses))
    _, panel_gaps = _project(points[strips].mean(axis=1), panel_ends)
    return StripNetwork(
        points=points,
        omega=omega,
        corners=same_as[: len(corners)],
        strips=strips,
        thickness=np.array(list(thicknesses.values())),
        panels=panel_gaps.argmin(axis=1),
    )


def _network_points(section: CoreSection, walls: Ints, panel_ends: Floats) -> tuple[Floats, Floats]:
    """Return the corners, then the panels' other ends moved onto the nearest wall, and ω at all of these."""
    corners = np.array(section.corners)
    ends = panel_ends.reshape(-1, 2)
    thinnest = min(wall[2] for wall in section.walls)
    to_nearest_corner = np.linalg.norm(ends[:, None] - corners, axis=2).min(axis=1)
    ends = ends[to_nearest_corner > thinnest / 2]

    positions, gaps = _project(ends, corners[walls])
    nearest = gaps.argmin(axis=1)
    position = positions[np.arange(len(ends)), nearest, None]
    at_corners = np.column_stack([corners, section.sectorial])  # x, y and ω, all linear along a wall
    start, end = walls[nearest].T
    at_ends = at_corners[start] * (1 - position) + at_corners[end] * position
    values = np.vstack([at_corners, at_ends])
    return values[:, :2], values[:, 2]


def _project(points: Floats, lines: Floats) -> tuple[Floats, Floats]:
    """Return two arrays (points, lines): where the nearest point of each line lies, from 0 to 1, and its distance."""
    spans = lines[:, 1] - lines[:, 0]
    arms = points[:, None] - lines[:, 0]
    squared_lengths = np.maximum(np.sum(spans**2, axis=1), 1e-12)
    positions = np.clip(np.sum(arms * spans, axis=2) / squared_lengths, 0, 1)
    return positions, np.linalg.norm(arms - positions[..., None] * spans, axis=2)
