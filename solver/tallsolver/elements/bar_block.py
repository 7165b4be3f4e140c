"""The bars as a block of elements: joins their stiffness and their loads to the interface of `base`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tallsolver.arrays import Floats, block_diagonal, dofs_of, scatter, selection
from tallsolver.dofs import Nodes
from tallsolver.elements.bar import bar_deformations, bar_elements, local_axes
from tallsolver.elements.bar_loads import fixed_end_forces, joint_loads
from tallsolver.elements.bar_span_loads import SpanLoads, span_loads
from tallsolver.elements.base import AxialLines, ElementBlock, ElementGeometry, ElementLoads
from tallsolver.model.loads import LoadCase
from tallsolver.model.structure import Structure


@dataclass(frozen=True, eq=False)
class BarElementLoads(ElementLoads):
    """The effects of the loads on bars, with the section forces that they cause between the ends."""

    spans: SpanLoads


class BarGeometry(ElementGeometry):
    """The axes and the deformation matrix of the bars. Each bar that takes part in P-Δ is one axial line.

    Attributes:
        axes: (bars, 3, 3): local x, y and z.
        length: (bars,).
        may_bend: (bars, 2): the planes in which its plane frames let a bar bend.
        p_delta_bars: The bars that take part in P-Δ: all but those within one floor.
    """

    name = "bars"
    basic_per_element = 6

    def __init__(self, structure: Structure, nodes: Nodes) -> None:
        super().__init__(structure, nodes)
        bars = structure.bars
        self.joints = self.rotated_joints = bars.joints.ravel()
        self.axes, self.length = local_axes(structure)
        rows, self.may_bend = bar_deformations(bars, self.axes, self.length)
        self.deformation = scatter(rows, dofs_of(bars.joints), nodes.dof_count)

        start_floor, end_floor = nodes.floor_of[bars.joints].T
        self.p_delta_bars = np.flatnonzero((start_floor != end_floor) | (start_floor < 0))
        spans = (self.axes[:, 0] * self.length[:, None])[self.p_delta_bars]
        self.axial_lines = AxialLines(
            ends=bars.joints[self.p_delta_bars],
            arms=np.zeros_like(spans),
            spans=spans,
            may_tilt=np.ones(len(spans), dtype=bool),
        )

    def layout(self, structure: Structure) -> dict[str, ArrayLike]:
        """Return the bars' joints, axes, offsets and plane frames."""
        bars = structure.bars
        return {
            "Bars.joints": bars.joints,
            "Bars.z_axis": bars.z_axis,
            "Bars.offsets": bars.offsets,
            "Bars.planes": bars.planes,
        }

    def with_stiffness(self, structure: Structure) -> "BarBlock":
        """Return the bars with their stiffness."""
        return BarBlock(self, structure)


class BarBlock(ElementBlock):
    """The bars with their stiffness.

    Their section forces also depend on the span loads and on P-δ, so `bar_forces.BarForces` recovers them, and does so
    only when they are read.
    """

    geometry: BarGeometry

    def __init__(self, geometry: BarGeometry, structure: Structure) -> None:
        self._bars = structure.bars
        self.elements = bar_elements(
            self._bars, geometry.axes, geometry.length, geometry.may_bend, geometry.p_delta_bars
        )
        tension = selection(geometry.p_delta_bars, 6 * len(self._bars))
        super().__init__(geometry, block_diagonal(self.elements.stiffness), tension)

    def element_loads(self, cases: Sequence[LoadCase]) -> BarElementLoads:
        """Return the effects of line loads, point loads and free strains."""
        spans = span_loads(self.elements, cases)
        basic_count, dof_count = self.geometry.deformation.shape
        fixed_end = fixed_end_forces(self._bars, self.elements, spans, cases)
        return BarElementLoads(
            loaded_cases=spans.cases,
            on_nodes=joint_loads(self._bars, self.elements, spans, dof_count),
            fixed_end=fixed_end.reshape(len(cases), basic_count),
            spans=spans,
        )

    def to_sway_axes(self, directions: Floats) -> Floats:
        """Turn the vectors into each bar's local axes."""
        axes = self.geometry.axes[self.geometry.p_delta_bars]
        return np.asarray(np.einsum("sij,djs->dis", axes, directions))
