"""Surfaces (3.5): what all have in common, and a file for each of the three kinds."""
