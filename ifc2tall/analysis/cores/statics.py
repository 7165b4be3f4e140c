"""The matrices between the forces of a core's wall panels and those of its whole section.

A panel has six forces, in upright axes: n, the shears along and across it, its torque, and its moments out of and in
its plane. A section has the nine of CORE_FORCE_NAMES. The theory is that of Vlasov, "Thin-Walled Elastic Beams".
"""

import numpy as np

from ifc2tall.analysis.cores.network import StripNetwork, moments_about_z
from ifc2tall.common.geometry import Floats
from ifc2tall.model.building import CoreSection

# The indices of a section's forces, and of a panel's.
_FX, _FY, _N, _MX, _MY, _TORQUE, _SAINT_VENANT, _WARPING, _BIMOMENT = range(9)
_AXIAL, _SHEAR_ALONG, _SHEAR_ACROSS, _TWIST, _OUT_OF_PLANE, _IN_PLANE = range(6)


def panels_to_section(
    section: CoreSection, network: StripNetwork, ends: Floats, thickness: Floats
) -> tuple[Floats, Floats]:
    """Return the matrices from the panels' forces to the section's forces, and to its corner stresses.

    Panels that meet at a corner differ in stress there, except halfway up. The corner gets their mean by area.

    Args:
        ends: (panels, 2, 2), m: the panels' ends in plan.
        thickness: (panels,), m.

    Returns:
        (9, panels, 6) and (corners, panels, 6).
    """
    middles, widths, along, across = _panel_geometry(ends)
    from_centroid = middles - section.centroid
    from_shear_centre = middles - section.shear_centre
    forces = np.zeros((9, len(ends), 6))
    forces[[_FX, _FY], :, _SHEAR_ALONG] = along.T
    forces[[_FX, _FY], :, _SHEAR_ACROSS] = across.T
    forces[[_MX, _MY], :, _OUT_OF_PLANE] = along.T
    forces[[_MX, _MY], :, _IN_PLANE] = across.T
    forces[_N, :, _AXIAL] = 1.0
    forces[_MX, :, _AXIAL] = from_centroid[:, 1]
    forces[_MY, :, _AXIAL] = -from_centroid[:, 0]
    forces[_TORQUE, :, _SHEAR_ALONG] = moments_about_z(from_shear_centre, along)
    forces[_TORQUE, :, _SHEAR_ACROSS] = moments_about_z(from_shear_centre, across)
    forces[[_TORQUE, _SAINT_VENANT], :, _TWIST] = 1.0

    # The shear flow that circulates round closed cells is Saint-Venant's too. The rest of the torque is warping's.
    panels = network.panels
    senses = np.sign(np.sum(network.spans * along[panels], axis=1))
    cell_torques = senses / widths[panels] * network.cell_torques(section.shear_centre)
    np.add.at(forces[_SAINT_VENANT, :, _SHEAR_ALONG], panels, cell_torques)
    forces[_WARPING] = forces[_TORQUE] - forces[_SAINT_VENANT]

    # The normal stress at each strip's ends, N/A − M·y/I, for unit forces in its panel. The bimoment is ∫σ·ω dA.
    areas = (widths * thickness)[panels, None]
    arms = network.points[network.strips] - middles[panels, None]
    offsets = np.sum(arms * along[panels, None], axis=2)
    unit_stresses = np.zeros((len(panels), 2, 6))
    unit_stresses[..., _AXIAL] = 1 / areas
    unit_stresses[..., _IN_PLANE] = -12 * offsets / (areas * widths[panels, None] ** 2)
    bimoments = np.einsum("se,sef,sfk->sk", network.omega[network.strips], network.product_integrals, unit_stresses)
    np.add.at(forces[_BIMOMENT], panels, bimoments)

    weights = np.repeat((network.lengths * network.thickness)[:, None], 2, axis=1)
    weights /= np.bincount(network.strips.ravel(), weights.ravel())[network.strips]
    stresses = np.zeros((len(network.points), len(ends), 6))
    np.add.at(stresses, (network.strips, panels[:, None]), weights[..., None] * unit_stresses)
    return forces, stresses[network.corners]


