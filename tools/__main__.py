"""`python -m egl_tools` is `pyegl`."""

from egl_tools.cli import main

main()
