"""Reads an IFC file's solids or its analytical model."""
