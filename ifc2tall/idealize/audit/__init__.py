"""Compares the finished Building with the solids that it was made from. It shares no rule with the idealization."""
