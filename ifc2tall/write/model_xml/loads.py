"""Write the load cases, combinations and mass that a building states itself, as lines of an XML model."""

from collections.abc import Iterator, Mapping

from ifc2tall.model.building import Building
from ifc2tall.model.load_cases import LineAction, ModelLoadCase, PointAction
from ifc2tall.model.results.analysis import WORLD_FORCES
from ifc2tall.write.model_xml.parts import bar_id, joint_id, panel_id, slab_id
from ifc2tall.write.model_xml.syntax import (
    DOF_NAMES,
    Attributes,
    element,
    factor,
    lengths,
    number,
    quantities,
    quantity,
)

_FORCE_UNITS = ("kN",) * 3 + ("kN*m",) * 3
_DISPLACEMENT_UNITS = ("m",) * 3 + ("rad",) * 3


def loading_lines(building: Building, floor_ids: list[str]) -> Iterator[str]:
    """Yield the lines of the <case>, <combination> and <mass> elements."""
    loading = building.loading
    for case in loading.cases:
        attributes: Attributes = {"name": case.name, "kind": case.kind}
        if case.self_weight:
            attributes["self_weight"] = factor(case.self_weight) or "true"
        if case.floor_load:
            attributes["floor_load"] = quantity(case.floor_load, "kPa")
        loads = [*_force_lines(case, floor_ids), *_imposed_deformation_lines(case, building)]
        yield from element("case", attributes, loads)
    for name, factors in loading.combinations:
        yield from element("combination", {"name": name}, _factor_lines(factors))
    if loading.mass is not None:
        yield from element("mass", {}, _factor_lines(loading.mass))


def _factor_lines(factors: Mapping[str, float]) -> Iterator[str]:
    """Yield a <use> for each load case and its factor."""
    for case, value in factors.items():
        yield from element("use", {"case": case, "factor": factor(value)})


def _force_lines(case: ModelLoadCase, floor_ids: list[str]) -> Iterator[str]:
    """Yield the loads of a case on floors, joints, bars and slabs."""
    for floor_load in case.on_floors:
        forces = quantities(("fx", "fy", "mz"), floor_load.force, ("kN", "kN", "kN*m"))
        point = lengths(*floor_load.at) if floor_load.at else None
        yield from element("floor_force", {"floors": floor_ids[floor_load.floor], **forces, "at": point})
    for joint_load in case.on_joints:
        forces = quantities(WORLD_FORCES, joint_load.force, _FORCE_UNITS)
        yield from element("joint_force", {"at": joint_id(joint_load.joint), **forces})
    for bar_load in case.on_bars:
        if isinstance(bar_load, PointAction):
            forces = quantities(WORLD_FORCES, bar_load.force, _FORCE_UNITS)
            yield from element("point_load", {"on": bar_id(bar_load.bar), "at": _percent(bar_load.at), **forces})
        else:
            yield from element("line_load", _line_load_attributes(bar_load))
    for slab_load in case.on_slabs:
        pressure = quantity(slab_load.pressure, "kPa")
        yield from element("slab_load", {"on": slab_id(slab_load.slab), "pressure": pressure})


def _imposed_deformation_lines(case: ModelLoadCase, building: Building) -> Iterator[str]:
    """Yield the settlements and the changes of temperature of a case."""
    for settlement in case.settlements:
        joint = building.supports[settlement.support].joint
        displacements = quantities(DOF_NAMES, settlement.displacement, _DISPLACEMENT_UNITS)
        yield from element("settlement", {"at": joint_id(joint), **displacements})
    for heating in case.heatings:
        if heating.bars:
            bars = " ".join(map(bar_id, heating.bars))
            values = heating.change, *heating.gradients
            changes = quantities(("change", "gradient_y", "gradient_z"), values, ("K", "K/m", "K/m"))
            yield from element("temperature", {"on": bars, **changes})
        if heating.panels:
            panels = " ".join(map(panel_id, heating.panels))
            yield from element("temperature", {"on": panels, "change": quantity(heating.change, "K")})


def _line_load_attributes(load: LineAction) -> Attributes:
    """Return a line load's bar, its forces and any stretch. A force that varies has a value for each end."""
    forces: Attributes = {}
    for key, at_start, at_end in zip(("fx", "fy", "fz"), *load.forces, strict=True):
        if at_start != at_end:
            forces[key] = f"{number(at_start / 1e3)} {quantity(at_end, 'kN/m')}"
        elif at_end:
            forces[key] = quantity(at_end, "kN/m")
    if not forces:
        forces["fz"] = quantity(0.0, "kN/m")
    attributes: Attributes = {"on": bar_id(load.bar), **forces}
    if load.stretch != (0.0, 1.0):
        attributes["from"] = _percent(load.stretch[0])
        attributes["to"] = _percent(load.stretch[1])
    return attributes


def _percent(fraction: float) -> str:
    """Return a fraction of a bar's length as a percentage."""
    return f"{number(100 * fraction)} %"
