"""The `pyegl` command and the pytest plugin."""
