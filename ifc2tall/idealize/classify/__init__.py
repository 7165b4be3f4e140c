"""Decides whether each element is structure, load or ignored."""
