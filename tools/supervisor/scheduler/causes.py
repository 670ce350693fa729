"""Why a run may not be repeatable, and what to do about it."""

from egl_tools.preload.clock.layout import LibraryCause

OF_THE_LIBRARY = {
    LibraryCause.TABLE_FULL: (
        "the clock's table is full. It holds 4,095 processes and 16,384 waits. Use fewer at once."
    ),
    LibraryCause.TOO_MANY_CONNECTIONS: (
        "a process has more than 64 connections to the window system; close the unused ones."
    ),
    LibraryCause.WAYLAND_NOT_FOLLOWED: (
        "a Wayland connection has more than 65,535 objects, or makes no round trip before it "
        "draws, so its events have the compositor's times. Try --server xvfb."
    ),
    LibraryCause.NO_DESCRIPTOR: (
        "a process could not open a socket to the clock, and keeps real time. Raise `ulimit -n`, "
        "or turn off its sandbox."
    ),
    LibraryCause.DEEP_BINDING: (
        "a library was loaded with RTLD_DEEPBIND, and so reads the real time. Load it without that."
    ),
    LibraryCause.OWN_RUNTIME: (
        "the program has a runtime that goes round libc, as Go's does, and keeps real time. Leave "
        "what depends on time out of the picture with --ignore."
    ),
    LibraryCause.UNKNOWN_WAIT: (
        "the program uses io_uring, or makes timers by system call, and their timeouts are in real "
        "time. Make it use epoll, or libc's timer_create."
    ),
    LibraryCause.PROCESSOR_TIMER: (
        "the program has a timer on processor time, as a profiler does. Turn that off."
    ),
    LibraryCause.SOCKET_TIMESTAMPS: (
        "the program has the kernel stamp its packets, and those times are real. Turn that off."
    ),
    LibraryCause.TERMINAL_TIMEOUT: (
        "the program gives a terminal a timeout, VTIME, which passes in real time. Make it wait "
        "with poll, or take its input from /dev/null."
    ),
    LibraryCause.WRITABLE_RANDOM_DEVICE: (
        "the program opens /dev/urandom or /dev/random for writing too, and so reads real random "
        "numbers. Open it only for reading."
    ),
}
NO_PROCESS = (
    "the program never loaded the clock, and kept real time. Build it for this processor and link "
    "it dynamically with glibc, and do not make it set-user-ID."
)
REAL_TIME_CHILD = (
    "the process {name} keeps real time. Link it dynamically with glibc, let it keep the variables "
    "LD_PRELOAD and PYEGL_CLOCK, and turn off its sandbox."
)
NO_VARIABLES = (
    "a child was started without the variables LD_PRELOAD and PYEGL_CLOCK, and keeps real time. "
    "Pass them on to {name}."
)
BUSY_AT_START = (
    "the thread {name} has used {seconds:g} s of processor time while pthread_create or waitpid "
    "waited for it, so new threads now race with their parents. Let it sleep or yield when it "
    "waits, or allow it more, as in PYEGL_BUSY_SECONDS=60. If it spins for lack of a sound card, "
    "use --isolate."
)
BUSY_THREAD = (
    "the thread {name} has used {seconds:g} s of processor time without a pause, so the clock no "
    "longer waits for it, and goes no faster than real time. Let it sleep when it has nothing to "
    "do, or allow it more, as in PYEGL_BUSY_SECONDS=60. If it spins for lack of a sound card, use "
    "--isolate."
)
STALLED_CALL = (
    "a thread slept in an EGL call for {seconds:g} s, and the clock went on without it. Use a "
    "private window system, with --server, and let no thread sleep while it locks the display."
)
SLOW_ANSWER = (
    "a server outside the run was silent for {seconds:g} s, and the program's timeout then passed "
    "early. Use --isolate, and fixed data in place of the server."
)
SLOW_POLLING = (
    "the program went on polling for {seconds:g} s without drawing, so it settled at no fixed "
    "time. Let it wait for events, or step by frames."
)
SLOW_SERVER = "the window system stayed busy for {seconds:g} s. Use a private one, with --server."
HIDDEN_SERVER = "the window system is in another container. Use a private one, with --server."
HIDDEN_TERMINAL = (
    "the program has a terminal, which pyegl may not look into, so its text can come a frame late. "
    "Allow pidfd_getfd; in Docker that takes --cap-add SYS_PTRACE."
)
NO_DISPATCH = (
    "{name} makes system calls of its own, which keep real time here. Run it on x86-64, with "
    "Linux 5.11 or later."
)
NO_PROC_FILE = (
    "this system has no /proc/PID/{name}, without which the clock cannot follow all {name}. Mount "
    "this container's own /proc, on a kernel with CONFIG_CHECKPOINT_RESTORE."
)
NO_TICKS = "this kernel lacks CONFIG_CHECKPOINT_RESTORE, so timerfds keep real time. Use another."
NO_DESCRIPTOR = "pyegl has no descriptor left to watch the program with. Raise `ulimit -n`."
LOST_SIGNAL = (
    "the kernel refused a signal of the clock's, so a timeout or a timer was lost. Raise "
    "`ulimit -i`, and run the program as the same user as pyegl."
)
FAILED = (
    "the clock has failed, and the program went on in real time: {error!r}. Please report this."
)
