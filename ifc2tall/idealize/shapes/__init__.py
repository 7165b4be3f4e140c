"""Measures an element's solids as bars, walls and slabs. It judges geometry only, never what bears load."""

from ifc2tall.idealize.shapes.bars import bar_shapes
from ifc2tall.idealize.shapes.matter import bulk
from ifc2tall.idealize.shapes.slabs import slab_shapes
from ifc2tall.idealize.shapes.walls import wall_shapes

__all__ = ["bar_shapes", "bulk", "slab_shapes", "wall_shapes"]
