"""What `pyegl run`, `pyegl conform` and the pytest plugin share."""
