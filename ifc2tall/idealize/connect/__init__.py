"""Joins columns, walls and beams where their solids touch, and places the supports."""
