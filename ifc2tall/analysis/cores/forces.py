"""The forces of all cores and all wall panels, whichever of the two the solver was given."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ifc2tall.analysis.cores.network import network
from ifc2tall.analysis.cores.statics import from_panels, to_panels
from ifc2tall.analysis.cores.vlasov import Cores
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.results.bracing import CoreResponse


@dataclass(frozen=True, slots=True, eq=False)
class _Alike:
    """Storeys of one core whose panels lie alike."""

    core: int
    storeys: list[int]
    panels: Ints  # (storeys, panels)
    bars: Ints | None  # among the solver's cores; None for wall panels
    forces: Floats  # the two matrices of `to_panels` or of `from_panels`
    stresses: Floats


class CoreForces:
    def __init__(self, layout: BuildingArrays, cores: Cores) -> None:
        self._building, self._cores = layout.building, cores
        self._groups: list[_Alike] = []
        ends = layout.points[layout.panel_joints[:, 1], :2]
        thickness = np.array([panel.thickness for panel in layout.building.panels])
        shapes = np.column_stack([ends.reshape(-1, 4), thickness]).round(6) + 0.0
        along = np.diff(ends, axis=1)[:, 0]
        x, y = (along / np.linalg.norm(along, axis=1, keepdims=True)).T
        upright = np.array([[0 * x, 0 * x, 1 + 0 * x], [x, y, 0 * x], [-y, x, 0 * x]]).transpose(2, 0, 1)
        # A section's statics are in upright axes, and panels may lean a little.
        self._to_upright = np.kron(np.eye(2), layout.panel_axes @ upright.swapaxes(1, 2))
        bar_of = {storey: bar for bar, storey in enumerate(cores.vlasov)}
        for number, (core, storeys) in enumerate(zip(layout.building.cores, cores.storeys, strict=True)):
            alike = defaultdict(list)
            for index, storey in enumerate(storeys):
                alike[storey.vlasov, shapes[list(storey.panels)].tobytes()].append(index)
            for (vlasov, _), indices in alike.items():
                panels = np.array([storeys[index].panels for index in indices])
                own = core.section, network(core.section, ends[panels[0]]), ends[panels[0]]
                matrices = to_panels(*own) if vlasov else from_panels(*own, thickness[panels[0]])
                bars = np.array([bar_of[storeys[index]] for index in indices]) if vlasov else None
                self._groups.append(_Alike(number, indices, panels, bars, *matrices))

    def of(self, solved_panels: Floats, solved_cores: Floats) -> tuple[Floats, tuple[CoreResponse, ...]]:
        """The (panels, 2, 6) forces of every wall panel, and each core's response."""
        panel_forces = np.zeros((len(self._building.panels), 2, 6))
        panel_forces[self._cores.panels] = solved_panels
        responses = tuple(
            CoreResponse(np.zeros((len(storeys), 2, 9)), np.zeros((len(storeys), 2, len(core.section.corners))))
            for core, storeys in zip(self._building.cores, self._cores.storeys, strict=True)
        )
        for group in self._groups:
            if group.bars is None:
                given = panel_forces[group.panels] @ self._to_upright[group.panels]
                forces, stresses = (np.tensordot(given, m, ((1, 3), (1, 2))) for m in (group.forces, group.stresses))
            else:
                forces = solved_cores[group.bars]
                stresses = forces @ group.stresses.T
                upright = np.tensordot(forces, group.forces, (2, 2)).swapaxes(1, 2)
                panel_forces[group.panels] = upright @ self._to_upright[group.panels].swapaxes(2, 3)
            responses[group.core].forces[group.storeys] = forces
            responses[group.core].stresses[group.storeys] = stresses
        return panel_forces, responses