def section_to_panels(section: CoreSection, network: StripNetwork, ends: Floats) -> tuple[Floats, Floats]:
    """Return the matrices from the forces of a Vlasov bar to its panels' forces, and to its corner stresses.

    Args:
        ends: (panels, 2, 2), m: the panels' ends in plan.

    Returns:
        (panels, 6, 9) and (corners, 9).
    """
    middles, _, along, across = _panel_geometry(ends)
    panels = network.panels
    along = along[panels]
    across = across[panels]
    unit = np.eye(9)
    unit_stresses = _unit_stresses(section, network)
    stresses = unit_stresses @ np.array([unit[_N], -unit[_MY], unit[_MX], unit[_BIMOMENT]])
    # The shears and the warping torque are the rates at which the moments and the bimoment change with height.
    stress_rates = unit_stresses @ np.array([np.zeros(9), unit[_FX], unit[_FY], unit[_WARPING]])
    flows, own_torques = _shear_flows(section, network, stress_rates)
    end_forces = network.product_integrals @ stresses[network.strips]  # (strips, 2, 9): the stresses, lumped
    arms = network.points[network.strips] - middles[panels, None]

    strip_forces = np.zeros((len(panels), 6, 9))
    strip_forces[:, _AXIAL] = end_forces.sum(axis=1)
    strip_forces[:, _SHEAR_ALONG] = np.sum(network.spans * along, axis=1)[:, None] * flows
    strip_forces[:, _SHEAR_ACROSS] = np.sum(network.spans * across, axis=1)[:, None] * flows
    strip_forces[:, _TWIST] = moments_about_z(arms[:, 0], network.spans)[:, None] * flows + own_torques
    strip_forces[:, _OUT_OF_PLANE] = np.einsum("sei,si,sek->sk", arms, across, end_forces)
    strip_forces[:, _IN_PLANE] = -np.einsum("sei,si,sek->sk", arms, along, end_forces)
    forces = np.zeros((len(ends), 6, 9))
    np.add.at(forces, panels, strip_forces)
    return forces, stresses[network.corners]


def _panel_geometry(ends: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Return each panel's middle, its width, and the unit vectors along and across it, all in plan."""
    spans = ends[:, 1] - ends[:, 0]
    widths = np.linalg.norm(spans, axis=1)
    along = spans / widths[:, None]
    across = along[:, ::-1] * (-1, 1)
    return ends.mean(axis=1), widths, along, across


def _unit_stresses(section: CoreSection, network: StripNetwork) -> Floats:
    """Return (points, 4): the normal stress for which one of ∫σ dA, ∫σ·x dA, ∫σ·y dA and ∫σ·ω dA is 1."""
    # Scaled to the section's size, the four shapes are comparable, and one that vanishes can be told.
    size = float(np.linalg.norm(np.ptp(network.points, axis=0)))
    scales = size ** np.array([0.0, 1.0, 1.0, 2.0])
    constant = np.ones(len(network.points))
    shapes = np.column_stack([constant, network.points - section.centroid, network.omega]) / scales
    at_strips = shapes[network.strips]
    moments = np.einsum("sei,sef,sfj->ij", at_strips, network.product_integrals, at_strips)
    return np.asarray(shapes @ np.linalg.pinv(moments, 1e-12, hermitian=True) / scales)


def _shear_flows(section: CoreSection, network: StripNetwork, rates: Floats) -> tuple[Floats, Floats]:
    """Return each strip's mean shear flow and its own torque, (strips, 9), where the stress grows upwards at `rates`.

    The flows that balance that growth, and close round every cell, are those of a network of conductances t/L.
    What they leave of the torque is carried as Saint-Venant's: by Bredt's flow in the cells, and by the open strips.
    """
    identity = np.eye(len(network.points))
    start, end = network.strips.T
    incidence = identity[end] - identity[start]
    conductance = network.thickness / network.lengths
    sources = np.zeros_like(rates)
    np.add.at(sources, network.strips, network.product_integrals @ rates[network.strips])
    laplacian = incidence.T * conductance @ incidence
    potentials = np.linalg.pinv(laplacian, 1e-12, hermitian=True) @ sources
    flows = conductance[:, None] * (incidence @ potentials)

    flow_torques = network.flow_torques(section.shear_centre)
    open_constants = network.lengths * network.thickness**3 / 3
    bredt_flows = conductance * network.cell_torques(section.shear_centre)
    torsion_constant = flow_torques @ bredt_flows + open_constants.sum()
    twist = (np.eye(9)[_TORQUE] - flow_torques @ flows) / torsion_constant  # G times the rate of twist
    return flows + np.outer(bredt_flows, twist), np.outer(open_constants, twist)
