"""The clock in programs that draw nothing. Their waits last an hour, so a real one would show."""

import asyncio
import os
import random
import socket
import subprocess
import threading
import time
import uuid
from queue import Empty, Queue

import pytest

from egl_tools.bench.build import build
from support import CLIENTS, python_calling, quietly, run
from support.clocked import repeatably, scheduled

HOUR = "3600.000000"


def table(text):
    return dict(line.split(maxsplit=1) for line in text.splitlines())


def assert_each_took_an_hour(printed):
    took = table(printed)
    assert len(took) == 29
    assert took == dict.fromkeys(took, HOUR)


@pytest.mark.parametrize("allocator", ["", "libjemalloc.so.2"])
def test_every_kind_of_wait_takes_exactly_its_time(client, allocator):
    variables = {"LD_PRELOAD": allocator, "MALLOC_CONF": "background_thread:true"}
    assert_each_took_an_hour(repeatably(client("clock_waits", "-lrt"), **variables))


def test_so_it_does_under_address_sanitizer(tmp_path):
    program = build(CLIENTS / "clock_waits.c", tmp_path, "-pthread", "-lrt", "-fsanitize=address")
    assert_each_took_an_hour(repeatably(program, ASAN_OPTIONS="verify_asan_link_order=0"))


def test_every_source_of_randomness_repeats_and_the_date_is_fixed(tmp_path):
    program = tmp_path / "randomness"
    quietly(run("c++", "-pthread", CLIENTS / "clock_random.cpp", "-o", program))
    drawn = table(repeatably(program, TZ="Asia/Tokyo"))
    assert drawn == table(repeatably(program))
    assert drawn["date"] == "Mon Jan  1 13:00:00 2024"
    assert len(set(drawn.values())) == len(drawn) == 9


def test_the_random_device_has_no_end():
    assert repeatably("sh", "-c", "head -c 9000000 /dev/urandom | wc -c") == "9000000\n"


def draw_in_python():
    print(random.random(), uuid.uuid4(), hash("text"), time.time(), flush=True)


def draw_in_children():
    children = [
        subprocess.Popen(python_calling(draw_in_python), stdout=subprocess.PIPE, text=True)
        for _ in range(2)
    ]
    print(*(child.communicate()[0] for child in children), sep="", end="", flush=True)
    if not os.fork():
        draw_in_python()
        os._exit(0)
    os.wait()
    draw_in_python()


def test_children_repeat_too_and_each_has_randomness_of_its_own():
    lines = repeatably(*python_calling(draw_in_children)).splitlines()
    assert lines == repeatably(*python_calling(draw_in_children)).splitlines()
    assert len(set(lines)) == 4


def test_the_clock_waits_while_one_process_hands_over_to_the_next():
    script = "sleep 1000 & for n in $(seq 30); do sleep 1; done; date +%T; wait"
    assert repeatably("sh", "-c", script) == "12:00:30\n"


def wait_in_python():
    start = time.monotonic()
    time.sleep(3600)
    threading.Event().wait(3600)
    asyncio.run(asyncio.sleep(3600))
    with pytest.raises(Empty):
        Queue().get(timeout=3600)
    with pytest.raises(subprocess.TimeoutExpired):
        subprocess.run(["sleep", "infinity"], timeout=1)
    print(round(time.monotonic() - start))


def test_pythons_waits_follow_the_clock():
    assert repeatably(*python_calling(wait_in_python)) == f"{4 * 3600 + 1}\n"


def fresh_reading():
    """Python reads the clock for each lock, so the imports may have come close to a thousand."""
    time.sleep(1)
    return time.monotonic()


def ask_directly(port):
    start = fresh_reading()
    with socket.create_connection(("127.0.0.1", port), timeout=60) as link:
        print(link.recv(9).decode(), time.monotonic() - start)


def ask_through_a_thread(port):
    start, answers = fresh_reading(), Queue()
    with socket.create_connection(("127.0.0.1", port)) as link:
        threading.Thread(target=lambda: answers.put(link.recv(9))).start()
        print(answers.get(timeout=60).decode(), time.monotonic() - start)


@pytest.mark.parametrize("ask", [ask_directly, ask_through_a_thread])
def test_a_slow_answer_from_outside_the_run_beats_its_timeout_and_takes_no_time(ask):
    def answer():
        with server.accept()[0] as link:
            time.sleep(0.3)
            link.send(b"hello")

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=answer, daemon=True).start()
        assert repeatably(*python_calling(ask, server.getsockname()[1])) == "hello 0.0\n"


def run_commands_with_a_timeout():
    start = fresh_reading()
    lingers = "exec >&- 2>&-; while [ $((n += 1)) -lt 3000 ]; do :; done"
    for command in [["echo"], ["sh", "-c", "echo"], ["sh", "-c", lingers]] * 3:
        subprocess.run(command, capture_output=True, timeout=1)
    print(time.monotonic() - start)


def test_a_child_whose_output_has_been_read_is_found_to_have_ended_at_the_first_poll():
    assert repeatably(*python_calling(run_commands_with_a_timeout)) == "0.0\n"


def test_a_program_that_outlives_its_run_gets_the_real_time():
    with scheduled() as scheduler:
        variables = scheduler.variables
    before = int(time.time())
    assert int(quietly(run("date", "+%s", env=variables))) >= before
