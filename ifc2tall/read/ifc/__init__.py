"""Reads an IFC file's physical model (building elements with their solids) or its analytical model.

`parse` opens the file, `geometry` builds solids, and `relations`, `materials` and `storeys` read what the file says
of them. `physical.read_physical` and `analytical.read_analytical` are the entry points.
"""
