"""Load cases, combinations and the mass."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import accumulate
from typing import Any, cast

from ifc2tall.common import units
from ifc2tall.common.geometry import XYZ
from ifc2tall.common.notes import Notes
from ifc2tall.common.units import Dimension
from ifc2tall.common.wording import list_names
from ifc2tall.model import load_cases
from ifc2tall.model.load_cases import ModelLoadCase, ModelLoads, Six
from ifc2tall.read.model_xml.draft import TOUCH, Draft, DraftMember
from ifc2tall.read.model_xml.node import FACTOR, NOT_NEGATIVE, Node

MOST_CASES = 1000  # and as many combinations
MOST_LOADS = 3_000_000  # once they are repeated

_FORCES = dict.fromkeys(("fx", "fy", "fz"), units.FORCE) | dict.fromkeys(("mx", "my", "mz"), units.MOMENT)
_MOVES = dict.fromkeys(("ux", "uy", "uz"), units.LENGTH) | dict.fromkeys(("rx", "ry", "rz"), units.ANGLE)


def read_loading(root: Node, draft: Draft, floors: dict[str, int], notes: Notes) -> ModelLoads:
    loads = _Loads(draft, floors, notes)
    cases: dict[str, ModelLoadCase] = {}
    combinations: dict[str, dict[str, float]] = {}
    for node in root.children("case"):
        node.enter(cases, loads.case(node), _name(node, len(cases)))
    for node in root.children("combination"):
        if not (factors := _factors(node, cases, -FACTOR[1])):
            raise node.fault('it is empty; put <use case="..." factor="1.4"/> in it')
        node.enter(combinations, factors, _name(node, len(combinations)))
    mass = root.only("mass")
    return ModelLoads(tuple(cases.values()), tuple(combinations.items()), _factors(mass, cases, 0) if mass else None)


def _name(node: Node, earlier: int) -> str:
    if earlier >= MOST_CASES:
        raise node.fault(f"the limit is {MOST_CASES:,} of these; run them in several files")
    if not node.word("name"):
        raise node.fault("its name is empty; give it one")
    return node.text("name")


def _factors(node: Node, cases: dict[str, ModelLoadCase], least: float) -> dict[str, float]:
    factors: dict[str, float] = {}
    for use in node.children("use"):
        case = use.named("case", use.text("case"), cases, "<case>")
        if case.name in factors:
            raise use.fault("this case is used twice; add the factors up", "case")
        factors[case.name] = use.number("factor", 1.0, (least, FACTOR[1]))
    return factors


def _require_any(node: Node, *keys: str) -> None:
    if not any(key in node for key in keys):
        raise node.fault(f"it holds no load; give it {' or '.join(keys)}")


def _six(node: Node, dimensions: dict[str, Dimension]) -> Six:
    _require_any(node, *dimensions)
    return cast(Six, tuple(node.size(key, dimension) for key, dimension in dimensions.items()))


def _station(node: Node, attribute: str, length: float, default: float = 0.0) -> float:
    """In metres from the start."""
    if node.word(attribute).endswith("%"):
        distance = node.percentage(attribute) * length
    else:
        distance = node.size(attribute, units.LENGTH, default=default)
    if not -TOUCH <= distance <= length + TOUCH:
        raise node.fault(f"a member that it lies on is {length:g} m long; keep within that", attribute)
    return min(max(distance, 0.0), length)


class _Loads:
    def __init__(self, draft: Draft, floors: dict[str, int], notes: Notes) -> None:
        self._draft, self._floors, self._notes, self._count = draft, floors, notes, 0
        self._supports = {joint: number for number, joint in enumerate(draft.supports)}

    def case(self, node: Node) -> ModelLoadCase:
        readers: dict[str, tuple[str, Callable[[Node], Iterator[object]]]] = {
            "floor_force": ("on_floors", self._on_floors),
            "joint_force": ("on_joints", self._on_joints),
            "line_load": ("on_bars", self._along_bars),
            "point_load": ("on_bars", self._at_points),
            "slab_load": ("on_slabs", self._on_slabs),
            "settlement": ("settlements", self._settlements),
            "temperature": ("heatings", self._heatings),
        }
        found: dict[str, list[object]] = defaultdict(list)
        for child in node.children():
            field, reader = readers[child.tag]
            loads = list(reader(child))
            found[field] += loads
            self._spend(child, len(loads))
        if "floor_load" in node and not self._draft.slabs and node.size("floor_load", units.PRESSURE):
            raise node.fault("the model has no slab for it to act on; add a <slab> to the plan", "floor_load")
        by_word = {"true": 1.0, "false": 0.0}.get(node.word("self_weight"))
        self_weight = node.number("self_weight", 0.0, (-FACTOR[1], FACTOR[1])) if by_word is None else by_word
        floor_load = node.size("floor_load", units.PRESSURE, NOT_NEGATIVE)
        lists: dict[str, Any] = {field: tuple(loads) for field, loads in found.items()}
        return ModelLoadCase(node.text("name"), node.word("kind"), self_weight, floor_load, **lists)

    def _spend(self, node: Node, loads: int) -> None:
        self._count += loads
        if self._count > MOST_LOADS:
            raise node.fault(f"with this the model passes {MOST_LOADS:,} loads; run the cases in several files")

    def _storeys(self, node: Node) -> list[int]:
        return node.selection("storeys", self._draft.grid.storeys)

    def _members(self, node: Node, *kinds: str) -> list[DraftMember]:
        draft, storeys, found = self._draft, {None, *self._storeys(node)}, []
        for name in dict.fromkeys(node.words("on")):
            point = draft.grid.points.get(name)
            columns = draft.columns.get(draft.snapped(point.foot)) if point else None
            if columns and name in draft.members:
                raise node.fault(f'"{name}" is both a member and the point of a column; rename one', "on")
            named = columns or node.named("on", name, draft.members, "member or column")
            if not all(any(getattr(member, kind) for kind in kinds) for member in named):
                raise node.fault(f'this load is for {" and ".join(kinds)}, which "{name}" is not', "on")
            if not (chosen := [member for member in named if member.storey in storeys]):
                raise node.fault(f'"{name}" is in none of these storeys; check both', "storeys")
            found += chosen
        return list(dict.fromkeys(found))

    def _stations(self, member: DraftMember) -> list[float]:
        """Of the ends of its bars, along their axes."""
        lengths = []
        for bar in (self._draft.bars[number] for number in member.bars):
            places = self._draft.places[bar.start], self._draft.places[bar.end]
            ends = ([a + b for a, b in zip(*end, strict=True)] for end in zip(places, bar.offsets, strict=True))
            lengths.append(math.dist(*ends))
        return [0.0, *accumulate(lengths)]

    def _on_floors(self, node: Node) -> Iterator[load_cases.FloorAction]:
        _require_any(node, "fx", "fy", "mz")
        floors = [node.named("floors", name, self._floors, "floor") for name in node.words("floors")]
        if "storeys" in node:
            storeys = set(self._storeys(node))
            floors += [number for name, number in self._floors.items() if self._draft.floors[name].storey in storeys]
            if floors and (bare := storeys - {self._draft.floors[name].storey for name in self._floors}):
                self._notes.warn(
                    "storeys-without-force",
                    f"The <floor_force> in line {node.line} does not act in storey {list_names([*map(str, sorted(bare))])}, "
                    "where there is no rigid floor. Use <joint_force> there.",
                )
        elif "floors" not in node:
            floors = list(self._floors.values())
        if not floors:
            raise node.fault("there is no rigid floor for it to act on; use <joint_force> instead")
        force = node.size("fx", units.FORCE), node.size("fy", units.FORCE), node.size("mz", units.MOMENT)
        at = node.xy("at") if "at" in node else None
        return (load_cases.FloorAction(floor, force, at) for floor in dict.fromkeys(floors))

    def _on_joints(self, node: Node) -> Iterator[load_cases.JointAction]:
        force, joints = (
            _six(node, _FORCES),
            self._draft.existing_joints(node, "at", self._storeys(node), node.words("at")),
        )
        return (load_cases.JointAction(joint, force) for joint in joints)

    def _along_bars(self, node: Node) -> Iterator[load_cases.LineAction]:
        _require_any(node, "fx", "fy", "fz")
        pairs = [node.pair(key, units.LINE_FORCE) for key in ("fx", "fy", "fz")]
        for member in self._members(node, "bars"):
            stations = self._stations(member)
            start, end = _station(node, "from", stations[-1]), _station(node, "to", stations[-1], stations[-1])
            if end < start:
                raise node.fault("it ends before it starts; swap from and to", "to")
            for bar, low, high in zip(member.bars, stations, stations[1:], strict=False):
                if (first := max(low, start)) < (last := min(high, end)):
                    shares = ((place - start) / (end - start) for place in (first, last))
                    one, other = (cast(XYZ, tuple(a + share * (b - a) for a, b in pairs)) for share in shares)
                    stretch = (first - low) / (high - low), (last - low) / (high - low)
                    yield load_cases.LineAction(bar, (one, other), stretch)

    def _at_points(self, node: Node) -> Iterator[load_cases.PointAction]:
        force = _six(node, _FORCES)
        for member in self._members(node, "bars"):
            stations = self._stations(member)
            at = _station(node, "at", stations[-1])
            piece = next(n for n, high in enumerate(stations[1:]) if at <= high)
            low, high = stations[piece : piece + 2]
            yield load_cases.PointAction(member.bars[piece], (at - low) / (high - low), force)

    def _on_slabs(self, node: Node) -> Iterator[load_cases.SlabAction]:
        pressure = node.size("pressure", units.PRESSURE)
        return (load_cases.SlabAction(member.slabs[0], pressure) for member in self._members(node, "slabs"))

    def _settlements(self, node: Node) -> Iterator[load_cases.Settlement]:
        moves = _six(node, _MOVES)
        for joint in self._draft.existing_joints(node, "at", [0], node.words("at")):
            if joint not in self._supports:
                raise node.fault("a joint here has no support; only supports settle", "at")
            for key, move, spring in zip(_MOVES, moves, self._draft.supports[joint], strict=True):
                if move and not spring:
                    raise node.fault("a support here is free in this direction; hold it, or leave this out", key)
            yield load_cases.Settlement(self._supports[joint], moves)

    def _heatings(self, node: Node) -> Iterator[load_cases.Heating]:
        _require_any(node, "change", "gradient_y", "gradient_z")
        y, z = (node.size(key, units.TEMPERATURE_GRADIENT) for key in ("gradient_y", "gradient_z"))
        members = self._members(node, "bars") if y or z else self._members(node, "bars", "panels")
        self._spend(node, len(members))
        bars, panels = (tuple(n for member in members for n in getattr(member, kind)) for kind in ("bars", "panels"))
        yield load_cases.Heating(node.size("change", units.TEMPERATURE_CHANGE), bars, panels, (y, z))
