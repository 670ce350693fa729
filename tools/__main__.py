"""Where the `pyegl` command starts, and where any failure becomes one message."""

import sys

import egl
from egl_tools.failure import Exit, Failure


def main() -> None:
    try:
        if sys.argv[1:3] == ["run", "--"] and any(sys.argv[3:4]):
            # There is nothing to parse, and the program would wait for the parser to load.
            from egl_tools.testing.supervision.launch import become

            become(sys.argv[3:])
        from egl_tools.cli import pyegl

        pyegl(prog_name="pyegl")
    except (Failure, egl.Error, OSError) as error:
        print(f"pyegl: {error}", file=sys.stderr)
        sys.exit(error.code if isinstance(error, Failure) else Exit.FAILED)


if __name__ == "__main__":
    main()
