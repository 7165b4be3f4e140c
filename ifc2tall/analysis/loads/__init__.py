"""Chooses the load cases, and turns them into forces on floors, joints and bars, and into the mass."""
