"""Load cases and masses, from the job and the model."""
