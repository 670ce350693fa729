"""Frame 30 of each kind of program is the same to the bit, however busy the machine is."""

import os
import sys
from collections import Counter
from contextlib import ExitStack

import pytest

from support import running
from support.animations import ANIMATIONS, Animation

RUNS = int(os.environ.get("PYEGL_REPEATABLE_RUNS", 20))


@pytest.mark.timeout(1800)
@pytest.mark.parametrize("name", ANIMATIONS)
def test_frame_30_is_the_same_in_every_run_and_unlike_frame_45(name, client, tmp_path):
    animation = Animation(name, client, tmp_path)
    frames = Counter(animation.frame(30) for _ in range(RUNS // 2))
    with ExitStack() as stack:
        for _ in os.sched_getaffinity(0):
            stack.enter_context(running(sys.executable, "-c", "while True: pass"))
        frames.update(animation.frame(30) for _ in range(RUNS - RUNS // 2))
    assert list(frames.values()) == [RUNS]
    assert animation.frame(45) not in frames
