"""The element for one storey of a core: Vlasov's thin-walled bar, with the exact stiffness in non-uniform torsion.

Each end has a node on the shear centre, with six degrees of freedom and the rate of twist as a seventh. The eight
basic forces are N at the centroid, the mean Saint-Venant torque, the two end moments in each principal plane, and the
bimoments at the bottom and top.

For P-Δ the section is divided into vertical fibres. Each is an axial line, whose force acts on its own drift, so that
sway and twist are both softened. In this module "cores" counts elements, one for each storey of each core.

Reference: Vlasov, Thin-Walled Elastic Beams.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from tallsolver.arrays import UP, Bools, Floats, Ints, Sparse, block_diagonal, cross, dofs_of, dot, norm, ratio, scatter
from tallsolver.dofs import Nodes
from tallsolver.elements.base import (
    BENDING_PLANES,
    AxialLines,
    ElementBlock,
    ElementGeometry,
    bending_deformations,
    bending_stiffness,
)
from tallsolver.model.loads import LoadCase
from tallsolver.model.structure import Core, Structure
from tallsolver.thin_walled import split_walls

BASIC_FORCES = 8
MAX_TORSION_PARAMETER = 1e6  # the αL/2, with α² = GJ/EIω, beyond which warping changes no result
_SERIES_BELOW = 0.05  # the αL/2 below which a series is more accurate than the closed form


class CoreGeometry(ElementGeometry):
    """The deformation matrix of the cores, and the fibres that are their axial lines. Both depend on the sections.

    Attributes:
        height: (cores,).
        deflections: (2, cores, 3): unit vectors in plan, along which it bends with the greatest and the least inertia.
        fibre_cores: (fibres,): the core of each fibre.
        fibre_forces: (fibres, 4): its force under a unit N, a unit moment in each plane and a unit bimoment.
    """

    name = "cores"
    basic_per_element = BASIC_FORCES

    def __init__(self, structure: Structure, nodes: Nodes) -> None:
        super().__init__(structure, nodes)
        cores = self._cores = tuple(structure.cores)
        self.height = _heights(nodes)
        if not cores:  # many buildings have none, and working on empty arrays takes milliseconds
            return
        self.joints = np.concatenate([(*core.bottom, *core.top) for core in cores])
        self.deflections = _principal_deflections(np.array([core.section.principal_angle for core in cores]))
        rates_of_twist = 6 * nodes.core_rates + 5  # each is kept as the last DOF of a node of its own
        columns = np.hstack([dofs_of(nodes.core_ends), rates_of_twist])
        self.deformation = scatter(self._deformation_rows(), columns, nodes.dof_count)

        arms, forces = zip(*(_fibres(core, structure.joints) for core in cores), strict=True)
        self.fibre_cores = np.repeat(np.arange(len(cores)), [len(of_core) for of_core in arms])
        self.fibre_forces = np.vstack(forces)
        self.axial_lines = AxialLines(
            ends=nodes.core_ends[self.fibre_cores],
            arms=np.pad(np.vstack(arms), ((0, 0), (0, 1))),
            spans=self.height[self.fibre_cores, None] * UP,
            may_tilt=np.zeros(len(self.fibre_cores), dtype=bool),
        )

    def layout(self, structure: Structure) -> dict[str, ArrayLike]:
        """Return what must not change if this geometry is reused: each core's joints and the ends of its walls."""
        layout: dict[str, ArrayLike] = {"the number of Structure.cores": len(structure.cores)}
        for index, core in enumerate(structure.cores):
            layout[f"bottom of core {index}"] = core.bottom
            layout[f"top of core {index}"] = core.top
            layout[f"on_bottom of core {index}"] = core.on_bottom
            layout[f"on_top of core {index}"] = core.on_top
            layout[f"the corners in walls of core {index}"] = [wall[:2] for wall in core.walls]
        return layout

    def fits(self, structure: Structure) -> bool:
        """Return whether the sections are the same. Another one moves the shear centre, on which the nodes lie."""
        pairs = zip(self._cores, structure.cores, strict=True)
        return all(old.section == new.section and old.walls == new.walls for old, new in pairs)

    def with_stiffness(self, structure: Structure) -> "CoreBlock":
        """Return the cores with their stiffness."""
        return CoreBlock(self, structure)

    def _deformation_rows(self) -> Floats:
        """Return each core's (cores, 8, 14) deformation matrix: on both ends' six DOFs, then their rates of twist."""
        count = len(self._cores)
        eccentricity = np.zeros((count, 3))
        for row, core in zip(eccentricity, self._cores, strict=True):
            row[:2] = np.subtract(core.section.centroid, core.section.shear_centre)
        rise_of_centroid = np.column_stack([np.tile(UP, (count, 1)), cross(eccentricity, UP)])

        rows = np.zeros((count, BASIC_FORCES, 14))
        rows[:, 0, :12] = np.hstack([-rise_of_centroid, rise_of_centroid])
        rows[:, 1, [5, 11]] = -1.0, 1.0
        for plane, moments in enumerate(BENDING_PLANES):
            rows[:, moments, :12] = bending_deformations(UP, self.deflections[plane], self.height)
        # The bimoments work on the rates of twist at the ends, less the mean rate.
        mean_rate = rows[:, 1] / self.height[:, None]
        rows[:, 6] = -mean_rate
        rows[:, 7] = mean_rate
        rows[:, [6, 7], [12, 13]] = 1.0, -1.0
        return rows


