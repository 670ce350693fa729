"""All that belongs to the process stays the program's, and pyegl depends on none of it."""

import pytest

from egl_tools.bench.build import build
from support import CLIENTS, PYEGL, pyegl, quietly, run

pytestmark = pytest.mark.egl_platforms("x11")
on_both = pytest.mark.egl_platforms("x11", "wayland")


@pytest.fixture
def c_program(client, egl_rig):
    return client("c_program", "-lm")


@pytest.mark.parametrize(
    "scenario",
    [
        "sets_display_late",
        "clears_its_environment",
        "blocks_a_signal",
        "traps_floating_point",
        "has_a_small_stack",
        "ends_its_main_thread",
        "reads_its_libraries_as_a_debugger_does",
    ],
)
def test_a_program_that(c_program, scenario):
    assert quietly(pyegl("run", "--", c_program, scenario)) == "done\n"


@on_both
@pytest.mark.parametrize("scenario", ["closes_standard_descriptors", "forks_workers"])
def test_on_either_window_system_a_program_that(c_program, scenario):
    assert quietly(pyegl("run", "--", c_program, scenario)) == "done\n"


def test_the_context_is_there_in_every_destructor(c_program):
    heard = quietly(pyegl("run", "--", c_program, "draws_in_destructors")).splitlines()
    assert heard == ["thread_local", "early key", "late key", "done", "exit"]


@on_both
def test_a_program_may_bring_its_own_malloc(c_program):
    jemalloc = {"LD_PRELOAD": "libjemalloc.so.2"}
    assert quietly(pyegl("run", "--", c_program, "draws_and_tidies_up", env=jemalloc)) == "done\n"


def test_a_program_with_its_own_malloc_may_fork_while_egl_starts(client):
    quietly(pyegl("run", "--", client("forker")))


@on_both
def test_the_sanitizers_start_and_find_nothing_of_ours(egl_rig, tmp_path):
    program = build(CLIENTS / "c_program.c", tmp_path, "-pthread", "-lm", "-fsanitize=address")
    done = pyegl("run", "--", program, "draws_and_tidies_up", env={"LSAN_OPTIONS": "exitcode=0"})
    assert (done.returncode, done.stdout) == (0, "done\n"), done.stderr
    assert not [
        word for word in ("pyegl.so", "libEGL", "/proc/", "ERROR: Add") if word in done.stderr
    ]


@pytest.mark.parametrize("sanitizer", ["address", "leak"])
def test_the_leak_checker_does_not_guess_where_thread_local_storage_is(sanitizer, tmp_path):
    (source := tmp_path / "main.c").write_text(
        "void *eglGetDisplay(void *); int eglInitialize(void *, int *, int *);"
        "int main() { return !eglInitialize(eglGetDisplay(0), 0, 0); }"
    )
    quietly(run("cc", f"-fsanitize={sanitizer}", source, "-lEGL", "-o", tmp_path / "main"))
    done = pyegl("run", "--", tmp_path / "main", env={"LSAN_OPTIONS": "exitcode=0:verbosity=2"})
    assert done.returncode == 0 and "Attached to thread" in done.stderr
    assert "__tls_get_addr: " not in done.stderr


@pytest.mark.parametrize("order", ["before us", "after us"])
def test_another_preloaded_library_sees_each_swap(c_program, order, tmp_path):
    overlay = tmp_path / "overlay.so"
    quietly(run("cc", "-shared", "-fPIC", CLIENTS / "overlay.c", "-o", overlay))
    launcher, program = [PYEGL, "run", "--"], [c_program, "draws_and_tidies_up"]
    append = ["sh", "-c", f'LD_PRELOAD="$LD_PRELOAD:{overlay}" exec "$@"', "sh"]
    command = append + launcher if order == "before us" else launcher + append
    assert quietly(run(*command, *program)) == "overlay\noverlay\ndone\n"


def test_apitrace_records_the_programs_calls_and_none_of_ours(c_program, tmp_path):
    tracer = ["apitrace", "trace", "--api", "egl", "-o", trace := tmp_path / "trace"]
    done = pyegl("run", "--", *tracer, c_program, "draws_and_tidies_up")
    assert (done.returncode, done.stdout) == (0, "done\n"), done.stderr
    calls = run("apitrace", "dump", trace).stdout
    assert (calls.count("eglSwapBuffers("), calls.count("eglInitialize(")) == (2, 1)
    assert calls.count("glClear(") == 2
