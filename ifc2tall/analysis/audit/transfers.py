"""Find the columns and walls that stand on a beam or slab, and the load that each puts on it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ifc2tall.analysis.audit.self_weight import SelfWeightState
from ifc2tall.common.components import component_labels
from ifc2tall.common.geometry import Floats
from ifc2tall.model.building import COLUMNS, Role
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.feet import find_feet
from ifc2tall.model.results.analysis import Combination, Response
from ifc2tall.model.results.audit import Transfer

_PARALLEL_COSINE = math.cos(math.radians(31.7))  # a wall goes on into one below that is no further turned than this


@dataclass(frozen=True, slots=True, eq=False)
class Footprint:
    """A transfer with the shape of its foot."""

    transfer: Transfer  # with its load under self-weight
    bar_end: tuple[int, int] | None  # of a column: its bar, and 0 or 1 for the start or the end
    panels: list[int]  # of a wall
    joints: list[int]  # those of the foot that have nothing straight under them
    perimeter: float  # in m
    width: float  # the least dimension in plan, in m


def find_footprints(state: SelfWeightState) -> list[Footprint]:
    """Return the feet that stand on a beam or slab. A column or wall that hangs under self-weight does not."""
    arrays = state.arrays
    feet = find_feet(arrays.building, arrays.points, arrays.bar_joints, arrays.bars.has_role(*COLUMNS))
    footprints = [_column_footprint(number, state) for number in feet.loose_bars.tolist()]
    is_carried = feet.carried.tolist()
    for group in _group_by_wall(_discontinued_panels(arrays), arrays):
        footprint = _wall_footprint(group, is_carried, state)
        if footprint.joints or _has_beam_under(group, arrays):  # or else it spans between columns, as a belt wall does
            footprints.append(footprint)
    return [footprint for footprint in footprints if footprint.transfer.load >= 0]


def list_transfers(footprints: list[Footprint], combinations: Sequence[Combination]) -> tuple[Transfer, ...]:
    """Return the transfers, each with its greatest load in any combination or under self-weight, the largest first."""
    if not footprints:
        return ()
    greatest = np.array([footprint.transfer.load for footprint in footprints])
    for combination in combinations:
        loads = _axial_loads(footprints, combination.second_order or combination.first_order)
        if combination.spectral:
            loads += np.abs(_axial_loads(footprints, combination.spectral))
        greatest = np.maximum(greatest, loads)
    transfers = [replace(each.transfer, load=load) for each, load in zip(footprints, greatest.tolist(), strict=True)]
    # Loads are compared to six digits, so that round-off does not order those of a symmetric building.
    return tuple(sorted(transfers, key=lambda transfer: (-float(f"{transfer.load:.6g}"), transfer.at)))


def _axial_loads(footprints: list[Footprint], response: Response) -> Floats:
    """Return the compression at each foot, in N."""
    bar_forces = response.bar_forces  # read once, as each reading makes a new table
    tensions = []
    for footprint in footprints:
        if footprint.bar_end:
            bar, end = footprint.bar_end
            tensions.append(bar_forces[bar, 2 * end, 0])
        else:
            tensions.append(response.panel_forces[footprint.panels, 0, 0].sum())
    return -np.array(tensions)


def _column_footprint(number: int, state: SelfWeightState) -> Footprint:
    """Return the transfer at the lower end of a column."""
    arrays = state.arrays
    bar = arrays.building.bars[number]
    end = int(arrays.bar_ends[number, :, 2].argmin())
    joint = int(arrays.bar_joints[number, end])
    load = downward_force(state, number, end)
    width = bar.section.width or math.sqrt(bar.section.area)
    depth = bar.section.depth or math.sqrt(bar.section.area)
    transfer = _transfer(bar.guids, arrays.bar_ends[number, end], joint, load, arrays)
    return Footprint(transfer, (number, end), [], [joint], 2 * (width + depth), min(width, depth))


def downward_force(state: SelfWeightState, bar: int, end: int) -> float:
    """Return the force with which one end of a bar (0 its start, 1 its end) presses down on its joint, in N."""
    upwards = float(state.bar_forces[bar, 2 * end, :3] @ state.arrays.bar_axes[bar, :, 2])
    return upwards if end else -upwards


def _discontinued_panels(arrays: BuildingArrays) -> list[int]:
    """Return the panels that do not go on downwards: under two of its joints a panel needs supports or its own wall."""
    panels = arrays.building.panels
    headings = arrays.panel_axes[:, 1, :2].tolist()
    supported = set(arrays.supports.tolist())
    headings_under: dict[int, list[list[float]]] = defaultdict(list)
    for panel, heading in zip(panels, headings, strict=True):
        for joint in (*panel.top, *panel.on_top):
            headings_under[joint].append(heading)

    discontinued = []
    for number, (panel, (x, y)) in enumerate(zip(panels, headings, strict=True)):
        held = 0
        for joint in (*panel.bottom, *panel.on_bottom):
            under = headings_under.get(joint, ())
            held += joint in supported or any(abs(x * u + y * v) > _PARALLEL_COSINE for u, v in under)
        if held < 2:
            discontinued.append(number)
    return discontinued


def _group_by_wall(numbers: list[int], arrays: BuildingArrays) -> list[list[int]]:
    """Group the panels that are one wall at one level: they name the same elements, or have none and share a corner."""
    firsts: dict[object, int] = {}
    links = []
    for index, number in enumerate(numbers):
        panel = arrays.building.panels[number]
        floor = arrays.building.joints[panel.bottom[0]].floor
        for key in [(guid, floor) for guid in panel.guids] or panel.bottom:
            links.append((index, firsts.setdefault(key, index)))
    groups = defaultdict(list)
    for number, label in zip(numbers, component_labels(len(numbers), np.array(links)).tolist(), strict=True):
        groups[label].append(number)
    return list(groups.values())


def _has_beam_under(numbers: list[int], arrays: BuildingArrays) -> bool:
    """Return whether a beam lies along the bottom edge of some panels."""
    panels = [arrays.building.panels[number] for number in numbers]
    joints = [joint for panel in panels for joint in (*panel.bottom, *panel.on_bottom)]
    return bool((np.isin(arrays.bar_joints, joints).all(axis=1) & arrays.bars.has_role(Role.BEAM)).any())


def _wall_footprint(numbers: list[int], is_carried: list[bool], state: SelfWeightState) -> Footprint:
    """Return the transfer at the foot of the panels of one wall."""
    arrays = state.arrays
    panels = [arrays.building.panels[number] for number in numbers]
    corners = arrays.points[arrays.panel_joints[numbers, 0]]
    lengths = np.linalg.norm(corners[:, 1] - corners[:, 0], axis=1)
    middle = lengths @ corners.mean(axis=1) / lengths.sum()
    load = -float(state.panel_forces[numbers, 0, 0].sum())
    guids = tuple(dict.fromkeys(guid for panel in panels for guid in panel.guids))
    joints = dict.fromkeys(joint for panel in panels for joint in (*panel.bottom, *panel.on_bottom))
    thickness = min(panel.thickness for panel in panels)
    transfer = _transfer(guids, middle, panels[0].bottom[0], load, arrays)
    loose_joints = [joint for joint in joints if not is_carried[joint]]
    return Footprint(transfer, None, numbers, loose_joints, 2 * (float(lengths.sum()) + thickness), thickness)


def _transfer(guids: tuple[str, ...], point: Floats, joint: int, load: float, arrays: BuildingArrays) -> Transfer:
    """Return a transfer on the floor of a joint, or else on the floor that is nearest in level."""
    building = arrays.building
    floor = building.joints[joint].floor
    if floor is None and building.floors:
        floor = int(np.abs(arrays.elevations - point[2]).argmin())
    x, y, z = point.tolist()
    return Transfer(guids, None if floor is None else building.floors[floor].name, (x, y, z), load)
