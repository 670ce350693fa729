/* The fixed part of libEGL.so.1: it finds or starts Python, and asks it for each command.
 * glue.py appends the exports. Nothing links to libpython, so a process that inherits this
 * library and never calls EGL is left as it was. */

#include <Python.h>
#include <dlfcn.h>
#include <pthread.h>
#include <signal.h>
#include <sys/syscall.h>

#define EXPORT __attribute__((visibility("default")))
#define PY(name) ((__typeof__(&name))dlsym(python, #name))

typedef void (*function)(void);
struct export { const char *name; function address; };

/* egl.abi.entry sets these two. */
EXPORT function (*pyegl_resolve)(const char *name);
EXPORT volatile int pyegl_interrupted;

EXPORT extern const struct export pyegl_exports[];
EXPORT unsigned eglReleaseThread(void);
extern int __cxa_thread_atexit_impl(void (*)(void *), void *, void *);
extern void *__dso_handle;

static void *python = RTLD_DEFAULT;
static int (*is_running)(void);
static int is_foreign;
static PyGILState_STATE before_fork;

/* A Python without pyegl borrows the launcher's packages: first in line while we load, so that
 * their versions agree, and last from then on. */
static const char boot_script[] =
    "def boot(library):\n"
    "    import importlib.util, os, site, sys\n"
    "    own, borrowed = sys.path[:], []\n"
    "    if not importlib.util.find_spec('egl'):\n"
    "        for folder in os.environ.get('PYEGL_PATH', '').split(':'):\n"
    "            site.addsitedir(folder)\n"
    "        borrowed = [folder for folder in sys.path if folder not in own]\n"
    "    sys.path[:] = borrowed + own\n"
    "    try:\n"
    "        from egl.abi.entry import connect\n"
    "        connect(library)\n"
    "    finally:\n"
    "        sys.path[:] = own + borrowed\n";

/* Python must be told of a fork, or the child may wait for a lock whose owner it lacks. */
static void prepare_fork(void) { before_fork = PY(PyGILState_Ensure)(); PY(PyOS_BeforeFork)(); }
static void resume_parent(void) { PY(PyOS_AfterFork_Parent)(); PY(PyGILState_Release)(before_fork); }
static void resume_child(void) { PY(PyOS_AfterFork_Child)(); PY(PyGILState_Release)(before_fork); }

/* An isolated interpreter leaves the locale, the signals and the standard streams alone. */
static int start_python(void)
{
    PyPreConfig preconfig;
    PyConfig config;
    const char *executable = getenv("PYEGL_PYTHON");

    PY(PyPreConfig_InitIsolatedConfig)(&preconfig);
    preconfig.utf8_mode = 1;
    if (!executable || PY(PyStatus_Exception)(PY(Py_PreInitialize)(&preconfig)))
        return 0;
    PY(PyConfig_InitIsolatedConfig)(&config);
    PY(PyConfig_SetBytesString)(&config, &config.executable, executable);
    int failed = PY(PyStatus_Exception)(PY(Py_InitializeFromConfig)(&config));
    PY(PyConfig_Clear)(&config);
    if (failed)
        return 0;

    /* The first import of _signal takes SIGINT, whatever the configuration says. */
    struct sigaction interrupt;
    sigaction(SIGINT, NULL, &interrupt);
    PY(PyImport_ImportModule)("_signal");
    sigaction(SIGINT, &interrupt, NULL);

    PY(PyEval_SaveThread)();
    pthread_atfork(prepare_fork, resume_parent, resume_child);
    return 1;
}

static void connect_to_python(void)
{
    Dl_info self;
    dladdr((void *)connect_to_python, &self);
    PyGILState_STATE state = PY(PyGILState_Ensure)();
    PyObject *names = PY(PyDict_New)();
    if (PY(PyRun_StringFlags)(boot_script, Py_file_input, names, names, NULL))
        PY(PyObject_CallFunction)(PY(PyDict_GetItemString)(names, "boot"), "y", self.dli_fname);
    PY(PyErr_Clear)();
    PY(PyGILState_Release)(state);
}

