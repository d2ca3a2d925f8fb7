"""Ground motions: reading records, and pairing and scaling them."""
