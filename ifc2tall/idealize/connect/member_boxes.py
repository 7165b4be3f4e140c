"""Measure how frame members lie to each other, each taken as the box round its section along its real axis."""

import math
from dataclasses import dataclass

from ifc2tall.common.geometry import XYZ
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.parts import LinearPart
from ifc2tall.idealize.shapes.blocks import combine, dot, scale

PARALLEL_AXES_COSINE = 0.9835  # axes closer to parallel, about 10°, have no clear point of closest approach


@dataclass(frozen=True, slots=True)
class MemberBox:
    """A member's solid as a box. Its axes are unit vectors, with x along it, and its sizes are in m."""

    start: XYZ
    x_axis: XYZ
    y_axis: XYZ
    z_axis: XYZ
    length: float
    half_width: float
    half_depth: float

    def point(self, distance: float) -> XYZ:
        """Return the point at this distance along the axis."""
        return combine(1.0, self.start, distance, self.x_axis)

    def distance_to(self, point: XYZ) -> float:
        """Return the distance along the axis of a point's projection on it."""
        return dot(combine(1.0, point, -1.0, self.start), self.x_axis)

    def half_size(self, direction: XYZ) -> float:
        """Return how far the cross-section reaches from the axis along a unit direction."""
        return abs(dot(direction, self.y_axis)) * self.half_width + abs(dot(direction, self.z_axis)) * self.half_depth

    def gap_at(self, distance: float, other: "MemberBox") -> float:
        """Return the clear gap between the cross-section at this distance along the axis and another box, or zero."""
        relative = combine(1.0, self.point(distance), -1.0, other.start)
        x, y, z = dot(relative, other.x_axis), dot(relative, other.y_axis), dot(relative, other.z_axis)
        return math.hypot(
            max(abs(x - other.length / 2) - other.length / 2 - self.half_size(other.x_axis), 0.0),
            max(abs(y) - other.half_width - self.half_size(other.y_axis), 0.0),
            max(abs(z) - other.half_depth - self.half_size(other.z_axis), 0.0),
        )

    def closest_approach(self, other: "MemberBox") -> tuple[float, float] | None:
        """Return the distances along this axis and the other at which they pass closest. None if they are parallel."""
        cosine = dot(self.x_axis, other.x_axis)
        if abs(cosine) > PARALLEL_AXES_COSINE:
            return None
        other_start_here = self.distance_to(other.start)
        start_on_other = other.distance_to(self.start)
        sine_squared = 1 - cosine**2
        here = (other_start_here + cosine * start_on_other) / sine_squared
        on_other = (start_on_other + cosine * other_start_here) / sine_squared
        return here, on_other

    def half_overlap(self, other: "MemberBox") -> float:
        """Return half the length of the other box within which this one would lie, if it ran on through it."""
        cosine = dot(self.x_axis, other.x_axis)
        if abs(cosine) > PARALLEL_AXES_COSINE:
            return 0.0
        sine = math.sqrt(1 - cosine**2)
        # The normals to each axis, in the plane of both.
        across_this = combine(1 / sine, other.x_axis, -cosine / sine, self.x_axis)
        across_other = combine(1 / sine, self.x_axis, -cosine / sine, other.x_axis)
        return (self.half_size(across_this) + other.half_size(across_other) * abs(cosine)) / sine

    def nearest_point(self, point: XYZ) -> XYZ:
        """Return the point of the axis, between its ends, that is nearest to a point."""
        return self.point(plan.clamp(self.distance_to(point), 0.0, self.length))


class MemberBoxes(dict[LinearPart, MemberBox]):
    """The boxes of frame members, each measured when it is first asked for."""

    def __missing__(self, member: LinearPart) -> MemberBox:
        shape = member.shape
        length = math.dist(shape.start, shape.end)
        x_axis = scale(combine(1.0, shape.end, -1.0, shape.start), 1 / length)
        (a, b, c), (d, e, f) = shape.z_axis, x_axis
        y_axis = b * f - c * e, c * d - a * f, a * e - b * d
        section = shape.section
        box = MemberBox(shape.start, x_axis, y_axis, shape.z_axis, length, section.width / 2, section.depth / 2)
        self[member] = box
        return box
