"""The building above the isolators, and the isolators under it."""