class CoreBlock(ElementBlock):
    """The cores with their stiffness."""

    geometry: CoreGeometry

    def __init__(self, geometry: CoreGeometry, structure: Structure) -> None:
        if not structure.cores:
            super().__init__(geometry, csr_array((0, 0)))
            return
        torsion = _nonuniform_torsion(structure.cores, geometry.height)
        stiffness = _basic_stiffness(structure.cores, geometry.height, torsion)
        super().__init__(geometry, block_diagonal(stiffness), _fibre_tension(geometry, torsion))
        self._end_forces = _end_forces(geometry, torsion)

    def initial_deformations(self, case: LoadCase) -> Floats | None:
        """Return the free elongation of each core."""
        if not len(case.core_strains):
            return None
        deformations = np.zeros((BASIC_FORCES, len(case.core_strains)))
        deformations[0] = case.core_strains * self.geometry.height
        return deformations.ravel()

    def forces(self, basic: Floats, sway: Floats | None) -> Floats:
        """Return the (cores, 2, 9) section forces at the bottom and top.

        They are fx, fy, N, mx, my, the torque, its Saint-Venant part, its warping part, and the bimoment.

        Args:
            basic: The basic forces of all cores.
            sway: (fibres, 3): each fibre's horizontal P-Δ force, its tension times its tilt. None in first order.
        """
        if not len(basic):
            return np.zeros((0, 2, 9))
        forces: Floats = np.einsum("cefb,bc->cef", self._end_forces, self.by_element(basic))
        if sway is not None:
            torque = cross(self.geometry.axial_lines.arms, sway)[:, 2]
            for component, of_fibres in ((0, sway[:, 0]), (1, sway[:, 1]), (5, torque)):
                of_cores = np.bincount(self.geometry.fibre_cores, of_fibres, len(forces))
                forces[:, :, component] += of_cores[:, None]
        return forces


@dataclass(frozen=True, eq=False)
class _NonuniformTorsion:
    """The exact solution of EIω·φ⁗ = GJ·φ″ over each storey. Every field is (cores,)."""

    rigidity: Floats  # GJ
    symmetric: Floats  # the stiffness against equal bimoments at both ends; zero for a section that does not warp
    antisymmetric: Floats  # and against opposite ones
    mean_bimoment: Floats  # over the height, under equal unit ones


def warping_cores(structure: Structure, nodes: Nodes) -> Bools:
    """Mark the cores that have any stiffness against warping."""
    return _nonuniform_torsion(structure.cores, _heights(nodes)).symmetric > 0


