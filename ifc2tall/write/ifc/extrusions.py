"""Write bars, wall panels and slabs as extruded solids, in metres about the building's origin."""

import math
from collections.abc import Iterator

import numpy as np
import shapely
from shapely import Polygon

from ifc2tall.common.geometry import XYZ, Floats
from ifc2tall.model.building import Bar, Role, Section, Slab, WallPanel
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.write.catalogue import catalogue
from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.step import aggregate, real, real_rows
from ifc2tall.write.ifc.texts import to_strings
from ifc2tall.write.members import bar_z_axes, panel_corners

_MIN_DRAWN_SIZE_M = 0.01  # so that what is stated with no size can still be seen
_MAX_DRAWN_SIDE_M = 10  # so that a section with a huge stated inertia does not hide the building
_MIN_UPRIGHT_COSINE = 0.9999  # a bar whose local z is this near to the vertical is a level beam


class ExtrusionWriter:
    """Adds an IfcExtrudedAreaSolid to the records for each part of a building."""

    def __init__(self, geometry: BuildingArrays, records: Records) -> None:
        self._geometry = geometry
        self._building = geometry.building
        self._records = records
        self._along_z = records.add_shared("IFCDIRECTION", "(0.0,0.0,1.0)")

    def axes_at(self, origin: XYZ) -> str:
        """Return the shared IfcAxis2Placement3D at a point, with no rotation."""
        (point,) = self._points(np.array([origin]))
        return self._records.add_shared("IFCAXIS2PLACEMENT3D", f"{point},$,$")

    def write_parts(self) -> Iterator[tuple[Bar | WallPanel | Slab, float, str]]:
        """Write the solids of the panels, slabs and bars, and yield each one's part, lowest level and reference."""
        yield from self._write_panels()
        yield from self._write_slabs()
        yield from self._write_bars()

    def _write_panels(self) -> Iterator[tuple[WallPanel, float, str]]:
        """Write each wall panel as its rectangle in plan, extruded upwards."""
        panels = self._building.panels
        corners = panel_corners(self._geometry)
        bottom = corners[:, 0]
        top = corners[:, 1]
        spans = (bottom[:, 1] - bottom[:, 0]) * (1, 1, 0)
        widths = np.linalg.norm(spans, axis=1)
        heights = top[:, 0, 2] - bottom[:, 0, 2]
        bottom_middles = bottom.mean(axis=1)
        upwards = np.tile([0.0, 0.0, 1.0], (len(panels), 1))
        sides = np.column_stack([widths, [panel.thickness for panel in panels]])
        profiles = to_strings(self._records.add_shared_all("IFCRECTANGLEPROFILEDEF", ".AREA.,$,$", _round(sides)))
        solids = self._extrude(profiles, bottom_middles, upwards, spans / widths[:, None], heights)
        return zip(panels, bottom_middles[:, 2].tolist(), solids, strict=True)

    def _write_slabs(self) -> Iterator[tuple[Slab, float, str]]:
        """Write each polygon of each slab, with its top at the slab's elevation."""
        for slab in self._building.slabs:
            depth = max(slab.thickness, _MIN_DRAWN_SIZE_M)
            position = self.axes_at((0.0, 0.0, slab.elevation - depth))
            for polygon in shapely.get_parts(slab.outline):
                attributes = f"{self._profile(polygon)},{position},{self._along_z},{real(round(depth, 6))}"
                yield slab, slab.elevation, self._records.add("IFCEXTRUDEDAREASOLID", attributes)

    def _write_bars(self) -> Iterator[tuple[Bar, float, str]]:
        """Write each bar but the slab strips as its section, extruded along its axis."""
        drawn = [index for index, bar in enumerate(self._building.bars) if bar.role is not Role.SLAB_STRIP]
        bars = [self._building.bars[index] for index in drawn]
        ends = self._geometry.bar_ends[drawn]
        lengths = self._geometry.bar_lengths[drawn]
        x_axes = self._geometry.bar_axes[drawn, 0]
        z_axes = bar_z_axes(self._geometry)[drawn]
        sections, section_of = catalogue(bar.section for bar in bars)
        outlines = [_drawn_outline(section) for section in sections]
        profiles = [self._profile(outline) for outline in outlines]

        # The model's beams lie at the level of their floor. Real ones hang from it, unless an offset places them.
        has_no_offset = self._geometry.bar_offsets[drawn, 0, 2] == 0
        hangs = has_no_offset & (z_axes[:, 2] > _MIN_UPRIGHT_COSINE)
        top_of_section = np.array([outline.bounds[3] for outline in outlines])
        drops = hangs * top_of_section[section_of]
        starts = ends[:, 0] - drops[:, None] * z_axes

        bar_profiles = [profiles[index] for index in section_of]
        solids = self._extrude(bar_profiles, starts, x_axes, np.cross(z_axes, x_axes), lengths)
        lowest_levels = ends[:, :, 2].min(axis=1)
        return zip(bars, lowest_levels.tolist(), solids, strict=True)

    def _extrude(
        self, profiles: list[str], starts: Floats, along: Floats, across: Floats, lengths: Floats
    ) -> list[str]:
        """Write a solid for each profile: from its start in the direction `along`, with the profile's x `across`."""
        records = self._records
        points = records.add_shared_all("IFCCARTESIANPOINT", (_round(starts),))
        z_axes = records.add_shared_all("IFCDIRECTION", (_round(along),))
        x_axes = records.add_shared_all("IFCDIRECTION", (_round(across),))
        positions = records.add_shared_all("IFCAXIS2PLACEMENT3D", points, z_axes, x_axes)
        return to_strings(records.add_all("IFCEXTRUDEDAREASOLID", profiles, positions, self._along_z, _round(lengths)))

    def _profile(self, outline: Polygon) -> str:
        """Return the shared profile of a polygon, with any holes."""
        outer, *holes = [self._polyline(shapely.get_coordinates(ring)) for ring in shapely.get_rings(outline)]
        if holes:
            return self._records.add_shared("IFCARBITRARYPROFILEDEFWITHVOIDS", f".AREA.,$,{outer},{aggregate(holes)}")
        return self._records.add_shared("IFCARBITRARYCLOSEDPROFILEDEF", f".AREA.,$,{outer}")

    def _polyline(self, corners: Floats) -> str:
        """Return the shared polyline through these corners."""
        return self._records.add_shared("IFCPOLYLINE", aggregate(self._points(corners)))

    def _points(self, coordinates: Floats) -> list[str]:
        """Return a shared IfcCartesianPoint for each row."""
        return [self._records.add_shared("IFCCARTESIANPOINT", f"({row})") for row in real_rows(_round(coordinates))]


def _round(values: Floats) -> Floats:
    """Round to seven decimals, so that equal points and directions are written once."""
    return np.round(values, 7) + 0.0


def _drawn_outline(section: Section) -> Polygon:
    """Return a section's outline, or a rectangle that stands for it."""
    if section.outline is not None:
        return section.outline
    width = _drawn_side(section.width, section.inertia_z, section.area)
    depth = _drawn_side(section.depth, section.inertia_y, section.area)
    return shapely.box(-width / 2, -depth / 2, width / 2, depth / 2)


def _drawn_side(stated: float, inertia: float, area: float) -> float:
    """Return a side of that rectangle: as stated, or else that with the same radius of gyration, or else a square's."""
    side = stated
    if not side and area:
        side = math.sqrt(12 * inertia / area) or math.sqrt(area)
    return min(max(side, _MIN_DRAWN_SIZE_M), _MAX_DRAWN_SIDE_M)
