"""Where the `pyegl` command starts, and where any failure becomes one message.

Every test of every user waits for this, so nothing is imported before it is needed.
"""

import gc
import sys
from itertools import takewhile


def main() -> None:
    own_arguments = list(takewhile("--".__ne__, sys.argv[1:]))
    if own_arguments[:1] == ["run"]:
        gc.disable()  # Until the program starts. Importing makes many objects and little garbage.
        if "--server" in own_arguments and "--" in sys.argv:
            from egl_tools.servers.server import expect_server

            expect_server()

    import egl

    try:
        if own_arguments == ["run"] and any(sys.argv[3:4]):  # There is nothing to parse.
            from egl_tools.supervisor.launch import exec_program

            exec_program(sys.argv[3:])
        from egl_tools.commands.cli import pyegl

        pyegl(prog_name="pyegl")
    except Exception as error:
        from egl_tools.failure import Exit, Failure

        if not isinstance(error, Failure | egl.Error | OSError):
            raise
        print(f"pyegl: {error}", file=sys.stderr)
        sys.exit(error.code if isinstance(error, Failure) else Exit.FAILED)


if __name__ == "__main__":
    main()
