"""Calls that take or give a time do what their man pages say. The checks are in clock_calls.c."""

import platform
import sys

import pytest

from egl_tools.preload.clock.layout import EntryState
from egl_tools.supervisor.scheduler import loop
from support import PYEGL, eventually, python_calling, quietly, run, running
from support.clocked import clocked, repeatably, scheduled

SCENARIOS = [
    "new_thread_runs_first",
    "many_threads",
    "cancellation",
    "condition_variable",
    "takes_no_descriptor_or_thread",
    "timerfd_duplicated",
    "timerfd_closed",
    "many_timerfds",
    "endless_random_stream",
    "timers_before_exec",
    "timers_and_fork",
    "pyegl_keeps_real_time_in_a_handler",
    "stopped_child",
    "traced_child",
    "all_signals_by_descriptor",
    "parked_thread",
    "nested_waits",
    "wait_left_by_longjmp",
    "clocks_signals_are_the_programs_too",
    "posix_timers",
    "rarer_waits",
    "results_and_errors",
    "timerfd_sent_and_left_unread",
    "signal_left_pending",
    "all_signals_reset",
    "rarer_readings",
    "through_libcs_handle",
    "late_timer_interrupts",
    "timeout_while_the_mutex_is_held",
    "loops_that_wait_for_the_clock",
    "spin_beside_a_call",
    "waits_after_vfork",
    "killed_after_vfork",
    "socket_timeouts",
    "interrupted_among_many",
    "usage_of_work",
    "several_messages",
]
on_x86_64 = pytest.mark.skipif(platform.machine() != "x86_64", reason="it is x86-64's assembly")


@pytest.fixture
def calls(client):
    return client("clock_calls", "-lrt", "-ldl")


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_scenario(calls, scenario):
    assert repeatably(calls, scenario) == "done\n"


def test_results_and_errors_are_the_kernels_own(client):
    program = client("clock_outcomes", "-lrt", "-lanl")
    real = [line.split("\t") for line in quietly(run(program)).splitlines()]
    ours = [line.split("\t") for line in repeatably(program).splitlines()]
    assert [outcome for outcome, _ in ours] == [outcome for outcome, _ in real]
    assert sorted(took for _, took in ours if took != "0") == ["20"] * 22


def test_a_loop_that_starts_threads_is_given_up_on_like_any_other(calls, monkeypatch):
    monkeypatch.setattr(loop, "_MOST_STARTS", 20)
    causes = clocked(calls, "threads_until_an_alarm", PYEGL_BUSY_SECONDS="0.02")[1]
    assert any("without a pause" in cause for cause in causes)


def test_a_parent_waits_for_a_slow_new_thread_and_says_so_if_it_cannot(calls):
    assert repeatably(calls, "slow_new_thread") == "1\ndone\n"
    printed, [cause] = clocked(calls, "slow_new_thread", PYEGL_BUSY_SECONDS="0.1")
    assert printed == "0\ndone\n"
    assert "new threads now race" in cause


def print_causes(*command):
    with scheduled() as scheduler:
        run(*command, env=scheduler.variables)
        print(*scheduler.causes(has_ended=True), sep="\n")


@on_x86_64
@pytest.mark.parametrize(
    ("refused", "code", "words"),
    [
        # prctl's syscall user dispatch, ioctl's TFD_IOC_SET_TICKS, pidfd_getfd and pidfd_open
        ((157, 0, 59), "os.execv(sys.argv[1], ['-', 'own_runtime'])", "system calls of its own"),
        ((16, 1, 0x40085400), "ctypes.CDLL(None).timerfd_create(1, 0)", "timerfds keep real time"),
        ((438, 2, 0), "pty.spawn(['sleep', '1'])", "Allow pidfd_getfd"),
        ((434, 1, 0), "pty.spawn(['sleep', '1'])", "Allow pidfd_getfd"),
    ],
)
def test_what_the_kernel_lacks_is_reported(calls, refused, code, words):
    command = [sys.executable, "-c", f"import ctypes, os, pty, sys; {code}", str(calls)]
    printed = quietly(run(calls, "refusing", *refused, *python_calling(print_causes, *command)))
    assert words in printed


@on_x86_64
def test_an_isolated_run_says_so_if_addresses_cannot_be_fixed(calls):
    refused = 135, 0, 0x40000  # personality's ADDR_NO_RANDOMIZE
    done = run(calls, "refusing", *refused, PYEGL, "run", "--isolate", "--", "sh", "-c", "echo $$")
    assert (done.returncode, done.stdout) == (0, "2\n")
    assert "memory addresses differ" in done.stderr and "personality: " in done.stderr


@on_x86_64
def test_inline_system_calls_get_the_runs_time_and_random_numbers(calls):
    printed = repeatably(calls, "inline_system_calls")
    assert printed == repeatably(calls, "inline_system_calls")
    assert len(set(printed.split())) == 3


READ_AS_KIVY_DOES = """
import ctypes, time
now = (ctypes.c_long * 2)()
ctypes.CDLL("libc.so.6").usleep(250_000)
ctypes.CDLL("libc.so.6").clock_gettime(time.CLOCK_MONOTONIC_RAW, now)
print(*now)
"""


def test_ctypes_gets_the_runs_time_from_libcs_own_handle():
    assert repeatably(sys.executable, "-c", READ_AS_KIVY_DOES) == "1000 250000000\n"


READ_A_TERMINAL = """
import os, pty, time
child, terminal = pty.fork()
if not child:
    os.execlp("perl", "perl", "-e", "$| = 1; for (1..500) { sleep 1; print 1 } sleep 9")
print(sum(os.read(terminal, 1) and time.monotonic() != 1001 + n for n in range(500)))
"""


