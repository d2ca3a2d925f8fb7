"""Compound curves, and the hysteresis that reproduces them."""
