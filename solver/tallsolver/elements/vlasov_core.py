"""Vlasov's thin-walled bar, one storey at a time, with the exact torsion matrix.

Its basic forces are N at the centroid, the mean Saint-Venant torque, two moments for each principal plane, and the
bimoments at the bottom and top.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from tallsolver.arrays import UP, Bools, Floats, Ints, block_diagonal, cross, dofs_of, dot, norm, ratio, scatter
from tallsolver.dofs import Nodes
from tallsolver.elements.base import AxialLines, ElementMatrices, bending_rows, bending_stiffness, no_members
from tallsolver.model.structure import Core, Structure
from tallsolver.thin_walled import joined_walls

BASIC = 8
NO_WARPING = 1e6  # the αL/2 beyond which warping changes no result


@dataclass(frozen=True, eq=False)
class CoreElements:
    warps: Bools
    end_forces: Floats  # (cores, 2, 9, basic forces)
    members: ElementMatrices
    strut_cores: Ints

    def forces(self, basic: Floats, sway: Floats | None) -> Floats:
        """(cores, 2, 9), from the basic forces and the (struts, 3) forces of the leaning fibres."""
        if not len(basic):
            return np.zeros((0, 2, 9))
        forces: Floats = np.einsum("cefb,bc->cef", self.end_forces, basic.reshape(BASIC, -1))
        if sway is not None:
            torque = cross(self.members.struts.arms, sway)[:, 2]
            for column, values in ((0, sway[:, 0]), (1, sway[:, 1]), (5, torque)):
                forces[:, :, column] += np.bincount(self.strut_cores, values, len(forces))[:, None]
        return forces


def principal_deflections(angles: Floats) -> Floats:
    """(2, n, 3): the directions in which sections bend with their greatest and their least inertia."""
    cos, sin, zero = np.cos(angles), np.sin(angles), np.zeros_like(angles)
    return np.stack([np.column_stack([-sin, cos, zero]), np.column_stack([cos, sin, zero])])


@lru_cache(maxsize=64)
def _pieces(corners: bytes, walls: tuple[tuple[int, int, float], ...]) -> tuple[Ints, Floats]:
    """The walls cut where others end on them, since round a cell ω has a kink there; and their thicknesses."""
    return joined_walls(np.frombuffer(corners).reshape(-1, 2), walls)[:2]


def sectorial_at(core: Core, corners: Floats, points: Floats) -> Floats:
    """ω at (n, 2) points: that of the nearest point of a wall, carried on along a rigid arm."""
    ends, _ = _pieces(corners.tobytes(), core.walls)
    start, span = corners[ends[:, 0]], corners[ends[:, 1]] - corners[ends[:, 0]]
    shares = np.clip(ratio(dot(points[:, None] - start, span), dot(span, span)), 0, 1)
    wall = norm(start + shares[:, :, None] * span - points[:, None]).argmin(axis=1)
    share = shares[np.arange(len(points)), wall]
    foot = start[wall] + share[:, None] * span[wall]
    radius, arm = foot - core.section.shear_centre, points - foot
    omega = np.array(core.section.sectorial)[ends[wall]]
    swept = radius[:, 0] * arm[:, 1] - radius[:, 1] * arm[:, 0]
    return np.asarray(omega[:, 0] * (1 - share) + omega[:, 1] * share + swept)


def unit_stresses(core: Core, points: Floats, omega: Floats) -> Floats:
    """(n, 4): the normal stress under a unit N, a unit sagging moment in each principal plane, and a unit bimoment."""
    section = core.section
    levers = (points - section.centroid) @ principal_deflections(np.array([section.principal_angle]))[:, 0, :2].T
    sizes = np.array([section.area, *section.inertias, section.warping_constant])
    gyration = section.inertias[0] / section.area
    sizes[sizes < 1e-12 * section.area * gyration ** np.array([0, 1, 1, 2])] = 0.0
    return ratio(np.column_stack([np.ones(len(points)), levers, omega]), sizes)


def core_elements(structure: Structure, nodes: Nodes) -> CoreElements:
    cores, count = structure.cores, len(structure.cores)
    if not count:
        return CoreElements(np.zeros(0, bool), np.zeros((0, 2, 9, BASIC)), no_members(nodes.dofs), np.zeros(0, int))
    sections = [core.section for core in cores]
    height = np.diff(nodes.coordinates[nodes.core_ends, 2])[:, 0]
    modulus = np.array([core.modulus for core in cores])
    cracked = modulus * [core.bending_factor for core in cores]
    torsional = np.array([core.shear_modulus * core.section.torsion_constant for core in cores])
    deflections = principal_deflections(np.array([section.principal_angle for section in sections]))
    eccentricity = np.reshape([(*np.subtract(s.centroid, s.shear_centre), 0.0) for s in sections], (-1, 3))

    rows = np.zeros((count, BASIC, 14))  # on both ends' six displacements, then their rates of twist
    stiffness = np.zeros((count, BASIC, BASIC))
    rise = np.column_stack([np.tile(UP, (count, 1)), cross(eccentricity, UP)])
    rows[:, 0, :12] = np.hstack([-rise, rise])
    stiffness[:, 0, 0] = modulus * [section.area for section in sections] / height
    rows[:, 1, [5, 11]] = -1.0, 1.0
    stiffness[:, 1, 1] = torsional / height
    for plane, basic in enumerate((slice(2, 4), slice(4, 6))):
        rows[:, basic, :12] = bending_rows(UP, deflections[plane], height)
        stiffness[:, basic, basic] = bending_stiffness(cracked * [s.inertias[plane] for s in sections], height)
    rows[:, 6:] = np.array([-1.0, 1.0])[:, None] * rows[:, 1:2] / height[:, None, None]
    rows[:, [6, 7], [12, 13]] = 1.0, -1.0
    even, odd, mean = _warping_stiffness(cracked * [s.warping_constant for s in sections], torsional, height)
    stiffness[:, 6:, 6:] = _pair(even, odd)

    columns = np.hstack([dofs_of(nodes.core_ends), 6 * nodes.core_rates + 5])
    struts, strut_cores = _fibres(structure, nodes, height, mean)
    members = ElementMatrices(scatter(rows, columns, nodes.dofs), block_diagonal(stiffness), struts)
    rates = _pair(ratio(torsional, even), ratio(torsional, odd))
    return CoreElements(even > 0, _end_forces(deflections, height, rates), members, strut_cores)


def _pair(even: Floats, odd: Floats) -> Floats:
    """The (n, 2, 2) matrices with these eigenvalues for (1, 1) and (1, −1)."""
    return np.asarray((even[:, None, None] + odd[:, None, None] * np.array([[1.0, -1.0], [-1.0, 1.0]])) / 2)


def _warping_stiffness(warping: Floats, torsional: Floats, height: Floats) -> tuple[Floats, Floats, Floats]:
    """The stiffness against equal and against opposite bimoments, and the mean bimoment under equal unit ones.

    With x = αL/2 all three follow from (x·coth x − 1)/x², which neither cancels nor overflows.
    """
    warps = warping * (2 * NO_WARPING) ** 2 > torsional * height**2
    warping = np.where(warps, warping, 0.0)
    x = height / 2 * np.sqrt(ratio(torsional, warping))
    large = np.maximum(x, 0.05)
    series = 1 / 3 - x**2 / 45 + 2 * x**4 / 945 - x**6 / 4725
    excess = np.where(x > 0.05, (large / np.tanh(large) - 1) / large**2, series)
    return 2 * warping / height * (1 + excess * x**2), 2 * warping / height / excess, 1 / (1 + excess * x**2)


def _end_forces(deflections: Floats, height: Floats, rates: Floats) -> Floats:
    """`rates` gives GJ times the basic warping deformations, from the bimoments."""
    forces = np.zeros((len(height), 2, 9, BASIC))
    slope = np.array([-1.0, 1.0]) / height[:, None]
    forces[:, :, 2, 0] = forces[:, :, 5, 1] = forces[:, :, 6, 1] = 1.0
    for deflection, first in zip(deflections, (2, 4), strict=True):
        forces[:, :, :2, first : first + 2] = (deflection[:, :2, None] * slope[:, None])[:, None]
        forces[:, 0, 3:5, first] = forces[:, 1, 3:5, first + 1] = cross(deflection, UP)[:, :2]
    forces[:, :, 5, 6:] = slope[:, None]
    forces[:, :, 6, 6:] = rates * np.array([1.0, -1.0])[:, None]
    forces[:, :, 7] = forces[:, :, 5] - forces[:, :, 6]
    forces[:, [0, 1], 8, [6, 7]] = 1.0
    return forces


def _fibres(structure: Structure, nodes: Nodes, height: Floats, mean: Floats) -> tuple[AxialLines, Ints]:
    """Two Gauss points on every wall integrate stress times drift squared exactly, Wagner's term included."""
    gauss = 0.5 + np.array([[1.0, -1.0], [-1.0, 1.0]]) / (2 * np.sqrt(3))
    arms, tensions, counts = [np.zeros((0, 2))], [np.zeros((0, 4))], []
    for core in structure.cores:
        corners = structure.joints[list(core.bottom), :2]
        ends, thickness = _pieces(corners.tobytes(), core.walls)
        points = (gauss @ corners[ends]).reshape(-1, 2)
        areas = np.repeat(norm(corners[ends[:, 1]] - corners[ends[:, 0]]) * thickness, 2)
        stresses = unit_stresses(core, points, sectorial_at(core, corners, points))
        tensions.append(stresses * (areas * core.section.area / areas.sum())[:, None])
        arms.append(points - core.section.shear_centre)
        counts.append(len(points))
    owners = np.repeat(np.arange(len(counts)), counts)
    tension = np.vstack(tensions)[:, [0, 0, 1, 1, 2, 2, 3, 3]] * [1, 0, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5]
    tension[:, 6:] *= mean[owners, None]
    matrix = scatter(tension[:, None], owners[:, None] + len(counts) * np.arange(BASIC), BASIC * len(counts))
    upright = np.zeros(len(owners), dtype=bool)
    places = np.pad(np.vstack(arms), ((0, 0), (0, 1)))
    return AxialLines(nodes.core_ends[owners], places, height[owners, None] * UP, upright, matrix), owners