def test_the_clock_stands_while_bytes_pass_through_a_terminal():
    assert repeatably(sys.executable, "-c", READ_A_TERMINAL) == "0\n"


def test_a_child_in_a_pid_namespace_shares_the_clock(calls):
    sandbox = ["unshare", "--user", "--pid", "--fork"]
    assert repeatably(*sandbox, calls, "parked_thread") == "done\n"
    assert repeatably(*sandbox, calls, "posix_timers") == "done\n"


def test_once_a_thread_is_given_up_on_the_clock_goes_no_faster_than_real_time(calls):
    printed, [cause] = clocked(calls, "slow_loader", 0.5, PYEGL_BUSY_SECONDS="0.1")
    assert printed == "0\ndone\n"
    assert "not repeatable: the thread 'clock_calls' has used 0.1 s" in cause


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        pytest.param("own_runtime", "goes round libc", marks=on_x86_64),
        ("deep_binding", "RTLD_DEEPBIND"),
        ("io_uring", "io_uring"),
        ("stalled_call", "slept in an EGL call"),
        ("packet_times", "stamp its packets"),
        ("profiler", "timer on processor time"),
    ],
)
def test_what_the_clock_cannot_follow_is_reported(calls, scenario, words):
    printed, [cause] = clocked(calls, scenario)
    assert printed == "done\n"
    assert words in cause


def test_a_full_table_is_reported_and_the_program_goes_on():
    with scheduled() as scheduler:
        for entry in scheduler._table.entries:
            entry.state = EntryState.CLAIMED
        assert quietly(run("echo", "done", env=scheduler.variables)) == "done\n"
        [cause] = scheduler.causes()
    assert "table is full" in cause


def test_a_signal_that_the_kernel_refuses_is_reported(calls):
    command = ["prlimit", "--sigpending=0", calls, "all_signals_reset"]
    with scheduled() as scheduler, running(*command, env=scheduler.variables):
        [cause] = eventually(scheduler.causes)
    assert "ulimit -i" in cause


def test_a_child_without_the_clocks_variables_is_reported():
    printed, [cause] = clocked("env", "-i", "date", "+%Y")
    assert int(printed) > 2024
    assert "started without the variables" in cause


def test_so_is_a_shell_that_libc_starts():
    code = "import os; os.environ.clear(); os.system('true')"
    [cause] = clocked(sys.executable, "-Sc", code)[1]
    assert "Pass them on to sh" in cause


def test_a_terminals_timeout_is_reported_only_if_it_can_end_a_read():
    code = "import pty, subprocess, sys; subprocess.run(sys.argv[1:], stdin=pty.openpty()[1])"
    stty = [sys.executable, "-Sc", code, "stty", "-icanon", "time", "5", "min"]
    assert repeatably(*stty, "1") == ""
    [cause] = clocked(*stty, "0")[1]
    assert "VTIME" in cause


def test_pythons_search_for_a_library_is_no_cause():
    search = "import ctypes.util; print(ctypes.util.find_library('c'))"
    assert repeatably(sys.executable, "-c", search) == "libc.so.6\n"


def test_a_static_program_is_reported_and_so_is_a_static_child(tmp_path):
    (source := tmp_path / "static.c").write_text("int usleep(int); int main() { usleep(500000); }")
    quietly(run("cc", "-static", source, "-o", program := tmp_path / "static"))
    [cause] = clocked(program)[1]
    assert "never loaded the clock" in cause
    [cause] = clocked("sh", "-c", f"{program}; true")[1]
    assert "the process 'static' keeps real time" in cause


BY_DESCRIPTOR = """
import os, sys
os.execve(os.open(f"{sys.argv[1]}/brief", os.O_RDONLY), ["brief", "1", "2"], os.environ)
"""
FROM_A_FOLDER = """
import ctypes, os, sys
libc, arguments = ctypes.CDLL(None), (ctypes.c_char_p * 4)(b"brief", b"1", b"2")
variables = ctypes.c_void_p.in_dll(libc, "environ")
libc.execveat(os.open(sys.argv[1], os.O_RDONLY), b"brief", arguments, variables, 0)
"""


def test_a_static_child_is_reported_however_soon_it_is_over(calls, tmp_path):
    (source := tmp_path / "brief.c").write_text("int main(int count) { return count != 3; }")
    quietly(run("cc", "-static", source, "-o", tmp_path / "brief"))
    (script := tmp_path / "scripts" / "brief").parent.mkdir()
    script.write_text(f"#!{tmp_path}/brief\n")
    script.chmod(0o755)
    for command in (
        ["sh", "-c", f"cd {tmp_path}; ./brief 1 2; true"],
        [calls, "start_by_list", "brief"],
        [sys.executable, "-Sc", BY_DESCRIPTOR, tmp_path],
        [sys.executable, "-Sc", FROM_A_FOLDER, tmp_path],
        ["sh", "-c", f"{script} 1; true"],
    ):
        [cause] = clocked(*command, PATH=f"/bin:{tmp_path}")[1]
        assert "the process 'brief' keeps real time" in cause


def test_a_sleeper_that_outlives_its_run_goes_on_in_real_time():
    with scheduled() as scheduler:
        script = "echo $(date +%Y); read line; sleep 0.1; date +%Y"
        with running("sh", "-c", script, env=scheduler.variables) as shell:
            assert shell.stdout.readline() == "2024\n"
            scheduler.close()
            assert int(shell.communicate("\n")[0]) > 2024
