"""Recovers the forces of all cores and all wall panels, whichever of the two the solver was given."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ifc2tall.analysis.cores.network import strip_network
from ifc2tall.analysis.cores.statics import panels_to_section, section_to_panels
from ifc2tall.analysis.cores.vlasov import Cores
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.results.bracing import CoreResponse


@dataclass(frozen=True, slots=True, eq=False)
class _StoreyGroup:
    """The storeys of one core that have the same panels in plan, and so share their matrices."""

    core: int
    storeys: list[int]
    panels: Ints  # (storeys, panels)
    bars: Ints | None  # (storeys,): among the solver's cores; None if they are solved as wall panels
    force_matrix: Floats  # the two matrices of `section_to_panels` for bars, or else of `panels_to_section`
    stress_matrix: Floats


class CoreForces:
    """Sums panel forces into a core's section forces, and spreads a Vlasov bar's forces over its panels."""

    def __init__(self, arrays: BuildingArrays, cores: Cores) -> None:
        self._building = arrays.building
        self._cores = cores
        ends = arrays.points[arrays.panel_joints[:, 1], :2]
        thickness = np.array([panel.thickness for panel in arrays.building.panels])
        # A section's statics are in upright axes, and panels may lean a little.
        rotations = arrays.panel_axes @ _upright_axes(ends).swapaxes(1, 2)
        self._to_upright = np.kron(np.eye(2), rotations)

        self._groups: list[_StoreyGroup] = []
        shapes = np.column_stack([ends.reshape(-1, 4), thickness]).round(6) + 0.0
        bar_numbers = {storey: bar for bar, storey in enumerate(cores.vlasov)}
        for number, core in enumerate(arrays.building.cores):
            storeys = cores.storeys[number]
            identical = defaultdict(list)
            for index, storey in enumerate(storeys):
                identical[storey.vlasov, shapes[list(storey.panels)].tobytes()].append(index)
            for (is_vlasov, _), indices in identical.items():
                panels = np.array([storeys[index].panels for index in indices])
                panel_ends = ends[panels[0]]
                network = strip_network(core.section, panel_ends)
                if is_vlasov:
                    bars = np.array([bar_numbers[storeys[index]] for index in indices])
                    forces, stresses = section_to_panels(core.section, network, panel_ends)
                else:
                    bars = None
                    forces, stresses = panels_to_section(core.section, network, panel_ends, thickness[panels[0]])
                self._groups.append(_StoreyGroup(number, indices, panels, bars, forces, stresses))

    def compute(self, solved_panels: Floats, solved_cores: Floats) -> tuple[Floats, tuple[CoreResponse, ...]]:
        """Return the forces of every wall panel, (panels, 2, 6), and each core's section forces and stresses.

        Args:
            solved_panels: (the solver's panels, 2, 6): the section forces at the bottom and top.
            solved_cores: (the solver's cores, 2, 9): the same for the Vlasov bars.
        """
        panel_forces = np.zeros((len(self._building.panels), 2, 6))
        panel_forces[self._cores.panels] = solved_panels
        responses = []
        for core, storeys in zip(self._building.cores, self._cores.storeys, strict=True):
            forces = np.zeros((len(storeys), 2, 9))
            stresses = np.zeros((len(storeys), 2, len(core.section.corners)))
            responses.append(CoreResponse(forces, stresses))

        for group in self._groups:
            to_upright = self._to_upright[group.panels]
            if group.bars is None:
                upright = panel_forces[group.panels] @ to_upright
                over_panels_and_forces = (1, 3), (1, 2)
                forces = np.tensordot(upright, group.force_matrix, over_panels_and_forces)
                stresses = np.tensordot(upright, group.stress_matrix, over_panels_and_forces)
            else:
                forces = solved_cores[group.bars]
                stresses = forces @ group.stress_matrix.T
                upright = np.tensordot(forces, group.force_matrix, (2, 2)).swapaxes(1, 2)
                panel_forces[group.panels] = upright @ to_upright.swapaxes(2, 3)
            responses[group.core].forces[group.storeys] = forces
            responses[group.core].stresses[group.storeys] = stresses
        return panel_forces, tuple(responses)


def _upright_axes(ends: Floats) -> Floats:
    """Return (panels, 3, 3): the local axes that panels with these `ends` in plan would have if they were plumb."""
    spans = ends[:, 1] - ends[:, 0]
    x, y = (spans / np.linalg.norm(spans, axis=1, keepdims=True)).T
    zero = 0 * x
    upwards = [zero, zero, 1 + zero]
    along = [x, y, zero]
    across = [-y, x, zero]
    return np.array([upwards, along, across]).transpose(2, 0, 1)
