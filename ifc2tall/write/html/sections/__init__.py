"""The text and tables of the report: a module for each of its sections."""
