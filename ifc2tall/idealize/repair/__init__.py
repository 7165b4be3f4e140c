"""Repairs the parts: duplicates, members in pieces, built-up members and gaps."""
