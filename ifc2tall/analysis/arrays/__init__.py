"""The building and its bars' properties as arrays."""
