"""Finds the floor levels and the ground."""
