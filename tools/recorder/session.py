"""One recording, from the program's start to the files and the result of their replay."""

import os
import shutil
import signal
import sys
import tempfile
import threading
import webbrowser
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from itertools import count
from pathlib import Path

from egl_tools import files
from egl_tools.failure import Exit, Failure
from egl_tools.recorder import replay
from egl_tools.recorder.player import End, Player
from egl_tools.recorder.program import RecordedProgram
from egl_tools.recorder.script import Action, Script
from egl_tools.recorder.server import Page
from egl_tools.recorder.simplify import merged
from egl_tools.supervisor.cleanup import in_case_of_a_kill

_INTERRUPTED = 128 + signal.SIGINT


def record(script: Script, port: int, opens_browser: bool, overwrites: bool) -> int:
    """Give the exit code."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="pyegl-")))
        stack.enter_context(in_case_of_a_kill(folder))
        program = RecordedProgram(script.command, isolated=True, **script.settings)
        stack.enter_context(closing(program))
        player = Player(program, folder)
        page = Page(player, script)
        address = stack.enter_context(page.serving(port))
        with _on_interrupt(player.interrupt):
            print(f"Play at {address}", flush=True)
            if opens_browser and os.environ.keys() & {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"}:
                threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
            end = player.play(page.update)
            if not program.frame:
                why = program.ending if end is End.EXITED else "the program posted no frame."
                raise Failure(f"nothing was recorded: {why}\n{program.output}", Exit.TOO_FEW_FRAMES)
            log = _completed_log(player, end)
            script = script if overwrites else _with_free_name(script)
            _write(script, log, folder, player.checks)
            program.close()
        source, code = script.source(merged(log)), _INTERRUPTED
        result = f"{script.path} has all that was played. It was not replayed"
        if end is End.EXITED and (program.exit_status or 0) < 0:
            result, code = f"{result}, since {program.ending}", Exit.FAILED
        elif end is End.INTERRUPTED:
            result += "."
        else:
            print(f"Wrote {script.path}. Replaying it.", flush=True)
            try:
                with _on_interrupt(_raise_interrupt):
                    replayed = replay.shortest(script, log, folder)
                source = replayed.source
                files.replace(source.encode(), script.path)
                result, code = _judge(script, replayed, program.checksums, player.checks)
                if end is End.EXITED and program.exit_status:
                    result += f"\nThe test expects what happened in the play: {program.ending}"
            except KeyboardInterrupt:
                result += " to its end."
        print(result, file=sys.stderr if code else sys.stdout)
        page.conclude(source, result)
        return code


def _completed_log(player: Player, end: End) -> list[Action]:
    """A test needs a check. Waits and moves at its end count only if the program ended in them."""
    if not player.checks:
        player.check()
    log, status = player.log.read(), player.program.exit_status or 0
    if end is End.EXITED:
        return [*log, Action("step", (1,)) if status < 0 else Action("exit", (status,))]
    while log[-1].method in ("step", "settle", "move"):
        log.pop()
    return log


def _with_free_name(script: Script) -> Script:
    """Files may have come since the start, and the recording must not be lost to them."""
    stem, numbers = script.path.stem, count(2)
    while script.existing_files():
        script = script._replace(path=script.path.with_stem(f"{stem}_{next(numbers)}"))
    return script


def _write(script: Script, log: Sequence[Action], folder: Path, checks: int) -> None:
    """Trial replays use the references in `folder`, and so leave no difference pictures behind."""
    for number in range(1, checks + 1):
        picture = shutil.move(folder / f"{number}.png", folder / script.reference(number))
        files.replace(Path(picture).read_bytes(), script.path.with_name(script.reference(number)))
    files.replace(script.source(merged(log)).encode(), script.path)


def _judge(
    script: Script, replayed: replay.Replay, checksums: Sequence[int], checks: int
) -> tuple[str, int]:
    if replayed.failure is None:
        return f"Every picture matched ({checks} of {checks}). Run it with: pytest {script.path}", 0
    frame = replayed.first_difference(checksums)
    where = "" if frame is None else f" Frame {frame} is the first that differs from the play."
    cause = replayed.failure.partition(" Expected, actual and difference")[0]
    advice = "Ignore what changes by itself, or find its cause with: pyegl run --isolate --runs 5"
    return f"The replay of {script.path} failed.{where} {advice}\n{cause}", Exit.PICTURE_DIFFERS


@contextmanager
def _on_interrupt(handler: Callable[[], None]) -> Iterator[None]:
    numbers = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    earlier = {number: signal.signal(number, lambda *_: handler()) for number in numbers}
    try:
        yield
    finally:
        for number, each in earlier.items():
            signal.signal(number, each)


def _raise_interrupt() -> None:
    raise KeyboardInterrupt
