"""The spans that brace a building: beams, slab strips and lintels that frame into a column or a wall.

A span may consist of several bars. One with both ends on columns or walls is a girder. One with a single such end is
propped by the first girder that it crosses. Cantilevers and joists brace nothing, and are left out.
"""

from dataclasses import dataclass

import numpy as np

from ifc2tall.analysis.continuum.storeys import SAME_POINT_M, ContinuumStoreys
from ifc2tall.analysis.continuum.sums import ratio, sum_by_group
from ifc2tall.common.components import component_labels
from ifc2tall.common.geometry import Floats, Ints

HINGE_FLEXIBILITY_RATIO = 1e6  # a hinge's flexibility, over that of its span
_COLLINEAR_COSINE = 0.95  # between two bars of one beam
_MAX_STUB_LENGTH_M = 1.5  # along a girder, within which a beam that rests on it still rotates the girder's column
_CONTINUITY_FACTOR = 0.5  # a girder's deflection, over that of a simple span
_MAX_ENDS_AT_JOINT = 5  # more beam ends than this are not all paired with one another
_SIMPSON_WEIGHTS = (1 / 6, 1 / 6, 4 / 6)  # at the two ends and the middle


@dataclass(frozen=True, slots=True, eq=False)
class BracingSpans:
    """Spans, each with its flexibility under moments at its ends."""

    joints: Ints  # (n, 2) at its ends
    seats: Ints  # (n, 2) the joints of the columns or walls that it loads; the first twice, if it is propped
    flexibility: Floats  # (n, 3) F11, F22 and F12 in rad/(N·m), for end moments that turn the same way
    torsion: Floats  # (n,) GJ/L in N·m/rad; zero if it is propped


