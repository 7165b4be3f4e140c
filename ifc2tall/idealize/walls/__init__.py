"""Cut walls into piers and lintels (`piers`, `faces`), and join each storey's piers in plan (`junctions`).

`connect.wall_stacking` then sets the storeys on each other. `curves` warns where plane panels fit a curved wall badly.
"""
