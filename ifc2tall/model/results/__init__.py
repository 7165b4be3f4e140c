"""The results of an analysis, as the writers take them."""
