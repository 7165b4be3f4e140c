"""Beams, slab strips and lintels, smeared over their storeys.

Each span between two columns or walls bends in series with its share of the columns at its ends. Between like joints
that is Laier's s = (12/h)·Σ k_column·Σk_beams/Σk_all, and between walls it is his 12·EI/(h·b³).
"""

import numpy as np

from ifc2tall.analysis.continuum.columns import STIFFEST, Columns
from ifc2tall.analysis.continuum.links import Links
from ifc2tall.analysis.continuum.spans import PIN, spans_of
from ifc2tall.analysis.continuum.stack import ContinuumStoreys
from ifc2tall.analysis.continuum.sums import outer, share, totals
from ifc2tall.common.geometry import Floats

# The floor over a pinned storey resists all of that storey's moment and not half: 1.5², less the half from above.
_OVER_PINS = 0.75


def beam_links(stack: ContinuumStoreys, columns: Columns, walls: Links) -> tuple[Links, Floats, Floats]:
    """The links; for each column the (2, 2) stiffness with which its beams resist the turning of its head; and what
    the torsion of each link adds to its storey's G·It."""
    spans = spans_of(stack)
    storeys = stack.storeys_of(spans.joints[:, 0])
    within = (storeys >= 0) & (storeys < stack.count)
    flexibility, storeys = spans.flexibility[within], storeys[within]
    lines, arms = stack.lines[spans.seats[within]], stack.arms(spans.joints[within])
    keys = [part.lines.T * stack.count + part.storeys for part in (columns, walls)]
    known, nodes = np.unique(np.concatenate([(lines.T * stack.count + storeys).ravel(), keys[0]]), return_inverse=True)
    ends, heads, count = nodes[: lines.size].reshape(2, -1).T, nodes[lines.size :], len(known)

    lengths = np.linalg.norm(arms[:, :2], axis=1)
    headings = outer(arms[:, :2], arms[:, :2]) / lengths[:, None, None] ** 2
    own = np.abs(_end_moments(flexibility))
    of_beams = totals(ends.ravel(), (own[..., None, None] * headings[:, None]).reshape(-1, 2, 2), count)

    def along(tensors: Floats) -> Floats:
        return np.asarray(np.einsum("neab,nab->ne", tensors[ends], headings))

    def across(tensors: Floats) -> Floats:
        return np.asarray(np.trace(tensors, axis1=1, axis2=2)[ends] - along(tensors))

    of_columns = totals(heads, columns.tensors(columns.restraint), count)
    torsion = _torsion(spans.torsion[within], across(of_columns), across(of_beams)) * lengths**2
    restraint = along(of_columns) * share(own, along(of_beams))
    restraint[np.isin(known, keys[1])[ends]] = STIFFEST
    pinned = along(totals(heads, columns.tensors(1 - columns.fixity), count)).mean(axis=1)
    flexibility = flexibility * (1 + _OVER_PINS * pinned[:, None])
    flexibility[:, :2] += 1 / np.maximum(restraint, 1 / (PIN * flexibility[:, :2]))
    stiffness = _end_moments(flexibility).sum(axis=1) / stack.heights[storeys] / lengths**2
    return (
        Links(storeys, lines, arms, stiffness, np.zeros(len(lines))),
        of_beams[heads],
        torsion / stack.heights[storeys],
    )


def _torsion(own: Floats, columns: Floats, cross_beams: Floats) -> Floats:
    """As the building twists, a span's two columns lean apart, and twist it as far as cross beams let them turn."""
    joints = columns + cross_beams
    in_series = share(own, 1 + share(own[:, None], joints).sum(axis=1))
    return np.asarray(in_series * share(columns, joints).prod(axis=1))


def _end_moments(flexibility: Floats) -> Floats:
    """(n, 2), when both ends turn by one against the chord."""
    first, second, both = flexibility.T
    return np.asarray(np.column_stack([second - both, first - both]) / (first * second - both**2)[:, None])
