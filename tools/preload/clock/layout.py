"""The layout of the table that a run shares with its scheduler. table.h gives its rules.

The scheduler uses these classes, and the build makes the library's layout.h from them.
"""

from collections.abc import Iterator
from ctypes import Array, Structure, c_bool, c_char, c_int32, c_int64, c_uint32, c_uint64
from enum import IntEnum, auto
from typing import Any

SECOND = 1_000_000_000
FIRST_DATE = 1_704_110_400 * SECOND  # Noon on 1 January 2024, UTC
FIRST_UPTIME = 1000 * SECOND
NEVER = 2**63 - 1
LONGEST_WAIT = 7 * 24 * 3600 * SECOND
"""A deadline that is further off is the program's way to say "for ever"."""
LONGEST_GRACE = 5 * SECOND
"""The real time that a server outside the run gets for an answer."""
WAKING_SIGNAL, SI_WAKING = 63, -63
"""It ends a wait that is not on the entry's futex. Its si_code tells it from the program's own."""
TIMERFD_MARK = 4_000_000_000
"""The real interval of each timerfd is a number of seconds of its own, from here on."""
WORDS = 6
LARGEST_FRAME_EVENT = 36


class EntryState(IntEnum):
    FREE, CLAIMED, WAITING, FIRED = 0, 1, 2, 3


class EntryKind(IntEnum):
    """The comments name an entry's words. An answer replaces the first, and 0 is a refusal."""

    # Requests that come with a datagram, and so with the sender's id and perhaps a descriptor
    JOIN = auto()  # Whether dispatch works. Gives the process's place.
    ADD_TIMERFD = auto()  # Its descriptor, and its clock's reading at the start of the run
    ADD_SERVER = auto()  # Gives the id of the server behind the socket.
    ADD_COMPOSITOR = auto()  # The same, and the scheduler keeps the socket for frame events.
    # Other requests. The order of these groups is relied on.
    AWAIT_SERVER = auto()  # Its id. Answered once it has dealt with its requests.
    CLOSED = auto()  # A descriptor that the scheduler keeps a copy of has been closed.
    FORKED = auto()  # So the child is known, even if its parent ends before it has joined.
    YIELDED = auto()  # This thread spins, so the thread that started it need not wait.
    STARTING = auto()  # The place of a note in `programs`, a dirfd, whether it has our variables
    ADD_SIGNAL_TIMER = auto()  # The process's newest timer_t, and its clock's first reading
    # Requests about a timer: its kind, its id and an itimerspec. The old one comes back.
    GET_TIMER = auto()
    SET_TIMER = auto()
    SET_TIMER_ABSOLUTE = auto()
    GET_OVERRUNS = auto()  # Gives one more than their number.
    DELETE_TIMER = auto()
    # What waits for the clock, in the order in which it fires at one time
    THREAD_START = auto()  # A thread waits for the one that it has started, or an ending child.
    INTERVAL_TIMER = auto()  # These three are the kinds of timer. The scheduler keeps them.
    SIGNAL_TIMER = auto()
    TIMERFD = auto()
    FRAME_EVENT = auto()  # See FrameWord.
    SPIN = auto()  # A thread reads the clock in a loop.
    TIMEOUT = auto()
    END_OF_FRAME = auto()


class FrameWord(IntEnum):
    """The words of a FRAME_EVENT."""

    SOCKET_INODE, OBJECT_ID, WAKEUP_ID, SURFACE_ID, IS_FEEDBACK, IS_DISCARDED = 0, 1, 2, 3, 4, 5


class LibraryCause(IntEnum):
    """What the library may find to be not repeatable. scheduler/causes.py has the sentences."""

    TABLE_FULL, TOO_MANY_CONNECTIONS, WAYLAND_NOT_FOLLOWED, NO_DESCRIPTOR, DEEP_BINDING = range(5)
    OWN_RUNTIME, UNKNOWN_WAIT, PROCESSOR_TIMER, SOCKET_TIMESTAMPS, TERMINAL_TIMEOUT = range(5, 10)
    WRITABLE_RANDOM_DEVICE = 10


