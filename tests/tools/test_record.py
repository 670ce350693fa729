"""`pyegl record`: the page, the test that it writes, and its guards."""

import ast
import http.client
import re
import signal
import socket
import tracemalloc
from contextlib import suppress
from pathlib import Path

import pytest
from websockets.exceptions import ConnectionClosed

from egl_tools.pictures import arrays
from egl_tools.recorder.log import Log
from egl_tools.recorder.script import Action, Script
from egl_tools.recorder.simplify import GUESSES, simplified
from support import eventually, pyegl
from support.browser import chromium
from support.recorder import GAME, Client, Player, ended, play_the_game, recording, run_written_test

MARKUP = '<img src=x onerror="document.title=1">\'"\n)\\'


def calls_in(folder):
    lines = (folder / "test_level.py").read_text().splitlines()
    return [line.strip().removeprefix("program.") for line in lines if " program." in line]


def without_steps(calls):
    return [re.sub(r"frames=\d+", "frames=N", each) for each in calls if "step(" not in each]


@pytest.mark.parametrize(("toolkit", "server"), [("sdl", "xvfb"), ("glfw", "sway")])
def test_what_is_played_in_the_page_becomes_a_test(toolkit, server, tmp_path):
    command = ("--server", server, "--", *GAME, toolkit, MARKUP)
    with (
        chromium(tmp_path / "browser") as page,
        recording(tmp_path, *command, before=page.same_network) as recorder,
    ):
        player = Player(page, recorder.address)
        play_the_game(player)
        assert (player.text("place"), player.text("colour")[:7]) == ("120, 60", "#00ff00")
        assert MARKUP in player.text("output")
        assert page.ask("document.images.length") == 0
        player.press_button("Pause")
        eventually(lambda: player.text("pause") == "Resume")
        frame = int(player.text("frame"))
        player.press_button("Step")
        eventually(lambda: int(player.text("frame")) == frame + 1)
        player.press_button("Finish")
        done = ended(recorder)
        assert (done.code, "Every picture matched (2 of 2)" in done.output) == (0, True), done
        assert "Every picture matched" in player.text("notice")
    assert without_steps(calls_in(tmp_path)) == [
        'hold("Right", frames=N)',
        'assert_matches("level-1.png")',
        "drag(30, 50, 120, 60, frames=N)",
        'assert_matches("level-2.png")',
    ]
    assert arrays.load(tmp_path / "level-2.png")[62, 122].tolist() == [0, 255, 0]
    assert run_written_test(tmp_path).returncode == 0
    assert "not like" in run_written_test(tmp_path, GAME_BLUE="0.5").stdout


def test_a_program_that_draws_on_demand_gets_settle(tmp_path):
    with recording(tmp_path, "--", "es2tri") as recorder:
        page = Client(recorder)
        page.until(lambda: page.picture)
        first = page.picture
        page.send("check")
        page.until(lambda: "check 1" in page.state["notice"])
        page.send("key_down", "Up")
        page.send("key_up", "Up")
        page.until(lambda: page.picture != first)
        page.send("check")
        page.send("finish")
        assert ended(recorder).code == 0
    check = 'assert_matches("level-{}.png")'.format
    assert calls_in(tmp_path) == ["settle()", check(1), 'press("Up")', "settle()", check(2)]


@pytest.mark.parametrize("ignores", [False, True])
def test_a_replay_names_the_first_frame_that_differs_unless_it_is_ignored(ignores, tmp_path):
    with recording(tmp_path, "--", *GAME, "sdl", env={"GAME_NOISE": "7"}) as recorder:
        page = Client(recorder)
        page.wait_frames(10)
        if ignores:
            page.send("ignore", 0, 0, 8, 8)
        page.send("finish")
        done = ended(recorder)
    assert (done.code, "Frame 7 is the first" in done.output) == (
        (0, False) if ignores else (121, True)
    )
    assert ("ignore=[(0, 0, 8, 8)]" in calls_in(tmp_path)[-1]) == ignores
    assert sorted(each.name for each in tmp_path.iterdir()) == ["level-1.png", "test_level.py"]


@pytest.mark.parametrize(("way", "code"), [("crash", 1), ("page", 0), ("interrupt", 130)])
def test_what_was_played_is_written_however_it_ends(way, code, tmp_path):
    mark = str(tmp_path)
    with recording(tmp_path, "--", *GAME, "sdl", mark) as recorder:
        page = Client(recorder)
        page.wait_frames(3)
        page.send("pause")  # Or frames could pass between a press and its release.
        for _ in range(5):  # A page that takes no pictures loses none of these.
            page.send("key_down", "Right")
            page.send("key_up", "Right")
        page.send("resume")
        page.send("check")
        page.until(lambda: "check 1" in page.state["notice"])
        if way == "crash":
            page.send("key_down", "a")
        elif way == "page":
            page.socket.close()
        else:
            recorder.send_signal(signal.SIGINT)
        done = ended(recorder)
    assert (done.code, "SIGABRT" in done.output) == (code, way == "crash"), done
    assert calls_in(tmp_path).count('hold("Right", frames=1)') == 5
    assert arrays.load(tmp_path / "level-1.png")[25, 4:6, 0].tolist() == [0, 255]
    assert not [each for each in command_lines() if mark.encode() in each]


