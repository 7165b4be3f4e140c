"""The solver's input: the structure and its load cases."""
