"""The ways to reach an X server: a socket of our own, or a connection that the program lends."""
