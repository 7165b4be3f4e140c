"""Warns of input that is allowed, but is more often a slip: a unit, a sign, or a weight that counts twice."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
import shapely

from ifc2tall.analysis.arrays.joint_forces import joint_forces
from ifc2tall.analysis.loads.model_cases import direct_loads
from ifc2tall.analysis.loads.selection import LoadDefinitions, self_weight_factor
from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Fate, Notes
from ifc2tall.common.wording import list_names
from ifc2tall.job import Job
from ifc2tall.model.building import Bar, Building, Material, Role, Slab, WallPanel
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.load_cases import ModelLoadCase

# In Pa. They are wide, to pass any real material and to catch a wrong unit.
_USUAL_MODULI_PA = {
    "concrete": (0.5e9, 100e9),
    "steel": (20e9, 400e9),
    "masonry": (0.1e9, 100e9),
    "timber": (0.1e9, 100e9),
}
_MAX_UNIT_WEIGHT_N_M3 = 150e3  # about twice that of steel
_MAX_SECTION_SIZE_M = 20.0
_MAX_MEMBER_LENGTH_M = 251.0  # between two joints; a span of 3 m reaches it in centimetres
_MAX_FLOOR_LENGTH_M = 2003.0
_MAX_THICKNESS_M = 6.0  # of a wall or a slab
_MIN_REPEAT_OVERLAP = 0.99  # of a slab's area, for it to be another's copy
_MAX_SELF_WEIGHT_FACTOR = 1.9  # times the self-weight, in one case
_MAX_STIFFNESS_FACTOR = 4.0  # as a factor on bending; a beam's flange gives about 2


def require_plausible_lengths(arrays: BuildingArrays) -> None:
    """Raise InputError if a bar, a wall panel or a floor is so long that the model must be in the wrong unit."""
    remedy = "Check the unit of the grid, the storeys' heights and the coordinates."
    corners = arrays.points[arrays.panel_joints]
    diagonals = np.linalg.norm(corners[:, 1, 1] - corners[:, 0, 0], axis=1)
    lengths = np.concatenate([arrays.bar_lengths, diagonals])
    if lengths.max(initial=0.0) > _MAX_MEMBER_LENGTH_M:
        building = arrays.building
        members: list[Bar | WallPanel] = [*building.bars, *building.panels]
        longest = members[int(lengths.argmax())]
        label = " ".join([longest.role.replace("_", " "), *([f'"{longest.name}"'] if longest.name else [])])
        raise InputError(
            f"{building.name}: the {label} measures {lengths.max():,.0f} m between its joints, as no member of a "
            f"building does. {remedy}"
        )
    for floor in arrays.building.floors:
        length = 2 * shapely.minimum_bounding_radius(floor.outline)
        if length > _MAX_FLOOR_LENGTH_M:
            raise InputError(f'{arrays.building.name}: floor "{floor.name}" measures {length:,.0f} m across. {remedy}')


def check_input(arrays: BuildingArrays, job: Job, loading: LoadDefinitions, notes: Notes) -> None:
    """Warn of unlikely materials, sizes, slabs, stiffness factors, self-weight and signs of load."""
    _check_materials(arrays, notes)
    _check_sizes(arrays, notes)
    _check_repeated_slabs(arrays.building, notes)
    _check_stiffness(job, notes)
    _check_self_weight(loading, notes)
    _check_weightless(job, loading, notes)
    _check_signs(arrays, loading, notes)


def _check_materials(arrays: BuildingArrays, notes: Notes) -> None:
    """Warn of a modulus or a unit weight that no material of its kind has. It is a doubt if most is made of it."""
    volumes: dict[Material, float] = defaultdict(float)
    bars = arrays.bars
    for bar, volume in zip(bars.samples, np.bincount(bars.kinds, bars.volumes), strict=True):
        volumes[bar.material] += float(volume)
    for panel in arrays.building.panels:
        volumes[panel.material] += panel.volume
    for material, volume in volumes.items():
        least, most = _USUAL_MODULI_PA.get(material.kind, (0.0, float("inf")))
        faults = []
        if not least <= material.modulus <= most:
            faults.append(f"a modulus of {material.modulus / 1e9:,.6g} GPa")
        if material.unit_weight > _MAX_UNIT_WEIGHT_N_M3:
            faults.append(f"a unit weight of {material.unit_weight / 1e3:,.6g} kN/m³")
        if faults and volume:
            notes.warn(
                "unusual-material",
                f'"{material.name}" is analysed with {list_names(faults)}, which no {material.kind} has. Check the '
                "unit, in the model or in the job's [materials].",
                doubt=2 * volume > sum(volumes.values()),
            )


def _check_sizes(arrays: BuildingArrays, notes: Notes) -> None:
    """Warn of sections, walls and slabs that are too large to be in the right unit."""
    building = arrays.building
    widths = arrays.bars.per_bar(lambda bar: max(bar.section.width, bar.section.depth))
    is_too_wide = (widths > _MAX_SECTION_SIZE_M) & ~arrays.bars.has_role(Role.SLAB_STRIP)
    bars = [building.bars[number] for number in np.flatnonzero(is_too_wide)]
    walls = [panel for panel in building.panels if panel.thickness > _MAX_THICKNESS_M]
    slabs = [slab for slab in building.slabs if slab.thickness > _MAX_THICKNESS_M]
    sizes = [f"a section of {bar.section.width:.3g} by {bar.section.depth:.3g} m" for bar in bars]
    sizes += [f"a wall {wall.thickness:.3g} m thick" for wall in walls]
    sizes += [f"a slab {slab.thickness:.3g} m thick" for slab in slabs]
    if sizes:
        parts: list[Bar | WallPanel | Slab] = [*bars, *walls, *slabs]
        message = f"The model has {list_names(list(dict.fromkeys(sizes)))}. Check the unit of those sizes."
        notes.warn("unusual-size", message, (guid for part in parts for guid in part.guids), doubt=True)


def _check_repeated_slabs(building: Building, notes: Notes) -> None:
    """Warn of a slab that lies in the same place as another, with the same thickness and weight."""
    similar: dict[tuple[float, ...], list[Slab]] = defaultdict(list)
    # A solid that only weighs is put at its floor's level, so landings at different heights would seem to coincide.
    is_from_solids = building.envelope is not None
    loads = {element.guid for element in building.elements if is_from_solids and element.fate is Fate.LOAD}
    for slab in building.slabs:
        if slab.weight and loads.isdisjoint(slab.guids):
            figures = slab.elevation, slab.thickness, slab.weight, *slab.outline.bounds
            similar[tuple(round(figure, 3) for figure in figures)].append(slab)
    repeated = []
    for first, *others in similar.values():
        for slab in others:
            if first.outline.intersection(slab.outline).area > _MIN_REPEAT_OVERLAP * slab.outline.area:
                repeated.append(slab)
    if repeated:
        levels = list_names(list(dict.fromkeys(f"{slab.elevation:+.2f} m" for slab in repeated)))
        message = f"The same slab is there twice at {levels}, and both weigh. Delete one, or name it in model.exclude."
        notes.warn("repeated-slab", message, (guid for slab in repeated for guid in slab.guids))


def _check_stiffness(job: Job, notes: Notes) -> None:
    """Warn of stiffness factors so large that they are probably percentages."""
    tables = {"stiffness": dict(job.stiffness)}
    for state in ("ultimate", "service", "earthquake"):
        tables[f"stiffness.{state}"] = dict(getattr(job.stiffness, state))
    for name, table in tables.items():
        large = []
        for key, value in table.items():
            if isinstance(value, float) and value > _MAX_STIFFNESS_FACTOR:
                large.append(f"{key} = {value:g}")
        if large:
            message = f"[{name}] has {list_names(large)}, which makes them that many times stiffer. For 40%, write 0.4."
            notes.warn("large-stiffness-factor", message)


def _check_self_weight(loading: LoadDefinitions, notes: Notes) -> None:
    """Warn of an unlikely factor on the self-weight, and of self-weight that counts twice in a sum of cases."""
    factors = {name: self_weight_factor(case) for name, case in loading.cases.items()}
    factors = {name: factor for name, factor in factors.items() if factor}
    for name, factor in factors.items():
        if not 0 < factor < _MAX_SELF_WEIGHT_FACTOR:
            notes.warn(
                "unusual-self-weight",
                f"Load case {name} holds {abs(factor):g} times the self-weight, {'down' if factor > 0 else 'up'}wards. "
                "Correct the model, or define [cases] in the job.",
                doubt=True,
            )
    users: dict[str, Mapping[str, float]] = {f'combination "{name}"': row for name, row in loading.combinations.items()}
    users["the mass"] = loading.mass
    if not loading.combinations:
        users["the code's combinations"] = dict.fromkeys(factors, 1.0)
    for user, row in users.items():
        whole = [name for name, factor in factors.items() if factor >= 1 and row.get(name, 0) > 0]
        if len(whole) > 1:
            notes.warn(
                "repeated-self-weight",
                f"Self-weight counts {len(whole)} times in {user}, as each of {list_names(whole)} holds it. Keep it "
                "in one load case.",
                doubt=True,
            )
            return


def _check_weightless(job: Job, loading: LoadDefinitions, notes: Notes) -> None:
    """Warn if the job has gravity loads but no self-weight, unless it says `self_weight = false`.

    A job's own floor loads take the place of the case G that `use` would make.
    """
    loaded = [name for name, case in job.cases.items() if case.is_gravity]
    is_meant = any("self_weight" in job.cases[name].model_fields_set for name in loaded)
    if loaded and not is_meant and not any(map(self_weight_factor, loading.cases.values())):
        notes.warn(
            "no-self-weight",
            "The structure's own weight is left out, since no load case holds it. Add self_weight = true to a case. "
            f"If the load of {list_names(loaded)} allows for it, write self_weight = false there.",
            doubt=job.code is not None,
        )


def _check_signs(arrays: BuildingArrays, loading: LoadDefinitions, notes: Notes) -> None:
    """Warn of permanent and variable cases that act mostly upwards. Only a model's own loads have a sign."""
    lifting = []
    for name, case in loading.cases.items():
        if isinstance(case, ModelLoadCase) and case.kind in ("permanent", "variable") and _acts_upwards(arrays, case):
            lifting.append(name)
    if lifting:
        notes.warn(
            "upward-load",
            f"The load that the model states in {list_names(lifting)} acts upwards. If it is a weight, change its "
            "sign: z is up, so a weight has a negative fz.",
        )


def _acts_upwards(arrays: BuildingArrays, case: ModelLoadCase) -> bool:
    """Return whether more than half of a case's load is upwards, without the self-weight, which would hide that."""
    any_centres = np.zeros((len(arrays.elevations), 2))
    forces = joint_forces(arrays, direct_loads(case, arrays, any_centres))
    slabs = arrays.building.slabs
    on_slabs = [-action.pressure * slabs[action.slab].outline.area for action in case.on_slabs]
    upwards = forces[:, 2].sum() + sum(on_slabs)
    total = np.abs(forces).sum() + np.abs(on_slabs).sum()
    return bool(2 * upwards > total)