@dataclass(frozen=True, slots=True, eq=False)
class _BeamBars:
    """The horizontal bars, joined into chains. Bar i has the ends 2i and 2i + 1."""

    joints: Ints  # (ends,)
    seats: Ints  # (ends,) the joint of the column or wall that restrains the end, or −1
    seat_flexibility: Floats  # (ends,) of what lies between the end and that joint, in rad/(N·m)
    chains: Ints  # (bars,) bars that continue in one line between seats share a number

    def seated_ends(self, count: int) -> Ints:
        """Return the (n, count) seated ends of the chains that have exactly so many."""
        ends = np.flatnonzero(self.seats >= 0)
        ends = ends[np.argsort(self.chains[ends // 2], kind="stable")]
        chains = self.chains[ends // 2]
        has_count = np.bincount(chains)[chains] == count
        return np.asarray(ends[has_count]).reshape(-1, count)

    def span_of_bar(self, ends: Ints) -> Ints:
        """Return for each bar the index of that one of `ends` which is in its chain, or −1."""
        span_of_chain = np.full(len(self.chains), -1)
        span_of_chain[self.chains[ends // 2]] = np.arange(len(ends))
        return span_of_chain[self.chains]


def find_spans(stack: ContinuumStoreys) -> BracingSpans:
    """Return the girders and then the propped spans, without those that cannot resist end moments."""
    beams = _beam_bars(stack)
    ends = beams.seated_ends(2)
    girder_of_bar = beams.span_of_bar(ends[:, 0])
    girders = BracingSpans(
        joints=beams.seats[ends],
        seats=beams.seats[ends],
        flexibility=_bending_flexibility(stack, beams.seats[ends], girder_of_bar),
        torsion=_torsional_stiffness(stack, girder_of_bar, len(ends)),
    )
    deflections = _girder_deflections(stack, girders, beams.joints, girder_of_bar.repeat(2))
    propped = _propped_spans(stack, beams, deflections)
    girders.flexibility[:, :2] += beams.seat_flexibility[ends]

    flexibility = np.concatenate([girders.flexibility, propped.flexibility])
    f11, f22, f12 = flexibility.T
    is_invertible = (f11 * f22 > f12**2 * (1 + 1e-12)) & (f12 != 0)
    return BracingSpans(
        joints=np.concatenate([girders.joints, propped.joints])[is_invertible],
        seats=np.concatenate([girders.seats, propped.seats])[is_invertible],
        flexibility=flexibility[is_invertible],
        torsion=np.concatenate([girders.torsion, propped.torsion])[is_invertible],
    )


def _beam_bars(stack: ContinuumStoreys) -> _BeamBars:
    """Find the seats of the horizontal bars, and chain the bars between them."""
    joints = stack.bars.joints[stack.beams].ravel()
    far_joints = joints.reshape(-1, 2)[:, ::-1].ravel()
    to_far_end = stack.plan[far_joints] - stack.plan[joints]
    directions = ratio(to_far_end, np.linalg.norm(to_far_end, axis=1, keepdims=True))
    seats, seat_flexibility = _find_seats(stack, joints, directions)
    pairs = _collinear_pairs(joints, directions, np.flatnonzero(seats < 0))
    return _BeamBars(joints, seats, seat_flexibility, component_labels(len(stack.beams), pairs))


def _find_seats(stack: ContinuumStoreys, joints: Ints, directions: Floats) -> tuple[Ints, Floats]:
    """Return for each bar end the column's or wall's joint that restrains it, or −1, and the flexibility between."""
    is_seat = np.zeros(len(stack.plan), dtype=bool)
    is_seat[np.append(stack.verticals.joints[:, 1], stack.joints_on_wall_tops)] = True
    seats = np.where(is_seat[joints], joints, -1)

    # A stub is a short bar from a seat. `end ^ 1` is the other end of the same bar.
    free_ends = np.flatnonzero(seats < 0)
    is_short = stack.arrays.bar_lengths[stack.beams[free_ends // 2]] < _MAX_STUB_LENGTH_M
    stub_tips = free_ends[is_seat[joints[free_ends ^ 1]] & is_short]
    tip_at_joint = np.full(len(is_seat), -1)
    tip_at_joint[joints[stub_tips]] = stub_tips

    # A bar that meets a stub's tip at an angle is seated through the stub's torsion.
    ends = np.flatnonzero(tip_at_joint[joints] >= 0)
    cosines = (directions[ends] * directions[tip_at_joint[joints[ends]]]).sum(axis=1)
    ends = ends[np.abs(cosines) < _COLLINEAR_COSINE]
    tips = tip_at_joint[joints[ends]]
    seats[ends] = joints[tips ^ 1]

    bars = stack.bars
    stubs = stack.beams[tips // 2]
    twisting_lengths = stack.arrays.bar_lengths[stubs] - bars.rigid_ends[stubs].sum(axis=1)
    torsional_rigidity = bars.shear_modulus[stubs] * bars.torsion_constant[stubs]
    flexibility = np.zeros(len(joints))
    flexibility[ends] = twisting_lengths / np.maximum(torsional_rigidity, 1.0)
    return seats, flexibility


def _collinear_pairs(joints: Ints, directions: Floats, free_ends: Ints) -> Ints:
    """Return the (n, 2) pairs of bars that continue one another in a line through their unseated ends."""
    by_joint = free_ends[np.argsort(joints[free_ends], kind="stable")]
    neighbours = [np.column_stack([by_joint[gap:], by_joint[:-gap]]) for gap in range(1, _MAX_ENDS_AT_JOINT)]
    pairs = np.concatenate(neighbours)
    first, second = pairs.T
    at_same_joint = joints[first] == joints[second]
    cosines = (directions[first] * directions[second]).sum(axis=1)
    return np.asarray(pairs[at_same_joint & (cosines < -_COLLINEAR_COSINE)] // 2)


def _girder_deflections(stack: ContinuumStoreys, girders: BracingSpans, joints: Ints, girder_of_end: Ints) -> Floats:
    """Return each joint's deflection under a unit load, from a²b²/(3·EI·L) on a simple span; infinite off girders."""
    on_girder = girder_of_end >= 0
    joints = joints[on_girder]
    rows = girder_of_end[on_girder]
    to_girder_ends = stack.plan[girders.joints[rows]] - stack.plan[joints, None]
    a, b = np.linalg.norm(to_girder_ends, axis=2).T
    f12 = np.abs(girders.flexibility[rows, 2])  # L/(6·EI)
    deflections = np.full(len(stack.plan), np.inf)
    deflections[joints] = _CONTINUITY_FACTOR * ratio(a * b, a + b) ** 2 * 2 * f12
    return deflections


def _propped_spans(stack: ContinuumStoreys, beams: _BeamBars, girder_deflections: Floats) -> BracingSpans:
    """Return the spans from a beam's only seat to the first girder on which it rests, where it is hinged."""
    seated = beams.seated_ends(1)[:, 0]
    span_of_end = beams.span_of_bar(seated).repeat(2)
    is_prop = (span_of_end >= 0) & (beams.seats < 0) & np.isfinite(girder_deflections[beams.joints])
    span_of_prop = span_of_end[is_prop]
    ends = np.column_stack([beams.seats[seated[span_of_prop]], beams.joints[is_prop]])
    squared_lengths = (np.diff(stack.plan[ends], axis=1) ** 2).sum(axis=(1, 2))

    by_length = np.argsort(squared_lengths, kind="stable")
    propped, first_occurrences = np.unique(span_of_prop[by_length], return_index=True)
    nearest = by_length[first_occurrences]
    seated = seated[propped]
    ends = ends[nearest]

    from_prop = ratio(girder_deflections[ends[:, 1]], squared_lengths[nearest])
    flexibility = _bending_flexibility(stack, ends, beams.span_of_bar(seated)) + from_prop[:, None]
    hinge = HINGE_FLEXIBILITY_RATIO * flexibility[:, 0]
    flexibility[:, :2] += np.column_stack([beams.seat_flexibility[seated], hinge])
    return BracingSpans(joints=ends, seats=ends[:, [0, 0]], flexibility=flexibility, torsion=np.zeros(len(ends)))


def _torsional_stiffness(stack: ContinuumStoreys, span_of_bar: Ints, span_count: int) -> Floats:
    """Return each span's GJ/L, from its bars and springs in series. The beam of a plane frame has none."""
    bars = stack.bars
    in_span = span_of_bar >= 0
    numbers = stack.beams[in_span]
    in_space_frame = np.isinf(bars.planes).all(axis=1)
    rigidity = (bars.shear_modulus * bars.torsion_constant * in_space_frame)[numbers]
    of_springs = (1 / np.maximum(bars.springs[numbers, :, 3], 1e-9)).sum(axis=1)
    flexibility = stack.arrays.bar_lengths[numbers] / np.maximum(rigidity, 1e-9) + of_springs
    return ratio(np.ones(span_count), sum_by_group(span_of_bar[in_span], flexibility, span_count))


def _bending_flexibility(stack: ContinuumStoreys, ends: Ints, span_of_bar: Ints) -> Floats:
    """Return the (spans, 3) F11, F22 and F12 by virtual work. A span without length gets zeros.

    Args:
        stack: The storeys and their members.
        ends: (spans, 2) The joints at the ends of each span.
        span_of_bar: (beam bars,) The span that each is part of, or −1.
    """
    bars = stack.bars
    starts = stack.plan[ends[:, 0]]
    chords = stack.plan[ends[:, 1]] - starts
    span_lengths = np.linalg.norm(chords, axis=1)
    is_used = np.append(span_lengths, 0.0)[span_of_bar] > SAME_POINT_M  # −1 picks the appended zero
    numbers = stack.beams[is_used]
    spans = span_of_bar[is_used]
    lengths = span_lengths[spans]

    # The ends of each bar's flexible length, as fractions of its span.
    span_starts = stack.origin + starts[spans]
    from_start = stack.arrays.bar_ends[numbers, :, :2] - span_starts[:, None]
    fractions = np.einsum("nea,na->ne", from_start, chords[spans]) / lengths[:, None] ** 2
    rigid_fractions = bars.rigid_ends[numbers] * np.diff(fractions) / stack.arrays.bar_lengths[numbers, None]
    fractions += rigid_fractions * (1, -1)
    fractions = np.clip(fractions, 0.0, 1.0)
    covered = np.abs(fractions[:, 1] - fractions[:, 0])

    # The section's properties for bending in the vertical plane.
    z_verticality = bars.z_axis[numbers, 2] ** 2 / (bars.z_axis[numbers] ** 2).sum(axis=1)
    inertia = z_verticality * bars.inertia_y[numbers] + (1 - z_verticality) * bars.inertia_z[numbers]
    vertical_axis = (z_verticality > 0.5).astype(int)  # 0 for local y, 1 for local z
    bending = lengths / np.maximum(bars.modulus[numbers] * inertia, 1e-3)
    shear = ratio(covered / lengths, bars.shear_modulus[numbers] * bars.shear_areas[numbers, vertical_axis])

    # Simpson's rule is exact here. The end springs act at its outer points.
    points = np.column_stack([fractions, fractions.mean(axis=1)])
    weights = (bending * covered)[:, None] * _SIMPSON_WEIGHTS
    hinge_spring = 1 / (HINGE_FLEXIBILITY_RATIO * bending[:, None])
    end_springs = bars.springs[numbers, :, 5 - vertical_axis]
    weights[:, :2] += 1 / np.maximum(end_springs, hinge_spring)
    moment_products = ((1 - points) ** 2, points**2, points * (points - 1))
    by_bar = [np.einsum("np,np->n", weights, product) + shear for product in moment_products]
    return sum_by_group(spans, np.column_stack(by_bar), len(ends))