def command_lines():
    for path in Path("/proc").glob("[0-9]*/cmdline"):
        with suppress(OSError):
            yield path.read_bytes()


def test_only_the_page_at_the_printed_address_is_served(tmp_path):
    with recording(tmp_path, "--", *GAME, "sdl") as recorder:
        _, _, host, token, _ = recorder.address.split("/")
        port = int(host.split(":")[1])
        upgrade = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
        upgrade["Sec-WebSocket-Key"] = "A" * 22 + "=="

        def status(path, **headers):
            connection = http.client.HTTPConnection(host)
            connection.request("GET", path, headers=headers)
            return connection.getresponse().status

        assert status(f"/{token}/") == status(f"/{token}/", Host="localhost:8000") == 200
        assert status("/") == status("/page.js") == status(f"/{token}x/") == 403
        assert status(f"/{token}/", Host="example.test") == 403
        assert status(f"/{token}/../player.py") == 404
        assert status(f"/{token}/socket", **upgrade) == 403
        assert status(f"/{token}/socket", Origin="http://localhost:1", **upgrade) == 403
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection(("127.0.0.2", port))

        page = Client(recorder)
        page.wait_frames(2)
        malformed = ["", "{", "[]", "[" * 4000, b"\xff", '["close"]', '["move", 1.5, true]']
        malformed += ['["key_down", "NoKey"]', '["key_up", "a"]', '["move", 9999, 0]']
        malformed += ['["ignore", 0, 0, 0, 0]', '["scroll", 1e99, 0]', '["mouse_up", "left"]']
        for message in malformed:
            page.socket.send(message)
        page.wait_frames(5)
        page.socket.send("x" * 5000)
        with pytest.raises(ConnectionClosed, match="1009"):
            page.wait_frames(10**6)
        assert ended(recorder).code == 0
    assert without_steps(calls_in(tmp_path)) == ['assert_matches("level-1.png")']


@pytest.mark.parametrize("name", ["test_level.py", "level-3.png"])
def test_no_file_is_overwritten_without_force(name, tmp_path):
    (tmp_path / name).write_text("mine")
    done = pyegl("record", "test_level.py", "--", "es2tri", cwd=tmp_path)
    assert (done.returncode, "--force" in done.stderr) == (125, True)
    assert (tmp_path / name).read_text() == "mine"


def test_a_program_with_no_frame_leaves_no_file(tmp_path):
    done = pyegl("record", "--no-browser", "test_it.py", "--", "sh", "-c", "echo no", cwd=tmp_path)
    assert (done.returncode, done.stderr.split()[-1]) == (120, "no")
    assert not list(tmp_path.iterdir())


def test_modifiers_join_their_keys_in_a_program_that_draws_on_demand(tmp_path):
    log = [Action("settle")]
    keys = "vShift_L vh ^Shift_L vi ^h ^i vControl_L v+ ^+ ^Control_L vShift_R wheel ^Shift_R"
    for word in keys.split():
        method = {"v": "key_down", "^": "key_up"}.get(word[0])
        log += [Action(method, (word[1:],)) if method else Action("scroll", (1,)), Action("settle")]
    assert [each for each in simplified(log, GUESSES) if each.method != "settle"] == [
        ("type", ("Hi",)),
        ("press", ("ctrl+plus",)),
        ("key_down", ("Shift_R",)),
        ("scroll", (1,)),
        ("key_up", ("Shift_R",)),
    ]


@pytest.mark.parametrize("frames", [4, 30])
def test_brief_keys_become_text_and_long_ones_stay_held(frames):
    log = [Action("step", (7,))]
    for key in "wad":
        log += [Action("key_down", (key,)), Action("step", (frames,)), Action("key_up", (key,))]
    typed, held = [("type", ("wad",)), ("step", (12,))], [("hold", (key, 30)) for key in "wad"]
    assert simplified(log, GUESSES) == [("step", (7,)), *(typed if frames == 4 else held)]


def test_a_long_play_takes_no_more_memory_and_loses_nothing(tmp_path):
    def play(frames):
        for frame in range(frames):
            log.append(Action("move", (frame, 300)))
            log.append(Action("step", (1,)))
        return tracemalloc.get_traced_memory()[0]

    log = Log(tmp_path / "log")
    log.append(Action("scroll", (1,)))
    tracemalloc.start()
    try:
        early, late = play(1000), play(9000)
    finally:
        tracemalloc.stop()
    assert late - early < 200_000  # The actions would take 2 MB.
    assert log.preview() == [("scroll", (1,)), ("step", (10_000,))]
    assert (len(log.read()), log.read()[-2]) == (20_001, ("move", (8999, 300)))


def test_typed_text_and_arguments_stay_text_in_the_file(tmp_path):
    log = [Action("settle")]
    for key in "\"');\\é":
        log += [Action("key_down", (key,)), Action("settle"), Action("key_up", (key,))]
    script = Script(tmp_path / "test_a b'.py", [MARKUP, "\udcff"], {})
    tree = ast.parse(script.source(simplified(log, GUESSES)))
    texts = [node.value for node in ast.walk(tree) if isinstance(node, ast.Constant)]
    assert set(texts) == {MARKUP, "\udcff", True, "\"');\\é"}
