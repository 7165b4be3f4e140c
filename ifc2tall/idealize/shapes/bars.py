"""Measure an element as straight bars.

A right prism or a box gives its bar directly. Any other element is tried, in turn, as one straight bar, as a flared
column, and as several bars: one for each of its solids, or the chords of a bent solid.
"""

import math
from dataclasses import replace
from functools import lru_cache

from shapely import affinity

from ifc2tall.common.geometry import XYZ
from ifc2tall.idealize.shapes.axes import (
    VERTICAL_COSINE,
    is_plausible_axis,
    is_right_handed,
    orient_section,
    positive_sense,
)
from ifc2tall.idealize.shapes.blocks import Block, CentredProfile, combine, scale
from ifc2tall.idealize.shapes.compound_bars import bars_of_assembly, bars_of_bent_solid
from ifc2tall.idealize.shapes.kinds import BarShape, Bulk
from ifc2tall.idealize.shapes.matter import ElementSolids, element_solids
from ifc2tall.idealize.shapes.straight_bars import fit_flared_column, fit_straight_bar
from ifc2tall.model.building import Section
from ifc2tall.model.sections import measured_rectangle, section_of
from ifc2tall.model.source.physical import Element, Prism

_FRAME_FAMILIES = ("column", "beam")
_MIN_LENGTH_TO_SIZE = 1.99  # of a bar that is not called a column or a beam: 2, less round-off
_MAX_STUB_COLUMN_SIZE_M = 2.007  # an upright column up to this size is a bar however short it is
_MIN_STEEP_SINE = 0.503  # just over 30°
# A column or beam that exceeds both of these is a floor plate.
_MIN_PLATE_WIDTH_M = 1.993
_MIN_PLATE_WIDTH_TO_HEIGHT = 3.99


def bar_shapes(element: Element) -> list[BarShape]:
    """Return the element's straight bars, whose volumes add up to its own. The list is empty if it is not bar-like."""
    matter = element_solids(element)
    if not matter.bulk.volume:
        return []
    bar = _bar_of_block(matter.block, matter.bulk, element.family) if matter.block else None
    bars = [bar] if bar else _bars_of_solids(matter)
    if len(bars) == 1 and not _has_bar_proportions(bars[0], element.family):
        return []
    return bars


def _has_bar_proportions(bar: BarShape, family: str) -> bool:
    """Return whether the shape is slender enough. In a column or a beam, anything but a floor plate is."""
    length = math.dist(bar.start, bar.end)
    section = bar.section
    if family not in _FRAME_FAMILIES:
        return length >= _MIN_LENGTH_TO_SIZE * max(section.width, section.depth)
    height = bar.top - bar.bottom
    is_steep = abs(bar.end[2] - bar.start[2]) > _MIN_STEEP_SINE * length
    plan_width = min(section.width, section.depth) if is_steep else section.width
    return plan_width < max(_MIN_PLATE_WIDTH_M, _MIN_PLATE_WIDTH_TO_HEIGHT * height)


def _bar_of_block(block: Block, bulk: Bulk, family: str) -> BarShape | None:
    """Return the bar of a box or a right prism, or None if a prism does not run along its extrusion."""
    if not block.profile:
        return _bar_of_box(block, bulk, family)
    first_axis, second_axis, extrusion = block.axes
    profile_length, profile_width, length = block.sizes
    axis = positive_sense(extrusion)
    is_stub_column = family == "column" and axis[2] > VERTICAL_COSINE and profile_length <= _MAX_STUB_COLUMN_SIZE_M
    # Otherwise the profile is the member's side view, extruded through its thickness.
    profile_is_section = is_stub_column or length * profile_width >= block.profile.area * (1 - 1e-6)
    if not profile_is_section or not is_plausible_axis(family, axis[2], length, bulk.size[1]):
        return None
    mirrored = not is_right_handed(axis, first_axis, second_axis)
    if mirrored:
        second_axis = scale(second_axis, -1.0)
    section, principal_angle = _profile_section(block.profile, mirrored)
    cos = math.cos(principal_angle)
    sin = math.sin(principal_angle)
    y_axis = combine(cos, first_axis, sin, second_axis)
    z_axis = combine(-sin, first_axis, cos, second_axis)
    section, z_axis = orient_section(section, y_axis, z_axis)
    return _centred_bar(block, bulk, axis, length, section, z_axis)