class TableEntry(Structure):
    _fields_ = (
        ("state", c_uint32),  # A futex
        ("kind", c_int32),
        ("process", c_int32),  # The owner's place, or 0
        ("thread", c_int32),  # As the owner knows it, perhaps in a PID namespace
        ("deadline", c_int64),
        ("held_until", c_int64),  # The clock stands until this real time.
        ("order", c_uint64),
        ("words", c_int64 * WORDS),
        ("event", c_uint32 * (LARGEST_FRAME_EVENT // 4)),  # A FIRED FRAME_EVENT's message
        ("needs_signal", c_bool),  # Otherwise its thread waits on the futex.
    )


class TableProcess(Structure):
    _fields_ = (
        ("id", c_int32),  # As it knows it, or 0
        ("threads_in_pyegl", c_int32),
        ("threads_timing_out", c_int32),
        ("serial", c_uint64),  # The run's processes are numbered by age.
    )


class TableLayout(Structure):
    _fields_ = (
        ("now", c_int64),
        ("first_tick", c_int64),  # Frames follow each other evenly from here.
        ("millihertz", c_int64),
        ("requested_at", c_int64),  # The last write to an external server
        ("real_requested_at", c_int64),
        ("threads_started", c_uint64),
        # A robust mutex, of any processor's size. Even kill -9 of the scheduler releases it.
        ("scheduler", c_int32 * 16),
        ("changes", c_uint32),  # A futex
        ("causes", c_uint32),  # A bit for each
        ("entries_used", c_uint32),  # All later ones are FREE.
        ("has_timerfds", c_bool),
        ("has_socket_timeouts", c_bool),
        ("processes", TableProcess * 4096),
        ("entries", TableEntry * 16384),
        ("programs", c_char * 4096 * 256),  # Notes on those that are about to start
    )


_CONSTANTS = (
    *("SECOND", "FIRST_DATE", "FIRST_UPTIME", "NEVER", "LONGEST_GRACE"),
    *("WAKING_SIGNAL", "SI_WAKING", "TIMERFD_MARK", "WORDS", "LARGEST_FRAME_EVENT"),
)
_ENUMS = {"state": EntryState, "kind": EntryKind, "frame_word": FrameWord, "cause": LibraryCause}
_STRUCTURES = {TableEntry: "entry", TableProcess: "process", TableLayout: "run"}
_TYPES: dict[type, str] = {
    c_bool: "bool",
    c_char: "char",
    c_int32: "int32_t",
    c_uint32: "uint32_t",
    c_int64: "int64_t",
    c_uint64: "uint64_t",
}
_PLAIN_FIELDS = ("kind", "process", "thread", "order", "words", "event", "serial", "programs")
"""Only one side uses these at a time. The other numbers are atomic."""


def header() -> str:
    return "\n".join(["#include <stdbool.h>", "#include <stdint.h>", *_declarations(), ""])


def _declarations() -> Iterator[str]:
    for name in _CONSTANTS:
        yield f"#define {name} ({globals()[name]}L)"
    for name, members in _ENUMS.items():
        yield f"enum {name} {{ {', '.join(f'{each.name} = {each.value}' for each in members)} }};"
    for structure, name in _STRUCTURES.items():
        yield f"struct {name} {{ {' '.join(_field(*each) for each in structure._fields_)} }};"


def _field(name: str, kind: Any, *_bits: int) -> str:
    lengths = ""
    while issubclass(kind, Array):
        lengths, kind = f"{lengths}[{kind._length_}]", kind._type_
    if kind in _STRUCTURES:
        return f"struct {_STRUCTURES[kind]} {name}{lengths};"
    return f"{'' if name in _PLAIN_FIELDS else '_Atomic '}{_TYPES[kind]} {name}{lengths};"