def sectorial_at(core: Core, corners: Floats, points: Floats) -> Floats:
    """Return ω at (n, 2) points: that of the nearest point of a wall, carried on along a rigid arm.

    `corners` are the x and y of the section's corners.
    """
    ends, _ = _wall_pieces(corners.tobytes(), core.walls)
    start = corners[ends[:, 0]]
    span = corners[ends[:, 1]] - start
    projections = dot(points[:, None] - start, span)
    shares = np.clip(ratio(projections, dot(span, span)), 0, 1)
    distances = norm(start + shares[:, :, None] * span - points[:, None])
    nearest = distances.argmin(axis=1)
    share = shares[np.arange(len(points)), nearest]
    foot = start[nearest] + share[:, None] * span[nearest]

    radius = foot - core.section.shear_centre
    arm = points - foot
    swept = radius[:, 0] * arm[:, 1] - radius[:, 1] * arm[:, 0]
    at_start, at_end = np.array(core.section.sectorial)[ends[nearest]].T
    return np.asarray(at_start * (1 - share) + at_end * share + swept)


def _heights(nodes: Nodes) -> Floats:
    """Return the height of each core."""
    bottom, top = nodes.coordinates[nodes.core_ends, 2].T
    return np.asarray(top - bottom)


def _principal_deflections(angles: Floats) -> Floats:
    """Return the (2, n, 3) directions in which sections bend with their greatest and their least inertia."""
    cos = np.cos(angles)
    sin = np.sin(angles)
    zero = np.zeros_like(angles)
    return np.stack([np.column_stack([-sin, cos, zero]), np.column_stack([cos, sin, zero])])


@lru_cache(maxsize=64)
def _wall_pieces(corners: bytes, walls: tuple[tuple[int, int, float], ...]) -> tuple[Ints, Floats]:
    """Return the corners and thicknesses of the walls, cut where others end on them: round a cell, ω kinks there."""
    ends, thickness, _ = split_walls(np.frombuffer(corners).reshape(-1, 2), walls)
    return ends, thickness


def _fibres(core: Core, joints: Floats) -> tuple[Floats, Floats]:
    """Return the fibres' (n, 2) arms from the shear centre, and their (n, 4) forces as `_unit_stresses` orders them.

    The fibres lie at two Gauss points on every wall. That integrates the geometric stiffness ∫σ·drift² dA exactly,
    Wagner's term in torsion included.
    """
    gauss_points = 0.5 + np.array([[1.0, -1.0], [-1.0, 1.0]]) / (2 * np.sqrt(3))
    corners = joints[list(core.bottom), :2]
    ends, thickness = _wall_pieces(corners.tobytes(), core.walls)
    points = (gauss_points @ corners[ends]).reshape(-1, 2)
    lengths = norm(corners[ends[:, 1]] - corners[ends[:, 0]])
    weights = np.repeat(lengths * thickness, 2)
    areas = weights * core.section.area / weights.sum()
    stresses = _unit_stresses(core, points, sectorial_at(core, corners, points))
    return points - core.section.shear_centre, stresses * areas[:, None]


def _unit_stresses(core: Core, points: Floats, omega: Floats) -> Floats:
    """Return the (n, 4) normal stress under a unit N, a unit moment in each principal plane, and a unit bimoment.

    A stress is zero where the section lacks the property, as a plane wall lacks a warping constant.
    """
    section = core.section
    deflections = _principal_deflections(np.array([section.principal_angle]))[:, 0, :2]
    levers = (points - section.centroid) @ deflections.T
    properties = np.array([section.area, *section.inertias, section.warping_constant])
    gyration_squared = section.inertias[0] / section.area
    round_off = 1e-12 * section.area * gyration_squared ** np.array([0, 1, 1, 2])
    properties[properties < round_off] = 0.0
    return ratio(np.column_stack([np.ones(len(points)), levers, omega]), properties)


def _nonuniform_torsion(cores: tuple[Core, ...], height: Floats) -> _NonuniformTorsion:
    """Solve the torsion of each storey. With x = αL/2 all follows from (x·coth x − 1)/x², which cannot overflow."""
    torsional = np.array([core.shear_modulus * core.section.torsion_constant for core in cores])
    warping = _cracked_moduli(cores) * [core.section.warping_constant for core in cores]
    warps = warping * (2 * MAX_TORSION_PARAMETER) ** 2 > torsional * height**2
    warping = np.where(warps, warping, 0.0)

    x = height / 2 * np.sqrt(ratio(torsional, warping))
    large_x = np.maximum(x, _SERIES_BELOW)
    closed_form = (large_x / np.tanh(large_x) - 1) / large_x**2
    series = 1 / 3 - x**2 / 45 + 2 * x**4 / 945 - x**6 / 4725
    excess = np.where(x > _SERIES_BELOW, closed_form, series)  # (x·coth x − 1)/x²
    x_coth_x = 1 + excess * x**2
    return _NonuniformTorsion(
        rigidity=torsional,
        symmetric=2 * warping / height * x_coth_x,
        antisymmetric=2 * warping / height / excess,
        mean_bimoment=1 / x_coth_x,
    )


