"""Joins readers, idealization and writers into whole conversions: XML models, exports and the files of a run."""
