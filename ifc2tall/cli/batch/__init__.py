"""Runs one model or many: in this process, in several, or on a cluster."""
