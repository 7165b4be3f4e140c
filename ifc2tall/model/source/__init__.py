"""What a reader finds in a file: solids, or an analytical model."""
