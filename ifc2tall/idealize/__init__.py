"""Idealization: turn the solids of a physical model into a Building of joints, bars, wall panels and floors.

`pipeline` takes these steps:

1. `find_parts` measures the elements (`shapes`, `materials`), builds their `contact_graph`, and resolves copies,
   casings and pieces (`repair`).
2. `classify` decides from that graph what bears, and `levels` finds the ground and the floors.
3. `walls` cuts the walls into piers and lintels.
4. `connect` makes the joints and the supports.
5. `assemble` builds the Building.

`audit` then compares the Building with the solids. `analytical` makes a Building from an IFC file's own analysis model.
All quantities are in SI units (m, N, Pa, rad).
"""

from ifc2tall.idealize.pipeline import idealize

__all__ = ["idealize"]
