"""The data that the stages hand to each other: what a file holds, the idealized building, its loads and its results.

Every number here is a plain float in SI. Plan coordinates are measured from the model's local origin, because sites
lie far from zero; z is the world's.
"""
