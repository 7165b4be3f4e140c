"""The members with their forces, and the tables of sections and materials to which they refer."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import chain

import numpy as np
from orjson import Fragment

from ifc2tall.common.geometry import Floats
from ifc2tall.model.building import Building, Material, Section
from ifc2tall.model.results.analysis import FORCE_NAMES, Analysis, Combination, Response
from ifc2tall.write.common import Common
from ifc2tall.write.figures import in_world, optional, rounded
from ifc2tall.write.json.entries import Entry
from ifc2tall.write.json.layout import one_line
from ifc2tall.write.members import MemberArrays

_ENVELOPES_AT_ONCE = 128  # so few that their memory serves again for the next


def member_entries(common: Common, full: bool) -> Iterator[Entry]:
    """An entry for each bar and then each wall panel."""
    analysis, members = common.analysis, common.members
    shapes = chain(_bars(analysis.building, members), _panels(analysis, members))
    envelopes = _envelopes(common) if analysis.combinations else [None] * len(members.roles)
    forces = _all_forces(analysis.combinations, members)
    for entry, material, envelope in zip(shapes, members.material_of.tolist(), envelopes, strict=True):
        entry["material"] = material
        entry["envelope"] = envelope
        yield entry | next(forces) if full else entry


def catalogue_tables(members: MemberArrays) -> Entry:
    return {"sections": list(map(_section, members.sections)), "materials": list(map(_material, members.materials))}


def _bars(building: Building, members: MemberArrays) -> Iterator[Entry]:
    frames_of = defaultdict(list)
    for number, frame in enumerate(building.frames):
        for index in frame.bars:
            frames_of[index].append(number)
    vectors = np.concatenate([in_world(building, members.bar_ends), members.z_axes[:, None]], axis=1)
    rows = zip(building.bars, vectors, members.section_of.tolist(), strict=True)
    for index, (bar, of_bar, section) in enumerate(rows):
        start, end, z_axis = of_bar.tolist()
        yield {
            "role": bar.role,
            "name": bar.name,
            "guids": bar.guids,
            "start": start,
            "end": end,
            "z_axis": z_axis,
            "frame_panels": frames_of.get(index, ()),
            "section": section,
        }


def _panels(analysis: Analysis, members: MemberArrays) -> Iterator[Entry]:
    building = analysis.building
    bracing_of = {index: number for number, bracing in enumerate(analysis.bracings) for index in bracing.panels}
    core_of = {index: number for number, core in enumerate(building.cores) for index in core.panels}
    local = members.points[members.panel_joints]
    points = in_world(building, np.concatenate([local.reshape(-1, 2, 2, 3).mean(axis=2), local], axis=1))
    rows = zip(building.panels, points, members.panel_z_axes, rounded(members.thicknesses).tolist(), strict=True)
    for index, (panel, of_panel, z_axis, thickness) in enumerate(rows):
        start, end, *corners = of_panel.tolist()
        yield {
            "role": panel.role,
            "name": panel.name,
            "guids": panel.guids,
            "start": start,
            "end": end,
            "z_axis": z_axis.tolist(),
            "corners": corners,
            "thickness": thickness,
            "core": core_of.get(index),
            "bracing": bracing_of.get(index),
        }


def _envelopes(common: Common) -> Iterator[Fragment]:
    """The numbers are spelt together, and then each comma between them is replaced by what belongs there."""
    names = [one_line(combination.name) for combination in common.analysis.combinations]
    starts = [b'"%b":{"min":' % force.encode() for force in FORCE_NAMES]
    after_greatest = [*(b"}," + start for start in starts[1:]), b"}}\n{" + starts[0]]
    forms = [
        form for end in after_greatest for form in (b',"min_combination":%b,"max":', b',"max_combination":%b' + end)
    ]
    between = np.array([[form % name for name in names] for form in forms], dtype=object)
    values, governing = common.envelope
    values, governing = values.swapaxes(1, 2), governing.swapaxes(1, 2)  # each force with its two bounds
    for first in range(0, len(values), _ENVELOPES_AT_ONCE):
        some = slice(first, first + _ENVELOPES_AT_ONCE)
        numbers = one_line(rounded(values[some]).ravel())[1:-1].replace(b",", b"%b")
        texts = between[np.arange(len(forms)), governing[some].reshape(-1, len(forms))].ravel().tolist()
        yield from map(Fragment, (b"{%b%b%%b" % (starts[0], numbers) % tuple(texts)).split(b"\n")[:-1])


def _all_forces(combinations: Sequence[Combination], members: MemberArrays) -> Iterator[Entry]:
    of_bars = _by_combination(combinations, lambda response: response.bar_forces)
    extremes = _by_combination(combinations, lambda response: response.bar_extremes)
    of_panels = _by_combination(combinations, lambda response: response.panel_forces)
    yield from ({"forces": of_bars(bar), "extremes": extremes(bar)} for bar in range(len(members.bar_joints)))
    yield from ({"forces": of_panels(panel)} for panel in range(len(members.panel_joints)))


def _by_combination(combinations: Sequence[Combination], pick: Callable[[Response], Floats]) -> Callable[[int], Entry]:
    """A function that gives one member's part of that table in every combination and order."""
    tables = {}
    for c in combinations:
        orders = {"first_order": c.first_order, "second_order": c.second_order}
        orders |= {"spectral": c.spectral} if c.spectral else {}
        tables[c.name] = [(order, rounded(pick(response)) if response else None) for order, response in orders.items()]
    return lambda member: {
        name: {order: None if table is None else table[member] for order, table in orders}
        for name, orders in tables.items()
    }


def _section(section: Section) -> Entry:
    keys = ("width", "depth", "area", "inertia_y", "inertia_z", "torsion_constant", "shear_area_y", "shear_area_z")
    return {"name": section.name} | {key: optional(getattr(section, key)) for key in keys}


def _material(material: Material) -> Entry:
    keys = ("modulus", "poisson", "unit_weight", "strength")
    return {"name": material.name, "kind": material.kind} | {key: optional(getattr(material, key)) for key in keys}
