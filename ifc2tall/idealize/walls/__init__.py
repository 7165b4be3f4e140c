"""Turn walls into piers and the bands between their openings, and join each storey's piers in plan.

`lines` reads walls in line as one face, and `levels` finds where to cut it. `faces` divides one storey of a face,
`piers` makes `pieces` of what it finds, and `bands` makes coupling beams of those between openings. `junctions` joins
the piers, and `connect.wall_stacking` then sets the storeys on each other. `curves` warns where plane panels fit a
curved wall badly.
"""
