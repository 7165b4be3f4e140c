"""Floors, joints, members, supports and what only weighs. Weights are written so that they follow edits of size."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ifc2tall.common.geometry import ZERO
from ifc2tall.model.building import RIGID, Building, DeadWeight, Slab
from ifc2tall.write.catalogue import catalogue
from ifc2tall.write.model_xml.properties import material_lines, section_lines
from ifc2tall.write.model_xml.spelling import (
    Attributes,
    factor,
    lengths,
    number,
    quantity,
    restraints,
    tag,
    unique_ids,
    with_outline,
    words,
)
from ifc2tall.write.placing import bar_ends, panel_corners

_HINGE = (math.inf, math.inf, math.inf, math.inf, 0.0, 0.0)
_PINNED = {(True, True): "both", (True, False): "start", (False, True): "end"}


def joint_id(joint: int) -> str:
    return f"J{joint + 1}"


class PartWriter:
    """Joints, bars, panels and slabs are J1, B1, W1 and S1, in the order of the results."""

    def __init__(self, building: Building, with_frames: bool) -> None:
        self._building = building
        self.floor_ids = unique_ids((floor.name for floor in building.floors), "floor")
        users = (*building.bars, *building.panels, *building.slabs)
        materials, _ = catalogue(part.material for part in users)  # type: ignore[attr-defined]
        self._materials = dict(zip(materials, unique_ids((m.name for m in materials), "material"), strict=True))
        self._sections, self._section_of = catalogue(bar.section for bar in building.bars)
        self._section_ids = unique_ids((section.name for section in self._sections), "section")
        self._frames: dict[int, list[str]] = defaultdict(list)
        frames = building.frames if with_frames else ()
        for frame, name in zip(frames, unique_ids((frame.name for frame in frames), "frame"), strict=True):
            for bar in frame.bars:
                self._frames[bar].append(name)

    def properties(self) -> Iterator[str]:
        for material, key in self._materials.items():
            yield from material_lines(key, material)
        for section, key in zip(self._sections, self._section_ids, strict=True):
            yield from section_lines(key, section)

    def floors(self) -> Iterator[str]:
        for key, floor in zip(self.floor_ids, self._building.floors, strict=True):
            attributes = {
                "id": key,
                "name": floor.name if floor.name != key else None,
                "level": lengths(floor.elevation),
            }
            yield from with_outline("floor", attributes, floor.outline)

    def joints(self) -> Iterator[str]:
        for index, joint in enumerate(self._building.joints):
            floor = None if joint.floor is None else self.floor_ids[joint.floor]
            yield from tag("joint", {"id": joint_id(index), "at": lengths(*joint.at), "floor": floor})

    def supports(self) -> Iterator[str]:
        for support in self._building.supports:
            yield from tag("support", {"at": joint_id(support.joint)} | restraints(support.springs))

    def bars(self) -> Iterator[str]:
        spans = np.diff(bar_ends(self._building), axis=1)[:, 0]
        sizes = np.linalg.norm(spans, axis=1)
        rows = zip(self._building.bars, sizes.tolist(), (np.abs(spans[:, 2]) / sizes).tolist(), strict=True)
        for index, (bar, length, steepness) in enumerate(rows):
            usual = (1, 0, 0) if steepness > 0.9999 else (0, 0, 1) if steepness < 0.999 else None
            attributes = {
                "id": f"B{index + 1}",
                "role": bar.role.value,
                "from": joint_id(bar.start),
                "to": joint_id(bar.end),
                "section": self._section_ids[self._section_of[index]],
                "material": self._materials[bar.material],
                "z_axis": " ".join(number(round(part, 14)) for part in bar.z_axis) if bar.z_axis != usual else None,
                "pinned": _PINNED.get((bar.springs[0] == _HINGE, bar.springs[1] == _HINGE)),
                "rigid_ends": lengths(*bar.rigid_ends) if any(bar.rigid_ends) else None,
                "axial_length": lengths(bar.axial_length) if bar.axial_length else None,
                "weight_factor": factor(bar.volume / (bar.section.area * length)) if bar.section.area else None,
                "frames": words(self._frames.get(index, ())),
                "name": bar.name,
                "guids": words(bar.guids),
            }
            ends = []
            for end, arm, springs in zip(("start", "end"), bar.offsets, bar.springs, strict=True):
                held = restraints(springs) if springs not in (RIGID, _HINGE) else {}
                ends += (
                    tag(end, {"offset": lengths(*arm) if arm != ZERO else None} | held) if held or arm != ZERO else []
                )
            yield from tag("bar", attributes, ends)

    def panels(self) -> Iterator[str]:
        for index, (panel, corners) in enumerate(
            zip(self._building.panels, panel_corners(self._building), strict=True)
        ):
            area = math.dist(corners[0, 0, :2], corners[0, 1, :2]) * float(corners[1, 0, 2] - corners[0, 0, 2])
            edges = {"bottom": panel.bottom, "top": panel.top, "on_bottom": panel.on_bottom, "on_top": panel.on_top}
            attributes: Attributes = {"id": f"W{index + 1}"}
            attributes |= {edge: " ".join(map(joint_id, joints)) for edge, joints in edges.items()}
            attributes |= {
                "thickness": lengths(panel.thickness),
                "material": self._materials[panel.material],
                "shear_factor": "none" if math.isinf(panel.shear_factor) else factor(panel.shear_factor, 5 / 6),
                "clear_share": factor(panel.clear_share),
                "weight_factor": factor(panel.volume / (panel.thickness * area)),
                "name": panel.name,
                "guids": words(panel.guids),
            }
            yield from tag("panel", attributes)

    def slabs(self) -> Iterator[str]:
        for index, slab in enumerate(self._building.slabs):
            added = slab.weight / slab.outline.area - slab.thickness * slab.material.unit_weight
            attributes = {
                "thickness": lengths(slab.thickness),
                "material": self._materials[slab.material],
                "added_weight": quantity(round(added, 8), "kPa") if abs(added) > 1e-7 else None,
                "guids": words(slab.guids),
            }
            yield from with_outline("slab", {"id": f"S{index + 1}"} | self._placed(slab) | attributes, slab.outline)

    def weights(self) -> Iterator[str]:
        for weight in self._building.dead_weights:
            attributes = {
                "from": lengths(*weight.start),
                "to": lengths(*weight.end) if weight.end != weight.start else None,
                "total": quantity(weight.weight, "kN"),
                "guids": words(weight.guids),
            }
            yield from tag("weight", self._placed(weight) | attributes)

    def _placed(self, part: Slab | DeadWeight) -> Attributes:
        if part.floor is None:
            return {"level": lengths(part.elevation)}
        is_level = part.elevation == self._building.floors[part.floor].elevation
        return {"floor": self.floor_ids[part.floor], "level": None if is_level else lengths(part.elevation)}
