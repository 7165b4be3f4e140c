"""The element blocks of a structure with their stiffness, and the matrices that they form together."""

from typing import TypeVar

from tallsolver.arrays import join_diagonally
from tallsolver.elements.bar_block import BarBlock
from tallsolver.elements.base import ElementBlock
from tallsolver.elements.support_spring import SupportSpringBlock
from tallsolver.model.structure import Structure
from tallsolver.system.topology import Topology

_Block = TypeVar("_Block", bound=ElementBlock)


class Assembly:
    """A topology with section and material properties.

    Attributes:
        blocks: One for each type of element.
        basic_stiffness: (basic forces, basic forces): the basic stiffness k of all blocks.
        tension: (axial lines, basic forces): the tension in every axial line.
        bars: The block of the bars, which alone have span loads and P-δ.
        support_springs: The block of the elastic supports, whose forces are reactions.
    """

    def __init__(self, structure: Structure, topology: Topology) -> None:
        self.structure = structure
        self.topology = topology
        self.blocks = [geometry.with_stiffness(structure) for geometry in topology.geometries]
        self.basic_stiffness = join_diagonally([block.stiffness for block in self.blocks])
        self.tension = join_diagonally([block.tension for block in self.blocks])
        self.bars = self._block_of_type(BarBlock)
        self.support_springs = self._block_of_type(SupportSpringBlock)

    def _block_of_type(self, block_type: type[_Block]) -> _Block:
        """Return the block of this class."""
        return next(block for block in self.blocks if isinstance(block, block_type))
