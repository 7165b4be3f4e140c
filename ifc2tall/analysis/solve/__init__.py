"""Passes the building to the solver, and takes back its results."""
