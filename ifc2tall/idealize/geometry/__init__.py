"""Geometry in plan, and contact between solids."""
