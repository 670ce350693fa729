"""Bugs that take their process with them."""

import ctypes
import os
import signal
import time

from support.bugs import broken
from support.framebuffer import Drawable, Platform


def sleep_deafly(drawable):
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])
    ctypes.PyDLL(None).sleep(999)


FATAL = ["Hangs", "HangsInC", "Crashes", "Exits"]
broken("Hangs", Drawable, "upright", r"present hangs.*fatal.py", present=lambda *_: time.sleep(999))
broken(
    "HangsInC",
    Drawable,
    "synchronize",
    "Drawable.synchronize hangs",
    synchronize=sleep_deafly,
)
broken(
    "Crashes",
    Drawable,
    "upright",
    "present crashed.*SIGSEGV",
    present=lambda *_: ctypes.string_at(0),
)
broken("Exits", Platform, "dot-pitch", "dot_pitch ended.*code 3", dot_pitch=lambda _: os._exit(3))
