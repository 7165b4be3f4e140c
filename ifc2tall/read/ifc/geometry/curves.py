"""Turns the plane curves that bound profiles into polylines: arrays of points, shape (n, 2), in metres."""

import math

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.read.ifc.geometry.placements import PlacementReader, unit_vector
from ifc2tall.read.ifc.parse.entities import Entity, NeedsKernelError, descend, unwrap

CIRCLE_POINTS = 64  # on a full circle; arcs get their share
_MAX_CURVE_POINTS = 1_000_000
_SAME_POINT_M = 1e-6
_CONICS = ("IfcCircle", "IfcEllipse")


class CurveReader:
    """Reads the plane curves of one file."""

    def __init__(self, placements: PlacementReader, radians: float | None) -> None:
        self.placements = placements
        self.metres = placements.metres  # per unit of length of the file
        self.radians = radians  # per unit of angle of the file, or None if it declares none

    def points(self, curve: Entity, trail: tuple[int, ...] = ()) -> Floats:
        """Return a curve as a polyline. `trail` guards the recursion against cycles.

        Raises:
            NeedsKernelError: If the curve is not made of lines, circles and ellipses.
        """
        ifc_class = curve.is_a()
        if ifc_class == "IfcPolyline":
            coordinates = [point.get_argument(0)[:2] for point in curve.get_argument(0)]
            return np.asarray(np.multiply(coordinates, self.metres))
        if ifc_class == "IfcIndexedPolyCurve":
            return self._indexed_curve(curve)
        if ifc_class in ("IfcCompositeCurve", "Ifc2DCompositeCurve"):
            return self._composite_curve(curve, descend(trail, curve, self.placements.name))
        if ifc_class in _CONICS:
            frame = self.placements.frame(curve.Position)
            outline = ellipse(*self._semi_axes(curve))
            return np.asarray(outline @ frame[:2, :2].T + frame[:2, 3])
        if ifc_class == "IfcTrimmedCurve":
            basis_class = curve.BasisCurve.is_a()
            if basis_class in _CONICS:
                return self._trimmed_conic(curve)
            if basis_class == "IfcLine":
                return self._trimmed_line(curve)
        raise NeedsKernelError

    def angle(self, value: float) -> float:
        """Convert an angle of the file to radians.

        Without a declared unit angles are radians, but some programs then write degrees. So a value of more than a
        full turn is taken for degrees.
        """
        if self.radians:
            return value * self.radians
        is_in_degrees = abs(value) > math.tau + 1e-3
        return value * (math.pi / 180 if is_in_degrees else 1.0)

    def _indexed_curve(self, curve: Entity) -> Floats:
        """Read an IfcIndexedPolyCurve, whose segments are polylines and three-point arcs."""
        coordinates = curve.get_argument(0).get_argument(0)  # Points.CoordList
        points = np.array(coordinates, dtype=float)[:, :2] * self.metres
        pieces = []
        for segment in curve.get_argument(1) or ():
            piece = points[np.subtract(segment.get_argument(0), 1)]  # IFC counts from 1
            if segment.is_a() == "IfcArcIndex":
                piece = _arc_through(piece)
            pieces.append(piece)
        return _join_polylines(pieces) if pieces else points

    def _composite_curve(self, curve: Entity, trail: tuple[int, ...]) -> Floats:
        """Read an IfcCompositeCurve."""
        pieces = []
        point_count = 0
        for segment in curve.Segments:
            if not segment.is_a("IfcCompositeCurveSegment"):
                raise NeedsKernelError
            piece = self.points(segment.ParentCurve, trail)
            pieces.append(piece if segment.SameSense else piece[::-1])
            point_count += len(piece)
            if point_count > _MAX_CURVE_POINTS:
                raise ValueError("a curve has too many points")
        return _join_polylines(pieces)

    def _semi_axes(self, conic: Entity) -> tuple[float, float]:
        """Return the two semi-axes of an ellipse, or a circle's radius twice (m)."""
        first = conic[1]
        last = conic[len(conic) - 1]
        return first * self.metres, last * self.metres

    def _trims(self, curve: Entity) -> list[Floats | float]:
        """Return the two ends of a trimmed curve, each as a point (m) or else as a parameter.

        Points are preferred, since parameters suffer from wrong units of angle.
        """
        ends: list[Floats | float] = []
        for trim in (curve.Trim1, curve.Trim2):
            points = [np.multiply(end[0][:2], self.metres) for end in trim if end.is_a("IfcCartesianPoint")]
            ends.append(points[0] if points else float(unwrap(trim[0])))
        return ends

    def _trimmed_conic(self, curve: Entity) -> Floats:
        """Read an arc of a circle or an ellipse. If its ends coincide, it is a full turn."""
        frame = self.placements.frame(curve.BasisCurve.Position)
        axes = frame[:2, :2] * self._semi_axes(curve.BasisCurve)  # maps the unit circle onto the conic
        centre = frame[:2, 3]
        ends = self._trims(curve)
        # Where the unit of angle must be guessed, the larger parameter decides for both.
        parameters = [abs(end) for end in ends if isinstance(end, float)]
        largest = max(parameters, default=0.0) or 1.0
        angles = []
        for end in ends:
            if isinstance(end, float):
                angles.append(end * self.angle(largest) / largest)
            else:
                cosine, sine = np.linalg.solve(axes, end - centre)
                angles.append(math.atan2(sine, cosine))
        start, stop = angles
        sense = 1 if curve.SenseAgreement else -1
        turn = (sense * (stop - start)) % math.tau
        turn = turn if turn > 1e-6 else math.tau
        return np.asarray(_unit_arc(start, sense * turn) @ axes.T + centre)

    def _trimmed_line(self, curve: Entity) -> Floats:
        """Read a segment of an IfcLine."""
        line = curve.BasisCurve
        start = np.multiply(line.Pnt[0][:2], self.metres)
        direction = unit_vector(line.Dir.Orientation[0])[:2]
        step = np.multiply(direction, line.Dir.Magnitude * self.metres)
        return np.array([start + end * step if isinstance(end, float) else end for end in self._trims(curve)])