static void boot(void)
{
    const char *libpython = getenv("PYEGL_LIBPYTHON");
    const char ours[] = Py_STRINGIFY(PY_MAJOR_VERSION) "." Py_STRINGIFY(PY_MINOR_VERSION) ".";

    if (!PY(Py_GetVersion) && !(libpython && (python = dlopen(libpython, RTLD_NOW | RTLD_GLOBAL))))
        return;
    /* Two Pythons cannot share a process. One that cannot run pyegl keeps the system's EGL. */
    is_running = PY(Py_IsInitialized);
    int is_joined = is_running();
    if (!strncmp(PY(Py_GetVersion)(), ours, strlen(ours)) && (is_joined || start_python()))
        connect_to_python();
    is_foreign = python == RTLD_DEFAULT && !pyegl_resolve;
}

static function from_system(const char *name)
{
    const char *path = getenv("PYEGL_HOST_EGL");
    void *system = path ? dlopen(path, RTLD_LAZY) : NULL;
    function (*look_up)(const char *) = system ? dlsym(system, "eglGetProcAddress") : NULL;
    return look_up ? look_up(name) : NULL;
}

static void release_thread(void *unused) { eglReleaseThread(); }

static function egl_target(function *cache, const char *name)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    static __thread int is_known;

    if (!is_known) {
        pthread_once(&once, boot);
        is_known = 1;
        /* Python sees its own threads end. Of the program's threads it must be told. */
        if (pyegl_resolve && syscall(SYS_gettid) != getpid())
            __cxa_thread_atexit_impl(release_thread, NULL, &__dso_handle);
    }
    if (is_foreign)
        return *cache ? *cache : (*cache = from_system(name));
    if (!pyegl_resolve || !is_running())
        return NULL;
    return *cache ? *cache : (*cache = pyegl_resolve(name));
}

/* GL functions never start Python: a process that has not called EGL has nothing to tell it. */
static function gl_target(function cache[2], const char *name)
{
    if (pyegl_resolve && is_running())
        return cache[0] ? cache[0] : (cache[0] = pyegl_resolve(name));
    if (!cache[1] && !(cache[1] = (function)dlsym(RTLD_NEXT, name)))
        cache[1] = from_system(name);
    return cache[1];
}

/* Some loaders look up all of GL through GLX, and must find our GL functions that way too. */
EXPORT function glXGetProcAddressARB(const unsigned char *name)
{
    for (const struct export *each = pyegl_exports; each->name; each++)
        if (each->name[0] == 'g' && !strcmp(each->name, (const char *)name))
            return each->address;
    function (*next)(const unsigned char *) = dlsym(RTLD_NEXT, "glXGetProcAddressARB");
    void *libgl = next ? NULL : dlopen("libGL.so.1", RTLD_LAZY);
    if (libgl)
        next = dlsym(libgl, "glXGetProcAddressARB");
    return next ? next(name) : NULL;
}

EXPORT function glXGetProcAddress(const unsigned char *name) { return glXGetProcAddressARB(name); }

/* A Ctrl-C cannot unwind through C, so it is raised again in the Python that called us. */
static void pass_on_interrupt(void)
{
    if (pyegl_interrupted) {
        pyegl_interrupted = 0;
        PY(PyErr_SetInterrupt)();
    }
}

#define FORWARD_EGL(name, type, failure, ...) \
    static function cache; \
    __typeof__(&name) target = (__typeof__(&name))egl_target(&cache, #name); \
    type result = target ? target(__VA_ARGS__) : (type)failure; \
    pass_on_interrupt(); \
    return result;

#define FORWARD_GL(name, ...) \
    static function cache[2]; \
    __typeof__(&name) target = (__typeof__(&name))gl_target(cache, #name); \
    if (target) \
        target(__VA_ARGS__); \
    pass_on_interrupt();
