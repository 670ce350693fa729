"""Starts a program in ways that posix_spawn cannot: in a folder, or with fixed ids and addresses.

This runs as a script, in a Python with no site packages. It reads its request from one pipe, and
writes lines of a word and a value to another: "pid", "errno", "refused" or "randomized".
"""

import marshal
import os
import signal
import sys

_NEWNS, _NEWUSER, _NEWPID, _PARENT = 0x20000, 0x10000000, 0x20000000, 0x8000  # CLONE_*
_NOSUID_NODEV_NOEXEC, _RECURSIVE_SLAVE = 0xE, 0x84000  # MS_*
_NO_RANDOMIZE, _QUERY = 0x40000, 0xFFFFFFFF  # For personality(2)
_STACK_BYTES = 1 << 20


def main(requests: int, answers: int) -> None:
    with open(requests, "rb", closefd=False) as file:
        path, arguments, variables, cwd, fixes_ids = marshal.load(file)
    for descriptor in (requests, answers):
        os.set_inheritable(descriptor, False)

    def execute(_: object = None) -> int:
        try:
            if cwd is not None:
                os.chdir(cwd)
            for number in (signal.SIGPIPE, signal.SIGXFSZ):  # Python ignores these.
                signal.signal(number, signal.SIG_DFL)
            os.execve(path, arguments, variables)
        except OSError as cause:
            os.write(answers, f"errno {cause.errno}\n".encode())
        os._exit(1)

    if not fixes_ids:
        execute()

    import ctypes

    libc = ctypes.PyDLL(None, use_errno=True)

    def check(result: int, call: str) -> int:
        if result < 0:
            os.write(answers, f"refused {call}: {os.strerror(ctypes.get_errno())}\n".encode())
            os._exit(1)
        return result

    user, group = os.geteuid(), os.getegid()
    if libc.unshare(_NEWPID | _NEWNS) < 0:  # Without privilege, that takes a user namespace.
        check(libc.unshare(_NEWUSER | _NEWPID | _NEWNS), "unshare")
        maps = {"setgroups": "deny", "uid_map": f"{user} {user} 1", "gid_map": f"{group} {group} 1"}
        for name, text in maps.items():
            file_number = check(libc.open(f"/proc/self/{name}".encode(), os.O_WRONLY), name)
            check(libc.write(file_number, text.encode(), len(text)), name)
            os.close(file_number)
    check(libc.mount(None, b"/", None, _RECURSIVE_SLAVE, None), "mount")
    has_mounted, mounted = os.pipe()
    if os.fork() == 0:  # Process 1 lives until the supervisor closes the pipe, and takes all along.
        check(libc.mount(b"proc", b"/proc", b"proc", _NOSUID_NODEV_NOEXEC, None), "mount /proc")
        os.write(mounted, b"1")
        signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # The kernel then reaps orphans.
        os.dup2(requests, 0)
        os.closerange(3, os.sysconf("SC_OPEN_MAX"))
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        os.execvp("cat", ["cat"])
    os.close(mounted)
    if os.read(has_mounted, 1):
        if libc.personality(libc.personality(_QUERY) | _NO_RANDOMIZE) < 0:
            reason = os.strerror(ctypes.get_errno())
            os.write(answers, f"randomized personality: {reason}\n".encode())
        # The program becomes the supervisor's own child, which can wait for it and signal it.
        stack = ctypes.create_string_buffer(_STACK_BYTES)
        entry = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p)(execute)
        top = ctypes.byref(stack, _STACK_BYTES)
        pid = check(libc.clone(entry, top, _PARENT | signal.SIGCHLD, None), "clone")
        os.write(answers, f"pid {pid}\n".encode())
    os._exit(0)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
