"""Reads job files and the storey tables that they name."""
