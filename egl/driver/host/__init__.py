"""The driver that draws with the system's EGL and GL, off screen."""