def _cracked_moduli(cores: tuple[Core, ...]) -> Floats:
    """Return each core's modulus for bending and warping."""
    moduli = np.array([core.modulus for core in cores])
    return np.asarray(moduli * [core.bending_factor for core in cores])


def _basic_stiffness(cores: tuple[Core, ...], height: Floats, torsion: _NonuniformTorsion) -> Floats:
    """Return the (cores, 8, 8) basic stiffness."""
    moduli = np.array([core.modulus for core in cores])
    stiffness = np.zeros((len(cores), BASIC_FORCES, BASIC_FORCES))
    stiffness[:, 0, 0] = moduli * [core.section.area for core in cores] / height
    stiffness[:, 1, 1] = torsion.rigidity / height
    for plane, moments in enumerate(BENDING_PLANES):
        rigidity = _cracked_moduli(cores) * [core.section.inertias[plane] for core in cores]
        stiffness[:, moments, moments] = bending_stiffness(rigidity, height)
    stiffness[:, 6:, 6:] = _from_eigenvalues(torsion.symmetric, torsion.antisymmetric)
    return stiffness


def _from_eigenvalues(symmetric: Floats, antisymmetric: Floats) -> Floats:
    """Return the (n, 2, 2) matrices that have these eigenvalues for the vectors (1, 1) and (1, −1)."""
    signs = np.array([[1.0, -1.0], [-1.0, 1.0]])
    return np.asarray((symmetric[:, None, None] + antisymmetric[:, None, None] * signs) / 2)


def _fibre_tension(geometry: CoreGeometry, torsion: _NonuniformTorsion) -> Sparse:
    """Return the (fibres, basic forces) matrix of each fibre's mean tension over the height."""
    count = len(geometry.height)
    resultant_of_basic = [0, 0, 1, 1, 2, 2, 3, 3]
    weight_in_mean = [1, 0, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5]
    tension = geometry.fibre_forces[:, resultant_of_basic] * weight_in_mean
    tension[:, 6:] *= torsion.mean_bimoment[geometry.fibre_cores, None]
    columns = geometry.fibre_cores[:, None] + count * np.arange(BASIC_FORCES)
    return scatter(tension[:, None], columns, BASIC_FORCES * count)


def _end_forces(geometry: CoreGeometry, torsion: _NonuniformTorsion) -> Floats:
    """Return the (cores, 2, 9, 8) matrices that give the reported forces at both ends from the basic forces."""
    axial, torque, saint_venant, warping_torque, bimoment = 2, 5, 6, 7, 8
    forces = np.zeros((len(geometry.height), 2, 9, BASIC_FORCES))
    gradient = np.array([-1.0, 1.0]) / geometry.height[:, None]  # over the height, from the values at both ends
    forces[:, :, axial, 0] = 1.0
    for deflection, moments in zip(geometry.deflections, BENDING_PLANES, strict=True):
        shears = deflection[:, :2, None] * gradient[:, None]
        forces[:, :, :2, moments] = shears[:, None]
        moment_axis = cross(deflection, UP)[:, :2]
        forces[:, 0, 3:5, moments.start] = moment_axis
        forces[:, 1, 3:5, moments.start + 1] = moment_axis

    # GJ times the basic warping deformations, from the bimoments.
    twist_rates = _from_eigenvalues(
        ratio(torsion.rigidity, torsion.symmetric), ratio(torsion.rigidity, torsion.antisymmetric)
    )
    forces[:, :, torque, 1] = 1.0
    forces[:, :, torque, 6:] = gradient[:, None]
    forces[:, :, saint_venant, 1] = 1.0
    forces[:, :, saint_venant, 6:] = twist_rates * np.array([1.0, -1.0])[:, None]
    forces[:, :, warping_torque] = forces[:, :, torque] - forces[:, :, saint_venant]
    forces[:, [0, 1], bimoment, [6, 7]] = 1.0
    return forces
