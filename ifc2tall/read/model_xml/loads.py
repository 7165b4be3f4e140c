"""Reads the load cases, the combinations and the mass of an XML model."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import accumulate, pairwise
from typing import Any, cast

from ifc2tall.common import units
from ifc2tall.common.geometry import XY, XYZ
from ifc2tall.common.notes import Notes
from ifc2tall.common.units import Dimension
from ifc2tall.common.wording import list_names
from ifc2tall.model import load_cases
from ifc2tall.model.load_cases import ModelLoadCase, ModelLoads, Six
from ifc2tall.read.model_xml.bars import add_vectors
from ifc2tall.read.model_xml.draft import SAME_POINT_M, Draft, DraftMember
from ifc2tall.read.model_xml.node import FACTOR_RANGE, NOT_NEGATIVE, Bounds, XmlNode

MAX_CASES = 1000  # and as many combinations
MAX_LOADS = 3_000_000  # once they are repeated in their storeys

_SIGNED_FACTOR_RANGE = (-FACTOR_RANGE[1], FACTOR_RANGE[1])
_FORCE_COMPONENTS = {
    "fx": units.FORCE,
    "fy": units.FORCE,
    "fz": units.FORCE,
    "mx": units.MOMENT,
    "my": units.MOMENT,
    "mz": units.MOMENT,
}
_DISPLACEMENT_COMPONENTS = {
    "ux": units.LENGTH,
    "uy": units.LENGTH,
    "uz": units.LENGTH,
    "rx": units.ANGLE,
    "ry": units.ANGLE,
    "rz": units.ANGLE,
}


def read_loads(root: XmlNode, draft: Draft, floor_indices: dict[str, int], notes: Notes) -> ModelLoads:
    """Read each <case> and <combination>, and the <mass>. `floor_indices` gives each floor's index by id."""
    reader = _LoadCaseReader(draft, floor_indices, notes)
    cases: dict[str, ModelLoadCase] = {}
    for node in root.children("case"):
        case = reader.read_case(node)
        node.register(cases, case, _checked_name(node, len(cases)))

    combinations: dict[str, dict[str, float]] = {}
    for node in root.children("combination"):
        factors = _read_factors(node, cases, _SIGNED_FACTOR_RANGE)
        if not factors:
            raise node.error('it is empty; put <use case="..." factor="1.4"/> in it')
        node.register(combinations, factors, _checked_name(node, len(combinations)))

    mass_node = root.single_child("mass")
    mass = _read_factors(mass_node, cases, FACTOR_RANGE) if mass_node else None
    return ModelLoads(tuple(cases.values()), tuple(combinations.items()), mass)


def _checked_name(node: XmlNode, earlier_count: int) -> str:
    """Return the name of a case or combination, unless it is empty or there are too many before it."""
    if earlier_count >= MAX_CASES:
        raise node.error(f"the limit is {MAX_CASES:,} of these; run them in several files")
    if not node.word("name"):
        raise node.error("its name is empty; give it one")
    return node.text("name")


def _read_factors(node: XmlNode, cases: dict[str, ModelLoadCase], bounds: Bounds) -> dict[str, float]:
    """Return the factor of each <use> in an element, by the name of its case."""
    factors: dict[str, float] = {}
    for use in node.children("use"):
        case = use.look_up("case", use.text("case"), cases, "<case>")
        if case.name in factors:
            raise use.error("this case is used twice; add the factors up", "case")
        factors[case.name] = use.number("factor", 1.0, bounds)
    return factors


def _require_any(node: XmlNode, *attributes: str) -> None:
    """Raise an error if a load has none of these attributes."""
    if not any(attribute in node for attribute in attributes):
        raise node.error(f"it holds no load; give it {' or '.join(attributes)}")


def _read_components(node: XmlNode, dimensions: dict[str, Dimension]) -> Six:
    """Return the six components of a force or a displacement in SI. At least one must be given."""
    _require_any(node, *dimensions)
    return cast(Six, tuple(node.quantity(key, dimension) for key, dimension in dimensions.items()))


def _read_distance(node: XmlNode, attribute: str, member_length: float, default: float = 0.0) -> float:
    """Return a distance from a member's start (m), which is written as a length or as a percentage."""
    if node.word(attribute).endswith("%"):
        distance = node.percentage(attribute) * member_length
    else:
        distance = node.quantity(attribute, units.LENGTH, default=default)
    if not -SAME_POINT_M <= distance <= member_length + SAME_POINT_M:
        raise node.error(f"a member that it lies on is {member_length:g} m long; keep within that", attribute)
    return min(max(distance, 0.0), member_length)


def _read_self_weight(node: XmlNode) -> float:
    """Return a case's factor on the self-weight, which is written as true, false or a number."""
    word = node.word("self_weight")
    if word == "true":
        return 1.0
    if word == "false":
        return 0.0
    return node.number("self_weight", 0.0, _SIGNED_FACTOR_RANGE)


def _intensity_at(end_intensities: list[XY], fraction: float) -> XYZ:
    """Return fx, fy and fz of a trapezoidal load at a fraction of its length, from each one's values at its ends."""
    fx, fy, fz = (start + fraction * (end - start) for start, end in end_intensities)
    return fx, fy, fz


