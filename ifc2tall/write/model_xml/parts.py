"""Write a building's floors, joints, supports, members, slabs, foundations and envelope as lines of an XML model.

A member's weight is written as a factor on that of its size, so that it follows an engineer's edits of the size.
"""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ifc2tall.common.geometry import XYZ, ZERO
from ifc2tall.model.building import RIGID, Bar, DeadWeight, Slab
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.write.catalogue import catalogue
from ifc2tall.write.members import all_members, panel_corners
from ifc2tall.write.model_xml.properties import material_lines, section_lines
from ifc2tall.write.model_xml.syntax import (
    Attributes,
    element,
    element_with_outline,
    factor,
    lengths,
    name_list,
    number,
    points,
    quantity,
    restraints,
    unique_ids,
)

_HINGE = (math.inf, math.inf, math.inf, math.inf, 0.0, 0.0)
_PINNED_ENDS = {(True, True): "both", (True, False): "start", (False, True): "end"}
_DEFAULT_SHEAR_FACTOR = 5 / 6
# A bar's default z axis depends on whether it is upright. Between these sines of its slope it is always written, so
# that round-off cannot make the reader choose the other default.
_MIN_UPRIGHT_SINE = 0.9999
_MAX_SLOPING_SINE = 0.999


def joint_id(index: int) -> str:
    """Return the id of a joint: J1 for the first."""
    return f"J{index + 1}"


def bar_id(index: int) -> str:
    """Return the id of a bar: B1 for the first."""
    return f"B{index + 1}"


def panel_id(index: int) -> str:
    """Return the id of a wall panel: W1 for the first."""
    return f"W{index + 1}"


def slab_id(index: int) -> str:
    """Return the id of a slab: S1 for the first."""
    return f"S{index + 1}"


