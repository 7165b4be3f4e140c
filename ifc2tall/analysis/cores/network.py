"""A core's section as a network of straight strips, each of which lies in one wall panel."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building import CoreSection

_SAME = 0.005  # m


@dataclass(frozen=True, slots=True, eq=False)
class Network:
    points: Floats  # (points, 2): the section's corners, then any other ends of panels
    omega: Floats  # (points,)
    corners: Ints  # (corners,): the point that stands for each
    strips: Ints  # (strips, 2): points
    thickness: Floats  # (strips,)
    panels: Ints  # (strips,)

    @property
    def spans(self) -> Floats:
        return np.asarray(np.diff(self.points[self.strips], axis=1)[:, 0])

    @property
    def lengths(self) -> Floats:
        return np.asarray(np.linalg.norm(self.spans, axis=1))

    @property
    def products(self) -> Floats:
        """(strips, 2, 2): gives ∫f·g dA from the values of f and g at a strip's ends."""
        return np.asarray((self.lengths * self.thickness)[:, None, None] * np.array([[2, 1], [1, 2]]) / 6)

    def swept(self, pole: tuple[float, float]) -> Floats:
        """The torque of a unit shear flow along each strip."""
        return turning(self.points[self.strips[:, 0]] - pole, self.spans)

    def circulating(self, pole: tuple[float, float]) -> Floats:
        """The part of that which warping does not explain. It is zero outside closed cells."""
        return np.asarray(self.swept(pole) - np.diff(self.omega[self.strips])[:, 0])


def turning(arms: Floats, forces: Floats) -> Floats:
    """The moments about z."""
    return np.asarray(arms[..., 0] * forces[..., 1] - arms[..., 1] * forces[..., 0])


def network(section: CoreSection, panel_ends: Floats) -> Network:
    """`panel_ends` are (panels, 2, 2), in plan."""
    corners, omega = np.array(section.corners), np.array(section.sectorial)
    walls = np.array([wall[:2] for wall in section.walls])
    ends = panel_ends.reshape(-1, 2)
    thinnest = min(wall[2] for wall in section.walls)
    ends = ends[np.linalg.norm(ends[:, None] - corners, axis=2).min(axis=1) > thinnest / 2]
    shares, gaps = _feet(ends, corners[walls])
    nearest = gaps.argmin(axis=1)
    share = shares[np.arange(len(ends)), nearest, None]
    values = np.column_stack([corners, omega])
    values = np.vstack([values, values[walls[nearest, 0]] * (1 - share) + values[walls[nearest, 1]] * share])
    points = values[:, :2]

    same_as = (np.linalg.norm(points[:, None] - points, axis=2) <= _SAME).argmax(axis=1)
    distinct = np.unique(same_as)
    shares, gaps = _feet(points[distinct], corners[walls])
    pieces: dict[tuple[int, int], float] = {}
    for wall, (_, _, thickness) in enumerate(section.walls):
        on_wall = np.flatnonzero(gaps[:, wall] <= _SAME)
        for a, b in pairwise(distinct[on_wall[np.argsort(shares[on_wall, wall])]].tolist()):
            pieces[min(a, b), max(a, b)] = thickness
    strips = np.array(list(pieces))
    panels = _feet(points[strips].mean(axis=1), panel_ends)[1].argmin(axis=1)
    return Network(points, values[:, 2], same_as[: len(corners)], strips, np.array(list(pieces.values())), panels)


def _feet(points: Floats, lines: Floats) -> tuple[Floats, Floats]:
    """(points, lines): where along each line the nearest point lies, as a share, and how far off it is."""
    spans, arms = lines[:, 1] - lines[:, 0], points[:, None] - lines[:, 0]
    shares = np.clip(np.sum(arms * spans, axis=2) / np.maximum(np.sum(spans**2, axis=1), 1e-12), 0, 1)
    return shares, np.linalg.norm(arms - shares[..., None] * spans, axis=2)
