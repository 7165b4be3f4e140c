"""The text and tables of the report: a module for each of its sections, and `parts` for the pieces that they share."""
