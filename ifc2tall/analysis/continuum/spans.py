"""The spans that brace a building: beams, strips and lintels, in pieces or whole, that end on a column or a wall."""

from dataclasses import dataclass

import numpy as np

from ifc2tall.analysis.continuum.stack import NEAR, ContinuumStoreys
from ifc2tall.analysis.continuum.sums import share, totals
from ifc2tall.common.components import component_labels
from ifc2tall.common.geometry import Floats, Ints

PIN = 1e6  # a hinge's flexibility, over its span's
_IN_LINE = 0.95  # the cosine between two pieces of one beam
_BESIDE = 1.5  # m along a girder, within which a beam that rests on it still turns the girder's column
_CONTINUITY = 0.5  # a girder's deflection, over that of a simple span


@dataclass(frozen=True, slots=True, eq=False)
class Spans:
    joints: Ints  # (n, 2)
    seats: Ints  # (n, 2): the joints of columns or walls; the first twice, if the second end rests on a girder
    flexibility: Floats  # (n, 3): F11, F22 and F12, for end moments that turn the same way
    torsion: Floats  # (n,): GJ/L; zero unless both ends are seated


@dataclass(frozen=True, slots=True, eq=False)
class _Pieces:
    """The level bars. Their ends are numbered 2·piece + end."""

    joints: Ints  # (ends,)
    seats: Ints  # (ends,): the joint of the column or wall that holds it, or −1
    give: Floats  # (ends,): the flexibility of what lies between
    chains: Ints  # (pieces,): those that run on in one line, between seats, share a number

    def seated(self, count: int) -> Ints:
        """(n, count): the seated ends of the chains that have just that many."""
        ends = np.flatnonzero(self.seats >= 0)
        ends = ends[np.argsort(self.chains[ends // 2], kind="stable")]
        owners = self.chains[ends // 2]
        return np.asarray(ends[np.bincount(owners)[owners] == count]).reshape(-1, count)

    def rows(self, ends: Ints) -> Ints:
        """(pieces,): which of the given ends is in each piece's chain, or −1."""
        rows = np.full(len(self.chains), -1)
        rows[self.chains[ends // 2]] = np.arange(len(ends))
        return rows[self.chains]


def spans_of(stack: ContinuumStoreys) -> Spans:
    """Cantilevers and joists brace nothing, and are left out."""
    joints = stack.bars.joints[stack.beams].ravel()
    away = stack.plan[joints.reshape(-1, 2)[:, ::-1].ravel()] - stack.plan[joints]
    away = share(away, np.linalg.norm(away, axis=1, keepdims=True))
    seats, give = _seats(stack, joints, away)
    chains = component_labels(len(stack.beams), _continuations(joints, away, np.flatnonzero(seats < 0)))
    pieces = _Pieces(joints, seats, give, chains)

    ends = pieces.seated(2)
    rows = pieces.rows(ends[:, 0])
    whole = Spans(seats[ends], seats[ends], _flexibility(stack, seats[ends], rows), _torsion(stack, rows, len(ends)))
    propped = _propped(stack, pieces, _sags(stack, whole, joints, rows.repeat(2)))
    whole.flexibility[:, :2] += give[ends]
    flexibility = np.concatenate([whole.flexibility, propped.flexibility])
    first, second, both = flexibility.T
    bends = (first * second > both**2 * (1 + 1e-12)) & (both != 0)
    joints, seats = np.concatenate([whole.joints, propped.joints]), np.concatenate([whole.seats, propped.seats])
    torsion = np.concatenate([whole.torsion, propped.torsion])
    return Spans(joints[bends], seats[bends], flexibility[bends], torsion[bends])


def _seats(stack: ContinuumStoreys, joints: Ints, away: Floats) -> tuple[Ints, Floats]:
    """For each end, the joint of the column or wall that holds it, or −1, and the flexibility of what lies between."""
    edges = stack.walls.on_edges
    bearing = np.zeros(len(stack.plan), dtype=bool)
    bearing[np.append(stack.uprights.joints[:, 1], edges[edges[:, 1] == 1, 2])] = True
    seats, give = np.where(bearing[joints], joints, -1), np.zeros(len(joints))
    tips = np.flatnonzero(seats < 0)
    tips = tips[bearing[joints[tips ^ 1]] & (stack.layout.bar_lengths[stack.beams[tips // 2]] < _BESIDE)]
    stubs = np.full(len(bearing), -1)
    stubs[joints[tips]] = tips
    ends = np.flatnonzero(stubs[joints] >= 0)
    ends = ends[np.abs((away[ends] * away[stubs[joints[ends]]]).sum(axis=1)) < _IN_LINE]
    tips = stubs[joints[ends]]
    bars, numbers = stack.bars, stack.beams[tips // 2]
    twisting = stack.layout.bar_lengths[numbers] - bars.rigid_ends[numbers].sum(axis=1)
    seats[ends] = joints[tips ^ 1]
    give[ends] = twisting / np.maximum(bars.shear_modulus[numbers] * bars.torsion_constant[numbers], 1.0)
    return seats, give


def _continuations(joints: Ints, away: Floats, free: Ints) -> Ints:
    """The pairs of pieces that run on in one line through the `free` ones of their ends."""
    free = free[np.argsort(joints[free], kind="stable")]
    pairs = np.concatenate([np.column_stack([free[gap:], free[:-gap]]) for gap in range(1, 5)])
    first, second = pairs.T
    return np.asarray(
        pairs[(joints[first] == joints[second]) & ((away[first] * away[second]).sum(axis=1) < -_IN_LINE)] // 2
    )


def _sags(stack: ContinuumStoreys, girders: Spans, joints: Ints, rows: Ints) -> Floats:
    """(joints,): how far each yields to a unit load, a²b²/(3·EI·L) on a simple span; infinite off the girders."""
    joints, rows = joints[rows >= 0], rows[rows >= 0]
    a, b = np.linalg.norm(stack.plan[girders.joints[rows]] - stack.plan[joints, None], axis=2).T
    sags = np.full(len(stack.plan), np.inf)
    sags[joints] = _CONTINUITY * share(a * b, a + b) ** 2 * 2 * np.abs(girders.flexibility[rows, 2])
    return sags


def _propped(stack: ContinuumStoreys, pieces: _Pieces, sags: Floats) -> Spans:
    """Beams with one seat, as far as the first girder on which they rest."""
    seated = pieces.seated(1)[:, 0]
    rows = pieces.rows(seated).repeat(2)
    rests = (rows >= 0) & (pieces.seats < 0) & np.isfinite(sags[pieces.joints])
    ends = np.column_stack([pieces.seats[seated[rows[rests]]], pieces.joints[rests]])
    squares = (np.diff(stack.plan[ends], axis=1) ** 2).sum(axis=(1, 2))
    order = np.argsort(squares, kind="stable")
    found, nearest = np.unique(rows[rests][order], return_index=True)
    seated, ends, squares = seated[found], ends[order[nearest]], squares[order[nearest]]
    flexibility = _flexibility(stack, ends, pieces.rows(seated)) + share(sags[ends[:, 1]], squares)[:, None]
    flexibility[:, :2] += np.column_stack([pieces.give[seated], PIN * flexibility[:, 0]])
    return Spans(ends, ends[:, [0, 0]], flexibility, np.zeros(len(ends)))


def _torsion(stack: ContinuumStoreys, rows: Ints, count: int) -> Floats:
    """`rows` gives each piece's span, or −1. The beam of a plane frame does not twist."""
    bars, numbers = stack.bars, stack.beams[rows >= 0]
    rigidity = (bars.shear_modulus * bars.torsion_constant * np.isinf(bars.planes).all(axis=1))[numbers]
    springs = (1 / np.maximum(bars.springs[numbers, :, 3], 1e-9)).sum(axis=1)
    give = stack.layout.bar_lengths[numbers] / np.maximum(rigidity, 1e-9) + springs
    return share(np.ones(count), totals(rows[rows >= 0], give, count))


def _flexibility(stack: ContinuumStoreys, ends: Ints, rows: Ints) -> Floats:
    """(spans, 3), by virtual work. `rows` gives each piece's span, or −1. A span without length gets zeros."""
    starts, runs = stack.plan[ends[:, 0]], stack.plan[ends[:, 1]] - stack.plan[ends[:, 0]]
    lengths = np.linalg.norm(runs, axis=1)
    used = np.append(lengths, 0.0)[rows] > NEAR
    numbers, spans = stack.beams[used], rows[used]
    bars, lengths = stack.bars, lengths[spans]
    axis = stack.layout.bar_ends[numbers, :, :2] - (stack.origin + starts[spans])[:, None]
    places = np.einsum("nea,na->ne", axis, runs[spans]) / lengths[:, None] ** 2
    places += bars.rigid_ends[numbers] * np.diff(places) / stack.layout.bar_lengths[numbers, None] * (1, -1)
    places = np.clip(places, 0.0, 1.0)
    upright = bars.z_axis[numbers, 2] ** 2 / (bars.z_axis[numbers] ** 2).sum(axis=1)
    inertia = upright * bars.inertia_y[numbers] + (1 - upright) * bars.inertia_z[numbers]
    side = (upright > 0.5).astype(int)
    bending = lengths / np.maximum(bars.modulus[numbers] * inertia, 1e-3)
    reach = np.abs(places[:, 1] - places[:, 0])
    shear = share(reach / lengths, bars.shear_modulus[numbers] * bars.shear_areas[numbers, side])
    # Simpson's rule, which is exact here, with the springs at its outer points
    points = np.column_stack([places, places.mean(axis=1)])
    weights = (bending * reach)[:, None] * (1 / 6, 1 / 6, 4 / 6)
    weights[:, :2] += 1 / np.maximum(bars.springs[numbers, :, 5 - side], 1 / (PIN * bending[:, None]))
    terms = (1 - points) ** 2, points**2, points * (points - 1)
    return totals(spans, np.column_stack([np.einsum("np,np->n", weights, t) + shear for t in terms]), len(ends))
