"""The public classes. They check each call against the spec, and then act on the state."""
