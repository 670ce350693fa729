"""What a program's file tells about whether it will be on the clock."""

import mmap
import os
import re
import shutil
import stat
import struct
from contextlib import suppress

from egl_tools.supervisor.scheduler import causes

# Rust's crate, Go's runtime, and a numbered system call on x86-64 and on AArch64.
_INLINE_CALL = rb"(?s)rustix|Go buildinf|\xb8..\0\0\x0f\x05|\x80\xd2\x01\0\0\xd4"
_ELF_HEADER = struct.Struct("=4xB27xQ14xHH")  # EI_CLASS, e_phoff, e_phentsize, e_phnum
_INTERPRETER = b"\3\0\0\0"  # PT_INTERP
# Python runs ldconfig to find a library, and no time comes into that. The loader loads the clock.
_EXEMPT = ("ldconfig", "ld-linux", "ld.so")


def locate(folder: str, name: str, search: str) -> str | None:
    """`search` is like PATH. With no name, `folder` is the program itself, as in fexecve(3)."""
    places = [""] if "/" in name else search.split(":")
    paths = (os.path.join(folder, place, name).rstrip("/") for place in places)
    return next(filter(shutil.which, paths), None)


def why_on_real_time(path: str, has_variables: bool) -> str | None:
    name = os.path.basename(os.path.realpath(path) if path.startswith("/proc/") else path)
    if name.startswith(_EXEMPT):
        return None
    if not has_variables:
        return causes.NO_VARIABLES.format(name=name)
    if _changes_user(path) or _ignores_preload(path):
        return causes.REAL_TIME_CHILD.format(name=repr(name[:15]))  # As /proc shortens it
    return None


def _changes_user(path: str) -> bool:
    facts = os.stat(path)
    sets_user = facts.st_mode & stat.S_ISUID and facts.st_uid != os.getuid()
    return bool(sets_user or (facts.st_mode & stat.S_ISGID and facts.st_gid != os.getgid()))


def _ignores_preload(path: str, may_be_script: bool = True) -> bool:
    """Say whether it is static or for 32 bits, or is a script for such a program."""
    with open(path, "rb") as file:
        head = file.read(256)
        if may_be_script and (script := re.match(rb"#!\s*(\S+)", head)):
            return _ignores_preload(os.fsdecode(script[1]), may_be_script=False)
        if not head.startswith(b"\x7fELF") or len(head) < _ELF_HEADER.size:
            return False
        bits, start, size, count = _ELF_HEADER.unpack_from(head)
        types = (os.pread(file.fileno(), 4, start + n * size) for n in range(count))
        return bits == 1 or _INTERPRETER not in types


def makes_inline_calls(pid: int) -> bool:
    with (
        suppress(OSError),
        open(f"/proc/{pid}/exe", "rb") as file,
        mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as program,
    ):
        return bool(re.search(_INLINE_CALL, program))
    return False
