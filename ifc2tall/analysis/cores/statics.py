"""Between the forces of a core's wall panels and those of its whole section. Each way is a matrix."""

import numpy as np

from ifc2tall.analysis.cores.network import Network, turning
from ifc2tall.common.geometry import Floats
from ifc2tall.model.building import CoreSection

FX, FY, N, MX, MY, TORQUE, _, WARPING, BIMOMENT = np.eye(9)  # the seventh is the Saint-Venant torque


def from_panels(section: CoreSection, net: Network, ends: Floats, thickness: Floats) -> tuple[Floats, Floats]:
    """The section's forces (9, panels, 6) and its corner stresses (corners, panels, 6), from the panels' forces.

    Panels that meet at a corner differ in stress there, except halfway up. The corner gets their mean by area.
    """
    middles, widths, along, across = _frames(ends)
    forces = np.zeros((9, len(ends), 6))
    arms, levers = middles - section.centroid, middles - section.shear_centre
    forces[:2, :, 1] = forces[3:5, :, 4] = along.T
    forces[:2, :, 2] = forces[3:5, :, 5] = across.T
    forces[2, :, 0], forces[3, :, 0], forces[4, :, 0] = 1.0, arms[:, 1], -arms[:, 0]
    forces[5, :, 1], forces[5, :, 2], forces[5:7, :, 3] = turning(levers, along), turning(levers, across), 1.0

    own = net.panels
    flows = np.sign(np.sum(net.spans * along[own], axis=1)) / widths[own]
    np.add.at(forces[6, :, 1], own, flows * net.circulating(section.shear_centre))
    forces[7] = forces[5] - forces[6]

    areas = (widths * thickness)[own, None]
    places = np.sum((net.points[net.strips] - middles[own, None]) * along[own, None], axis=2)
    unit_stresses = np.zeros((len(own), 2, 6))
    unit_stresses[..., 0], unit_stresses[..., 5] = 1 / areas, -12 * places / (areas * widths[own, None] ** 2)
    np.add.at(forces[8], own, np.einsum("se,sef,sfk->sk", net.omega[net.strips], net.products, unit_stresses))

    weights = np.repeat((net.lengths * net.thickness)[:, None], 2, axis=1)
    weights /= np.bincount(net.strips.ravel(), weights.ravel())[net.strips]
    stresses = np.zeros((len(net.points), len(ends), 6))
    np.add.at(stresses, (net.strips, own[:, None]), weights[..., None] * unit_stresses)
    return forces, stresses[net.corners]


def to_panels(section: CoreSection, net: Network, ends: Floats) -> tuple[Floats, Floats]:
    """The panels' forces (panels, 6, 9) and the corner stresses (corners, 9), from the forces of a Vlasov bar."""
    middles, _, along, across = _frames(ends)
    own, spread = net.panels, _unit_stresses(section, net)
    stresses = spread @ np.array([N, -MY, MX, BIMOMENT])
    pulls = net.products @ stresses[net.strips]  # (strips, 2, 9): the stresses as forces at each strip's ends
    arms = net.points[net.strips] - middles[own, None]
    flows, torques = _shear(section, net, spread @ np.array([0 * N, FX, FY, WARPING]))

    def each(values: Floats) -> Floats:
        return np.asarray(values[:, None] * flows)

    of_strips = [
        pulls.sum(axis=1),
        each(np.sum(net.spans * along[own], axis=1)),
        each(np.sum(net.spans * across[own], axis=1)),
        each(turning(arms[:, 0], net.spans)) + torques,
        np.einsum("sei,si,sek->sk", arms, across[own], pulls),
        -np.einsum("sei,si,sek->sk", arms, along[own], pulls),
    ]
    forces = np.zeros((len(ends), 6, 9))
    np.add.at(forces, own, np.stack(of_strips, axis=1))
    return forces, stresses[net.corners]


def _frames(ends: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Each panel's middle, width, and local y and z in plan."""
    spans = ends[:, 1] - ends[:, 0]
    widths = np.linalg.norm(spans, axis=1)
    along = spans / widths[:, None]
    return ends.mean(axis=1), widths, along, along[:, ::-1] * (-1, 1)


def _unit_stresses(section: CoreSection, net: Network) -> Floats:
    """(points, 4): the stress for which one of ∫σ dA, ∫σ·x dA, ∫σ·y dA and ∫σ·ω dA is 1."""
    size = float(np.linalg.norm(np.ptp(net.points, axis=0)))
    scales = size ** np.array([0.0, 1.0, 1.0, 2.0])
    shapes = np.column_stack([np.ones(len(net.points)), net.points - section.centroid, net.omega]) / scales
    moments = np.einsum("sei,sef,sfj->ij", shapes[net.strips], net.products, shapes[net.strips])
    return np.asarray(shapes @ np.linalg.pinv(moments, 1e-12, hermitian=True) / scales)


def _shear(section: CoreSection, net: Network, rates: Floats) -> tuple[Floats, Floats]:
    """Each strip's mean shear flow and its own torque, (strips, 9), where the stress grows upwards at `rates`.

    The flows that balance that growth, and close round every cell, are those of a network of conductances t/L.
    What they leave of the torque is carried as Saint-Venant's.
    """
    incidence = np.diff(np.eye(len(net.points))[net.strips], axis=1)[:, 0]
    conductance = net.thickness / net.lengths
    sources = np.zeros_like(rates)
    np.add.at(sources, net.strips, net.products @ rates[net.strips])
    potentials = np.linalg.pinv(incidence.T * conductance @ incidence, 1e-12, hermitian=True) @ sources
    flows = conductance[:, None] * (incidence @ potentials)

    swept, open_part = net.swept(section.shear_centre), net.lengths * net.thickness**3 / 3
    bredt = conductance * net.circulating(section.shear_centre)
    twist = (TORQUE - swept @ flows) / (swept @ bredt + open_part.sum())
    return flows + np.outer(bredt, twist), np.outer(open_part, twist)
