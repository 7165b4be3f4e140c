"""Warns of input that is allowed, but is more often a slip: a unit, a sign, or a weight that counts twice."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from ifc2tall.analysis.arrays.joint_forces import joint_forces
from ifc2tall.analysis.loads.model_cases import direct_loads
from ifc2tall.analysis.loads.selection import LoadDefinitions, own_weight
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names
from ifc2tall.job import Job
from ifc2tall.model.building import Bar, Building, Material, Role, Slab, WallPanel
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.load_cases import ModelLoadCase

# In Pa. They are wide, to pass any real material and to catch a wrong unit.
_MODULI = {"concrete": (0.5e9, 100e9), "steel": (20e9, 400e9), "masonry": (0.1e9, 100e9), "timber": (0.1e9, 100e9)}
_HEAVIEST = 150e3  # N/m³
_WIDEST, _THICKEST = 20.0, 6.0  # m: of a section, and of a wall or a slab
_MOST_WEIGHT = 1.9  # times the self-weight, in one case
_STIFFEST = 4.0  # as a factor on bending; a beam's flange gives about 2


def check_input(layout: BuildingArrays, job: Job, loading: LoadDefinitions, notes: Notes) -> None:
    _check_materials(layout, notes)
    _check_sizes(layout, notes)
    _check_slabs(layout.building, notes)
    _check_stiffness(job, notes)
    _check_self_weight(loading, notes)
    _check_weightless(job, loading, notes)
    _check_signs(layout, loading, notes)


def _check_materials(layout: BuildingArrays, notes: Notes) -> None:
    volumes: dict[Material, float] = defaultdict(float)
    for bar, volume in zip(layout.bars.samples, np.bincount(layout.bars.kinds, layout.bars.volumes), strict=True):
        volumes[bar.material] += float(volume)
    for panel in layout.building.panels:
        volumes[panel.material] += panel.volume
    for material, volume in volumes.items():
        least, most = _MODULI.get(material.kind, (0.0, float("inf")))
        faults = [f"a modulus of {material.modulus / 1e9:,.6g} GPa"] * (not least <= material.modulus <= most)
        faults += [f"a unit weight of {material.unit_weight / 1e3:,.6g} kN/m³"] * (material.unit_weight > _HEAVIEST)
        if faults and volume:
            notes.warn(
                "unusual-material",
                f'"{material.name}" is analysed with {list_names(faults)}, which no {material.kind} has. Check the unit, in '
                "the model or in the job's [materials].",
                doubt=2 * volume > sum(volumes.values()),
            )


def _check_sizes(layout: BuildingArrays, notes: Notes) -> None:
    building, widths = layout.building, layout.bars.each(lambda bar: max(bar.section.width, bar.section.depth))
    bars = [building.bars[n] for n in np.flatnonzero((widths > _WIDEST) & ~layout.bars.are(Role.SLAB_STRIP))]
    walls = [panel for panel in building.panels if panel.thickness > _THICKEST]
    slabs = [slab for slab in building.slabs if slab.thickness > _THICKEST]
    sizes = [f"a section of {bar.section.width:.3g} by {bar.section.depth:.3g} m" for bar in bars]
    sizes += [f"a wall {wall.thickness:.3g} m thick" for wall in walls]
    sizes += [f"a slab {slab.thickness:.3g} m thick" for slab in slabs]
    if sizes:
        parts: list[Bar | WallPanel | Slab] = [*bars, *walls, *slabs]
        message = f"The model has {list_names(list(dict.fromkeys(sizes)))}. Check the unit of those sizes."
        notes.warn("unusual-size", message, (guid for part in parts for guid in part.guids), doubt=True)


def _check_slabs(building: Building, notes: Notes) -> None:
    alike: dict[tuple[float, ...], list[Slab]] = defaultdict(list)
    for slab in (slab for slab in building.slabs if slab.weight):
        figures = slab.elevation, slab.thickness, slab.weight, *slab.outline.bounds
        alike[tuple(round(figure, 3) for figure in figures)].append(slab)
    twins = [
        slab
        for first, *others in alike.values()
        for slab in others
        if first.outline.intersection(slab.outline).area > 0.99 * slab.outline.area
    ]
    if twins:
        levels = list_names(list(dict.fromkeys(f"{slab.elevation:+.2f} m" for slab in twins)))
        message = f"The same slab is there twice at {levels}, and both weigh. Delete one, or name it in model.exclude."
        notes.warn("repeated-slab", message, (guid for slab in twins for guid in slab.guids))


def _check_stiffness(job: Job, notes: Notes) -> None:
    factors = dict(job.stiffness).items()
    if large := [f"{key} = {value:g}" for key, value in factors if isinstance(value, float) and value > _STIFFEST]:
        message = f"[stiffness] has {list_names(large)}, which makes them that many times stiffer. For 40%, write 0.4."
        notes.warn("large-stiffness-factor", message)


def _check_self_weight(loading: LoadDefinitions, notes: Notes) -> None:
    factors = {name: factor for name, case in loading.cases.items() if (factor := own_weight(case))}
    for name, factor in factors.items():
        if not 0 < factor < _MOST_WEIGHT:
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
        if len(whole := [name for name, factor in factors.items() if factor >= 1 and row.get(name, 0) > 0]) > 1:
            notes.warn(
                "repeated-self-weight",
                f"Self-weight counts {len(whole)} times in {user}, as each of {list_names(whole)} holds it. Keep it in one "
                "load case.",
                doubt=True,
            )
            return


def _check_weightless(job: Job, loading: LoadDefinitions, notes: Notes) -> None:
    """A job's own floor loads take the place of the G that `use` would make. `self_weight = false` means it."""
    loaded = [name for name, case in job.cases.items() if case.is_gravity]
    is_meant = any("self_weight" in job.cases[name].model_fields_set for name in loaded)
    if loaded and not is_meant and not any(map(own_weight, loading.cases.values())):
        notes.warn(
            "no-self-weight",
            "The structure's own weight is left out, since no load case holds it. Add self_weight = true to a case. "
            f"If the load of {list_names(loaded)} allows for it, write self_weight = false there.",
            doubt=job.code is not None,
        )


def _check_signs(layout: BuildingArrays, loading: LoadDefinitions, notes: Notes) -> None:
    """Only a model's own loads have a sign. They are judged without the self-weight, which would hide them."""
    lifting = []
    for name, case in loading.cases.items():
        if isinstance(case, ModelLoadCase) and case.kind in ("permanent", "variable"):
            forces = joint_forces(layout, direct_loads(case, layout, np.zeros((len(layout.elevations), 2))))
            on_slabs = [-one.pressure * layout.building.slabs[one.slab].outline.area for one in case.on_slabs]
            upwards, total = forces[:, 2].sum() + sum(on_slabs), np.abs(forces).sum() + np.abs(on_slabs).sum()
            lifting += [name] * bool(2 * upwards > total)
    if lifting:
        notes.warn(
            "upward-load",
            f"The load that the model states in {list_names(lifting)} acts upwards. If it is a weight, change its sign: z "
            "is up, so a weight has a negative fz.",
        )
