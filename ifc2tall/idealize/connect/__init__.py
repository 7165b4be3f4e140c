"""Make joints where the solids of walls, columns, beams and braces touch, and add supports and slab strips.

The joints are collected in a `skeleton.Skeleton`. Each frame member records its own in `LinearPart.stations`.
"""
