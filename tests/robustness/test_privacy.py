"""Other users see nothing, and a kill leaves nothing."""

import os
import stat
import subprocess
from contextlib import suppress
from pathlib import Path

from egl.platform import shared_memory
from support import PYEGL, eventually, run, running, shared_buffers
from support.desktops import NOBODY


def is_private(path):
    return stat.S_IMODE(os.stat(path).st_mode) & 0o077 == 0


def open_files(pid):
    """List each file's name, and whether it is private."""
    found = []
    for descriptor in Path(f"/proc/{pid}/fd").iterdir():
        with suppress(FileNotFoundError):  # The process runs on, and may have closed it by now.
            found.append((os.readlink(descriptor), is_private(descriptor)))
    return found


def test_a_private_server_lets_no_stranger_in(own_server):
    variables = own_server.variables
    folder = variables.get("XDG_RUNTIME_DIR") or os.path.dirname(variables["XAUTHORITY"])
    assert is_private(folder)
    program = "xdpyinfo" if "DISPLAY" in variables else "weston-screenshooter"
    # Without root we cannot become another user, but we can do without what they cannot read.
    as_stranger = {"user": NOBODY} if os.geteuid() == 0 else {}
    hidden = {} if as_stranger else {"XAUTHORITY": os.devnull, "XDG_RUNTIME_DIR": "/nowhere"}
    assert run(program, env=hidden, cwd="/", **as_stranger).returncode != 0
    assert run(program, cwd=folder).returncode == 0
    sockets = {name for name, _ in open_files(own_server.pid) if name.startswith("socket:")}
    listening = [
        line.split()[9]
        for each in Path("/proc/net").glob("tcp*")
        for line in each.read_text().splitlines()[1:]
    ]
    assert sockets
    assert not sockets & {f"socket:[{inode}]" for inode in listening}


def test_shared_memory_is_its_owners_alone():
    with shared_memory(4096) as (descriptor, _):
        assert is_private(descriptor)


def test_shared_memory_has_no_name_and_dies_with_the_program(own_server):
    with running(PYEGL, "demo", stderr=subprocess.DEVNULL) as process:
        eventually(lambda: shared_buffers(process.pid) > 1 and shared_buffers(own_server.pid))
        shared = [
            line
            for line in Path(f"/proc/{process.pid}/maps").read_text().splitlines()
            if " rw-s " in line
        ]
        assert not [line for line in shared if "SYSV" in line or "/dev/shm" in line]
        assert all(private for name, private in open_files(process.pid) if "memfd:pyegl" in name)
        assert all("(deleted)" in line for line in shared if "memfd:pyegl" in line)
    eventually(lambda: not shared_buffers(own_server.pid))
