"""The behaviour suite that every platform must pass, ours included, and `pyegl conform`."""
