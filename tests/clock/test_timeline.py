"""Stored references depend on the start date, the step and the seeds. These must never change.

The values are those that the release 47a7234 gave.
"""

import pytest

from support import CLIENTS, pyegl, quietly, run
from support.clocked import clocked, repeatably

TIMELINE = """\
main 51e03fa8308f5650 a7f72697a2731486
thread ee51e9c6e18f1351 e941278dabe65ca1
thread 6d1e475415745884 960980aaf0d30d58
child a4de5a13395d92f0 672bf35ee2b5923e
child a44749d575d15852 ae2ae903cc3b9173
1704110400.000000000 1000.000000000 0
1704110400.016666667 1000.016666667 16666
1704110400.033333334 1000.033333334 33333
1704110400.050000000 1000.050000000 50000
1704110400.106666667 1000.106666667 106666
1704110400.123333334 1000.123333334 123333
"""
SOURCES = """\
getrandom 2725450886
getentropy 2706414801
syscall 3583219284
arc4random 1591140473
urandom 2818812363
random 1739430452
random_device 1200651734
thread 2884000929
date Mon Jan  1 13:00:00 2024
"""


def test_times_and_seeds_of_frames_threads_and_children(client):
    command = ["--server", "xvfb", "--repeatable", "--", client("clock_frames"), "timeline"]
    assert quietly(pyegl("run", *command)) == TIMELINE


def test_every_source_of_random_numbers(tmp_path):
    quietly(run("c++", "-pthread", CLIENTS / "clock_random.cpp", "-o", tmp_path / "random"))
    assert repeatably(tmp_path / "random", TZ="Asia/Tokyo") == SOURCES


@pytest.mark.parametrize(
    "scenario",
    [
        "sleeps_of_no_length",
        "polls_for_a_sleeping_child",
        "spins_until_a_child_has_ended",
        "polls_with_no_output_to_hand_down",
        "long_loop_of_polls_waits_no_more",
    ],
)
def test_what_takes_neither_time_nor_random_numbers(client, scenario):
    assert repeatably(client("clock_timeline"), scenario) == "done\n"


def test_a_random_device_that_is_written_too_takes_no_numbers_and_is_reported(client):
    printed, [cause] = clocked(client("clock_timeline"), "random_device_for_writing")
    assert printed == "done\n"
    assert "for writing too" in cause
