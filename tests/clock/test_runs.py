"""`--runs` finds a program that does not repeat, and "not repeatable" shows wherever it must."""

import json

import pytest

from egl_tools.pictures import arrays
from egl_tools.testing.program import Program
from support import assert_one_message, pyegl, quietly


@pytest.fixture
def run_twice(client, tmp_path):
    def run(scenario, *options):
        command = [*options, "--", client("clock_frames"), scenario]
        return pyegl("run", "--server", "xvfb", "--runs", 2, *command, cwd=tmp_path)

    return run


def files_in(folder):
    return sorted(path.name for path in folder.iterdir())


def test_a_reference_is_written_if_all_runs_agree(run_twice, tmp_path):
    done = run_twice("colour_by_time", "--repeatable", "--expect", "good.png", "--update")
    assert done.returncode == 0, done.stderr
    assert files_in(tmp_path) == ["good.png"]


def test_the_first_frame_that_differs_is_named_and_saved_and_nothing_updated(run_twice, tmp_path):
    done = run_twice("colour_by_process_id", "--repeatable", "--expect", "good.png", "--update")
    assert done.returncode == 121
    assert "frame 3 is the first to differ between runs 1 and 2" in done.stderr
    assert "Try --isolate" in done.stderr
    assert files_in(tmp_path) == ["good.frame-3.run-1.png", "good.frame-3.run-2.png"]
    first, second = (arrays.load(path) for path in tmp_path.iterdir())
    assert (first != second).any()


def test_isolated_runs_agree_although_the_process_id_is_the_seed(run_twice):
    quietly(run_twice("colour_by_process_id", "--repeatable", "--isolate"))


def test_runs_that_post_different_numbers_of_frames_differ(client, tmp_path):
    script = 'test -e seen && exec "$0" two_windows; touch seen; exec "$0" sleeps'
    options = ["--server", "xvfb", "--repeatable", "--runs", 3]
    done = pyegl("run", *options, "--", "sh", "-c", script, client("clock_frames"), cwd=tmp_path)
    assert done.returncode == 121
    assert "run 2 posted 10 frames, and run 1 posted 9." in done.stderr


@pytest.fixture
def with_a_real_time_child(client):
    return ["sh", "-c", 'env -i true; exec "$0" colour_by_time', client("clock_frames")]


def test_the_run_and_its_report_say_not_repeatable(with_a_real_time_child, tmp_path):
    options = ["--server", "xvfb", "--repeatable", "--report", tmp_path]
    done = pyegl("run", *options, "--", *with_a_real_time_child)
    assert done.returncode == 0
    [line] = done.stderr.splitlines()
    assert line.startswith("pyegl: not repeatable: a child was started without")
    assert line.removeprefix("pyegl: ") in (tmp_path / "index.html").read_text()
    assert line.removeprefix("pyegl: ") in json.dumps(json.load((tmp_path / "report.json").open()))


def test_the_report_of_several_runs_has_what_any_of_them_said(client, tmp_path):
    script = 'test -e seen || env -i touch seen; exec "$0" colour_by_time'
    options = ["--server", "xvfb", "--repeatable", "--runs", 3, "--report", "out"]
    done = pyegl("run", *options, "--", "sh", "-c", script, client("clock_frames"), cwd=tmp_path)
    assert done.returncode == 0
    [note] = json.loads((tmp_path / "out/report.json").read_text())["tests"][0]["notes"]
    assert note.startswith("not repeatable") and done.stderr == f"pyegl: {note}\n"


def test_strict_fails_on_it(with_a_real_time_child):
    options = ["--server", "xvfb", "--repeatable", "--strict", "--frames", 2]
    done = pyegl("run", *options, "--", *with_a_real_time_child)
    assert done.returncode == 122
    assert_one_message(done, "strict: not repeatable")


def test_a_test_is_warned_of_it(with_a_real_time_child):
    with pytest.warns(match="is not repeatable: a child"), Program(with_a_real_time_child) as game:
        game.step()
