"""The shapes that are measured from an element's solids.

The rules of idealization see only these, never prisms or triangles. No shape is changed once it is made. Those that
are made for every element are not frozen only because frozen dataclasses are slow to construct.
"""

from dataclasses import dataclass

from shapely import Polygon

from ifc2tall.common.geometry import XY, XYZ, Region
from ifc2tall.model.building import Section


@dataclass(slots=True)
class Bulk:
    """The volume and extent of an element, whatever its shape."""

    volume: float  # less its openings, m³
    centre: XYZ  # the centroid, m
    hull: Polygon  # the convex hull in plan
    bottom: float  # the elevation of the lowest point, m
    top: float  # the elevation of the highest point, m
    size: XYZ  # of its tightest box in any orientation, largest first, m


@dataclass(slots=True)
class BarShape:
    """A straight bar of constant section, whose axis passes through the centroids from end face to end face."""

    start: XYZ  # m
    end: XYZ  # m
    section: Section
    z_axis: XYZ  # the section's principal z axis; in a bar that is not upright, the one that points more upwards
    volume: float  # its share of the element's volume, m³
    hull: Polygon  # the convex hull in plan
    bottom: float  # the elevation of the lowest point, m
    top: float  # the elevation of the highest point, m


@dataclass(frozen=True, slots=True)
class WallShape:
    """A straight, upright length of wall with one thickness."""

    start: XY  # of the centre line in plan, m
    end: XY  # m
    thickness: float  # m
    face: Region  # the elevation, less its openings, in (distance from the start, z), m
    volume: float  # its share of the element's volume, m³


@dataclass(frozen=True, slots=True)
class SlabShape:
    """A flat or pitched plate."""

    outline: Region  # in plan, less its openings
    bottom: float  # the elevation of the lowest point, m
    top: float  # the elevation of the highest point, m
    thickness: float  # normal to the plate, m
    slope: float  # from the horizontal, rad
    volume: float  # its share of the element's volume, m³
