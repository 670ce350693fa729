"""The spec's tables and pure checks. Nothing here has any state."""
