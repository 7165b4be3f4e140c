"""The shear links of beams, slab strips and lintels, smeared over their storeys.

Each span between two columns or walls bends in series with its share of the columns at its ends. Between equal joints
that is Laier's s = (12/h)·Σ k_column·Σk_beams/Σk_all, and between walls it is his 12·EI/(h·b³).
"""

from typing import NamedTuple

import numpy as np

from ifc2tall.analysis.continuum.columns import RIGID_SPRING, StoreyColumns
from ifc2tall.analysis.continuum.links import ShearLinks
from ifc2tall.analysis.continuum.spans import HINGE_FLEXIBILITY_RATIO, find_spans
from ifc2tall.analysis.continuum.storeys import ContinuumStoreys
from ifc2tall.analysis.continuum.sums import outer, ratio, sum_by_group
from ifc2tall.common.geometry import Floats

# The floor over a pinned storey resists all of that storey's moment and not half: 1.5², less the half from above.
_EXTRA_FLEXIBILITY_OVER_PINS = 0.75


class SmearedBeams(NamedTuple):
    """What the beams add to the bracing."""

    links: ShearLinks
    at_column_tops: Floats  # (columns, 2, 2) the beams' stiffness against the rotation of each column's top, in N·m
    torsion: Floats  # (links,) what the torsion of each span adds to its storey's G·It, in N·m²


def smear_beams(stack: ContinuumStoreys, columns: StoreyColumns, walls: ShearLinks) -> SmearedBeams:
    """Return the beams' shear links, with the rotation of the columns at their ends condensed into them."""
    spans = find_spans(stack)
    storeys = stack.storeys_of(spans.joints[:, 0])
    in_stack = (storeys >= 0) & (storeys < stack.count)
    storeys = storeys[in_stack]
    flexibility = spans.flexibility[in_stack]
    lines = stack.lines[spans.seats[in_stack]]
    arms = stack.lever_arms(spans.joints[in_stack])
    chords = arms[:, :2]
    lengths = np.linalg.norm(chords, axis=1)
    projections = outer(chords, chords) / lengths[:, None, None] ** 2

    # A node is the top of one vertical line in one storey.
    span_keys = (lines.T * stack.count + storeys).ravel()
    column_keys = columns.lines * stack.count + columns.storeys
    wall_keys = walls.lines.T * stack.count + walls.storeys
    node_keys, nodes = np.unique(np.concatenate([span_keys, column_keys]), return_inverse=True)
    span_nodes = nodes[: lines.size].reshape(2, -1).T
    column_nodes = nodes[lines.size :]
    node_count = len(node_keys)

    def along_span(tensors: Floats) -> Floats:
        """Return the (spans, 2) components of the nodes' tensors in each span's plane, at its two ends."""
        return np.asarray(np.einsum("neab,nab->ne", tensors[span_nodes], projections))

    def across_span(tensors: Floats) -> Floats:
        """Return the (spans, 2) components of the nodes' tensors at right angles to each span."""
        traces = np.trace(tensors, axis1=1, axis2=2)
        return np.asarray(traces[span_nodes] - along_span(tensors))

    end_stiffness = np.abs(_end_moments(flexibility))
    end_tensors = end_stiffness[..., None, None] * projections[:, None]
    beams_at_nodes = sum_by_group(span_nodes.ravel(), end_tensors.reshape(-1, 2, 2), node_count)
    columns_at_nodes = sum_by_group(column_nodes, columns.plan_tensors(columns.joint_stiffness), node_count)
    torsion = _effective_torsion(spans.torsion[in_stack], across_span(columns_at_nodes), across_span(beams_at_nodes))

    # The beams at a node share its columns in proportion to their stiffness. A wall does not rotate locally.
    restraint = along_span(columns_at_nodes) * ratio(end_stiffness, along_span(beams_at_nodes))
    restraint[np.isin(node_keys, wall_keys)[span_nodes]] = RIGID_SPRING
    pins_at_nodes = sum_by_group(column_nodes, columns.plan_tensors(1 - columns.bottom_fixity), node_count)
    pinned_share = along_span(pins_at_nodes).mean(axis=1)
    flexibility = flexibility * (1 + _EXTRA_FLEXIBILITY_OVER_PINS * pinned_share[:, None])
    hinge_restraint = 1 / (HINGE_FLEXIBILITY_RATIO * flexibility[:, :2])
    flexibility[:, :2] += 1 / np.maximum(restraint, hinge_restraint)

    heights = stack.heights[storeys]
    stiffness = _end_moments(flexibility).sum(axis=1) / heights / lengths**2
    return SmearedBeams(
        links=ShearLinks(storeys, lines, arms, stiffness, axial=np.zeros(len(lines))),
        at_column_tops=beams_at_nodes[column_nodes],
        torsion=torsion * lengths**2 / heights,
    )


def _effective_torsion(span_torsion: Floats, columns: Floats, cross_beams: Floats) -> Floats:
    """Return the part of each span's GJ/L that resists the building's twist.

    As the building twists, a span's two columns lean apart, and twist it as far as the cross beams let them rotate.
    `columns` and `cross_beams` are their (spans, 2) stiffnesses against rotation about the span's axis.
    """
    joints = columns + cross_beams
    in_series = ratio(span_torsion, 1 + ratio(span_torsion[:, None], joints).sum(axis=1))
    return np.asarray(in_series * ratio(columns, joints).prod(axis=1))


def _end_moments(flexibility: Floats) -> Floats:
    """Return the (n, 2) moments for a unit rotation of both ends against the chord, from (n, 3) F11, F22 and F12."""
    f11, f22, f12 = flexibility.T
    determinant = f11 * f22 - f12**2
    return np.asarray(np.column_stack([f22 - f12, f11 - f12]) / determinant[:, None])
