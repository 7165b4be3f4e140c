"""Assemble the Building from the connected parts: its members, diaphragms, dead loads, cores and frames."""
