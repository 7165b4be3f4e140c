"""Turns IFC shape representations into prisms and meshes."""
