"""From the draft to the Building: floors in order, frames, and the roles of columns."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import shapely

from ifc2tall.common.geometry import Region
from ifc2tall.model.building import COLUMNS, Building, Floor, FramePanel, Joint, Role, Support
from ifc2tall.read import limits
from ifc2tall.read.model_xml.draft import Draft
from ifc2tall.read.model_xml.node import Node


def floor_numbers(draft: Draft) -> dict[str, int]:
    """By id, lowest first. A plan's floor that holds nothing is left out."""
    used = set(draft.floor_of.values())
    loaded = {floor for _, floor in (*draft.slabs, *draft.weights)}
    for name, floor in draft.floors.items():
        if name not in used and (name in loaded or floor.storey is None):
            raise floor.node.fault(f'no member reaches floor "{name}"; add what carries it, or delete it and its slabs')
    ordered = sorted((name for name in draft.floors if name in used), key=lambda name: draft.floors[name].level)
    return {name: number for number, name in enumerate(ordered)}


def assemble(root: Node, draft: Draft, floors: dict[str, int]) -> Building:
    def number(floor: str | None) -> int | None:
        return None if floor is None else floors[floor]

    bars = list(draft.bars)
    for bar in {bar for frame in draft.frames.values() for bar in frame if bars[bar].role in COLUMNS}:
        bars[bar] = replace(bars[bar], role=Role.COLUMN)
    return Building(
        root.file,
        root.xy("origin", (-limits.FARTHEST, limits.FARTHEST)) if "origin" in root else (0.0, 0.0),
        _floors(draft, floors),
        tuple(Joint(place, number(draft.floor_of.get(joint))) for joint, place in enumerate(draft.places)),
        tuple(bars),
        tuple(draft.panels),
        tuple(Support(joint, springs) for joint, springs in draft.supports.items()),
        tuple(replace(slab, floor=number(floor)) for slab, floor in draft.slabs),
        tuple(replace(weight, floor=number(floor)) for weight, floor in draft.weights),
        frames=tuple(_frame(root, draft, name, sorted(set(members))) for name, members in draft.frames.items()),
    )


def _floors(draft: Draft, numbers: dict[str, int]) -> tuple[Floor, ...]:
    slabs, places = defaultdict(list), defaultdict(list)
    for slab, floor in draft.slabs:
        slabs[floor].append(slab.outline)
    for joint, floor in draft.floor_of.items():
        places[floor].append(draft.places[joint][:2])

    def outline(name: str) -> Region:
        found = shapely.union_all(slabs[name]) if slabs[name] else shapely.MultiPoint(places[name]).convex_hull
        return found if isinstance(found, Region) else shapely.Polygon()

    stated = {name: draft.floors[name] for name in numbers}
    return tuple(Floor(floor.name, floor.level, floor.outline or outline(name)) for name, floor in stated.items())


def _frame(root: Node, draft: Draft, name: str, bars: list[int]) -> FramePanel:
    """It runs the way of its longest beam, as far as its members reach."""
    ends = np.array([[draft.places[joint][:2] for joint in (draft.bars[n].start, draft.bars[n].end)] for n in bars])
    spans = ends[:, 1] - ends[:, 0]
    lengths = np.linalg.norm(spans, axis=1)
    longest = int(lengths.round(3).argmax())
    if lengths[longest] < 0.01:
        raise root.fault(f'frame "{name}" has no beam or brace to give its plane; add one, or take its bars out of it')
    heading, start = spans[longest] / lengths[longest], ends[longest, 0]
    along, across = ((ends.reshape(-1, 2) - start) @ [[heading[0], -heading[1]], [heading[1], heading[0]]]).T
    if np.abs(across).max() > 0.3 + 0.1 * np.ptp(along):
        raise root.fault(f'the members of frame "{name}" are not in one plane; give each frame an id of its own')
    (x0, y0), (x1, y1) = (start + np.outer([along.min(), along.max()], heading)).tolist()
    return FramePanel(name, (x0, y0), (x1, y1), tuple(bars))
