"""Transformations that make a series stationary."""
