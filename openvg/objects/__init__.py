"""Contexts, the objects that they share, and the canvas that they draw on."""
