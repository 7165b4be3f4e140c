"""Errors, notes, units and small helpers that every stage uses."""