def ellipse(a: float, b: float) -> Floats:
    """Return a polygon for the ellipse with these semi-axes. Its points lie a little outside, so its area is true."""
    step = math.tau / CIRCLE_POINTS
    angles = np.arange(CIRCLE_POINTS) * step
    enlargement = math.sqrt(step / math.sin(step))
    x = enlargement * a * np.cos(angles)
    y = enlargement * b * np.sin(angles)
    return np.column_stack([x, y])


def _unit_arc(start: float, turn: float) -> Floats:
    """Return points on the unit circle, from the angle `start` through the angle `turn` (rad, anticlockwise)."""
    segment_count = max(2, math.ceil(abs(turn) / math.tau * CIRCLE_POINTS - 1e-6))
    angles = np.linspace(start, start + turn, segment_count + 1)
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _arc_through(points: Floats) -> Floats:
    """Return the circular arc through three points, or the points themselves if they are collinear."""
    first, middle, last = points @ (1, 1j)  # as complex numbers
    b = middle - first
    c = last - first
    doubled_area = (b.conjugate() * c).imag  # positive if the arc runs anticlockwise
    if abs(doubled_area) <= 1e-9 * abs(b) * abs(c):
        return points
    centre = (abs(b) ** 2 * c - abs(c) ** 2 * b) / (2j * doubled_area)  # the circumcentre, from the first point
    start = float(np.angle(-centre))
    turn = float(np.angle((c - centre) / -centre))
    turn = turn % math.tau if doubled_area > 0 else -(-turn % math.tau)
    centre_point = points[0] + (centre.real, centre.imag)
    inner_points = centre_point + abs(centre) * _unit_arc(start, turn)[1:-1]
    return np.vstack([points[0], inner_points, points[2]])


def _join_polylines(pieces: list[Floats]) -> Floats:
    """Join polylines end to end, without repeating shared points. A piece that runs the wrong way is reversed."""
    first = pieces[0]
    if len(pieces) > 2:  # of two pieces that close a loop, both ends meet
        gap_at_start = _distance_to_ends(first[0], pieces[1])
        gap_at_end = _distance_to_ends(first[-1], pieces[1])
        if gap_at_start + _SAME_POINT_M < gap_at_end:
            first = first[::-1]
    chain = [first]
    for piece in pieces[1:]:
        tip = chain[-1][-1]
        gap_forwards = math.dist(tip, piece[0])
        gap_backwards = math.dist(tip, piece[-1])
        if gap_backwards + _SAME_POINT_M < gap_forwards:
            piece = piece[::-1]
        if min(gap_forwards, gap_backwards) < _SAME_POINT_M and len(piece) > 1:
            piece = piece[1:]
        chain.append(piece)
    return np.vstack(chain)


def _distance_to_ends(point: Floats, polyline: Floats) -> float:
    """Return the distance from a point to the nearer end of a polyline."""
    return min(math.dist(point, polyline[0]), math.dist(point, polyline[-1]))