class PartWriter:
    """Yields the lines of each kind of part, in the order of the results. Floors, materials and sections go by name."""

    def __init__(self, geometry: BuildingArrays, with_frames: bool) -> None:
        building = geometry.building
        self._geometry = geometry
        self._building = building
        self.floor_ids = unique_ids([floor.name for floor in building.floors], "floor")

        used_materials = [member.material for member in all_members(building)]
        used_materials += [slab.material for slab in building.slabs]
        materials, _ = catalogue(used_materials)
        material_ids = unique_ids([material.name for material in materials], "material")
        self._material_ids = dict(zip(materials, material_ids, strict=True))
        self._sections, self._section_of = catalogue(bar.section for bar in building.bars)
        self._section_ids = unique_ids([section.name for section in self._sections], "section")

        self._frames_of_bar: dict[int, list[str]] = defaultdict(list)
        if with_frames:
            frame_ids = unique_ids([frame.name for frame in building.frames], "frame")
            for frame, frame_id in zip(building.frames, frame_ids, strict=True):
                for bar in frame.bars:
                    self._frames_of_bar[bar].append(frame_id)

    def properties(self) -> Iterator[str]:
        """Yield the materials and the sections."""
        for material, material_id in self._material_ids.items():
            yield from material_lines(material_id, material)
        for section, section_id in zip(self._sections, self._section_ids, strict=True):
            yield from section_lines(section_id, section)

    def floors(self) -> Iterator[str]:
        """Yield the rigid floors, with their outlines."""
        for floor_id, floor in zip(self.floor_ids, self._building.floors, strict=True):
            attributes = {
                "id": floor_id,
                "name": floor.name if floor.name != floor_id else None,
                "level": lengths(floor.elevation),
            }
            yield from element_with_outline("floor", attributes, floor.outline)

    def joints(self) -> Iterator[str]:
        """Yield the joints."""
        for index, joint in enumerate(self._building.joints):
            floor = None if joint.floor is None else self.floor_ids[joint.floor]
            yield from element("joint", {"id": joint_id(index), "at": lengths(*joint.at), "floor": floor})

    def supports(self) -> Iterator[str]:
        """Yield the supports."""
        for support in self._building.supports:
            yield from element("support", {"at": joint_id(support.joint), **restraints(support.springs)})

    def bars(self) -> Iterator[str]:
        """Yield the bars. What has its default value is left out."""
        bar_lengths = self._geometry.bar_lengths.tolist()
        slope_sines = np.abs(self._geometry.bar_axes[:, 0, 2]).tolist()
        for index, bar in enumerate(self._building.bars):
            start_springs, end_springs = bar.springs
            nominal_volume = bar.section.area * bar_lengths[index]
            attributes = {
                "id": bar_id(index),
                "role": bar.role.value,
                "from": joint_id(bar.start),
                "to": joint_id(bar.end),
                "section": self._section_ids[self._section_of[index]],
                "material": self._material_ids[bar.material],
                "z_axis": _z_axis(bar.z_axis, slope_sines[index]),
                "pinned": _PINNED_ENDS.get((start_springs == _HINGE, end_springs == _HINGE)),
                "rigid_ends": lengths(*bar.rigid_ends) if any(bar.rigid_ends) else None,
                "axial_length": lengths(bar.axial_length) if bar.axial_length else None,
                "weight_factor": factor(bar.volume / nominal_volume) if bar.section.area else None,
                "frames": name_list(self._frames_of_bar.get(index, ())),
                "name": bar.name,
                "guids": name_list(bar.guids),
            }
            yield from element("bar", attributes, _bar_end_lines(bar))

    def panels(self) -> Iterator[str]:
        """Yield the wall panels."""
        corners = panel_corners(self._geometry).tolist()
        for index, panel in enumerate(self._building.panels):
            (first, second), (over_first, _) = corners[index]
            area = math.dist(first[:2], second[:2]) * (over_first[2] - first[2])
            is_rigid_in_shear = math.isinf(panel.shear_factor)
            attributes = {
                "id": panel_id(index),
                "bottom": _joint_list(panel.bottom),
                "top": _joint_list(panel.top),
                "on_bottom": _joint_list(panel.on_bottom),
                "on_top": _joint_list(panel.on_top),
                "thickness": lengths(panel.thickness),
                "material": self._material_ids[panel.material],
                "shear_factor": "none" if is_rigid_in_shear else factor(panel.shear_factor, _DEFAULT_SHEAR_FACTOR),
                "clear_share": factor(panel.clear_height_share),
                "weight_factor": factor(panel.volume / (panel.thickness * area)),
                "name": panel.name,
                "guids": name_list(panel.guids),
            }
            yield from element("panel", attributes)

    def slabs(self) -> Iterator[str]:
        """Yield the slabs. What one weighs beyond its bearing layer is written as a pressure."""
        for index, slab in enumerate(self._building.slabs):
            added_weight = slab.weight / slab.outline.area - slab.thickness * slab.material.unit_weight
            attributes = {
                "id": slab_id(index),
                **self._floor_and_level(slab),
                "thickness": lengths(slab.thickness),
                "material": self._material_ids[slab.material],
                "added_weight": quantity(round(added_weight, 8), "kPa") if abs(added_weight) > 1e-7 else None,
                "guids": name_list(slab.guids),
            }
            yield from element_with_outline("slab", attributes, slab.outline)

    def weights(self) -> Iterator[str]:
        """Yield the dead weights, each along a line or at a point."""
        for weight in self._building.dead_weights:
            attributes = {
                **self._floor_and_level(weight),
                "from": lengths(*weight.start),
                "to": lengths(*weight.end) if weight.end != weight.start else None,
                "total": quantity(weight.weight, "kN"),
                "guids": name_list(weight.guids),
            }
            yield from element("weight", attributes)

    def foundations(self) -> Iterator[str]:
        """Yield the foundations, each with the joints of the supports that stand on it."""
        supports = self._building.supports
        for foundation in self._building.foundations:
            attributes: Attributes = {
                "kind": foundation.kind,
                "bottom": lengths(foundation.bottom),
                "top": lengths(foundation.top),
                "supports": _joint_list(tuple(supports[support].joint for support in foundation.supports)),
                "guids": name_list(foundation.guids),
            }
            yield from element_with_outline("foundation", attributes, foundation.outline)

    def envelope(self) -> Iterator[str]:
        """Yield the envelope with its blocks, if the building has one."""
        if envelope := self._building.envelope:
            ground_level = None if envelope.ground_level is None else lengths(envelope.ground_level)
            blocks = [line for block in envelope.blocks for line in element("block", {"corners": points(block)})]
            yield from element("envelope", {"ground_level": ground_level}, blocks)

    def _floor_and_level(self, part: Slab | DeadWeight) -> Attributes:
        """Return the floor that carries a part, if any, and the part's level unless that is the floor's."""
        if part.floor is None:
            return {"level": lengths(part.elevation)}
        is_at_floor_level = part.elevation == self._building.floors[part.floor].elevation
        return {"floor": self.floor_ids[part.floor], "level": None if is_at_floor_level else lengths(part.elevation)}


def _z_axis(z_axis: XYZ, slope_sine: float) -> str | None:
    """Return a bar's z axis, or None if it is the default: along x for an upright bar, and upwards for any other."""
    if slope_sine > _MIN_UPRIGHT_SINE and z_axis == (1, 0, 0):
        return None
    if slope_sine < _MAX_SLOPING_SINE and z_axis == (0, 0, 1):
        return None
    return " ".join(number(round(component, 14)) for component in z_axis)


def _bar_end_lines(bar: Bar) -> Iterator[str]:
    """Yield <start> and <end> where an end has an offset, or springs that are neither rigid nor a hinge."""
    for end, offset, springs in zip(("start", "end"), bar.offsets, bar.springs, strict=True):
        attributes: Attributes = {}
        if offset != ZERO:
            attributes["offset"] = lengths(*offset)
        if springs not in (RIGID, _HINGE):
            attributes.update(restraints(springs))
        if attributes:
            yield from element(end, attributes)


def _joint_list(joints: tuple[int, ...]) -> str:
    """Return the ids of some joints, with spaces between them."""
    return " ".join(map(joint_id, joints))
