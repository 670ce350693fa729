"""`pyegl flags`."""