def _bar_of_box(box: Block, bulk: Bulk, family: str) -> BarShape:
    """Return the rectangular bar along the longest edge of a box that is a plausible axis."""
    axes, sizes = box.axes, box.sizes
    longest_first = sorted((2, 1, 0), key=lambda edge: round(sizes[edge], 6), reverse=True)
    along = longest_first[0]
    for edge in longest_first:
        if is_plausible_axis(family, axes[edge][2], sizes[edge], bulk.size[1]):
            along = edge
            break
    longest_first.remove(along)
    deep, wide = longest_first
    axis = positive_sense(axes[along])
    wide_is_steeper = abs(axes[wide][2]) > abs(axes[deep][2]) + 1e-3
    if axis[2] < VERTICAL_COSINE and wide_is_steeper:
        deep, wide = wide, deep
    name = box.name if along == 2 else ""  # the profile's name holds only along the extrusion
    section = measured_rectangle(sizes[wide], sizes[deep], name)
    z_axis = axes[deep] if axes[deep][2] >= 0 else scale(axes[deep], -1.0)
    return _centred_bar(box, bulk, axis, sizes[along], section, z_axis)


def _centred_bar(block: Block, bulk: Bulk, axis: XYZ, length: float, section: Section, z_axis: XYZ) -> BarShape:
    """Return the bar whose middle is the block's centre."""
    return BarShape(
        start=combine(1.0, block.centre, -length / 2, axis),
        end=combine(1.0, block.centre, length / 2, axis),
        section=section,
        z_axis=z_axis,
        volume=bulk.volume,
        hull=bulk.hull,
        bottom=bulk.bottom,
        top=bulk.top,
    )


@lru_cache(maxsize=4096)
def _profile_section(profile: CentredProfile, mirrored: bool) -> tuple[Section, float]:
    """Return a profile's section, and the angle (rad) from the profile's axes to the principal axes."""
    outline = profile.outline
    if mirrored:
        outline = affinity.scale(outline, 1, -1, origin=(0, 0))
    section, _, principal_angle = section_of(outline, profile.name)
    return section, principal_angle


def _bars_of_solids(matter: ElementSolids) -> list[BarShape]:
    """Return the bars of an element that is no simple block, from its triangulated solids."""
    element, bulk = matter.element, matter.bulk
    body = element.bodies[0]
    name = body.profile_name if isinstance(body, Prism) and len(element.bodies) == 1 else ""
    straight, fits = fit_straight_bar(matter.solids, element.family, name)
    if straight and fits:
        return [_with_bulk(straight, bulk)]
    if flared := fit_flared_column(matter):
        return [_with_bulk(flared, bulk)]

    bars = bars_of_assembly(matter.solids) if len(matter.solids) > 1 else bars_of_bent_solid(matter.whole)
    if len(bars) > 1:
        nominal_volume = sum(bar.volume for bar in bars)
        return [replace(bar, volume=bar.volume * bulk.volume / nominal_volume) for bar in bars]
    if bars:
        if straight and bars[0].section is straight.section:  # the same bar, but it reaches over its end plates
            return [_with_bulk(straight, bulk)]
        return [_with_bulk(bars[0], bulk)]
    if straight and element.family in _FRAME_FAMILIES:  # a poor fit is better than losing a column or a beam
        return [_with_bulk(straight, bulk)]
    return []


def _with_bulk(bar: BarShape, bulk: Bulk) -> BarShape:
    """Return the bar with the volume and extent of the whole element."""
    return replace(bar, volume=bulk.volume, hull=bulk.hull, bottom=bulk.bottom, top=bulk.top)
