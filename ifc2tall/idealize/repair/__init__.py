"""Repair the parts before they are joined: duplicates, members in pieces, built-up members and gaps."""
