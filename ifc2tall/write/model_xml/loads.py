"""The load cases, combinations and mass that a building states itself."""

from collections.abc import Iterator, Mapping

from ifc2tall.model.building import Building
from ifc2tall.model.load_cases import LineAction, ModelLoadCase, PointAction
from ifc2tall.model.results.analysis import WORLD_FORCES
from ifc2tall.write.model_xml.parts import joint_id
from ifc2tall.write.model_xml.spelling import Attributes, factor, lengths, number, quantities, quantity, tag

_FORCE_UNITS = ("kN",) * 3 + ("kN*m",) * 3
_MOVES = ("ux", "uy", "uz", "rx", "ry", "rz")


def loading_lines(building: Building, floor_ids: list[str]) -> Iterator[str]:
    for case in building.loading.cases:
        attributes = {
            "name": case.name,
            "kind": case.kind,
            "self_weight": (factor(case.self_weight) or "true") if case.self_weight else None,
            "floor_load": quantity(case.floor_load, "kPa") if case.floor_load else None,
        }
        loads = (line for name, given in _loads(case, building, floor_ids) for line in tag(name, given))
        yield from tag("case", attributes, loads)
    for name, factors in building.loading.combinations:
        yield from tag("combination", {"name": name}, _uses(factors))
    if building.loading.mass is not None:
        yield from tag("mass", {}, _uses(building.loading.mass))


def _uses(factors: Mapping[str, float]) -> list[str]:
    return [line for case, value in factors.items() for line in tag("use", {"case": case, "factor": factor(value)})]


def _loads(case: ModelLoadCase, building: Building, floor_ids: list[str]) -> Iterator[tuple[str, Attributes]]:
    for push in case.on_floors:
        forces = quantities(("fx", "fy", "mz"), push.force, ("kN", "kN", "kN*m"))
        yield "floor_force", {"floors": floor_ids[push.floor], **forces, "at": lengths(*push.at) if push.at else None}
    for action in case.on_joints:
        yield "joint_force", {"at": joint_id(action.joint), **quantities(WORLD_FORCES, action.force, _FORCE_UNITS)}
    yield from map(_on_bar, case.on_bars)
    for load in case.on_slabs:
        yield "slab_load", {"on": f"S{load.slab + 1}", "pressure": quantity(load.pressure, "kPa")}
    for settlement in case.settlements:
        moves = quantities(_MOVES, settlement.displacement, ("m",) * 3 + ("rad",) * 3)
        yield "settlement", {"at": joint_id(building.supports[settlement.support].joint), **moves}
    for heating in case.heatings:
        bars, panels = (" ".join(f"{k}{n + 1}" for n in of) for k, of in (("B", heating.bars), ("W", heating.panels)))
        keys, values = ("change", "gradient_y", "gradient_z"), (heating.change, *heating.gradients)
        if bars:
            yield "temperature", {"on": bars, **quantities(keys, values, ("K", "K/m", "K/m"))}
        if panels:
            yield "temperature", {"on": panels, "change": quantity(heating.change, "K")}


def _on_bar(action: LineAction | PointAction) -> tuple[str, Attributes]:
    attributes: Attributes = {"on": f"B{action.bar + 1}"}
    if isinstance(action, PointAction):
        forces = quantities(WORLD_FORCES, action.force, _FORCE_UNITS)
        return "point_load", attributes | {"at": _share(action.at)} | forces
    for key, first, last in zip(WORLD_FORCES, *action.forces, strict=False):
        if first or last or (key == "fz" and len(attributes) == 1):
            attributes[key] = f"{number(first / 1e3)} " * (first != last) + quantity(last, "kN/m")
    if action.stretch != (0.0, 1.0):
        attributes |= {"from": _share(action.stretch[0]), "to": _share(action.stretch[1])}
    return "line_load", attributes


def _share(share: float) -> str:
    return f"{number(100 * share)} %"
