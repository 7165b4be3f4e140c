"""The steps before and after the solution: load, prepare and review."""
