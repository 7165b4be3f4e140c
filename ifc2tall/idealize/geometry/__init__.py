"""Geometry that the rules share: lines and outlines in plan, contact between solids, and pairs of indices."""
