"""What backs each kind of surface: the driver's storage, and the window or pixmap behind it."""
