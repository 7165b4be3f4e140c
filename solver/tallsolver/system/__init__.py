"""The structure as a whole: input checks, topology, assembly, load vectors, and elastic and geometric stiffness."""
