"""Closed-form theory of laminated rubber bearings, in SI."""
