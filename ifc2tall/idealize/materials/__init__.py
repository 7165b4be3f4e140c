"""Finds each material's kind, grade and properties."""
