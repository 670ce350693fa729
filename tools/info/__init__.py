"""`pyegl info`."""
