"""Measure an element's solids as bars, walls and slabs.

This package judges geometry only. Whether an element bears load is decided in `idealize.classify`.

- `bars`, `walls`, `slabs`: the three measurements. They return the records of `kinds`.
- `matter`: an element's solids less its openings, with its volume and extent.
- `blocks`: a fast path for right prisms and boxes. `meshes` and `solid` handle every other body as triangles.
- `axes`, `strips`, `regions`: member axes, centre lines of slender outlines, and polygon operations.
- `forms`: a key by which translated copies are measured only once.
"""

from ifc2tall.idealize.shapes.bars import bar_shapes
from ifc2tall.idealize.shapes.matter import bulk
from ifc2tall.idealize.shapes.slabs import slab_shapes
from ifc2tall.idealize.shapes.walls import wall_shapes

__all__ = ["bar_shapes", "bulk", "slab_shapes", "wall_shapes"]
