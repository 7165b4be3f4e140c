"""Idealization: turn the solids of a physical model into a Building of joints, bars, wall panels and floors.

Each module holds one rule, and `pipeline` applies them in this order:

1. `classify` decides which elements are structure, with the help of `shapes` and `materials`.
2. `repair` removes duplicates, merges pieces and closes gaps.
3. `levels` finds the floors and the ground.
4. `walls` cuts the walls into piers and lintels.
5. `connect` makes the joints and the supports.
6. `assemble` builds the Building.

`analytical` does the same job for an IFC file's own analysis model. All quantities are in SI units (m, N, Pa, rad).
"""

from ifc2tall.idealize.pipeline import idealize

__all__ = ["idealize"]
