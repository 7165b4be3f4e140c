"""Tolerances that several of the rules for analysis models share."""

SAME_POINT_M = 0.0052  # points of an analysis model that are closer than this are one
