"""`pyegl bench`: one C client, on pyegl and on the system's EGL, against the same server."""
