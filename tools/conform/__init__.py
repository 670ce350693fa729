"""`pyegl conform`, and the checks that every platform must pass, ours included.

`checks/` has the checks, which are written with `stage`. While one runs, `spy` watches each call
of the port, and holds its result to `promises`. `diagnosis` finds the cause of a wrong picture.
The checks run in a `worker` process, which the `supervisor` ends if the port hangs.
"""
