"""Frame 30 of each kind of program is the same to the bit, however busy the machine is."""

import socket
from collections import Counter

import pytest

from support import python_calling
from support.animations import ANIMATIONS, RUNS, Animation, busy_processors
from support.clocked import clocked, repeatably


@pytest.mark.timeout(1800)
@pytest.mark.parametrize("name", ANIMATIONS)
def test_frame_30_is_the_same_in_every_run_and_unlike_frame_45(name, client, tmp_path):
    animation = Animation(name, client, tmp_path)
    frames = Counter(animation.frame(30) for _ in range(RUNS // 2))
    with busy_processors():
        frames.update(animation.frame(30) for _ in range(RUNS - RUNS // 2))
    assert list(frames.values()) == [RUNS]
    assert animation.frame(45) not in frames


def test_the_clock_stands_while_a_thread_loads_for_eleven_seconds(client):
    assert repeatably(client("clock_calls", "-lrt", "-ldl"), "slow_loader", 11) == "0\ndone\n"


def ask_in_vain(port):
    with socket.create_connection(("127.0.0.1", port), timeout=60) as link:
        link.send(b"hello")
        with pytest.raises(TimeoutError):
            link.recv(1)


def test_a_timeout_that_passes_early_on_a_silent_server_is_reported():
    with socket.create_server(("127.0.0.1", 0)) as server:
        _, [cause] = clocked(*python_calling(ask_in_vain, server.getsockname()[1]))
    assert "was silent for 5 s" in cause
