"""The built-in platforms. Each is a plugin that uses only what an outside one can."""
