"""Writes the files that the user asked for, or says why it cannot."""

import os
from contextlib import suppress
from pathlib import Path

from egl_tools.failure import Failure


def write(data: bytes, path: Path) -> None:
    try:
        path.write_bytes(data)
    except OSError as cause:
        raise _unwritable(path, cause) from None


def replace(data: bytes, path: Path) -> None:
    """Write all or nothing, so that neither a full disk nor a kill leaves half a file."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".pyegl-{os.urandom(8).hex()}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(data)
        with suppress(FileNotFoundError):
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as cause:
        raise _unwritable(path, cause) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _unwritable(path: Path, cause: OSError) -> Failure:
    return Failure(f"{path} cannot be written ({cause.strerror}); choose another.")
