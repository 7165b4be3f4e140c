"""Turns IFC shape representations into prisms and triangle meshes, in world coordinates and metres.

`bodies.BodyReader` is the entry point. Extrusions and faceted shapes are read directly, which is fast and keeps each
profile exact. Only other shapes go to IfcOpenShell's geometry kernel.
"""
