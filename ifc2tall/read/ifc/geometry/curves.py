"""The plane curves that bound profiles, as points in metres."""

import math

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.read.ifc.geometry.placements import Placements, unit_vector
from ifc2tall.read.ifc.parse.entities import Entity, NeedsKernelError, descend, unwrapped

CIRCLE_POINTS = 64
_MOST_POINTS = 1_000_000


def ellipse(a: float, b: float) -> Floats:
    """Its points lie a little outside, so that the polygon has the true area."""
    step = math.tau / CIRCLE_POINTS
    angles = np.arange(CIRCLE_POINTS) * step
    swell = math.sqrt(step / math.sin(step))
    return np.column_stack([swell * a * np.cos(angles), swell * b * np.sin(angles)])


def _arc(start: float, turn: float) -> Floats:
    """On the unit circle."""
    angles = np.linspace(start, start + turn, max(2, math.ceil(abs(turn) / math.tau * CIRCLE_POINTS - 1e-6)) + 1)
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _arc_through(points: Floats) -> Floats:
    first, middle, last = points @ (1, 1j)
    b, c = middle - first, last - first
    doubled_area = (b.conjugate() * c).imag
    if abs(doubled_area) <= 1e-9 * abs(b) * abs(c):
        return points
    centre = (abs(b) ** 2 * c - abs(c) ** 2 * b) / (2j * doubled_area)
    turn = float(np.angle((c - centre) / -centre))
    turn = turn % math.tau if doubled_area > 0 else -(-turn % math.tau)
    inner = points[0] + (centre.real, centre.imag) + abs(centre) * _arc(float(np.angle(-centre)), turn)[1:-1]
    return np.vstack([points[0], inner, points[2]])


class Curves:
    def __init__(self, placements: Placements, radians: float | None) -> None:
        self.placements = placements
        self.metres = placements.metres
        self.radians = radians  # in the file's unit of angle, if it declares one

    def points(self, curve: Entity, trail: tuple[int, ...] = ()) -> Floats:
        kind = curve.is_a()
        if kind == "IfcPolyline":
            return np.asarray(np.multiply([point.get_argument(0)[:2] for point in curve.get_argument(0)], self.metres))
        if kind == "IfcIndexedPolyCurve":
            return self._indexed(curve)
        if kind in ("IfcCompositeCurve", "Ifc2DCompositeCurve"):
            return self._composite(curve, descend(trail, curve, self.placements.name))
        if kind in ("IfcCircle", "IfcEllipse"):
            frame = self.placements.frame(curve.Position)
            return np.asarray(ellipse(*self._radii(curve)) @ frame[:2, :2].T + frame[:2, 3])
        if kind == "IfcTrimmedCurve" and curve.BasisCurve.is_a() in ("IfcCircle", "IfcEllipse"):
            return self._trimmed_conic(curve)
        if kind == "IfcTrimmedCurve" and curve.BasisCurve.is_a() == "IfcLine":
            return self._trimmed_line(curve)
        raise NeedsKernelError

    def angle(self, value: float) -> float:
        # Without a declared unit angles are radians, but some programs then write degrees.
        return value * (self.radians or (math.pi / 180 if abs(value) > math.tau + 1e-3 else 1.0))

    def _indexed(self, curve: Entity) -> Floats:
        points = np.array(curve.get_argument(0).get_argument(0), dtype=float)[:, :2] * self.metres
        pieces = []
        for segment in curve.get_argument(1) or ():
            own = points[np.subtract(segment.get_argument(0), 1)]
            pieces.append(_arc_through(own) if segment.is_a() == "IfcArcIndex" else own)
        return _joined(pieces) if pieces else points

    def _composite(self, curve: Entity, trail: tuple[int, ...]) -> Floats:
        pieces, count = [], 0
        for segment in curve.Segments:
            if not segment.is_a("IfcCompositeCurveSegment"):
                raise NeedsKernelError
            pieces.append(self.points(segment.ParentCurve, trail)[:: 1 if segment.SameSense else -1])
            if (count := count + len(pieces[-1])) > _MOST_POINTS:
                raise ValueError("a curve has too many points")
        return _joined(pieces)

    def _radii(self, conic: Entity) -> tuple[float, float]:
        return conic[1] * self.metres, conic[len(conic) - 1] * self.metres

    def _trims(self, curve: Entity) -> list[Floats | float]:
        """Each end as a point where one is given, since parameters suffer from wrong units of angle."""
        ends: list[Floats | float] = []
        for trim in (curve.Trim1, curve.Trim2):
            points = [np.multiply(end[0][:2], self.metres) for end in trim if end.is_a("IfcCartesianPoint")]
            ends.append(points[0] if points else float(unwrapped(trim[0])))
        return ends

    def _trimmed_conic(self, curve: Entity) -> Floats:
        frame = self.placements.frame(curve.BasisCurve.Position)
        axes, centre = frame[:2, :2] * self._radii(curve.BasisCurve), frame[:2, 3]
        ends = self._trims(curve)
        largest = max((abs(end) for end in ends if isinstance(end, float)), default=0.0) or 1.0
        start, stop = (
            end * self.angle(largest) / largest
            if isinstance(end, float)
            else math.atan2(*np.linalg.solve(axes, end - centre)[::-1])
            for end in ends
        )
        sense = 1 if curve.SenseAgreement else -1
        turn = (sense * (stop - start)) % math.tau
        return np.asarray(_arc(start, sense * (turn if turn > 1e-6 else math.tau)) @ axes.T + centre)

    def _trimmed_line(self, curve: Entity) -> Floats:
        line = curve.BasisCurve
        start = np.multiply(line.Pnt[0][:2], self.metres)
        step = np.multiply(unit_vector(line.Dir.Orientation[0])[:2], line.Dir.Magnitude * self.metres)
        return np.array([start + end * step if isinstance(end, float) else end for end in self._trims(curve)])


def _joined(pieces: list[Floats]) -> Floats:
    """End to end. A piece whose sense is given wrongly is turned round."""
    if len(pieces) > 2:
        gaps = [min(math.dist(pieces[0][end], pieces[1][other]) for other in (0, -1)) for end in (0, -1)]
        pieces[0] = pieces[0][:: -1 if gaps[0] + 1e-6 < gaps[1] else 1]
    chain = [pieces[0]]
    for piece in pieces[1:]:
        ahead, behind = math.dist(chain[-1][-1], piece[0]), math.dist(chain[-1][-1], piece[-1])
        forwards = piece[::-1] if behind + 1e-6 < ahead else piece
        chain.append(forwards[1:] if min(ahead, behind) < 1e-6 and len(piece) > 1 else forwards)
    return np.vstack(chain)
