"""What is measured from an element's solids. Rules of idealization see these, never prisms or triangles.

None is ever changed. Those that are made for each element are not frozen, only because that is slow.
"""

from dataclasses import dataclass

from shapely import Polygon

from ifc2tall.common.geometry import XY, XYZ, Region
from ifc2tall.model.building import Section


@dataclass(slots=True)
class Bulk:
    """What any element has."""

    volume: float  # less its openings
    centre: XYZ
    hull: Polygon  # convex, in plan
    bottom: float
    top: float
    size: XYZ  # of its tightest box, whichever way that is turned, largest first


@dataclass(slots=True)
class BarShape:
    """A straight length of one section. The axis passes through the centroids, from end face to end face."""

    start: XYZ
    end: XYZ
    section: Section
    z_axis: XYZ  # the section's principal z axis; in a bar that is not upright, the one that points more upwards
    volume: float
    hull: Polygon  # convex, in plan
    bottom: float
    top: float


@dataclass(frozen=True, slots=True)
class WallShape:
    """A straight, upright length of wall with one thickness."""

    start: XY  # of the centre line
    end: XY
    thickness: float
    face: Region  # seen from the side, less its openings: (distance from the start, z)
    volume: float


@dataclass(frozen=True, slots=True)
class SlabShape:
    """A plate that is not upright."""

    outline: Region  # in plan, less its openings
    bottom: float  # of its lowest point
    top: float  # of its highest point
    thickness: float  # across the plate
    slope: float  # from the horizontal, in radians
    volume: float
