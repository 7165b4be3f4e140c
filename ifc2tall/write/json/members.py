"""The results file's `members`, with their forces, and the tables of sections and materials to which they refer."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import chain

from ifc2tall.common.geometry import Floats
from ifc2tall.model.building import Building, Material, Section
from ifc2tall.model.results.analysis import FORCE_NAMES, Analysis, Combination, Response
from ifc2tall.write.common import SharedTables
from ifc2tall.write.json.entries import Entry
from ifc2tall.write.members import MemberArrays
from ifc2tall.write.rounding import round_array, round_or_none, to_world

# By combination and then by order: an array with a row for each member, or None for an order that was not solved.
_Tables = dict[str, dict[str, Floats | None]]


def member_entries(common: SharedTables, full: bool) -> Iterator[Entry]:
    """Yield an entry for each bar and then each wall panel. With `full` it has the forces of every combination."""
    analysis = common.analysis
    members = common.members
    entries = chain(_bar_entries(analysis.building, members), _panel_entries(analysis, members))
    envelopes = _envelope_entries(common)
    forces = _force_entries(analysis)
    for entry, material in zip(entries, members.material_of.tolist(), strict=True):
        entry["material"] = material
        entry["envelope"] = next(envelopes) if analysis.combinations else None
        if full:
            entry.update(next(forces))
        yield entry


def catalogue_tables(members: MemberArrays) -> Entry:
    """Return the distinct sections and materials, to which the members refer by index."""
    return {
        "sections": [_section_entry(section) for section in members.sections],
        "materials": [_material_entry(material) for material in members.materials],
    }


def _bar_entries(building: Building, members: MemberArrays) -> Iterator[Entry]:
    """Yield each bar's role, names, geometry and section."""
    frames_of_bar = defaultdict(list)
    for frame_index, frame in enumerate(building.frames):
        for bar_index in frame.bars:
            frames_of_bar[bar_index].append(frame_index)
    ends = to_world(building, members.geometry.bar_ends).tolist()
    z_axes = members.bar_z_axes.tolist()
    sections = members.section_of.tolist()
    for index, bar in enumerate(building.bars):
        start, end = ends[index]
        yield {
            "role": bar.role,
            "name": bar.name,
            "guids": bar.guids,
            "start": start,
            "end": end,
            "z_axis": z_axes[index],
            "frame_panels": frames_of_bar.get(index, ()),
            "section": sections[index],
        }


def _panel_entries(analysis: Analysis, members: MemberArrays) -> Iterator[Entry]:
    """Yield each wall panel's role, names and geometry. Its axis runs from the middle of its bottom to its top's."""
    building = analysis.building
    bracing_of_panel: dict[int, int] = {}
    for bracing_index, bracing in enumerate(analysis.bracings):
        bracing_of_panel.update(dict.fromkeys(bracing.panels, bracing_index))
    core_of_panel: dict[int, int] = {}
    for core_index, core in enumerate(building.cores):
        core_of_panel.update(dict.fromkeys(core.panels, core_index))

    local_corners = members.geometry.points[members.panel_loops]
    edge_middles = local_corners.reshape(-1, 2, 2, 3).mean(axis=2)
    ends = to_world(building, edge_middles).tolist()
    corners = to_world(building, local_corners).tolist()
    z_axes = members.panel_z_axes.tolist()
    thicknesses = round_array(members.thicknesses).tolist()
    for index, panel in enumerate(building.panels):
        start, end = ends[index]
        yield {
            "role": panel.role,
            "name": panel.name,
            "guids": panel.guids,
            "start": start,
            "end": end,
            "z_axis": z_axes[index],
            "corners": corners[index],
            "thickness": thicknesses[index],
            "core": core_of_panel.get(index),
            "bracing": bracing_of_panel.get(index),
        }


def _envelope_entries(common: SharedTables) -> Iterator[Entry]:
    """Yield each member's least and greatest forces, with the names of the combinations that govern them."""
    names = [combination.name for combination in common.analysis.combinations]
    values, governing = common.envelope
    for member_values, member_governing in zip(round_array(values), governing, strict=True):
        least, greatest = member_values.tolist()
        least_combinations, greatest_combinations = member_governing.tolist()
        envelope = {}
        for column, force in enumerate(FORCE_NAMES):
            envelope[force] = {
                "min": least[column],
                "min_combination": names[least_combinations[column]],
                "max": greatest[column],
                "max_combination": names[greatest_combinations[column]],
            }
        yield envelope


def _force_entries(analysis: Analysis) -> Iterator[Entry]:
    """Yield each member's forces in every combination and order, and for a bar their extremes along it too."""
    bar_forces = _collect_tables(analysis.combinations, lambda response: response.bar_forces)
    bar_extremes = _collect_tables(analysis.combinations, lambda response: response.bar_extremes)
    panel_forces = _collect_tables(analysis.combinations, lambda response: response.panel_forces)
    for bar in range(len(analysis.building.bars)):
        yield {"forces": _member_rows(bar_forces, bar), "extremes": _member_rows(bar_extremes, bar)}
    for panel in range(len(analysis.building.panels)):
        yield {"forces": _member_rows(panel_forces, panel)}


def _collect_tables(combinations: Sequence[Combination], select: Callable[[Response], Floats]) -> _Tables:
    """Select one table from the response of every combination and order, and round it."""
    tables: _Tables = {}
    for combination in combinations:
        responses = {"first_order": combination.first_order, "second_order": combination.second_order}
        if combination.spectral:
            responses["spectral"] = combination.spectral
        tables[combination.name] = {
            order: round_array(select(response)) if response else None for order, response in responses.items()
        }
    return tables


def _member_rows(tables: _Tables, member: int) -> Entry:
    """Return one member's row of each table, by combination and order."""
    entry = {}
    for name, by_order in tables.items():
        entry[name] = {order: None if table is None else table[member] for order, table in by_order.items()}
    return entry


def _section_entry(section: Section) -> Entry:
    """Return a section's sizes and properties."""
    return {
        "name": section.name,
        "width": round_or_none(section.width),
        "depth": round_or_none(section.depth),
        "area": round_or_none(section.area),
        "inertia_y": round_or_none(section.inertia_y),
        "inertia_z": round_or_none(section.inertia_z),
        "torsion_constant": round_or_none(section.torsion_constant),
        "shear_area_y": round_or_none(section.shear_area_y),
        "shear_area_z": round_or_none(section.shear_area_z),
    }


def _material_entry(material: Material) -> Entry:
    """Return a material's properties."""
    return {
        "name": material.name,
        "kind": material.kind,
        "modulus": round_or_none(material.modulus),
        "poisson": round_or_none(material.poisson),
        "unit_weight": round_or_none(material.unit_weight),
        "strength": round_or_none(material.strength),
    }