class _LoadCaseReader:
    """Reads load cases, and resolves the names in their loads to floors, joints, bars, panels and slabs."""

    def __init__(self, draft: Draft, floor_indices: dict[str, int], notes: Notes) -> None:
        self._draft = draft
        self._floor_indices = floor_indices
        self._notes = notes
        self._load_count = 0
        self._support_of_joint = {joint: index for index, joint in enumerate(draft.supports)}

    def read_case(self, node: XmlNode) -> ModelLoadCase:
        """Read one <case>."""
        # By tag: the field of ModelLoadCase that such loads go in, and their reader.
        readers: dict[str, tuple[str, Callable[[XmlNode], Iterator[object]]]] = {
            "floor_force": ("on_floors", self._floor_forces),
            "joint_force": ("on_joints", self._joint_forces),
            "line_load": ("on_bars", self._line_loads),
            "point_load": ("on_bars", self._point_loads),
            "slab_load": ("on_slabs", self._slab_loads),
            "settlement": ("settlements", self._settlements),
            "temperature": ("heatings", self._temperature_loads),
        }
        loads_by_field: dict[str, list[object]] = defaultdict(list)
        for child in node.children():
            field, reader = readers[child.tag]
            loads = list(reader(child))
            loads_by_field[field] += loads
            self._count_loads(child, len(loads))
        if not self._draft.slabs and node.quantity("floor_load", units.PRESSURE):
            raise node.error("the model has no slab for it to act on; add a <slab> to the plan", "floor_load")
        fields: dict[str, Any] = {field: tuple(loads) for field, loads in loads_by_field.items()}
        return ModelLoadCase(
            name=node.text("name"),
            kind=node.word("kind"),
            self_weight=_read_self_weight(node),
            floor_load=node.quantity("floor_load", units.PRESSURE, NOT_NEGATIVE),
            **fields,
        )

    def _count_loads(self, node: XmlNode, count: int) -> None:
        """Add to the model's count of loads, and raise an error once it exceeds the limit."""
        self._load_count += count
        if self._load_count > MAX_LOADS:
            raise node.error(f"with this the model passes {MAX_LOADS:,} loads; run the cases in several files")

    def _storeys(self, node: XmlNode) -> list[int]:
        """Return the storeys in which a load acts: all, by default."""
        return node.selection("storeys", self._draft.grid.storey_count)

    def _loaded_members(self, node: XmlNode, *kinds: str) -> list[DraftMember]:
        """Return the members that a load names in `on`, in its storeys. A point's name stands for its columns.

        `kinds` are the fields of DraftMember on which the load can act: "bars", "panels" or "slabs".
        """
        draft = self._draft
        storeys = {None, *self._storeys(node)}  # individual parts have no storey, and are always loaded
        members = []
        for name in dict.fromkeys(node.words("on")):
            point = draft.grid.points.get(name)
            columns = draft.columns.get(draft.snap(point.base)) if point else None
            if columns and name in draft.members:
                raise node.error(f'"{name}" is both a member and the point of a column; rename one', "on")
            named = columns or node.look_up("on", name, draft.members, "member or column")
            for member in named:
                if not any(getattr(member, kind) for kind in kinds):
                    raise node.error(f'this load is for {" and ".join(kinds)}, which "{name}" is not', "on")
            in_storeys = [member for member in named if member.storey in storeys]
            if not in_storeys:
                raise node.error(f'"{name}" is in none of these storeys; check both', "storeys")
            members += in_storeys
        return list(dict.fromkeys(members))

    def _stations(self, member: DraftMember) -> list[float]:
        """Return the distances of the ends of a member's bars from its start, along its axis (m)."""
        coordinates = self._draft.coordinates
        lengths = []
        for index in member.bars:
            bar = self._draft.bars[index]
            start = add_vectors(coordinates[bar.start], bar.offsets[0])
            end = add_vectors(coordinates[bar.end], bar.offsets[1])
            lengths.append(math.dist(start, end))
        return [0.0, *accumulate(lengths)]

    def _loaded_floors(self, node: XmlNode) -> list[int]:
        """Return the floors that a <floor_force> selects by id or by storey: all, if it has neither attribute."""
        if "floors" not in node and "storeys" not in node:
            return list(self._floor_indices.values())
        floors = [node.look_up("floors", name, self._floor_indices, "floor") for name in node.words("floors")]
        if "storeys" in node:
            storeys = set(self._storeys(node))
            storeys_without_floor = set(storeys)
            for floor_id, index in self._floor_indices.items():
                storey = self._draft.floors[floor_id].storey
                if storey in storeys:
                    floors.append(index)
                    storeys_without_floor.discard(storey)
            if floors and storeys_without_floor:
                listed = list_names([str(storey) for storey in sorted(storeys_without_floor)])
                self._notes.warn(
                    "storeys-without-force",
                    f"The <floor_force> in line {node.line} does not act in storey {listed}, "
                    "where there is no rigid floor. Use <joint_force> there.",
                )
        return list(dict.fromkeys(floors))

    def _floor_forces(self, node: XmlNode) -> Iterator[load_cases.FloorAction]:
        """Read a <floor_force>, as one load on each of its floors."""
        _require_any(node, "fx", "fy", "mz")
        floors = self._loaded_floors(node)
        if not floors:
            raise node.error("there is no rigid floor for it to act on; use <joint_force> instead")
        fx = node.quantity("fx", units.FORCE)
        fy = node.quantity("fy", units.FORCE)
        mz = node.quantity("mz", units.MOMENT)
        position = node.xy("at") if "at" in node else None
        for floor in floors:
            yield load_cases.FloorAction(floor, (fx, fy, mz), position)

    def _joint_forces(self, node: XmlNode) -> Iterator[load_cases.JointAction]:
        """Read a <joint_force>, as one load on each of its joints."""
        force = _read_components(node, _FORCE_COMPONENTS)
        for joint in self._draft.existing_joints(node, "at", self._storeys(node), node.words("at")):
            yield load_cases.JointAction(joint, force)

    def _line_loads(self, node: XmlNode) -> Iterator[load_cases.LineAction]:
        """Read a <line_load>, as the part of its trapezoid that lies on each bar of each member."""
        _require_any(node, "fx", "fy", "fz")
        end_intensities = [node.end_values(key, units.LINE_FORCE) for key in ("fx", "fy", "fz")]
        for member in self._loaded_members(node, "bars"):
            stations = self._stations(member)
            member_length = stations[-1]
            load_start = _read_distance(node, "from", member_length)
            load_end = _read_distance(node, "to", member_length, default=member_length)
            if load_end < load_start:
                raise node.error("it ends before it starts; swap from and to", "to")
            load_length = load_end - load_start
            for bar, (bar_start, bar_end) in zip(member.bars, pairwise(stations), strict=True):
                start = max(bar_start, load_start)
                end = min(bar_end, load_end)
                if start >= end:
                    continue
                start_intensity = _intensity_at(end_intensities, (start - load_start) / load_length)
                end_intensity = _intensity_at(end_intensities, (end - load_start) / load_length)
                start_fraction = (start - bar_start) / (bar_end - bar_start)
                end_fraction = (end - bar_start) / (bar_end - bar_start)
                yield load_cases.LineAction(bar, (start_intensity, end_intensity), (start_fraction, end_fraction))

    def _point_loads(self, node: XmlNode) -> Iterator[load_cases.PointAction]:
        """Read a <point_load>, as a load on the bar of each member that it lies on."""
        force = _read_components(node, _FORCE_COMPONENTS)
        for member in self._loaded_members(node, "bars"):
            stations = self._stations(member)
            distance = _read_distance(node, "at", stations[-1])
            for bar, (bar_start, bar_end) in zip(member.bars, pairwise(stations), strict=True):
                if distance <= bar_end:
                    fraction = (distance - bar_start) / (bar_end - bar_start)
                    yield load_cases.PointAction(bar, fraction, force)
                    break

    def _slab_loads(self, node: XmlNode) -> Iterator[load_cases.SlabAction]:
        """Read a <slab_load>, as a pressure on each of its slabs."""
        pressure = node.quantity("pressure", units.PRESSURE)
        for member in self._loaded_members(node, "slabs"):
            yield load_cases.SlabAction(member.slabs[0], pressure)

    def _settlements(self, node: XmlNode) -> Iterator[load_cases.Settlement]:
        """Read a <settlement>, as a displacement of each of its supports, which must hold those directions."""
        displacements = _read_components(node, _DISPLACEMENT_COMPONENTS)
        for joint in self._draft.existing_joints(node, "at", [0], node.words("at")):
            if joint not in self._support_of_joint:
                raise node.error("a joint here has no support; only supports settle", "at")
            springs = self._draft.supports[joint]
            for key, displacement, spring in zip(_DISPLACEMENT_COMPONENTS, displacements, springs, strict=True):
                if displacement and not spring:
                    raise node.error("a support here is free in this direction; hold it, or leave this out", key)
            yield load_cases.Settlement(self._support_of_joint[joint], displacements)

    def _temperature_loads(self, node: XmlNode) -> Iterator[load_cases.TemperatureChange]:
        """Read a <temperature>, as one load on all its members. Wall panels take a uniform change only."""
        _require_any(node, "change", "gradient_y", "gradient_z")
        gradient_y = node.quantity("gradient_y", units.TEMPERATURE_GRADIENT)
        gradient_z = node.quantity("gradient_z", units.TEMPERATURE_GRADIENT)
        kinds = ("bars",) if gradient_y or gradient_z else ("bars", "panels")
        members = self._loaded_members(node, *kinds)
        self._count_loads(node, len(members))
        bars = tuple(bar for member in members for bar in member.bars)
        panels = tuple(panel for member in members for panel in member.panels)
        change = node.quantity("change", units.TEMPERATURE_CHANGE)
        yield load_cases.TemperatureChange(change, bars, panels, (gradient_y, gradient_z))
