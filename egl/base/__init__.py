"""What knows nothing of EGL's objects: errors, names, limits, pixels, and the way to C."""
