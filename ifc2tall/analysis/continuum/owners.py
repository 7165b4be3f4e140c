"""Which panel each upright line adds to, and the panels' names."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from ifc2tall.analysis.continuum.columns import Columns
from ifc2tall.analysis.continuum.links import Links
from ifc2tall.analysis.continuum.stack import ContinuumStoreys
from ifc2tall.common.components import component_labels
from ifc2tall.common.geometry import Ints


@dataclass(frozen=True, slots=True, eq=False)
class Owners:
    names: tuple[str, ...]  # bodies, then sets of beams with their columns, and last the columns that have no beam
    bodies: int  # how many are walls, cores and braced bays
    of_bodies: Ints  # (lines,): as a part of a body
    of_beams: Ints  # (lines,): through its beams and its own bending


def owners_of(stack: ContinuumStoreys, columns: Columns, walls: Links, braces: Links, beams: Links) -> Owners:
    count, edges, stiff = stack.lines.max() + 1, stack.walls.on_edges, (walls + braces).lines
    joined = np.concatenate([stiff, stack.lines[np.column_stack([stack.walls.corners[edges[:, 0], 0], edges[:, 2]])]])
    bodies, sets = component_labels(count, joined), component_labels(count, np.concatenate([joined, beams.lines]))
    body_numbers = np.unique(bodies[stiff[:, 0]])
    set_numbers = np.unique(sets[beams.lines[bodies[beams.lines[:, 0]] != bodies[beams.lines[:, 1]], 0]])
    kinds = [
        *np.where(np.isin(body_numbers, bodies[walls.lines]), "Wall", "Braced bay").tolist(),
        *np.where(np.isin(set_numbers, sets[columns.lines]), "Frames", "Lintels").tolist(),
    ]
    names = _names(kinds, _core_names(stack, np.searchsorted(body_numbers, bodies)))
    of_bodies, of_beams = np.full(count, -1), np.full(count, len(names))
    of_bodies[body_numbers] = np.arange(len(body_numbers))
    of_beams[set_numbers] = len(body_numbers) + np.arange(len(set_numbers))
    of_bodies, of_beams = of_bodies[bodies], of_beams[sets]
    of_bodies = np.where(of_bodies < 0, of_beams, of_bodies)
    return Owners((*names, "Individual columns"), len(body_numbers), of_bodies, of_beams)


def _core_names(stack: ContinuumStoreys, panels: Ints) -> dict[int, str]:
    """By panel, the name of its lowest core that lies within the stack."""
    building, middles = stack.layout.building, stack.levels[1:] - stack.heights / 2
    cores = [core for core in building.cores if ((core.bottom < middles) & (middles < core.top)).any()]
    return {int(panels[stack.lines[building.panels[core.panels[0]].top[0]]]): core.name for core in cores[::-1]}


def _names(kinds: list[str], cores: dict[int, str]) -> list[str]:
    seen: Counter[str] = Counter()
    names = []
    for number, kind in enumerate(kinds):
        seen[kind] += number not in cores
        names.append(cores.get(number, f"{kind} {seen[kind]}"))
    return names
