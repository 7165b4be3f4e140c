"""Decide whether each element is structure, load or ignored, and turn it into parts. `elements` is the entry."""
