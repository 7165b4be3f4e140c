"""Assembly of the structure's elastic and geometric stiffness."""
