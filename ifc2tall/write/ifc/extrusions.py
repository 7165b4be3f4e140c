"""Bars, wall panels and slabs as extruded solids, in metres about the building's origin."""

import math
from collections.abc import Iterator

import numpy as np
import shapely
from shapely import Polygon

from ifc2tall.common.geometry import XYZ, Floats
from ifc2tall.model.building import Bar, Building, Role, Section, Slab, WallPanel
from ifc2tall.write.catalogue import catalogue
from ifc2tall.write.ifc.columns import strings
from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.step import listed, real, rows
from ifc2tall.write.placing import bar_ends, bar_z_axes, panel_corners

_THINNEST = 0.01  # m: of what is stated with no size


class Extrusions:
    def __init__(self, building: Building, records: Records) -> None:
        self._building, self._records = building, records
        self._up = records.shared("IFCDIRECTION", "(0.0,0.0,1.0)")

    def axes(self, origin: XYZ) -> str:
        return self._records.shared("IFCAXIS2PLACEMENT3D", f"{self._points(np.array([origin]))[0]},$,$")

    def of_parts(self) -> Iterator[tuple[Bar | WallPanel | Slab, float, str]]:
        """Each solid, with its part and the lowest level of that."""
        yield from self._panels()
        yield from self._slabs()
        yield from self._bars()

    def _panels(self) -> Iterator[tuple[WallPanel, float, str]]:
        corners = panel_corners(self._building)
        spans = (corners[:, 0, 1] - corners[:, 0, 0]) * (1, 1, 0)
        widths, heights = np.linalg.norm(spans, axis=1), corners[:, 1, 0, 2] - corners[:, 0, 0, 2]
        feet, ups = corners[:, 0].mean(axis=1), np.tile([0.0, 0.0, 1.0], (len(corners), 1))
        sides = np.column_stack([widths, [panel.thickness for panel in self._building.panels]])
        profiles = strings(self._records.shared_all("IFCRECTANGLEPROFILEDEF", ".AREA.,$,$", _trimmed(sides)))
        solids = self._swept(profiles, feet, ups, spans / widths[:, None], heights)
        return zip(self._building.panels, feet[:, 2].tolist(), solids, strict=True)

    def _slabs(self) -> Iterator[tuple[Slab, float, str]]:
        for slab in self._building.slabs:
            depth = max(slab.thickness, _THINNEST)
            place = self.axes((0.0, 0.0, slab.elevation - depth))
            for part in shapely.get_parts(slab.outline):
                attributes = f"{self._profile(part)},{place},{self._up},{real(round(depth, 6))}"
                yield slab, slab.elevation, self._records.add("IFCEXTRUDEDAREASOLID", attributes)

    def _bars(self) -> Iterator[tuple[Bar, float, str]]:
        drawn = [number for number, bar in enumerate(self._building.bars) if bar.role is not Role.SLAB_STRIP]
        bars = [self._building.bars[number] for number in drawn]
        ends, z_axes = bar_ends(self._building)[drawn], bar_z_axes(self._building)[drawn]
        lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
        x_axes = (ends[:, 1] - ends[:, 0]) / lengths[:, None]
        sections, numbers = catalogue(bar.section for bar in bars)
        outlines = list(map(_outline, sections))
        profiles = list(map(self._profile, outlines))
        # The model's beams lie at the level of their floor. Real ones hang from it.
        hangs = np.array([bar.offsets[0][2] == 0 for bar in bars], dtype=bool) & (z_axes[:, 2] > 0.9999)
        drops = hangs * np.array([outline.bounds[3] for outline in outlines])[numbers]
        starts = ends[:, 0] - drops[:, None] * z_axes
        solids = self._swept([profiles[n] for n in numbers], starts, x_axes, np.cross(z_axes, x_axes), lengths)
        return zip(bars, ends[:, :, 2].min(axis=1).tolist(), solids, strict=True)

    def _swept(self, profiles: list[str], starts: Floats, along: Floats, across: Floats, lengths: Floats) -> list[str]:
        records = self._records
        points = records.shared_all("IFCCARTESIANPOINT", (_trimmed(starts),))
        axes = [records.shared_all("IFCDIRECTION", (_trimmed(axis),)) for axis in (along, across)]
        places = records.shared_all("IFCAXIS2PLACEMENT3D", points, *axes)
        return strings(records.add_all("IFCEXTRUDEDAREASOLID", profiles, places, self._up, _trimmed(lengths)))

    def _profile(self, outline: Polygon) -> str:
        outer, *holes = (self._polyline(shapely.get_coordinates(ring)) for ring in shapely.get_rings(outline))
        if holes:
            return self._records.shared("IFCARBITRARYPROFILEDEFWITHVOIDS", f".AREA.,$,{outer},{listed(holes)}")
        return self._records.shared("IFCARBITRARYCLOSEDPROFILEDEF", f".AREA.,$,{outer}")

    def _polyline(self, corners: Floats) -> str:
        return self._records.shared("IFCPOLYLINE", listed(self._points(corners)))

    def _points(self, places: Floats) -> list[str]:
        return [self._records.shared("IFCCARTESIANPOINT", f"({row})") for row in rows(_trimmed(places))]


def _trimmed(values: Floats) -> Floats:
    return np.round(values, 7) + 0.0


def _outline(section: Section) -> Polygon:
    """Its own, or else a rectangle of its sizes, or one with its radii of gyration."""
    if section.outline is not None:
        return section.outline
    width, depth = (
        min(max(size or math.sqrt(12 * inertia / (section.area or math.inf)) or math.sqrt(section.area), _THINNEST), 10)
        for size, inertia in ((section.width, section.inertia_z), (section.depth, section.inertia_y))
    )
    return shapely.box(-width / 2, -depth / 2, width / 2, depth / 2)
