"""The ways in and out: XML models, conversions and the files of a run."""
