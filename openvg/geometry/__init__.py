"""The mathematics of paths. A point, or a vector, is a complex number."""
