"""Arrays that several steps derive from the building: a load case's joint forces, and the planes of the frames."""
